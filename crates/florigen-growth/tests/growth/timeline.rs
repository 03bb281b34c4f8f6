//! Going back and forth in time, and what the timeline knows of a plant's life.

use florigen_growth::{Action, Cancel, Colouring, Events, Halt, Options, Timeline};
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
            let ours = scrubbed.scene(time).unwrap();
            let fresh = Timeline::new(model.clone()).scene(time).unwrap();
            prop_assert_eq!((&ours.segments, &ours.instances), (&fresh.segments, &fresh.instances));
        }
    }
}

#[test]
fn checkpoints_keep_to_their_budget_and_still_make_going_back_cheap() {
    let mut timeline = grown("axiom: A\nA -> F(1) A");
    let budget = 2 << 20;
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
    let mut timeline = grown("axiom: F\nF -> FF");
    let cancel = Cancel::default();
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

/// It prints, warns, branches by chance, and is too large to blend into step 4 alone under [`cramped`].
fn talkative(colour: u32, angle: u32) -> String {
    format!(
        "material m = #{colour:06x}\nvar seen[1]\nderivation length: 6\naxiom: F A\nmodule Twig
         end each: {{printf(\"%g:%g \", step, seen[step > 4]);}}
         A : step < 4 {{seen[0] = seen[0] + 1;}} -> F [+({angle} + ran(9)) A] [-({angle}) A]
         A : step == 4 -> Twig(7) A
         Twig(n) -> *
         homomorphism
         Twig(n) : n > 0 -> [F(0.1) Twig(n - 1) Twig(n - 1)]"
    )
    .replace("\n         ", "\n")
}

fn cramped(text: &str) -> Timeline {
    let mut options = Options::default();
    options.limits.memory_bytes = 400_000;
    Timeline::new(loaded("m.lsys", text, &options).into_model().unwrap())
}

#[test]
fn a_plant_that_has_shrunk_is_blended_again() {
    let mut timeline = cramped(&talkative(0, 30));
    assert_eq!(timeline.scene(3.5).unwrap().segments, timeline.scene(3.0).unwrap().segments);
    assert!(timeline.take_output().warnings.iter().any(|warning| warning.message.contains("too large to blend")));
    timeline.scene(5.5).unwrap();
    assert!(florigen_growth::internal::frame_parts(&timeline, 5).is_some());
}

#[test]
fn steps_that_an_event_changes_speak_again() {
    let mut timeline = cramped(&talkative(0, 30));
    let mut events = Events::default();
    timeline.modules(6).unwrap();
    let said = timeline.take_output();
    assert_eq!((&*said.console, said.warnings.len()), ("1:1 2:3 3:7 4:7 5:7 6:7 ", 1));

    let apex = timeline.targets(1).unwrap().into_iter().find(|target| target.name == "A").unwrap();
    events.add(1, Action::Prune(apex));
    timeline.set_events(&events);
    timeline.modules(6).unwrap();
    let said = timeline.take_output();
    assert_eq!((&*said.console, said.warnings.len()), ("1:1 2:2 3:4 4:4 5:4 6:4 ", 1));
}

#[derive(Clone, Debug)]
enum Call {
    Scene(f64),
    PrepareFrames(u32),
    Colour(Colouring),
    Budget(usize),
    Inspect(u32, usize),
    /// Of a module at a step, by its position.
    Prune(u32, usize),
    Twist(u32, usize),
    ForgetEvent,
    /// A new colour keeps the steps, and a new angle does not.
    Edit(u32, u32),
}

fn call() -> impl Strategy<Value = Call> {
    let step = || 0..6u32;
    let module = || 0..1000usize;
    prop_oneof![
        4 => (0..24u32).prop_map(|quarters| Call::Scene(f64::from(quarters) / 4.0)),
        1 => step().prop_map(Call::PrepareFrames),
        1 => prop::sample::select(vec![Colouring::Materials, Colouring::Age, Colouring::Order]).prop_map(Call::Colour),
        1 => (0..5000usize).prop_map(Call::Budget),
        1 => (step(), module()).prop_map(|(step, module)| Call::Inspect(step, module)),
        2 => (step(), module()).prop_map(|(step, module)| Call::Prune(step, module)),
        1 => (step(), module()).prop_map(|(step, module)| Call::Twist(step, module)),
        1 => Just(Call::ForgetEvent),
        2 => (0..3u32, 30..32u32).prop_map(|(colour, angle)| Call::Edit(colour, angle)),
    ]
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn any_order_of_calls_edits_and_events_equals_a_fresh_timeline(calls in prop::collection::vec(call(), 1..16)) {
        let mut text = talkative(0, 30);
        let mut events = Events::default();
        let mut colouring = Colouring::Materials;
        let fresh = |text: &str, events: &Events, colouring| {
            let mut timeline = cramped(text);
            timeline.keep_census();
            timeline.set_colouring(colouring);
            timeline.set_events(events);
            timeline
        };
        let pick = |timeline: &mut Timeline, step: u32, module: usize| {
            let mut targets = timeline.targets(step).unwrap();
            targets.retain(|target| matches!(&*target.name, "F" | "A"));
            targets.get(module % targets.len().max(1)).cloned()
        };
        let mut used = fresh(&text, &events, colouring);
        for call in calls {
            match call {
                Call::Scene(time) => {
                    let mut other = fresh(&text, &events, colouring);
                    // Asked before the scene, which must not matter either.
                    let target = other.target(time, 1).unwrap();
                    let ours = used.scene(time).unwrap();
                    let theirs = other.scene(time).unwrap();
                    prop_assert!(ours.segments == theirs.segments && ours.materials == theirs.materials, "at {}", time);
                    prop_assert_eq!(used.target(time, 1).unwrap(), target);
                }
                Call::PrepareFrames(step) => _ = used.prepare_frames(step).unwrap(),
                Call::Colour(new) => colouring = new,
                Call::Budget(bytes) => used.set_budget(bytes),
                Call::Inspect(step, module) => {
                    if let Some(target) = pick(&mut used, step, module) {
                        let theirs = fresh(&text, &events, colouring).inspect(step, &target).unwrap();
                        prop_assert_eq!(used.inspect(step, &target).unwrap(), theirs);
                    }
                }
                Call::Prune(step, module) | Call::Twist(step, module) => {
                    if let Some(target) = pick(&mut used, step, module) {
                        let is_prune = matches!(call, Call::Prune(..));
                        events.add(step, if is_prune { Action::Prune(target) } else { Action::Twist { target, degrees: 40.0 } });
                    }
                }
                Call::ForgetEvent => _ = events.remove(0),
                Call::Edit(colour, angle) => {
                    text = talkative(colour, angle);
                    let earlier = std::mem::replace(&mut used, fresh(&text, &events, colouring));
                    used.take_over(earlier);
                }
            }
            used.set_colouring(colouring);
            used.set_events(&events);
        }
        let mut other = fresh(&text, &events, colouring);
        prop_assert_eq!(used.word(6).unwrap(), other.word(6).unwrap());
        prop_assert_eq!(used.lost_events(), other.lost_events());
        let counts = |timeline: &Timeline| format!("{:?}", Vec::from_iter(timeline.census().unwrap().series()));
        prop_assert_eq!(counts(&used), counts(&other));
        used.repeat_output();
        prop_assert_eq!(used.take_output(), other.take_output());
    }
}
