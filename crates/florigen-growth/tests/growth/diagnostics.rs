//! Bad input gets its place, its cause and its fix.

mod large;
mod paths;

use florigen_growth::{Halt, Limits, Options, Timeline};
use proptest::prelude::*;

use crate::{grown, loaded, seeded};

/// Each diagnostic as `text under the caret | message | hint`.
fn said(name: &str, text: &str) -> Vec<String> {
    let result = loaded(name, text, &Options::default());
    let line = |diagnostic: &florigen_growth::Diagnostic| {
        let marked = diagnostic.span.map_or("", |span| &result.sources.text(span.file())[span.range()]);
        format!("{marked} | {} | {}", diagnostic.message, diagnostic.hint.as_deref().unwrap_or("no hint"))
    };
    result.diagnostics.iter().map(line).collect()
}

#[track_caller]
pub fn check(is_error: bool, cases: &[(&str, &str, &str)]) {
    for (text, marked, wanted) in cases {
        let all = said("m.lsys", text);
        let fits = |line: &String| {
            line.starts_with(&format!("{marked} |")) && line.contains(wanted) && !line.ends_with("no hint")
        };
        assert!(all.iter().any(fits), "{text:?} gave {all:#?}");
        assert_eq!(loaded("m.lsys", text, &Options::default()).model.is_none(), is_error, "{text:?} gave {all:#?}");
    }
}

#[test]
fn errors_mark_the_fault_and_give_the_fix() {
    check(
        true,
        &[
            ("axiom: A\nA -> F[+A", "[", "never closed"),
            ("axiom: A\nA -> F]A", "]", "closes no branch"),
            ("axiom: A(1)\nA(age) -> A(aeg + 1)", "aeg", "did you mean `age`"),
            ("module Bud\naxiom: Bud(1)\nBud(x) : x = 1 -> B", "=", "`==`"),
            ("axiom: A(1)\nA(1) -> B", "1", "condition"),
            ("axiom: A(sine(3))", "sine", "did you mean `sin`"),
            ("axiom: A(clamp(3))", "clamp", "takes 3 arguments"),
            ("axiom: A\nderivation lenght: 3", "derivation lenght: 3", "`derivation length:`"),
            ("axiom: A\naxiom: B", "axiom:", "twice"),
            ("axiom: ~laef", "~laef", "`~leaf`"),
            ("axiom: A\nmaterial m = #12345", "#12345", "hexadecimal"),
            ("axiom: A\nmaterial m = #123456 glos 1", "glos", "`gloss`"),
            ("axiom: A\nparam n = 1 in 5..2", "5..2", "smaller number first"),
            ("axiom: A(n)\nparam n = 1\nstart: { n = 2; }", "n", "cannot be assigned"),
            ("axiom: A\ntable t\nA -> B", "t", "use table"),
            ("axiom: A(f(1))\nfunction f(x) = f(x)", "f", "itself"),
            ("axiom: A\nangle: ran(3)", "ran(3)", "constant"),
            ("axiom: A /* open", "/*", "never ends"),
            ("axiom: A\ninclude \"m.lsys\"", "include \"m.lsys\"", "includes itself"),
            ("A -> B", "", "no axiom"),
            ("", "", "no axiom"),
        ],
    );
}

#[test]
fn warnings_find_what_cannot_have_been_meant() {
    check(
        false,
        &[
            ("module Leaf\naxiom: Leaf Laef", "Laef", "did you mean `Leaf`"),
            ("axiom: Flower", "Flower", "module Flower"),
            ("module Leaf\naxiom: A", "Leaf", "never used"),
            ("param n = 1\naxiom: A", "n", "never used"),
            ("axiom: A(1)\nA -> B", "A", "no `A` has 0 parameters"),
            ("axiom: A\nB -> A", "B", "nothing makes"),
            ("axiom: BA\nA -> x\nB < A -> y", "B < A", "precedence: context"),
            ("ignore: B\naxiom: BA\nB < A -> y", "B", "contexts ignore"),
        ],
    );
    assert_eq!(said("m.lsys", "derivation length: 1\naxiom: FfFXab\nX -> F[+X]fF"), [""; 0]);
}

#[test]
fn several_errors_come_at_once_each_with_its_line_and_a_caret() {
    let result = loaded("m.lsys", "axiom: A(1)\nA(x) -> F(x +)\nB(x) -> F(y)\nC -> [F", &Options::default());
    let rendered: Vec<String> = result.diagnostics.iter().map(|fault| fault.render(&result.sources, false)).collect();
    assert_eq!(rendered.len(), 3);
    for part in ["m.lsys:3:11", "3 | B(x) -> F(y)", "|           ^", "help:"] {
        assert!(rendered[1].contains(part), "{}", rendered[1]);
    }
}

