//! Between two steps, a plant moves as growing things do.

use std::sync::Arc;

use florigen_growth::{Action, Scene, Timeline};
use glam::Vec3;
use proptest::prelude::*;

use crate::continuity::gap_at_ends;
use crate::events::{doing, nth};
use crate::{from_gallery, grown, seeded};

/// Twenty-one frames, from a step to the next.
fn film(timeline: &mut Timeline, step: u32) -> Vec<Arc<Scene>> {
    (0..=20).map(|frame| timeline.scene(f64::from(step) + f64::from(frame) / 20.0).unwrap()).collect()
}

/// Those of a first step that lie strictly between its ends, each with its time.
fn frames(text: &str) -> impl Iterator<Item = (f32, Arc<Scene>)> + use<> {
    (0..).map(|frame| frame as f32 / 20.0).zip(film(&mut grown(text), 0)).skip(1).take(19)
}

fn organs(scene: &Scene) -> Vec<florigen_scene::Instance> {
    scene.instances.concat()
}

/// How far a direction turns over a film, in degrees.
fn turning(directions: impl Iterator<Item = Vec3>) -> f32 {
    let directions: Vec<Vec3> = directions.collect();
    directions.windows(2).map(|pair| pair[0].angle_between(pair[1]).to_degrees()).sum()
}

fn last_direction(scene: &Arc<Scene>) -> Vec3 {
    let last = scene.segments.last().unwrap();
    last.end - last.start
}

#[track_caller]
fn assert_near(found: Vec3, wanted: Vec3) {
    assert!(found.abs_diff_eq(wanted, 1e-4), "{found} is not {wanted}");
}

#[test]
fn kochs_bump_rises_from_the_middle_and_the_ends_stay() {
    for (t, scene) in frames("angle: 60\naxiom: F(1)\nF(x) -> F(x/3)+F(x/3)--F(x/3)+F(x/3)") {
        let ends: Vec<Vec3> = scene.segments.iter().map(|segment| segment.end).collect();
        assert_near(ends[1], Vec3::new(-t * 3f32.sqrt() / 6.0, 0.5, 0.0));
        assert_near(ends[0] + ends[2], Vec3::Y);
        assert_near(ends[3], Vec3::Y);
    }
}

#[test]
fn a_branch_between_two_halves_is_halfway_up_at_every_time() {
    let halved = "axiom: F(1)\nF(x) -> F(x/2)[+(90)F(1)]F(x/2)";
    let in_thirds = "axiom: I\nI -> I[+(90)F]I\nhomomorphism\nI -> F F F";
    for text in [halved, "axiom: F\nF -> F[+(90)F]F", in_thirds] {
        for (t, scene) in frames(text) {
            let branch = scene.segments[scene.segments.len() / 2];
            let top = scene.segments.last().unwrap().end;
            assert_near(branch.start, top / 2.0);
            assert_near(branch.end, top / 2.0 - Vec3::X * t);
        }
    }
}

#[test]
fn a_filled_outline_divides_like_a_line() {
    for (t, scene) in frames("angle: 60\naxiom: {. f(3) -(120) f(3) -(120) f(3)}\nf(x) -> f(1)+f(1)--f(1)+f(1)") {
        // Each bump's foot narrows from a half of the edge to a third as its peak rises.
        let wanted = 9.0 * 3f32.sqrt() / 4.0 + 3.0 * (1.5 - 0.5 * t) * t * 3f32.sqrt() / 4.0;
        assert!((crate::geometry::Shape::of(&scene).area() - wanted).abs() < 1e-3, "at {t}");
    }
}

#[test]
fn a_cell_lengthens_and_draws_apart_through_a_waist() {
    for (t, scene) in frames("axiom: C\nC -> C C\nhomomorphism\nC -> @O(2) f(2)").filter(|(t, _)| *t > 0.15) {
        let cells = organs(&scene);
        assert!(cells.iter().all(|cell| (cell.size() - 1.0).abs() < 1e-5), "at {t}");
        assert_near(cells[1].position - cells[0].position, Vec3::Y * 2.0 * t);
    }
}

#[test]
fn a_curve_that_is_rewritten_at_its_corners_does_not_swell() {
    let mut hilbert = grown("angle: 90\naxiom: L\nL -> +RF-LFL-FR+\nR -> -LF+RFR+FL-");
    let widths: Vec<f32> = film(&mut hilbert, 2).iter().map(|scene| scene.turtle_bounds.size().x).collect();
    assert!(widths.is_sorted_by(|a, b| *a < b + 1e-4), "{widths:?}");
}

