//! Axis-aligned boxes.

use glam::{Vec3, Vec3A};

/// An axis-aligned box. The default is empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY }
    }
}

impl Bounds {
    /// Whether it holds no point.
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// Grows to hold everything within `reach` of `point` along each axis.
    #[inline]
    pub fn include(&mut self, point: Vec3, reach: Vec3) {
        self.min = self.min.min(point - reach);
        self.max = self.max.max(point + reach);
    }

    /// Whether everything within `reach` of `point` is inside.
    #[inline(always)]
    pub fn holds(&self, point: Vec3, reach: f32) -> bool {
        let point = Vec3A::from(point);
        ((point - reach).cmpge(self.min.into()) & (point + reach).cmple(self.max.into())).all()
    }

    /// The box around both.
    #[inline]
    pub fn union(self, other: Bounds) -> Bounds {
        Bounds { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The middle, or the origin if it is empty.
    pub fn centre(&self) -> Vec3 {
        if self.is_empty() { Vec3::ZERO } else { self.min.midpoint(self.max) }
    }

    /// The extent along each axis, or zero if it is empty.
    pub fn size(&self) -> Vec3 {
        (self.max - self.min).max(Vec3::ZERO)
    }

    /// The eight corners.
    pub fn corners(&self) -> [Vec3; 8] {
        let sign = |bit: usize| if bit == 0 { -0.5 } else { 0.5 };
        std::array::from_fn(|i| self.centre() + self.size() * Vec3::new(sign(i & 1), sign(i & 2), sign(i & 4)))
    }
}

impl FromIterator<Vec3> for Bounds {
    fn from_iter<I: IntoIterator<Item = Vec3>>(points: I) -> Self {
        let widen = |[min, max]: [Vec3A; 2], point: Vec3| [min.min(point.into()), max.max(point.into())];
        let [min, max] = points.into_iter().fold([Vec3A::INFINITY, Vec3A::NEG_INFINITY], widen);
        Bounds { min: min.into(), max: max.into() }
    }
}
