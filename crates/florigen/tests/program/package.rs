//! The Debian package, unpacked and run away from the source.

use std::process::Command;

use crate::Folder;

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_package_holds_a_working_program_and_its_desktop_files() {
    let folder = Folder::new();
    let elsewhere = Folder::new();
    let deb = run(Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/package"))
        .arg(folder.path(""))
        .env("FLORIGEN", env!("CARGO_BIN_EXE_florigen"))
        .env("DPKG_DEB_COMPRESSOR_TYPE", "none"));
    let deb = deb.trim_end();
    let depends = run(Command::new("dpkg-deb").args(["-f", deb, "Depends"]));
    assert!(depends.contains("libc6 (>= ") && depends.contains("libvulkan1"), "{depends}");
    run(Command::new("dpkg-deb").args(["-x", deb]).arg(folder.path("root")));

    let share = |name: &str| format!("root/usr/share/{name}");
    for (name, wanted) in [
        ("applications/florigen.desktop", "MimeType=text/x-lsys;"),
        ("mime/packages/florigen.xml", "type=\"text/x-lsys\""),
        ("icons/hicolor/scalable/apps/florigen.svg", "<svg"),
        ("bash-completion/completions/florigen", "turntable"),
        ("zsh/vendor-completions/_florigen", "turntable"),
        ("fish/vendor_completions.d/florigen.fish", "turntable"),
        ("doc/florigen/copyright", "The Florigen authors"),
    ] {
        assert!(folder.text(&share(name)).contains(wanted), "{name}");
    }
    run(Command::new("desktop-file-validate").arg(folder.path(&share("applications/florigen.desktop"))));
    for (page, wanted) in [("florigen", "gallery"), ("florigen-record", "turntable")] {
        assert!(run(Command::new("zcat").arg(folder.path(&share(&format!("man/man1/{page}.1.gz"))))).contains(wanted));
    }

    let installed = |arguments: &str| {
        let mut command = Command::new(folder.path("root/usr/bin/florigen"));
        run(command.args(arguments.split(' ')).current_dir(elsewhere.path("")).env_remove("DISPLAY"))
    };
    assert!(installed("gallery").contains("rose-campion"));
    installed("record rose-campion -o plant.gif --size 64x64 --to 6 --seconds 1 --fps 3");
    assert!(elsewhere.read("plant.gif").starts_with(b"GIF89a"));
}
