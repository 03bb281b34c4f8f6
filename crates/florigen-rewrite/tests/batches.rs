//! Batches and threads against the plain pass, which a request for lineage always takes.

use std::path::Path;

use florigen_rewrite::{Compiler, Conventions, Inputs, Lineage, Offspring, Program, Run};
use florigen_syntax::reader::Reader;
use florigen_syntax::{MemoryFiles, cpfg, lsys};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

fn compiled(name: &str, text: &str) -> Program {
    let files = MemoryFiles::default().with(name, text);
    let mut reader = Reader::new(&files);
    let file = reader.text(Path::new(name)).unwrap();
    let grammar = match name {
        "m.l" => cpfg::parse(&mut reader, file, &cpfg::Predefined { functions: &[], overrides: &[] }),
        _ => lsys::parse(&mut reader, file),
    };
    // Those that change what a batch must compute.
    let is_cpfg = name == "m.l";
    let conventions = Conventions {
        draws_from_streams: is_cpfg,
        brackets_are_modules: is_cpfg,
        infers_variables: is_cpfg,
        shares_names: is_cpfg,
        guards_division: is_cpfg,
        compares_in_double: is_cpfg,
        evaluates_after_lone_operand: is_cpfg,
        expands_one_level: is_cpfg,
        ..Conventions::default()
    };
    let (program, diagnostics) = Compiler::new(&grammar, Inputs { conventions, ..Inputs::default() }).finish();
    assert!(!reader.has_errors() && !diagnostics.iter().any(|fault| fault.is_error()), "{text}\n{diagnostics:?}");
    program
}

/// `x` and `y` stand for the predecessor's parameters, or for numbers if it has none.
fn word(most: usize) -> impl Strategy<Value = String> {
    let modules = [
        "a",
        "b",
        "c",
        "+",
        "A(x+1)",
        "A(x*0.7-y)",
        "A(x)",
        "A(0)",
        "B(y,x)",
        "B(x,y+g)",
        "B(x/y,sin(x))",
        "B(x/4,x>y&&y>1)",
        "W(1,x,2,y,3)",
        // Each `R` becomes a way of drawing a random number, or a plain one.
        "A(R)",
        "B(R,x+R)",
    ];
    let module = select(modules.to_vec()).prop_map(str::to_owned);
    let item = prop_oneof![5 => module.clone(), 1 => prop::collection::vec(module, 0..3).prop_map(|inner| format!("[{}]", inner.concat()))];
    prop::collection::vec(item, 0..most).prop_map(|items| items.concat())
}

fn production() -> impl Strategy<Value = String> {
    let context = |others: [&'static str; 3]| prop_oneof![5 => Just("*"), 3 => select(vec!["a", "b", "c"]), 1 => select(others.to_vec())];
    let predecessor = select(vec!["a", "b", "c", "+", "A(x)", "A(x)", "B(x,y)"]);
    let condition = select(vec!["1", "1", "1", "R>1", "x>2", "x<y||g==1", "x==0.7"]);
    let successor = prop_oneof![8 => word(4), 1 => word(22)];
    (
        context(["A(l)", "ab", "W(l,m,n,o,p)"]),
        predecessor,
        context(["B(r,s)", "[a]b", "ba"]),
        condition,
        successor,
        select(vec!["", " : 1", " : x-2"]),
    )
        .prop_map(|(left, predecessor, right, condition, successor, weight)| {
            let rest = format!("{condition} --> {}{weight}", if successor.is_empty() { "*" } else { &successor });
            let known = |rest: String, (name, number): (char, &str)| {
                if predecessor.contains(name) { rest } else { rest.replace(name, number) }
            };
            format!("{left} < {predecessor} > {right} : {}\n", [('x', "3"), ('y', "2")].into_iter().fold(rest, known))
        })
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1988), failure_persistence: None, max_shrink_iters: 50, ..Config::default() })]

    #[test]
    fn every_way_of_rewriting_gives_the_same_word(
        productions in prop::collection::vec(production(), 1..7),
        piece in word(30),
        decomposition in select(vec!["", "", "A(x) : x>=2 --> aA(x-2)b", "B(x,y) : y>x --> [A(y)]", "a < c --> b", "A(x) : x>1 --> aB(x*0.1,x)A(0)", "c --> [b]", "c --> cc", "B(x,y) : x>y --> B(y,y)", "A(x) : x>3 --> a\nA(x) : x>1 --> b"]),
        (is_cpfg, is_keyed, ignores) in (any::<bool>(), prop::bool::weighted(0.15), any::<bool>()),
        (wants_offspring, has_statement) in (prop::bool::weighted(0.3), prop::bool::weighted(0.2)),
        threads in 1..5usize,
        chance in prop::option::of(select(vec!["ran(2)", "ran(1,3)", "nran(1,2)", "ran(ran(1),2)", "(ran(1)>0.5?ran(3):1)", "max(ran(2),nran(0,1))", "age", "(age+ran(1))"])),
    ) {
        let statement = if has_statement { "B(x,y) : {h = x+y;} h>3 --> B(h-3,y)a\n" } else { "" };
        let piece = format!("ab[cA(1)]B(2,0){}", piece.replace(['x', 'g'], "0.7").replace('y', "2"));
        // The axiom's last symbols become a word of several chunks.
        let text = format!(
            "lsystem: 1\nderivation length: 9\nstart: {{g = 0;}}\nstart each: {{g = 1-g;}}\n{}axiom: {}\nZ --> {}\n{statement}{}decomposition\n{decomposition}\nendlsystem",
            if ignores { "ignore: +c\n" } else { "" }, "Z".repeat(500), piece.repeat(3), productions.concat()
        );
        let text = match chance.filter(|_| !is_cpfg) {
            Some(chance) => text.replace('R', chance),
            None => text.replace('R', "1.5").replace(" : 1\n", "\n").replace(" : x-2\n", "\n").replace(" : 3-2\n", "\n"),
        };
        let program = compiled(if is_cpfg { "m.l" } else { "m.lsys" }, &text);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut quick_run = Run::default();
        let mut plain_run = Run::default();
        let mut state = program.start(is_keyed, &mut plain_run).unwrap();
        // A derivation that keeps every key must draw the same numbers as one that keeps only those that it needs.
        let mut keyed = program.start(true, &mut Run::default()).unwrap();
        while state.step() < 4 && state.word.len() < 120_000 {
            let mut lineage = Lineage::default();
            quick_run.offspring = wants_offspring.then(Offspring::default);
            let plain = program.step(&state, &mut plain_run, Some(&mut lineage));
            let quick = pool.install(|| program.step(&state, &mut quick_run, None));
            prop_assert_eq!(quick.is_ok(), plain.is_ok());
            let (Ok(quick), Ok(plain)) = (quick, plain) else { break };
            let same = |(a, b): (&f32, &f32)| a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan();
            let ours = &quick.word;
            let theirs = &plain.word;
            prop_assert!(ours.symbols == theirs.symbols && ours.keys == theirs.keys, "{}", text);
            prop_assert!(ours.parameters.len() == theirs.parameters.len() && ours.parameters.iter().zip(&theirs.parameters).all(same), "{}", text);
            prop_assert_eq!(&quick_run.output, &plain_run.output);
            prop_assert!(quick_run.offspring == wants_offspring.then_some(lineage.offspring), "{}", text);
            if !is_keyed && chance.is_some() {
                keyed = program.step(&keyed, &mut Run::default(), None).unwrap();
                prop_assert!(ours.symbols == keyed.word.symbols, "{}", text);
                prop_assert!(ours.parameters.iter().zip(&keyed.word.parameters).all(same), "{}", text);
            }
            state = plain;
        }
    }
}

