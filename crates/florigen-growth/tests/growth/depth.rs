//! Models that are as deep as the limits allow, on a thread with a small stack.

use std::path::Path;

use florigen_growth::{Files, Loaded, MemoryFiles, Options, Timeline, load};
use proptest::prelude::*;
use proptest::sample::select;

use crate::seeded;

/// Half of what a main thread has on Windows and in WebAssembly.
const STACK_BYTES: usize = 512 << 10;
/// The most that the command line accepts.
const NESTING: usize = 1500;
const INCLUDE_DEPTH: usize = 500;

fn on_small_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let name = std::thread::current().name().unwrap_or_default().to_owned();
        std::thread::Builder::new().name(name).stack_size(STACK_BYTES).spawn_scoped(scope, work).unwrap();
    });
}

fn load_at_limits(files: &dyn Files, name: &str) -> Loaded {
    let mut options = Options::default();
    options.limits.nesting = NESTING;
    options.limits.include_depth = INCLUDE_DEPTH;
    load(files, Path::new(name), &options)
}

fn load_text(name: &str, text: &str) -> Loaded {
    load_at_limits(&MemoryFiles::default().with(name, text), name)
}

/// Grows a model for one step, draws it halfway and at the end, and checks that a fresh load keeps those steps.
fn assert_grows(load: impl Fn() -> Loaded + Sync, word: &str) {
    on_small_stack(|| {
        let timeline = || Timeline::new(load().into_model().unwrap());
        let mut first = timeline();
        assert_eq!(first.word(1).unwrap(), word);
        first.scene(0.5).unwrap();
        first.scene(1.0).unwrap();
        assert!(timeline().take_over(first));
    });
}

fn assert_refused(load: impl Fn() -> Loaded + Sync, reason: &str) {
    on_small_stack(|| {
        let diagnostics = load().diagnostics;
        assert!(diagnostics.iter().any(|fault| fault.is_error() && fault.message.contains(reason)), "{diagnostics:?}");
    });
}

fn nested(levels: usize, [before, core, after]: [&str; 3]) -> String {
    format!("{}{core}{}", before.repeat(levels), after.repeat(levels))
}

fn cpfg(lines: &str) -> String {
    format!("Lsystem: 1\nderivation length: 1\n{lines}\nendlsystem\n")
}

