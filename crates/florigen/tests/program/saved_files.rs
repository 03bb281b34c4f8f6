//! Files as people save and type them give the same result as clean ones.

use crate::{Folder, assert_fails};

const LSYS: &str = "/* Blüte */\nmodule Apex\nderivation length: 2\naxiom: Apex(1)\nApex(n) : n <= 1 -> F [-(n - 3) ^ F] Apex(n + 1)\n";
const CPFG: &str = "/* Blüte */\n#define N 2\nLsystem: 1\nderivation length: N\nAxiom: A\nA --> F[+A]A\nendlsystem\n";

fn as_saved(text: &str) -> [Vec<u8>; 9] {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    let indented: String = text.lines().map(|line| format!("\n  {line}\t\n")).collect();
    [
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|letter| letter as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        indented.into(),
        text.replace("derivation length", "DERIVATION Length").replace("xiom", "XIOM").into(),
    ]
}

#[test]
fn encodings_line_ends_indents_and_letter_case_change_nothing() {
    let folder = Folder::new();
    for (name, text, word) in [("m.lsys", LSYS, "F[-(-2)^F]Apex(2)\n"), ("m.l", CPFG, "F[+F[+A]A]F[+A]A\n")] {
        for (index, bytes) in as_saved(text).into_iter().enumerate() {
            folder.write(name, bytes);
            assert_eq!(folder.run(&format!("derive {name}")), word, "variant {index} of {name}");
        }
    }
    let events = "# Blüte\nflorigen events 1\nstep 0 set water 3\n";
    folder.write("m.lsys", "input water = 1\nderivation length: 1\naxiom: A\nA -> F(water)");
    for bytes in as_saved(events) {
        folder.write("m.events", bytes);
        assert_eq!(folder.run("derive m.lsys --events m.events"), "F(3)\n");
    }
}

#[test]
fn text_from_a_book_works_and_what_is_ambiguous_is_named() {
    let folder = Folder::new();
    folder.write("m.lsys", "derivation length: 2\nω: A(1)\np1: A(n) : n\u{a0}≤ 1 && n ≥ 0 → F [−(n − 3) ∧ F] A(n + 1)");
    assert_eq!(folder.run("derive m.lsys"), "F[-(-2)^F]A(2)\n");
    folder.write("m.lsys", "axiom: A\nA → F [+ A");
    assert_fails(folder.command("derive m.lsys").output().unwrap(), 1, "this branch is never closed");
}

#[test]
fn a_companion_is_found_in_another_letter_case() {
    let folder = Folder::new();
    folder.write("m.l", "Lsystem: 1\nderivation length: 0\nAxiom: +F\nendlsystem\n");
    folder.write("M.V", "angle increment: 90\n");
    let stats: serde_json::Value = serde_json::from_str(&folder.run("stats m.l --json")).unwrap();
    assert!((stats["bounds"]["min"][0].as_f64().unwrap() + 1.0).abs() < 1e-5, "{stats}");
}

#[cfg(target_os = "linux")]
#[test]
fn runaway_models_end_with_their_limit_under_a_cap_of_4_gb() {
    let folder = Folder::new();
    let cases = [
        ("derivation length: 99\naxiom: A\nA -> A A A A", "step 13 passes the limit of 50000000 modules"),
        ("derivation length: 99\naxiom: A(1,2,3,4)\nA(a,b,c,d) -> repeat(4)(A(a,b,c,d))", "MB of memory"),
    ];
    for (text, wanted) in cases {
        folder.write("m.lsys", text);
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", "ulimit -v 4000000; exec \"$0\" stats \"$1\"", env!("CARGO_BIN_EXE_florigen")])
            .arg(folder.path("m.lsys"));
        assert_fails(shell.output().unwrap(), 1, wanted);
    }
}
