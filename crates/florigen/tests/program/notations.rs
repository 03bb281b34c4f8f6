//! Other notations and the rest of cpfg, at the command line and in the viewer.

use egui::Key;

use crate::viewer::Viewer;
use crate::{Folder, assert_fails};

const COLLECTION: &str = include_str!("../../../../tests/notations/collection.l");

fn stats(folder: &Folder, model: &str) -> serde_json::Value {
    serde_json::from_str(&folder.run(&format!("stats {model} --json"))).unwrap()
}

fn cpfg(length: u32, lines: &str) -> String {
    format!("Lsystem: 1\nderivation length: {length}\n{lines}\nendlsystem\n")
}

#[test]
fn convert_lists_a_collection_and_prints_a_model_that_grows_alike() {
    let folder = Folder::new();
    folder.write("all.l", COLLECTION);
    assert_eq!(folder.run("convert all.l --list"), "Snowflake\nTwig\n");
    folder.write("twig.lsys", folder.run("convert all.l --system Twig"));
    assert_eq!(stats(&folder, "twig.lsys --time 3")["segments"], 1 + 3 + 9);
    assert_eq!(stats(&folder, "twig.lsys"), stats(&folder, "all.l --system Twig"));
    assert_fails(folder.command("convert tree.lsys --list").output().unwrap(), 1, "names no systems");
}

#[test]
fn a_pasted_grammar_grows_and_is_converted_in_one_edit() {
    let folder = Folder::new();
    let printed = "n=2, δ=90°\n+F\nF → FFF\n";
    let mut viewer = Viewer::of(&folder);
    viewer.retype(printed);
    viewer.click("Convert to .lsys");
    assert!(viewer.app().shown_text().contains("derivation length: 2\nangle: 90\naxiom: +F\n"));
    viewer.command(Key::Z);
    assert_eq!(viewer.app().shown_text(), printed);
}

#[test]
fn a_model_ends_where_it_stops_itself() {
    let folder = Folder::new();
    let growing = "Axiom: A(0)\nA(n) : n < 3 --> FA(n+1)\nA(n) : {stop(0);} 1 --> FA(n+1)";
    folder.write("ends.l", cpfg(1_000_000_000, growing));
    let measured = stats(&folder, "ends.l");
    assert_eq!((measured["time"].as_f64(), measured["segments"].as_u64()), (Some(4.0), Some(4)));

    folder.write("pauses.l", cpfg(9, &growing.replace("stop(0)", "stop(1)")));
    let said = folder.command("derive pauses.l").output().unwrap().stderr;
    assert!(String::from_utf8(said).unwrap().contains("`stop(1)` has halted"));
}

#[test]
fn an_at_sign_that_starts_no_command_hides_nothing() {
    let folder = Folder::new();
    folder.write("m.l", cpfg(0, "Axiom: @F@@O(1)@F"));
    let measured = stats(&folder, "m.l");
    assert_eq!((measured["segments"].as_u64(), measured["organs"].as_u64()), (Some(2), Some(1)));
}

#[test]
fn a_tsurface_is_drawn_at_its_size() {
    let folder = Folder::new();
    folder.write("m.l", cpfg(0, "Axiom: ~t"));
    folder.write("m.v", "tsurface: t m.ray 2\n");
    folder.write("m.ray", "triangle\n0 0 0\n1 0 0\n0 3 0\n");
    let measured = stats(&folder, "m.l");
    assert_eq!(measured["triangles"], 1);
    assert!(measured["bounds"].to_string().contains("6.0"), "{measured}");
}

#[test]
fn a_folder_on_the_disk_is_found_in_another_letter_case() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("Parts/Stems")).unwrap();
    folder.write("Parts/Stems/two.lsys", "axiom: FF");
    folder.write("m.lsys", "include \"parts\\STEMS\\..\\stems\\Two.lsys\"");
    assert_eq!(stats(&folder, "m.lsys")["segments"], 2);
}
