//! A plain segment: a straight cone, rounded at its base to fill the joint, with a low dome at its tip.
//!
//! `solid` in `shaders/segment.wgsl` computes the same on the device.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Vec3};

use super::{Dome, Ring, SurfacePoint};

/// The latitude at which the dome is cut off, in radians.
pub(crate) const DOME_LATITUDE: f32 = 1.1;
/// The dome's height in radii.
pub(crate) const DOME_HEIGHT: f32 = 0.5;
/// The share of the dome's latitude by which its normals lean over.
pub(crate) const DOME_TILT: f32 = 0.45;
/// No dome is higher than this share of its segment's length, so that a disc stays flat.
pub(crate) const HIGHEST_DOME: f32 = 0.25;

/// A straight segment whose radius changes evenly.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct Cone {
    /// The centre of its base.
    pub start: Vec3,
    /// The radius there.
    pub start_radius: f32,
    /// The centre of its tip.
    pub end: Vec3,
    /// The radius there.
    pub end_radius: f32,
    /// How far the base is rounded, in radians up to a right angle. If it is negative, both ends are open.
    pub joint: f32,
}

impl Cone {
    /// A cone with these radii at its base and its tip, whose base is rounded as far as `joint`.
    #[inline]
    pub fn new(start: Vec3, end: Vec3, [start_radius, end_radius]: [f32; 2], joint: f32) -> Self {
        Self { start, start_radius, end, end_radius, joint }
    }

    /// The distance between its ends.
    #[inline]
    pub fn length(&self) -> f32 {
        self.start.distance(self.end)
    }

    /// The unit vector from its start to its end, or y if it has no length.
    #[inline]
    pub fn direction(&self) -> Vec3 {
        (self.end - self.start).normalize_or(Vec3::Y)
    }

    /// The point at a share of a turn round a ring. If the ends are open, all their rings are those of the side.
    pub fn point(&self, ring: Ring, turn: f32) -> SurfacePoint {
        let axis = self.direction();
        let first_spoke = axis.cross(if axis.z.abs() > 0.9 { Vec3::X } else { Vec3::Z }).normalize();
        let (sin, cos) = (TAU * turn).sin_cos();
        let outward = first_spoke * cos + axis.cross(first_spoke) * sin;

        let centre = self.start.lerp(self.end, ring.along());
        let radius = self.start_radius.lerp(self.end_radius, ring.along());
        let spoke = outward * radius;
        let side_normal =
            (outward * self.length().max(1e-12) + axis * (self.start_radius - self.end_radius)).normalize();
        let side = SurfacePoint { position: centre + spoke, normal: side_normal };

        let base = Dome { centre, away: -axis, spoke, side_normal, height: radius, latitude: self.joint, tilt: 1.0 };
        let height = (DOME_HEIGHT * radius).min(HIGHEST_DOME * self.length());
        let tip = Dome { away: axis, height, latitude: DOME_LATITUDE, tilt: DOME_TILT, ..base };
        match ring {
            _ if self.joint < 0.0 => side,
            Ring::BaseCentre => base.face_centre(),
            Ring::Base(share) => base.point(share),
            Ring::Side(_) => side,
            Ring::Tip(share) => tip.point(share),
            Ring::TipCentre => tip.face_centre(),
        }
    }
}
