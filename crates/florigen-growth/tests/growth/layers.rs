//! Map and triangle L-systems get what any model gets: the timeline, limits and diagnostics.

use florigen_growth::{
    Action, Cancel, Colouring, Events, Forces, Halt, Limits, MemoryFiles, Options, Target, Timeline, gallery, load,
};

use crate::continuity::gap_at_ends;
use crate::diagnostics::check;
use crate::maps::LATTICE;
use crate::mountains::SQUARE;
use crate::{grown, loaded, with_settings};

const MAP: &str = "map lsystem\naxiom: C { A B A B }\n";

pub fn built_in(name: &str, settings: &[(&str, &str)]) -> Timeline {
    let path = gallery::default_path().with_file_name(format!("{name}.lsys"));
    let loaded = load(&MemoryFiles::default(), &path, &with_settings(settings));
    assert_eq!([&loaded.diagnostics[..], &loaded.rejected_settings].concat(), []);
    Timeline::new(loaded.into_model().unwrap())
}

/// One model of each kind, both with chance in them.
fn both() -> [String; 2] {
    [format!("{LATTICE}\nhomomorphism\nA -> F(ran(1, 2))"), format!("{SQUARE}P(a) P(b) -> f(ran(-0.3, 0.3)) P(a + b)")]
}

#[test]
fn scenes_depend_on_the_seed_and_not_on_the_order_of_asking() {
    for text in both() {
        let mut forwards = grown(&text);
        let mut jumping = grown(&text);
        let times = [0.0, 0.5, 2.0, 3.25, 5.0];
        let expected = times.map(|time| forwards.scene(time).unwrap());
        jumping.set_budget(0);
        for index in [4, 1, 3, 0, 2] {
            let scene = jumping.scene(times[index]).unwrap();
            assert!(scene.mesh == expected[index].mesh && scene.segments == expected[index].segments);
            jumping.targets(1).unwrap();
        }
        assert!(grown(&format!("seed: 1\n{text}")).scene(5.0).unwrap().mesh != expected[4].mesh);
    }
}

#[test]
fn frames_between_steps_meet_both() {
    let gallery = ["moss-leaf", "fern-gametophyte", "mountain"].map(|name| built_in(name, &[]));
    for (number, mut timeline) in both().map(|text| grown(&text)).into_iter().chain(gallery).enumerate() {
        let length = timeline.model().derivation_length().max(4);
        for step in [0, length / 4, length / 2, length - 1] {
            let (distance, area) = gap_at_ends(&mut timeline, step, 0.002);
            assert!(distance < 0.01 && area < 0.03, "model {number}, step {step}: {distance}, {area}");
        }
    }
}

#[test]
fn there_is_nothing_to_pick_or_to_bend() {
    let mut options = Options::default();
    options.forces = Some(Forces::default());
    for text in both() {
        let mut timeline = Timeline::new(loaded("m.lsys", &text, &options).into_model().unwrap());
        let target: Target = grown("axiom: C").targets(0).unwrap().remove(0);
        assert!(timeline.scene(2.0).unwrap().mesh == grown(&text).scene(2.0).unwrap().mesh);
        assert_eq!((timeline.target(1.5, 0), timeline.inspect(0, &target)), (Ok(None), Ok(None)));
        assert_eq!((timeline.targets(1), timeline.made_by(1.5, 0)), (Ok(vec![]), Ok(vec![])));
        assert_eq!(timeline.sources_of(0.0, &target), Ok(vec![]));
    }
}

#[test]
fn an_edit_of_the_homomorphism_reshapes_the_map_and_exports_can_name_its_parts() {
    let [mut earlier, mut edited] = [1, 4].map(|slack| grown(&format!("{LATTICE}\nhomomorphism\nA -> F({slack})")));
    let before = earlier.scene(2.0).unwrap();
    edited.take_over(earlier);
    assert!(edited.scene(2.0).unwrap().mesh != before.mesh);
    let scene = edited.scene(1.5).unwrap();
    let names = edited.module_names(1.5).unwrap();
    assert!(scene.mesh.vertices.iter().all(|vertex| names.get(vertex.source) == Some("C")));
    assert!(scene.segments.iter().all(|wall| matches!(names.get(wall.source), Some("A" | "B"))));
}

#[test]
fn an_input_takes_effect_from_its_event() {
    let mut timeline = grown(&format!("input rise = 0\n{SQUARE}P(a) P(b) -> f(rise) P(0)"));
    let mut events = Events::default();
    events.add(1, Action::Set { name: "rise".to_owned(), value: 1.0 });
    timeline.set_events(&events);
    assert_eq!([1.0, 2.0].map(|time| timeline.scene(time).unwrap().bounds.max.y), [0.0, 0.5f32.sqrt()]);
}

#[test]
fn a_layer_stands_still_during_an_event() {
    let mut timeline = grown(&format!("input rise = 1\n{SQUARE}P(a) P(b) -> f(rise) P(0)"));
    let mut events = Events::default();
    events.add(1, Action::Set { name: "rise".to_owned(), value: 2.0 });
    timeline.set_events(&events);
    assert!(timeline.scene_during_events(1, 0, 0.3).unwrap().mesh == timeline.scene(1.0).unwrap().mesh);
}