/// The same production in each dialect, where `x` is 1 and `a` holds 0 and 1.
fn in_both_dialects(production: &str) -> [(&'static str, String); 2] {
    [
        ("m.lsys", format!("var a[2] = {{0, 1}}\nderivation length: 1\naxiom: A(1)\n{production}")),
        ("m.l", cpfg(&format!("Define: {{array a[2] = {{0, 1}};}}\nAxiom: A(1)\n{production}"))),
    ]
}

#[test]
fn each_kind_of_expression_works_at_the_limit_and_is_refused_past_it() {
    // An expression takes two levels, as does each one within it. An operator or a sign takes one.
    let room = NESTING - 2;
    let cases = [
        (["", "x", "+x"], room, room + 1),
        (["(", "x", ")"], room / 2, 1),
        (["x+(", "x", ")"], room / 3, room / 3 + 1),
        (["!", "x", ""], room, 1),
        (["x^", "x", ""], room, 1),
        (["fabs(", "x", ")"], room / 2, 1),
        (["a[", "x", "]"], room / 2, 1),
        (["x?", "2", ":3"], room / 2, 2),
        (["a[0]?2:", "3", ""], room / 2 - 1, 3),
        (["x&&(", "x", ")"], room / 3, 1),
        (["", "a[0]", "||x"], room, 1),
    ];
    for (shape, levels, value) in cases {
        for (name, text) in in_both_dialects(&format!("A(x) --> F({})", nested(levels, shape))) {
            assert_grows(|| load_text(name, &text), &format!("F({value})"));
        }
        for (name, text) in in_both_dialects(&format!("A(x) --> F({})", nested(levels + 2, shape))) {
            assert_refused(|| load_text(name, &text), "nested too deeply, past the limit of 1500");
        }
    }
}

/// The limit counts the levels above each operator, and not those of the sum to its left.
fn sum_of_sums(term: &str, sums: usize, terms: usize) -> String {
    nested(sums, ["(", term, &format!("{})", format!("+{term}").repeat(terms))])
}

#[test]
fn a_tree_may_be_far_deeper_than_the_limit() {
    let sum = sum_of_sums("x", 100, 1000);
    for (name, text) in in_both_dialects(&format!("A(x) : {{a[{sum} > 0] += {sum};}} * --> F(a[1])")) {
        assert_grows(|| load_text(name, &text), "F(100002)");
    }
    for (name, text) in in_both_dialects(&format!("A(x) --> F({sum} +)")) {
        assert_refused(|| load_text(name, &text), "expected a value");
    }
    let widest = nested(700, ["max(", "x", &format!("{},2)", ",x".repeat(18))]);
    assert_grows(|| load_text("m.lsys", &format!("axiom: A(1)\nA(x) -> F({widest})")), "F(2)");
    let condition = sum_of_sums("1", 90, 200);
    let text = cpfg(&format!("#if {condition} == 18001\nAxiom: F\n#endif"));
    assert_grows(|| load_text("m.l", &text), "F");
}

#[test]
fn the_longest_chain_of_the_deepest_definitions_works() {
    // Each is compiled in the middle of the one that uses it.
    let chain = |line: fn(usize, String) -> String, reference: fn(usize) -> String| -> String {
        (1..=16).map(|level| line(level, nested(490, ["1+(", &reference(level + 1), ")"]))).collect()
    };
    let functions = chain(|level, body| format!("function f{level}(x) = {body}\n"), |level| format!("f{level}(x)"));
    let text = format!("{functions}function f17(x) = x\naxiom: A(1)\nA(x) -> F(f1(x))");
    assert_grows(|| load_text("m.lsys", &text), &format!("F({})", 1 + 16 * 490));
    let constants = chain(|level, body| format!("const c{level} = {body}\n"), |level| format!("c{level}"));
    let text = format!("{constants}const c17 = 1\naxiom: F(c1)");
    assert_grows(|| load_text("m.lsys", &text), &format!("F({})", 1 + 16 * 490));
}

#[test]
fn words_long_enough_for_batches_and_other_threads_take_any_depth() {
    // The depths lie on both sides of the greatest that a batch takes.
    for (terms, branches) in [(62, 40_000), (63, 40_000), (64, 40_000), (1400, 3000)] {
        let sum = nested(terms, ["", "x", "+x"]);
        let any = nested(terms, ["", "x", "&&x"]);
        let text = format!(
            "axiom: repeat({branches})( [A(1)] )\nA(x) -> B({any})\ndecomposition\nB(x) : {any} -> C({sum})\n\
             homomorphism\nC(x) -> F({sum})"
        );
        let word = format!("[C({})]", terms + 1).repeat(branches);
        assert_grows(|| load_text("m.lsys", &text), &word);
    }
}

#[test]
fn each_kind_of_block_works_at_the_limit_and_is_refused_past_it() {
    // A block takes two levels, and an `if` one more. The outer block and the innermost expression take five.
    let room = NESTING - 5;
    let cases = [
        (["if (x) {", "n = x + 6;", "}"], room / 3),
        (["if (n) {n = 9;} else ", "{n = x + 6;}", ""], room - 2),
        (["while (n < 7) {", "n = n + 1;", "}"], room / 2),
        (["do {", "n = n + 1;", "} while (n < 7);"], room / 2),
    ];
    for (shape, levels) in cases {
        let production = |levels| format!("A(x) : {{n = 0; {}}} * --> F(n)", nested(levels, shape));
        for (name, text) in in_both_dialects(&production(levels)) {
            assert_grows(|| load_text(name, &text), "F(7)");
        }
        for (name, text) in in_both_dialects(&production(levels + 1)) {
            assert_refused(|| load_text(name, &text), "nested too deeply");
        }
    }
}

#[test]
fn repeats_contexts_macros_and_headings_work_at_their_limits() {
    for count in ["1", "x"] {
        let text =
            |levels| format!("axiom: A(1)\nA(x) -> {}", nested(levels, [&format!("repeat({count})("), "F", ")"]));
        assert_grows(|| load_text("m.lsys", &text(74)), "F");
        assert_refused(|| load_text("m.lsys", &text(75)), "nested too deeply");
    }

    let branches = |levels| nested(levels, ["[B", "", "]"]);
    let text = |levels| format!("axiom: A{0}\nA > {0} -> F", branches(levels));
    assert_grows(|| load_text("m.lsys", &text(32)), &format!("F{}", branches(32)));
    assert_refused(|| load_text("m.lsys", &text(33)), "at most 32 branches");

    let text = |levels| cpfg(&format!("#define M(x) x\nAxiom: {}", nested(levels, ["M(", "F", ")"])));
    assert_grows(|| load_text("m.l", &text(100)), "F");
    assert_refused(|| load_text("m.l", &text(101)), "100 levels");

    let text = cpfg(&format!("Axiom: F\n{}", "homomorphism ".repeat(70)));
    assert_grows(|| load_text("m.l", &text), "F");
}

#[test]
fn includes_work_at_the_limit_and_are_refused_past_it() {
    for (extension, keyword, model) in [("lsys", "include", "axiom: F".to_owned()), ("l", "#include", cpfg("Axiom: F"))]
    {
        let chain = |levels: usize| {
            let mut files = MemoryFiles::default().with(format!("{levels}.{extension}"), model.as_str());
            for level in 0..levels {
                files =
                    files.with(format!("{level}.{extension}"), format!("{keyword} \"{}.{extension}\"\n", level + 1));
            }
            load_at_limits(&files, &format!("0.{extension}"))
        };
        assert_grows(|| chain(INCLUDE_DEPTH), "F");
        assert_refused(|| chain(INCLUDE_DEPTH + 1), "limit of 500 levels");
    }
}

#[test]
fn a_number_is_read_before_the_subscript_of_its_target() {
    // Each call gives 0, so all fill `a[0]`. The outermost reads the first number, and stores it last.
    let calls = nested(370, ["fscanf(in, \"%f\", &a[", "0", "])"]);
    let text = cpfg(&format!(
        "Define: {{array a[1];}}\nStart: {{in = fopen(\"d.txt\", \"r\"); {calls}; fscanf(in, \"%f\", &next);}}\n\
         Axiom: F(a[0], next)"
    ));
    let numbers: String = (1..400).map(|number| format!("{number} ")).collect();
    let files = MemoryFiles::default().with("m.l", text).with("d.txt", numbers);
    assert_grows(|| load_at_limits(&files, "m.l"), "F(1,371)");
}

/// An expression whose parts print, draw random numbers and read. Some parts are followed by a `~`.
fn expression(dialect_shapes: &'static [&'static str]) -> impl Strategy<Value = String> {
    let leaf = select(vec!["0", "2", "x", "n", "ran(2)", "printf(\"p\")"]).prop_map(str::to_owned);
    let mut shapes = vec![
        "(A-B)",
        "(A/B)",
        "(A<B)",
        "(A&&B)",
        "(A||B)",
        "(A?B:C)",
        "(!A)",
        "a[A]",
        "nran(A,B)",
        "printf(\"%g %g,\",A,B)",
        "(A~)",
        "(A~)",
        "(A~)",
        "(A~)",
    ];
    shapes.extend(dialect_shapes);
    leaf.prop_recursive(4, 30, 3, move |inner| {
        (select(shapes.clone()), [inner.clone(), inner.clone(), inner])
            .prop_map(|(shape, [a, b, c])| shape.replace('A', &a).replace('B', &b).replace('C', &c))
    })
}

