//! Animated glTF, played and set beside stills.

use std::collections::HashSet;

use florigen_export::{Animation, Glb, Identity, TooLarge};
use florigen_growth::{MemoryFiles, Model, Options, Scene, Timeline, load, locate};
use florigen_wind::{Rig, Wind};
use glam::Vec3;
use gltf::animation::Property;
use gltf::animation::util::ReadOutputs;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::player::{Player, Shown, bounds_and_area};

const WIND_SECONDS: f32 = 2.0;

fn from_text(text: &str) -> Timeline {
    Timeline::new(Model::from_text(text).unwrap())
}

fn from_gallery(name: &str) -> Timeline {
    let files = MemoryFiles::default();
    Timeline::new(load(&files, &locate(&files, name.as_ref()).unwrap(), &Options::default()).into_model().unwrap())
}

/// A step takes a second.
fn animation(timeline: &mut Timeline, to: f64, most_pieces: usize) -> Result<Animation, TooLarge> {
    let mut animation = Animation::new(timeline.scene(to).unwrap(), Vec3::Z, most_pieces)?;
    for time in Animation::times(0.0, to, to, 8) {
        let scene = timeline.scene(time).unwrap();
        let parts = timeline.parts(time).unwrap();
        let identify =
            |source| parts.get(source).map(|part| Identity { id: part.id, parent: part.parent, name: part.name });
        animation.add(time as f32, &scene, identify)?;
    }
    Ok(animation)
}

fn bytes_of(animation: Animation) -> Vec<u8> {
    let mut bytes = Vec::new();
    animation.write(&mut bytes).unwrap();
    bytes
}

fn played(timeline: &mut Timeline, to: f64) -> Player {
    Player::new(&bytes_of(animation(timeline, to, 20_000).unwrap()))
}

/// By what share of the plant's size the bounds differ from a still's, and by what share the area.
fn errors(shown: &[Shown], scene: &Scene) -> [f32; 2] {
    if scene.is_empty() {
        return [0.0, bounds_and_area(shown).1];
    }
    let mut still = Vec::new();
    Glb::new(scene, Vec3::Z).write(&mut still).unwrap();
    let (bounds, area) = bounds_and_area(shown);
    let (wanted, wanted_area) = bounds_and_area(&Player::new(&still).at(&[]));
    let apart = (bounds.min - wanted.min).abs().max((bounds.max - wanted.max).abs());
    [apart.max_element() / wanted.size().max_element(), (area - wanted_area).abs() / wanted_area.max(1e-20)]
}

fn assert_follows(timeline: &mut Timeline, to: f64, name: &str) {
    let player = played(timeline, to);
    let uneven = (1..12).map(|index| to * (f64::from(index) + 0.37) / 12.0);
    for time in uneven.chain([1.0, (to / 2.0).round(), to - 0.03, to]) {
        let [bounds, area] = errors(&player.at(&[("growth", time as f32)]), &timeline.scene(time).unwrap());
        assert!(bounds < 0.03 && area < 0.15, "{name} at {time}: {bounds} and {area}");
    }
}

#[test]
fn growth_has_the_bounds_and_the_area_of_a_still_at_any_time() {
    for (name, to) in [
        ("rose-campion", 27),
        ("cordate-leaf", 14),
        ("tulip", 37),
        ("bush", 4),
        ("koch", 3),
        ("moss-leaf", 10),
        ("cherries", 14),
    ] {
        assert_follows(&mut from_gallery(name), to.into(), name);
    }
    let texts = [
        "angle: 25.7\naxiom: F\nF -> F[+F]F[-F]F",
        "line style: pixel\naxiom: F\nF -> F[+F]F",
        "line style: ribbon\naxiom: F\nF -> F[+F]F",
        "axiom: !(0.3) @Gs A\nA -> f &(20) @Gc(3) [@!(4) + F ~leaf(-1, 1, 0)] A",
        "axiom: @M(40, 9, 0) F A\nA -> F [+ f(3) B] A\nB : age > 0 -> *\nhomomorphism\nB -> @O(1)",
    ];
    for text in texts {
        assert_follows(&mut from_text(text), 4.0, text);
    }
}

