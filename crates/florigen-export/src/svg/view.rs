//! From the model's space to the page.

use glam::{Quat, Vec2, Vec3, Vec3Swizzles};

/// What is nearer than this share of the way from the eye to the target is left out.
const NEAR: f32 = 0.02;

/// Where a drawing is seen from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The page's width and height in pixels, before it is cropped to the plant.
    pub size: Vec2,
    /// The point in the middle of the page.
    pub target: Vec3,
    /// The camera looks along its own −z, with y up.
    pub world_from_camera: Quat,
    /// Half the page's height at the target, in the model's units.
    pub half_height: f32,
    /// The vertical field of view in perspective, or `None` for a parallel projection.
    pub field_degrees: Option<f32>,
}

impl View {
    /// A parallel view from +z, on a page 1000 pixels square.
    pub fn new(target: Vec3, half_height: f32) -> Self {
        Self { size: Vec2::splat(1000.0), target, world_from_camera: Quat::IDENTITY, half_height, field_degrees: None }
    }

    /// A point in the camera's axes, measured in pixels from the target.
    pub(super) fn seen(&self, point: Vec3) -> Vec3 {
        self.world_from_camera.conjugate() * (point - self.target) * self.pixels_per_unit()
    }

    pub(super) fn pixels_per_unit(&self) -> f32 {
        self.size.y / 2.0 / self.half_height
    }

    /// The greatest z of a seen point that is drawn.
    pub(super) fn nearest(&self) -> f32 {
        (1.0 - NEAR) * self.eye()
    }

    /// How much perspective enlarges what is at a seen point.
    pub(super) fn magnification(&self, seen: Vec3) -> f32 {
        1.0 / (1.0 - seen.z / self.eye()).max(NEAR)
    }

    /// Where a seen point is on the page, with y down.
    pub(super) fn on_page(&self, seen: Vec3) -> Vec2 {
        self.size / 2.0 + seen.xy() * Vec2::new(1.0, -1.0) * self.magnification(seen)
    }

    /// Whether a box on the page's plane overlaps the page.
    pub(super) fn shows(&self, min: Vec2, max: Vec2) -> bool {
        max.cmpge(Vec2::ZERO).all() && min.cmple(self.size).all()
    }

    fn eye(&self) -> f32 {
        self.field_degrees.map_or(f32::INFINITY, |field| self.size.y / 2.0 / (field.to_radians() / 2.0).tan())
    }
}
