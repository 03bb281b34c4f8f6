//! The turtle's state.

use std::rc::Rc;

use glam::{DQuat, Vec2, Vec3};

use super::palette::Coat;
use crate::mark::{Corner, Paint};
use crate::pose::Pose;

/// What `[` saves and `]` restores.
#[derive(Clone)]
pub(super) struct State {
    pub pose: Pose,
    /// The frame that untwisting goes back to.
    pub reference: DQuat,
    /// The direction of the segment that ends here, or zero.
    pub arrival: Vec3,
    pub width: f32,
    pub scale: f32,
    /// The texture coordinate along the axis.
    pub along: f32,
    pub coat: Coat,
    pub paint: Paint,
    /// Shared until changed, which keeps brackets cheap.
    pub settings: Rc<Settings>,
    pub tube: Option<Rc<Corner>>,
}

impl State {
    #[inline(always)]
    pub fn set(&mut self, other: &State) {
        let State { pose, reference, arrival, width, scale, along, coat, paint, settings, tube } = other;
        (self.pose, self.reference, self.arrival, self.coat) = (*pose, *reference, *arrival, *coat);
        (self.width, self.scale, self.along, self.paint) = (*width, *scale, *along, *paint);
        if !Rc::ptr_eq(&self.settings, settings) {
            self.settings = settings.clone();
        }
        self.tube.clone_from(tube);
    }
}

#[derive(Clone)]
pub(super) struct Settings {
    pub elasticities: Vec<f32>,
    pub sides: u16,
    pub contour: u16,
    pub axis_tangents: [f32; 2],
    pub radius_tangents: [Vec2; 2],
    pub tangents_scale: bool,
}
