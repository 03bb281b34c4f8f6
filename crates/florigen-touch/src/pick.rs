//! The nearest part along a ray.

use std::ops::Deref;
use std::sync::OnceLock;

use florigen_scene::{LineStyle, Mesh, Scene, Segment, Wood};
use glam::Vec3;

use crate::Ray;

/// Wood is met to within this share of its radius.
const WOOD_TOLERANCE: f32 = 0.005;
/// Joining takes no surface further from its segment than so many radii, and this share of the length.
const JOINED_RADII: f32 = 8.0;
const JOINED_SHARE: f32 = 0.02;
/// A segment that is thinner than this share of a ray's slack is hit wherever its wood would be.
const THIN: f32 = 0.25;

/// Where a ray meets a plant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The `source` of what was hit.
    pub source: u32,
    /// The point on its surface.
    pub point: Vec3,
    /// Where that segment or organ is attached.
    pub base: Vec3,
}

/// The first thing that a ray meets. For many rays into one scene, a [`Picker`] is quicker.
pub fn pick(scene: &Scene, ray: &Ray) -> Option<Hit> {
    Picker::new(scene).pick(ray)
}

/// Sends rays into one scene, which it holds as a reference, an `Arc` or the like.
///
/// Stems are met where they are drawn, with their curves, collars and flares. Those come from joining all the segments,
/// which takes several times as long as a ray does. So a picker does it once, when a ray first comes near a stem.
#[derive(Debug)]
pub struct Picker<S> {
    scene: S,
    wood: OnceLock<Vec<Wood>>,
}

/// A part that the ray meets.
struct Meeting {
    distance: f32,
    source: u32,
    base: Vec3,
}

impl Meeting {
    fn with(segment: &Segment, distance: f32) -> Self {
        Self { distance, source: segment.source, base: segment.start }
    }
}

fn nearest(meetings: impl Iterator<Item = Meeting>) -> Option<Meeting> {
    meetings.min_by(|a, b| a.distance.total_cmp(&b.distance))
}

impl<S: Deref<Target = Scene>> Picker<S> {
    /// It does no work until it is given a ray.
    pub fn new(scene: S) -> Self {
        Self { scene, wood: OnceLock::new() }
    }

    /// The scene that it was given.
    pub fn scene(&self) -> &S {
        &self.scene
    }

    /// The first thing that a ray meets.
    pub fn pick(&self, ray: &Ray) -> Option<Hit> {
        let surface = nearest(self.organs(ray).chain(self.faces(ray)));
        let stem = self.stem(ray, surface.as_ref().map_or(f32::INFINITY, |surface| surface.distance));
        let Meeting { distance, source, base } = nearest(stem.into_iter().chain(surface))?;
        Some(Hit { source, point: ray.origin + ray.direction * distance, base })
    }

    fn organs(&self, ray: &Ray) -> impl Iterator<Item = Meeting> {
        let near = self.scene.numbered_organs().filter(|&(shape, organ)| {
            ray.offset_of(organ.position).length() <= self.scene.shapes[shape].reach * organ.size()
        });
        let meshes = self.scene.organ_meshes();
        near.filter_map(move |(shape, organ)| {
            let mesh = meshes.of(shape, organ, 0);
            let placed = mesh.faces().map(|face| face.map(|corner| organ.position + organ.axes * corner));
            Some(Meeting { distance: ray.meet_triangles(placed)?, source: organ.source, base: organ.position })
        })
    }

    fn faces(&self, ray: &Ray) -> impl Iterator<Item = Meeting> {
        let mesh = &self.scene.mesh;
        mesh.faces().zip(&mesh.triangles).filter_map(|(face, corners)| {
            let distance = ray.meet_triangle(face)?;
            Some(Meeting { distance, source: mesh.vertices[corners[0] as usize].source, base: face[0] })
        })
    }

    /// The nearest stem. Wood that is further than `limit` may be passed over.
    fn stem(&self, ray: &Ray, limit: f32) -> Option<Meeting> {
        let is_smooth = self.scene.is_smooth();
        let width = f32::from(self.scene.line_style != LineStyle::Pixel);
        let mut plain = Vec::new();
        // For wood that the ray comes near: the least distance at which it can be met, and its number in the wood.
        let mut near = Vec::new();
        let mut wood_count = 0;
        for segment in &self.scene.segments {
            let ends = [segment.start, segment.end];
            let radius = segment.start_radius.abs().max(segment.end_radius.abs());
            let has_wood = is_smooth && segment.start != segment.end;
            if has_wood && !segment.is_open() && radius > THIN * ray.slack {
                let reach = JOINED_RADII * radius + JOINED_SHARE * segment.start.distance(segment.end);
                near.extend(ray.approach(ends, reach).map(|distance| (distance, wood_count)));
            } else if let Some(distance) =
                ray.meet_cone(ends, [width * segment.start_radius, width * segment.end_radius])
            {
                plain.push(Meeting::with(segment, distance));
            }
            wood_count += usize::from(has_wood);
        }

        let mut best = nearest(plain.into_iter());
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (least_distance, number) in near {
            if least_distance > best.as_ref().map_or(limit, |best| best.distance.min(limit)) {
                break;
            }
            let wood = &self.wood.get_or_init(|| self.scene.wood())[number];
            let meeting = meet_wood(ray, wood).map(|distance| Meeting::with(&wood.segment, distance));
            best = nearest(best.into_iter().chain(meeting));
        }
        best
    }
}

/// The distance at which a ray meets the wood's surface, or else passes within its slack of the curved axis.
fn meet_wood(ray: &Ray, wood: &Wood) -> Option<f32> {
    let tolerance = WOOD_TOLERANCE * wood.radius().abs();
    let sections = wood.surface.sections(tolerance);
    let spans = || {
        sections.array_windows().map(|[from, to]| ([from.centre, to.centre], from.radius.abs().max(to.radius.abs())))
    };
    // Buttresses add less than a fifth to a radius.
    spans().find_map(|(ends, radius)| ray.approach(ends, ray.slack.max(1.2 * radius)))?;

    let mut mesh = Mesh::default();
    wood.surface.tessellate(tolerance, &mut mesh);
    let within_slack = || spans().filter_map(|(ends, _)| ray.meet_cone(ends, [0.0; 2])).reduce(f32::min);
    ray.meet_triangles(mesh.faces()).or_else(within_slack)
}
