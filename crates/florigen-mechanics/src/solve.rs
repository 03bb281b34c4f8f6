//! Going downhill in energy until an island rests.
//!
//! Three loops lie within each other:
//!
//! 1. [`solve_island`] starts with soft contacts, which are easy, and hardens them until no ball sinks in visibly.
//! 2. [`Solver::descend`] takes steps until the moments balance. If that balance is unstable, like a column that is too
//!    tall, it nudges the structure and goes on.
//! 3. [`Solver::advance`] asks [`Newton`] for a step with as little caution as will do, and shortens it until the
//!    energy falls.

use glam::DVec3;

use crate::balance::{Balance, Pose};
use crate::contact::ContactSearch;
use crate::newton::Newton;
use crate::structure::Structure;

/// The residual, in radians, at which a structure counts as at rest.
const TOLERANCE: f64 = 1e-6;
/// At this residual it is plain whether the contacts are too soft. If they are, more digits would be wasted.
const ROUGH_TOLERANCE: f64 = 1e-2;
/// How deep a ball may sink, as a share of its radius.
const PENETRATION: f64 = 0.02;
const MOST_ITERATIONS: u32 = 600;
const MOST_HARDENINGS: u32 = 8;
/// Contacts become at most this many times harder at once.
const LARGEST_HARDENING: f64 = 6.0;
/// Contacts start this many times softer than an earlier structure's ended, so that organs can slide past each other.
const SOFTENING: f64 = 16.0;
/// No part turns by more than this in one iteration, so that nothing leaps through an obstacle.
const LARGEST_TURN: f64 = 0.7;
const MOST_NUDGES: u32 = 4;
/// The blends of second derivatives that are tried in turn; see [`Newton::factor`].
const CAUTIONS: [f64; 6] = [0.0, 1.0 / 256.0, 1.0 / 64.0, 1.0 / 16.0, 0.25, 1.0];
const MOST_CORRECTIONS: u32 = 4;
/// A ball that has sunk by more radii than this might come out on another side.
const DEEPEST_RECOVERY: f64 = 3.0;

/// What the islands of one structure have in common.
pub(crate) struct Conditions<'a> {
    /// The force that sinks a ball by its radius, before any hardening.
    pub first_hardness: f64,
    mean_length: f64,
    is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Conditions<'a> {
    pub fn new(whole: &Structure, known_hardness: Option<f64>, is_cancelled: &'a (dyn Fn() -> bool + Sync)) -> Self {
        let weights = whole.rods.iter().map(|rod| rod.weight).chain(whole.loads.iter().map(|load| load.force));
        let weight: f64 = weights.map(DVec3::length).sum();
        // Without weight, contacts must still be able to bend the weakest rod.
        let weakest = whole.rods.iter().map(|rod| rod.spring().x / rod.length).fold(f64::INFINITY, f64::min);
        let softest = if weight > 0.0 { weight / (whole.balls.len() as f64).sqrt().max(1.0) } else { weakest };
        let first_hardness =
            known_hardness.filter(|known| known.is_finite()).map_or(softest, |known| softest.max(known / SOFTENING));
        Self { first_hardness, mean_length: whole.mean_length(), is_cancelled }
    }
}

/// How the search for one island's shape ended.
pub(crate) struct Solution {
    pub is_at_rest: bool,
    pub iterations: u32,
    pub hardness: f64,
}

struct Solver<'a> {
    structure: &'a Structure,
    is_cancelled: &'a (dyn Fn() -> bool + Sync),
    search: ContactSearch<'a>,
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