#[test]
fn what_is_there_takes_the_short_way_round() {
    let turned = |text: &str| turning(film(&mut grown(text), 0).iter().map(last_direction));
    assert!((turned("axiom: R &(90) F\nR -> R F /(170) F /(170)") - 20.0).abs() < 0.5);
    // Eight rolls in eight modules make 900°, which is half a turn.
    assert!((turned("axiom: repeat(8)( R [F] ) &(90) F\nR -> R /(112.5)") - 180.0).abs() < 0.5);
    assert!(turned("axiom: A F\nA -> +(90) +(90) +(90) +(90)") < 0.5);
    assert!((turned("axiom: A &(90) F\nA -> B\nhomomorphism\nA -> /(170)\nB -> /(-170)") - 20.0).abs() < 0.5);
    assert!((turned("axiom: /(0) &(90) F\n/(a) -> /(a + 340)") - 340.0).abs() < 0.5);
}

#[test]
fn a_new_leaf_is_born_on_the_side_where_it_will_stand() {
    let text = "axiom: A F\nA -> /(137) [&(60) F] /(137) [&(60) F]";
    let last = grown(text).scene(1.0).unwrap().segments[1].end;
    for (t, scene) in frames(text) {
        assert_near(scene.segments[1].end, last * t);
    }
}

#[test]
fn height_keeps_its_speed_through_each_step_and_never_overshoots() {
    let models = [
        "axiom: F\nF -> FF",
        "axiom: F\nF -> F[+F]F[-F]F",
        "axiom: F(1)\nF(x) -> F(1.3*x)",
        "axiom: A\nA -> F A",
        "axiom: A\nA -> [+(30) F A] [-(30) F A]",
        "axiom: A(1)\nA(x) -> F(x) A(0.75*x)",
        "axiom: A(1)\nA(n) -> F(n) A(n + 1)",
    ];
    for text in models {
        let mut timeline = grown(text);
        let mut height = |time: f64| timeline.scene(time).unwrap().turtle_bounds.max.y;
        for step in (1..5).map(f64::from) {
            for margin in [0.01, 0.05] {
                let ratio = (height(step + margin) - height(step)) / (height(step) - height(step - margin));
                assert!((1.0 / 1.2..1.2).contains(&ratio), "{text}: {ratio} at step {step}");
            }
            assert!((0..=20).map(|frame| height(step + f64::from(frame) / 20.0)).is_sorted(), "{text}");
        }
    }
    assert_eq!(grown("axiom: A\nA -> F A").scene(3.25).unwrap().turtle_bounds.max.y, 3.25);
}

#[test]
fn shoots_that_start_behind_the_last_leaves_are_hurried_past_them() {
    // Blended evenly, the top would stand still for half of each step, and then grow by 2 a step.
    let mut timeline = grown("axiom: A\nA -> F [F] A");
    let mut height = |time: f64| timeline.scene(time).unwrap().turtle_bounds.max.y;
    assert!(height(3.5) > height(3.0) + 0.2 && height(4.0) - height(3.9) < 0.15);
}

#[test]
fn a_traveller_keeps_its_size_and_follows_the_stem_round_a_corner() {
    let look = "ignore: +\nS -> *\nhomomorphism\nS -> @O(1)\nI -> F +(90) F";
    let rising = format!("axiom: S I I\nS < I -> I S\n{look}");
    let sinking = format!("axiom: I S I\nI > S -> S I\n{look}");
    for (text, is_rising) in [(rising, true), (sinking, false)] {
        for (t, scene) in frames(&text) {
            let [ball] = organs(&scene)[..] else { panic!("{text} at {t}") };
            let along = 2.0 * if is_rising { t } else { 1.0 - t };
            assert_near(ball.position, Vec3::new((1.0 - along).min(0.0), along.min(1.0), 0.0));
            assert_eq!(ball.size(), 0.5);
        }
    }
}

#[test]
fn a_traveller_may_change_its_name_on_the_way() {
    let text = "axiom: U F\nU < F -> F D\nD < F -> F D\nU -> *\nD -> *\nhomomorphism\nU -> @O(1)\nD -> @O(1)";
    for (t, scene) in frames(text) {
        let [ball] = organs(&scene)[..] else { panic!("at {t}") };
        assert_near(ball.position, Vec3::Y * t);
    }
}

