//! Segments joined into smooth axes.

use glam::Vec3;
use proptest::prelude::*;

use crate::{drawn, grown, seeded};

#[test]
fn a_branch_has_a_collar_a_trunk_a_flare_and_a_twig_a_tip_unless_it_bears_something() {
    let wood =
        drawn("material bark = #665544\naxiom: !(1) F(5) [+(60) !(0.2) F(5)] [-(60) !(0.2) F(5) ~bud] F(5)").wood();
    let surfaces: Vec<_> = wood.iter().map(|wood| wood.surface).collect();
    let [trunk, twig, stalk, leader] = surfaces[..] else { panic!("{wood:?}") };
    assert!(trunk.swelling.share > 0.3 && twig.swelling.share > 0.3 && twig.swelling.fades_from > 0.4);
    assert!(twig.start_tangent.abs_diff_eq(twig.cone.direction(), 1e-5));
    assert!(trunk.end_tangent.abs_diff_eq(Vec3::Y, 1e-3) && leader.start_tangent.abs_diff_eq(Vec3::Y, 1e-3));
    assert!(twig.beyond == 0.0 && twig.tip_length > 0.0 && stalk.beyond > stalk.tip_length);
}

#[test]
fn a_sharp_corner_is_kept() {
    let wood = drawn("axiom: F +(90) F").wood();
    assert!(
        wood[0].surface.end_tangent.abs_diff_eq(Vec3::Y, 1e-5)
            && wood[1].surface.start_tangent.abs_diff_eq(Vec3::NEG_X, 1e-5)
    );
}

#[test]
fn bark_keeps_its_place_as_a_stem_thickens_and_grows_at_its_tip() {
    let mut timeline =
        grown("derivation length: 9\naxiom: A\nA -> W +(8) /(137) A\nhomomorphism\nW -> !(0.05 + 0.03*age) F");
    let [young, old] = [4.0, 8.5].map(|time| timeline.scene(time).unwrap().wood());
    for (index, (young, old)) in young.iter().zip(&old).enumerate() {
        assert!((young.distance - index as f32).abs() < 1e-4 && (old.distance - index as f32).abs() < 1e-4);
        assert!(young.surface.side.distance(old.surface.side) < 0.02 && old.radius() > young.radius());
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_gently_bent_axis_has_one_tangent_and_one_radius_at_each_node(
        nodes in prop::collection::vec((0f32..360.0, 0f32..35.0, 0.9f32..1.0, any::<bool>()), 2..8),
    ) {
        let mut word = String::new();
        let mut width = 0.3;
        for &(roll, bend, taper, _) in &nodes {
            width *= taper;
            word += &format!(" /({roll}) &({bend}) [] !({width}) F");
        }
        let twigs = nodes.iter().filter(|node| node.3).count();
        let word = word.replacen("[]", "[&(75) !(0.03) F(0.4)]", twigs);
        let wood = drawn(&format!("axiom: {word}")).wood();
        let axis: Vec<_> = wood.iter().filter(|wood| wood.radius() > 0.05).map(|wood| wood.surface).collect();
        prop_assert_eq!(axis.len(), nodes.len());
        for [below, above] in axis.array_windows() {
            prop_assert!(below.end_tangent.distance(above.start_tangent) < 1e-3 && above.cone.joint < 1e-2);
            prop_assert!((below.cone.end_radius - above.cone.start_radius).abs() < 1e-5);
        }
    }
}
