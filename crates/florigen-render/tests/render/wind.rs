//! The calm scene drawn with a sway, against the scene that the processor makes of the same sway.

use std::sync::Arc;

use florigen_growth::{Model, Scene};
use florigen_render::internal::{Coarsener, RendererInternals, least_triangles, simplified};
use florigen_render::{Highlight, Masks, Picture, Quality, Renderer, RgbaImage};
use florigen_scene::{Segment, Sway, Tree};
use florigen_wind::{Rig, Wind};
use glam::Vec3;

use crate::{TREE, differing, renderer, staged};

const SIZE: [u32; 2] = [200, 200];
const STEMS: &str = "width: 0.12\naxiom: F F [+(40) F [f(-0.4) &(50) F] F] /(90) F [+(35) F F] F";
const BLADES: &str = "width: 0.05
axiom: F F [f(-0.5) &(70) ~leaf(1.5)] [f(0.5) @O(0.5)] F /(100) [&(50) ~leaf(2)] /(130) [&(50) ~leaf(2)] @O(0.3)";
/// One tube spans a segment.
const TUBES: &str = "width: 0.2\naxiom: @Gs f +(20) f -(30) f @Ge(4) [+(50) @!(5) F F] @Gs f F +(30) f @Ge(4)";
const POLYGONS: &str = "width: 0.05
axiom: F F [+(60) {. f +(50) f +(100) f .}] [f(-0.6) -(60) {. f -(50) f .}] F {. [+(40) F .] [F(1.5) .] [-(40) F .]}";

fn grown(text: &str) -> (Arc<Scene>, Picture) {
    let (scene, mut picture) = staged(Model::from_text(text).unwrap(), SIZE);
    picture.camera.half_height *= 1.2;
    (scene, picture)
}

fn gale(calm: &Arc<Scene>, seconds: f64) -> Arc<Sway> {
    Rig::new(calm.clone()).pose(&Wind::new(6.0), seconds).sway()
}

fn with_sway(picture: &Picture, sway: &Arc<Sway>) -> Picture {
    let mut windy = picture.clone();
    windy.sway = Some(sway.clone());
    windy
}

/// The pixels that show another part, or the same part at another depth, as a share of those that show any.
fn mismatch(found: &Masks, wanted: &Masks, slack: f32) -> f32 {
    let differs = |&pixel: &usize| {
        let gap = found.depths[pixel].zip(wanted.depths[pixel]).map_or(0.0, |(one, other)| (one - other).abs());
        found.sources[pixel] != wanted.sources[pixel] || gap > slack
    };
    (0..wanted.sources.len()).filter(differs).count() as f32 / wanted.sources.iter().flatten().count() as f32
}

/// Asserts that no more than a `share` of the plant is drawn in another place, and that the wind has moved much more.
#[track_caller]
fn assert_same_places(calm: &Arc<Scene>, picture: &Picture, sway: &Arc<Sway>, slack: f32, share: f32) {
    let mut renderer = renderer();
    let wanted = renderer.masks(&Arc::new(sway.applied_to(calm)), picture).unwrap();
    let in_wind = mismatch(&renderer.masks(calm, &with_sway(picture, sway)).unwrap(), &wanted, slack);
    let without_wind = mismatch(&renderer.masks(calm, picture).unwrap(), &wanted, slack);
    assert!(in_wind <= share && without_wind > 0.5, "{in_wind} of it differs, and {without_wind} without the wind");
}

/// The share of pixels that differ clearly. The sky's light does not follow the sway, which changes shades a little.
fn clearly_differing(one: &RgbaImage, other: &RgbaImage) -> f32 {
    let differs =
        |(a, b): &(&image::Rgba<u8>, &image::Rgba<u8>)| (0..4).any(|channel| a[channel].abs_diff(b[channel]) > 16);
    one.pixels().zip(other.pixels()).filter(differs).count() as f32 / one.pixels().len() as f32
}

#[test]
fn segments_organs_tubes_and_polygons_are_where_the_processor_puts_them() {
    for text in [STEMS, BLADES, TUBES, POLYGONS, TREE] {
        println!("{text}");
        let (calm, mut picture) = grown(text);
        // A draft has no wood.
        picture.quality = Quality::Draft;
        assert_same_places(&calm, &picture, &gale(&calm, 1.3), 1e-3, 0.005);
    }
}

/// The processor joins the swayed segments anew, and the device turns the calm joints, so they agree less closely.
#[test]
fn wood_is_where_the_processor_puts_it() {
    for text in [STEMS, "width: 0.05\naxiom: F(5) [f(-2) +(50) F(2)]"] {
        let (calm, picture) = grown(text);
        assert_same_places(&calm, &picture, &gale(&calm, 1.3), 0.02, 0.15);
    }
}

