//! The turtle's geometry, against values from mathematics.

use std::f32::consts::PI;

use florigen_scene::{LineStyle, Mesh};
use glam::Vec3;
use proptest::prelude::*;

use crate::geometry::{Shape, triangle_area};
use crate::{drawn, grown, seeded};

fn tip(commands: &str) -> Vec3 {
    drawn(&format!("angle: 90\naxiom: {commands}")).segments.last().unwrap().end
}

#[test]
fn rotations_follow_cpfgs_conventions() {
    let cases = [
        ("F", Vec3::Y),
        ("+F", Vec3::NEG_X),
        ("-F", Vec3::X),
        ("&F", Vec3::NEG_Z),
        ("^F", Vec3::Z),
        ("/+F", Vec3::NEG_Z),
        ("\\+F", Vec3::Z),
        ("|F(2)", -2.0 * Vec3::Y),
        ("[+F]fF", 2.0 * Vec3::Y),
        ("@M(1,2,3) @R(1,0,0) @D(2) F", Vec3::new(3.0, 2.0, 3.0)),
        ("-/(33) $ &F", Vec3::NEG_Y),
    ];
    for (commands, expected) in cases {
        assert!(tip(commands).abs_diff_eq(expected, 1e-6), "{commands}: {}", tip(commands));
    }
}

#[test]
fn a_segment_tapers_to_the_next_width_unless_a_bracket_intervenes() {
    let radii = |commands: &str| {
        drawn(&format!("axiom: !(1) {commands}"))
            .segments
            .iter()
            .map(|s| [s.start_radius, s.end_radius])
            .collect::<Vec<_>>()
    };
    assert_eq!(radii("F + !(0.5) F"), [[0.5, 0.25], [0.25, 0.25]]);
    assert_eq!(radii("F [] !(0.5) F"), [[0.5, 0.5], [0.25, 0.25]]);
}

#[test]
fn tropism_turns_by_elasticity_times_the_torque() {
    let scene = drawn("tropism: (0, -1, 0) elasticity 0.2\naxiom: -(90) F F F");
    let droop = |i: usize| (scene.segments[i].start.y - scene.segments[i].end.y).asin();
    assert!(
        droop(0).abs() < 1e-6 && (droop(1) - 0.2).abs() < 1e-5 && (droop(2) - 0.2 - 0.2 * 0.2f32.cos()).abs() < 1e-5
    );
    let settled = *grown("tropism: (0, 1, 0) elasticity 0.3 angle 60\naxiom: +F\nF -> FF")
        .scene(6.0)
        .unwrap()
        .segments
        .last()
        .unwrap();
    assert!(((settled.end - settled.start).y - 0.5).abs() < 1e-4);
}

fn polygon_area(commands: &str) -> f32 {
    drawn(&format!("angle: 90\naxiom: {commands}")).mesh.faces().map(triangle_area).sum()
}

#[test]
fn polygons_are_filled_exactly() {
    let cases = [
        ("{. f(2) - f(3) - f(2)}", 6.0),
        // A U, which a fan from its first corner would overfill.
        ("{. f(3) - f - f(2) + f + f(2) - f - f(3)}", 7.0),
        ("/(40) &(25) {. f(3) - f - f(2) + f + f(2) - f - f(3)}", 7.0),
        ("{. f(2) [+ {. f + f + f}] - f(2) - f(2)}", 5.0),
        ("{. [+ G(3) .] [G(4) .]}", 6.0),
    ];
    for (commands, area) in cases {
        assert!((polygon_area(commands) - area).abs() < 1e-4, "{commands}: {}", polygon_area(commands));
    }
}

