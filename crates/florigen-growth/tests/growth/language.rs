//! Each feature of `.lsys`, with the word that it must give.

use std::path::Path;

use florigen_growth::{MemoryFiles, Options, Timeline, load};

use crate::{grown, interpreted, loaded, with_settings, word};

#[track_caller]
fn check(cases: &[(&str, u32, &str)]) {
    for (text, step, expected) in cases {
        assert_eq!(word(text, *step), *expected, "step {step} of:\n{text}");
    }
}

#[test]
fn arithmetic_follows_mathematics() {
    let cases = [
        ("-3^2", "-9"),
        ("2^3^2", "512"),
        ("2^-1", "0.5"),
        ("-7 % 3", "2"),
        ("7.5 % 2", "1.5"),
        ("1 + 2*3 - 4/8", "6.5"),
        ("1 < 2 && 2 <= 2 || 0", "1"),
        ("!0 + 1", "2"),
        ("0 ? 1 : 1 ? 2 : 3", "2"),
        ("min(3, 1, 2) + max(4, 5)", "6"),
        ("clamp(5, 0, 2)", "2"),
        ("mix(10, 20, 0.25)", "12.5"),
        ("smoothstep(0, 4, 1)", "0.15625"),
        ("pow(2, 10)", "1024"),
        ("atan2(1, 1)", "45"),
        ("sin(30)", "0.5"),
        ("round(2.5) + trunc(-1.9)", "2"),
        ("1e3 + .5", "1000.5"),
        ("pi", "3.14159"),
    ];
    for (expression, value) in cases {
        assert_eq!(word(&format!("axiom: A({expression})"), 0), format!("A({value})"), "{expression}");
    }
}

#[test]
fn what_people_type_from_books() {
    check(&[
        ("Lsystem: 1\nDerivation Length: 1\nAxiom: A\nA --> B\nendlsystem", 1, "B"),
        ("axiom: A\nA → F///'F", 1, "F///'F"),
        ("axiom: +-\n+ -> -\n- --> +", 1, "-+"),
        ("axiom: A\n* < A > * : * -> B", 1, "B"),
        ("axiom: A B\n  C\nA ->\n   x\n\n   y\n  B -> z\nC\n  : 1 > 0\n  -> w", 1, "xyzw"),
        ("/*\n\n\n\n\n\n*/\naxiom: A/*\n\n\n\n\n\n\n\n*/\nA -> B/**/C", 1, "BC"),
        ("axiom: A /* a\ncomment */\nA -> B /* -> C */", 1, "B"),
        ("\u{a0}axiom:\u{a0}A\nA → ∧F", 1, "^F"),
    ]);
}

#[test]
fn productions() {
    check(&[
        ("axiom: A(1) A(1,2) A\nA(x) -> B\nA(x,y) -> C(y,x)", 1, "BC(2,1)A"),
        ("axiom: A(5)\nA(x) : x > 1 -> B\nA(x) : x > 2 -> C", 1, "B"),
        ("axiom: A(0.1)\nA(x) : x == 0.1 -> B", 1, "B"),
        ("axiom: ABAC\nAB -> X", 1, "XAC"),
        ("axiom: A(1)B(2)\nA(x)B(y) -> C(x+y)", 1, "C(3)"),
        ("axiom: ABC\nA -> *\nB ->\nC -> ε", 1, ""),
        ("axiom: a[bA[c]d]e\nA -> %", 1, "a[b%[c]d]e"),
        ("axiom: a[bA[c]d]e\nA -> %", 2, "a[b]e"),
        ("axiom: BA\nA -> x\nB < A -> y", 1, "Bx"),
        ("precedence: context\naxiom: BA\nA -> x\nB < A -> y", 1, "By"),
        ("axiom: A\nA -> B : 0\nA -> C : 2", 1, "C"),
        ("module Leaf, Leaflet\naxiom: LeafletLeafF\nLeaf -> x", 1, "LeafletxF"),
    ]);
}

#[test]
fn context_follows_the_tree() {
    check(&[
        ("axiom: A(1)[x[y]][B]B\nA(n) < B -> b(n)", 1, "A(1)[x[y]][b(1)]b(1)"),
        ("axiom: [A]B\nA < B -> b\nA > B -> a", 1, "[A]B"),
        ("axiom: A[B]C\nA > B -> a", 1, "A[B]C"),
        ("axiom: A[x][B(1)y][C(2)]D(3)\nA > [B(i)][C(j)]D(k) -> a(i,j,k)", 1, "a(1,2,3)[x][B(1)y][C(2)]D(3)"),
        ("ignore: + /\naxiom: A+[/(5)B]/C\nA > [B]C -> a", 1, "a+[/(5)B]/C"),
        ("consider: A B\naxiom: Ax[yB]zB[Ax]B\nA > B -> a\nA < B -> b", 1, "ax[yb]zb[Ax]B"),
        ("ring lsystem\naxiom: A(1)A(2)A(3)\nA(l) < A(_) > A(r) -> A(10*l+r)", 1, "A(32)A(13)A(21)"),
    ]);
}

