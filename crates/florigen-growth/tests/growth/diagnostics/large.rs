//! Large files: those that are no model get one error, and those that are models load.

use std::path::Path;

use florigen_growth::{MemoryFiles, Options, Timeline, load};

use crate::loaded;

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn what_is_no_model_gets_one_error_in_either_dialect() {
    for text in [
        repeated(20_000, |n| format!("v {n}.5 0.25 1\nf {n}/1 2/2 3/3\n")),
        repeated(100, |n| format!("{n},oak,2.5\n")),
        format!("[\n{}]", repeated(20_000, |n| format!("  {{\"axiom\": {n}}},\n"))),
        repeated(20_000, |n| format!("12:00 request {n} -> done\n")),
        format!("axiom: F\n{}", repeated(20_000, |n| format!("{n} of the log\n"))),
        "{\"a\":[1,2]},".repeat(50_000),
        "\u{1}\u{fe}PK\u{3}".repeat(50_000),
    ] {
        for name in ["m.obj", "m.l"] {
            let all = loaded(name, &text, &Options::default()).diagnostics;
            let errors: Vec<&str> =
                all.iter().filter(|diagnostic| diagnostic.is_error()).map(|diagnostic| &*diagnostic.message).collect();
            assert!(matches!(errors[..], [only] if only.contains("is not a model")), "{name}, {text:.30}: {errors:?}");
        }
    }
}

#[test]
fn an_included_mesh_gets_one_error() {
    let mesh = repeated(20_000, |n| format!("v {n} 0 1\n"));
    let files = MemoryFiles::default().with("m.lsys", "axiom: F\ninclude \"leaf.obj\"").with("leaf.obj", mesh);
    let all = load(&files, Path::new("m.lsys"), &Options::default()).diagnostics;
    assert!(matches!(&all[..], [only] if only.message.starts_with("leaf.obj is not a model")), "{all:?}");
}

#[test]
fn long_models_load() {
    let cpfg = |lines: String| format!("Lsystem: 1\nderivation length: 1\nAxiom: A(7)\n{lines}endlsystem\n");
    let rules = repeated(20_000, |n| format!("A(x) : x == {n} --> F({n})\n"));
    let prose = repeated(20_000, |n| format!("Line {n} of a note.\n"));
    let rule = "A(x) --> F(x)\n";
    for (name, text) in [
        ("m.lsys", format!("derivation length: 1\n{rules}axiom: A(7)")),
        ("m.lsys", format!("/*\n{prose}*/\nderivation length: 1\naxiom: A(7)\n{rule}")),
        ("m.lsys", format!("axiom: A(7)\nstart: {{\n{}}}\n{rule}", "total = 1;\n".repeat(20_000))),
        ("m.l", cpfg(rules.clone())),
        ("m.l", cpfg(rule.to_owned()) + &prose),
        ("m.l", format!("#if 0\n{prose}#endif\n{}", cpfg(rule.to_owned()))),
    ] {
        let model = loaded(name, &text, &Options::default()).into_model();
        assert_eq!(Timeline::new(model.unwrap_or_else(|fault| panic!("{text:.40}: {fault}"))).word(1).unwrap(), "F(7)");
    }
}

#[test]
fn only_so_many_faults_are_listed_and_errors_come_before_warnings() {
    let text = format!("module Leaf\naxiom: A\n{}{}", "A -> Laef\n".repeat(600), "A -> [\n".repeat(600));
    let result = loaded("m.lsys", &text, &Options::default());
    let (count, errors) = result.diagnostics.split_last().unwrap();
    assert!(errors.len() == 500 && errors.iter().all(|diagnostic| diagnostic.is_error()));
    assert_eq!(count.message, "700 more errors and warnings are not listed");
    assert_eq!(result.sources.line(errors[499].span.unwrap()), 2 + 600 + 500);
}