#[test]
fn at_rest_it_is_the_last_scene_and_rose_campion_is_under_ten_megabytes() {
    let mut timeline = from_gallery("rose-campion");
    let length = timeline.model().derivation_length().into();
    let bytes = bytes_of(animation(&mut timeline, length, 20_000).unwrap());
    assert!(bytes.len() < 10_000_000, "{}", bytes.len());
    let [bounds, area] = errors(&Player::new(&bytes).at(&[]), &timeline.scene(length).unwrap());
    assert!(bounds < 0.002 && area < 0.02, "{bounds} {area}");
}

#[test]
fn keys_are_far_enough_apart_for_blender_and_weights_lie_between_0_and_1() {
    let Player(file) = played(&mut from_gallery("tulip"), 30.0);
    let mut weights = 0;
    for channel in file.animations().flat_map(|clip| clip.channels()) {
        let reader = channel.reader(|_| file.blob.as_deref());
        let frames: Vec<f32> = reader.read_inputs().unwrap().map(|second| 24.0 * second).collect();
        assert!(frames.array_windows().all(|[a, b]| b - a > 0.0105));
        if let Some(ReadOutputs::MorphTargetWeights(keys)) = reader.read_outputs() {
            weights += keys.into_f32().inspect(|weight| assert!((0.0..=1.0).contains(weight))).count();
        }
    }
    assert!(weights > 0);
}

#[test]
fn stems_stay_joined_between_keys() {
    let player =
        played(&mut from_text("module S\naxiom: A\nA -> S A\nhomomorphism\nS -> !(0.1) +(9*age) F(1 + age^2/9)"), 7.0);
    for second in [2.3, 4.56, 6.94] {
        let stems: Vec<Shown> = player.at(&[("growth", second)]).into_iter().filter(|part| part.area > 0.0).collect();
        assert_eq!(stems.len(), second.ceil() as usize);
        for [one, next] in stems.array_windows() {
            let gaps = one.points.iter().flat_map(|a| next.points.iter().map(|b| a.distance(*b)));
            assert!(gaps.fold(f32::MAX, f32::min) < 0.025, "{} at {second}", one.name);
        }
    }
}

/// Without bark, a foot swells by 0.15 of its radius, and that fades by a factor of e in each 1.5 radii.
#[test]
fn a_growing_stem_has_its_flare() {
    let player = played(
        &mut from_text("material m = #808080\naxiom: A(6)\nA(x) -> A(x + 1)\nhomomorphism\nA(x) -> !(2) F(x)"),
        1.0,
    );
    for second in [0.0, 1.0] {
        let points = &player.at(&[("growth", second)])[0].points;
        assert!(points.iter().any(|point| (0.5..3.0).contains(&point.y)));
        for point in points {
            let radius = 1.0 + 0.15 * (-point.y.max(0.0) / 1.5).exp();
            assert!((point.x.hypot(point.z) - radius).abs() < 0.05, "{point}");
        }
    }
}

#[test]
fn like_organs_share_a_mesh_and_what_keeps_still_has_no_keys() {
    let text = "module Leaf\naxiom: repeat(30)( f(0.1) /(137.5) [Leaf] ) @O(1)\nhomomorphism\nLeaf -> &(60) ~leaf(1, fold = 80 - 9*age)";
    let Player(file) = played(&mut from_text(text), 8.0);
    let clip = file.animations().next().unwrap();
    assert_eq!((file.meshes().len(), clip.channels().count()), (2, 30));
    assert!(clip.samplers().all(|sampler| sampler.input().count() < 20) && clip.samplers().count() == 1);
    assert_eq!(file.extensions_required().count(), 0);
}

#[test]
fn a_colour_changes_with_age_in_small_steps() {
    let text = "material a = #000000\nmaterial b = #ff0000\nmodule Ball\naxiom: Ball\nhomomorphism\nBall -> ;(a, b, age/4) @O(1)";
    let player = played(&mut from_text(text), 4.0);
    for second in [0.0, 0.77, 2.0, 3.3, 4.0] {
        let shown: Vec<Shown> = player.at(&[("growth", second)]).into_iter().filter(|part| part.area > 0.0).collect();
        let red = 1.055 * shown[0].colour[0].powf(1.0 / 2.4) - 0.055;
        assert!(shown.len() == 1 && (red - second / 4.0).abs() < 0.08, "{second}: {red}");
    }
}

