//! Which edits keep the steps that have been derived. A timeline that starts afresh is the reference.

use std::path::Path;

use florigen_growth::{MemoryFiles, Options, Timeline, load};

/// Each edit replaces some text, and says whether the steps are kept.
fn check(name: &str, text: &str, edits: &[(&str, &str, bool)]) {
    let open = |text: &str| {
        let files = MemoryFiles::default().with(name, text);
        let mut timeline = Timeline::new(load(&files, Path::new(name), &Options::default()).into_model().unwrap());
        timeline.keep_census();
        timeline
    };
    for &(from, to, is_kept) in edits {
        assert!(text.contains(from), "{from}");
        let [mut before, mut after, mut fresh] = [text, &text.replace(from, to), &text.replace(from, to)].map(open);
        let last = before.model().derivation_length();
        before.scene(last.into()).unwrap();
        let (sender, derived) = std::sync::mpsc::channel();
        after.set_progress(move |step| sender.send(step).unwrap());
        assert_eq!(after.take_over(before), is_kept, "{to}");
        for time in [f64::from(last), f64::from(last) - 0.5] {
            let [ours, theirs] = [&mut after, &mut fresh].map(|timeline| timeline.scene(time).unwrap());
            assert!(ours.segments == theirs.segments && ours.instances == theirs.instances, "{to}");
            assert!(ours.mesh == theirs.mesh && ours.materials == theirs.materials, "{to}");
        }
        assert_eq!(derived.try_iter().count() as u32, if is_kept { 0 } else { last + 1 }, "{to}");
        assert_eq!(after.word(last), fresh.word(last), "{to}");
        assert_eq!(after.take_output(), fresh.take_output(), "{to}");
        assert!(after.census().unwrap().series().eq(fresh.census().unwrap().series()), "{to}");
    }
}

