//! The steps that matter, and the stages that a model names.

use florigen_growth::{Options, Timeline};

use crate::{from_gallery, grown, loaded, word};

/// The first flower is made in step 1, so it has age n at step n + 1.
const RACEME: &str = "module Flower, Head\naxiom: A\nA -> F [Flower] A\nhomomorphism\nFlower -> + Head\n\
    Head : age < 3 -> ~bud\nHead : age < 6 -> ;(red) ~petal\nHead : age < 8 -> ;(brown) ~petal\nHead -> ~fruit\n\
    material red = #f00\nmaterial brown = #840\n";

fn stages(timeline: &mut Timeline, last: u32) -> Vec<String> {
    timeline.stages(last).unwrap().iter().map(|stage| format!("{} {}", stage.step, stage.label)).collect()
}

#[test]
fn a_plant_that_ages_by_a_parameter_has_a_stage_for_each_form() {
    let wanted = ["1 first bud", "1 first Flower", "4 first petal", "7 Head turns brown", "9 first fruit"];
    let mut timeline = grown(RACEME);
    assert_eq!(stages(&mut timeline, 20), wanted);
    assert_eq!(stages(&mut timeline, 5), wanted[..3]);
}

#[test]
fn named_stages_are_marked_and_counted() {
    let named = "stage buds = Flower : age < 3\nstage \"in flower\" = Flower : age >= 3 && age < 8\nstage tips = F < A";
    let mut timeline = grown(&format!("{RACEME}{named}"));
    timeline.keep_census();
    assert_eq!(stages(&mut timeline, 8), ["1 buds", "1 tips", "4 in flower", "7 Head turns brown"]);
    timeline.modules(10).unwrap();
    let counts: Vec<(&str, &[u32])> = timeline.census().unwrap().named_stages().collect();
    assert_eq!(counts[0], ("buds", &[0, 1, 2, 3, 3, 3, 3, 3, 3, 3, 3][..]));
    assert_eq!(counts[1], ("in flower", &[0, 0, 0, 0, 1, 2, 3, 4, 5, 5, 5][..]));
}

#[test]
fn an_edited_stage_is_counted_again() {
    let counted = |limit: u32, earlier: Option<Timeline>| {
        let mut timeline = grown(&format!("{RACEME}stage buds = Flower : age < {limit}"));
        timeline.keep_census();
        _ = earlier.map(|earlier| timeline.take_over(earlier));
        timeline.modules(6).unwrap();
        timeline
    };
    let timeline = counted(2, Some(counted(4, None)));
    assert_eq!(timeline.census().unwrap().named_stages().next().unwrap().1[6], 2);
}

#[test]
fn only_a_dozen_are_kept_and_no_step_has_two_while_another_has_none() {
    let letters: Vec<char> = ('H'..='Z').collect();
    let chain: String = letters
        .windows(2)
        .map(|pair| format!("{0} -> {1} {2}\n", pair[0], pair[1], pair[1].to_ascii_lowercase()))
        .collect();
    let steps: Vec<u32> =
        grown(&format!("axiom: H\n{chain}")).stages(30).unwrap().iter().map(|stage| stage.step).collect();
    assert_eq!(steps, (1..=12).collect::<Vec<u32>>());
    assert!(stages(&mut from_gallery("rose-campion", &[]), 27).contains(&"13 first Fruit".to_owned()));
}

#[test]
fn a_model_may_still_call_something_stage() {
    assert_eq!(word("module stage\naxiom: A\n  stage(1) B\nstage(n) : n > 0\n  -> stage(n + 1)", 1), "Astage(2)B");
    assert_eq!(word("const a = 1,\n  stage = 4\naxiom: A(stage*a)", 0), "A(4)");
}

#[test]
fn a_stage_that_nothing_can_reach_is_pointed_out() {
    let diagnostics = loaded("m.lsys", "axiom: A(1)\nstage old = A", &Options::default()).diagnostics;
    assert!(diagnostics[0].message.contains("this stage can never apply"), "{diagnostics:?}");
}

#[test]
fn an_inspection_names_the_productions_that_draw_a_part() {
    let mut timeline = grown(RACEME);
    let flower = timeline.targets(5).unwrap().into_iter().find(|target| target.name == "Flower").unwrap();
    let inspection = timeline.inspect(5, &flower).unwrap().unwrap();
    let drawn_by: Vec<&str> = inspection.drawn_by.iter().map(|span| &RACEME[span.range()]).collect();
    assert_eq!(drawn_by, ["Flower -> + Head", "Head : age < 6 -> ;(red) ~petal"]);
    assert_eq!((inspection.age, inspection.parameters.len()), (4, 0));
}
