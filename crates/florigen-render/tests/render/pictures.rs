//! What the renderer draws, on whatever device there is. Each test also validates the shaders that it uses.

use std::path::Path;

use florigen_growth::{MemoryFiles, Model, Options, load};
use florigen_render::internal::RendererInternals;
use florigen_render::{Highlight, Hull, Quality, Renderer, RgbaImage, Stereo};
use florigen_scene::Backdrop;
use glam::{Vec2, Vec3};

use crate::{TREE, coverage, differing, draw, flat, renderer, staged};

fn brightness(image: &RgbaImage, x: u32, y: u32) -> u32 {
    image.get_pixel(x, y).0[..3].iter().map(|&channel| u32::from(channel)).sum()
}

#[test]
fn each_kind_of_geometry_covers_its_area_at_every_quality() {
    let cases = [
        ("@O(1)", std::f32::consts::FRAC_PI_4),
        ("!(0.1) F(1.5)\nline style: jointed", 0.15),
        ("{. f -(90) f}", 0.5),
        ("@c(1.6)", 2.01),
    ];
    for quality in [Quality::Draft, Quality::Normal, Quality::High] {
        for (commands, area) in cases {
            let mut shot = flat(&format!("axiom: {commands}"));
            shot.1.quality = quality;
            let covered = coverage(&draw(&shot)) / 1e4;
            assert!((covered / area - 1.0).abs() < 0.04, "{commands} at {quality:?} covers {covered}");
        }
    }
}

#[test]
fn edges_are_antialiased_and_joints_have_no_gaps() {
    let mut shot = flat("axiom: !(0.6) F(0.8) +(90) F(0.8)");
    shot.1.camera.target = Vec3::new(0.0, 0.8, 0.0);
    let image = draw(&shot);
    // The outer corner, which two plain cylinders would leave open.
    assert_eq!(image.get_pixel(117, 83)[3], 255);
    assert!(image.pixels().any(|pixel| (60..200).contains(&pixel[3])));
}

#[test]
fn a_twig_thinner_than_a_pixel_does_not_shimmer_as_it_moves() {
    let mut shot = flat("axiom: !(0.001) F(1.8)");
    let coverages = [0.0, 0.2, 0.4, 0.6, 0.8].map(|pixels| {
        shot.1.camera.target.x = pixels / 100.0;
        coverage(&draw(&shot))
    });
    let [least, most] = [f32::min, f32::max].map(|pick| coverages.into_iter().reduce(pick).unwrap());
    assert!(least > 0.75 * most && least > 0.0, "{coverages:?}");
}

#[test]
fn a_leaf_has_two_sides_and_lets_light_through() {
    let leaf = |settings: &str, roll: u32| {
        draw(&flat(&format!(
            "material m = #20c020 back #2020c0 {settings}\nblade b = (0, 0.5) (1, 0.5)\naxiom: /({roll}) ~b"
        )))
    };
    let front = *leaf("", 0).get_pixel(100, 100);
    let back = *leaf("", 180).get_pixel(100, 100);
    assert!(front[1] > 2 * front[2] && back[2] > 2 * back[1], "{front:?} {back:?}");
    let backlit =
        |share: u32| brightness(&leaf(&format!("translucency {share}\nlight: azimuth 180 elevation 20"), 0), 100, 100);
    assert!(backlit(1) > backlit(0) + 40);
}

#[test]
fn the_sun_casts_shadows_on_the_plant_and_on_the_ground() {
    let wall = "light: azimuth 60 elevation 0\nmaterial m = #808080 translucency 0\naxiom: [@M(-1,-1) {. f(2) -(90) f(2) -(90) f(2)}]";
    let image = draw(&flat(&format!("{wall} @M(0.5, 0, 0.5) @O(0.4)")));
    // The sphere's shadow falls tan 60° times its distance from the wall to its left.
    assert!(brightness(&image, 63, 100) + 40 < brightness(&image, 63, 30));

    let ground = |switch: &str| {
        let (scene, mut picture) =
            staged(Model::from_text(&format!("ground: {switch}\naxiom: F @O(1)")).unwrap(), [200, 200]);
        picture.staging.backdrop = Backdrop::Paper;
        draw(&(scene, picture)).pixels().filter(|pixel| pixel.0 != [255; 4]).count()
    };
    assert!(ground("on") > ground("off") + 1000);
}

#[test]
fn the_inside_of_foliage_is_darker_than_its_outside() {
    let ball = |canopy: &str| {
        let mut shot = flat(&format!("light: strength 0\nmaterial m = #c0c0c0\naxiom: @O(0.3) f(0.5) ^(90) {canopy}"));
        shot.1.camera.target = Vec3::ZERO;
        brightness(&draw(&shot), 100, 95)
    };
    assert!(ball("@c(3) @c(2.9)") + 30 < ball("[f(1.5) @c(0.01)] [f(-1.5) @c(0.01)]"));
}