#[test]
fn the_wind_is_a_clip_of_its_own_that_sways_the_plant_as_in_a_film() {
    let mut timeline = from_text("axiom: !(0.04) A\nA -> F [&(50) F ~leaf] /(137.5) A");
    let mut animation = animation(&mut timeline, 6.0, 1000).unwrap();
    let rig = Rig::new(timeline.scene(6.0).unwrap());
    let mut wind = Wind::new(5.0);
    wind.period_seconds = Some(WIND_SECONDS.into());
    for second in (0..=30u8).map(|key| WIND_SECONDS * f32::from(key) / 30.0) {
        animation.add_wind(second, &rig.pose(&wind, second.into()).scene());
    }
    let player = Player::new(&bytes_of(animation));
    let nodes =
        |clip: gltf::Animation| clip.channels().map(|channel| channel.target().node().index()).collect::<Vec<_>>();
    let [growth, sway] = <[_; 2]>::try_from(player.0.animations().map(nodes).collect::<Vec<_>>()).unwrap();
    assert!(sway.iter().all(|node| !growth.contains(node)));
    for second in [0.3, 1.11] {
        let swayed = rig.pose(&wind, second.into()).scene();
        let [with, _] = errors(&player.at(&[("wind", second)]), &swayed);
        let [without, _] = errors(&player.at(&[]), &swayed);
        assert!(with < 0.01 && without > 0.02, "{with} {without}");
    }
}

#[test]
fn a_plant_with_too_many_pieces_is_refused() {
    assert_eq!(animation(&mut from_text("axiom: F\nF -> FF"), 7.0, 100).err(), Some(TooLarge::Pieces(128)));
}

/// Those that are large enough to see.
fn seen(shown: Vec<Shown>) -> Vec<Shown> {
    shown.into_iter().filter(|piece| piece.area > 1e-6).collect()
}

#[test]
fn godot_shows_one_whole_copy_while_a_colour_or_a_name_changes() {
    let texts = [
        "material a = #000000\nmaterial b = #ff0000\nmodule A\naxiom: f A\nhomomorphism\nA -> ;(a, b, age/4) @O(1)",
        "module A, B\naxiom: f A\nA -> B\nB -> A\nhomomorphism\nA -> @O(1)\nB -> @O(1)",
    ];
    for text in texts {
        let mut timeline = from_text(text);
        let player = played(&mut timeline, 4.0);
        for second in (0..120u8).map(|frame| (f32::from(frame) + 0.5) / 30.0) {
            let shown = seen(player.in_godot(second));
            let [bounds, area] = errors(&shown, &timeline.scene(second.into()).unwrap());
            assert!(shown.len() == 1 && bounds < 0.01 && area < 0.01, "{text} at {second}: {bounds} {area}");
        }
    }
}

#[test]
fn godot_shows_a_whole_stem_while_its_segments_divide() {
    for successor in ["FF", "F[+F]F[-F]F"] {
        let mut timeline = from_text(&format!("width: 0.02\naxiom: F\nF -> {successor}"));
        let player = played(&mut timeline, 3.0);
        for second in (0..90u8).map(|frame| (f32::from(frame) + 0.5) / 30.0) {
            let [bounds, area] = errors(&seen(player.in_godot(second)), &timeline.scene(second.into()).unwrap());
            assert!(bounds < 0.03 && area < 0.15, "{successor} at {second}: {bounds} {area}");
        }
    }
}

#[test]
fn a_segment_that_divides_at_each_step_of_a_long_life_keeps_its_size() {
    assert_follows(&mut from_text("width: 0.1\naxiom: F G\nF -> F G"), 140.0, "the halving segment");
}

#[test]
fn godot_has_the_forms_that_never_change_and_the_turn_of_a_leaf_that_falls() {
    let text = "module Leaf\naxiom: [~leaf(1, arch = 0)] [+(90) ~leaf(1, arch = 170)] [-(120) Leaf]\n\
        Leaf : age > 1 -> *\nhomomorphism\nLeaf -> ~leaf(2)";
    let mut timeline = from_text(text);
    let player = played(&mut timeline, 4.0);
    for second in [0.5, 3.9] {
        let [bounds, area] = errors(&seen(player.in_godot(second)), &timeline.scene(second.into()).unwrap());
        assert!(bounds < 0.01 && area < 0.02, "{second}: {bounds} {area}");
    }
    assert_eq!(seen(player.at(&[])).len(), seen(player.at(&[("growth", 4.0)])).len());
}

