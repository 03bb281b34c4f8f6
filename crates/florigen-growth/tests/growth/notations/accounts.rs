//! Every line of a pasted text is either used or named in a warning, and so is every guess.

use florigen_growth::internal::translation;
use proptest::prelude::*;

use super::{read, said, timeline};
use crate::seeded;

/// Whole grammars, a statement to a line. None has a line that only introduces others.
const GRAMMARS: [&[&str]; 7] = [
    &["n=3, δ=20°", "ω : X", "p1 : X → F[+X]−X", "p2 : F → FF"],
    &["Axiom: X", "Rules: X=F[+X]-X; F=FF", "Order: 3", "Left angle: 20", "Right angle: 30"],
    &["Premise: FX", "Rules: X=\"[+FX]-FY", "Rule 2: Y=FX", "Generations: 3", "Angle: 20"],
    &["axiom = FX", "X -> >[+FX]-FX", "angle = 20", "length factor = 0.6", "iterations = 3"],
    &["axiom = \"X\"", "rules = {\"X\": \"F[+X]-X\", \"F\": \"FF\"}", "angle = 20", "iterations = 3"],
    &["* Start: X", "* X : F[+X]-X", "* F : FF", "* Angle: 20", "* Depth: 3"],
    &["Twig {", "Angle 18", "Axiom X", "X=F[+X]-X", "F=FF }"],
];

fn stray_line() -> impl Strategy<Value = String> {
    prop_oneof![
        "[A-Z][a-z]{2,7}( [a-z]{2,7}){0,5}\\.?",
        "(color|width|Angle|angle|Order|Axiom|length|seed|Gravity|speed)(:|=| ) ?[A-Z1-9][A-Z0-9+]{0,3}",
        "(Rules|Rule 3)(:|=) ?([A-Z1-9][A-Z0-9+]{0,3}|-|\\[-\\])",
        "(Rule 4: |Rules: |p3 : )?[FXZ](>|=| -> | : | | ~ |<)F[FX+-]{1,5}",
        "[FX][FX+-]{1,6}",
        "[a-z]{1,4}\\([0-9]\\);",
    ]
}

/// What the lines come to: their translation without its comments, and the guesses.
fn outcome(lines: &[&str]) -> Option<Vec<String>> {
    let loaded = read(&lines.join("\n"));
    let lsys = translation(&loaded)?.text();
    let code = lsys.lines().filter(|line| !line.starts_with("/*") && !line.is_empty()).map(str::to_owned);
    let guesses = loaded
        .diagnostics
        .into_iter()
        .map(|diagnostic| diagnostic.message)
        .filter(|diagnostic| !diagnostic.ends_with("not used"));
    Some(code.chain(guesses).collect())
}

proptest! {
    #![proptest_config(seeded(1000))]

    /// A line is used if the translation is another without it.
    #[test]
    fn a_line_is_used_or_named(
        grammar in prop::sample::select(&GRAMMARS[..]),
        strays in prop::collection::vec((any::<prop::sample::Index>(), stray_line()), 1..5),
    ) {
        let mut lines: Vec<&str> = grammar.to_vec();
        for (place, stray) in &strays {
            lines.insert(place.index(lines.len() + 1), stray);
        }
        let text = lines.join("\n");
        let loaded = read(&text);
        prop_assert!(translation(&loaded).is_some(), "{text}");
        let is_named = |index: usize, is_wanted: fn(&str) -> bool| {
            let start: usize = lines[..index].iter().map(|line| line.len() + 1).sum();
            let said = loaded.diagnostics.iter().filter(|diagnostic| is_wanted(&diagnostic.message));
            let mut places = said.filter_map(|diagnostic| Some(diagnostic.span?.range()));
            places.any(|place| place.start < start + lines[index].len() && start < place.end)
        };
        // A line that is said to be unused could stand in for one that repeats it.
        let is_unused = |index: usize| is_named(index, |message| message.ends_with("not used") && !message.contains("part"));
        let without = |left_out: Option<usize>| {
            let kept = (0..lines.len()).filter(|&index| Some(index) != left_out && !is_unused(index));
            outcome(&kept.map(|index| lines[index]).collect::<Vec<_>>())
        };
        for index in (0..lines.len()).filter(|&index| !is_named(index, |_| true)) {
            prop_assert_ne!(without(Some(index)), without(None), "`{}` vanishes from:\n{}", lines[index], text);
        }
    }

    #[test]
    fn no_mixture_of_notations_panics(
        pieces in prop::collection::vec(prop::sample::select(vec![
            "\n", "\n", " ", "Axiom: ", "Premise: ", "Rules: ", "Rule 1", "angle", "n", "F", "X", "=", "→", ":", ",", ";", "\"",
            "'", "(", ")", "[", "]", "{", "}", "<", ">", "+", "-", "0.5", "2", "/*", "*/", "//", "#", "#define ", "π", "\\", "$",
            " means draw", "é", "* ", "start", "Left angle: 3", "\nF=F",
        ]), 0..30),
    ) {
        let loaded = read(&pieces.concat());
        prop_assert_eq!(loaded.model.is_none(), loaded.diagnostics.iter().any(|diagnostic| diagnostic.is_error()));
        for diagnostic in &loaded.diagnostics {
            prop_assert!(diagnostic.render(&loaded.sources, false).contains(&diagnostic.message));
        }
    }
}

#[test]
fn a_grammar_that_says_all_gets_no_warning() {
    for grammar in [GRAMMARS[0], GRAMMARS[1], GRAMMARS[3], GRAMMARS[4], GRAMMARS[5]] {
        assert_eq!(said(&grammar.join("\n")), [], "{grammar:?}");
    }
}

