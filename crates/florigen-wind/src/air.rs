//! The moving air, and how things of each size answer it.
//!
//! All motion is a sum of waves with fixed frequencies. A frequency that followed a part's size would make its phase
//! race as the part grew, so size only shifts weight from one wave to the next.

use glam::{Vec3, Vec4};

/// From the left of the usual view, and a little from the front.
const DOWNWIND: Vec3 = Vec3::new(0.96, 0.0, -0.28);
const ACROSS: Vec3 = Vec3::new(0.28, 0.0, 0.96);

/// Each row has four waves, in cycles a second. Those of sway run from a whole plant to a twig.
const GUST_HERTZ: [f64; 4] = [0.11, 0.19, 0.31, 0.47];
const SWAY_DOWNWIND_HERTZ: [f64; 4] = [0.42, 0.63, 0.97, 1.5];
const SWAY_ACROSS_HERTZ: [f64; 4] = [0.33, 0.52, 0.81, 1.27];
const FLUTTER_HERTZ: [f64; 4] = [1.3, 2.3, 1.7, 2.9];

/// Gusts cross one plant's height in a second.
const GUST_CYCLES_PER_HEIGHT: Vec4 = Vec4::new(0.11, 0.19, 0.31, 0.47);
const GUST_SHARES: Vec4 = Vec4::new(0.3, 0.25, 0.2, 0.1);
/// How quickly neighbours fall out of step.
const SWAY_CYCLES_PER_HEIGHT: Vec4 = Vec4::new(0.35, 0.7, 1.2, 2.0);
const FLUTTER_CYCLES_PER_HEIGHT: f32 = 2.5;

/// A gusty wind that blows along x.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wind {
    /// 1 is a light breeze.
    pub strength: f32,
    /// The seconds after which it repeats exactly, for a film that loops.
    pub period_seconds: Option<f64>,
}

impl Wind {
    /// A gale. Anything stronger is taken as this.
    pub const STRONGEST: f32 = 10.0;

    /// A wind that does not repeat.
    pub fn new(strength: f32) -> Wind {
        Wind { strength, period_seconds: None }
    }
}

/// The wind at one moment, around a plant of some height.
pub(crate) struct Air {
    /// Plants streamline, so they yield less and less to more wind.
    strength: f32,
    per_height: f32,
    /// Phases, in cycles.
    gust: Vec4,
    sway_downwind: Vec4,
    sway_across: Vec4,
    flutter: Vec4,
}

impl Air {
    pub fn new(wind: &Wind, seconds: f64, height: f32) -> Air {
        // A short loop has no room for a slow gust, which then stands still. Sway needs at least one cycle.
        let phases = |hertz: [f64; 4], fewest_cycles: f64| {
            Vec4::from(hertz.map(|hertz| match wind.period_seconds.filter(|&period| period > 0.0) {
                Some(period) => ((hertz * period).round().max(fewest_cycles) * (seconds / period)).fract() as f32,
                None => (hertz * seconds).fract() as f32,
            }))
        };
        let strength = if wind.strength > 0.0 { wind.strength.min(Wind::STRONGEST) } else { 0.0 };
        Air {
            strength: 1.125 * strength / (1.0 + 0.125 * strength),
            per_height: height.recip(),
            gust: phases(GUST_HERTZ, 0.0) + Vec4::new(0.0, 0.37, 0.61, 0.83),
            sway_downwind: phases(SWAY_DOWNWIND_HERTZ, 1.0),
            sway_across: phases(SWAY_ACROSS_HERTZ, 1.0) + 0.25,
            flutter: phases(FLUTTER_HERTZ, 1.0),
        }
    }

    /// The wind's force at a place, which is 1 on average in a light breeze.
    #[inline]
    fn gust(&self, place: Vec3) -> f32 {
        let downwind = place.dot(DOWNWIND) * self.per_height;
        self.strength * (1.0 + wave(self.gust - GUST_CYCLES_PER_HEIGHT * downwind).dot(GUST_SHARES))
    }

    /// The push on a load at `centre`, on an axis of this `reach`: a steady lean, and sway about it.
    #[inline]
    pub fn push(&self, centre: Vec3, reach: f32) -> Vec3 {
        let band = (4.0 - 4.0 * (reach * self.per_height).sqrt()).clamp(0.0, 3.0);
        let weights = (1.0 - (Vec4::new(0.0, 1.0, 2.0, 3.0) - band).abs()).max(Vec4::ZERO);
        let place = centre * self.per_height;
        let lag = |direction: Vec3| SWAY_CYCLES_PER_HEIGHT * place.dot(direction);
        let downwind = wave(self.sway_downwind - lag(Vec3::new(1.0, 0.4, 0.7))).dot(weights);
        let across = wave(self.sway_across - lag(Vec3::new(-0.6, 0.5, 1.0))).dot(weights);
        // The lift moves a branch that points straight downwind.
        (DOWNWIND * (0.4 + 0.6 * downwind) + ACROSS * (0.4 * across) + Vec3::Y * (0.3 * downwind)) * self.gust(centre)
    }

    /// How far a blade flaps and twists, each about 1 at most in a light breeze. Its `heading` tells it from others
    /// that are attached at the same place.
    #[inline]
    pub fn flutter(&self, place: Vec3, heading: Vec3) -> [f32; 2] {
        let own = place * (self.per_height * FLUTTER_CYCLES_PER_HEIGHT) + 0.5 * heading;
        let lags = Vec4::new(own.x + own.y, own.y - own.z, own.z + own.x, own.y - own.x);
        let waves = wave(self.flutter - lags) * (0.5 * self.gust(place));
        [waves.x + waves.y, waves.z + waves.w]
    }
}

/// Within 6% of the sine of so many cycles, with a continuous slope, at a fraction of the cost.
#[inline]
fn wave(cycles: Vec4) -> Vec4 {
    let half_cycles = 2.0 * (cycles - cycles.round());
    4.0 * half_cycles * (1.0 - half_cycles.abs())
}
