//! How far a plant reaches, which sets the pace of its blends.

use glam::Vec3;

use crate::Bounds;
use crate::mark::{Canvas, Motion};
use crate::pose::Pose;

/// The canvas that keeps only the box around the turtle's path.
#[derive(Clone, Copy)]
pub struct Extent(pub Bounds);

impl Default for Extent {
    fn default() -> Self {
        Self(Bounds { min: Vec3::ZERO, max: Vec3::ZERO })
    }
}

impl Canvas for Extent {
    #[inline(always)]
    fn motion(&mut self, _: u32, motion: Motion<'_>, pose: &Pose) {
        if matches!(motion, Motion::Forward(_) | Motion::Advance { .. }) {
            let position = pose.position.as_vec3();
            if !self.0.holds(position, 0.0) && position.is_finite() {
                self.0.include(position, Vec3::ZERO);
            }
        }
    }
}