#[test]
fn variables_and_blocks() {
    check(&[
        ("start: { n = 1; }\nstart each: { n *= 2; }\nend each: { n += 1; }\naxiom: A\nA -> B(n) A", 2, "B(2)B(6)A"),
        ("var n = 0\naxiom: AA\nA : 1 { n = n + 1; } -> B(n)", 1, "B(1)B(2)"),
        ("axiom: AA\nA : { own = own + 1; } 1 -> B(own)", 1, "B(1)B(1)"),
        ("var a[2][2] = {1, 2, 3}\naxiom: A(a[1][0], a[1][1])", 0, "A(3,0)"),
        (
            "start: {\n n = 0; i = 0;\n while (i < 4) { i += 1; if (i % 2) { n += i; } else if (i > 3) { n *= 10; } }\n}\naxiom: A(n)",
            0,
            "A(40)",
        ),
        ("derivation length: 3\naxiom: A\nA -> B(step, steps) A", 2, "B(1,3)B(2,3)A"),
        ("axiom: A(f(f(k)))\nfunction f(x) = x*k + 1\nconst k = 2", 0, "A(11)"),
        ("curve size = (0, 0) (2, 1) (4, 5)\naxiom: A(size(-1), size(2), size(9))", 0, "A(0,1,5)"),
        ("axiom: F(2) +(90) F ?P(0,0) ?H(0)", 0, "F(2)+(90)F?P(-1,2)?H(-1)"),
    ]);
    let mut timeline =
        grown("derivation length: 2\nstart: { n = 0; }\nend: { n = 7; }\naxiom: A\nhomomorphism\nA -> B(n)");
    assert_eq!([1, 2].map(|step| interpreted(&mut timeline, step)), ["B(0)", "B(7)"]);
}

#[test]
fn tables_take_turns() {
    let model =
        "axiom: A\nuse table: step < 3 ? leafy : flowering\nL -> M\ntable leafy\nA -> L A\ntable flowering\nA -> K A";
    check(&[(model, 2, "MLA"), (model, 4, "MMKKA")]);
}

#[test]
fn decomposition_and_homomorphism_nest() {
    check(&[("axiom: S\nS -> A(3)\ndecomposition\nA(n) : n > 0 -> I A(n-1)", 1, "IIIA(0)")]);
    let cases = [
        ("axiom: A\nhomomorphism\nA -> B B\nB -> F", "FF"),
        ("axiom: F\nhomomorphism\nF -> !(2) F", "!(2)F"),
        ("axiom: F\nhomomorphism\nmaximum depth: 2\nF -> F F", "FFFF"),
        ("axiom: L(3) A\nhomomorphism\nL(n) < A -> F(n)", "L(3)F(3)"),
    ];
    for (text, expected) in cases {
        assert_eq!(interpreted(&mut grown(text), 0), expected, "{text}");
    }
}

#[test]
fn settings_replace_parameters() {
    let text = "param n = 2 in 1..5\nparam habit = low in low, tall\naxiom: A(n, habit == tall)";
    let result = loaded("m.lsys", text, &with_settings(&[("n", "0.25"), ("habit", "tall"), ("m", "1")]));
    assert_eq!((result.parameters[0].range.clone(), result.parameters[0].step), (1.0..=5.0, Some(1.0)));
    assert_eq!(result.rejected_settings.len(), 1);
    assert_eq!(Timeline::new(result.into_model().unwrap()).word(0).unwrap(), "A(0.25,1)");
}

#[test]
fn an_included_file_is_read_and_watched() {
    let files = MemoryFiles::default()
        .with("p/m.lsys", "include \"Parts.lsys\"\naxiom: Leaf")
        .with("p/parts.lsys", "module Leaf\nLeaf -> F");
    let result = load(&files, Path::new("p/m.lsys"), &Options::default());
    assert!(result.watched.contains(&"p/parts.lsys".into()));
    assert_eq!(Timeline::new(result.into_model().unwrap()).word(1).unwrap(), "F");
}

#[test]
fn repeat_writes_its_modules_out() {
    check(&[
        ("axiom: A repeat(3)( [F] / ) B", 0, "A[F]/[F]/[F]/B"),
        (
            "param n = 2\naxiom: A(10)\nA(x) -> repeat(n + 1, i)( repeat(i, j)( F(x + i, j) ) ) : 1",
            1,
            "F(11,0)F(12,0)F(12,1)",
        ),
        ("const i = 7\naxiom: repeat(0)( F ) repeat(1, i)( A(i) ) A(i)", 0, "A(0)A(7)"),
    ]);
}

#[test]
fn a_model_places_others_at_their_own_ages() {
    let garden = "plant reed = \"reed.lsys\"\naxiom: ~reed(2, 0.25) -(90) f(5) ~reed(1, 0)\n~reed(size, age) -> ~reed(size, age + 0.5)";
    let files = MemoryFiles::default()
        .with("garden.lsys", garden)
        .with("reed.lsys", "derivation length: 8\naxiom: A\nA -> F A");
    let mut timeline = Timeline::new(load(&files, Path::new("garden.lsys"), &Options::default()).into_model().unwrap());
    let scene = timeline.scene(0.5).unwrap();
    // Half and a quarter of eight steps; the second lies along x, five units out.
    assert_eq!(scene.segments.len(), 6);
    assert!((scene.segments[3].end.y - 8.0).abs() < 1e-5 && (scene.segments[5].end.x - 7.0).abs() < 1e-5);
    let looped = load(
        &files.with("reed.lsys", "plant g = \"garden.lsys\"\naxiom: ~g"),
        Path::new("garden.lsys"),
        &Options::default(),
    );
    assert!(looped.into_model().err().unwrap().message.contains("in themselves"));
}
