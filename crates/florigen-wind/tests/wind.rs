use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use florigen_growth::{MemoryFiles, Model, Options, Scene, Timeline, load, locate};
use florigen_wind::{Rig, Wind};
use glam::Vec3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn grown(text: &str, time: f64) -> Arc<Scene> {
    Timeline::new(Model::from_text(text).unwrap()).scene(time).unwrap()
}

fn blown(calm: &Arc<Scene>, strength: f32, seconds: f64) -> Scene {
    Rig::new(calm.clone()).pose(&Wind::new(strength), seconds).scene()
}

fn points(scene: &Scene) -> Vec<Vec3> {
    let ends = scene.segments.iter().flat_map(|segment| [segment.start, segment.end]);
    let organs = scene.organs().map(|(_, organ)| organ.position);
    ends.chain(organs).chain(scene.mesh.vertices.iter().map(|vertex| vertex.position)).collect()
}

/// The farthest that any point goes in twenty seconds of a light breeze.
fn sway(text: &str, point: impl Fn(&Scene) -> Vec3) -> f32 {
    let calm = grown(text, 0.0);
    (0..200).map(|tick| point(&blown(&calm, 1.0, f64::from(tick) / 10.0)).distance(point(&calm))).fold(0.0, f32::max)
}

fn tip(scene: &Scene) -> Vec3 {
    scene.segments[scene.segments.len() - 1].end
}

#[track_caller]
fn assert_whole(calm: &Scene, swayed: &Scene, name: &str) {
    let slack = 1e-3 * calm.bounds.size().max_element();
    let mut places = HashMap::new();
    for (before, after) in points(calm).into_iter().zip(points(swayed)) {
        let gap = places.entry(before.to_array().map(f32::to_bits)).or_insert(after).distance(after);
        assert!(gap <= slack, "{name} comes apart by {gap} at {before}");
    }
    for (before, after) in calm.segments.iter().zip(&swayed.segments) {
        assert!((before.start.distance(before.end) - after.start.distance(after.end)).abs() <= 0.01 * slack, "{name}");
    }
    for (before, after) in calm.mesh.faces().zip(swayed.mesh.faces()) {
        assert!((before[0].distance(before[2]) - after[0].distance(after[2])).abs() <= 2.0 * slack, "{name}");
    }
    for ((_, before), (_, after)) in calm.organs().zip(swayed.organs()) {
        assert!((after.size() / before.size() - 1.0).abs() < 1e-4, "{name}");
    }
}

#[test]
fn plants_of_every_make_sway_and_stay_whole() {
    let files = MemoryFiles::default();
    for name in ["rose-campion", "cordate-leaf", "lobed-leaf", "bush", "garden-of-l", "cherries", "flower-field"] {
        let model = load(&files, &locate(&files, Path::new(name)).unwrap(), &Options::default()).into_model().unwrap();
        let last = f64::from(model.derivation_length());
        let mut timeline = Timeline::new(model);
        for calm in [last - 1.5, last].map(|time| timeline.scene(time).unwrap()) {
            let swayed = blown(&calm, 2.0, 1.7);
            assert_whole(&calm, &swayed, name);
            let moved = points(&calm).iter().zip(points(&swayed)).map(|(a, b)| a.distance(b)).fold(0.0, f32::max);
            assert!((0.002..0.2).contains(&(moved / calm.bounds.size().max_element())), "{name}: {moved}");
        }
    }
}

#[test]
fn a_thin_or_laden_stem_sways_more_and_its_foot_stays() {
    let bare = sway("axiom: !(0.1) repeat(10)(F)", tip);
    assert!(sway("axiom: !(0.05) repeat(10)(F)", tip) > 1.3 * bare);
    let laden = sway("axiom: !(0.1) repeat(10)(F) [&(90) ~leaf(4)] [^(90) ~leaf(4)]", tip);
    assert!(laden > 1.2 * bare, "{laden} {bare}");
    assert_eq!(sway("axiom: !(0.1) repeat(10)(F)", |scene| scene.segments[0].start), 0.0);
}

#[test]
fn the_size_of_the_unit_makes_no_difference() {
    let small = sway("axiom: !(0.1) F F [+F] F", tip);
    assert!((sway("length: 1000\naxiom: !(100) F F [+F] F", tip) / small / 1000.0 - 1.0).abs() < 1e-3);
}

#[test]
fn a_stem_that_divides_keeps_its_sway() {
    let whole = sway("axiom: !(0.1) F(4) F(4)", tip);
    assert!((sway("axiom: !(0.1) repeat(16)(F(0.5))", tip) / whole - 1.0).abs() < 0.1);
}

#[test]
fn what_stands_at_a_distance_is_carried_as_one_piece() {
    let calm = grown("axiom: !(0.1) F(5) [+ F(3)] F(5) [f(0.5) @O(0.2) - f(0.5) @O(0.2)]", 0.0);
    let reach = |scene: &Scene| scene.organs().map(|(_, ball)| ball.position.distance(tip(scene))).collect::<Vec<_>>();
    for (before, after) in reach(&calm).into_iter().zip(reach(&blown(&calm, 4.0, 0.6))) {
        assert!((before - after).abs() < 1e-4);
    }
}

