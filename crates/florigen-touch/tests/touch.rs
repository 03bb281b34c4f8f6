use std::sync::Arc;

use florigen_growth::{Model, Scene, Timeline};
use florigen_shapes::Ring;
use florigen_touch::{Bodies, Picker, Probe, Ray, pick};
use glam::{Vec2, Vec3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn drawn(text: &str) -> Arc<Scene> {
    Timeline::new(Model::from_text(text).unwrap()).scene(0.0).unwrap()
}

fn from_the_front(x: f32, y: f32) -> Ray {
    Ray::new(Vec3::new(x, y, 9.0), Vec3::NEG_Z)
}

/// Modules 1, 3, 5 and 12 draw a stem, a fruit at x = 4, a flat leaf at x = 8 and a triangle at x = 12.
fn scene() -> Arc<Scene> {
    drawn(
        "material m = #808080\nblade b = (0, 1) (4, 1)\naxiom: !(1) F(2) @M(4,0) @O(2) @M(8,0) ~b @M(12,0) {. f -(90) f}",
    )
}

#[test]
fn a_ray_finds_the_near_surface_of_each_kind_of_part() {
    let scene = scene();
    for (x, y, source, z) in [(0.3, 1.9, 1, 0.4), (4.0, 0.0, 3, 1.0), (8.5, 3.0, 5, 0.0), (12.2, 0.8, 12, 0.0)] {
        let hit = pick(&scene, &from_the_front(x, y)).unwrap();
        assert!(hit.source == source && hit.point.abs_diff_eq(Vec3::new(x, y, z), 0.02), "{hit:?}");
    }
    assert_eq!(pick(&scene, &Ray::new(Vec3::new(20.0, 0.2, 0.1), Vec3::NEG_X)).unwrap().source, 3);
    let mut beside = from_the_front(0.7, 1.0);
    assert_eq!(pick(&scene, &beside), None);
    beside.slack = 0.8;
    assert_eq!(pick(&scene, &beside).unwrap().source, 1);
}

#[test]
fn a_flared_foot_and_a_narrow_tip_are_hit_where_they_are_drawn() {
    let hits = |style: &str, x, y| {
        let scene = drawn(&format!("line style: {style}\nmaterial bark = #665544\naxiom: !(1) F(20)"));
        pick(&scene, &from_the_front(x, y)).is_some()
    };
    // Even between two buttresses, the foot's radius is 1.4 times the trunk's 0.5. At the tip, 0.3 of that is left.
    assert!(hits("cylinder", 0.65, 0.05) && !hits("cylinder", 0.65, 3.0) && !hits("jointed", 0.65, 0.05));
    assert!(hits("cylinder", 0.1, 19.95) && !hits("cylinder", 0.3, 19.95) && hits("jointed", 0.3, 19.95));
}

#[test]
fn a_curved_stem_is_hit_outside_its_bend_and_not_inside() {
    // The tangent at the node leans by 15°, so the axis passes 4/27 × 1.5 × tan 15° = 0.06 to the right of this height.
    let scene = drawn("axiom: f !(0.2) F(1.5) +(30) F(1.5)");
    assert!(pick(&scene, &from_the_front(0.15, 2.0)).is_some() && pick(&scene, &from_the_front(-0.06, 2.0)).is_none());
}

#[test]
fn the_probe_is_drawn_to_a_body_and_pushed_out_of_it_by_inverse_squares() {
    let bodies = Bodies::of(&scene());
    let mut probe = Probe::new(0.25);
    probe.attraction = 3.0;
    probe.repulsion = 5.0;
    // The core and the thickness of a cylinder, a sphere and an ellipsoid.
    for (core, thickness) in
        [(Vec3::new(0.0, 1.5, 0.0), 0.5), (Vec3::new(4.0, 0.0, 0.0), 1.0), (Vec3::new(8.0, 2.0, 0.0), 0.04)]
    {
        for (gap, coefficient) in [(0.3, -3.0), (0.2, 5.0)] {
            let touch = bodies.touch(&probe, core + Vec3::Z * (thickness + gap)).unwrap();
            assert!(
                touch.is_touching == (gap < 0.25) && touch.surface.abs_diff_eq(core + Vec3::Z * thickness, 1e-4),
                "{touch:?}"
            );
            assert!(touch.force.abs_diff_eq(Vec3::Z * coefficient / (thickness + gap).powi(2), 1e-2), "{touch:?}");
        }
        assert_eq!(bodies.touch(&probe, core).unwrap().force, Vec3::ZERO);
    }
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1988), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_bound_hides_any_wood_from_a_ray(
        stems in prop::collection::vec((0f32..360.0, 0f32..60.0, -5f32..0.0, 0.2f32..8.0, any::<bool>()), 2..7),
        places in prop::collection::vec((0.01f32..0.99, 0f32..1.0).prop_map(Vec2::from), 8),
    ) {
        let stem = |&(roll, bend, width, length, is_branch): &(f32, f32, f32, f32, bool)| {
            let stem = format!("/({roll}) &({bend}) !({}) F({length})", width.exp2());
            if is_branch { format!("[{stem}] ") } else { stem + " " }
        };
        let scene = drawn(&format!("material bark = #665544\naxiom: {}", stems.iter().map(stem).collect::<String>()));
        let picker = Picker::new(scene.clone());
        for wood in scene.wood() {
            for place in &places {
                // The ray starts a little outside the surface, and heads for the axis.
                let on_surface = wood.surface.point(Ring::Side(place.x.powi(3)), place.y).position;
                let inwards = wood.surface.axis_at(place.x.powi(3)).0 - on_surface;
                let ray = Ray::new(on_surface - 0.2 * inwards, inwards);
                let distance = picker.pick(&ray).map(|hit| hit.point.distance(ray.origin) / inwards.length());
                prop_assert!(distance.is_some_and(|distance| distance < 0.3), "{distance:?}");
            }
        }
    }
}
