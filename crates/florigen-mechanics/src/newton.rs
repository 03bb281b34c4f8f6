//! One step of Newton's method, by eliminating rods from the tips inwards.
//!
//! The unknowns are the rods' bends, three numbers each. A step solves `K Δ = −g`, where g holds the unbalanced
//! moments and K is the second derivative of the energy. K is dense, since bending a rod moves all that it carries.
//! But a subtree acts on its parent through one joint only, so it can be summed up as a 6 × 6 stiffness against small
//! rotations and displacements of that joint, as in the articulated-body method of robotics:
//!
//! ```text
//!   c     d      factor    c and d are eliminated, and each leaves a stiffness on b's tip; then b on a's
//!    \   /       respond   inwards:  each rod bends as if its base were clamped, and passes on what is left
//!      b                   outwards: a's motion is now known, which corrects b's bend, and then c's and d's
//!      |
//!      a         Eliminating a rod inverts one 3 × 3 matrix, its pivot, so a step is linear in the rods.
//!    ═════
//! ```
//!
//! For one upright rod of rigidity k and length l with a weight w on top, the pivot is k/l − wl/4: the spring, less
//! the leverage of the load on a chord that turns half as far as the tip. A pivot that is not positive means that the
//! shape is unstable, and Newton's step would lead uphill. The solver then asks again with more *caution*, which
//! replaces the loads' leverage by a part that only stiffens.

use glam::{DMat3, DVec3};

use crate::balance::{Balance, Wrench};
use crate::contact::Side;
use crate::structure::Structure;

/// A rotation and a displacement, or a moment and a force.
type Six = [DVec3; 2];

const MOST_CONJUGATE_STEPS: usize = 200;
/// Conjugate gradients stop when the residual's square has fallen by this factor. The next Newton step mends the rest.
const CONJUGATE_TOLERANCE: f64 = 1e-4;

fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

/// The matrix that takes v to `arm × v`.
fn crossing(arm: DVec3) -> DMat3 {
    DMat3::from_cols(DVec3::new(0.0, arm.z, -arm.y), DVec3::new(-arm.z, 0.0, arm.x), DVec3::new(arm.y, -arm.x, 0.0))
}

/// The symmetric matrix [[turning, mixed], [mixedᵀ, moving]].
#[derive(Clone, Copy)]
struct Stiffness {
    turning: DMat3,
    mixed: DMat3,
    moving: DMat3,
}

impl Stiffness {
    const NONE: Stiffness = Stiffness { turning: DMat3::ZERO, mixed: DMat3::ZERO, moving: DMat3::ZERO };

    /// The same stiffness, as felt at a point `arm` short of here.
    fn seen_from(self, arm: DVec3) -> Stiffness {
        if self.moving == DMat3::ZERO || arm == DVec3::ZERO {
            return self;
        }
        let cross = crossing(arm);
        let mixed = self.mixed + cross * self.moving;
        Stiffness { turning: self.turning + cross * self.mixed.transpose() - mixed * cross, mixed, moving: self.moving }
    }
}

/// What eliminating one rod leaves for the sweeps that follow.
#[derive(Clone, Copy)]
struct Pivot {
    inverse: DMat3,
    /// How the rod's bend is coupled to a rotation and a displacement of its middle.
    coupling: [DMat3; 2],
    /// How a change of bend shifts the tip, by [`skew`].
    drift: DMat3,
}

/// A change of bend turns a straight rod's chord by half as much as its tip. That of a bent rod turns by this
/// matrix times the change besides. It is little, but a hard contact or a heavy load magnifies it.
fn skew(balance: &Balance, rod: usize) -> DMat3 {
    let bend = balance.bends[rod];
    crossing(balance.chords[rod].rotation * bend.normalize_or_zero() * (bend.length() / 4.0).min(1.4).tan() / -2.0)
}

