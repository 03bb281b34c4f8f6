//! Wood: a segment as part of a smooth axis. `shaders/wood.wgsl` computes the same on the device.
//!
//! The surface starts as a [`Cone`], and is changed in four ways.
//!
//! 1. **Its axis curves**, so as to leave the start and reach the end along the tangents that it shares with its
//!    neighbours. Each end's tangent adds an offset to the straight line, which is `t (1 - t)^p` times a vector at a
//!    share `t` of the way from that end. With `p = 2` that is the cubic Hermite curve. A slender segment gets a larger
//!    `p`, which keeps the bend close to the node, so that whatever stands on the straight segment stays on the wood.
//! 2. **It swells** at a branch's collar, or at the foot of a trunk. The [`Swelling`] fades exponentially.
//! 3. **A flared foot is parted into buttresses**: a wave round the stem is added to the radius.
//! 4. **A twig narrows to a tip**, along a parabola in the distance that is left to the end of the plant.
//!
//! Each ring lies across the curved axis. The base is rounded to fill what is left of the joint. The end has a dome,
//! which is low where the next segment hides it and fuller where the axis ends.

use std::f32::consts::{E, TAU};

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Vec3};

use super::cone::HIGHEST_DOME;
use super::{Cone, Dome, Ring, SurfacePoint, TINY};

/// Each end's tangent takes the axis at most about so many radii from the straight segment.
pub(crate) const MOST_STRAYING: f32 = 1.3;
/// The largest power `p` of the curve.
pub(crate) const SHARPEST_BEND: f32 = 200.0;
/// A tangent is taken to lean from the straight segment by no more than the angle of this cosine.
pub(crate) const LEAST_COSINE: f32 = 0.3;
/// The share of the radius that is left at a tip.
pub(crate) const TIP_RADIUS: f32 = 0.3;
/// The number of buttresses round a foot.
pub(crate) const BUTTRESSES: f32 = 5.0;
/// How far they are shifted from an even spacing, in radians of their wave.
pub(crate) const BUTTRESS_SHIFT: f32 = 1.5;
/// The share of the swelling that they add and take away.
pub(crate) const BUTTRESS_DEPTH: f32 = 0.3;
/// The slope of the side is measured over so many radii, which rounds the shading where a collar starts to fade.
pub(crate) const SLOPE_RADII: f32 = 0.2;
/// It is measured over no more than this share of the length.
pub(crate) const SLOPE_SHARE: f32 = 0.02;
/// The latitude at which the dome is cut off, in radians.
pub(crate) const DOME_LATITUDE: f32 = 1.3;
/// The dome's height in radii at a node, where the axis goes on.
pub(crate) const NODE_DOME_HEIGHT: f32 = 0.3;
/// The dome's height in radii where the axis ends.
pub(crate) const LAST_DOME_HEIGHT: f32 = 0.8;
/// The share of the dome's latitude by which its normals lean over at a node. Where the axis ends, they lean fully.
pub(crate) const NODE_DOME_TILT: f32 = 0.3;

/// One segment as part of a smooth axis, with its curve, its collar or flare, and its tip.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct WoodSurface {
    /// Its ends, with the radii that it shares with its neighbours there. The joint is what is left of the bend.
    pub cone: Cone,
    /// The unit direction in which the axis leaves the start.
    pub start_tangent: Vec3,
    /// The unit direction in which the axis reaches the end.
    pub end_tangent: Vec3,
    /// How far the plant goes on beyond the end.
    pub beyond: f32,
    /// The direction from which turns round the axis are counted.
    pub side: Vec3,
    /// The length over which the axis narrows to its tip, or 0 if it does not.
    pub tip_length: f32,
    /// Its collar or flare.
    pub swelling: Swelling,
}

