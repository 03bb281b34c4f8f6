//! The real window, on an X server of the test's own.

mod fonts;
mod keyboards;
mod resets;
mod screen_reader;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{Folder, eventually};

/// Stops a program however the test ends.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub struct Desktop {
    pub viewer: Running,
    display: String,
    _server: Running,
}

impl Desktop {
    pub fn with_viewer(folder: &Folder, arguments: &str) -> Desktop {
        Desktop::running(folder.command(arguments))
    }

    fn running(mut viewer: Command) -> Desktop {
        let options = ["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1100x700x24"];
        let mut server =
            Running(Command::new("Xvfb").args(options).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let display =
            format!(":{}", BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap());
        viewer.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1").env_remove("XMODIFIERS");
        let viewer = Running(viewer.spawn().unwrap());
        let desktop = Desktop { viewer, display, _server: server };
        eventually("the window", || !desktop.xdotool("search --onlyvisible --name Florigen").is_empty());
        desktop.xdotool("search --name Florigen windowfocus");
        desktop
    }

    fn tool(&self, program: &str, arguments: &str) -> Vec<u8> {
        Command::new(program).args(arguments.split(' ')).env("DISPLAY", &self.display).output().unwrap().stdout
    }

    pub fn xdotool(&self, arguments: &str) -> Vec<u8> {
        self.tool("xdotool", arguments)
    }

    /// The places, right of the editor and above the timeline, whose red, green and blue pass a test.
    pub fn pixels(&self, wanted: fn([i32; 3]) -> bool) -> Vec<(usize, usize)> {
        let dump = self.tool("xwd", "-root -silent");
        let field = |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap()) as usize;
        let start = field(0) + 12 * field(19);
        let row = field(12);
        let colour =
            |&(x, y): &(usize, usize)| [2, 1, 0].map(|channel| i32::from(dump[start + y * row + 4 * x + channel]));
        (30..470).flat_map(|y| (500..1040).map(move |x| (x, y))).filter(|place| wanted(colour(place))).collect()
    }

    fn busy_ticks(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", self.viewer.0.id())).unwrap();
        status.rsplit(')').next().unwrap().split(' ').skip(12).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    }

    /// Waits until the program has stopped using the processor altogether.
    pub fn rest(&self) {
        eventually("an idle window", || {
            let before = self.busy_ticks();
            std::thread::sleep(Duration::from_millis(1200));
            self.busy_ticks() == before
        });
    }
}

pub fn is_blue([red, green, blue]: [i32; 3]) -> bool {
    blue > red + 80 && blue > green + 80
}

fn is_magenta([red, green, blue]: [i32; 3]) -> bool {
    red > green + 80 && blue > green + 80
}

#[test]
fn the_window_scrubs_reloads_a_save_by_rename_and_survives_a_broken_one() {
    let folder = Folder::new();
    let blue = format!("material m = #1010ff\n{}", crate::TREE);
    folder.write("tree.lsys", &blue);
    let mut desktop = Desktop::with_viewer(&folder, "tree.lsys");
    eventually("the plant", || desktop.pixels(is_blue).len() > 5000);
    desktop.rest();
    let grown = desktop.pixels(is_blue);

    desktop.xdotool(
        "mousemove 1000 560 mousedown 1 sleep 0.2 mousemove 800 560 sleep 0.2 mousemove 640 560 sleep 0.2 mouseup 1",
    );
    eventually("a younger plant", || (1..grown.len() / 3).contains(&desktop.pixels(is_blue).len()));
    desktop.xdotool("key End");
    eventually("the grown plant again", || desktop.pixels(is_blue) == grown);

    folder.write_by_rename("tree.lsys", &blue.replace("#1010ff", "#ff10ff"));
    eventually("the new colour", || desktop.pixels(is_magenta).len() > 5000 && desktop.pixels(is_blue).is_empty());

    folder.write_by_rename("tree.lsys", &blue.replace("A ->", "A -> [ ("));
    eventually("the error's card", || desktop.pixels(|colour| colour.iter().all(|&channel| channel < 60)).len() > 3000);
    assert!(desktop.pixels(is_magenta).len() > 5000);

    folder.write_by_rename("tree.lsys", &blue);
    eventually("the mended plant", || desktop.pixels(is_blue) == grown);
    desktop.xdotool("key ctrl+q");
    eventually("the end", || desktop.viewer.0.try_wait().unwrap().is_some_and(|status| status.success()));
}