/// Without this, the test above could pass with the plain pass on both sides.
#[test]
fn the_usual_kinds_of_production_are_rewritten_wholly_in_batches() {
    for productions in [
        "A(x) -> F[+A(x)]A(x)",
        "A(x) : x > 0.01 -> F(x)[+A(x*0.7)]A(x*0.9)\nF(x) -> F(x*1.1)",
        "A(x) -> ab[A(x)]A(x)\na < b -> a\na -> b",
        "A(x) -> F(x*ran(0.8, 1.2))[/(ran(360))A(nran(x, 0.1))]A(x)",
        "A(x) : age > 0 -> F[A(x + age)][A(x)]A(x) : 1\nF : age > 2 -> G : age - 3",
        "A(x) : ran(1) < 0.9 -> F[A(x)]A(x)\nA(x) : ran(2) + ran(x) < 2 && x > 0 -> [A(x)][A(x)]A(x)",
        "A(x) -> F[A(x)]A(x) : 3\nA(x) : x > 0 -> [A(x)][A(x)]A(x) : x",
    ] {
        let program = compiled("m.lsys", &format!("axiom: A(1)\n{productions}"));
        for is_keyed in [false, true] {
            let mut state = program.start(is_keyed, &mut Run::default()).unwrap();
            while state.word.len() < 40_000 {
                state = program.step(&state, &mut Run::default(), None).unwrap();
            }
            let mut run = Run::default();
            let quick = program.step(&state, &mut run, None).unwrap();
            assert_eq!(run.batched_modules, state.word.len(), "{productions}");
            let plain = program.step(&state, &mut Run::default(), Some(&mut Lineage::default())).unwrap();
            assert!(quick.word == plain.word, "{productions}");
        }
    }
}

#[test]
fn chance_keeps_the_keys_of_just_the_modules_that_can_lead_to_a_draw() {
    for (productions, keyed_names) in [
        ("A -> B C(1) A\nB -> D", ""),
        ("A -> B C(ran(1)) A\nB -> D", "A"),
        ("A -> B C(1) A\nB -> D : 1\nB -> B : 1", "AB"),
        ("function f(x) = ran(x)\nA -> B C(1) A\nC(x) : f(x) > 2 -> B", "AC"),
        ("A -> B C(1) A\nB -> D\ndecomposition\nD : ran(1) > 2 -> B", "ABD"),
        ("A -> B C(1) A\nB -> D\nhomomorphism\nC(x) -> E\nE -> F(ran(1))", "AC"),
        ("A -> B C(1) A\nB -> D\nstage lucky = B : ran(1) > 0.5", "AB"),
    ] {
        let program = compiled("m.lsys", &format!("axiom: A\n{productions}"));
        let [sparse, keyed] = [false, true].map(|is_keyed| {
            let start = program.start(is_keyed, &mut Run::default()).unwrap();
            (0..20).fold(start, |state, _| program.step(&state, &mut Run::default(), None).unwrap())
        });
        let modules = keyed.word.symbols.iter().zip(&keyed.word.keys);
        let needed = modules.filter(|(symbol, _)| keyed_names.contains(program.alphabet.name(**symbol)));
        assert_eq!(sparse.word.keys, needed.map(|(_, &key)| key).collect::<Vec<_>>(), "{productions}");
        assert_eq!(program.count_stages(&sparse, &Run::default()), program.count_stages(&keyed, &Run::default()));
    }
}