/// The word and the console after one step, with each `~` written as so many multiplications by 1.
fn outcome(name: &str, text: &str, multiplications: usize) -> (String, String) {
    let text = text.replace('~', &"*1".repeat(multiplications));
    let files = MemoryFiles::default().with(name, text).with("d.txt", "1 0 2 1 3 0 2");
    let mut timeline = Timeline::new(load_at_limits(&files, name).into_model().unwrap());
    (timeline.word(1).unwrap(), timeline.take_output().console)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn depth_changes_neither_the_value_nor_the_effects_of_an_expression(expr in expression(&["mix(A,B,C)", "max(A,B,C)"])) {
        let text = format!("var a[4] = {{0, 1, 2, 3}}\nvar n = 0\naxiom: A(0)A(1)\nA(x) -> F({expr}, ran(1))");
        prop_assert_eq!(outcome("m.lsys", &text, 100), outcome("m.lsys", &text, 1));
    }

    #[test]
    fn depth_changes_nothing_in_cpfg_with_its_eager_operands_and_fscanf(
        expr in expression(&["inblob(0,A,B,C)", "fscanf(in,\"\",&n,&a[A+n])", "fscanf(A,\"\",&a[B],C,&n)"]),
    ) {
        let text = cpfg(&format!(
            "Define: {{array a[4] = {{0, 1, 2, 3}};}}\nStart: {{n = 0; in = fopen(\"d.txt\", \"r\");}}\n\
             Axiom: A(0)A(1)\nA(x) --> F({expr}, ran(1), n, a[0], a[1], a[2], a[3])"
        ));
        prop_assert_eq!(outcome("m.l", &text, 100), outcome("m.l", &text, 1));
    }
}
