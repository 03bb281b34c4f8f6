//! Blades and corollas whose form differs from organ to organ, against the geometry of arcs.

use std::f32::consts::{FRAC_PI_2, PI};

use florigen_growth::{MemoryFiles, Options, Scene, Timeline, load};
use glam::Vec3;
use proptest::prelude::*;

use crate::{drawn, grown, loaded, seeded};

const STRAP: &str = "blade b = (0, 0.25) (1, 0.25)";

/// For each organ, its triangles in the scene.
pub fn organs(scene: &Scene) -> Vec<Vec<[Vec3; 3]>> {
    let meshes = scene.organ_meshes();
    let placed = scene.numbered_organs().map(|(shape, organ)| {
        let mesh = meshes.of(shape, organ, 0);
        let corner = |corner: u32| organ.place(&mesh.vertices[corner as usize]).position;
        mesh.triangles.iter().map(|triangle| triangle.map(corner)).collect()
    });
    placed.collect()
}

fn organ(text: &str) -> Vec<[Vec3; 3]> {
    organs(&drawn(text)).remove(0)
}

fn extent(organ: &[[Vec3; 3]]) -> Vec3 {
    let corners = || organ.iter().flatten().copied();
    corners().reduce(Vec3::max).unwrap() - corners().reduce(Vec3::min).unwrap()
}

