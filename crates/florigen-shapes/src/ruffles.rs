//! The shape of a margin that has grown longer than the blade inside it allows.
//!
//! It buckles up and down by turns. Long waves reach far in, and shorter ones ride on them nearer the edge, where the
//! excess is greatest. Each crest and trough is a bell-shaped bump on the margin.

use glam::{Vec2, Vec3};

use super::Blade;

const SAMPLES: usize = 256;
/// For each generation: its number of waves and its slope, beside the first's.
const GENERATIONS: [(f32, f32); 2] = [(1.0, 1.0), (2.3, 0.7)];
/// The share of the margin, by the base, that stays flat.
const FLAT_BASE: f32 = 0.22;

#[derive(Default)]
pub(super) struct Ruffles {
    /// Each one's centre, radius and height.
    bumps: Vec<(Vec2, f32, f32)>,
}

impl Ruffles {
    pub fn new(blade: &Blade) -> Self {
        let mut ruffles = Self::default();
        if !blade.may_ruffle {
            return ruffles;
        }
        // From the base up the left edge, and down the right.
        let left = (0..=SAMPLES).map(|sample| blade.edge(sample as f32 / SAMPLES as f32));
        let margin: Vec<Vec2> = left.clone().chain(left.rev().map(|point| Vec2::new(-point.x, point.y))).collect();
        let edges = || margin.array_windows().map(|&[from, to]| (from, to, from.distance(to)));
        let length: f32 = edges().map(|edge| edge.2).sum();
        for (frequency, slope) in GENERATIONS {
            let space = length * (1.0 - FLAT_BASE) / (4.0 * frequency * blade.waves.clamp(1.0, 16.0));
            let mut passed = 0.0;
            let mut next = 0.5 * (FLAT_BASE * length + space);
            let mut sign = 1.0;
            for (_, to, step) in edges() {
                passed += step;
                if passed >= next && next < length * (1.0 - 0.5 * FLAT_BASE) {
                    // The sizes and the gaps vary, so that the waves do not look regular.
                    let [size, gap] = [2.4, 4.1].map(|rate| 1.0 + 0.25 * (rate * ruffles.bumps.len() as f32).sin());
                    ruffles.bumps.push((to, 0.95 * space, sign * slope * space * size));
                    next += space * gap;
                    sign = -sign;
                }
            }
        }
        let rise =
            |(from, to, step): (Vec2, Vec2, f32)| (ruffles.at(to).x - ruffles.at(from).x).powi(2) / step.max(1e-9);
        let factor = (2.0 * length / edges().map(rise).sum::<f32>().max(1e-20)).sqrt();
        ruffles.bumps.iter_mut().for_each(|bump| bump.2 *= factor);
        ruffles
    }

    /// The height, and its slopes across and along.
    pub fn at(&self, place: Vec2) -> Vec3 {
        let of_bump = |&(centre, radius, height): &(Vec2, f32, f32)| {
            let offset = (place - centre) / radius.max(1e-9);
            let height = height * (-offset.length_squared()).exp();
            let slope = -2.0 * height * offset / radius.max(1e-9);
            Vec3::new(height, slope.x, slope.y)
        };
        self.bumps.iter().map(of_bump).sum()
    }
}