#[test]
fn a_click_and_delete_prune_a_bough_which_scrubbing_replays_and_undo_restores() {
    let folder = Folder::new();
    folder.write("tree.lsys", format!("material m = #1010ff\n{}", crate::TREE));
    let desktop = Desktop::with_viewer(&folder, "tree.lsys");
    let at_rest = |keys: &str| {
        desktop.xdotool(keys);
        desktop.rest();
        desktop.pixels(is_blue)
    };
    eventually("the plant", || desktop.pixels(is_blue).len() > 5000);
    let young = at_rest("key Left Left");
    let whole = at_rest("key Right");
    // This place is just above the first fork, a little inside the right bough.
    let width = |y| {
        whole
            .iter()
            .filter(|place| place.1 == y)
            .map(|place| place.0)
            .fold((usize::MAX, 0), |(low, high), x| (low.min(x), high.max(x)))
    };
    let foot = whole.last().unwrap().1;
    let trunk = width(foot - 25);
    let y = (0..foot - 25).rev().find(|&y| width(y).1 > trunk.1 + 18).unwrap();
    desktop.xdotool(&format!("mousemove {} {y} sleep 0.3 click 1 sleep 0.3 mousemove 700 10", width(y).1 - 8));
    eventually("the selection", || desktop.pixels(|[red, _, blue]| red > blue + 150).len() > 200);

    let pruned = at_rest("key Delete");
    assert!(pruned.len() > whole.len() / 3 && pruned.iter().all(|place| place.0 < trunk.1 + 25));
    // Shadows are fitted to the plant's whole life, so the cut moves their edges a little.
    let again = at_rest("key Left");
    let changed = again.iter().filter(|place| !young.contains(place)).count() + again.len().abs_diff(young.len());
    assert!(changed < young.len() / 200, "{changed} of {}", young.len());
    assert_eq!(at_rest("key Right"), pruned);
    assert_eq!(at_rest("key ctrl+z"), whole);
}

#[test]
fn text_that_was_typed_before_a_kill_is_on_disk() {
    let folder = Folder::new();
    let desktop = Desktop::with_viewer(&folder, "tree.lsys");
    eventually("the plant", || desktop.pixels(|[red, ..]| red > 200).len() > 5000);
    desktop.xdotool("mousemove 300 300 sleep 0.3 click 1 sleep 0.3 type /*unsaved*/");
    let draft = folder.path("state/florigen/unsaved/0/draft.json");
    eventually("the copy", || std::fs::read_to_string(&draft).is_ok_and(|text| text.contains("/*unsaved*/")));
    drop(desktop);
    let mut viewer = crate::viewer::Viewer::open(None);
    viewer.app().remember_in(folder.path("state/florigen"));
    viewer.0.run_steps(3);
    viewer.click("Recover");
    assert!(viewer.app().text().contains("/*unsaved*/"));
}

#[test]
fn a_plant_in_the_wind_rests_while_its_window_is_hidden() {
    let folder = Folder::new();
    folder.write("tree.lsys", format!("wind: 1\nmaterial m = #1010ff\n{}", crate::TREE));
    let desktop = Desktop::with_viewer(&folder, "tree.lsys");
    let sways = || {
        eventually("the plant", || desktop.pixels(is_blue).len() > 5000);
        for _ in 0..3 {
            let before = desktop.pixels(is_blue);
            eventually("the plant sway", || desktop.pixels(is_blue) != before);
        }
    };
    sways();
    let mut cover = Command::new("xlogo");
    let cover = Running(cover.args(["-geometry", "1100x700+0+0"]).env("DISPLAY", &desktop.display).spawn().unwrap());
    desktop.rest();
    drop(cover);
    sways();
}