#[test]
fn colours_shadows_highlights_and_labels_follow() {
    for text in [BLADES, TUBES, POLYGONS, "width: 0.05\naxiom: F F @L(\"low\") F F @L(\"high\")"] {
        let (calm, mut picture) = grown(text);
        picture.highlights = vec![(1..8, Highlight::Selected)];
        let mut renderer = renderer();
        let still = renderer.draw(&calm, &picture).unwrap();
        // The second must not use the shadows of the first.
        let sways = [1.3, 4.0].map(|seconds| gale(&calm, seconds));
        let windy = sways.each_ref().map(|sway| renderer.draw(&calm, &with_sway(&picture, sway)).unwrap());
        assert_eq!(renderer.draw(&calm, &picture).unwrap(), still);
        for (sway, windy) in sways.iter().zip(&windy) {
            let wanted = renderer.draw(&Arc::new(sway.applied_to(&calm)), &picture).unwrap();
            let error = clearly_differing(windy, &wanted);
            let motion = clearly_differing(&still, &wanted);
            assert!(error < 0.1 * motion, "{error} against {motion} in {text}");
        }
    }
}

#[test]
fn a_scene_that_was_edited_by_hand_sways_as_on_the_processor() {
    let (grown, mut picture) = grown(BLADES);
    picture.quality = Quality::Draft;
    let mut edited = Scene::clone(&grown);
    let remade = |old: &Segment| Segment::new(old.start, old.end, [0.05; 2], old.materials[0], old.source);
    edited.segments = edited.segments.iter().rev().map(remade).collect();
    edited.tree = Tree::default();
    let edited = Arc::new(edited);
    assert_same_places(&edited, &picture, &gale(&edited, 1.3), 1e-3, 0.005);
}

#[test]
fn what_the_wind_brings_into_a_close_view_is_drawn() {
    let (calm, mut picture) = grown("width: 0.06\naxiom: repeat(30)(F(1)) @O(0.1)");
    let tip = calm.segments[29].end;
    let lean = |sway: &Arc<Sway>| sway.segment(&calm.segments[29]).end.distance(tip);
    let sways = (0..10).map(|second| gale(&calm, second.into()));
    let sway = sways.max_by(|one, other| lean(one).total_cmp(&lean(other))).unwrap();
    let swayed_tip = sway.segment(&calm.segments[29]).end;
    assert!(tip.distance(swayed_tip) > 0.5);
    picture.camera.frame_sphere(swayed_tip - 0.1 * Vec3::Y, 0.2, 1.0);
    assert_same_places(&calm, &picture, &sway, 0.005, 0.05);
}

#[test]
fn a_later_frame_sends_only_its_table() {
    let (calm, picture) = grown(TREE);
    let rig = Rig::new(calm.clone());
    let mut renderer = renderer();
    let mut sent = |seconds: f64| {
        renderer.draw(&calm, &with_sway(&picture, &rig.pose(&Wind::new(1.0), seconds).sway())).unwrap();
        renderer.work().uploaded_bytes
    };
    assert!(sent(0.0) > calm.bytes());
    assert_eq!(sent(0.1), 64 * (calm.tree.nodes().len() + calm.sheets.len()));
}

#[test]
fn small_buffers_give_the_same_picture() {
    let (calm, mut picture) = grown(TUBES);
    picture.quality = Quality::Draft;
    let sway = gale(&calm, 1.3);
    let windy = with_sway(&picture, &sway);
    let mut renderer = Renderer::on(renderer().gpu().clone()).unwrap();
    let _turn = crate::renderer();
    let mut drawn = |bytes: usize| {
        renderer.limit_buffers(bytes);
        renderer.draw(&Arc::new(Scene::clone(&calm)), &windy).unwrap()
    };
    let whole = drawn(1 << 20);
    // First only the mesh is split. Then the table has no room either, and the processor applies it.
    let table_bytes = size_of_val(sway.bones());
    assert!(table_bytes < size_of_val(&*calm.mesh.vertices));
    assert_eq!(differing(&drawn(table_bytes), &whole), 0.0);
    assert!(clearly_differing(&drawn(table_bytes - 1), &whole) < 0.002);
}

#[test]
fn a_coarse_copy_sways_with_the_table_of_the_whole_plant() {
    let (calm, mut picture) = grown(TREE);
    picture.quality = Quality::Draft;
    let sway = gale(&calm, 1.3);
    let coarse = Arc::new(Coarsener::default().coarsen(&calm, least_triangles(&calm) / 2, &|| false).unwrap());
    assert_same_places(&coarse, &picture, &sway, 1e-3, 0.005);

    // With cells that join next to nothing, the copy must be where the plant is.
    for text in [TUBES, POLYGONS] {
        let (calm, picture) = grown(text);
        let windy = with_sway(&picture, &gale(&calm, 1.3));
        let copy = Arc::new(simplified(&calm, 1e-4).unwrap());
        let [wanted, found] = [&calm, &copy].map(|scene| renderer().masks(scene, &windy).unwrap());
        assert!(mismatch(&found, &wanted, 0.02) < 0.05, "{text}");
    }
}
