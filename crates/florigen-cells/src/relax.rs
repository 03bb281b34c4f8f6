//! The shape in which the tension of the walls balances the pressure in the cells.
//!
//! A wall of length l pulls with l / slack, and a cell of area A presses with turgor / A. Their energy,
//! Σ l² / (2 slack) − Σ turgor ln A, is minimised by L-BFGS.

use std::collections::VecDeque;

use glam::DVec2;

use crate::{Map, Side};

const REMEMBERED_ROUNDS: usize = 6;
/// At rest, a round gains less than this share of the total turgor.
const TOLERANCE: f64 = 1e-9;
/// A cell counts as crushed below this share of its natural area.
const CRUSHED: f64 = 0.01;

/// The forces in a map. All are positive.
pub struct Relaxation<'a> {
    /// The slack of each wall, which is the inverse of its stiffness.
    pub slacks: &'a [f64],
    /// The turgor of each cell.
    pub turgors: &'a [f64],
}

/// What one round learnt of the energy's curvature.
#[derive(Default)]
struct Secant {
    moved: Vec<DVec2>,
    gradient_change: Vec<DVec2>,
    curvature: f64,
}

/// A shape, with its energy and that energy's gradient.
#[derive(Clone)]
struct Trial {
    points: Vec<DVec2>,
    energy: f64,
    gradient: Vec<DVec2>,
}

/// A map in flat lists, since the energy reads it hundreds of times.
struct Network<'a> {
    walls: &'a [[u32; 2]],
    /// The ends of every cell's sides, one cell after another.
    sides: Vec<[u32; 2]>,
    /// For each cell: how many sides it has, and the area below which it counts as crushed.
    cells: Vec<(usize, f64)>,
}

impl Relaxation<'_> {
    /// No map is relaxed for longer than this.
    pub const MAX_ROUNDS: usize = 400;

    /// Moves the map's points towards rest. `proceed` is asked before every round.
    pub fn apply<E>(&self, map: &mut Map, mut proceed: impl FnMut() -> Result<(), E>) -> Result<(), E> {
        let total_turgor: f64 = self.turgors.iter().sum();
        let mut stiffness = vec![0.0; map.points.len()];
        let mut tension = 0.0;
        for (&[from, to], slack) in map.walls.iter().zip(self.slacks) {
            for point in [from, to] {
                stiffness[point as usize] += 1.0 / slack;
            }
            tension += map.points[from as usize].distance_squared(map.points[to as usize]) / slack;
        }
        // The best uniform scale has a closed form, and does most of the work.
        let scale = (2.0 * total_turgor / tension).sqrt();
        let points: Vec<DVec2> = map.points.iter().map(|&point| point * scale).collect();
        let least_slack =
            |cell: &[Side]| cell.iter().map(|side| self.slacks[side.wall as usize]).fold(f64::MAX, f64::min);
        let measures = |(cell, turgor): (&Vec<Side>, &f64)| (cell.len(), CRUSHED * turgor * least_slack(cell));
        let network = Network {
            walls: &map.walls,
            sides: map.cells.iter().flatten().map(|&side| map.ends(side).map(|point| point as u32)).collect(),
            cells: map.cells.iter().zip(self.turgors).map(measures).collect(),
        };

        let mut best = Trial { energy: 0.0, gradient: points.clone(), points };
        self.evaluate(&network, &mut best);
        let mut tried = best.clone();
        let mut uphill = Vec::new();
        let mut history = VecDeque::new();
        let mut secant = Secant::default();
        for _ in 0..Self::MAX_ROUNDS {
            proceed()?;
            let slope = newton_step(&best.gradient, &history, &stiffness, &mut uphill);
            let descends = |halvings: i32| {
                let share = 0.5f64.powi(halvings);
                tried.points.clear();
                tried.points.extend(best.points.iter().zip(&uphill).map(|(&point, &up)| point - up * share));
                self.evaluate(&network, &mut tried);
                tried.energy <= best.energy - 1e-4 * share * slope
            };
            if slope < TOLERANCE * total_turgor || !(0..30).any(descends) {
                break;
            }
            subtract(&tried.points, &best.points, &mut secant.moved);
            subtract(&tried.gradient, &best.gradient, &mut secant.gradient_change);
            secant.curvature = dot(&secant.moved, &secant.gradient_change);
            if secant.curvature > 0.0 {
                history.push_front(secant);
                secant = history.drain(history.len().min(REMEMBERED_ROUNDS)..).next().unwrap_or_default();
            }
            std::mem::swap(&mut best, &mut tried);
        }
        map.points = best.points;
        Ok(())
    }

    /// Works out the energy of a trial's points, and its gradient.
    fn evaluate(&self, network: &Network<'_>, trial: &mut Trial) {
        let points = &trial.points[..];
        let mut energy = 0.0;
        let mut sides = &network.sides[..];
        let gradient = &mut trial.gradient[..points.len()];
        gradient.fill(DVec2::ZERO);
        for (&[from, to], slack) in network.walls.iter().zip(self.slacks) {
            let span = points[to as usize] - points[from as usize];
            let pull = span / *slack;
            energy += span.dot(pull) / 2.0;
            gradient[to as usize] += pull;
            gradient[from as usize] -= pull;
        }
        for (&(count, crushed), turgor) in network.cells.iter().zip(self.turgors) {
            let outline =
                sides.split_off(..count).unwrap_or_default().iter().map(|&[from, to]| (from as usize, to as usize));
            let area = outline.clone().map(|(from, to)| points[from].perp_dot(points[to])).sum::<f64>() / 2.0;
            // A new cell may start flat, so near zero the logarithm goes on as a parabola.
            let shortfall = if area > crushed { 0.0 } else { (1.0 - area / crushed).max(0.0) };
            energy += turgor * (shortfall + shortfall * shortfall / 2.0 - area.max(crushed).ln());
            let pressure = turgor * (1.0 + shortfall) / area.max(crushed);
            for (from, to) in outline {
                let inwards = (points[to] - points[from]).perp() * (pressure / 2.0);
                gradient[from] += inwards;
                gradient[to] += inwards;
            }
        }
        trial.energy = energy;
    }
}