/// The collar of a branch, or the flare at the foot of a trunk.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct Swelling {
    /// The share of the radius that it adds where it is fullest.
    pub share: f32,
    /// How far from the segment's start it begins to fade. This is negative if it began on an earlier segment.
    pub fades_from: f32,
    /// The length in which it fades by a factor of e.
    pub fade_length: f32,
    /// How far it is parted into buttresses, from 0 to 1.
    pub buttresses: f32,
}

impl Swelling {
    /// No swelling at all.
    pub const NONE: Swelling = Swelling::new(0.0, 0.0, 1.0, 0.0);

    /// The arguments are the fields, in their order.
    #[inline]
    pub const fn new(share: f32, fades_from: f32, fade_length: f32, buttresses: f32) -> Self {
        Self { share, fades_from, fade_length, buttresses }
    }

    /// The same swelling, for a segment that starts `distance` further along the axis.
    #[inline]
    pub fn continued(self, distance: f32) -> Self {
        Self { fades_from: self.fades_from - distance, ..self }
    }

    /// The swelling that lies a `share` of the way from this one to `other`.
    #[inline]
    pub fn lerp(self, other: Swelling, share: f32) -> Self {
        let mix = |from: f32, to: f32| from * (1.0 - share) + to * share;
        Self {
            share: mix(self.share, other.share),
            fades_from: mix(self.fades_from, other.fades_from),
            fade_length: mix(self.fade_length, other.fade_length),
            buttresses: mix(self.buttresses, other.buttresses),
        }
    }

    /// The share of the radius that it adds at a distance from the segment's start.
    fn at(&self, distance: f32) -> f32 {
        self.share * (-(distance - self.fades_from).max(0.0) / self.fade_length.max(TINY)).exp()
    }
}

/// The radius of a ring, which is `mean + buttress * wave` for a wave between -1 and 1.
#[derive(Clone, Copy)]
pub(super) struct Radius {
    mean: f32,
    pub buttress: f32,
}

impl Radius {
    fn at(self, wave: f32) -> f32 {
        self.mean + self.buttress * wave
    }
}

impl WoodSurface {
    /// A straight segment that has no swelling and does not narrow to a tip.
    #[inline]
    pub fn straight(cone: Cone) -> Self {
        let direction = cone.direction();
        Self {
            cone,
            start_tangent: direction,
            end_tangent: direction,
            beyond: 0.0,
            // Any vector would do that changes smoothly for an upright stem.
            side: Vec3::Z.reject_from_normalized(direction).normalize_or(Vec3::Y),
            tip_length: 0.0,
            swelling: Swelling::NONE,
        }
    }

    /// The point at a share of a turn round a ring. Turns start at [`WoodSurface::side`], and are anticlockwise to
    /// someone who looks at the segment from beyond its end.
    pub fn point(&self, ring: Ring, turn: f32) -> SurfacePoint {
        let along = ring.along();
        let length = self.length();
        let (centre, tangent) = self.axis_at(along);

        let angle = TAU * turn;
        let side = self.side.reject_from_normalized(tangent).normalize_or(tangent.any_orthonormal_vector());
        let outward = side * angle.cos() + tangent.cross(side) * angle.sin();
        let phase = BUTTRESSES * angle + BUTTRESS_SHIFT * (2.0 * angle).sin();
        let ring_radius = self.ring_radius(along);
        let radius = ring_radius.at(phase.sin());
        let spoke = outward * radius;

        // The normal leans against the radius's two slopes: along the axis, and round it.
        let step = (SLOPE_RADII * radius.abs() / length).min(SLOPE_SHARE) + 1e-6;
        let slope_along = (self.ring_radius(along + step).at(phase.sin()) - radius) / (step * length);
        let phase_slope = BUTTRESSES + 2.0 * BUTTRESS_SHIFT * (2.0 * angle).cos();
        let slope_round = ring_radius.buttress * phase.cos() * phase_slope / radius.max(TINY);
        let side_normal =
            (outward - tangent * slope_along - tangent.cross(outward) * slope_round).normalize_or(outward);

        let latitude = self.cone.joint;
        let base = Dome { centre, away: -tangent, spoke, side_normal, height: radius, latitude, tilt: 1.0 };
        // This rises from 0 to 1 as the plant's end comes within a radius.
        let is_last = 1.0 - (self.beyond / radius.max(TINY)).clamp(0.0, 1.0);
        let height = (NODE_DOME_HEIGHT.lerp(LAST_DOME_HEIGHT, is_last) * radius).min(HIGHEST_DOME * length);
        let tilt = NODE_DOME_TILT.lerp(1.0, is_last);
        let tip = Dome { away: tangent, height, latitude: DOME_LATITUDE, tilt, ..base };
        match ring {
            Ring::BaseCentre => base.face_centre(),
            Ring::Base(share) => base.point(share),
            Ring::Side(_) => SurfacePoint { position: centre + spoke, normal: side_normal },
            Ring::Tip(share) => tip.point(share),
            Ring::TipCentre => tip.face_centre(),
        }
    }

