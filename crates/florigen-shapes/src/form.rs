//! How a flat blade is bent into space. `shaders/organ.wgsl` does the same on the device.
//!
//! The midrib is an arc, with a second one added over its last part. Each cross-section is a pair of arcs that meet at
//! the midrib. Ripples, ruffles and the pressure of other blades lift the surface from there.

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Quat, Vec2, Vec3, Vec4};

use crate::lanes::{FourPoints, atan2};
use crate::lift::{Lift, Stencil};

/// The share of the length at which `curl` begins.
pub(crate) const CURL_FROM: f32 = 0.6;
/// For its normals, a blade is taken to shrink to no less than this share inside a tight bend.
pub(crate) const LEAST_STRETCH: f32 = 0.15;
/// The second term of the series for a ruffle's height.
pub(crate) const RUFFLE_CORRECTION: f32 = 0.3;

/// All that can differ between two organs of one shape. Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Form {
    /// How far each half is raised about the midrib.
    pub fold: f32,
    /// How much further each half has curled up by its edge, where it is widest.
    pub cup: f32,
    /// How far the midrib bends down over its length.
    pub arch: f32,
    /// How much further it bends near its tip.
    pub curl: f32,
    /// How far it turns about the midrib over its length.
    pub twist: f32,
    /// The height of ripples in the edge, as a share of the half-width there.
    pub wave: f32,
    /// The share by which the margin is longer than it would be if it lay flat.
    pub ruffle: f32,
    /// From 0 for the young outline to 1 for the grown one.
    pub maturity: f32,
}

/// A point of a blade before it is bent. The device reads these.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct FlatPoint {
    /// Across the blade and along it, when it is young and when it is grown.
    pub places: [Vec2; 2],
    /// Its texture coordinates.
    pub uv: Vec2,
    /// The height of a `wave` of 1, and its slopes across and along.
    pub ripple: Vec3,
    /// 1 for the left half and -1 for the right, since the midrib is a crease.
    pub side: f32,
    /// As `ripple`, for the ruffles whose mean square slope on the margin is 2.
    pub ruffle: Vec3,
}

impl Default for Form {
    fn default() -> Self {
        Self { maturity: 1.0, ..Self::zeroed() }
    }
}

impl Form {
    /// How many fields it has.
    pub const FIELDS: usize = 8;
    /// The position of `maturity` among the fields.
    pub const MATURITY: u8 = Self::FIELDS as u8 - 1;

    /// Its fields, in the order of their declaration.
    pub fn fields_mut(&mut self) -> &mut [f32; Self::FIELDS] {
        bytemuck::cast_mut(self)
    }

    /// The form that is a share `t` of the way from this one to `other`.
    #[inline]
    pub fn mix(mut self, mut other: Form, t: f32) -> Form {
        for (field, target) in self.fields_mut().iter_mut().zip(other.fields_mut()) {
            *field = field.lerp(*target, t);
        }
        self
    }

    /// The nearest form that can be drawn.
    pub fn limited(mut self) -> Form {
        for field in self.fields_mut() {
            *field = if field.is_nan() { 0.0 } else { field.clamp(-3600.0, 3600.0) };
        }
        Form { ruffle: self.ruffle.clamp(0.0, 2.0), maturity: self.maturity.clamp(0.0, 1.0), ..self }
    }

    /// The factor on [`FlatPoint::ruffle`], from the series for the length of a sine wave.
    pub fn ruffle_height(&self) -> f32 {
        self.ruffle.sqrt() * (1.0 + RUFFLE_CORRECTION * self.ruffle)
    }

    /// The midrib's curvature before `curl` begins, and after.
    fn curvatures(&self, length: f32) -> [f32; 2] {
        let arching = self.arch.to_radians() / length;
        [arching, arching + self.curl.to_radians() / ((1.0 - CURL_FROM) * length)]
    }

    /// A point and its normal, on a blade of this half-width and length.
    ///
    /// It is inlined so that a caller who takes only the point does not pay for the normal.
    #[inline(always)]
    pub(crate) fn bend(&self, point: &FlatPoint, size: Vec2, lift: Option<&Lift>) -> (Vec3, Vec3) {
        let place = point.places[0].lerp(point.places[1], self.maturity);
        let lift = match lift {
            Some(lift) => lift.at(&Stencil::at(place / size), size),
            None => Vec3::ZERO,
        };
        let lift = lift + point.ruffle * self.ruffle_height();
        let ripple = point.ripple * self.wave;

        // The cross-section, and the surface's slopes in it.
        let fold = self.fold.to_radians();
        let cupped = self.cup.to_radians() * place.x.abs() / size.x;
        let section = arc(place.x.abs(), fold, cupped);
        // This leaves out the fold, or a lift would part the halves at the midrib.
        let upwards = Vec3::new(-point.side * cupped.sin(), 0.0, -cupped.cos());
        let offset = Vec3::new(point.side * section.x, 0.0, ripple.x - section.y) + upwards * lift.x;
        let level = Vec3::new((fold + cupped).cos(), 0.0, -point.side * (fold + cupped).sin());
        let widened = (1.0 - lift.x * self.cup.to_radians() / size.x).max(LEAST_STRETCH);
        let across = level * widened + upwards * lift.y + Vec3::Z * ripple.y;
        let rising = upwards * lift.z + Vec3::Z * ripple.z;

        // The midrib.
        let [arching, curling] = self.curvatures(size.y);
        let curled = (place.y - CURL_FROM * size.y).max(0.0);
        let curling = if curled > 0.0 { curling } else { arching };
        let angle_at_curl = arching * (place.y - curled);
        let midrib = arc(place.y - curled, 0.0, angle_at_curl) + arc(curled, angle_at_curl, curling * curled);

        // The cross-section is twisted about the midrib, and turned to stand square to it.
        let twisting = self.twist.to_radians() / size.y;
        let twisted = Quat::from_rotation_y(twisting * place.y);
        let offset = twisted * offset;
        let mut along = Vec3::Y + Vec3::new(curling, twisting, 0.0).cross(offset) + twisted * rising;
        // Inside a tight bend the surface would turn inside out.
        along.y = along.y.max(LEAST_STRETCH);
        let arched = Quat::from_rotation_x(angle_at_curl + curling * curled);
        let normal = arched * along.cross(twisted * across);
        (Vec3::new(0.0, midrib.x, midrib.y) + arched * offset, normal.normalize_or(Vec3::NEG_Z))
    }
}

