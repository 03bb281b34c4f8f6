//! Cubic B-splines, as cpfg's functions, contours and curves use them.

use std::hash::{Hash, Hasher};

use glam::DVec3;

/// A point on the uniform B-spline; `u` runs from 0 to 1 over all its spans.
pub(crate) fn uniform(points: &[DVec3], closed: bool, u: f64) -> DVec3 {
    let spans = if closed { points.len() } else { points.len() - 3 };
    let span = ((u * spans as f64) as usize).min(spans - 1);
    let t = u * spans as f64 - span as f64;
    let s = 1.0 - t;
    let weights = [s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t];
    (0..4).map(|i| points[(span + i) % points.len()] * weights[i] / 6.0).sum()
}

/// A point on the clamped B-spline with evenly spaced interior knots, by de Boor's algorithm.
pub(crate) fn clamped(points: &[DVec3], u: f64) -> DVec3 {
    let spans = points.len() - 3;
    let knot = |i: usize| (i.saturating_sub(3)).min(spans) as f64 / spans as f64;
    let span = ((u * spans as f64) as usize).min(spans - 1);
    let mut blend: [DVec3; 4] = std::array::from_fn(|i| points[span + i]);
    for level in 1..4 {
        for i in (level..4).rev() {
            let low = knot(span + i);
            let high = knot(span + i + 4 - level);
            blend[i] = blend[i - 1].lerp(blend[i], (u - low) / (high - low));
        }
    }
    blend[3]
}

/// A uniform B-spline measured along chords, so that points can be found by length.
#[derive(Clone, Debug)]
pub(super) struct Measured {
    points: Vec<DVec3>,
    closed: bool,
    lengths: Vec<f64>,
}

impl Hash for Measured {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { points, closed, lengths } = self;
        (bits(points, lengths), closed).hash(state);
    }
}

/// Points and numbers in a form that can be hashed.
pub(super) fn bits(points: &[DVec3], numbers: &[f64]) -> impl Hash {
    let points: Vec<[u64; 3]> = points.iter().map(|point| point.to_array().map(f64::to_bits)).collect();
    (points, numbers.iter().map(|number| number.to_bits()).collect::<Vec<u64>>())
}

impl Measured {
    pub fn new(points: Vec<DVec3>, closed: bool, chords: usize, distance: fn(DVec3, DVec3) -> f64) -> Self {
        let at = |i: usize| uniform(&points, closed, i as f64 / chords as f64);
        let mut lengths = vec![0.0];
        for i in 0..chords {
            lengths.push(lengths[i] + distance(at(i), at(i + 1)));
        }
        Self { points, closed, lengths }
    }

    pub fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    pub fn at_fraction(&self, fraction: f64) -> DVec3 {
        let wanted = fraction.clamp(0.0, 1.0) * self.length();
        let chords = self.lengths.len() - 1;
        let chord = self.lengths.partition_point(|&length| length < wanted).clamp(1, chords) - 1;
        let low = self.lengths[chord];
        let high = self.lengths[chord + 1];
        let within = if high > low { (wanted - low) / (high - low) } else { 0.0 };
        uniform(&self.points, self.closed, (chord as f64 + within) / chords as f64)
    }
}