/// Makes `step` the gradient times an estimate of the inverse Hessian, and gives the slope along it.
///
/// This is the two-loop recursion of L-BFGS: the first loop goes from the newest secant to the oldest, the step is
/// scaled by the points' stiffness, and the second loop goes back. The newest secant comes first in `history`.
/// Each change to the step is made in the same pass as the product that comes next.
fn newton_step(gradient: &[DVec2], history: &VecDeque<Secant>, stiffness: &[f64], step: &mut Vec<DVec2>) -> f64 {
    gradient.clone_into(step);
    let mut shares = [0.0; REMEMBERED_ROUNDS];
    let mut product = history.front().map_or(0.0, |newest| dot(&newest.moved, step));
    for (age, (secant, share)) in history.iter().zip(&mut shares).enumerate() {
        *share = product / secant.curvature;
        let older = history.get(age + 1).unwrap_or(secant);
        product = add_and_dot(step, &secant.gradient_change, -*share, &older.moved);
    }
    let scale = history.front().map_or(0.25, |newest| {
        let weighted = newest.gradient_change.iter().zip(stiffness).map(|(change, k)| change.length_squared() / k);
        newest.curvature / weighted.sum::<f64>()
    });
    for (step, stiffness) in step.iter_mut().zip(stiffness) {
        *step *= scale / stiffness;
    }
    product = dot(history.back().map_or(gradient, |oldest| &oldest.gradient_change), step);
    for (age, (secant, share)) in history.iter().zip(&shares).enumerate().rev() {
        let next = age.checked_sub(1).map_or(gradient, |newer| &history[newer].gradient_change);
        product = add_and_dot(step, &secant.moved, share - product / secant.curvature, next);
    }
    product
}

fn dot(a: &[DVec2], b: &[DVec2]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| a * b).sum::<DVec2>().element_sum()
}

/// Adds a multiple of `term` to `sum`, and gives the result's product with `other`.
fn add_and_dot(sum: &mut [DVec2], term: &[DVec2], factor: f64, other: &[DVec2]) -> f64 {
    let product = |((sum, &term), &other): ((&mut DVec2, &DVec2), &DVec2)| {
        *sum += term * factor;
        other * *sum
    };
    sum.iter_mut().zip(term).zip(other).map(product).sum::<DVec2>().element_sum()
}

fn subtract(a: &[DVec2], b: &[DVec2], difference: &mut Vec<DVec2>) {
    difference.clear();
    difference.extend(a.iter().zip(b).map(|(&a, &b)| a - b));
}
