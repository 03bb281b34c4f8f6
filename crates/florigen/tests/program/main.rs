//! The program and the library, as their users meet them. They share one test program, which is slow to link.

mod commands;
mod data;
mod editing;
mod exports;
mod file_tabs;
mod filming;
mod films;
mod following;
mod library;
mod notations;
#[cfg(target_os = "linux")]
mod package;
mod panels;
mod productions;
mod recording;
mod released;
mod saved_files;
mod saving;
mod touching;
mod viewer;
#[cfg(target_os = "linux")]
mod window;
mod workbench;

use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::{Duration, Instant};

const TREE: &str =
    "param spread = 30 in 0..90\nderivation length: 4\nwidth: 0.3\naxiom: F A\nA -> F [+(spread) A] [-(spread) A]\n";

/// A folder of its own for one test, with `tree.lsys` in it.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Folder(tempfile::Builder::new().prefix("plantes été ").tempdir().unwrap());
        folder.write("tree.lsys", TREE);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Writes another file and renames it, as most editors do to save.
    fn write_by_rename(&self, name: &str, content: &str) {
        self.write("editor.tmp", content);
        std::fs::rename(self.path("editor.tmp"), self.path(name)).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    fn names(&self, within: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(within)).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_florigen"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command.env("XDG_STATE_HOME", self.path("state"));
        command
    }

    /// Standard output of a run that must succeed.
    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

#[track_caller]
fn assert_fails(output: Output, status: i32, wanted: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && said.contains(wanted),
        "{}, wanting {wanted:?}: {said}",
        output.status
    );
}

/// Waits until a condition holds. The time limit only keeps a failing test from hanging.
#[track_caller]
fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(120), "never saw {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