#[test]
fn an_edit_to_the_look_alone_derives_nothing_again_and_any_other_edit_does() {
    let text =
        "material m = #204020\nconst k = 2\nfunction less(x) = x/k\ncurve size = (0, 1) (1, 2)\nderivation length: 6
axiom: A(1)\nA(x) -> I(x) [+A(less(x))] A(x)\nhomomorphism\nI(x) -> F(size(x)) @L(\"node\")";
    let edits = [
        ("#204020", "#ff0000", true),
        ("-> F(size(x))", "-> [&(k) ~leaf] F(2*size(x))", true),
        ("(1, 2)", "(1, 3)", true),
        ("node", "internode", true),
        ("const", "\n/* moved down */ const", true),
        ("k = 2", "k = 3", false),
        ("x/k", "x*k", false),
        ("[+A", "[-A", false),
        ("-> F(size(x))", "-> F(ran(size(x)))", false),
        ("const", "mechanics: stiffness 1e6\nconst", false),
    ];
    check("m.lsys", text, &edits);
}

#[test]
fn an_edit_that_lets_another_kind_of_module_draw_by_chance_derives_its_keys() {
    let text = "derivation length: 5\naxiom: A\nA -> I [+(ran(40)) A] L A\nhomomorphism\nI -> F(ran(1))\nL -> ~leaf(1)";
    let edits =
        [("F(ran(1))", "F(nran(2, 0.1))", true), ("~leaf(1)", "~leaf(2)", true), ("~leaf(1)", "~leaf(ran(2))", false)];
    check("m.lsys", text, &edits);
}

#[test]
fn a_plant_that_asks_where_it_is_feels_only_its_axes() {
    let text = "material m = #204020\nderivation length: 4\naxiom: -(80) A ?P(0,0,0)\nA > ?P(_,y,_) -> I(y) A
homomorphism\nI(y) -> !(0.2) F(1 + y/9) [+(30) F ~leaf] +";
    let edits = [
        ("#204020", "#ff0000", true),
        ("!(0.2)", ";(m) !(0.3)", true),
        ("[+(30) F ~leaf]", "[&F(2) ~petal]", true),
        ("y/9", "y/5", false),
        ("] +", "] -", false),
        ("derivation", "angle: 10\nderivation", false),
    ];
    check("m.lsys", text, &edits);
}

#[test]
fn a_plant_that_bends_or_shades_itself_feels_all_but_colour() {
    let text = "material m = #204020\nmaterial n = #808020\nderivation length: 4\nWORLD\naxiom: -(80) A ?E(0)
A > ?E(light) -> I(light) A\nhomomorphism\nI(light) -> ;(m) !(0.2) F(1 + light) [+(30) ~leaf(2)]";
    let edits = [
        ("#204020", "#ff0000 gloss 1", true),
        (";(m)", ";(m, n, light)", true),
        ("!(0.2)", "!(0.3)", false),
        ("leaf(2)", "leaf(3)", false),
    ];
    for world in ["mechanics: stiffness 1e5\nenvironment: clearance", "environment: light"] {
        check("m.lsys", &text.replace("WORLD", world), &edits);
    }
    let two_stuffs = text
        .replace("WORLD", "mechanics: stiffness 1e5\nenvironment: clearance")
        .replace("#808020", "#808020 density 3");
    check(
        "m.lsys",
        &two_stuffs,
        &[("#204020", "#ff0000", true), (";(m)", ";(n)", false), ("density 3", "density 4", false)],
    );
}

#[test]
fn what_the_steps_said_is_said_again_at_its_new_place() {
    let text = "var a[2]\nderivation length: 3\naxiom: A\nA : 1 {printf(\"%g \", step);} -> I(a[step]) A\nhomomorphism\nI(x) -> F";
    check(
        "m.lsys",
        text,
        &[("-> F", "-> F(2)", true), ("var", "\n\n/* moved down */ var", true), ("%g ", "%g,", false)],
    );
}

#[test]
fn steps_that_write_megabytes_are_derived_again_rather_than_kept_with_a_copy() {
    // Each of 4,000 writes has 10 characters, or 2,000.
    for (characters, is_kept) in [(10, true), (2000, false)] {
        let text = format!(
            "Lsystem: 1\nStart: {{f = fopen(\"o.txt\", \"w\");}}\nStartEach: {{i = 0; while (i < 1000) {{fprintf(f, \"{}\"); i = i+1;}}}}
derivation length: 4\nAxiom: A\nA --> IA\nhomomorphism\nI --> F(2)\nendlsystem",
            "x".repeat(characters)
        );
        check("m.l", &text, &[("F(2)", "F(3)", is_kept)]);
    }
}

#[test]
fn cpfg_models_keep_their_steps_with_queries_and_sub_l_systems() {
    let queries = "Lsystem: 1\nderivation length: 4\nAxiom: A?P(0,0)\nA > ?P(x,y) --> I(y)A\nhomomorphism\nI(y) --> ;(3)#(2)F(1+y)\nendlsystem";
    check("m.l", queries, &[(";(3)#(2)", ";(9)#(y)", true), ("1+y", "2+y", false), (";(3)", ";(ran(9))", false)]);
    let nested = "Lsystem: 1\nderivation length: 4\nAxiom: A\nA --> I[?(2,1)B$]A\nhomomorphism\nI --> F(2)\nendlsystem
Lsystem: 2\nderivation length: 1\nAxiom: B\nB --> JB\nhomomorphism\nJ --> +F(1)\nendlsystem";
    check("m.l", nested, &[("F(2)", "F(3)", true), ("+F(1)", "-F(4)", true), ("JB", "JJB", false)]);
}

#[test]
fn sheets_keep_their_steps_unless_the_forces_in_them_change() {
    let looks = "derivation length: 4\nmaterial m = #204020\nmaterial n = #808020";
    let cells = format!(
        "map lsystem\n{looks}\naxiom: C {{ A B A B }}\nA -> B [-A] [+A] B\nB -> A\nhomomorphism\nB -> ;(m) !(0.1) F(1)"
    );
    let triangles = format!(
        "triangle lsystem\n{looks}\naxiom: T {{ @M(0,0,0) P @M(1,0,0) P @M(0,0,1) P }}\nP P -> f(0.1) P\nhomomorphism\nT -> ;(m)"
    );
    check(
        "m.lsys",
        &cells,
        &[("#204020", "#ff0000", true), (";(m) !(0.1)", ";(n) !(0.2)", true), ("F(1)", "F(2)", false)],
    );
    check("m.lsys", &triangles, &[("#204020", "#ff0000", true), (";(m)", ";(n)", true), ("f(0.1)", "f(0.2)", false)]);
}
