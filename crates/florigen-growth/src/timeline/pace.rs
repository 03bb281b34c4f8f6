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
//! A new shoot often starts below the old leaves, and shows little until it has overtaken them. So the plant is also
//! measured halfway, and if it lags there, the start of the step is hurried and its end slowed.
//!
//! It looks only back. Looking ahead would mean deriving a step more than was asked for, which may be far larger.

use std::collections::BTreeMap;

use florigen_rewrite::Halt;
use glam::Vec3;

use super::derivation::Derivation;
use crate::checkpoint::Checkpoint;
use crate::drawing::parts::Attempts;
use crate::kind::Transition;

/// The greatest slope of progress against time.
///
/// When the top stops short, the rest of the plant usually does not, and must not be rushed for it. With slopes up to
/// 3, a cubic never turns back or overshoots (Fritsch and Carlson, 1980).
const STEEPEST: f32 = 1.6;
/// Gains below the first of these shares of a plant's size set no pace, which spares measuring. They are swaying, or
/// growth over so many steps that each is much like the last.
const NOTABLE_GAINS: [f32; 2] = [0.04, 0.06];
/// A plant that grows by more than this factor in a step is lengthening all over, and does not lag.
const LAGGING_GROWTH: f32 = 1.35;
/// The greatest lag that is made up for, as the k of a height that follows t + k t (t − 1).
const MOST_LAG: f32 = 0.4;
/// A plant that grows by less than this factor in a step is not taken to speed up within it.
const FAST_GROWTH: f32 = 1.2;

/// The slopes of progress against time, at the start and the end of a step.
#[derive(Clone, Copy)]
pub(super) struct Pace([f32; 2]);

impl Pace {
    pub const EVEN: Pace = Pace([1.0; 2]);
    /// It starts and ends at rest.
    pub const GENTLE: Pace = Pace([0.0; 2]);

    pub fn progress(self, t: f32) -> f32 {
        let [start, end] = self.0;
        (t + t * (1.0 - t) * ((start - 1.0) * (1.0 - t) - (end - 1.0) * t)).clamp(0.0, 1.0)
    }
}

/// The pace from each step to the next, as far as it has been asked for.
#[derive(Default)]
pub(super) struct Paces {
    by_step: BTreeMap<u32, Pace>,
    /// The size of each step that has been measured, or `None` if it cannot be drawn.
    sizes: BTreeMap<u32, Option<Vec3>>,
    /// Steps that may have to be measured.
    held_steps: Vec<Checkpoint>,
    in_parts: Attempts,
}

impl Paces {
    /// Holds on to the steps before one, ahead of its transition. With few checkpoints, going back for them afterwards
    /// would start from the axiom.
    pub fn hold_history(&mut self, derivation: &mut Derivation, step: u32) -> Result<(), Halt> {
        self.release_history();
        if !self.by_step.contains_key(&step) && !self.sizes.contains_key(&step.saturating_sub(1)) {
            for earlier in step.saturating_sub(2)..step {
                self.held_steps.push(derivation.shown(earlier)?);
            }
        }
        Ok(())
    }

    pub fn release_history(&mut self) {
        self.held_steps.clear();
    }

    /// The pace of the transition from a step to the next.
    pub fn of(&mut self, derivation: &mut Derivation, step: u32, transition: &dyn Transition) -> Result<Pace, Halt> {
        if let Some(&known) = self.by_step.get(&step) {
            return Ok(known);
        }
        let sizes = transition.sizes();
        self.sizes.extend([(step, Some(sizes[0])), (step + 1, Some(sizes[1]))]);
        let pace = self.work_out(derivation, step, sizes, transition)?;
        self.by_step.insert(step, pace);
        self.release_history();
        Ok(pace)
    }

    fn work_out(
        &mut self,
        derivation: &mut Derivation,
        step: u32,
        [now, next]: [Vec3; 2],
        transition: &dyn Transition,
    ) -> Result<Pace, Halt> {
        let axis = leading_axis(now, next);
        let gain = next[axis] - now[axis];
        let [least, full] = NOTABLE_GAINS.map(|share| share * next.max_element());
        if gain <= least {
            return Ok(Pace::EVEN);
        }
        let mut slopes = [1.0; 2];
        if let Some(last) = self.before(derivation, step, 1)?.filter(|last| last[axis] <= now[axis]) {
            let earliest = if is_fast(last, now) { self.before(derivation, step, 2)? } else { None };
            let speed = (now[axis] - last[axis]) * earliest.map_or(1.0, |earliest| end_slope([earliest, last, now]));
            slopes = [(speed / gain).min(STEEPEST), end_slope([last, now, next])];
            // In a bush the top shoot may rest by chance, which is no reason for the others to start slowly.
            if !is_fast(now, next) {
                slopes[0] = slopes[0].max(((now - last).element_sum() / (next - now).abs().element_sum()).min(1.0));
            }
        }
        let may_lag = next[axis] < LAGGING_GROWTH * now[axis];
        let halfway = if may_lag { transition.halfway_size(derivation.model()) } else { None };
        let lag = halfway.map_or(0.0, |halfway| 2.0 - 4.0 * (halfway[axis] - now[axis]) / gain).min(MOST_LAG);
        // A smaller lag is only rounding.
        if lag > 0.01 {
            slopes = [(slopes[0] / (1.0 - lag)).min(STEEPEST), slopes[1] / (1.0 + lag)];
        }
        let weight = ((gain - least) / (full - least)).min(1.0);
        Ok(Pace(slopes.map(|slope| 1.0 + weight * (slope - 1.0))))
    }

    /// The size so many steps before one.
    fn before(&mut self, derivation: &mut Derivation, step: u32, steps: u32) -> Result<Option<Vec3>, Halt> {
        let Some(step) = step.checked_sub(steps) else { return Ok(None) };
        if let Some(&known) = self.sizes.get(&step) {
            return Ok(known);
        }
        let held = self.held_steps.iter().find(|held| held.step() == step).cloned();
        let shown = held.map_or_else(|| derivation.shown(step), Ok)?;
        let model = derivation.model();
        let size = model.kind().size(model, shown, &mut self.in_parts, derivation.run())?;
        derivation.cancel.check()?;
        self.sizes.insert(step, size);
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

/// The slope at the end of the step between the last two of three sizes.
///
/// If gains grow by a factor r, an exponential through them ends a
/// step at r ln r / (r − 1) times its mean speed.
fn end_slope([last, now, next]: [Vec3; 3]) -> f32 {
    let axis = leading_axis(now, next);
    let ratio = (next[axis] - now[axis]) / (now[axis] - last[axis]);
    // Other ratios are a start or a stop rather than a trend.
    let is_trend = is_fast(now, next) && (0.25..=6.0).contains(&ratio) && (ratio - 1.0).abs() > 1e-3;
    if is_trend { ratio * ratio.ln() / (ratio - 1.0) } else { 1.0 }
}