/// The change of a rotation vector that turns the tip by `change`, given in the frame half way along the rod.
///
/// Along the vector the two are equal. Across it the vector must change more, by the factor (θ/2) / sin(θ/2) for a
/// bend of θ. The polynomial is the Taylor series of (that factor − 1) / θ², from x / sin x = 1 + x²/6 + 7x⁴/360 + …
/// at x = θ/2. The factor has a pole at a full turn, so θ is capped at 4.
fn unfolded(bend: DVec3, change: DVec3) -> DVec3 {
    let square = bend.length_squared().min(16.0);
    change - bend.cross(bend.cross(change)) * (1.0 / 24.0 + square * (7.0 / 5760.0 + square * 31.0 / 967_680.0))
}

#[derive(Default)]
pub(crate) struct Newton {
    carried: Vec<Stiffness>,
    pivots: Vec<Pivot>,
    /// For each rod, the rotation and displacement of its tip in the last solution.
    motions: Vec<Six>,
    caution: f64,
}

/// The second derivative of the work of `force` at the end of `arm`, as the arm turns.
#[inline(always)]
fn leverage(arm: DVec3, force: DVec3, caution: f64) -> DMat3 {
    let exact = DMat3::from_diagonal(DVec3::splat(force.dot(arm))) - (outer(force, arm) + outer(arm, force)) * 0.5;
    if caution == 0.0 {
        return exact;
    }
    let along = arm.normalize_or_zero();
    let hanging = (DMat3::IDENTITY - outer(along, along)) * force.dot(arm).max(0.0);
    exact * (1.0 - caution) + (hanging + DMat3::IDENTITY * (0.5 * force.cross(arm).length())) * caution
}

impl Newton {
    /// With no `caution` the second derivatives are exact, and false means that the shape is unstable.
    /// With a caution of 1 loads only ever stiffen, so that a step always leads downhill.
    pub fn factor(&mut self, structure: &Structure, balance: &Balance, caution: f64) -> bool {
        self.caution = caution;
        self.carried.clear();
        self.carried.resize(structure.rods.len(), Stiffness::NONE);
        self.pivots.resize(
            structure.rods.len(),
            Pivot { inverse: DMat3::ZERO, coupling: [DMat3::ZERO; 2], drift: DMat3::ZERO },
        );
        for load in &structure.loads {
            self.carried[load.rod as usize].turning +=
                leverage(balance.tips[load.rod as usize].rotation * load.offset, load.force, caution);
        }
        for contact in &balance.contacts {
            for Side { rod, arm, push } in contact.sides() {
                let carried = &mut self.carried[rod];
                let lever = arm.cross(push);
                carried.turning += outer(lever, lever) * contact.stiffness
                    + leverage(arm, push * contact.stiffness * contact.depth, caution);
                carried.mixed += outer(lever, push) * contact.stiffness;
                carried.moving += outer(push, push) * contact.stiffness;
            }
        }
        for (i, rod) in structure.rods.iter().enumerate().rev() {
            let chord = balance.chords[i];
            let Wrench { force, moment } = balance.borne[i];
            let half = (balance.tips[i].position - chord.position) / 2.0;
            let carried = self.carried[i].seen_from(half);
            let swing = leverage(2.0 * half, force + rod.weight / 2.0, caution);
            let axis = chord.rotation * DVec3::Y;
            let spring = rod.spring();
            let elastic = DMat3::from_diagonal(DVec3::splat(spring.x)) + outer(axis, axis) * (spring.y - spring.x);
            let mut pivot = elastic + carried.turning + swing * 0.25;
            let mut coupling = [carried.turning + swing * 0.5, carried.mixed.transpose()];
            let mut drift = DMat3::ZERO;
            if carried.moving != DMat3::ZERO || balance.bends[i].length_squared() > 0.01 {
                let skew = skew(balance, i);
                let swung = swing * skew;
                pivot += (swung + swung.transpose()) * 0.5 + skew.transpose() * swung;
                coupling[0] += swung;
                drift = crossing(-2.0 * half) * skew;
            }
            if carried.moving != DMat3::ZERO {
                coupling = [coupling[0] + carried.mixed * drift, coupling[1] + carried.moving * drift];
                pivot += carried.mixed * drift + drift.transpose() * coupling[1];
            }
            let minor = pivot.x_axis.x * pivot.y_axis.y - pivot.x_axis.y * pivot.y_axis.x;
            if !(pivot.x_axis.x > 0.0 && minor > 0.0 && pivot.determinant() > 0.0) {
                return false;
            }
            // Two rotations in a row are not their sum, and the moment works on the difference.
            let order = crossing(moment + half.cross(force + rod.weight / 2.0)) * (0.5 - 0.5 * caution);
            coupling[0] += order;
            let inverse = pivot.inverse();
            self.pivots[i] = Pivot { inverse, coupling, drift };
            let Some(parent) = rod.parent.map(|parent| parent as usize) else { continue };

            let eased = coupling[0] * inverse;
            let mut left =
                Stiffness { turning: carried.turning + swing - eased * coupling[0].transpose(), ..Stiffness::NONE };
            if carried.moving != DMat3::ZERO {
                left.mixed = carried.mixed - eased * coupling[1].transpose();
                left.moving = carried.moving - coupling[1] * inverse * coupling[1].transpose();
            }
            let offset = chord.position - balance.tips[parent].position;
            let left = left.seen_from(offset + half);
            let onto = &mut self.carried[parent];
            // Rounding leaves them a little unsymmetric, and along a soft axis that would grow without bound.
            onto.turning +=
                (left.turning + left.turning.transpose()) * 0.5 + leverage(offset, force + rod.weight, caution);
            onto.mixed += left.mixed;
            onto.moving += (left.moving + left.moving.transpose()) * 0.5;
        }
        true
    }

