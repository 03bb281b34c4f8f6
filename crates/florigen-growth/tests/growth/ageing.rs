//! `age`, and a `repeat` that a module counts.

use florigen_growth::{Events, Halt, Options};
use proptest::prelude::*;

use crate::{grown, interpreted, loaded, seeded, word, words};

fn error_of(text: &str) -> String {
    let diagnostics = loaded("m.lsys", text, &Options::default()).diagnostics;
    diagnostics.into_iter().find(|diagnostic| diagnostic.is_error()).expect(text).message
}

#[test]
fn a_module_ages_without_a_production_and_its_word_does_not_show_it() {
    let text = "axiom: A\nA -> L(2) A\nL(size) : age == 2 -> K(size*age)";
    assert_eq!(words(text, 4), ["A", "L(2)A", "L(2)L(2)A", "L(2)L(2)L(2)A", "K(4)L(2)L(2)L(2)A"]);
}

#[test]
fn only_the_module_that_carries_on_the_name_keeps_the_age() {
    assert_eq!(word("axiom: A\nA : age < 2 -> [A] F(age) A", 2), "[[A]F(0)A]F(0)[A]F(1)A");
}

#[test]
fn all_that_draws_a_module_has_its_age_and_the_turtle_does_not_see_it() {
    let text = "module Flower, Head\naxiom: Flower F\nhomomorphism\nFlower -> Head\nHead -> G(age)\nF -> !(age) F";
    let mut timeline = grown(text);
    assert_eq!(interpreted(&mut timeline, 3), "G(3)!(3)F");
    let tip = timeline.scene(3.0).unwrap().segments.iter().map(|segment| segment.end.y).fold(0.0, f32::max);
    assert_eq!(tip, 4.0);
    let bare = grown("axiom: F\nF : age > 9 -> G").scene(5.0).unwrap();
    assert_eq!(bare.segments[0].end.y, 1.0);
}

#[test]
fn a_module_ages_while_every_weight_is_zero() {
    assert_eq!(words("axiom: A\nA -> B : age", 2), ["A", "A", "B"]);
}

#[test]
fn a_model_that_has_its_own_age_keeps_it() {
    for text in [
        "const age = 7\naxiom: A\nA -> B(age)",
        "param age = 7\naxiom: A\nA -> B(age)",
        "start: {age = 7;}\naxiom: A\nA -> B(age)",
        "axiom: A(7)\nA(age) -> B(age)",
        "axiom: A\nA : {age = 7;} 1 -> B(age)",
    ] {
        assert_eq!(word(text, 2), "B(7)", "{text}");
    }
    assert_eq!(word("axiom: A(7) C\nA(age) -> A(age + 2)\nC : age == 1 -> D", 2), "A(11)D");
}

#[test]
fn age_is_refused_where_there_is_no_module_to_have_one() {
    assert!(error_of("function f() = age\naxiom: F(f())").contains("`age` is not defined"));
    assert!(error_of("axiom: F(age)").contains("`age` is not defined"));
    assert!(error_of("axiom: ?P(0, 0, 0)\n?P(x, y, z) : age > 1 -> F").contains("no `age` of its own"));
}

#[test]
fn a_stump_is_as_old_as_its_cut() {
    let mut timeline = grown("module Stump\nderivation length: 5\naxiom: F F(1)\nStump : age == 2 -> B");
    let cut = timeline.targets(1).unwrap()[1].clone();
    timeline.set_events(&format!("florigen events 1\nstep 1 prune {cut}\n").parse::<Events>().unwrap());
    assert_eq!([3, 4].map(|step| timeline.word(step).unwrap()), ["FStump", "FB"]);
}

#[test]
fn repeats_are_counted_by_parameters_and_by_each_other() {
    assert_eq!(
        word("axiom: A(3)\nA(n) -> X repeat(n, i)( [repeat(i)( F(i) )] ) repeat(-n)( G ) Y", 1),
        "X[][F(1)][F(2)F(2)]Y"
    );
    let mut timeline = grown("axiom: A\nhomomorphism\nA -> repeat(age, i)( repeat(2)( F(i) ) )");
    assert_eq!(interpreted(&mut timeline, 2), "F(0)F(0)F(1)F(1)");
    assert_eq!(word("axiom: A(2)\nA(n) : age == 1 -> repeat(n)( A(0) )\nA(n) : age == 2 -> B", 3), "BA(0)");
}

#[test]
fn a_round_keeps_its_keys_and_its_chance_when_more_follow() {
    let derived = |count: u32| word(&format!("axiom: A({count})\nA(n) -> repeat(n)( F(ran(1)) ) G(ran(1))"), 1);
    let few = derived(2);
    let many = derived(4);
    let (rounds, after) = few.split_once('G').unwrap();
    assert!(many.starts_with(rounds) && many.ends_with(after), "{few} {many}");
    let mut targets = grown("axiom: A(3)\nA(n) -> repeat(n)( repeat(n)( F A(1) ) )").targets(1).unwrap();
    targets.sort_by_key(|target| target.to_string());
    targets.dedup();
    assert_eq!(targets.len(), 18);
}

#[test]
fn a_count_without_end_is_an_error_and_not_a_hang() {
    for (body, count, wanted) in [("F", "1e30", "limit"), ("", "1e30", "limit"), ("F", "0", "gives inf")] {
        let mut options = Options::default();
        options.limits.modules = 1000;
        options.limits.statements = 10_000;
        let text = format!("axiom: A({count})\nA(n) -> repeat(n + 1/n)( {body} )");
        let model = loaded("m.lsys", &text, &options).into_model().unwrap();
        let outcome = florigen_growth::Timeline::new(model).word(1);
        assert!(matches!(&outcome, Err(Halt::Fault(fault)) if fault.message.contains(wanted)), "{outcome:?}");
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn age_draws_what_a_parameter_for_it_would(wait in 1..4u32, life in 1..6u32, time in 0.0..9.0f64) {
        let by_hand = format!(
            "axiom: A(0)\nA(a) : a % {wait} == 0 -> I(0) [+L(0)] A(a + 1)\nA(a) -> A(a + 1)\nI(a) -> I(a + 1)\n\
             L(a) : a < {life} -> L(a + 1)\nL(a) -> *\nhomomorphism\nI(a) -> F(1 + a)\nL(a) -> ~leaf(a)"
        );
        let built_in = format!(
            "axiom: A\nA : age % {wait} == 0 -> I [+L] A\nL : age >= {life} -> *\n\
             homomorphism\nI -> F(1 + age)\nL -> ~leaf(age)"
        );
        let [a, b] = [by_hand, built_in].map(|text| grown(&text).scene(time).unwrap());
        prop_assert_eq!((a.bounds, a.triangles()), (b.bounds, b.triangles()));
    }
}
