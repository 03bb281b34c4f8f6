//! The nearest part along a ray.

use florigen_scene::{LineStyle, Scene, Segment, nearest_share};
use glam::Vec3;

/// A line of sight, with some slack so that a thin twig can be hit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ray {
    /// Where it starts.
    pub origin: Vec3,
    /// A unit vector.
    pub direction: Vec3,
    /// Segments count as at least this thick, in the model's units.
    pub slack: f32,
}

impl Ray {
    /// A ray with no slack.
    pub fn new(origin: Vec3, direction: Vec3) -> Self {
        Self { origin, direction: direction.normalize_or(Vec3::NEG_Z), slack: 0.0 }
    }

    fn meet_triangle(&self, [a, b, c]: [Vec3; 3]) -> Option<f32> {
        let (ab, ac, from) = (b - a, c - a, self.origin - a);
        let (across, lifted) = (self.direction.cross(ac), from.cross(ab));
        let [u, v, distance] =
            [from.dot(across), self.direction.dot(lifted), ac.dot(lifted)].map(|x| x / ab.dot(across));
        (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && distance > 0.0).then_some(distance)
    }

    fn meet_segment(&self, segment: &Segment, has_width: bool) -> Option<f32> {
        let flat = |point: Vec3| (point - self.origin).reject_from_normalized(self.direction);
        let (start, end) = (flat(segment.start), flat(segment.end));
        let share = nearest_share(start, end, Vec3::ZERO);
        let radius =
            if has_width { segment.start_radius + (segment.end_radius - segment.start_radius) * share } else { 0.0 };
        let miss = (start + (end - start) * share).length_squared();
        let depth = || {
            (segment.start.lerp(segment.end, share) - self.origin).dot(self.direction)
                - (radius * radius - miss).max(0.0).sqrt()
        };
        (miss <= radius.max(self.slack).powi(2)).then(depth).filter(|&distance| distance > 0.0)
    }
}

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

/// The first thing that a ray meets.
pub fn pick(scene: &Scene, ray: &Ray) -> Option<Hit> {
    let has_width = scene.line_style != LineStyle::Pixel;
    let segments = scene
        .segments
        .iter()
        .filter_map(|segment| Some((ray.meet_segment(segment, has_width)?, segment.source, segment.start)));
    let near = scene.numbered_organs().filter(|&(shape, one)| {
        let reach = scene.shapes[shape].reach * one.size();
        (one.position - ray.origin).reject_from_normalized(ray.direction).length() <= reach
    });
    let meshes = scene.organ_meshes();
    let organs = near.filter_map(|(shape, one)| {
        let mesh = meshes.of(shape, one, 0);
        let placed = mesh.faces().map(|face| face.map(|corner| one.position + one.axes * corner));
        Some((placed.filter_map(|face| ray.meet_triangle(face)).reduce(f32::min)?, one.source, one.position))
    });
    let own = scene.mesh.faces().zip(&scene.mesh.triangles);
    let faces = own.filter_map(|(face, corners)| {
        Some((ray.meet_triangle(face)?, scene.mesh.vertices[corners[0] as usize].source, face[0]))
    });
    let (distance, source, base) = segments.chain(organs).chain(faces).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Hit { source, point: ray.origin + ray.direction * distance, base })
}
