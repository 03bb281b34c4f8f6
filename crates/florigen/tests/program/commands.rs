//! The command line's contract.

use std::io::Read;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Folder, assert_fails};

#[test]
fn derive_prints_the_word_and_nothing_else() {
    let folder = Folder::new();
    folder.write("m.lsys", "param n = 1\nderivation length: 2\nstart: { printf(\"hello\"); }\naxiom: A\nA -> B(n/3) A\nhomomorphism\nA -> FF");
    assert_eq!(folder.run("derive m.lsys"), "B(0.333333)B(0.333333)A\n");
    assert_eq!(folder.run("--set n=6 derive m.lsys --steps 1 --interpreted"), "B(2)FF\n");
    assert_eq!(folder.run("derive m.lsys --count --steps 9"), "10\n");
    assert_eq!(folder.command("derive m.lsys").output().unwrap().stderr, b"hello");
}

#[test]
fn the_seed_chooses_the_specimen() {
    let folder = Folder::new();
    folder.write("m.lsys", "seed: 4\naxiom: A(ran(1))");
    assert_eq!(folder.run("derive m.lsys"), folder.run("derive m.lsys --seed 4"));
    assert_ne!(folder.run("derive m.lsys"), folder.run("derive m.lsys --seed 5"));
}

#[test]
fn stats_measures_the_plant_at_any_time() {
    let folder = Folder::new();
    folder.write("m.lsys", "derivation length: 3\naxiom: !(0.5) F\nF -> F F");
    let stats: Value = serde_json::from_str(&folder.run("stats m.lsys --json")).unwrap();
    assert_eq!((&stats["modules"], &stats["segments"]), (&json!(9), &json!(8)));
    assert_eq!(stats["bounds"], json!({ "min": [-0.25, 0.0, -0.25], "max": [0.25, 8.0, 0.25] }));
    let between: Value = serde_json::from_str(&folder.run("stats m.lsys --json --time 1.5")).unwrap();
    assert!((between["bounds"]["max"][1].as_f64().unwrap() - 2f64.powf(1.5)).abs() < 0.1);
    assert_eq!(folder.run("stats m.lsys --csv --time 2"), "step,F\n0,1\n1,2\n2,4\n");
}

#[test]
fn every_name_that_gallery_lists_is_a_model() {
    let folder = Folder::new();
    let listing = folder.run("gallery");
    assert!(listing.starts_with("rose-campion "));
    listing.lines().for_each(|line| assert_eq!(folder.run(&format!("check {}", line.split(' ').next().unwrap())), ""));
}

