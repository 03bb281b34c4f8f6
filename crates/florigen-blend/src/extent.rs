//! How far a plant reaches, which sets the pace of its blends.

use std::sync::Arc;

use florigen_scene::{Bounds, Shape};
use florigen_shapes::{DISC, SPHERE};
use florigen_turtle::internal::{Canvas, Corner, Organ, Origin, Pose, Setup, Spot, Stroke};
use glam::{DQuat, DVec3, Vec3};

/// The canvas that keeps only a rough box around the origin and all that is drawn.
pub struct Extent {
    /// The box so far.
    pub bounds: Bounds,
    pub(super) shapes: Arc<[Shape]>,
}

impl Default for Extent {
    fn default() -> Self {
        Self { bounds: Bounds { min: Vec3::ZERO, max: Vec3::ZERO }, shapes: Arc::default() }
    }
}

impl Extent {
    /// It starts with only the origin.
    pub fn new(setup: &Setup) -> Self {
        Self { shapes: setup.shapes.clone(), ..Self::default() }
    }

    /// Roughly the ball that an organ fills: how far along the heading its centre is, and its radius.
    #[inline]
    pub(super) fn ball_of(&self, organ: &Organ) -> (f32, f32) {
        let reach = self.shapes[organ.shape].reach * organ.scale.abs().max_element();
        if matches!(organ.shape, SPHERE | DISC) { (0.0, reach) } else { (reach / 2.0, reach / 2.0) }
    }

    #[inline(always)]
    fn include(&mut self, position: DVec3) {
        let position = position.as_vec3();
        if !self.bounds.holds(position, 0.0) && position.is_finite() {
            self.bounds.include(position, Vec3::ZERO);
        }
    }
}

impl Canvas for Extent {
    #[inline(always)]
    fn segment(&mut self, _: Origin, _: &Pose, end: DVec3, _: &Stroke) {
        self.include(end);
    }

    #[inline]
    fn organ(&mut self, _: Origin, pose: &Pose, organ: &Organ) {
        self.include(pose.position + pose.heading() * f64::from(2.0 * self.ball_of(organ).0));
    }

    fn tube(&mut self, _: Origin, from: Option<&Corner>, to: &mut Corner) {
        if from.is_some() {
            self.include(to.pose.position);
        }
    }

    #[inline]
    fn polygon(&mut self, _: Origin, _: DQuat, corners: &[Spot]) {
        for corner in corners {
            self.include(corner.position);
        }
    }
}
