//! Driver resets, which `resetting_loader.c` brings about in the middle of a picture.

use std::process::Command;

use crate::Folder;

/// `mode` is the macro that chooses which call reports the loss.
fn with_resets(folder: &Folder, mode: &str, arguments: &str) -> Command {
    let real_loader = Command::new("gcc").arg("-print-file-name=libvulkan.so.1").output().unwrap().stdout;
    let definition = format!("-DREAL_LOADER={:?}", String::from_utf8(real_loader).unwrap().trim());
    folder.write("loader.c", include_str!("resetting_loader.c"));
    // If it were unloaded with the first device, the real loader would answer to its name from then on.
    let options = ["-shared", "-fPIC", "-Wl,-z,nodelete", &definition, "-o", "libvulkan.so.1", "loader.c", "-ldl"];
    assert!(
        Command::new("gcc")
            .args(options)
            .arg(format!("-D{mode}"))
            .current_dir(folder.path(""))
            .status()
            .unwrap()
            .success()
    );
    let mut command = folder.command(arguments);
    command.env("LD_LIBRARY_PATH", folder.path(""));
    command
}

#[track_caller]
fn assert_film_survives_resets_in_silence(mode: &str) {
    let folder = Folder::new();
    let record = |name: &str| format!("record tree.lsys -o {name} --size 64x64 --seconds 2 --fps 10");
    folder.run(&record("calm.apng"));
    let output = with_resets(&folder, mode, &record("reset.apng")).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{}: {errors}", output.status);
    assert!(!errors.contains("panicked"), "{errors}");
    assert!(String::from_utf8_lossy(&output.stdout).matches("reset\n").count() >= 3);
    assert!(folder.read("reset.apng") == folder.read("calm.apng"));
}

#[test]
fn a_film_is_the_same_however_often_the_driver_is_reset() {
    assert_film_survives_resets_in_silence("LOSE_WHILE_SUBMITTING");
}

#[test]
fn a_reset_that_makes_wgpu_panic_prints_no_panic() {
    assert_film_survives_resets_in_silence("LOSE_WHILE_WAITING");
}
