//! How thin the thin parts of a picture are.
//!
//! The renderer fades a segment that is thinner than a pixel. A tube, a blade or a polygon that thin falls between the
//! samples of a pixel in one frame and on them in the next, so a film has to take more samples.

use florigen_growth::Scene;
use florigen_render::Picture;
use florigen_scene::Sheet;
use glam::Vec3;

/// Thin parts are noticed once their lengths add up to this share of the picture's height.
const NOTICED_LENGTH: f32 = 0.1;
/// Anything thinner hardly ever shows.
const LEAST_PIXELS: f32 = 0.01;
const MOST_PARTS: usize = 3000;

struct ThinPart {
    position: Vec3,
    length: f32,
    width: f32,
}

/// The width, in the pixels that are drawn, of the thinnest parts that would be noticed, if that is under one.
pub(super) fn thinnest(scene: &Scene, picture: &Picture) -> Option<f32> {
    let count = scene.organs().count() + scene.tubes.len() + scene.sheets.len();
    let stride = count / MOST_PARTS + 1;
    let tubes = scene.tubes.iter().step_by(stride).map(|tube| ThinPart {
        position: tube.start,
        length: tube.start.distance(tube.end),
        width: 2.0 * tube.radius,
    });
    let sheets = scene.sheets.iter().step_by(stride).map(|sheet| of_sheet(scene, sheet));
    let organs = scene.shapes.iter().zip(&scene.instances).flat_map(|(shape, organs)| {
        let size = shape.coarser.last().unwrap_or(&shape.mesh).bounds().size();
        organs.iter().step_by(stride).map(move |organ| {
            let mut sides = [0, 1, 2].map(|axis| size[axis] * organ.axes.col(axis).length());
            sides.sort_by(f32::total_cmp);
            ThinPart { position: organ.position, length: sides[2], width: sides[1] }
        })
    });

    let camera = &picture.camera;
    let up = camera.world_from_camera * Vec3::Y * camera.half_height;
    let half_height = picture.size[1] as f32 / 2.0;
    let in_pixels = |ThinPart { position, length, width }| {
        let seen = camera.project(position);
        let scale = camera.project(position + up).distance(seen) * half_height / camera.half_height;
        let width = width * scale * picture.supersampling as f32;
        let is_seen = seen.x.abs() <= picture.aspect() && seen.y.abs() <= 1.0;
        (is_seen && (LEAST_PIXELS..1.0).contains(&width)).then_some((width, length * scale * stride as f32))
    };
    let mut thin: Vec<(f32, f32)> = tubes.chain(sheets).chain(organs).filter_map(in_pixels).collect();
    thin.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut total = 0.0;
    let noticed = thin.into_iter().find(|(_, length)| {
        total += length;
        total > NOTICED_LENGTH * 2.0 * half_height
    });
    noticed.map(|(width, _)| width)
}

fn of_sheet(scene: &Scene, sheet: &Sheet) -> ThinPart {
    let vertices = &scene.mesh.vertices[sheet.vertices.start as usize..sheet.vertices.end as usize];
    let offsets = || vertices.iter().map(|vertex| vertex.position - sheet.base);
    let longest = offsets().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default();
    let width = offsets().map(|offset| offset.cross(longest.normalize_or_zero()).length()).fold(0.0, f32::max);
    ThinPart { position: sheet.base, length: longest.length(), width }
}