#[test]
fn a_traveller_that_is_a_stretch_of_stem_slides_along_it() {
    let look = "S -> *\nhomomorphism\nS -> !(0.3) F(0.5)\nI -> !(0.1) F(2)";
    for (text, is_rising) in [("axiom: S I\nS < I -> I S", true), ("axiom: I S\nI > S -> S I", false)] {
        for (t, scene) in frames(&format!("{text}\n{look}")) {
            let [_, signal, rest] = scene.segments[..] else { panic!("{text} at {t}") };
            assert_near(signal.start, Vec3::Y * 2.0 * if is_rising { t } else { 1.0 - t });
            assert_near(signal.end - signal.start, Vec3::Y * 0.5);
            assert_near(rest.end, Vec3::Y * 2.5);
        }
    }
}

#[test]
fn a_signal_forks_into_both_branches() {
    let text = "ignore: +\naxiom: S [+(90) F] F\nS < F -> F S\nS -> *\nhomomorphism\nS -> @O(1)";
    for (t, scene) in frames(text) {
        let balls = organs(&scene);
        assert_near(balls[0].position, Vec3::NEG_X * t);
        assert_near(balls[1].position, Vec3::Y * t);
    }
}

#[test]
fn a_signal_that_colours_the_stem_has_a_front_that_moves_along_it() {
    let text = "material dark = #000\nmaterial lit = #f00\naxiom: b a a\nb < a -> b\nb -> a\n\
        homomorphism\na -> ;(dark) F\nb -> ;(lit) F";
    for (t, scene) in frames(text) {
        let red =
            |segment: &&florigen_scene::Segment| scene.materials[segment.materials[0] as usize].front.diffuse.x == 1.0;
        let lit: Vec<_> = scene.segments.iter().filter(red).collect();
        assert_near(lit[0].start, Vec3::Y * t);
        assert_near(lit[1].end, Vec3::Y * (1.0 + t));
    }
}

#[test]
fn a_flower_that_ends_as_the_next_opens_does_not_travel() {
    let text = "axiom: F K F B\nK -> *\nB -> K\nhomomorphism\nK -> @O(0.2)";
    assert!(frames(text).all(|(_, scene)| organs(&scene)[1].position == Vec3::Y * 2.0));
}

#[test]
fn the_beetle_climbs_steadily() {
    let mut bug = from_gallery("bug", &[]);
    let foot = nth(&mut bug, 13, "Internode", 0);
    doing(&mut bug, [(13, Action::Derive(vec![foot]))]);
    let shells = film(&mut bug, 14).into_iter().map(|scene| {
        let shells: Vec<_> = scene.organs().filter(|(shape, _)| shape.name == "shell").map(|(_, one)| *one).collect();
        assert!(shells.len() == 1 && (shells[0].size() - 0.55).abs() < 1e-3, "{shells:?}");
        shells[0].position.y
    });
    assert!(shells.is_sorted_by(|a, b| a < b));
}

#[test]
fn what_is_shed_falls_away_whole() {
    let cut = "axiom: F(9) [% +(90) F(4)] F";
    let petal = "axiom: F(9) K\nK -> R\nhomomorphism\nK -> [+(90) F(4) ~petal]\nR -> @O";
    for text in [cut, petal, "axiom: F(9) A\nA -> *\nhomomorphism\nA -> F(4)"] {
        let shed = grown(text).scene(0.5).unwrap().segments[1];
        assert!((shed.start.distance(shed.end) - 4.0).abs() < 1e-4, "{text}");
        assert!(shed.start.y < 8.5, "{text}");
    }
    // A stem that carries something has no choice, and a bud is taken up in its flower.
    assert_near(
        grown("axiom: A F\nA -> *\nhomomorphism\nA -> F(4)").scene(0.5).unwrap().segments[0].end,
        Vec3::Y * 2.0,
    );
    let opening = grown("axiom: F B\nB -> K\nhomomorphism\nB -> [~bud]\nK -> [~petal]").scene(0.5).unwrap();
    assert!(organs(&opening).iter().all(|organ| organ.position == Vec3::Y));
}

#[test]
fn a_tube_keeps_up_with_the_tip_that_it_leads_to() {
    for (t, scene) in frames("width: 0.02\naxiom: @Gs f @Gc +(20) A\nA -> f(2) @Gc") {
        let tip = 1.0 + 2.0 * t * 20f32.to_radians().cos();
        assert!((scene.bounds.max.y - tip).abs() < 0.02, "at {t}");
    }
}

#[test]
fn a_new_shoot_is_no_stouter_than_it_will_be() {
    for (_, scene) in frames("width: 0.5\naxiom: F [+A]\nA -> F") {
        let shoot = scene.segments[1];
        assert!(shoot.start_radius <= 0.2501 * shoot.start.distance(shoot.end));
    }
}

