//! Driver resets, which `resetting_loader.c` brings about in the middle of a picture.

use std::process::Command;

use crate::Folder;

fn with_resets(folder: &Folder, arguments: &str) -> Command {
    let real_loader = Command::new("gcc").arg("-print-file-name=libvulkan.so.1").output().unwrap().stdout;
    let definition = format!("-DREAL_LOADER={:?}", String::from_utf8(real_loader).unwrap().trim());
    folder.write("loader.c", include_str!("resetting_loader.c"));
    // If it were unloaded with the first device, the real loader would answer to its name from then on.
    let options = ["-shared", "-fPIC", "-Wl,-z,nodelete", &definition, "-o", "libvulkan.so.1", "loader.c", "-ldl"];
    assert!(Command::new("gcc").args(options).current_dir(folder.path("")).status().unwrap().success());
    let mut command = folder.command(arguments);
    command.env("LD_LIBRARY_PATH", folder.path(""));
    command
}

#[test]
fn a_film_is_the_same_however_often_the_driver_is_reset() {
    let folder = Folder::new();
    let record = |name: &str| format!("record tree.lsys -o {name} --size 64x64 --seconds 2 --fps 10");
    folder.run(&record("calm.apng"));
    let output = with_resets(&folder, &record("reset.apng")).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{}: {errors}", output.status);
    assert!(!errors.contains("panicked"), "{errors}");
    assert!(String::from_utf8_lossy(&output.stdout).matches("reset\n").count() >= 3);
    assert!(folder.read("reset.apng") == folder.read("calm.apng"));
}