    /// The change of each bend, in the world's axes, that the given moments on the rods would make.
    fn respond(&mut self, structure: &Structure, balance: &Balance, moments: &[DVec3]) -> Vec<DVec3> {
        let middle = |i: usize| balance.chords[i].position.midpoint(balance.tips[i].position);
        let mut changes = moments.to_vec();
        // On the way in, `motions` gathers the moment and force that each tip passes on.
        self.motions.clear();
        self.motions.resize(moments.len(), [DVec3::ZERO; 2]);
        for (i, rod) in structure.rods.iter().enumerate().rev() {
            let [moment, force] = self.motions[i];
            let Pivot { inverse, coupling, drift } = &self.pivots[i];
            let moment = moment + (balance.tips[i].position - middle(i)).cross(force);
            changes[i] = *inverse * (changes[i] + moment + drift.transpose() * force);
            if let Some(parent) = rod.parent.map(|parent| parent as usize) {
                let force = force - coupling[1] * changes[i];
                self.motions[parent][0] +=
                    moment - coupling[0] * changes[i] + (middle(i) - balance.tips[parent].position).cross(force);
                self.motions[parent][1] += force;
            }
        }
        for (i, rod) in structure.rods.iter().enumerate() {
            let [turn, shift] = rod.parent.map_or([DVec3::ZERO; 2], |parent| {
                let [turn, shift] = self.motions[parent as usize];
                [turn, shift + turn.cross(middle(i) - balance.tips[parent as usize].position)]
            });
            let Pivot { inverse, coupling, drift } = &self.pivots[i];
            changes[i] -= *inverse * (coupling[0].transpose() * turn + coupling[1].transpose() * shift);
            self.motions[i] = [
                turn + changes[i],
                shift + *drift * changes[i] + (turn + changes[i]).cross(balance.tips[i].position - middle(i)),
            ];
        }
        changes
    }