fn area(organ: &[[Vec3; 3]]) -> f32 {
    organ.iter().map(|&[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

/// The edges that only one triangle has.
fn margin(organ: &[[Vec3; 3]]) -> Vec<[Vec3; 2]> {
    let key = |point: Vec3| (point * 1e5).round().as_ivec3().to_array();
    let mut edges = std::collections::HashMap::new();
    for [from, to] in organ.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
        let ends = (key(from).min(key(to)), key(from).max(key(to)));
        if edges.remove(&ends).is_none() {
            edges.insert(ends, [from, to]);
        }
    }
    edges.into_values().collect()
}

fn perimeter(organ: &[[Vec3; 3]]) -> f32 {
    margin(organ).iter().map(|[from, to]| from.distance(*to)).sum()
}

#[test]
fn organs_of_one_shape_take_their_own_folds_and_arcs() {
    let scene = drawn(&format!(
        "{STRAP}\naxiom: ~b(1) ~b(1, fold = 60) ~b(1, cup = 90) ~b(1, arch = 180) ~b(1, curl = 90) ~b(1, twist = 90)"
    ));
    assert_eq!(scene.instances.iter().filter(|placed| !placed.is_empty()).count(), 1);
    let expected = [
        Vec3::new(0.5, 1.0, 0.0),
        Vec3::new(0.25, 1.0, 0.25 * 60f32.to_radians().sin()),
        Vec3::new(0.5 / FRAC_PI_2, 1.0, 0.25 / FRAC_PI_2),
        Vec3::new(0.5, 1.0 / PI, 2.0 / PI),
        Vec3::new(0.5, 0.6 + 0.4 / FRAC_PI_2, 0.4 / FRAC_PI_2),
        Vec3::new(0.5, 1.0, 0.5),
    ];
    for (organ, expected) in organs(&scene).iter().zip(expected) {
        assert!(extent(organ).abs_diff_eq(expected, 0.005), "{} is not {expected}", extent(organ));
    }
}

#[test]
fn a_leaf_unfolds_between_steps_and_its_outline_matures() {
    let mut timeline = grown(&format!(
        "blade slim = (0, 0.05) (1, 0.05)\n{STRAP} young slim\nderivation length: 1\naxiom: A B\nhomomorphism
A -> ~b(1, maturity = 1, fold = 90 - 90*age)\nB -> ~b(1, maturity = age, fold = 0)"
    ));
    for time in [0.0, 0.5, 1.0] {
        let widths: Vec<f32> = organs(&timeline.scene(time).unwrap()).iter().map(|organ| extent(organ).x).collect();
        let expected = [0.5 * (FRAC_PI_2 * time as f32).sin(), 0.1 + 0.4 * time as f32];
        assert!(widths.iter().zip(expected).all(|(width, wanted)| (width - wanted).abs() < 0.01), "{time}: {widths:?}");
    }
}

#[test]
fn a_ruffled_margin_is_longer_by_the_share_that_it_outgrew() {
    for shape in [
        "blade b = (0, 0) (0.15, 0.3) (0.5, 0.45) (0.85, 0.3) (1, 0)",
        "solid b = (0, 0.001) (0, 0.3) (0, 0.6) petals 5 parted 0",
    ] {
        let length = |ruffle: f32| perimeter(&organ(&format!("{shape} waves 2 ruffle {ruffle}\naxiom: ~b")));
        // A corolla's seam is not a margin, but its two edges meet.
        for ruffle in [0.1, 0.3] {
            let excess = length(ruffle) / length(1e-6) - 1.0;
            assert!((excess / ruffle - 1.0).abs() < 0.35, "{shape}: {excess} for {ruffle}");
        }
    }
}

/// How many times the margin's left side stops going out, and turns back towards the midrib.
fn points_on_one_side(organ: &[[Vec3; 3]]) -> usize {
    let edges = margin(organ);
    let is_point = |corner: Vec3| {
        let beside = edges.iter().filter(|edge| edge.iter().any(|end| end.distance(corner) < 1e-5)).flatten();
        corner.x > 0.01 && beside.into_iter().all(|other| other.x <= corner.x + 1e-6)
    };
    edges.iter().flatten().filter(|&&corner| is_point(corner)).count() / 2
}

#[test]
fn a_margin_has_as_many_lobes_as_it_says_and_teeth_lengthen_it() {
    let cut =
        |fields: &str| organ(&format!("blade b = (0, 0) (0.2, 0.2) (0.5, 0.26) (0.8, 0.2) (1, 0) {fields}\naxiom: ~b"));
    // The lobe at the tip has a widest point too.
    assert_eq!([0, 3, 5].map(|lobes| points_on_one_side(&cut(&format!("lobes {lobes} depth 0.8")))), [1, 4, 6]);
    let plain = cut("");
    let toothed = cut("teeth 20 notch 0.15");
    assert!(perimeter(&toothed) > 1.2 * perimeter(&plain) && area(&toothed) > 0.85 * area(&plain));
}

#[test]
fn joined_petals_part_only_at_the_rim_and_lips_part_further() {
    let rim = |fields: &str| {
        let edges = margin(&organ(&format!("solid b = (0, 0.2) (1, 0.2) petals 5 parted 0.2 {fields}\naxiom: ~b")));
        let heights = || edges.iter().flatten().map(|corner| corner.y).filter(|&height| height > 0.01);
        [heights().fold(1.0, f32::min), heights().fold(0.0, f32::max)]
    };
    for (fields, [sinus, tip]) in [("", [0.8, 1.0]), ("lips 0.5", [0.5, 1.0])] {
        let [lowest, highest] = rim(fields);
        assert!((lowest - sinus).abs() < 0.06 && (highest - tip).abs() < 0.01, "{fields}: {lowest} to {highest}");
    }
}

#[test]
fn a_field_that_a_shape_cannot_set_is_refused_with_its_fix() {
    let cases = [
        ("axiom: ~leaf(1, flod = 3)", "fold"),
        ("axiom: ~leaf(1, fold = 3, fold = 4)", "fold"),
        ("axiom: ~bud(1, fold = 3)", "only `maturity`"),
        ("axiom: ~leaf(1, maturity = 0)", "young"),
        ("blade b = (0, 0) (1, 1) young leaff\naxiom: ~b", "did you mean `leaf`"),
    ];
    for (text, advice) in cases {
        let said = format!("{:?}", loaded("a.lsys", text, &Options::default()).diagnostics);
        assert!(said.contains(advice), "{text}: {said}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn folding_and_rolling_stretch_nothing(fold in -90f32..90.0, cup in -120f32..120.0, arch in -180f32..180.0) {
        for fields in [format!("fold = {fold}, cup = {cup}"), format!("arch = {arch}, curl = {cup}")] {
            let bent = organ(&format!("{STRAP}\naxiom: ~b(2, {fields})"));
            prop_assert!((area(&bent) / 2.0 - 1.0).abs() < 0.02, "{fields}");
        }
    }

    #[test]
    fn any_numbers_give_a_finite_organ(values in prop::array::uniform8(prop_oneof![-400f32..400.0, Just(1e30), Just(0.0)])) {
        let [fold, cup, arch, curl, twist, wave, ruffle, maturity] = values;
        let text = format!(
            "blade b = (0, 0) (0.4, 0.3) (1, 0) young leaf packed 0.02 teeth 5 lobes 2\naxiom: repeat(3)( /(20) ~b(1, fold = {fold},
  cup = {cup}, arch = {arch}, curl = {curl}, twist = {twist}, wave = {wave}, ruffle = {ruffle}, maturity = {maturity}) )"
        );
        prop_assert!(organs(&drawn(&text)).iter().flatten().flatten().all(|corner| corner.is_finite()));
    }
}

/// The materials `one` and `other` have images, and `plain` has none.
fn with_images(text: &str) -> Timeline {
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbaImage::from_pixel(1, 1, [255; 4].into()).write_to(&mut png, image::ImageFormat::Png).unwrap();
    let materials =
        "material plain = #fff\nmaterial one = #fff texture \"a.png\"\nmaterial other = #fff texture \"a.png\"";
    let files = MemoryFiles::default().with("m.lsys", format!("{text}\n{materials}")).with("a.png", png.into_inner());
    Timeline::new(load(&files, "m.lsys".as_ref(), &Options::default()).into_model().unwrap())
}

#[test]
fn a_blade_keeps_its_size_while_an_image_fades_in_or_out() {
    for (colour, texture, shares) in [
        ("plain, one, 0.375 + 0.25*age", 1, [0.375, 0.625]),
        ("age ? one : plain", 1, [0.0, 1.0]),
        ("age ? plain : one", 1, [1.0, 0.0]),
        ("age ? other : one", 2, [0.0, 1.0]),
    ] {
        for shape in ["~leaf(2)", "~leaf(2, fold = 40)", "~leaf(2)\nmechanics: gravity 0"] {
            let text = format!("derivation length: 1\naxiom: A\nhomomorphism\nA -> ;({colour}) {shape}");
            let mut timeline = with_images(&text);
            let size = timeline.scene(0.0).unwrap().bounds.size();
            let mut shown = Vec::new();
            for frame in 0..=20 {
                let scene = timeline.scene(f64::from(frame) / 20.0).unwrap();
                let [(shape, organ)] = scene.organs().collect::<Vec<_>>()[..] else { panic!("{text} at {frame}") };
                assert!(scene.bounds.size().distance(size) < 1e-4, "{text} at {frame}");
                let material = &scene.materials[organ.material as usize];
                assert_eq!(shape.flat_mapping().is_some(), material.mapped_texture() > 0, "{text} at {frame}");
                shown.push(material.textures().share_of(texture));
            }
            assert_eq!([shown[0], shown[20]], shares, "{text}");
            assert!(shown.array_windows().all(|[before, after]| (after - before).abs() < 0.15), "{text}: {shown:?}");
        }
    }
}