/// The bends of the stable shape that lies downhill from `bends`.
pub(crate) fn solve_island(
    structure: &Structure,
    bends: Vec<DVec3>,
    conditions: &Conditions<'_>,
) -> (Vec<DVec3>, Solution) {
    let mut solver = Solver {
        structure,
        is_cancelled: conditions.is_cancelled,
        search: ContactSearch::new(structure, conditions.mean_length),
        newton: Newton::default(),
        current: Balance::new(bends),
        trial: Balance::default(),
        hardness: conditions.first_hardness,
        iterations: 0,
        caution: 0,
        reach: LARGEST_TURN,
    };
    let mut is_at_rest = solver.descend(true);
    for hardenings in 1..=MOST_HARDENINGS {
        let penetration = solver.current.penetration();
        if penetration > PENETRATION && is_at_rest {
            solver.hardness *= (1.5 * penetration / PENETRATION).min(LARGEST_HARDENING);
            is_at_rest = solver.descend(hardenings < MOST_HARDENINGS);
        }
    }
    (solver.current.bends, Solution { is_at_rest, iterations: solver.iterations, hardness: solver.hardness })
}

impl Solver<'_> {
    /// Says whether it came to rest. If the contacts `may_harden` and are too soft, roughly at rest is enough.
    fn descend(&mut self, may_harden: bool) -> bool {
        let structure = self.structure;
        let first_iteration = self.iterations;
        let mut nudges = 0;
        self.current.update(structure, &mut self.search, self.hardness);
        while self.iterations < MOST_ITERATIONS && !(self.is_cancelled)() {
            let residual = self.current.residual(structure);
            let is_roughly_at_rest = residual < ROUGH_TOLERANCE && self.iterations > first_iteration;
            if may_harden && is_roughly_at_rest && self.current.penetration() > PENETRATION {
                return true;
            }
            if residual < TOLERANCE {
                if nudges == MOST_NUDGES || self.newton.factor(structure, &self.current, 0.0) {
                    return true;
                }
                nudges += 1;
                self.iterations += 1;
                self.nudge(nudges);
            } else if !self.advance(true) {
                if self.caution >= CAUTIONS.len() - 1 {
                    break;
                }
                // The next step starts two levels below this, which is the greatest caution.
                self.caution = CAUTIONS.len() + 1;
            }
        }
        // Rounding, or a contact that comes and goes, can keep the last digits from settling.
        self.current.residual(structure) < 1e3 * TOLERANCE
    }

    /// Tries `share` of a step, and gives the change in energy.
    fn try_share(&mut self, step: &[DVec3], share: f64) -> f64 {
        self.trial.bends.clear();
        self.trial.bends.extend(self.current.bends.iter().zip(step).map(|(&bend, &change)| bend + change * share));
        self.trial.update(self.structure, &mut self.search, self.hardness);
        self.trial.energy - self.current.energy
    }

    /// Moves as far along a Newton step as lowers the energy, and says whether it moved. If it `corrects`, a step that
    /// raises the energy is given the chance to [recover](Solver::recovers).
    fn advance(&mut self, corrects: bool) -> bool {
        let mut bolder = self.caution.saturating_sub(2)..CAUTIONS.len();
        let Some(caution) = bolder.find(|&level| self.newton.factor(self.structure, &self.current, CAUTIONS[level]))
        else {
            self.caution = CAUTIONS.len();
            return false;
        };
        self.caution = caution;
        self.iterations += 1;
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
                let factor = if attempt == 0 { 1.5 } else { 0.5 };
                self.reach = (self.reach * factor).clamp(LARGEST_TURN / 32.0, LARGEST_TURN);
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
        self.current.update(self.structure, &mut self.search, self.hardness);
    }
}

/// The paper's own iteration from straight rods, for comparison: each bend moves by `rate` times what its unbalanced
/// moment alone would make. It gives the number of sweeps and the rods' tips, or `None` if `most_sweeps` were too few.
pub fn relax(structure: &Structure, rate: f64, most_sweeps: u32) -> Option<(u32, Vec<Pose>)> {
    let mut search = ContactSearch::new(structure, structure.mean_length());
    let mut balance = Balance::new(vec![DVec3::ZERO; structure.rods.len()]);
    for sweep in 0..most_sweeps {
        balance.update(structure, &mut search, 0.0);
        if sweep % 4 == 0 && balance.residual(structure) < TOLERANCE {
            return Some((sweep, balance.tips));
        }
        for ((bend, unbalanced), rod) in balance.bends.iter_mut().zip(&balance.unbalanced).zip(&structure.rods) {
            *bend -= *unbalanced / rod.spring() * rate;
        }
    }
    None
}
