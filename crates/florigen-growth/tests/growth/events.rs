//! Picking modules, doing things to them, and replaying that.

use std::path::Path;

use florigen_growth::{Action, Events, MemoryFiles, Options, Target, Timeline};
use glam::Vec3;
use proptest::prelude::*;

use crate::{from_gallery, grown, loaded, parameters, seeded};

const SHOOT: &str = "derivation length: 9\naxiom: A\nA -> F [+(90) B] A\nB -> G B";

pub fn nth(timeline: &mut Timeline, step: u32, name: &str, index: usize) -> Target {
    timeline.targets(step).unwrap().into_iter().filter(|target| target.name == name).nth(index).unwrap()
}

pub fn doing(timeline: &mut Timeline, actions: impl IntoIterator<Item = (u32, Action)>) -> Events {
    let mut events = Events::default();
    actions.into_iter().for_each(|(step, action)| events.add(step, action));
    timeline.set_events(&events);
    events
}

#[test]
fn pruning_takes_what_a_part_carries_from_its_step_on_and_can_be_taken_back() {
    let mut shoot = grown(SHOOT);
    let earlier = shoot.scene(1.9).unwrap();
    let whole = shoot.word(4).unwrap();
    let second = nth(&mut shoot, 3, "F", 1);
    doing(&mut shoot, [(3, Action::Prune(second.clone()))]);
    assert_eq!([3, 4].map(|step| shoot.word(step).unwrap()), ["F[+(90)GGB]", "F[+(90)GGGB]"]);
    assert_eq!(shoot.scene(1.9).unwrap().segments, earlier.segments);
    doing(&mut shoot, []);
    assert_eq!(shoot.word(4).unwrap(), whole);

    let mut sprouting = grown(&format!("module Stump\n{SHOOT}\nStump -> A"));
    doing(&mut sprouting, [(3, Action::Prune(second))]);
    assert_eq!([3, 4].map(|step| sprouting.word(step).unwrap()), ["F[+(90)GGB]Stump", "F[+(90)GGGB]A"]);
}

#[test]
fn events_survive_an_unrelated_edit_and_one_whose_target_is_gone_is_reported_and_not_applied() {
    let mut shoot = grown(SHOOT);
    let branch = nth(&mut shoot, 3, "G", 0);
    let events: Events = doing(&mut shoot, [(3, Action::Prune(branch))]).to_string().parse().unwrap();
    let mut edited = grown(&SHOOT.replace("F [+(90) B]", "[-(20) L] F [+(45) B]"));
    edited.set_events(&events);
    assert!(edited.word(3).unwrap().starts_with("[-(20)L]F[+(45)][-(20)L]F[+(45)GB]"));

    let renamed = SHOOT.replace('B', "C");
    let mut other = grown(&renamed);
    other.set_events(&events);
    assert_eq!(other.word(5).unwrap(), crate::word(&renamed, 5));
    assert!(other.lost_events().contains(&0) && other.take_output().warnings[0].message.contains("its target is gone"));
}

#[test]
fn bending_and_twisting_turn_what_a_part_carries_about_its_base() {
    let mut rod = grown("axiom: F F -(90) F");
    let target = nth(&mut rod, 0, "F", 1);
    let tip = |rod: &mut Timeline| rod.scene(1.0).unwrap().segments[2].end;
    doing(&mut rod, [(0, Action::Bend { target: target.clone(), degrees: 90.0, axis: Vec3::Z })]);
    assert!(tip(&mut rod).abs_diff_eq(Vec3::new(-1.0, 2.0, 0.0), 1e-5));
    doing(&mut rod, [(0, Action::Twist { target, degrees: 90.0 })]);
    assert!(tip(&mut rod).abs_diff_eq(tip(&mut grown("axiom: F /(90) F -(90) F")), 1e-5));
}

#[test]
fn deriving_a_selection_prefers_the_interaction_section_and_leaves_the_rest() {
    let mut row = grown("axiom: A A B B\nA -> a\nB -> b\ninteraction\nA -> X Y");
    let selection = vec![nth(&mut row, 0, "B", 1), nth(&mut row, 0, "A", 0)];
    doing(&mut row, [(0, Action::Derive(selection))]);
    assert_eq!([0, 1].map(|step| row.word(step).unwrap()), ["XYABb", "XYabb"]);
}

#[test]
fn a_click_puts_an_x_before_a_cpfg_module() {
    let text = "Lsystem: 1\nderivation length: 1\nAxiom: FFF\nX < F --> G\nX --> *\nendlsystem";
    let mut row = Timeline::new(loaded("m.l", text, &Options::default()).into_model().unwrap());
    let middle = nth(&mut row, 0, "F", 1);
    doing(&mut row, [(0, Action::InsertX(middle))]);
    assert_eq!([0, 1].map(|step| row.word(step).unwrap()), ["FXFF", "FGF"]);
}

#[test]
fn an_input_acts_from_its_step_on() {
    let mut stem = grown("input water = 1 in 0..5\naxiom: A\nA -> F(water) A");
    doing(&mut stem, [(2, Action::Set { name: "water".into(), value: 3.0 })]);
    assert_eq!(stem.word(4).unwrap(), "F(1)F(1)F(3)F(3)A");
}

