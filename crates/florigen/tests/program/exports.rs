//! Exports from the command line. What is in the files is tested in florigen-export.

use std::process::Command;

use crate::{Folder, assert_fails};

#[test]
fn khronos_validator_accepts_varied_models() {
    let folder = Folder::new();
    let texel = |x, y| image::Rgba([40, 200, 90, if x > y { 0 } else { 255 }]);
    image::RgbaImage::from_fn(5, 3, texel).save(folder.path("skin.png")).unwrap();
    let models = [
        ("textured", "material skin = #ffffff texture \"skin.png\"\naxiom: ;(skin) !(0.2) F ~leaf {. f . + f .}"),
        ("lines", "line style: pixel\naxiom: F + F ' F @O(1) @L(\"text\")"),
        ("ribbons", "line style: ribbon\nmaterial glass = #80a0ff60 glow 1\naxiom: F & F F(0)"),
        ("mirrored", "axiom: ~leaf(-1, 1, 1) + ~bud(-2) + ~petal(1, -1, 1)"),
        ("flattened", "axiom: ~leaf(1, 1, 0) ~bud(0, 1, 0) ~fruit(0.0000000001^2) {. . .}"),
        ("empty", "axiom: A"),
        ("large", "derivation length: 12\naxiom: A\nA -> F [+A] [&A]"),
    ];
    for (name, text) in models {
        folder.write(&format!("{name}.lsys"), text);
        folder.run(&format!("export {name}.lsys -o {name}.glb"));
    }
    for (name, time) in [("rose-campion", 9.4), ("lily-of-the-valley", 12.7), ("cordate-leaf", 5.5), ("bush", 2.01)] {
        folder.run(&format!("export {name} -o {name}.glb --time {time}"));
    }
    let validate = |names: &[String]| {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/validate-gltf.cjs");
        let output = Command::new("node").arg(script).args(names).current_dir(folder.path("")).output();
        let output = output.expect("node, which `scripts/set-up test` installs");
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let names: Vec<String> = folder.names("").into_iter().filter(|name| name.ends_with(".glb")).collect();
    assert_eq!(validate(&names), (true, String::new()), "`scripts/set-up test` installs the validator");

    let textured = folder.read("textured.glb");
    assert!(["baseColorTexture", "MASK", "PNG"].iter().all(|word| String::from_utf8_lossy(&textured).contains(word)));
    folder.write("cut.glb", &textured[..textured.len() - 8]);
    assert!(!validate(&["cut.glb".into()]).0);
}

#[test]
fn svg_is_seen_from_the_models_own_viewpoint() {
    let folder = Folder::new();
    let aspect = |azimuth: u32| {
        folder.write("m.lsys", format!("camera: azimuth {azimuth} elevation 0 parallel\naxiom: F +(90) F(2)"));
        folder.run("export m.lsys -o m.svg");
        let text = folder.text("m.svg");
        let number = |key| text.split_once(key).unwrap().1.split('"').next().unwrap().parse::<f32>().unwrap();
        number(" width=\"") / number(" height=\"")
    };
    assert!(aspect(0) > 1.8 && aspect(90) < 0.2);
}

/// A limit on file size makes a write fail midway, as a full disk does, and needs no privileges.
#[test]
#[cfg(unix)]
fn a_write_that_fails_midway_leaves_the_older_file() {
    let folder = Folder::new();
    for name in ["old.glb", "old.obj", "old.svg"] {
        folder.write(name, "older");
        let script = format!("trap '' XFSZ; ulimit -f 2; exec \"$0\" export tree.lsys --time 9 -o {name}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_florigen")]).current_dir(folder.path(""));
        assert_fails(shell.output().unwrap(), 1, "cannot write");
        assert_eq!(folder.text(name), "older");
    }
    assert_eq!(folder.names(""), ["old.glb", "old.obj", "old.svg", "tree.lsys"]);
}
