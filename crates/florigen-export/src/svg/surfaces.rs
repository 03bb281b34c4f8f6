//! Organs and polygons, as a few flat tones each.

use std::collections::BTreeMap;

use florigen_scene::{Material, Mesh, Scene, Shape, Vertex};
use glam::{IVec2, Vec3, Vec4};

use super::View;
use super::mark::{Ink, Mark, snap};
use super::outline::outlines;
use crate::surface::{place, textured, with_base};

/// Over the viewer's left shoulder, in the camera's axes.
const LIGHT: Vec3 = Vec3::new(-0.42, 0.62, 0.66);
const TONES: f32 = 5.0;
/// A surface is sorted in slices this many pixels deep, so that others can pass through it.
const SLICE: f32 = 12.0;
/// An organ that reaches less far than this, in pixels, has one tone for each side.
const SMALL: f32 = 12.0;

/// Triangles of one tone and about one depth, which become one mark.
#[derive(Default)]
struct Region {
    triangles: Vec<[IVec2; 3]>,
    /// This and the next two are sums weighted by area.
    colour: Vec3,
    light: f32,
    depth: f32,
    area: f32,
}

struct Painter<'a> {
    scene: &'a Scene,
    view: &'a View,
    is_shaded: bool,
    /// Each texture's mean texel.
    texels: Vec<[u8; 4]>,
    marks: Vec<Mark>,
}

pub(super) fn marks(scene: &Scene, view: &View, is_shaded: bool) -> Vec<Mark> {
    let texels = scene.textures.iter().map(|texture| mean_texel(texture.rgba.as_chunks().0)).collect();
    let mut painter = Painter { scene, view, is_shaded, texels, marks: Vec::new() };
    let mut part = Mesh::default();
    let source = |triangle: &[u32; 3]| scene.mesh.vertices[triangle[0] as usize].source;
    for triangles in scene.mesh.triangles.chunk_by(|a, b| source(a) == source(b)) {
        painter.paint(&scene.mesh.vertices, triangles, false, false);
    }
    let meshes = scene.organ_meshes();
    for (number, (shape, placed)) in scene.shapes.iter().zip(&scene.instances).enumerate() {
        let is_closed = is_closed(shape);
        for instance in placed {
            let reach = shape.reach
                * instance.size()
                * view.pixels_per_unit()
                * view.magnification(view.seen(instance.position));
            let detail = [4.0 * SMALL, SMALL / 2.0].iter().filter(|&&least| reach < least).count();
            part.clear();
            place(&meshes.of(number, instance, detail), instance, &mut part);
            painter.paint(&part.vertices, &part.triangles, is_closed, reach < SMALL);
        }
    }
    painter.marks
}

impl Painter<'_> {
    fn paint(&mut self, vertices: &[Vertex], triangles: &[[u32; 3]], is_closed: bool, is_small: bool) {
        let view = self.view;
        let mut regions = BTreeMap::<_, Region>::new();
        for triangle in triangles {
            let corners = triangle.map(|corner| &vertices[corner as usize]);
            let seen = corners.map(|corner| view.seen(corner.position));
            let [a, b, c] = seen.map(|point| view.on_page(point));
            // The page's y runs down, so a front runs clockwise there.
            let area = (b - a).perp_dot(c - a);
            let is_back = area > 0.0;
            let area = area.abs();
            let number = corners[0].material;
            let is_hidden = is_back && is_closed || seen.iter().any(|point| point.z > view.nearest());
            if is_hidden || !area.is_normal() || !view.shows(a.min(b).min(c), a.max(b).max(c)) {
                continue;
            }
            let normal: Vec3 = corners.iter().map(|corner| corner.normal).sum();
            let facing = (view.world_from_camera.conjugate() * normal).normalize_or_zero().dot(LIGHT);
            let light = facing.abs();
            let depth = seen.iter().sum::<Vec3>().z / 3.0;
            let material = &self.scene.materials[number as usize];
            let diffuse = if is_back { material.back.diffuse } else { material.front.diffuse };
            let colour = corners.iter().map(|corner| with_base(diffuse, material, corner)).sum::<Vec3>() / 3.0;
            let faded = (colour.distance(diffuse) * TONES).round();
            let tone = if self.is_shaded { (light * TONES).round() } else { 0.0 };
            let kind = if is_small { [0; 3] } else { [tone, faded, (depth / SLICE).round()].map(|key| key as i32) };

            let region = regions.entry((number, is_back, kind)).or_default();
            region.triangles.push(if is_back { [a, b, c] } else { [a, c, b] }.map(snap));
            region.colour += colour * area;
            region.light += light * area;
            region.depth += depth * area;
            region.area += area;
        }
        for ((number, ..), region) in regions {
            let material = &self.scene.materials[number as usize];
            let runs = outlines(&region.triangles);
            let tone = (region.light / region.area * TONES).round() / TONES;
            // Never the full colour, so that white flowers show on white paper.
            let light = if self.is_shaded { 0.7 + 0.26 * tone } else { 1.0 };
            let colour = self.textured(region.colour / region.area, material) + material.front.emission;
            if !runs.is_empty() {
                let ink = Ink::new(colour.min(Vec3::ONE) * light, material.front.alpha);
                self.marks.push(Mark { depth: region.depth / region.area, ink, width: None, runs });
            }
        }
    }

    fn textured(&self, colour: Vec3, material: &Material) -> Vec3 {
        let under = |texture: usize| textured(colour, self.texels[texture], self.scene.textures[texture].mode);
        let tinted = |number: u16| usize::from(number).checked_sub(1).map_or(colour, |index| under(index).truncate());
        let textures = material.textures();
        tinted(textures.main).lerp(tinted(textures.second), textures.share)
    }
}

/// Whether its inside is never seen. The faces of a closed body point every way equally; a bell's do not.
fn is_closed(shape: &Shape) -> bool {
    let areas = || shape.mesh.faces().map(|[a, b, c]| (b - a).cross(c - a));
    shape.is_solid && areas().sum::<Vec3>().length() < 1e-3 * areas().map(Vec3::length).sum::<f32>()
}

/// Clear texels count towards the alpha, and not the colour.
fn mean_texel(texels: &[[u8; 4]]) -> [u8; 4] {
    let weighted = |&[red, green, blue, alpha]: &[u8; 4]| {
        Vec4::from([red, green, blue, 1].map(f32::from)).as_dvec4() * f64::from(alpha)
    };
    let sum: glam::DVec4 = texels.iter().map(weighted).sum();
    (sum.truncate() / sum.w).extend(sum.w / texels.len() as f64).to_array().map(|value| value.round() as u8)
}
