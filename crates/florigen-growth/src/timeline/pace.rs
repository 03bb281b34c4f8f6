//! How a blend's progress follows the time, so that growth keeps its speed through a whole step.
//!
//! Blended evenly, a plant that doubles would grow twice as fast just after each step as just before. So progress is a
//! cubic in time, whose slope at the start takes over the speed that the step before ended with:
//!
//! ```text
//! heights     1     2     4     8         The gain has doubled from 1 to 2, so the step from 2 to 4 ends at the speed
//! gains          1     2     4            of an exponential, 1.39 × 2. The next starts at 1.39 × 2 / 4 of its mean.
//! ```
//!
//! It looks only back. Looking ahead would mean deriving a step more than was asked for, which may be far larger.

use std::collections::BTreeMap;

use florigen_rewrite::Halt;
use florigen_turtle::Extent;
use glam::Vec3;

use super::derivation::Derivation;
use crate::checkpoint::Checkpoint;
use crate::drawing::parts::{Attempts, Divisible};
use crate::drawing::walk::Walk;

/// When the top stops short, the rest of the plant usually does not, and must not be rushed for it. With slopes up to
/// 3, a cubic never turns back or overshoots (Fritsch and Carlson, 1980).
const STEEPEST: f32 = 1.6;
/// Gains below the first of these shares of a plant's size are as likely to be swaying as growth, and set no pace.
const TELLING_GAINS: [f32; 2] = [0.005, 0.02];
/// A plant that grows by less than this factor in a step is not taken to speed up within it.
const FAST_GROWTH: f32 = 1.2;

/// The slopes of progress against time, at the start and the end of a step.
#[derive(Clone, Copy)]
pub(super) struct Pace([f32; 2]);

impl Pace {
    pub const EVEN: Pace = Pace([1.0; 2]);
    /// From rest to rest.
    pub const GENTLE: Pace = Pace([0.0; 2]);

    pub fn progress(self, t: f32) -> f32 {
        let [start, end] = self.0;
        (t + t * (1.0 - t) * ((start - 1.0) * (1.0 - t) - (end - 1.0) * t)).clamp(0.0, 1.0)
    }
}

/// The size of the plant at each step that has been measured. `None` if it cannot be drawn.
#[derive(Default)]
pub(super) struct Sizes {
    by_step: BTreeMap<u32, Option<Vec3>>,
    /// Steps that may have to be measured.
    at_hand: Vec<Checkpoint>,
    in_parts: Attempts,
}

impl Sizes {
    /// Comes before a step's blend is made. With few checkpoints, going back afterwards would start from the axiom.
    pub fn hold_history(&mut self, derivation: &mut Derivation, step: u32) -> Result<(), Halt> {
        self.let_go();
        if !self.by_step.contains_key(&step.saturating_sub(1)) {
            for earlier in step.saturating_sub(2)..step {
                self.at_hand.push(derivation.shown(earlier)?);
            }
        }
        Ok(())
    }

    /// `sizes` are those of this step and the next.
    pub fn pace(&mut self, derivation: &mut Derivation, step: u32, sizes: [Vec3; 2]) -> Result<Pace, Halt> {
        self.by_step.extend([(step, Some(sizes[0])), (step + 1, Some(sizes[1]))]);
        let pace = self.pace_of(derivation, step, sizes);
        self.let_go();
        pace
    }

    pub fn let_go(&mut self) {
        self.at_hand.clear();
    }

    fn pace_of(&mut self, derivation: &mut Derivation, step: u32, [now, next]: [Vec3; 2]) -> Result<Pace, Halt> {
        let Some(last) = self.before(derivation, step, 1)? else { return Ok(Pace::EVEN) };
        let axis = leading_axis(now, next);
        let gains = [now[axis] - last[axis], next[axis] - now[axis]];
        if gains[0] < 0.0 || gains[1] <= 0.0 {
            return Ok(Pace::EVEN);
        }
        let earliest = if is_fast(last, now) { self.before(derivation, step, 2)? } else { None };
        let speed = gains[0] * earliest.map_or(1.0, |earliest| end_slope([earliest, last, now]));
        let [least, full] = TELLING_GAINS.map(|share| share * next.max_element());
        let weight = ((gains[1] - least) / (full - least)).clamp(0.0, 1.0);
        let start = 1.0 + weight * ((speed / gains[1]).min(STEEPEST) - 1.0);
        Ok(Pace([start, end_slope([last, now, next])]))
    }

    /// The size so many steps before one.
    fn before(&mut self, derivation: &mut Derivation, step: u32, steps: u32) -> Result<Option<Vec3>, Halt> {
        let Some(step) = step.checked_sub(steps) else { return Ok(None) };
        if let Some(&known) = self.by_step.get(&step) {
            return Ok(known);
        }
        let held = self.at_hand.iter().find(|held| held.step() == step).cloned();
        let mut shown = held.map_or_else(|| derivation.shown(step), Ok)?;
        let (model, mut run) = (derivation.model(), derivation.run());
        let size = match &shown.layer {
            Some(layer) => Some(layer.size()),
            None => {
                let attempt = || Divisible::new(model, &shown, None)?.extent(run.limits, &run.cancel);
                let in_parts = self.in_parts.make(attempt, &run.cancel)?;
                let in_order =
                    || Walk::of(model).over(&mut shown, &mut run, Extent::default()).ok().map(|(all, _)| all);
                in_parts.or_else(in_order).map(|extent| extent.0.size())
            }
        };
        derivation.cancel.check()?;
        self.by_step.insert(step, size);
        Ok(size)
    }
}

/// The height, unless the plant grows mostly sideways.
fn leading_axis(from: Vec3, to: Vec3) -> usize {
    let gain = to - from;
    if gain.y >= 0.2 * gain.max_element() { 1 } else { gain.max_position() }
}

fn is_fast(from: Vec3, to: Vec3) -> bool {
    let axis = leading_axis(from, to);
    to[axis] > FAST_GROWTH * from[axis]
}

/// For the step between the last two of three sizes. If gains grow by a factor r, an exponential through them ends a
/// step at r ln r / (r − 1) times its mean speed.
fn end_slope([last, now, next]: [Vec3; 3]) -> f32 {
    let axis = leading_axis(now, next);
    let ratio = (next[axis] - now[axis]) / (now[axis] - last[axis]);
    // Other ratios are a start or a stop rather than a trend.
    let is_trend = is_fast(now, next) && (0.25..=6.0).contains(&ratio) && (ratio - 1.0).abs() > 1e-3;
    if is_trend { ratio * ratio.ln() / (ratio - 1.0) } else { 1.0 }
}
