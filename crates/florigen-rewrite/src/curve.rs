//! Growth curves: smooth through their points, and never overshooting between them.

use std::hash::{Hash, Hasher};

/// A function of one number, given by points.
#[derive(Clone, Debug)]
pub struct Curve {
    /// x, y and slope, with x rising.
    knots: Vec<[f64; 3]>,
}

impl Hash for Curve {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { knots } = self;
        knots.iter().map(|knot| knot.map(f64::to_bits)).collect::<Vec<_>>().hash(state);
    }
}

impl Curve {
    /// A monotone cubic with Fritsch and Butland's slopes. `None` unless x rises strictly.
    pub fn through(points: &[[f64; 2]]) -> Option<Curve> {
        if points.len() < 2 || !points.is_sorted_by(|a, b| a[0] < b[0]) {
            return None;
        }
        let secants: Vec<f64> = points.windows(2).map(|p| (p[1][1] - p[0][1]) / (p[1][0] - p[0][0])).collect();
        let knot = |(i, &[x, y]): (usize, &[f64; 2])| {
            let before = secants[i.max(1) - 1];
            let after = secants[i.min(secants.len() - 1)];
            [x, y, if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 }]
        };
        Some(Curve { knots: points.iter().enumerate().map(knot).collect() })
    }

    /// Beyond its ends the curve stays level.
    pub fn value(&self, x: f64) -> f64 {
        let after = self.knots.partition_point(|knot| knot[0] < x).clamp(1, self.knots.len() - 1);
        let [x0, y0, slope0] = self.knots[after - 1];
        let [x1, y1, slope1] = self.knots[after];
        let t = ((x - x0) / (x1 - x0)).clamp(0.0, 1.0);
        let s = 1.0 - t;
        y0 + (y1 - y0) * t * t * (3.0 - 2.0 * t) + (x1 - x0) * t * s * (slope0 * s - slope1 * t)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn it_stays_between_neighbouring_points(ys in prop::collection::vec(-9.0..9.0f64, 2..8), t in 0.0..1.0f64) {
            let points: Vec<_> = ys.iter().enumerate().map(|(i, &y)| [(i * i) as f64, y]).collect();
            let curve = Curve::through(&points).unwrap();
            for pair in points.windows(2) {
                let [x0, y0] = pair[0];
                let [x1, y1] = pair[1];
                prop_assert!((curve.value(x0) - y0).abs() < 1e-9);
                prop_assert!((y0.min(y1) - 1e-9..=y0.max(y1) + 1e-9).contains(&curve.value(x0 + t * (x1 - x0))));
            }
        }
    }
}
