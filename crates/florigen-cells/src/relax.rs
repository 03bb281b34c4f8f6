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
    /// For each wall.
    pub slacks: &'a [f64],
    /// For each cell.
    pub turgors: &'a [f64],
}

/// What one round learnt of the energy's curvature.
struct Secant {
    moved: Vec<DVec2>,
    gradient_change: Vec<DVec2>,
    curvature: f64,
}

impl Relaxation<'_> {
    /// No map is relaxed for longer than this.
    pub const MAX_ROUNDS: usize = 400;

    /// Moves the map's points towards rest. `proceed` is asked before every round.
    pub fn apply<E>(&self, map: &mut Map, mut proceed: impl FnMut() -> Result<(), E>) -> Result<(), E> {
        let total_turgor: f64 = self.turgors.iter().sum();
        let (mut stiffness, mut tension) = (vec![0.0; map.points.len()], 0.0);
        for (&[from, to], slack) in map.walls.iter().zip(self.slacks) {
            [from, to].into_iter().for_each(|point| stiffness[point as usize] += 1.0 / slack);
            tension += map.points[from as usize].distance_squared(map.points[to as usize]) / slack;
        }
        // The best uniform scale has a closed form, and does most of the work.
        let scale = (2.0 * total_turgor / tension).sqrt();
        let mut points: Vec<DVec2> = map.points.iter().map(|&point| point * scale).collect();
        let least_slack =
            |cell: &[Side]| cell.iter().map(|side| self.slacks[side.wall as usize]).fold(f64::MAX, f64::min);
        let crushed: Vec<f64> =
            map.cells.iter().zip(self.turgors).map(|(cell, turgor)| CRUSHED * turgor * least_slack(cell)).collect();

        let (mut energy, mut gradient) = self.energy(map, &crushed, &points);
        let mut history = VecDeque::new();
        for _ in 0..Self::MAX_ROUNDS {
            proceed()?;
            let uphill = newton_step(&gradient, &history, &stiffness);
            let slope = dot(&uphill, &gradient);
            let attempt = |halvings: i32| {
                let share = 0.5f64.powi(halvings);
                let tried: Vec<DVec2> = points.iter().zip(&uphill).map(|(&point, &up)| point - up * share).collect();
                let (lower, gradient) = self.energy(map, &crushed, &tried);
                (lower <= energy - 1e-4 * share * slope).then_some((tried, lower, gradient))
            };
            if slope < TOLERANCE * total_turgor {
                break;
            }
            let Some((new_points, new_energy, new_gradient)) = (0..30).find_map(attempt) else { break };
            let (moved, gradient_change) = (difference(&new_points, &points), difference(&new_gradient, &gradient));
            let curvature = dot(&moved, &gradient_change);
            if curvature > 0.0 {
                history.truncate(REMEMBERED_ROUNDS - 1);
                history.push_front(Secant { moved, gradient_change, curvature });
            }
            (points, energy, gradient) = (new_points, new_energy, new_gradient);
        }
        map.points = points;
        Ok(())
    }

    /// The energy and its gradient.
    fn energy(&self, map: &Map, crushed: &[f64], points: &[DVec2]) -> (f64, Vec<DVec2>) {
        let (mut energy, mut gradient) = (0.0, vec![DVec2::ZERO; points.len()]);
        for (&[from, to], slack) in map.walls.iter().zip(self.slacks) {
            let span = points[to as usize] - points[from as usize];
            let pull = span / *slack;
            energy += span.dot(pull) / 2.0;
            gradient[to as usize] += pull;
            gradient[from as usize] -= pull;
        }
        for ((cell, turgor), &crushed) in map.cells.iter().zip(self.turgors).zip(crushed) {
            // A new cell may start flat, so near zero the logarithm goes on as a parabola.
            let area = map.area(cell, points);
            let shortfall = (1.0 - area / crushed).max(0.0);
            energy += turgor * (shortfall + shortfall * shortfall / 2.0 - area.max(crushed).ln());
            let pressure = turgor * (1.0 + shortfall) / area.max(crushed);
            for [from, to] in cell.iter().map(|&side| map.ends(side)) {
                let inwards = (points[to] - points[from]).perp() * (pressure / 2.0);
                gradient[from] += inwards;
                gradient[to] += inwards;
            }
        }
        (energy, gradient)
    }
}

/// The gradient times an estimate of the inverse Hessian. The newest secant comes first.
fn newton_step(gradient: &[DVec2], history: &VecDeque<Secant>, stiffness: &[f64]) -> Vec<DVec2> {
    let (mut step, mut shares) = (gradient.to_vec(), Vec::new());
    for secant in history {
        let share = dot(&secant.moved, &step) / secant.curvature;
        add(&mut step, &secant.gradient_change, -share);
        shares.push(share);
    }
    let scale = history.front().map_or(0.25, |newest| {
        let weighted = newest.gradient_change.iter().zip(stiffness).map(|(change, k)| change.length_squared() / k);
        newest.curvature / weighted.sum::<f64>()
    });
    step.iter_mut().zip(stiffness).for_each(|(step, stiffness)| *step *= scale / stiffness);
    for (secant, share) in history.iter().zip(shares).rev() {
        let excess = dot(&secant.gradient_change, &step) / secant.curvature;
        add(&mut step, &secant.moved, share - excess);
    }
    step
}

fn dot(a: &[DVec2], b: &[DVec2]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| a * b).sum::<DVec2>().element_sum()
}

fn add(sum: &mut [DVec2], term: &[DVec2], factor: f64) {
    sum.iter_mut().zip(term).for_each(|(sum, &term)| *sum += term * factor);
}

fn difference(a: &[DVec2], b: &[DVec2]) -> Vec<DVec2> {
    a.iter().zip(b).map(|(&a, &b)| a - b).collect()
}
