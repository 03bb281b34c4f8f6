//! Going downhill in energy until the structure rests.
//!
//! Three loops lie within each other:
//!
//! 1. [`solve`] starts with soft contacts, which are easy, and hardens them until no ball sinks in visibly.
//! 2. [`Solver::descend`] takes steps until the moments balance. If that balance is unstable, like a column that is too
//!    tall, it nudges the structure and goes on.
//! 3. [`Solver::advance`] asks [`Newton`] for a step with as little caution as will do, and shortens it until the
//!    energy falls.

use glam::DVec3;

use crate::newton::Newton;
use crate::{Balance, Structure};

/// The residual, in radians, at which a structure counts as at rest.
pub const TOLERANCE: f64 = 1e-6;
/// How deep a ball may sink, as a share of its radius.
const PENETRATION: f64 = 0.02;
const MOST_ITERATIONS: u32 = 600;
const MOST_HARDENINGS: u32 = 8;
/// No part turns by more than this in one iteration, so that nothing leaps through an obstacle.
const LARGEST_TURN: f64 = 0.7;
const MOST_NUDGES: u32 = 4;
/// The blends of second derivatives that are tried in turn; see [`Newton::factor`].
const CAUTIONS: [f64; 6] = [0.0, 1.0 / 256.0, 1.0 / 64.0, 1.0 / 16.0, 0.25, 1.0];
const MOST_CORRECTIONS: u32 = 4;
/// A ball that has sunk by more radii than this might come out on another side.
const DEEPEST_RECOVERY: f64 = 3.0;

pub struct Equilibrium {
    /// The best shape found. It is finite even if it is not at rest.
    pub balance: Balance,
    pub is_at_rest: bool,
    pub iterations: u32,
    /// How hard its contacts had to be; a later, similar structure can start from it.
    pub hardness: f64,
}

struct Solver<'a> {
    structure: &'a Structure,
    newton: Newton,
    current: Balance,
    trial: Balance,
    hardness: f64,
    iterations: u32,
    /// The position in [`CAUTIONS`] that served last.
    caution: usize,
    /// How far the next step may turn any part.
    reach: f64,
}

/// Finds the stable shape that lies downhill from `bends`. `is_cancelled` is asked at each iteration.
pub fn solve(
    structure: &Structure,
    bends: Vec<DVec3>,
    hardness: Option<f64>,
    is_cancelled: &dyn Fn() -> bool,
) -> Equilibrium {
    let weights = structure.rods.iter().map(|rod| rod.weight).chain(structure.loads.iter().map(|load| load.force));
    let weight: f64 = weights.map(DVec3::length).sum();
    // Without weight, contacts must still be able to bend the weakest rod.
    let weakest = structure.rods.iter().map(|rod| rod.spring().x / rod.length).fold(f64::INFINITY, f64::min);
    let softest = if weight > 0.0 { weight / (structure.balls.len() as f64).sqrt().max(1.0) } else { weakest };
    let hardness = hardness.filter(|known| known.is_finite()).map_or(softest, |known| softest.max(known / 16.0));
    let current = Balance { bends, ..Balance::default() };
    let mut solver = Solver {
        structure,
        newton: Newton::default(),
        current,
        trial: Balance::default(),
        hardness,
        iterations: 0,
        caution: 0,
        reach: LARGEST_TURN,
    };
    let mut is_at_rest = solver.descend(is_cancelled);
    for _ in 0..MOST_HARDENINGS {
        if solver.current.penetration() > PENETRATION && is_at_rest && !is_cancelled() {
            solver.hardness *= (1.5 * solver.current.penetration() / PENETRATION).min(6.0);
            is_at_rest = solver.descend(is_cancelled);
        }
    }
    Equilibrium { balance: solver.current, is_at_rest, iterations: solver.iterations, hardness: solver.hardness }
}

