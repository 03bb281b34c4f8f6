//! The moving air, and how things of each size answer it.
//!
//! All motion is a sum of waves with fixed frequencies. A frequency that followed a part's size would make its phase
//! race as the part grew, so size only shifts weight from one wave to the next.

use florigen_scene::{Flutter, Waves};
use glam::{Vec3A, Vec4};

/// The wind comes from the left of the usual view, and a little from the front.
const DOWNWIND: Vec3A = Vec3A::new(0.96, 0.0, -0.28);
const ACROSS: Vec3A = Vec3A::new(0.28, 0.0, 0.96);

/// Each row has four waves, in cycles a second. Those of sway run from a whole plant to a twig.
const GUST_HERTZ: [f64; 4] = [0.11, 0.19, 0.31, 0.47];
const SWAY_DOWNWIND_HERTZ: [f64; 4] = [0.42, 0.63, 0.97, 1.5];
const SWAY_ACROSS_HERTZ: [f64; 4] = [0.33, 0.52, 0.81, 1.27];
const FLUTTER_HERTZ: [f64; 4] = [1.3, 2.3, 1.7, 2.9];

/// Gusts cross one plant's height in a second.
const GUST_CYCLES_PER_HEIGHT: Vec4 = Vec4::new(0.11, 0.19, 0.31, 0.47);
const GUST_SHARES: Vec4 = Vec4::new(0.3, 0.25, 0.2, 0.1);
/// These say how quickly neighbours fall out of step.
const SWAY_CYCLES_PER_HEIGHT: Vec4 = Vec4::new(0.35, 0.7, 1.2, 2.0);
const FLUTTER_CYCLES_PER_HEIGHT: f32 = 2.5;
/// The x, y and z of the directions in which the four waves of flutter travel.
const FLUTTER_DIRECTIONS: [Vec4; 3] =
    [Vec4::new(1.0, 0.0, 1.0, -1.0), Vec4::new(1.0, 1.0, 0.0, 1.0), Vec4::new(0.0, -1.0, 1.0, 0.0)];
/// The most that a blade flaps and twists in a light breeze, in radians.
const FLAP: f32 = 0.035;
const TWIST: f32 = 0.06;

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

/// Which of the four waves of sway move an axis of this reach: from 0 for a whole plant to 3 for a twig.
#[inline]
pub(crate) fn band(reach: f32, height: f32) -> f32 {
    (4.0 - 4.0 * (reach / height).sqrt()).clamp(0.0, 3.0)
}

/// The wind at one moment, around a plant of some height.
pub(crate) struct Air {
    /// The mean force, which is 1 in a light breeze. Gusts add a share of it.
    force: f32,
    gusts: Waves,
    sway_downwind: Waves,
    sway_across: Waves,
    pub flutter: Flutter,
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
        let along = |direction: Vec3A, cycles_per_height: Vec4| {
            direction.to_array().map(|component| cycles_per_height * (component / height))
        };
        let sway =
            |phases: Vec4, direction: Vec3A| Waves::new(phases, along(direction, SWAY_CYCLES_PER_HEIGHT), Vec4::ONE);

        let strength = if wind.strength > 0.0 { wind.strength.min(Wind::STRONGEST) } else { 0.0 };
        // Plants streamline, so they yield less and less to more wind.
        let force = 1.125 * strength / (1.0 + 0.125 * strength);
        let gust_phases = phases(GUST_HERTZ, 0.0) + Vec4::new(0.0, 0.37, 0.61, 0.83);
        let gusts = Waves::new(gust_phases, along(DOWNWIND, GUST_CYCLES_PER_HEIGHT), GUST_SHARES);

        let flutter_wavelength = height / FLUTTER_CYCLES_PER_HEIGHT;
        let flutter_waves = Waves::new(
            phases(FLUTTER_HERTZ, 1.0),
            FLUTTER_DIRECTIONS.map(|components| components / flutter_wavelength),
            0.5 * force * Vec4::new(FLAP, FLAP, TWIST, TWIST),
        );
        Air {
            force,
            gusts,
            sway_downwind: sway(phases(SWAY_DOWNWIND_HERTZ, 1.0), Vec3A::new(1.0, 0.4, 0.7)),
            sway_across: sway(phases(SWAY_ACROSS_HERTZ, 1.0) + 0.25, Vec3A::new(-0.6, 0.5, 1.0)),
            flutter: Flutter::new(gusts, flutter_waves, 0.5 * flutter_wavelength),
        }
    }

    /// The push on a load at `centre`, on an axis of this [`band`]: a steady lean, and sway about it.
    #[inline]
    pub fn push(&self, centre: Vec3A, band: f32) -> Vec3A {
        let weights = (1.0 - (Vec4::new(0.0, 1.0, 2.0, 3.0) - band).abs()).max(Vec4::ZERO);
        let downwind = self.sway_downwind.at(centre).dot(weights);
        let across = self.sway_across.at(centre).dot(weights);
        let force = self.force * (1.0 + self.gusts.at(centre).element_sum());
        // The lift along y moves a branch that points straight downwind.
        (0.4 * DOWNWIND + (0.6 * DOWNWIND + 0.3 * Vec3A::Y) * downwind + 0.4 * ACROSS * across) * force
    }

    /// The small rotation by which a sheet flutters about a point. It has no stalk to twist about, so it only flaps.
    pub fn sheet_flutter(&self, pivot: Vec3A) -> Vec3A {
        let angles = self.flutter.at(pivot, Vec3A::ZERO);
        let about_x = angles.x;
        let about_y = angles.y * (FLAP / TWIST);
        Vec3A::new(about_x, about_y, 0.7 * (about_y - about_x))
    }
}
