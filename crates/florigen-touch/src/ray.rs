//! A ray, and where it meets simple bodies.

use florigen_scene::nearest_share;
use glam::{FloatExt, Vec3};

/// A ray may pass this share of a triangle outside it, so that rounding cannot let it slip between two.
const OVERLAP: f32 = 1e-4;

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

    /// From the ray's line to a point, at right angles.
    #[inline]
    pub(crate) fn offset_of(&self, point: Vec3) -> Vec3 {
        (point - self.origin).reject_from_normalized(self.direction)
    }

    /// How far along the ray a point is.
    #[inline]
    fn depth_of(&self, point: Vec3) -> f32 {
        (point - self.origin).dot(self.direction)
    }

    /// The share of the way between two ends that is nearest to the ray's line, and the square of its distance.
    #[inline]
    fn pass(&self, [start, end]: [Vec3; 2]) -> (f32, f32) {
        let start = self.offset_of(start);
        let end = self.offset_of(end);
        let share = nearest_share(start, end, Vec3::ZERO);
        (share, (start + (end - start) * share).length_squared())
    }

    /// If the ray passes within `reach` of a straight segment: a distance before which it meets nothing so near to that.
    #[inline]
    pub(crate) fn approach(&self, ends: [Vec3; 2], reach: f32) -> Option<f32> {
        let (_, squared_miss) = self.pass(ends);
        (squared_miss <= reach * reach).then(|| self.depth_of(ends[0]).min(self.depth_of(ends[1])) - reach)
    }

    /// The distance to a triangle, by Möller and Trumbore's method.
    #[inline]
    pub(crate) fn meet_triangle(&self, [a, b, c]: [Vec3; 3]) -> Option<f32> {
        let ab = b - a;
        let ac = c - a;
        let from_a = self.origin - a;
        let across = self.direction.cross(ac);
        let lifted = from_a.cross(ab);
        let determinant = ab.dot(across);
        let u = from_a.dot(across) / determinant;
        let v = self.direction.dot(lifted) / determinant;
        let distance = ac.dot(lifted) / determinant;
        (u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP && distance > 0.0).then_some(distance)
    }

    /// The distance to the nearest of some triangles.
    pub(crate) fn meet_triangles(&self, triangles: impl Iterator<Item = [Vec3; 3]>) -> Option<f32> {
        triangles.filter_map(|triangle| self.meet_triangle(triangle)).reduce(f32::min)
    }

    /// The distance to a cone with round ends, which is at least as thick as the slack.
    #[inline]
    pub(crate) fn meet_cone(&self, ends: [Vec3; 2], radii: [f32; 2]) -> Option<f32> {
        let (share, squared_miss) = self.pass(ends);
        let radius = radii[0].lerp(radii[1], share);
        let distance =
            || self.depth_of(ends[0].lerp(ends[1], share)) - (radius * radius - squared_miss).max(0.0).sqrt();
        (squared_miss <= radius.max(self.slack).powi(2)).then(distance).filter(|&distance| distance > 0.0)
    }
}