#[test]
fn cells_are_counted_and_their_age_runs_from_their_last_division() {
    let mut timeline = grown(
        "map lsystem\nderivation length: 3\naxiom: M { A B |C D }
A -> a [+ L W R] b\nC -> c [-|W] d\nb -> e [+V] e\nd -> h [-|V] h",
    );
    timeline.keep_census();
    timeline.set_colouring(Colouring::Age);
    let scene = timeline.scene(2.0).unwrap();
    let fans = scene.mesh.vertices.chunk_by(|a, b| a.source == b.source);
    let colours: Vec<_> = fans.map(|fan| scene.materials[fan[0].material as usize].front.diffuse).collect();
    let newborn = Colouring::Age.legend(timeline.model())[0].1;
    assert_eq!(colours.iter().map(|&colour| colour == newborn).collect::<Vec<_>>(), [false, true, true]);
    assert!(timeline.census().unwrap().series().any(|series| series == ("R", &[0, 1, 2][..])));
}

#[test]
fn limits_name_their_step_and_a_cancelled_call_can_be_made_again() {
    let limited = |text: &str, change: fn(&mut Limits)| {
        let mut options = Options::default();
        change(&mut options.limits);
        Timeline::new(loaded("m.lsys", text, &options).into_model().unwrap()).scene(30.0).unwrap_err().to_string()
    };
    let [map, triangles] = both();
    assert_eq!(limited(&triangles, |limits| limits.modules = 200), "step 4 passes the limit of 200 modules");
    assert!(limited(&map, |limits| limits.modules = 200).ends_with("passes the limit of 200 modules"));
    // Step 2 has 2 × 2 cells, and so 12 walls.
    assert_eq!(limited(&map, |limits| limits.statements = 4000), "step 2 passes the limit of 4000 statements");
    for text in [map, triangles] {
        assert!(limited(&text, |limits| limits.memory_bytes = 1 << 20).ends_with("the limit of 1 MB of memory"));
        let mut timeline = grown(&text);
        let cancel = Cancel::default();
        timeline.set_cancel(cancel.clone());
        timeline.set_progress(move |step| {
            if step == 2 {
                cancel.cancel();
            }
        });
        assert_eq!(timeline.modules(2), Err(Halt::Cancelled));
        timeline.set_cancel(Cancel::default());
        assert_eq!(timeline.word(3), grown(&text).word(3));
    }
}

#[test]
fn wrong_rules_are_errors_at_their_place() {
    let map = |rule: &str| format!("{MAP}{rule}");
    let square = |rule: &str| format!("{SQUARE}{rule}");
    check(
        true,
        &[
            ("map lsystem\naxiom: C { A B }", "}", "at least three walls"),
            ("map lsystem\naxiom: A B C", "B", "expected `{`"),
            (&map("triangle lsystem"), "triangle lsystem", "given twice"),
            (&map("A -> B [A] B"), "A", "`+` or `-`"),
            (&map("A -> B [+ L A] B"), "]", "the new wall's right"),
            (&map("A -> [+A]"), "A -> [+A]", "expected a wall"),
            (&map("A -> B & B"), "&", "expected a wall"),
            (&map("B < A -> B"), "B", "no context"),
            (&map("A B -> B"), "A B", "exactly one label"),
            (&map("homomorphism\nA -> ~leaf"), "~leaf", "no meaning here"),
            (&map("tropism: (0, 1, 0)"), "tropism:", "only to branching plants"),
            ("triangle lsystem\naxiom: T { A B C }", "A", "`@M(x, y, z)`"),
            (&square("P(a) -> P(a)"), "P(a)", "two ends of an edge"),
            (&square("P(a) P(b) -> f(1)"), "P(a) P(b) -> f(1)", "the midpoint's label"),
        ],
    );
    check(false, &[(&map("A -> B [+|W] B"), "W", "no marker starts `W`")]);
}

#[test]
fn faults_that_show_only_as_it_grows_give_their_line() {
    for (text, line, cause) in [
        (format!("{MAP}C -> C C"), 3, "in a cell's successor"),
        (format!("{MAP}A -> repeat(0)( A )"), 3, "expected a wall"),
        (format!("{MAP}homomorphism\nA -> F(1 - step)"), 4, "at step 1, `F` gets 0"),
        (format!("{SQUARE}P(a) P(b) : b < 3 -> P(0)"), 2, "no production applies to the edge between"),
        (format!("{SQUARE}P(a) P(b) -> f(1/a) P(0)"), 4, "at step 1, `f` gets inf"),
    ] {
        let mut timeline = grown(&text);
        let Err(Halt::Fault(fault)) = timeline.scene(1.0) else { panic!("{text} grew") };
        assert!(fault.message.contains(cause) && fault.hint.is_some(), "{fault:?}");
        assert_eq!(timeline.model().sources().line(fault.span.unwrap()), line, "{fault:?}");
    }
}
