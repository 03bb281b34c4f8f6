//! Blades that stay small where a stem is in their way.

use florigen_growth::Scene;
use proptest::prelude::*;

use crate::blades::organs;
use crate::packing::pierces;
use crate::{drawn, from_gallery, grown, seeded};

/// How far each of two opposite blades reaches from their stalk, with an upright stem at a place beside it.
fn reaches(along: f32, aside: f32) -> Vec<f32> {
    let stem = format!("[&(90) f({along}) +(90) f({aside}) -(90) ^(90) !(0.04) F(2)]");
    let whorl = "!(0.04) F [&(90) ~b(1)] [^(90) ~b(1)]";
    let scene = drawn(&format!("blade b = (0, 0.02) (0.6, 0.3) (1, 0) yielding 0.1\naxiom: {stem} {whorl}"));
    let reach = |blade: &Vec<[glam::Vec3; 3]>| blade.iter().flatten().map(|corner| corner.z.abs()).fold(0.0, f32::max);
    organs(&scene).iter().map(reach).collect()
}

#[test]
fn a_whorl_stops_short_of_a_stem_and_takes_no_notice_of_its_stalk_or_a_far_one() {
    let stunted = reaches(0.7, 0.0);
    assert!((0.4..0.68).contains(&stunted[0]) && (stunted[0] - stunted[1]).abs() < 1e-5, "{stunted:?}");
    assert!(reaches(1.3, 0.0).iter().all(|reach| (reach - 1.0).abs() < 1e-3));
}

#[test]
fn the_stems_that_a_blade_is_joined_to_are_not_in_its_way_and_any_other_is() {
    let size = |axiom: &str| {
        let scene = drawn(&format!("blade b = (0, 0.02) (0.6, 0.3) (1, 0) yielding 0.1\naxiom: !(0.04) {axiom}"));
        scene.organs().next().unwrap().1.size()
    };
    for joined in ["F [&(90) ~b] F", "F F(0) [&(90) ~b] F(0) F", "F &(90) f(0.05) ~b", "[F] f [&(90) ~b]"] {
        assert!((size(joined) - 1.0).abs() < 1e-6, "{joined}");
    }
    // These stems have the blade's stalk for their parent, but start away from its base.
    for crossing in ["F [f(0.6) &(90) f(-1) F(2)] ~b", "[f(0.6) &(90) f(-1) F(2)] ~b", "[f(0.6) F(0)] ~b"] {
        assert!(size(crossing) < 0.7, "{crossing}");
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_stem_that_moves_a_little_changes_a_blade_a_little(along in 0.0f32..1.3, aside in 0.0f32..0.7) {
        let before = reaches(along, aside)[0];
        let after = reaches(along + 0.005, aside + 0.005)[0];
        prop_assert!((before - after).abs() < 0.04, "{before} and {after}");
    }
}

/// The share of the blades that the axis of some stem passes through.
fn pierced_share(scene: &Scene) -> f32 {
    let blades = organs(scene);
    let pierced = blades.iter().zip(scene.numbered_organs()).filter(|(triangles, (_, blade))| {
        let is_near = |stem: &&_| {
            let florigen_scene::Segment { start, end, .. } = **stem;
            end != blade.position && start.distance(blade.position) < start.distance(end) + 2.0 * blade.size()
        };
        let mut near = scene.segments.iter().filter(is_near);
        near.any(|stem| triangles.iter().any(|&triangle| pierces(stem.start, stem.end, triangle)))
    });
    pierced.count() as f32 / blades.len() as f32
}

/// With `--nocapture` this prints the figures in docs/performance.md.
#[test]
fn stems_do_not_grow_through_the_senstrees_flowers() {
    let text = include_str!("../../../../models/senstree.lsys");
    for time in [26.0, 30.5, 35.0] {
        let [on, off] = [text, &text.replace("yielding 0.1", "")]
            .map(|text| 100.0 * pierced_share(&grown(text).scene(time).unwrap()));
        println!("senstree at {time}: {on:.1}% of petals are pierced, and {off:.1}% if they do not yield");
        assert!(on < 0.1 * off);
    }
}

#[test]
fn flowers_are_stunted_alike_on_any_number_of_threads() {
    let [alone, shared] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| from_gallery("senstree", &[]).scene(30.5).unwrap())
    });
    assert!(alone.instances == shared.instances);
}
