//! Where the turtle is and which way it faces.

use glam::{DMat3, DQuat, DVec3, Vec3};

/// Below this, two unit vectors count as parallel.
pub(crate) const PARALLEL: f64 = 1e-6;

/// With no rotation the turtle heads along +y, with its left along −x and its up along −z.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Pose {
    /// Which way it faces. It comes first, so that a bracket copies it in the same pieces that a turn has just written.
    pub rotation: DQuat,
    /// Where it is.
    pub position: DVec3,
}

/// One of the three ways in which the turtle rotates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Heading towards left.
    Turn,
    /// Heading towards up.
    Pitch,
    /// Left towards up.
    Roll,
}

impl Axis {
    /// What a positive angle turns about, in the turtle's frame.
    pub fn vector(self) -> Vec3 {
        match self {
            Axis::Turn => Vec3::Z,
            Axis::Pitch => Vec3::NEG_X,
            Axis::Roll => Vec3::NEG_Y,
        }
    }

    /// `rotation` followed by a rotation about this axis, given the sine and cosine of half its angle.
    #[inline]
    pub fn rotate(self, rotation: DQuat, (sin, cos): (f64, f64)) -> DQuat {
        let DQuat { x, y, z, w } = rotation;
        let turned = match self {
            Axis::Turn => DQuat::from_xyzw(y, -x, w, -z),
            Axis::Pitch => DQuat::from_xyzw(-w, -z, y, x),
            Axis::Roll => DQuat::from_xyzw(z, -w, -x, y),
        };
        rotation * cos + turned * sin
    }

    /// `rotation` followed by a rotation about this axis.
    pub fn rotate_by(self, rotation: DQuat, radians: f64) -> DQuat {
        self.rotate(rotation, (radians / 2.0).sin_cos())
    }
}

/// Sines and cosines of half angles. Angles repeat, and computing these is a large part of the cost of a walk.
pub struct HalfAngles([(f64, (f64, f64)); 64]);

impl Default for HalfAngles {
    fn default() -> Self {
        Self([(0.0, (0.0, 1.0)); 64])
    }
}

impl HalfAngles {
    /// The sine and the cosine of half an angle.
    #[inline(always)]
    pub fn of(&mut self, degrees: f64) -> (f64, f64) {
        let known = &mut self.0[(degrees.to_bits().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58) as usize];
        if known.0.to_bits() != degrees.to_bits() {
            *known = (degrees, (degrees.to_radians() / 2.0).sin_cos());
        }
        known.1
    }
}

impl Pose {
    /// The direction in which it moves.
    #[inline]
    pub fn heading(&self) -> DVec3 {
        heading_of(self.rotation)
    }

    /// The direction that `+` turns it towards.
    #[inline]
    pub fn left(&self) -> DVec3 {
        self.rotation * DVec3::NEG_X
    }

    /// The direction that is at right angles to its heading and its left.
    #[inline]
    pub fn up(&self) -> DVec3 {
        self.rotation * DVec3::NEG_Z
    }

    /// The pose `t` of the way to another.
    pub fn mix(self, other: Pose, t: f64) -> Pose {
        Pose { position: self.position.lerp(other.position, t), rotation: self.rotation.slerp(other.rotation, t) }
    }
}

#[inline]
pub(crate) fn heading_of(rotation: DQuat) -> DVec3 {
    let DQuat { x, y, z, w } = rotation;
    DVec3::new(2.0 * (x * y - w * z), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z + w * x))
}

/// The rotation for a heading and an up vector, which must be perpendicular unit vectors.
pub(crate) fn facing(heading: DVec3, up: DVec3) -> DQuat {
    DQuat::from_mat3(&DMat3::from_cols(up.cross(heading), heading, -up)).normalize()
}

/// `rotation` taken the shortest way round to a new heading.
pub(crate) fn swung_to(rotation: DQuat, heading: DVec3) -> DQuat {
    if heading_of(rotation).dot(heading) < -1.0 + PARALLEL * PARALLEL {
        return Axis::Turn.rotate(rotation, (1.0, 0.0));
    }
    let from = heading_of(rotation);
    let to = heading;
    let axis = from.cross(to);
    (DQuat::from_xyzw(axis.x, axis.y, axis.z, 1.0 + from.dot(to)) * rotation).normalize()
}

/// The roll that takes `from` to `to`, where both have the same heading.
pub(crate) fn roll_between(from: DQuat, to: DQuat) -> f64 {
    let left = from.inverse() * to * DVec3::NEG_X;
    (-left.z).atan2(-left.x)
}
