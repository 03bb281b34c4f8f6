//! How one bone has moved.

use bytemuck::{Pod, Zeroable};
use glam::{Quat, Vec3A, Vec4};

/// How a point of the calm plant has moved, together with what is fixed to it.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct Transform {
    /// The rotation about the point.
    pub turn: Quat,
    /// A `Vec3A` has padding on processors without vectors, and so could not be sent to a device.
    shift: Vec4,
}

impl Transform {
    /// No motion.
    pub const STILL: Transform = Transform { turn: Quat::IDENTITY, shift: Vec4::ZERO };

    /// `turn` must have length 1.
    #[inline]
    pub fn new(turn: Quat, shift: Vec3A) -> Self {
        Self { turn, shift: shift.extend(0.0) }
    }

    /// How far the point has gone.
    #[inline]
    pub fn shift(&self) -> Vec3A {
        Vec3A::from_vec4(self.shift)
    }

    /// The same motion, for the point that lay at this offset from the first in the calm plant.
    #[inline]
    pub fn at_offset(self, offset: Vec3A) -> Transform {
        // This is `turn * offset - offset`, which would lose the digits of a small turn.
        let axis = Vec3A::from_vec4(self.turn.into());
        let sideways = axis.cross(offset + offset);
        Self::new(self.turn, self.shift() + (sideways * self.turn.w + axis.cross(sideways)))
    }

    /// The same, but turned further by a small rotation. The axis of that is `by` as it lies in the calm plant, and the
    /// angle is about its length.
    #[inline]
    pub fn turned(self, by: Vec3A) -> Transform {
        Self { turn: (self.turn * Quat::from_vec4((0.5 * by).extend(1.0))).normalize(), shift: self.shift }
    }
}

/// How both ends of a bone have moved. It stays straight, and what it carries turns by a blend of their turns.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct BonePose {
    /// The motion of its start.
    pub start: Transform,
    /// The motion of its end.
    pub end: Transform,
}

impl BonePose {
    /// No motion.
    pub const STILL: BonePose = BonePose::new(Transform::STILL, Transform::STILL);

    /// A bone whose ends have moved so.
    #[inline]
    pub const fn new(start: Transform, end: Transform) -> Self {
        Self { start, end }
    }

    /// The motion of the point that lies a `share` of the way from its start to its end.
    #[inline]
    pub fn at(&self, share: f32) -> Transform {
        // Most things are attached at an end.
        if share == 1.0 {
            return self.end;
        }
        let turn = Vec4::from(self.start.turn).lerp(self.end.turn.into(), share).normalize();
        Transform::new(Quat::from_vec4(turn), self.start.shift().lerp(self.end.shift(), share))
    }
}
