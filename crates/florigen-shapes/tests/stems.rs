//! The surfaces of stems, against geometry.

use std::collections::HashMap;
use std::f32::consts::{E, PI};

use florigen_shapes::{Cone, Mesh, Ring, Swelling, WoodSurface};
use glam::{Quat, Vec3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// It stands on the origin, has a radius of 1, and goes on beyond its end.
fn upright(length: f32) -> WoodSurface {
    let mut wood = WoodSurface::straight(Cone::new(Vec3::ZERO, Vec3::Y * length, [1.0; 2], 0.0));
    wood.beyond = 100.0;
    wood
}

fn tessellated(wood: &WoodSurface, tolerance: f32) -> Mesh {
    let mut mesh = Mesh::default();
    wood.tessellate(tolerance, &mut mesh);
    mesh
}

prop_compose! {
    /// Its tangents lean by up to 23°, which is the most that a smooth bend gives them.
    fn any_wood()(
        length in 2f32..200.0, end_radius in 0.5f32..1.2, joint in 0f32..1.5, beyond in 0f32..10.0,
        leans in prop::array::uniform2(-0.4f32..0.4), has_tip: bool,
        swelling in 0f32..0.75, fades_from in -1f32..3.0, buttresses in 0f32..1.0,
    ) -> WoodSurface {
        let mut wood = WoodSurface::straight(Cone::new(Vec3::ZERO, Vec3::Y * length, [1.0, end_radius], joint));
        wood.start_tangent = Quat::from_rotation_z(leans[0]) * Vec3::Y;
        wood.end_tangent = Quat::from_rotation_x(leans[1]) * Vec3::Y;
        wood.beyond = beyond;
        wood.tip_length = if has_tip { 7.0 * end_radius } else { 0.0 };
        wood.swelling = Swelling::new(swelling, fades_from, 1.2, buttresses);
        wood
    }
}

#[test]
fn a_swelling_is_full_up_to_a_distance_and_then_fades_exponentially() {
    let mut wood = upright(10.0);
    wood.swelling = Swelling::new(0.5, 2.0, 1.5, 0.0);
    for (height, radius) in [(0.0, 1.5), (2.0, 1.5), (3.5, 1.0 + 0.5 / E), (5.0, 1.0 + 0.5 / (E * E))] {
        let position = wood.point(Ring::Side(height / 10.0), 0.0).position;
        assert!(position.abs_diff_eq(Vec3::new(0.0, height, radius), 1e-5), "{position}");
    }
}

#[test]
fn a_short_axis_is_the_cubic_hermite_curve() {
    let mut wood = upright(4.0);
    let start_velocity = Vec3::new(1.0, 4.0, 0.0);
    let end_velocity = Vec3::new(0.0, 4.0, -1.5);
    wood.start_tangent = start_velocity.normalize();
    wood.end_tangent = end_velocity.normalize();
    for t in [0.1f32, 0.35, 0.5, 0.8] {
        let hermite = start_velocity * (t.powi(3) - 2.0 * t * t + t)
            + wood.cone.end * (3.0 * t * t - 2.0 * t.powi(3))
            + end_velocity * (t.powi(3) - t * t);
        assert!(wood.axis_at(t).0.abs_diff_eq(hermite, 1e-5));
    }
}

#[test]
fn a_straight_even_stem_is_a_prism_with_the_sides_that_its_tolerance_needs() {
    for sides in [8, 16, 32, 64] {
        let sagitta = 1.0 - (PI / sides as f32).cos();
        // Two for each side, a fan round the tip's centre, and the base.
        assert_eq!(upright(10.0).triangles(1.05 * sagitta), 2 * sides + sides + (sides - 2));
    }
}

#[test]
fn a_stem_without_length_or_width_has_a_finite_surface() {
    for (length, radius) in [(0.0, 1.0), (1.0, 0.0), (0.0, 0.0), (1.0, -1.0)] {
        let wood = WoodSurface::straight(Cone::new(Vec3::ZERO, Vec3::Y * length, [radius; 2], 1.0));
        for tolerance in [0.0, 0.1, f32::NAN] {
            let mesh = tessellated(&wood, tolerance);
            assert!(mesh.vertices.iter().all(|vertex| vertex.position.is_finite() && vertex.normal.is_normalized()));
            assert_eq!(mesh.triangles.len(), wood.triangles(tolerance));
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1988), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_axis_follows_its_tangents_and_stays_near_the_segment(wood in any_wood(), along in 0f32..1.0) {
        for (end, centre, tangent) in [(0.0, wood.cone.start, wood.start_tangent), (1.0, wood.cone.end, wood.end_tangent)] {
            prop_assert!(wood.axis_at(end).0.abs_diff_eq(centre, 1e-4) && wood.axis_at(end).1.abs_diff_eq(tangent, 1e-4));
        }
        prop_assert!(wood.axis_at(along).0.with_y(0.0).length() < 1.3 * wood.cone.end_radius.max(1.0));
    }

    /// The normal is rounded off over a fifth of a radius, and leaves out how a bend stretches the side.
    #[test]
    fn the_sides_normal_is_square_to_the_surface(wood in any_wood(), along in 0.02f32..0.97, turn in 0f32..1.0) {
        prop_assume!((along * wood.cone.length() - wood.swelling.fades_from).abs() > 0.4);
        let at = |along, turn| wood.point(Ring::Side(along), turn).position;
        let round = at(along, turn + 1e-3) - at(along, turn - 1e-3);
        let onwards = at(along + 1e-3, turn) - at(along - 1e-3, turn);
        let angle = round.cross(onwards).angle_between(wood.point(Ring::Side(along), turn).normal);
        prop_assert!(angle < if wood.cone.length() > 8.0 { 0.1 } else { 0.4 }, "{angle}");
    }

    #[test]
    fn cones_between_its_sections_stay_within_the_tolerance(wood in any_wood(), tolerance in 0.01f32..0.2) {
        for [from, to] in wood.sections(tolerance).array_windows() {
            for share in [0.1, 0.3, 0.5, 0.7, 0.9] {
                let along = from.along + share * (to.along - from.along);
                let error = wood.axis_at(along).0.distance(from.centre.lerp(to.centre, share))
                    + (wood.swollen_radius_at(along) - from.radius - share * (to.radius - from.radius)).abs();
                // The surface between two samples may be a little further off than they are.
                prop_assert!(error < 1.1 * tolerance + 0.03, "{error} at {along}");
            }
        }
    }

    #[test]
    fn its_triangles_enclose_a_body_and_face_outwards(wood in any_wood(), tolerance in 0.01f32..0.2) {
        let mesh = tessellated(&wood, tolerance);
        prop_assert_eq!(mesh.triangles.len(), wood.triangles(tolerance));
        // In a closed surface, each edge is passed once in each direction. A seam's vertices come twice.
        let mut passes = HashMap::new();
        let first_at = |corner: u32| {
            let place = mesh.vertices[corner as usize].position;
            mesh.vertices.iter().position(|vertex| vertex.position.distance(place) < 1e-4)
        };
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(first_at);
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *passes.entry((from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
            }
        }
        prop_assert!(passes.values().all(|&sum| sum == 0));
        let volume: f32 = mesh.faces().map(|[a, b, c]| a.cross(b).dot(c) / 6.0).sum();
        prop_assert!(volume > 0.0);
    }
}