#[test]
fn each_guess_is_named_at_its_place() {
    for (text, place, guess) in [
        ("Start: F\nF → F[+F]\nn=2", "+", "taken to be 45°"),
        ("Start: F\nF → F+F\nn=2", "+", "taken to be 90°"),
        ("Start: F\nF → F+F\nn=2\nEach turn is one of 18 degrees", "18 degrees", "angle"),
        ("Start: F\nF → F+F\nδ=20", "F", "number of steps"),
        ("X → F+X\nn=2, δ=20", "X", "no axiom is named"),
        ("Start: A\nA → A+A\nn=2, δ=20", "A", "lines are drawn for A"),
        ("Start: F\nF → F[F]\nn=2, δ=20", "[", "`[` turns left"),
        ("Start: F\nF → F+G\nn=2, δ=20", "G", "taken to draw"),
        ("Start: F\nF=F+F, F=F-F\nn=2, δ=20", "F", "equally likely"),
        ("Start: F\nF=F+F,0.2\nF=F-F,0.3\nn=2, δ=20", "F", "weights"),
        ("Start: F\nF → F+F (10%)\nn=2, δ=20", "F", "stay as it is"),
        ("Start: F\nF → F+F\nn=2.5, δ=20", "2.5", "rounded up to 3"),
        ("Start: F\nF → FLFRF\nn=2, δ=20", "L", "`L` is taken to turn left"),
        ("Start: F\nF → FXF\nn=2, δ=20", "20", "nothing turns"),
        ("Start: F\nF → 3F+F\nn=2, δ=20", "3", "does nothing"),
        ("Start: F\nF → F+F-F\nn=2, δ=20\n+ means turn right", "+ means turn right", "and `-` turns left by 20°"),
        ("Start: F\nF → F+F\nn=2, δ=20\nF: draw and shrink", "F: draw and shrink", "not used"),
        ("Start: F\nF → F+F\nn=2, δ=20\nF: draw, then turn left", "F: draw, then turn left", "not used"),
        ("Start: F\nF → F[+F]\nn=2, δ=20\n[: push and turn left", "[: push and turn left", "not used"),
        ("Start: F\nF>F+F\nn=2, δ=20", "F", "no arrow"),
        ("Start: F\nF → F+F\n-F\nn=2, δ=20", "-F", "continue the rule"),
        ("Start: F\nGenerator: F+F\nn=2, δ=20", "F+F", "rule for `F`"),
        ("Start: F\nF → F+>F\nn=2, δ=20", "F", "length factor is 0.7"),
        ("Axiom: F\nF=F+\"F\nn=2, δ=20", "F", "Houdini"),
        ("Premise: F\nF=F+F\nGenerations: 2", "F", "turn angle is 28"),
        ("Premise: F\nF=F&F\nGenerations: 2\nAngle: 20", "&", "pitch"),
        ("Angle 6\nAxiom F\nF=F+F", "6", "turns to a circle"),
        ("axiom = 'F'\nrules = {'F': 'F+F'}\nn = 2\nangle = 0.5", "0.5", "radians"),
    ] {
        let all = said(text);
        assert!(all.iter().any(|(text_at, message)| text_at == place && message.contains(guess)), "{text}: {all:#?}");
    }
}

#[test]
fn alternatives_may_leave_out_their_predecessor() {
    let lsys = translation(&read("Start: F\nF → F+F (0.5)\n  → F-F (0.3)\n  → FF (0.2)\nn=2, δ=20")).unwrap().text();
    assert!(lsys.contains("F -> F+F : 0.5\nF -> F-F : 0.3\nF -> FF : 0.2\n"), "{lsys}");
}

#[test]
fn of_a_table_with_a_grammar_in_each_row_the_first_is_read_and_the_others_are_named() {
    let text = "| Name | Axiom | Rules | Angle | n |\n|---|---|---|---|---|\n| Koch | F--F | F=F+F--F+F | 60 | 3 |\n\
                | Lévy | F | F=+F--F+ | 45 | 10 |";
    let lsys = translation(&read(text)).unwrap().text();
    assert!(lsys.contains("axiom: F--F\nF -> F+F--F+F\nangle: 60\nderivation length: 3\n"), "{lsys}");
    assert!(said(text).iter().any(|(_, message)| message.contains("only the first is read")));
}

#[test]
fn a_heading_is_used_only_if_a_rule_follows_it() {
    let unused = [("Rule 2:".to_owned(), "this line is not used".to_owned())];
    assert_eq!(said("Start: F\nRules:\nRule 1: F=F+F\nRule 2:\nn=2, δ=20"), unused);
}

#[test]
fn what_is_not_used_stays_in_the_translation_as_a_comment() {
    let lsys = translation(&read("Start: F\nF → F+F (bends once)\nMy first curve")).unwrap().text();
    assert!(lsys.contains("/* (bends once) */") && lsys.contains("/* My first curve */"), "{lsys}");
}

#[test]
fn lsys_is_not_translated_whether_sound_or_mistyped() {
    for text in [
        "derivation length: 2\naxiom: F\nF -> F+F\nF -> F-F",
        "derivation length: 2\naxiom: A\nA → F\"H[+A] 0.5",
        "Axiom: F\nAngle: 20\nF -> F+G",
        "derivation length: 2\naxiom: A /* A → B → C */\nA → FA",
        "derivation lenght: 2\naxiom: F\nF -> F+F",
        "derivation length: 2\naxiom: F\naxiom: G\nF -> F+F",
        "derivation length: 2\naxiom: F\nwidth: thin\nF -> F+F",
        "derivation length: 2\naxiom: F\nF -> F>F",
    ] {
        assert!(translation(&read(text)).is_none(), "{text}");
    }
    assert_eq!(timeline(read("ω: A\nA → F bud A")).word(1).unwrap(), "FbudA");
}
