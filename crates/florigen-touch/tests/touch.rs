use std::sync::Arc;

use florigen_growth::{Model, Scene, Timeline};
use florigen_touch::{Bodies, Probe, Ray, pick};
use glam::Vec3;

/// Modules 1, 3, 5 and 12 draw a stem, a fruit at x = 4, a flat leaf at x = 8 and a triangle at x = 12.
fn scene() -> Arc<Scene> {
    let text = "blade b = (0, 1) (4, 1)\naxiom: !(1) F(2) @M(4,0) @O(2) @M(8,0) ~b @M(12,0) {. f -(90) f}";
    Timeline::new(Model::from_text(text).unwrap()).scene(0.0).unwrap()
}

#[test]
fn a_ray_finds_the_near_surface_of_each_kind_of_part() {
    let scene = scene();
    for (x, y, source, z) in [(0.3, 1.0, 1, 0.4), (4.0, 0.0, 3, 1.0), (8.5, 3.0, 5, 0.0), (12.2, 0.8, 12, 0.0)] {
        let hit = pick(&scene, &Ray::new(Vec3::new(x, y, 9.0), Vec3::NEG_Z)).unwrap();
        assert!(hit.source == source && hit.point.abs_diff_eq(Vec3::new(x, y, z), 0.02), "{hit:?}");
    }
    assert_eq!(pick(&scene, &Ray::new(Vec3::new(20.0, 0.2, 0.1), Vec3::NEG_X)).unwrap().source, 3);
    let mut beside = Ray::new(Vec3::new(0.7, 1.0, 9.0), Vec3::NEG_Z);
    assert_eq!(pick(&scene, &beside), None);
    beside.slack = 0.8;
    assert_eq!(pick(&scene, &beside).unwrap().source, 1);
}

#[test]
fn the_probe_is_drawn_to_a_body_and_pushed_out_of_it_by_inverse_squares() {
    let (bodies, mut probe) = (Bodies::of(&scene()), Probe::new(0.25));
    (probe.attraction, probe.repulsion) = (3.0, 5.0);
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
