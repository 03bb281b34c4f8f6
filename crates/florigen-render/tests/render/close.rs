//! What shows at a close look: forms, outlines, veins, wood and soft shade.

use std::sync::Arc;

use florigen_render::{Quality, RgbaImage};
use glam::Vec3;

use crate::{coverage, differing, draw, flat};

fn brightness(image: &RgbaImage, x: u32, y: u32) -> f32 {
    image.get_pixel(x, y).0[..3].iter().map(|&channel| f32::from(channel)).sum()
}

#[test]
fn the_device_bends_and_packs_an_organ_as_the_processor_does() {
    let shapes = "blade slim = (0, 0) (0.5, 0.1) (1, 0)
blade b = (0, 0) (0.4, 0.35) (1, 0) young slim packed 0.03 teeth 6
solid s = (0, 0.1) (0.6, 0.2) (0.8, 0.6) petals 5 young bud";
    let words = [
        "/(40) ~b(1.5, fold = 30, cup = 70, arch = 60, curl = -90) f(9) ~s(0.001)",
        "/(70) ~b(1.5, twist = 80, wave = 0.3, ruffle = 0.2, maturity = 0.6) f(9) ~s(0.001)",
        "/(80) [&(-15) ~b(1.5)] ~b(1.4, arch = 30) f(9) ~s(0.001)",
        "&(30) ~s(1.2, maturity = 0.5) f(9) ~b(0.001)",
    ];
    for word in words {
        let (scene, mut picture) = flat(&format!("{shapes}\nmaterial m = #808080\naxiom: {word}"));
        picture.camera.target = Vec3::new(0.0, 0.6, 0.0);
        // The same triangles, already bent.
        let mut baked = (*scene).clone();
        baked.instances.iter_mut().for_each(Vec::clear);
        for (shape, organ) in scene.numbered_organs() {
            let mesh = scene.organ_meshes().of(shape, organ, 0);
            let first = baked.mesh.vertices.len() as u32;
            baked.mesh.vertices.extend(mesh.vertices.iter().map(|vertex| organ.place(vertex)));
            baked.mesh.triangles.extend(mesh.triangles.iter().map(|triangle| triangle.map(|corner| first + corner)));
        }
        let [bent, baked] = [scene, Arc::new(baked)].map(|scene| draw(&(scene, picture.clone())));
        let apart: f32 = bent.pixels().zip(baked.pixels()).map(|(a, b)| f32::from(a[3].abs_diff(b[3])) / 255.0).sum();
        assert!(
            coverage(&baked) > 1000.0 && apart < 0.04 * coverage(&baked),
            "{word}: {apart} of {}",
            coverage(&baked)
        );
    }
}

#[test]
fn a_ball_stays_round_however_near_the_camera_comes() {
    let mut shot = flat("axiom: @O(2)");
    shot.1.camera.half_height = 0.05;
    for degrees in [3f32, 7.5, 20.0, 52.0] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        shot.1.camera.target = Vec3::new(cos, sin, 0.0);
        // The rim passes through the middle of the view. One of 24 sides would miss it by up to 17 pixels.
        let share = coverage(&draw(&shot)) / 4e4;
        assert!((share - 0.496).abs() < 0.008, "{degrees}: {share}");
    }
}

#[test]
fn veins_follow_the_pattern_and_show_against_the_light() {
    let leaf = |pattern: &str, veins: u32, azimuth: u32| {
        let blade = format!("blade b = (0, 0) (0.4, 0.3) (1, 0) {pattern}\nlight: azimuth {azimuth} elevation 10");
        draw(&flat(&format!("{blade}\nmaterial m = #408030 vein #408030 veins {veins}\naxiom: ~b(1.9)")))
    };
    assert_eq!(differing(&leaf("pinnate", 0, 40), &leaf("parallel", 0, 40)), 0.0);
    assert!(differing(&leaf("pinnate", 1, 40), &leaf("parallel", 1, 40)) > 0.05);
    assert!(brightness(&leaf("pinnate", 1, 180), 100, 150) + 20.0 < brightness(&leaf("pinnate", 0, 180), 100, 150));
}

#[test]
fn thick_wood_has_relief_and_a_twig_of_it_is_smooth() {
    let roughness = |width: f32| {
        let mut shot = flat(&format!("material m = #a09080 fissured bark 1\naxiom: f(1) !({width}) F({width}*6)"));
        shot.1.camera.half_height = width;
        let image = draw(&shot);
        let change = |x: u32, y: u32| (brightness(&image, x, y) - brightness(&image, x + 2, y)).abs();
        (80..120).flat_map(|x| (0..200).map(move |y| change(x, y))).sum::<f32>()
    };
    assert!(roughness(1.0) > 3.0 * roughness(0.1));
}

#[test]
fn a_white_sheet_shows_against_the_one_under_it_even_with_no_sun() {
    let sheets = "light: strength 0\nmaterial m = #ffffff\naxiom: @c(3) @M(0, 0, 0.04) @c(1)";
    let mut shot = flat(sheets);
    shot.1.quality = Quality::High;
    shot.1.camera.target = Vec3::ZERO;
    let image = draw(&shot);
    assert!(brightness(&image, 152, 100) + 20.0 < brightness(&image, 147, 100));
}

#[test]
fn a_shadow_softens_with_the_distance_from_what_casts_it() {
    let penumbra = |distance: f32| {
        let wall = "[@M(-1,-1) {. f(2) -(90) f(2) -(90) f(2)}]";
        let caster = format!("@M({distance}, -1, {distance}) {{. f(2) -(90) f(0.6) -(90) f(2)}}");
        let mut shot = flat(&format!(
            "light: azimuth 45 elevation 0\nmaterial m = #808080 translucency 0\naxiom: {wall} {caster}"
        ));
        shot.1.quality = Quality::High;
        shot.1.camera.target = Vec3::ZERO;
        shot.1.camera.half_height = 1.2;
        shot.1.size = [800, 800];
        let image = draw(&shot);
        let [lit, dark] = [370, 425].map(|x| brightness(&image, x, 400));
        let is_between = |x: &u32| (0.15..0.85).contains(&((brightness(&image, *x, 400) - dark) / (lit - dark)));
        (370..425).filter(is_between).count()
    };
    assert!(penumbra(1.0) > 2 * penumbra(0.15), "{} and {}", penumbra(1.0), penumbra(0.15));
}