#[test]
fn a_fault_exits_1_and_wrong_usage_2() {
    let folder = Folder::new();
    folder.write("bad.lsys", "axiom: A\nA -> F(x)");
    folder.write("binary.lsys", [1, 0, 2, 3, 4, 5, 6, 7, 8, 9]);
    let cases = [
        ("check bad.lsys", 1, "bad.lsys:2:8"),
        ("check binary.lsys", 1, "not a text file"),
        ("derive rose-champion", 1, "did you mean `rose-campion`"),
        ("check .", 1, "3 models"),
        ("derive tree.lsys --steps 30 --max-modules 1000", 1, "limit of 1000 modules"),
        ("render tree.lsys -o nowhere/x.png", 1, "folder does not exist"),
        ("tree.lsys", 1, "no display"),
        ("derive", 2, "MODEL"),
        ("derive tree.lsys --set sprad=1", 2, "did you mean `spread`"),
        ("derive tree.lsys --set spread=wide", 2, "give a number"),
        ("stats tree.lsys --time=-1", 2, "from 0 up"),
        ("render tree.lsys -o x.png --size 0x5", 2, "1280x720"),
        ("render tree.lsys -o x.jpg", 2, ".png"),
        ("record tree.lsys -o x.png", 2, "%04d"),
        ("record tree.lsys -o x.gif --seconds 1 --frames 90..99", 2, "0..24"),
        ("export tree.lsys -o x.stl", 2, ".obj"),
    ];
    for (arguments, status, wanted) in cases {
        assert_fails(folder.command(arguments).output().unwrap(), status, wanted);
    }
    assert_eq!(folder.names(""), ["bad.lsys", "binary.lsys", "tree.lsys"]);
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_graphics_driver_it_says_what_to_install() {
    let output =
        Folder::new().command("render tree.lsys -o x.png").env("VK_ICD_FILENAMES", "none.json").output().unwrap();
    assert_fails(output, 1, "mesa-vulkan-drivers");
}

#[test]
fn a_reader_that_stops_early_is_no_error() {
    let folder = Folder::new();
    let mut child =
        folder.command("derive tree.lsys --steps 16").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn obj_has_the_plants_triangles_and_its_materials() {
    let folder = Folder::new();
    folder.write("m.lsys", "material red = #ff0000\naxiom: !(0.1) F + F ~leaf");
    folder.run("export m.lsys -o plant.obj");
    let stats: Value = serde_json::from_str(&folder.run("stats m.lsys --json")).unwrap();
    assert_eq!(stats["triangles"], folder.text("plant.obj").lines().filter(|line| line.starts_with("f ")).count());
    assert!(
        folder.text("plant.obj").starts_with("mtllib plant.mtl\n")
            && folder.text("plant.mtl").contains("Kd 1.0000 0.0000 0.0000")
    );

    folder.write("lines.l", "Axiom: F+F");
    folder.run("export lines.l -o lines.obj");
    assert!(folder.text("lines.obj").contains("\nl 3 4\n") && !folder.text("lines.obj").contains("\nf "));
}

#[test]
fn a_model_writes_only_with_permission_and_only_new_files_in_its_folder() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("object")).unwrap();
    let writing = |name: &str| {
        folder.write("object/m.l", format!("Start: {{f = fopen(\"{name}\", \"w\"); fprintf(f, \"%g\", 7);}}\nAxiom: F"))
    };
    writing("out.txt");
    assert_fails(folder.command("derive object").output().unwrap(), 0, "--allow-write");
    assert_eq!(folder.names("object"), ["m.l"]);
    folder.run("derive object --allow-write");
    assert_eq!(folder.text("object/out.txt"), "7");
    for (name, reason) in [("../escaped.txt", "outside"), ("m.l", "own files")] {
        writing(name);
        assert_fails(folder.command("derive object --allow-write").output().unwrap(), 1, reason);
    }
    assert_eq!(folder.names(""), ["object", "tree.lsys"]);
}

#[test]
fn the_limits_on_text_and_pictures_can_be_moved() {
    let folder = Folder::new();
    folder.write("deep.lsys", format!("axiom: A({}1{})", "(".repeat(450), ")".repeat(450)));
    folder.write("outer.lsys", "include \"tree.lsys\"");
    folder.write("m.l", "#define B FFFFFFFFFF\nLsystem: 1\nderivation length: 0\nAxiom: B B\nendlsystem\n");
    let cases = [
        ("derive deep.lsys", "--max-nesting", "400", "1500"),
        ("derive outer.lsys", "--max-include-depth", "0", "1"),
        ("derive m.l", "--max-macro-text", "15", "100"),
        ("render tree.lsys -o x.png --size 40x30", "--max-side", "39", "40"),
    ];
    for (command, option, tight, ample) in cases {
        let refused = || folder.command(&format!("{command} {option} {tight}")).output().unwrap();
        assert_fails(refused(), 1, &format!("limit of {tight}"));
        assert_fails(refused(), 1, option);
        folder.run(&format!("{command} {option} {ample}"));
    }
}

#[test]
fn the_deepest_expressions_that_the_limits_allow_fit_on_every_thread() {
    let folder = Folder::new();
    let inner = |level: usize| if level == 0 { "x".to_owned() } else { format!("f{}(x)", level - 1) };
    let functions: String =
        (0..15).map(|i| format!("function f{i}(x) = {}{}\n", inner(i), "+x".repeat(1400))).collect();
    let plant = "derivation length: 8\naxiom: A\nA -> I(1) [+A] [-A] A\nhomomorphism\nI(x) -> F(f14(x))";
    folder.write("deep.lsys", functions + plant);
    let stats: serde_json::Value =
        serde_json::from_str(&folder.run("stats deep.lsys --json --max-nesting 1500")).unwrap();
    // The trunk has eight internodes, each 1 + 15 × 1400 long.
    assert_eq!(stats["bounds"]["max"][1], 8.0 * 21_001.0);
}