impl Solver<'_> {
    fn descend(&mut self, is_cancelled: &dyn Fn() -> bool) -> bool {
        let (structure, mut nudges) = (self.structure, 0);
        self.current.update(structure, self.hardness);
        while self.iterations < MOST_ITERATIONS && !is_cancelled() {
            if self.current.residual(structure) < TOLERANCE {
                if nudges == MOST_NUDGES || self.newton.factor(structure, &self.current, 0.0) {
                    return true;
                }
                (nudges, self.iterations) = (nudges + 1, self.iterations + 1);
                self.nudge(nudges);
            } else if !self.advance(true)
                && std::mem::replace(&mut self.caution, CAUTIONS.len() + 1) >= CAUTIONS.len() - 1
            {
                break;
            }
        }
        // Rounding, or a contact that comes and goes, can keep the last digits from settling.
        self.current.residual(structure) < 1e3 * TOLERANCE
    }

    /// Tries `share` of a step, and gives the change in energy.
    fn try_share(&mut self, step: &[DVec3], share: f64) -> f64 {
        self.trial.bends.clear();
        self.trial.bends.extend(self.current.bends.iter().zip(step).map(|(&bend, &change)| bend + change * share));
        self.trial.update(self.structure, self.hardness);
        self.trial.energy - self.current.energy
    }

    /// Moves as far along a Newton step as lowers the energy.
    fn advance(&mut self, corrects: bool) -> bool {
        let mut bolder = self.caution.saturating_sub(2)..CAUTIONS.len();
        let Some(caution) = bolder.find(|&level| self.newton.factor(self.structure, &self.current, CAUTIONS[level]))
        else {
            self.caution = CAUTIONS.len();
            return false;
        };
        (self.caution, self.iterations) = (caution, self.iterations + 1);
        let (step, turn) = self.newton.step(self.structure, &self.current);
        let rounding = 1e-13 * self.current.energy_scale;
        let mut share = (self.reach / turn).min(1.0);
        for attempt in 0..24 {
            let change = self.try_share(&step, share);
            // Near the end the change is lost in rounding, but the slopes still show an overshoot.
            let slope = |balance: &Balance| {
                balance.unbalanced.iter().zip(&step).map(|(moment, change)| moment.dot(*change)).sum::<f64>()
            };
            if change < -rounding || change <= rounding && slope(&self.trial) <= -0.5 * slope(&self.current) {
                std::mem::swap(&mut self.current, &mut self.trial);
                // Where the shape is unstable, the step is often too short.
                let stretches = attempt == 0 && (caution > 0 || !self.current.contacts.is_empty());
                while stretches && 2.0 * share * turn < self.reach && self.try_share(&step, share) < -rounding {
                    std::mem::swap(&mut self.current, &mut self.trial);
                    share *= 2.0;
                }
            } else if !(corrects && attempt == 0 && change > rounding && self.recovers()) {
                share *= 0.4;
                continue;
            }
            if corrects {
                self.reach =
                    (self.reach * if attempt == 0 { 1.5 } else { 0.5 }).clamp(LARGEST_TURN / 32.0, LARGEST_TURN);
            }
            return true;
        }
        false
    }

    /// A good step sinks balls into what they rest on, since it follows tangents and foresees no new contact.
    /// Goes on from the trial shape if a few more steps lift them out and end lower than the present shape.
    fn recovers(&mut self) -> bool {
        if self.trial.contacts.is_empty() || self.trial.penetration() > DEEPEST_RECOVERY {
            return false;
        }
        let before = std::mem::replace(&mut self.current, std::mem::take(&mut self.trial));
        for _ in 0..MOST_CORRECTIONS {
            if self.advance(false) && self.current.energy < before.energy {
                return true;
            }
        }
        self.current = before;
        false
    }

    /// A column that is too heavy to stand is balanced nonetheless, and needs a push to fall.
    fn nudge(&mut self, count: u32) {
        let rods = &self.structure.rods;
        let height = rods
            .iter()
            .zip(&self.current.tips)
            .map(|(rod, tip)| rod.length + tip.position.length())
            .fold(0.0, f64::max);
        let side = DVec3::new(f64::from(count - 1).sin(), 0.0, f64::from(count - 1).cos());
        for (bend, rod) in self.current.bends.iter_mut().zip(rods) {
            *bend += side * 0.02 * rod.length / height;
        }
        self.current.update(self.structure, self.hardness);
    }
}

/// The paper's own iteration, for comparison: each bend moves by `rate` times what its unbalanced moment
/// alone would make. The result is the number of sweeps, or `None` if `most` were not enough.
pub fn relax(structure: &Structure, balance: &mut Balance, rate: f64, most: u32) -> Option<u32> {
    (0..most).find(|sweep| {
        balance.update(structure, 0.0);
        let is_at_rest = sweep % 4 == 0 && balance.residual(structure) < TOLERANCE;
        for ((bend, unbalanced), rod) in balance.bends.iter_mut().zip(&balance.unbalanced).zip(&structure.rods) {
            *bend -= *unbalanced / rod.spring() * rate;
        }
        is_at_rest
    })
}
