//! Coarse copies of plants, and coarse pictures.

use std::sync::Arc;

use florigen_growth::Model;
use florigen_render::internal::{Coarsener, least_triangles, simplified};
use florigen_render::{Quality, RgbaImage};
use proptest::prelude::*;

use crate::{TREE, coverage, draw, flat, staged};

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_coarse_copy_keeps_to_its_budget_and_to_the_plants_own_points(angle in 5..120u32, budget in 0..30_000usize) {
        let text = TREE.replace("length: 5", "length: 8").replace("angle: 30", &format!("angle: {angle}"));
        let (scene, _) = staged(Model::from_text(&text).unwrap(), [1, 1]);
        let coarse = Coarsener::default().coarsen(&scene, budget, &|| false).unwrap();
        prop_assert!(least_triangles(&coarse) <= budget);
        prop_assert!(coarse.segments.iter().all(|segment| scene.bounds.holds(segment.start, 0.0)));
        prop_assert!(coarse.mesh.triangles.as_flattened().iter().all(|&corner| (corner as usize) < coarse.mesh.vertices.len()));
        prop_assert!(coarse.segments.is_sorted_by_key(|segment| segment.source));
    }
}

const KOCH: &str = "derivation length: 8\nangle: 60\naxiom: !(0.01) -(90) F(1.8)\nF(x) -> F(x/3)+F(x/3)--F(x/3)+F(x/3)";

#[test]
fn a_coarse_curve_is_still_in_one_piece_and_can_be_cancelled() {
    let (scene, _) = flat(KOCH);
    let coarse = Coarsener::default().coarsen(&scene, 4000, &|| false).unwrap();
    assert!((250..=1000).contains(&coarse.segments.len()), "{}", coarse.segments.len());
    let mut reached = vec![coarse.segments[0].start];
    assert!(reached[0].distance(scene.segments[0].start) < 0.05);
    for segment in &coarse.segments {
        assert!(reached.contains(&segment.start));
        reached.push(segment.end);
    }
    assert!(reached.last().unwrap().distance(scene.segments.last().unwrap().end) < 0.05);
    assert!(Coarsener::default().coarsen(&scene, 200_000, &|| true).is_none());
}

/// What two silhouettes have in common, as a share of what either covers.
fn overlap(a: &RgbaImage, b: &RgbaImage) -> f32 {
    let sum =
        |pick: fn(u8, u8) -> u8| a.pixels().zip(b.pixels()).map(|(a, b)| f32::from(pick(a[3], b[3]))).sum::<f32>();
    sum(u8::min) / sum(u8::max)
}

#[test]
fn a_tenth_of_a_dense_crown_has_its_outline() {
    for organ in ["~leaf(0.3)", "@O(0.15)", "{. f(0.2) +(120) f(0.2)}"] {
        let text = format!(
            "ground: off\nderivation length: 10\nangle: 30\nwidth: 0.02\naxiom: A\nA -> F [&A] /(137) [&A] /(137) [&A]\nhomomorphism\nA -> {organ}"
        );
        let (scene, mut picture) = staged(Model::from_text(&text).unwrap(), [160, 160]);
        picture.transparent = true;
        picture.quality = Quality::Draft;
        let coarse = Arc::new(Coarsener::default().coarsen(&scene, least_triangles(&scene) / 10, &|| false).unwrap());
        let shared = overlap(&draw(&(scene, picture.clone())), &draw(&(coarse, picture)));
        assert!(shared > 0.8, "{organ}: {shared}");
    }
}

#[test]
fn triangles_smaller_than_a_pixel_are_joined_unseen() {
    let (scene, picture) = flat(
        "derivation length: 12\nangle: 60\naxiom: A(1.6)\nA(x) -> A(x/2) A(x/2)\nhomomorphism\nA(x) -> [{. f(x) -(90) f(0.8) -(90) f(x)}] f(x)",
    );
    // Cells of one pixel leave two triangles for each of 160 rows, of 8,192.
    let copy = Arc::new(simplified(&scene, 0.01).unwrap());
    assert!((310..=330).contains(&copy.mesh.triangles.len()), "{}", copy.mesh.triangles.len());
    assert!(overlap(&draw(&(scene, picture.clone())), &draw(&(copy, picture))) > 0.98);
}

#[test]
fn at_the_least_detail_an_organ_keeps_its_size_and_its_sides() {
    for organ in ["~leaf(1.5)", "~petal(1.5)", "@O(1)"] {
        let mut shot = flat(&format!("material m = #20c020 back #2020c0\naxiom: {organ}"));
        let fine = draw(&shot);
        shot.1.detail = 0.01;
        let crude = draw(&shot);
        let ratio = coverage(&crude) / coverage(&fine);
        assert!(crude != fine && (0.6..1.4).contains(&ratio), "{organ}: {ratio}");
        let [green, blue] = [1, 2].map(|channel| crude.pixels().map(|pixel| u32::from(pixel[channel])).sum::<u32>());
        assert!(green > 2 * blue, "{organ}");
    }
}