#[test]
fn a_picture_too_large_for_one_tile_has_no_seams() {
    let (scene, mut picture) = staged(Model::from_text(TREE).unwrap(), [301, 203]);
    picture.camera.half_height /= 2.0;
    picture.supersampling = 2;
    let mut tiling = Renderer::new().unwrap();
    tiling.limit_tiles(250 * 250);
    for (stereo, aperture) in [(None, 0.0), (None, 2.0), (Some(Stereo::Anaglyph), 0.0), (Some(Stereo::SideBySide), 1.0)]
    {
        picture.stereo = stereo;
        picture.aperture = aperture;
        let whole = draw(&(scene.clone(), picture.clone()));
        let tiled = tiling.draw(&scene, &picture).unwrap();
        assert!(tiling.work().draw_calls >= 6 * 3, "six tiles, each with a backdrop, a plant and a finish");
        // An edge may round the other way here and there, but not along a row or a column.
        let lines = (0..301).map(|x| [x, 0, 1, 203]).chain((0..203).map(|y| [0, y, 301, 1]));
        for line @ [x, y, width, height] in lines {
            let [a, b] = [&whole, &tiled].map(|image| image::imageops::crop_imm(image, x, y, width, height).to_image());
            assert!(differing(&a, &b) < 0.05, "{stereo:?} {line:?}");
        }
    }
}

#[test]
fn an_anaglyph_has_the_left_eyes_brightness_for_its_red() {
    let (scene, mut picture) = staged(Model::from_text(TREE).unwrap(), [120, 120]);
    picture.stereo = Some(Stereo::Anaglyph);
    let anaglyph = draw(&(scene.clone(), picture.clone()));
    picture.stereo = Some(Stereo::SideBySide);
    picture.size = [240, 120];
    let both = draw(&(scene, picture));
    let expected = RgbaImage::from_fn(120, 120, |x, y| {
        let [red, green, blue, _] = both.get_pixel(x, y).0.map(f32::from);
        let right = both.get_pixel(120 + x, y);
        [(0.299 * red + 0.587 * green + 0.114 * blue).round() as u8, right[1], right[2], 255].into()
    });
    assert_eq!(differing(&anaglyph, &expected), 0.0);
}

#[test]
fn a_scene_larger_than_a_buffer_is_split_and_looks_the_same() {
    let shot = staged(Model::from_text(TREE).unwrap(), [200, 200]);
    let mut cramped = Renderer::new().unwrap();
    cramped.limit_buffers(4096);
    assert!(cramped.draw(&shot.0, &shot.1).unwrap() == draw(&shot));
}

#[test]
fn moving_the_camera_uploads_nothing_and_draw_calls_do_not_grow_with_the_plant() {
    let mut renderer = renderer();
    for steps in ["5", "9"] {
        let (scene, mut picture) = staged(Model::from_text(&TREE.replacen('5', steps, 1)).unwrap(), [100, 100]);
        renderer.draw(&scene, &picture).unwrap();
        assert!(renderer.work().uploaded_bytes > 0);
        picture.camera.orbit(Vec2::new(0.5, 0.1));
        renderer.draw(&scene, &picture).unwrap();
        assert!(renderer.work().uploaded_bytes == 0 && renderer.work().draw_calls <= 16, "{:?}", renderer.work());
    }
}

#[test]
fn framing_shows_the_whole_plant_from_any_side() {
    let (scene, mut picture) = staged(Model::from_text(&format!("ground: off\n{TREE}")).unwrap(), [160, 90]);
    picture.transparent = true;
    for _ in 0..4 {
        picture.camera.orbit(Vec2::new(1.1, 0.35));
        picture.camera.frame(&Hull::of(&scene), picture.aspect());
        let image = renderer().draw(&scene, &picture).unwrap();
        let rows: Vec<u32> = image.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 0).map(|(_, y, _)| y).collect();
        assert!(
            (1..12).contains(&rows[0]) && (78..89).contains(&rows[rows.len() - 1]),
            "{} to {}",
            rows[0],
            rows[rows.len() - 1]
        );
    }
}

fn cpfg(axiom: &str, view: &str, files: MemoryFiles) -> RgbaImage {
    let files = files
        .with("m.l", format!("Axiom: {axiom}"))
        .with("m.v", format!("initial color: 1\nbox: x: -1,1 y: -1,1 z: -1,1\n{view}"));
    draw(&staged(load(&files, Path::new("m.l"), &Options::default()).into_model().unwrap(), [100, 100]))
}