#[test]
fn a_part_leads_through_a_homomorphism_and_between_steps_to_its_module_and_history() {
    let text = "axiom: A\nA -> L(0) A\nL(t) -> L(t + 1)\nhomomorphism\nL(t) -> [+F] F [-F]";
    let mut stem = grown(text);
    let sources: Vec<u32> = stem.scene(3.5).unwrap().segments.iter().map(|segment| segment.source).collect();
    let second = nth(&mut stem, 3, "L", 1);
    let is_second: Vec<bool> =
        sources.iter().map(|&source| stem.target(3.5, source).unwrap().unwrap() == second).collect();
    assert_eq!(is_second, (0..12).map(|segment| segment / 3 == 1).collect::<Vec<_>>());

    let inspection = stem.inspect(4, &second).unwrap().unwrap();
    let ancestors: Vec<_> = inspection.ancestors.iter().map(|ancestor| (ancestor.step, &*ancestor.module)).collect();
    assert_eq!(ancestors, [(4, "L(2)"), (3, "L(1)"), (2, "L(0)"), (1, "A"), (0, "A")]);
    assert_eq!((inspection.age, &text[inspection.made_by.unwrap().range()]), (2, "A -> L(0) A"));
    assert_eq!(stem.made_by(3.0, 1).unwrap(), [0, 1]);
}

#[test]
fn a_damaged_events_file_is_refused_with_its_line() {
    let cases = [
        ("", "not a file of events"),
        ("florigen events 2", "version 2"),
        ("florigen events 1\nstep 3 prune F 12ab", "line 2"),
        ("florigen events 1\n\nstep -1 set water 1", "line 3"),
        ("florigen events 1\nstep 1 twist F 0123456789abcdef NaN", "line 2"),
    ];
    for (text, wanted) in cases {
        let fault = text.parse::<Events>().unwrap_err();
        assert!(fault.message.contains(wanted) && fault.hint.is_some(), "{text}: {fault}");
    }
}

#[test]
fn the_gallerys_example_events_replay_whole_and_tell_their_stories() {
    let replayed = |name: &str| {
        let mut timeline = from_gallery(name, &[]);
        timeline.set_events(&Events::read(&MemoryFiles::default(), Path::new(&format!("{name}.events"))).unwrap());
        timeline.modules(timeline.model().derivation_length()).unwrap();
        assert!(timeline.lost_events().is_empty(), "{name}");
        timeline
    };
    let count = |timeline: &mut Timeline, step, name: &str| timeline.word(step).unwrap().matches(name).count();
    // Six of twelve edges each become four.
    assert_eq!(count(&mut replayed("half-snowflake"), 1, "Edge"), 6 + 6 * 4);
    let mut bug = replayed("bug");
    assert_eq!([20, 28, 40].map(|step| count(&mut bug, step, "Flower")), [1, 0, 1]);
    let [before, cut, regrown] = [14, 15, 26].map(|step| count(&mut replayed("topiary"), step, "Twig"));
    assert!(cut < before / 2 && regrown > before);
    let wilts = [25, 32, 40].map(|step| parameters(&replayed("feeding").word(step).unwrap(), "Head")[0][1]);
    assert!(wilts[0] < 0.1 && wilts[1] > 0.9 && wilts[2] < 0.1, "{wilts:?}");
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn any_order_of_scrubbing_through_events_gives_the_plant_that_playing_gives(
        deeds in prop::collection::vec((0..7u32, 0..5u8, any::<prop::sample::Index>()), 1..6),
        quarters in prop::collection::vec(0..=28u32, 1..8),
        budget in 0..30_000usize,
        bends in any::<bool>(),
    ) {
        let text = format!(
            "input water = 1 in 0..3\nderivation length: 7\naxiom: F A\nA -> F(water) [&(ran(20, 60)) A] /(137) A : 1\nA -> F A : 1\n{}",
            if bends { "mechanics: stiffness 1e6 pipes 0.03" } else { "" }
        );
        let mut scrubbed = grown(&text);
        let mut events = Events::default();
        scrubbed.set_budget(budget);
        for (step, kind, index) in deeds {
            let mut targets = scrubbed.targets(step).unwrap();
            targets.retain(|target| ["F", "A"].contains(&&*target.name));
            prop_assume!(!targets.is_empty());
            let target = index.get(&targets).clone();
            events.add(step, match kind {
                0 => Action::Prune(target),
                1 => Action::Bend { target, degrees: 35.0, axis: Vec3::X },
                2 => Action::Twist { target, degrees: 70.0 },
                3 => Action::Derive(vec![target]),
                _ => Action::Set { name: "water".into(), value: 0.5 },
            });
            scrubbed.set_events(&events);
        }
        let mut played = grown(&text);
        played.set_events(&events.to_string().parse().unwrap());
        let film: Vec<_> = (0..=28).map(|quarter| played.scene(f64::from(quarter) / 4.0).unwrap()).collect();
        for quarter in quarters {
            prop_assert_eq!(&scrubbed.scene(f64::from(quarter) / 4.0).unwrap().segments, &film[quarter as usize].segments);
        }
    }
}