#[test]
fn events_play_out_on_the_way_to_their_step() {
    let text =
        "derivation length: 4\nmodule Stump\naxiom: F A\nA -> F [+(60) F ~leaf] A\ninteraction\nF -> F [-(60) F] F";
    let target = nth(&mut grown(text), 3, "F", 1);
    let actions = [
        Action::Prune(target.clone()),
        Action::Derive(vec![target.clone()]),
        Action::Bend { target: target.clone(), degrees: 70.0, axis: Vec3::X },
        Action::Twist { target, degrees: 70.0 },
    ];
    for action in actions {
        let mut timeline = grown(text);
        let untouched = timeline.scene(3.0).unwrap();
        doing(&mut timeline, [(3, action.clone())]);
        let (distance, area) = gap_at_ends(&mut timeline, 2, 0.002);
        assert!(distance < 0.01 && area < 0.03, "{action:?}: {distance}, {area}");

        // The viewer shows them by themselves, from the plant as the user saw it.
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| timeline.scene_during_events(3, 0, share).unwrap());
        assert_near(start.turtle_bounds.max, untouched.turtle_bounds.max);
        assert_eq!(end.segments, timeline.scene(3.0).unwrap().segments);
        assert!(middle.segments != start.segments && middle.segments != end.segments, "{action:?}");
    }
}

/// Turns in a plane, segments, gaps and branches.
fn planar_word(most: usize) -> impl Strategy<Value = Vec<&'static str>> {
    let pieces = vec!["F", "F", "F(0.5)", "f(0.3)", "+(30)", "-(75)", "+(110)", "[+(40) F]", "[-(20) F +(30) F]"];
    prop::collection::vec(prop::sample::select(pieces), 0..most)
}

fn mirrored(text: &str) -> String {
    text.replace("+(", "±(").replace("-(", "+(").replace("±(", "-(")
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_mirrored_grammar_moves_in_the_mirror(
        [axiom, edge, corner] in prop::array::uniform3(planar_word(5)),
        time in 0.0..3.0f64,
    ) {
        let [axiom, edge, corner] = [axiom, edge, corner].map(|word| word.join(" "));
        let text = format!("axiom: F X {axiom}\nF -> F {edge}\nX -> {corner} X");
        let [ours, theirs] = [&text, &mirrored(&text)].map(|text| grown(text).scene(time).unwrap());
        prop_assert_eq!(ours.segments.len(), theirs.segments.len());
        for (one, other) in ours.segments.iter().zip(&theirs.segments) {
            prop_assert!(one.end.abs_diff_eq(other.end * Vec3::new(-1.0, 1.0, 1.0), 1e-2), "{}", text);
        }
    }

    #[test]
    fn a_symmetric_division_stays_symmetric(half in planar_word(4), t in 0.01..0.99f64) {
        let half: Vec<&str> = half.into_iter().filter(|piece| !piece.starts_with('[')).collect();
        let degrees = |piece: &&str| piece.strip_prefix(['+', '-']).map_or(0.0, |rest| {
            rest.trim_matches(['(', ')']).parse::<f32>().unwrap() * if piece.starts_with('+') { 1.0 } else { -1.0 }
        });
        let back: Vec<&str> = half.iter().rev().copied().collect();
        let peak = 2.0 * half.iter().map(degrees).sum::<f32>();
        let text = format!("axiom: F\nF -> F(5) {} -({peak}) {} F(5)", half.join(" "), back.join(" "));
        let segments = grown(&text).scene(t).unwrap().segments.clone();
        let top = segments.last().unwrap().end;
        for (one, other) in segments.iter().zip(segments.iter().rev()) {
            prop_assert!(one.end.abs_diff_eq(other.start.with_y(top.y - other.start.y), 1e-3), "{}", text);
        }
    }

    #[test]
    fn no_corner_of_a_division_travels_much_further_than_it_must(edge in planar_word(7)) {
        let text = format!("axiom: F(2)\nF(x) : x == 2 -> F {} F", edge.join(" "));
        let film = film(&mut grown(&text), 0);
        let tip = |scene: &Arc<Scene>| scene.segments.last().unwrap().end;
        let travelled: f32 = film.windows(2).map(|pair| tip(&pair[0]).distance(tip(&pair[1]))).sum();
        // The longest arc is half a circle.
        prop_assert!(travelled <= std::f32::consts::FRAC_PI_2 * tip(&film[0]).distance(tip(&film[20])) + 1e-3, "{}", text);
    }
}