#[test]
fn no_node_rests_with_a_scale_of_zero_or_with_weights_that_no_channel_gives() {
    let Player(file) = played(&mut from_gallery("rose-campion"), 27.0);
    let channels = file.animations().flat_map(|clip| clip.channels());
    let morphing = channels.filter(|channel| channel.target().property() == Property::MorphTargetWeights);
    let morphed: HashSet<usize> = morphing.map(|channel| channel.target().node().index()).collect();
    assert!(file.nodes().any(|node| node.weights().is_some()));
    for node in file.nodes() {
        assert!(!node.transform().decomposed().2.contains(&0.0), "{:?}", node.name());
        assert!(node.weights().is_none() || morphed.contains(&node.index()), "{:?}", node.name());
    }
}

#[test]
fn a_longer_life_in_the_same_seconds_takes_no_more_scenes() {
    let scenes = |steps: f64| Animation::times(0.0, steps, 10.0, 8).len();
    assert_eq!(scenes(1000.0), 1001, "each whole step");
    for steps in [100.0, 300.0, 301.0, 1200.0, 1201.0, 1e4, 1e6] {
        assert!((300..=1201).contains(&scenes(steps)), "{steps}: {}", scenes(steps));
    }
}

#[test]
fn pieces_that_rest_between_their_moves_follow_the_plant() {
    // The stem sways for a while, rests, and sways again, with all that it carries. Its leaves come and go.
    let text = "module S, L\naxiom: !(0.1) F S A\nA -> F(0.3) [&(50) L] /(137) A\nL : age > 9 -> *\nhomomorphism\n\
        S -> +(20*min(age, 3) - 30*max(0, min(age - 20, 2)))\nL -> ~leaf(min(1, age/3))";
    assert_follows(&mut from_text(text), 30.0, "the resting stem");
}

#[test]
fn every_vertex_of_a_leaf_with_a_form_of_its_own_is_in_its_place() {
    let text = "module L\naxiom: repeat(40)( f(3) [L] )\nblade b = (0,0) (0.4,0.3) (1,0) teeth 12\nhomomorphism\n\
        L -> ~b(1, fold=ran(80)*age/4, curl=ran(200)*age/4, ruffle=ran(0.5), twist=ran(90)*age/4)";
    let mut timeline = from_text(text);
    let player = played(&mut timeline, 4.0);
    for time in [0.0, 1.3, 2.77, 4.0] {
        let scene = timeline.scene(time).unwrap();
        let shown = seen(player.at(&[("growth", time as f32)]));
        for (shape, leaf) in scene.numbered_organs() {
            let mesh = scene.organ_meshes().of(shape, leaf, 0);
            let played = shown.iter().find(|piece| piece.points[0].distance(leaf.position) < 1.0).unwrap();
            for vertex in &mesh.vertices {
                let wanted = leaf.place(vertex).position;
                let gap = played.points.iter().map(|point| point.distance(wanted)).fold(f32::MAX, f32::min);
                assert!(gap < 0.025, "{gap} at {time}");
            }
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_grammar_has_a_stills_bounds_and_area_at_whole_steps(
        successors in prop::collection::vec(prop::collection::vec(prop::sample::select(&[
            "F", "F", "A", "B", "+", "&(30)", "/(100)", "[+A]", "[^B]", "~leaf", "@O(0.4)", "f", "[{. f . - f .}]", "[%]",
        ][..]), 1..6), 2),
    ) {
        let [a, b] = [0, 1].map(|index| successors[index].join(" "));
        let mut timeline = from_text(&format!("axiom: F A\nA -> {a}\nB -> {b}"));
        let player = played(&mut timeline, 3.0);
        for step in 0..=3u8 {
            let [bounds, area] = errors(&player.at(&[("growth", step.into())]), &timeline.scene(step.into()).unwrap());
            prop_assert!(bounds < 0.02 && area < 0.08, "{step}: {bounds} {area}");
        }
    }
}