/// The inverse of bending a blade, but for its ripples, ruffles and lift.
#[derive(Clone, Copy, Debug)]
pub struct Unbending {
    /// The length of the midrib's first arc.
    first_length: f32,
    /// Where the midrib's two arcs meet.
    junction: Vec2,
    /// The rotation that makes the midrib level at the junction.
    unarch: Vec2,
    /// The rotation that takes back the fold.
    unfold: Vec2,
    /// Of the midrib's two arcs.
    curvatures: [f32; 2],
    /// Radians in each unit along the blade.
    twisting: f32,
    /// Radians in each unit across the blade.
    cupping: f32,
}

impl Unbending {
    /// For a blade of this form, half-width and length.
    pub fn new(form: &Form, size: Vec2) -> Self {
        let curvatures = form.curvatures(size.y);
        let first_length = CURL_FROM * size.y;
        Self {
            first_length,
            junction: arc(first_length, 0.0, curvatures[0] * first_length),
            unarch: Vec2::from_angle(-curvatures[0] * first_length),
            unfold: Vec2::from_angle(-form.fold.to_radians()),
            curvatures,
            twisting: form.twist.to_radians() / size.y,
            cupping: form.cup.to_radians() / size.x,
        }
    }

    /// Takes any points in the shape's space to where they are once the blade lies flat: x is across it, y along it,
    /// and z the height on its upper side.
    #[inline]
    pub fn flatten(&self, points: FourPoints) -> FourPoints {
        let from_junction = rotate([points.y - self.junction.x, points.z - self.junction.y], self.unarch);
        let [arching, curling] = self.curvatures.map(Vec4::splat);
        let curvature = Vec4::select(from_junction[0].cmpgt(Vec4::ZERO), curling, arching);
        let [beyond_junction, under_midrib] = beside_arc(from_junction, curvature);
        let along = beyond_junction + self.first_length;

        let mut across = points.x;
        let mut up = -under_midrib;
        if self.twisting != 0.0 {
            let angle = along * -self.twisting;
            let sin = angle.map(f32::sin);
            let cos = angle.map(f32::cos);
            [across, up] = [cos * across - sin * up, sin * across + cos * up];
        }
        let [outwards, over_section] = beside_arc(rotate([across.abs(), up], self.unfold), Vec4::splat(self.cupping));
        // A lift is not square to a folded half, but leans outwards by the fold.
        let height = over_section / self.unfold.x.max(0.3);
        let from_midrib = (outwards + height * self.unfold.y).max(Vec4::ZERO);
        FourPoints { x: from_midrib.copysign(across), y: along, z: height }
    }
}

/// Turns four points in a plane by the angle of a unit vector.
#[inline(always)]
fn rotate([x, y]: [Vec4; 2], rotation: Vec2) -> [Vec4; 2] {
    [x * rotation.x - y * rotation.y, x * rotation.y + y * rotation.x]
}

/// How far along an arc each of four points is, and how far to its left. The arc sets out from the origin along x.
#[inline(always)]
fn beside_arc([x, y]: [Vec4; 2], curvature: Vec4) -> [Vec4; 2] {
    // These are measured from the arc's centre, in radii.
    let towards_start = 1.0 - curvature * y;
    let onwards = curvature * x;
    let from_centre = (towards_start * towards_start + onwards * onwards).map(f32::sqrt);
    let is_straight = curvature.abs().cmplt(Vec4::splat(1e-6));
    let along = Vec4::select(is_straight, x, atan2(onwards, towards_start) / curvature);
    [along, (2.0 * y - curvature * (x * x + y * y)) / (1.0 + from_centre)]
}

/// The end of a circular arc that sets out at one angle and turns by another.
#[inline]
pub(super) fn arc(length: f32, start: f32, bend: f32) -> Vec2 {
    let chord_share = if bend == 0.0 { 1.0 } else { (bend / 2.0).sin() / (bend / 2.0) };
    Vec2::from_angle(start + bend / 2.0) * length * chord_share
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1988), failure_persistence: None, ..Config::default() })]

        #[test]
        fn unbending_takes_a_point_of_a_blade_back_to_its_place(
            [fold, cup, arch, curl, twist] in prop::array::uniform5(prop_oneof![-60f32..60.0, Just(0.0)]),
            across in -0.2f32..0.2,
            along in 0f32..1.0,
        ) {
            let form = Form { fold, cup, arch, curl, twist, ..Form::default() };
            let size = Vec2::new(0.2, 1.0);
            let place = Vec2::new(across, along);
            let point = FlatPoint { places: [place; 2], side: across.signum(), ..FlatPoint::default() };
            let (bent, _) = form.bend(&point, size, None);
            let flat = Unbending::new(&form, size).flatten(FourPoints::group(&[bent])[0]).lane(0);
            prop_assert!(flat.abs_diff_eq(place.extend(0.0), 1e-4), "{flat}");
        }
    }
}
