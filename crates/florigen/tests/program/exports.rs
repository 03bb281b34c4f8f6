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
        folder.run(&format!("export {name}.lsys -o {name}-growing.glb --animate --to 3 --wind 1"));
    }
    for (name, to) in [("rose-campion", 12), ("tulip", 16), ("cordate-leaf", 6), ("venation", 0)] {
        folder.run(&format!("export {name} -o {name}-growing.glb --animate --from 2.5 --to {to} --wind 1"));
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
fn a_cut_out_leaf_has_its_holes_and_its_tint_in_obj() {
    let folder = Folder::new();
    let texel = |x, _| image::Rgba([255, 255, 255, if x == 0 { 0 } else { 255 }]);
    image::RgbaImage::from_fn(2, 1, texel).save(folder.path("skin.png")).unwrap();
    folder.write("m.lsys", "material skin = #208040 texture \"skin.png\"\naxiom: ~leaf");
    folder.run("export m.lsys -o m.obj");
    let library = folder.text("m.mtl");
    let image = |key: &str| {
        image::open(folder.path(library.lines().find_map(|line| line.strip_prefix(key)).unwrap())).unwrap().into_rgba8()
    };
    assert_eq!(image("map_Kd ")[(1, 0)].0, [0x20, 0x80, 0x40, 255]);
    assert_eq!(image("map_d ").into_raw(), [0, 0, 0, 0, 255, 255, 255, 255]);
}

#[test]
fn numbered_files_are_the_frames_of_a_film() {
    let folder = Folder::new();
    folder.write("m.lsys", "derivation length: 2\nline style: jointed\naxiom: !(0.1) F(1)\nF(x) -> F(x + 1)");
    for format in ["obj", "glb", "svg"] {
        folder.run(&format!("export m.lsys -o out/%02d.{format} --seconds 0.3 --fps 10"));
    }
    let frames =
        ["00", "01", "02"].map(|number| ["glb", "obj", "svg"].map(|format| format!("{number}.{format}"))).concat();
    assert_eq!(folder.names("out"), [&frames[..], &["plant.mtl".to_owned()]].concat());
    let top = |name: &str| {
        let text = folder.text(name);
        text.lines().filter_map(|line| line.strip_prefix("v ")?.split(' ').nth(1)?.parse().ok()).fold(0.0, f32::max)
    };
    assert_eq!(["out/00.obj", "out/01.obj", "out/02.obj"].map(top), [1.0, 2.0, 3.0]);
    assert_eq!(folder.text("out/00.svg").lines().nth(1), folder.text("out/02.svg").lines().nth(1), "one page");
}

#[test]
fn growth_that_cannot_be_exported_is_refused_with_what_to_try() {
    let folder = Folder::new();
    folder.write("m.lsys", "derivation length: 60\naxiom: F\nF -> FF");
    let refused =
        |arguments: &str, status, wanted| assert_fails(folder.command(arguments).output().unwrap(), status, wanted);
    refused("export m.lsys -o m.glb --animate", 1, "end at step 14");
    refused("export m.lsys -o m.obj --animate", 2, "frames/%04d.obj");
    refused("export m.lsys -o m.glb --to 3", 2, "--animate");
    assert!(folder.names("").iter().all(|name| name.ends_with(".lsys")));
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
