//! Arithmetic on four points at once, with one in each lane of the processor's vectors.

use std::f32::consts::{FRAC_PI_2, PI};
use std::ops::{Add, Sub};

use glam::{Mat3, Vec3, Vec4};

/// Four points or vectors, by coordinate. Each operation rounds as that of [`Vec3`] does.
#[derive(Clone, Copy, Debug)]
pub struct FourPoints {
    /// The first coordinate of each.
    pub x: Vec4,
    /// The second coordinate of each.
    pub y: Vec4,
    /// The third coordinate of each.
    pub z: Vec4,
}

impl FourPoints {
    /// Points in groups of four. The last point is repeated to fill its group.
    pub fn group(points: &[Vec3]) -> Vec<FourPoints> {
        let of_chunk = |chunk: &[Vec3]| {
            let four = [0, 1, 2, 3].map(|lane| chunk[lane.min(chunk.len() - 1)]);
            let [x, y, z] = [0, 1, 2].map(|axis| Vec4::from(four.map(|point| point[axis])));
            FourPoints { x, y, z }
        };
        points.chunks(4).map(of_chunk).collect()
    }

    /// One vector, times each of four factors.
    #[inline]
    pub fn multiples(vector: Vec3, factors: Vec4) -> Self {
        Self { x: factors * vector.x, y: factors * vector.y, z: factors * vector.z }
    }

    /// The point in a lane from 0 to 3.
    #[inline]
    pub fn lane(&self, lane: usize) -> Vec3 {
        Vec3::new(self.x[lane], self.y[lane], self.z[lane])
    }

    /// The matrix times each.
    #[inline]
    pub fn transformed(self, matrix: &Mat3) -> Self {
        let row = |row: usize| self.x * matrix.x_axis[row] + self.y * matrix.y_axis[row] + self.z * matrix.z_axis[row];
        Self { x: row(0), y: row(1), z: row(2) }
    }

    /// The dot product of each with one vector.
    #[inline]
    pub fn dot(self, vector: Vec3) -> Vec4 {
        self.x * vector.x + self.y * vector.y + self.z * vector.z
    }

    /// The length of each.
    #[inline]
    pub fn length(self) -> Vec4 {
        (self.x * self.x + self.y * self.y + self.z * self.z).map(f32::sqrt)
    }
}

impl Add<Vec3> for FourPoints {
    type Output = Self;

    #[inline]
    fn add(self, shift: Vec3) -> Self {
        Self { x: self.x + shift.x, y: self.y + shift.y, z: self.z + shift.z }
    }
}

impl Sub<Vec3> for FourPoints {
    type Output = Self;

    #[inline]
    fn sub(self, origin: Vec3) -> Self {
        self + -origin
    }
}

impl Sub for FourPoints {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

/// The angle of each vector `(x, y)`, as [`f32::atan2`] gives it but for rounding.
#[inline(always)]
pub(crate) fn atan2(y: Vec4, x: Vec4) -> Vec4 {
    /// Hastings's polynomial for `atan(t) / t` in `t²`, from the highest power down. It holds for `t` from 0 to 1.
    const COEFFICIENTS: [f32; 9] = [
        0.002_866_225_7,
        -0.016_165_737,
        0.042_909_615,
        -0.075_289_64,
        0.106_562_64,
        -0.142_089,
        0.199_935_51,
        -0.333_331_45,
        1.0,
    ];
    let larger = x.abs().max(y.abs()).max(Vec4::splat(f32::MIN_POSITIVE));
    let tangent = x.abs().min(y.abs()) / larger;
    let squared = tangent * tangent;
    let in_octant = tangent * COEFFICIENTS.iter().fold(Vec4::ZERO, |sum, coefficient| sum * squared + coefficient);
    let in_quadrant = Vec4::select(y.abs().cmpgt(x.abs()), FRAC_PI_2 - in_octant, in_octant);
    Vec4::select(x.cmplt(Vec4::ZERO), PI - in_quadrant, in_quadrant).copysign(y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arctangent_is_the_standard_one_all_the_way_round() {
        for step in -3141..=3141 {
            let (y, x) = (step as f32 / 1000.0).sin_cos();
            let radii = Vec4::new(1e-12, 0.3, 1.0, 1e12);
            let angles = atan2(radii * y, radii * x);
            assert!(angles.abs_diff_eq(Vec4::splat(y.atan2(x)), 1e-6 * y.atan2(x).abs()), "{step}: {angles}");
        }
        assert_eq!(atan2(Vec4::ZERO, Vec4::ZERO), Vec4::ZERO);
    }
}
