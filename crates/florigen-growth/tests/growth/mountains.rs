//! Triangle L-systems: Carpenter's subdivision.

use std::collections::HashSet;

use florigen_growth::Scene;
use glam::{Vec3, Vec3Swizzles};
use proptest::prelude::*;

use crate::layers::built_in;
use crate::{grown, seeded, words};

/// Two triangles that share an edge, one of them written clockwise.
pub const SQUARE: &str = "triangle lsystem
axiom: T { @M(0, 0, 0) P(0) @M(1, 0, 0) P(1) @M(1, 0, -1) P(2) }
    T { @M(0, 0, 0) P(0) @M(0, 0, -1) P(3) @M(1, 0, -1) P(2) }\n";

/// The edges that have a triangle on one side only. A crack would add to them.
fn open_edges(scene: &Scene) -> usize {
    let corners = scene.mesh.faces().map(|face| face.map(|point| (point + 0.0).to_array().map(f32::to_bits)));
    let edges: HashSet<_> = corners.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    assert_eq!(edges.len(), 3 * scene.mesh.triangles.len());
    edges.iter().filter(|&&[a, b]| !edges.contains(&[b, a])).count()
}

#[test]
fn the_mountain_has_4_to_the_n_triangles_for_each_first_one_and_no_cracks() {
    for factors in ["one", "three", "five", "random"] {
        let mut timeline = built_in("mountain", &[("factors", factors)]);
        let first = timeline.modules(0).unwrap();
        let rim = open_edges(&timeline.scene(0.0).unwrap());
        for step in 1..=4 {
            assert_eq!(timeline.modules(step).unwrap(), first * 4usize.pow(step));
            for time in [f64::from(step) - 0.4, step.into()] {
                let scene = timeline.scene(time).unwrap();
                assert_eq!((scene.triangles(), open_edges(&scene)), (first * 4usize.pow(step), rim << step));
            }
        }
    }
}

#[test]
fn one_factor_makes_archimedes_parabola_of_an_edge() {
    // A rise that shrinks fourfold as edges halve gives y = 4h x(1 − x).
    let scene = grown(&format!("{SQUARE}P(a) P(b) -> f(0.5^step) P(0)")).scene(4.0).unwrap();
    let edge: Vec<Vec3> = scene.mesh.faces().flatten().filter(|point| point.z == 0.0).collect();
    assert!(edge.len() > 16 && edge.iter().all(|p| (p.y - 2.0 * p.x * (1.0 - p.x)).abs() < 1e-6), "{edge:?}");
}

#[test]
fn a_production_takes_its_two_labels_in_either_order_and_faces_are_told_where_they_are() {
    let text = "triangle lsystem\naxiom: T(0, 0) { @M(0, 0, 0) A @M(2, 0, 0) B(5) @M(0, 2, -2) A }
B(n) A -> f(0) C(n)\nA A -> f(0.5) D";
    let words = words(text, 1);
    assert_eq!(words[0], "T(0.666667,45){@M(0,0,0)A@M(2,0,0)B(5)@M(0,2,-2)A}");
    assert!(words[1].ends_with("{@M(1,0,0)C(5)@M(1,1,-1)C(5)@M(0,2,-1)D}"), "{}", words[1]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn random_rises_open_no_crack_and_fold_nothing_over(seed in 0..1000u32, roughness in 0.0..2.0f32, time in 0.1..4.0f64) {
        let rule = format!("seed: {seed}\nP(a) P(b) -> f({roughness}*ran(-1, 1) + a/9) P(floor(ran(4)))");
        let scene = grown(&format!("{SQUARE}{rule}")).scene(time).unwrap();
        prop_assert_eq!(open_edges(&scene), 4 << time.ceil() as u32);
        let each = 1.0 / 4f32.powf(time.ceil() as f32);
        prop_assert!(scene.mesh.faces().all(|[a, b, c]| ((c - a).xz().perp_dot((b - a).xz()) / each - 1.0).abs() < 1e-4));
    }
}
