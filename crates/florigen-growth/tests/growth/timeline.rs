//! Going back and forth in time, and what the timeline knows of a plant's life.

use florigen_growth::{Cancel, Colouring, Halt, Options, Timeline};
use proptest::prelude::*;

use crate::{grown, loaded, seeded};

/// Its state is in variables, in both random streams and in queries, as well as in its word.
const STATEFUL: &str = "Lsystem: 1\nSeed: 5\nderivation length: 12\nStart: {n = 0;}\nEnd: {n = -1;}\nAxiom: A?P(0,0)
A > ?P(x,y) : 1 {n = n+1;} --> F(ran(1)+y/9)[+(n)A?P(0,0)]A : 1\nA --> FA : 2
homomorphism\nA : 1 {n = n+1;} --> @O(ran(1))\nendlsystem";

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn any_order_of_scrubbing_gives_the_plant_that_playing_gives(quarters in prop::collection::vec(0..56u32, 1..12), budget in 0..20_000usize) {
        let model = loaded("m.l", STATEFUL, &Options::default()).into_model().unwrap();
        let mut scrubbed = Timeline::new(model.clone());
        scrubbed.set_budget(budget);
        for time in quarters.into_iter().map(|quarter| f64::from(quarter) / 4.0) {
            let (ours, fresh) = (scrubbed.scene(time).unwrap(), Timeline::new(model.clone()).scene(time).unwrap());
            prop_assert_eq!((&ours.segments, &ours.instances), (&fresh.segments, &fresh.instances));
        }
    }
}

#[test]
fn checkpoints_keep_to_their_budget_and_still_make_going_back_cheap() {
    let (mut timeline, budget) = (grown("axiom: A\nA -> F(1) A"), 2 << 20);
    timeline.set_budget(budget);
    for step in (0..=5000).step_by(250) {
        timeline.modules(step).unwrap();
        assert!(timeline.checkpoint_bytes() <= budget);
    }
    let (sender, derived) = std::sync::mpsc::channel();
    timeline.set_progress(move |step| sender.send(step).unwrap());
    for step in [4999, 3333, 1234, 77] {
        assert_eq!(timeline.modules(step).unwrap(), step as usize + 1);
        assert!(derived.try_iter().count() < 250);
    }
}

#[test]
fn cancelled_work_can_be_taken_up_again() {
    let (mut timeline, cancel) = (grown("axiom: F\nF -> FF"), Cancel::default());
    timeline.set_cancel(cancel.clone());
    timeline.set_progress(move |step| {
        if step == 5 {
            cancel.cancel()
        }
    });
    assert_eq!(timeline.modules(8), Err(Halt::Cancelled));
    timeline.set_cancel(Cancel::default());
    assert_eq!(timeline.modules(8), Ok(256));
}

#[test]
fn each_step_prints_once() {
    let mut timeline =
        grown("derivation length: 2\nstart each: { printf(\"%g \", step); }\nend: { printf(\"end\"); }\naxiom: F");
    timeline.set_budget(0);
    [2.0, 0.5, 2.0].into_iter().for_each(|time| drop(timeline.scene(time).unwrap()));
    assert_eq!(timeline.take_output().console, "1 2 end");
}

#[test]
fn the_census_counts_modules_and_marks_stages() {
    let mut timeline = grown(
        "module Apex, Bud, Flower\nuse table: step < 3 ? a : b\naxiom: Apex\nBud -> Flower\ntable a\ntable b\nApex -> Bud Apex",
    );
    timeline.keep_census();
    timeline.modules(5).unwrap();
    let census = timeline.census().unwrap();
    assert_eq!(
        census.series().collect::<Vec<_>>(),
        [("Apex", &[1; 6][..]), ("Bud", &[0, 0, 0, 1, 1, 1]), ("Flower", &[0, 0, 0, 0, 1, 2])]
    );
    let stages: Vec<_> = census.stages().iter().map(|stage| (stage.step, &*stage.label)).collect();
    assert_eq!(stages, [(3, "first Bud"), (3, "table b"), (4, "first Flower")]);
}

#[test]
fn colourings_tell_apart_age_order_and_module() {
    let mut timeline = grown("derivation length: 2\naxiom: A\nA -> F [G] A");
    // The segments are an old F, its G, a young F and its G.
    for (colouring, partner) in [(Colouring::Age, 1), (Colouring::Order, 2), (Colouring::Module, 2)] {
        timeline.set_colouring(colouring);
        let scene = timeline.scene(2.0).unwrap();
        let colours: Vec<_> =
            scene.segments.iter().map(|s| scene.materials[s.materials[0] as usize].front.diffuse).collect();
        assert_eq!(
            [1, 2, 3].map(|other| colours[other] == colours[0]),
            [1, 2, 3].map(|other| other == partner),
            "{colouring:?}"
        );
    }
}