#[test]
fn the_cordate_framework_is_spanned_by_triangles_between_neighbouring_veins() {
    let scene = grown("angle: 10\naxiom: [A][B]\nA -> [+A{.].C.}\nB -> [-B{.].C.}\nC -> GC").scene(6.0).unwrap();
    // Each half has veins of length 5, 4, 3, 2 and 1, ten degrees apart.
    let expected = 2.0 * (20.0 + 12.0 + 6.0 + 2.0) * 10f32.to_radians().sin() / 2.0;
    assert!((scene.mesh.faces().map(triangle_area).sum::<f32>() - expected).abs() < 1e-4);
}

#[test]
fn organs_are_instances_of_shared_shapes() {
    let grid: String = (0..16).map(|i| format!("({}/3, {}/3, 0) ", i % 4, i / 4)).collect();
    let scene = drawn(&format!("patch tile = {grid}\naxiom: ~tile(2) f ~tile(1, 3, 1) @O(2)"));
    assert_eq!(scene.instances.iter().map(Vec::len).collect::<Vec<_>>(), [1, 0, 2]);
    assert!((Shape::of(&scene).area() - (4.0 + 3.0 + 4.0 * PI)).abs() < 0.2);
    assert!(
        scene.bounds.min.abs_diff_eq(Vec3::new(-2.0, 0.0, -1.0), 1e-5)
            && scene.bounds.max.abs_diff_eq(Vec3::new(1.0, 4.0, 1.0), 1e-5)
    );
}

#[test]
fn blades_solids_and_tubes_have_their_areas() {
    let cases = [
        ("blade b = (0, 0.5) (2, 0.5) fold 30 cup 40\naxiom: ~b", 2.0),
        ("solid s = (0, 1) (3, 1)\naxiom: ~s", 6.0 * PI),
        ("axiom: @!(64) !(2) @Gs f(3) @Ge", 6.0 * PI),
        ("contour flat = (-1, 0) (1, 0) open\naxiom: @#(flat) !(2) @Gs f(3) @Ge", 6.0),
    ];
    for (text, area) in cases {
        assert!(
            (Shape::of(&drawn(text)).area() / area - 1.0).abs() < 0.02,
            "{text}: {}",
            Shape::of(&drawn(text)).area()
        );
    }
}

#[test]
fn every_triangle_faces_the_way_of_its_normals() {
    let scene = drawn("axiom: !(0.3) F + F ~leaf ~bud @O @c @bc(2) {. f + f + f} {. f - f - f} @Gs f + f @Ge");
    let mut mesh: Mesh = scene.mesh.clone();
    scene.organs().for_each(|(shape, instance)| mesh.append(&shape.mesh, |vertex| instance.place(vertex)));
    scene.segments.iter().for_each(|segment| segment.tessellate(LineStyle::Cylinder, Vec3::Z, &mut mesh));
    assert_eq!(mesh.triangles.len(), scene.triangles());
    for ([a, b, c], corners) in mesh.faces().zip(&mesh.triangles).filter(|(face, _)| triangle_area(*face) > 1e-6) {
        let normal: Vec3 = corners.iter().map(|&corner| mesh.vertices[corner as usize].normal).sum();
        assert!((b - a).cross(c - a).dot(normal) > 0.0, "from module {}", mesh.vertices[corners[0] as usize].source);
    }
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn a_joint_is_rounded_at_least_as_far_as_it_bends(turn in 0.0..180.0f32, roll in 0.0..360.0f32) {
        let scene = drawn(&format!("axiom: !(1) F /({roll}) +({turn}) F"));
        prop_assert_eq!(scene.segments[0].end, scene.segments[1].start);
        prop_assert!(scene.segments[1].joint >= turn.min(90.0).to_radians() - 1e-4);
    }

    #[test]
    fn a_regular_polygon_closes_however_the_turtle_starts(sides in 3..40u32, angles in prop::array::uniform3(-360.0..360.0f32)) {
        let start = format!("/({}) &({}) +({})", angles[0], angles[1], angles[2]);
        let end = tip(&format!("{start} {}", format!("F &(360/{sides})").repeat(sides as usize)));
        prop_assert!(end.length() < 1e-4);
    }
}
