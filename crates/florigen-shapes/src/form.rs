//! How a flat blade is bent into space. `shaders/organ.wgsl` does the same on the device.
//!
//! The midrib is an arc, with a second one added over its last part. Each cross-section is a pair of arcs that meet at
//! the midrib. Ripples, ruffles and the pressure of other blades lift the surface from there.

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Quat, Vec2, Vec3};

use super::lift::{Lift, Stencil};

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
    pub const MATURITY: u8 = Self::FIELDS as u8 - 1;

    pub fn fields_mut(&mut self) -> &mut [f32; Self::FIELDS] {
        bytemuck::cast_mut(self)
    }

    #[inline]
    pub fn mix(mut self, mut other: Form, t: f32) -> Form {
        self.fields_mut().iter_mut().zip(other.fields_mut()).for_each(|(own, other)| *own = own.lerp(*other, t));
        self
    }

    /// Within what can be drawn.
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
    pub(crate) fn bend(&self, point: &FlatPoint, size: Vec2, lift: Option<&Lift>) -> (Vec3, Vec3) {
        let place = point.places[0].lerp(point.places[1], self.maturity);
        let lift = lift.map_or(Vec3::ZERO, |lift| lift.at(&Stencil::at(place / size), size));
        let lift = lift + point.ruffle * self.ruffle_height();
        let ripple = point.ripple * self.wave;

        let (fold, cupped) = (self.fold.to_radians(), self.cup.to_radians() * place.x.abs() / size.x);
        let section = arc(place.x.abs(), fold, cupped);
        let towards = |angle: f32| Vec3::new(-point.side * angle.sin(), 0.0, -angle.cos());
        // Without the fold, or the halves would part at the midrib.
        let upwards = towards(cupped);
        let offset = Vec3::new(point.side * section.x, 0.0, ripple.x - section.y) + upwards * lift.x;
        let level = Vec3::new((fold + cupped).cos(), 0.0, -point.side * (fold + cupped).sin());
        let widened = (1.0 - lift.x * self.cup.to_radians() / size.x).max(LEAST_STRETCH);
        let across = level * widened + upwards * lift.y + Vec3::Z * ripple.y;
        let rising = upwards * lift.z + Vec3::Z * ripple.z;

        let ([arching, curling], twisting) = (self.curvatures(size.y), self.twist.to_radians() / size.y);
        let curled = (place.y - CURL_FROM * size.y).max(0.0);
        let curling = if curled > 0.0 { curling } else { arching };
        let before = arching * (place.y - curled);
        let midrib = arc(place.y - curled, 0.0, before) + arc(curled, before, curling * curled);

        let twisted = Quat::from_rotation_y(twisting * place.y);
        let offset = twisted * offset;
        let mut along = Vec3::Y + Vec3::new(curling, twisting, 0.0).cross(offset) + twisted * rising;
        // Inside a tight bend the surface would turn inside out.
        along.y = along.y.max(LEAST_STRETCH);
        let arched = Quat::from_rotation_x(before + curling * curled);
        let normal = arched * along.cross(twisted * across);
        (Vec3::new(0.0, midrib.x, midrib.y) + arched * offset, normal.normalize_or(Vec3::NEG_Z))
    }

    /// The inverse of [`Form::bend`], but for ripples and ruffles. For any point in space it gives the place on the flat
    /// blade that is under it, and its height on the upper side.
    pub fn unbend(&self, size: Vec2) -> impl Fn(Vec3) -> (Vec2, f32) + use<> {
        let (curvatures, first) = (self.curvatures(size.y), CURL_FROM * size.y);
        let (junction, unarch) = (arc(first, 0.0, curvatures[0] * first), Vec2::from_angle(-curvatures[0] * first));
        let (twisting, cupping) = (self.twist.to_radians() / size.y, self.cup.to_radians() / size.x);
        let unfold = Vec2::from_angle(-self.fold.to_radians());
        move |point| {
            let from_junction = unarch.rotate(Vec2::new(point.y, point.z) - junction);
            let (beyond, under) = beside_arc(from_junction, curvatures[usize::from(from_junction.x > 0.0)]);
            let mut in_section = Vec2::new(point.x, -under);
            if twisting != 0.0 {
                in_section = Vec2::from_angle(-twisting * (first + beyond)).rotate(in_section);
            }
            let (out, height) = beside_arc(unfold.rotate(Vec2::new(in_section.x.abs(), in_section.y)), cupping);
            let lift = height / unfold.x.max(0.3);
            (Vec2::new((out + lift * unfold.y).max(0.0).copysign(in_section.x), first + beyond), lift)
        }
    }
}

/// How far along an arc a point is, and how far to its left. The arc sets out along x.
fn beside_arc(point: Vec2, curvature: f32) -> (f32, f32) {
    let from_centre = Vec2::new(1.0 - curvature * point.y, curvature * point.x);
    let along = if curvature.abs() < 1e-6 { point.x } else { from_centre.to_angle() / curvature };
    (along, (2.0 * point.y - curvature * point.length_squared()) / (1.0 + from_centre.length()))
}

/// The end of a circular arc that sets out at one angle and turns by another.
pub(super) fn arc(length: f32, start: f32, bend: f32) -> Vec2 {
    Vec2::from_angle(start + bend / 2.0) * length * if bend == 0.0 { 1.0 } else { (bend / 2.0).sin() / (bend / 2.0) }
}