    /// The point of the curved axis at a share of the way along it, and the unit tangent there.
    pub fn axis_at(&self, along: f32) -> (Vec3, Vec3) {
        let chord = self.cone.end - self.cone.start;
        let leaving = self.lean(self.start_tangent);
        let arriving = self.lean(self.end_tangent);
        let (from_start, from_start_slope) = straying(along, leaving.length(), self.cone.start_radius);
        let (from_end, from_end_slope) = straying(1.0 - along, arriving.length(), self.cone.end_radius);
        let centre = self.cone.start + chord * along + leaving * from_start - arriving * from_end;
        let velocity = chord + leaving * from_start_slope + arriving * from_end_slope;
        (centre, velocity.normalize_or(self.start_tangent))
    }

    /// The radius at a share of the way along it, with its tip but without its swelling.
    pub fn radius_at(&self, along: f32) -> f32 {
        let to_tip = self.beyond + (1.0 - along) * self.length();
        let left = ((to_tip + TINY) / self.tip_length.max(TINY)).clamp(0.0, 1.0);
        self.cone.start_radius.lerp(self.cone.end_radius, along) * TIP_RADIUS.lerp(1.0, left * (2.0 - left))
    }

    /// The radius at a share of the way along it, with its tip and its swelling. Buttresses rise and fall about this.
    pub fn swollen_radius_at(&self, along: f32) -> f32 {
        self.ring_radius(along).mean
    }

    /// The share of the way along it at which it starts to narrow to a tip. It is 1 if no tip is so near.
    pub fn tip_start(&self) -> f32 {
        let within = (self.tip_length - self.beyond).max(0.0);
        (1.0 - within / self.length()).max(0.0)
    }

    pub(super) fn length(&self) -> f32 {
        self.cone.length().max(TINY)
    }

    /// How far aside of the end a straight line from the start along `tangent` would pass.
    fn lean(&self, tangent: Vec3) -> Vec3 {
        let chord = self.cone.end - self.cone.start;
        let cosine = tangent.dot(chord / self.length());
        tangent * self.length() / cosine.max(LEAST_COSINE) - chord
    }

    pub(super) fn ring_radius(&self, along: f32) -> Radius {
        let radius = self.radius_at(along);
        let swelling = self.swelling.at(along * self.length());
        let buttress = radius * BUTTRESS_DEPTH * swelling * self.swelling.buttresses;
        Radius { mean: radius * (1.0 + swelling), buttress }
    }
}

/// The curve `t (1 - t)^p` and its slope, at a share `t` of the way from an end whose lean has this length.
fn straying(t: f32, lean: f32, radius: f32) -> (f32, f32) {
    // The curve's peak is a little under 1 / (e p).
    let power = (lean / (E * MOST_STRAYING * radius.max(TINY))).clamp(2.0, SHARPEST_BEND);
    let rest = (1.0 - t).max(1e-6).powf(power - 1.0);
    (t * (1.0 - t) * rest, (1.0 - t - power * t) * rest)
}