#[test]
fn what_is_set_back_along_a_stem_stays_on_it() {
    let side = "[f(-3) +(60) F(2) [f(-1) +(60) F]] [f(-5) &(60) ~leaf] [f(-7) -(60) {. f +(50) f .}]";
    let swayed = blown(&grown(&format!("axiom: !(0.05) F(10) {side}"), 0.0), 4.0, 0.6);
    let on = |segment: usize, share: f32| swayed.segments[segment].start.lerp(swayed.segments[segment].end, share);
    let leaf = swayed.organs().next().unwrap().1.position;
    let bases = [swayed.segments[1].start, swayed.segments[2].start, leaf, swayed.mesh.vertices[0].position];
    for (base, wanted) in bases.into_iter().zip([on(0, 0.7), on(1, 0.5), on(0, 0.5), on(0, 0.3)]) {
        assert!(base.distance(wanted) < 1e-4, "{base} {wanted}");
    }
}

#[test]
fn a_blade_flutters_and_a_fruit_does_not() {
    let end = |scene: &Scene| scene.organs().map(|(_, organ)| organ.axes.y_axis).sum();
    assert!(sway("axiom: ~leaf", end) > 0.02);
    assert_eq!(sway("axiom: @O(1)", end), 0.0);
}

#[test]
fn a_gust_reaches_the_downwind_plant_later() {
    // Two plants stand one height apart, which a gust crosses in a second. Means over two seconds leave out the sway.
    let calm = grown("axiom: !(0.1) [repeat(10)(F)] -(90) f(10) +(90) repeat(10)(F)", 0.0);
    let lean = |segment: usize| -> Vec<f32> {
        let at = |tick: u32| {
            blown(&calm, 1.0, f64::from(tick) / 10.0).segments[segment].end.x - calm.segments[segment].end.x
        };
        (0..900).map(at).collect::<Vec<_>>().windows(24).map(|window| window.iter().sum()).collect()
    };
    let upwind = lean(9);
    let downwind = lean(19);
    let mismatch = |lag: usize| (20..800).map(|tick| (upwind[tick] - downwind[tick + lag - 20]).powi(2)).sum::<f32>();
    let best = (0..=40).min_by(|&a, &b| mismatch(a).total_cmp(&mismatch(b))).unwrap();
    assert!((27..=33).contains(&best), "{best}");
}

#[test]
fn a_layer_and_an_empty_plant_keep_still() {
    let files = MemoryFiles::default();
    let model = load(&files, &locate(&files, Path::new("moss-leaf")).unwrap(), &Options::default()).into_model();
    for calm in [Timeline::new(model.unwrap()).scene(4.0).unwrap(), grown("axiom: A", 0.0), grown("axiom: F(0)", 0.0)] {
        assert_eq!(points(&blown(&calm, 3.0, 1.0)), points(&calm));
    }
}

#[test]
fn a_plant_that_is_posed_in_many_chunks_stays_whole() {
    let bush = grown("axiom: A\nA -> F [+(31) /(50) A] [&(43) F(0.7) A] /(77) F(0.9) A", 8.0);
    let vine = grown("axiom: repeat(5000)(F /(20) +(0.1) [&(60) F] [^(60) F])", 0.0);
    for calm in [bush, vine] {
        assert!(calm.segments.len() > 9000);
        let swayed = blown(&calm, 3.0, 1.0);
        let nodes = swayed.tree.nodes();
        assert!(nodes.iter().all(|node| node.start == nodes[node.parent as usize].end));
        let mut pairs = calm.segments.iter().zip(&swayed.segments);
        assert!(pairs.all(|(before, after)| before.end != after.end));
    }
}

#[test]
fn a_table_that_is_still_held_is_not_written_again() {
    let rig = Rig::new(grown("axiom: F F [+F ~leaf] F", 0.0));
    let table = |seconds: f64| rig.pose(&Wind::new(2.0), seconds).sway();
    let held = table(1.0);
    let wanted = held.bones().to_vec();
    (2..9).for_each(|second| assert_ne!(table(second.into()).bones(), wanted));
    assert_eq!(held.bones(), wanted);
    assert_eq!(table(1.0).bones(), wanted);
}

fn branch() -> impl Strategy<Value = String> {
    let part = prop::sample::select(vec!["F", "F(0.37)", "A", "~leaf", "+(31)", "&(47)", "/(113)", "{. f +(50) f .}"]);
    part.prop_map(|part| if part.starts_with('{') { format!("[{part}]") } else { part.to_owned() }).prop_recursive(
        3,
        24,
        6,
        |inner| {
            prop::collection::vec(inner, 1..6).prop_map(|parts| format!("[&(23) /(71) F(0.9) {}]", parts.join(" ")))
        },
    )
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1988), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_plant_stays_whole_and_loops(successor in branch(), time in 0.0..3.0, strength in 0.1..10.0f32, period in 0.5..30.0) {
        let calm = grown(&format!("axiom: F A\nA -> F {successor} +(7) A"), time);
        let rig = Rig::new(calm.clone());
        let mut wind = Wind::new(strength);
        wind.period_seconds = Some(period);
        let [first, last] = [0.3, 0.3 + period].map(|seconds| rig.pose(&wind, seconds).scene());
        assert_whole(&calm, &first, &successor);
        prop_assert!(points(&first).iter().zip(points(&last)).all(|(a, b)| a.distance(b) < 1e-4));
    }

    #[test]
    fn sway_does_not_jump_at_a_step(successor in branch(), step in 1..3u8) {
        let text = format!("width: 0.1\naxiom: F F A\nA -> F {successor} +(7) A");
        let [before, after] = [-1e-3, 1e-3].map(|off| blown(&grown(&text, f64::from(step) + off), 2.0, 1.3).segments[1].end);
        prop_assert!(before.distance(after) < 2e-3);
    }
}