#[test]
fn cpfg_models_are_lit_by_cpfgs_rules() {
    let ramp = MemoryFiles::default().with("m.map", (0..=255).flat_map(|level| [level, 0, 9]).collect::<Vec<u8>>());
    let line = cpfg(";(200) @M(0,-1) F(2)", "initial line width: 4 pixels", ramp.clone());
    assert_eq!(
        [47, 48, 51, 52].map(|x| line.get_pixel(x, 50).0),
        [[0, 0, 9, 255], [200, 0, 9, 255], [200, 0, 9, 255], [0, 0, 9, 255]]
    );
    let shaded = cpfg(";(100) @O(1.9)", "render mode: shaded\nlight direction: 1,0,1\ndiffuse reflection: 40", ramp);
    assert!(shaded.get_pixel(50, 50)[0].abs_diff(100 + 28) <= 1);

    // Ambient (0.2 + 1) × 50 of red, and diffuse 200 × cos 60° of green.
    let materials = MemoryFiles::default().with("m.mat", [1, 0, 50, 0, 0, 0, 200, 0, 0, 0, 0, 0, 0, 0, 0]);
    let lit = cpfg("@c(1)", "render mode: shaded\nlight: V: 1.732 0 1", materials);
    assert_eq!(lit.get_pixel(50, 50).0, [60, 100, 0, 255]);
}

#[test]
fn a_textures_clear_texels_cut_holes_and_labels_are_written() {
    let mut png = std::io::Cursor::new(Vec::new());
    RgbaImage::from_fn(1, 2, |_, y| [[255, 0, 0, 255], [0; 4]][y as usize].into())
        .write_to(&mut png, image::ImageFormat::Png)
        .unwrap();
    let files =
        MemoryFiles::default().with("t.png", png.into_inner()).with("m.map", [vec![0; 3], vec![255; 765]].concat());
    let image = cpfg("@Tx(1) @M(-1,-1) {. f(2) -(90) f(2) -(90) f(2)}", "texture: F: t.png", files.clone());
    assert_eq!([25, 75].map(|y| image.get_pixel(50, y).0), [[255, 0, 0, 255], [0, 0, 0, 255]]);
    let inked = |text: &str| {
        cpfg(&format!("@L(\"{text}\", 8)"), "", files.clone()).pixels().filter(|pixel| pixel[0] > 100).count()
    };
    assert!(inked("%g%.0f") > inked("%g") && inked("%g") == inked("8"));
}

#[test]
fn a_near_ball_is_seen_further_right_by_the_left_eye_and_a_highlight_tints_only_its_source() {
    let (scene, mut picture) = flat("material m = #ffffff\naxiom: @O(0.3) @M(0, 0.6, 2) @O(0.3)");
    picture.camera.target = Vec3::ZERO;
    picture.size = [400, 200];
    picture.stereo = Some(Stereo::SideBySide);
    let both = draw(&(scene.clone(), picture.clone()));
    let middle = |eye: u32, y: u32| {
        let covered: Vec<u32> = (0..200).filter(|x| both.get_pixel(200 * eye + x, y)[3] > 128).collect();
        (covered[0] + covered[covered.len() - 1]) as f32 / 2.0
    };
    // Each eye is a thirtieth of its distance off centre, and the ball is 200 pixels nearer than the target.
    assert!(
        (middle(0, 100) - middle(1, 100)).abs() < 1.0 && (middle(0, 40) - middle(1, 40) - 400.0 / 30.0).abs() < 1.5
    );

    picture.size = [200, 200];
    picture.stereo = None;
    picture.highlights = vec![(2..3, Highlight::Selected)];
    let image = draw(&(scene, picture));
    let warmth = |y| i32::from(image.get_pixel(100, y)[0]) - i32::from(image.get_pixel(100, y)[2]);
    assert!(warmth(40) > 150 && warmth(100) < 40);
}

/// The pixels of a row that a ball at this depth covers in part, with another in focus beside it.
fn soft_pixels(depth: f32, aperture: f32) -> usize {
    let (scene, mut picture) = flat(&format!("axiom: [f(0.6) @O(0.3)] ^(90) f({depth}) @O(0.8)"));
    picture.camera.target = Vec3::ZERO;
    picture.aperture = aperture;
    let image = draw(&(scene, picture));
    let soft = |y: u32| (0..200).filter(|&x| (8..248).contains(&image.get_pixel(x, y)[3])).count();
    assert!(soft(40) <= 2, "what is in focus stays sharp");
    soft(100)
}

#[test]
fn blur_grows_with_the_aperture_and_with_the_distance_from_the_focus() {
    assert!(soft_pixels(0.0, 3.0) <= 3 && soft_pixels(2.0, 0.0) <= 2);
    // The eye is 4.7 away, so the radius is 3 % of 200 pixels, times 3, times 2 / 4.7. Two edges are soft over its diameter.
    let expected = 4.0 * 0.03 * 200.0 * 3.0 * 2.0 / 4.7;
    for depth in [2.0, -2.0] {
        let share = soft_pixels(depth, 3.0) as f32 / expected;
        assert!((0.6..1.1).contains(&share), "{depth}: {share}");
        assert!(
            soft_pixels(depth / 2.0, 3.0) < soft_pixels(depth, 3.0)
                && soft_pixels(depth, 1.0) < soft_pixels(depth, 3.0)
        );
    }
}
