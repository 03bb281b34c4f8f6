//! Grammars as books, encyclopedias and other programs write them.

mod accounts;
mod layouts;
mod turtles;

use std::path::Path;

use florigen_growth::internal::translation;
use florigen_growth::{Diagnostic, Loaded, Options, Timeline};
use glam::Vec3;
use proptest::prelude::*;

use crate::{grown, loaded, seeded};

fn text_of(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/notations").join(name)).unwrap()
}

fn read(text: &str) -> Loaded {
    loaded("m.lsys", text, &Options::default())
}

fn timeline(loaded: Loaded) -> Timeline {
    Timeline::new(loaded.into_model().unwrap())
}

fn lines(timeline: &mut Timeline, step: u32) -> Vec<[Vec3; 2]> {
    timeline.scene(step.into()).unwrap().segments.iter().map(|line| [line.start, line.end]).collect()
}

#[track_caller]
fn assert_draws(text: &str, plain: &str) {
    let model = read(text).into_model().unwrap_or_else(|fault| panic!("{fault} in:\n{text}"));
    let drawn = lines(&mut Timeline::new(model), 3);
    let wanted = lines(&mut grown(plain), 3);
    let is_alike = drawn.as_flattened().iter().zip(wanted.as_flattened()).all(|(a, b)| a.abs_diff_eq(*b, 1e-3));
    assert!(!wanted.is_empty() && drawn.len() == wanted.len() && is_alike, "{text}\n{:#?}", said(text));
}

/// Each diagnostic's message, after the text that it points to.
fn said(text: &str) -> Vec<(String, String)> {
    let with_place = |own: Diagnostic| (own.span.map_or("", |span| &text[span.range()]).to_owned(), own.message);
    read(text).diagnostics.into_iter().map(with_place).collect()
}

/// Where each line of a Fractint axiom leads, in the plane.
fn moves(angle: u32, axiom: &str) -> Vec<[f32; 2]> {
    let mut timeline = timeline(loaded("m.l", &format!("A {{\nAngle {angle}\nAxiom {axiom}\n}}"), &Options::default()));
    lines(&mut timeline, 0)
        .iter()
        .map(|[a, b]| (*b - *a).truncate().to_array().map(|x| (x * 100.0).round() / 100.0))
        .collect()
}

#[test]
fn each_file_draws_what_its_rules_say_and_so_does_its_translation() {
    for (name, step, count) in [
        ("book-plant.txt", 3, 5 * 5 * 5),
        ("book-edges.txt", 6, 64),
        ("book-context.txt", 0, 3),
        ("book-tree.txt", 4, 15),
        ("book-chance.txt", 0, 1),
        ("encyclopedia-arrowhead.txt", 4, 81),
        ("encyclopedia-plant.txt", 2, 3 * 2 + 4 * 3),
        ("encyclopedia-tree.txt", 2, 2 + 2 * 3),
        ("inkscape.txt", 2, 64),
        ("houdini.txt", 2, 3 + 3 * 3),
        ("collection.l", 2, 3 * 16),
    ] {
        let original = loaded(name, &text_of(name), &Options::default());
        let lsys = translation(&original).expect(name).text();
        let drawn = lines(&mut timeline(original), step);
        assert_eq!(drawn.len(), count, "{name}");
        assert_eq!(lines(&mut grown(&lsys), step), drawn, "{name}");
        assert!(translation(&read(&lsys)).is_none(), "{name}");
    }
}

#[test]
fn ways_to_print_one_grammar_agree() {
    let wanted = lines(&mut grown("angle: 30\naxiom: X\nX -> F[+X]-X\nF -> FF"), 3);
    for text in [
        "n=3, δ=30°\nX\nX → F[+X]−X\nF → FF",
        "angle: 30\nω : X\np : X → F[+X]−X\np : F → FF",
        "δ = π/6\nω : X\np1 : X : ∗ → F[+X]−X\np2 : F : ∗ → FF",
        "axiom = X\nangle = 30\nX -> F[+X]-X, F -> FF",
        "Axiom: X\r\nRules: X=F[+X]-X; F=FF\r\nOrder: 3\r\nLeft angle: 30\r\nRight angle: 30\r\n",
    ] {
        assert_eq!(lines(&mut timeline(read(text)), 3), wanted, "{text}");
    }
}

#[test]
fn a_module_named_p_keeps_its_condition() {
    let text = "derivation length: 1\naxiom: p\nstart: {N = 1;}\np : N → F";
    assert_eq!(timeline(read(text)).word(1).unwrap(), "F");
}

#[test]
fn an_encyclopedias_curve_has_right_angles_unless_it_says_otherwise() {
    let text = "variables : F\nconstants : + −\nstart : F {the first of its words}\nrules : (F → F−F)";
    let [start, end] = lines(&mut timeline(read(text)), 1)[1];
    assert!((end - start).abs_diff_eq(Vec3::X, 1e-5));
}

#[test]
fn houdini_turns_right() {
    let [start, end] = lines(&mut timeline(read("Premise: +F\nAngle: 90\nGenerations: 1\nA=F")), 0)[0];
    assert!((end - start).normalize().abs_diff_eq(Vec3::X, 1e-5));
}

#[test]
fn fractint_has_its_own_turtle() {
    assert_eq!(moves(4, "f+F!+F"), [[1.0, 0.0], [0.0, 1.0], [1.0, 0.0]]);
    assert_eq!(moves(4, "@Q4F[@I2F]F"), [[2.0, 0.0], [1.0, 0.0], [2.0, 0.0]]);
    assert_eq!(moves(4, "+FD/90DF"), [[0.0, 1.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]]);
}

#[test]
fn a_system_is_chosen_by_name_and_a_wrong_name_is_an_error() {
    let with = |name: &str| {
        let mut options = Options::default();
        options.system = Some(name.to_owned());
        loaded("m.l", &text_of("collection.l"), &options)
    };
    assert_eq!(lines(&mut timeline(with("twig")), 2).len(), 4);
    assert!(with("Bough").into_model().err().unwrap().message.contains("Bough"));
}

#[test]
fn an_error_points_into_the_original() {
    let text = "n=3\n#define r 2\nω : A(1)\np1 : A(x) : ∗ → F(x∗rate)";
    let fault = read(text).into_model().err().unwrap();
    assert_eq!(&text[fault.span.unwrap().range()], "rate");
}

#[test]
fn a_chosen_number_of_steps_is_said() {
    let loaded = read(&text_of("encyclopedia-plant.txt"));
    let steps = loaded.model.unwrap().derivation_length();
    assert!(steps >= 4 && loaded.diagnostics[0].message.ends_with(&format!("derivation length is {steps}")));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_book_and_inkscape_give_the_word_of_the_plain_form(word in r"[F+-]{0,3}F(\[\+[FX]{1,3}\][FX-]{0,3}){1,2}") {
        let wanted = grown(&format!("axiom: FX\nX -> {word}\nF -> FF")).word(2).unwrap();
        for text in [format!("n=2\nFX\nX → {word}\nF → FF"), format!("Axiom: FX\nRules: X={word};F=FF\nOrder: 2")] {
            prop_assert_eq!(&timeline(read(&text)).word(2).unwrap(), &wanted);
        }
    }
}