    /// The step for each bend after [`Newton::factor`], and the largest angle by which it turns any tip.
    pub fn step(&mut self, structure: &Structure, balance: &Balance) -> (Vec<DVec3>, f64) {
        let wanted: Vec<DVec3> = (0..structure.rods.len())
            .map(|i| balance.chords[i].rotation * unfolded(balance.bends[i], -balance.unbalanced[i]))
            .collect();
        let mut step = match balance.contacts.iter().any(|contact| contact.second.is_some()) {
            true => self.with_pairs(structure, balance, wanted),
            false => self.respond(structure, balance, &wanted),
        };
        let mut turns: Vec<DVec3> = Vec::with_capacity(step.len());
        for (i, (rod, change)) in structure.rods.iter().zip(&mut step).enumerate() {
            turns.push(rod.parent.map_or(DVec3::ZERO, |parent| turns[parent as usize]) + *change);
            *change = unfolded(balance.bends[i], balance.chords[i].rotation.conjugate() * *change);
        }
        (step, turns.into_iter().map(DVec3::length_squared).fold(0.0, f64::max).sqrt())
    }

    /// Organs that touch close loops, which the tree holds as if each leant on a wall. Conjugate
    /// gradients, with the tree as the preconditioner, let the walls give way.
    fn with_pairs(&mut self, structure: &Structure, balance: &Balance, mut residual: Vec<DVec3>) -> Vec<DVec3> {
        let dot = |a: &[DVec3], b: &[DVec3]| a.iter().zip(b).map(|(a, b)| a.dot(*b)).sum::<f64>();
        let zeros = vec![DVec3::ZERO; residual.len()];
        let mut step = zeros.clone();
        let mut direction = zeros.clone();
        let mut moments = zeros;
        let mut first_size = None;
        let mut previous_size = f64::INFINITY;
        for round in 0..MOST_CONJUGATE_STEPS {
            let eased = self.respond(structure, balance, &residual);
            let size = dot(&eased, &residual);
            if size <= CONJUGATE_TOLERANCE * *first_size.get_or_insert(size) {
                break;
            }
            let kept = size / std::mem::replace(&mut previous_size, size);
            let giving = self.giving_way(structure, balance);
            for i in 0..step.len() {
                direction[i] = eased[i] + direction[i] * kept;
                moments[i] = residual[i] + giving[i] + moments[i] * kept;
            }
            let curvature = dot(&direction, &moments);
            if curvature <= 0.0 {
                return if round == 0 { eased } else { step };
            }
            for i in 0..step.len() {
                step[i] += direction[i] * (size / curvature);
                residual[i] -= moments[i] * (size / curvature);
            }
        }
        step
    }

    /// The moments on each rod that come from its organs' partners moving as in `motions`.
    fn giving_way(&self, structure: &Structure, balance: &Balance) -> Vec<DVec3> {
        let mut borne = vec![Wrench::default(); structure.rods.len()];
        let shift = |side: Side| self.motions[side.rod][1] + self.motions[side.rod][0].cross(side.arm);
        for contact in &balance.contacts {
            let Some(second) = contact.second else { continue };
            let first_shift = shift(contact.first);
            let second_shift = shift(second);
            // Two balls that press on each other tend to slip apart sideways.
            let slipping = contact.stiffness * contact.depth / contact.separation * (1.0 - self.caution);
            let mut press = |side: Side, shift: DVec3, partner_shift: DVec3| {
                let pressing = -side.push * contact.stiffness * partner_shift.dot(side.push);
                let sideways = (shift - partner_shift).reject_from_normalized(side.push) * slipping;
                borne[side.rod].add_force(side.arm, pressing - sideways);
            };
            press(contact.first, first_shift, second_shift);
            press(second, second_shift, first_shift);
        }
        for (i, rod) in structure.rods.iter().enumerate().rev() {
            let Wrench { force, moment } = borne[i];
            let tip = balance.tips[i].position;
            if let Some(parent) = rod.parent.map(|parent| parent as usize) {
                borne[parent].moment += moment;
                borne[parent].add_force(tip - balance.tips[parent].position, force);
            }
            borne[i].moment +=
                ((tip - balance.chords[i].position) / 2.0).cross(force) + self.pivots[i].drift.transpose() * force;
        }
        borne.into_iter().map(|wrench| wrench.moment).collect()
    }
}