#[test]
fn a_cpfg_error_points_through_a_macro_into_the_users_file() {
    let result =
        loaded("m.l", "#define BAD (1+*2)\nLsystem: 1\nAxiom: A\nA --> F(BAD)\nendlsystem", &Options::default());
    let fault = result.diagnostics.iter().find(|diagnostic| diagnostic.is_error()).unwrap();
    assert_eq!(result.sources.line(fault.span.unwrap()), 4);
    assert_eq!(result.sources.line(fault.related.as_ref().unwrap().0), 1);
}

#[test]
fn other_languages_are_named() {
    let cases = [
        ("m.l", "#include <lpfgall.h>\nmodule A();\naxiom: A();\nA() : { produce A(); }", "lpfg"),
        ("m.lpy", "Axiom: A\nproduction:\nA --> B\nendlsystem", "L-Py"),
        ("m.ls", "5 # depth\n30 # angle\n50 # thickness\nA\nA=F[+A]A\n@", "Lparser"),
    ];
    for (name, text, language) in cases {
        assert!(said(name, text)[0].contains(language), "{:?}", said(name, text));
    }
}

#[test]
fn runaway_models_name_their_limit_and_their_step() {
    let mut options = Options::default();
    options.limits.modules = 10_000;
    options.limits.statements = 10_000;
    let cases = [
        ("axiom: F\nF -> FF", "step 14 passes the limit of 10000 modules"),
        ("start each: { while (step > 2) { } }\naxiom: F", "step 3 passes the limit of 10000 statements"),
        ("axiom: A(0)\nhomomorphism\nA(n) : n >= 0 -> A(n+1)", "still applies after"),
        ("axiom: A\nhomomorphism\nmaximum depth: 60\nA -> A A", "limit of 10000 modules"),
    ];
    for (text, wanted) in cases {
        let Err(Halt::Fault(fault)) = Timeline::new(loaded("m.lsys", text, &options).into_model().unwrap()).scene(20.0)
        else {
            panic!("{text}")
        };
        assert!(fault.message.contains(wanted), "{text}: {fault}");
    }
    let bomb: String = (0..40).map(|i| format!("#define M{} M{i} M{i}\n", i + 1)).collect();
    assert!(said("m.l", &format!("{bomb}Axiom: M40")).iter().any(|line| line.contains("macro expansion")));
    let nested = format!("axiom: A({}1{})", "(".repeat(5000), ")".repeat(5000));
    assert!(said("m.lsys", &nested)[0].contains("nested too deeply"));
    assert!(said("m.lsys", "derivation length: 1e9\naxiom: A")[0].contains(&Limits::default().steps.to_string()));
}

#[test]
fn geometry_that_is_not_finite_is_left_out_and_traced_to_its_production() {
    let mut timeline = grown("axiom: F A(0)\nA(x) -> [+(1/x) F]");
    let scene = timeline.scene(3.0).unwrap();
    assert_eq!((scene.segments.len(), scene.bounds.max.y), (1, 1.0));
    let warning = &timeline.take_output().warnings[0];
    assert_eq!(timeline.model().sources().line(warning.span.unwrap()), 2);
}

#[test]
fn an_empty_view_says_why() {
    let why = |text: &str, time: f64| grown(text).why_empty(time).unwrap().map(|reason| reason.message);
    assert!(why("derivation length: 1\naxiom: A\nA -> *", 1.0).unwrap().contains("word is empty"));
    assert!(why("derivation length: 1\naxiom: A", 1.0).unwrap().contains("no module draws"));
    assert_eq!(why("axiom: F", 0.0), None);
}

const PIECES: [&str; 56] = [
    "\n",
    "\n",
    "\n\t",
    " ",
    "axiom: ",
    "A",
    "F",
    "F(x)",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ".",
    "-->",
    "<",
    ">",
    ":",
    "*",
    "x",
    "1",
    "-",
    "^",
    "/",
    ",",
    ";",
    "=",
    "%",
    "@",
    "G",
    "s",
    "~",
    "?",
    "$",
    "é",
    "\"",
    "#define A ",
    "#if ",
    "#",
    "/*",
    "param x = 1",
    "material m = #fff",
    "homomorphism",
    "decomposition",
    "Start: {",
    "ran(1)",
    "Lsystem: 1",
    "ignore: ",
    "\\",
    "!",
    "@Gc",
    "table t",
    "blade b = (0,0) (1,1)",
    "var a[2]",
    "\naxiom: A\nA --> ",
];

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_text_gives_a_model_or_an_error(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..24), is_cpfg: bool) {
        let result = loaded(if is_cpfg { "m.l" } else { "m.lsys" }, &pieces.concat(), &Options::default());
        for diagnostic in &result.diagnostics {
            prop_assert!(diagnostic.render(&result.sources, false).contains(if diagnostic.is_error() { "error" } else { "warning" }), "no level");
        }
        prop_assert_eq!(result.model.is_none(), result.diagnostics.iter().any(|diagnostic| diagnostic.is_error()));
        if let Some(Ok(scene)) = result.model.map(|model| Timeline::new(model).scene(1.5)) {
            prop_assert!(scene.bounds.size().is_finite());
        }
    }
}
