//! The paper's first three steps: frames outwards, forces and moments inwards, and what is left unbalanced.

use glam::{DQuat, DVec3};

use crate::contact::{Contact, ContactSearch};
use crate::structure::Structure;

/// A place and an orientation in the world.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// The place.
    pub position: DVec3,
    /// The orientation, as the rotation from the world's axes.
    pub rotation: DQuat,
}

/// A force, and its moment about a rod's tip.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wrench {
    pub force: DVec3,
    pub moment: DVec3,
}

impl Wrench {
    /// Adds a force that acts at `arm` from the tip.
    pub fn add_force(&mut self, arm: DVec3, force: DVec3) {
        self.force += force;
        self.moment += arm.cross(force);
    }
}

/// A structure in one shape.
#[derive(Clone, Debug, Default)]
pub(crate) struct Balance {
    /// For each rod, the rotation vector from its base to its tip.
    pub bends: Vec<DVec3>,
    /// Where each rod starts, with the frame half way along it, whose y is its chord.
    pub chords: Vec<Pose>,
    pub tips: Vec<Pose>,
    /// What each rod bears at its tip.
    pub borne: Vec<Wrench>,
    /// The derivative of the energy by each bend: the moment that is not balanced.
    pub unbalanced: Vec<DVec3>,
    pub contacts: Vec<Contact>,
    pub energy: f64,
    /// The size of the energy's terms, which says how much of a change in it is only rounding.
    pub energy_scale: f64,
}

/// How a moment in a rod's base frame works on the rotation vector `bend`: the transposed Jacobian of `exp`.
#[inline]
fn work_on(bend: DVec3, moment: DVec3) -> DVec3 {
    let square = bend.length_squared();
    // The closed forms lose their digits at small angles, where their Taylor series stand in.
    let (first_order, second_order) = if square < 1e-3 {
        (0.5 - square / 24.0 + square * square / 720.0, 1.0 / 6.0 - square / 120.0)
    } else {
        let (sin, cos) = square.sqrt().sin_cos();
        ((1.0 - cos) / square, (1.0 - sin / square.sqrt()) / square)
    };
    moment - bend.cross(moment) * first_order + bend.cross(bend.cross(moment)) * second_order
}

/// The rotation by half of `bend`. A small one comes from the Taylor series of the sine and the cosine.
#[inline]
fn half_turn(bend: DVec3) -> DQuat {
    let square = bend.length_squared() / 16.0;
    if square > 1e-3 {
        return DQuat::from_scaled_axis(bend / 2.0);
    }
    let axis = bend * (0.25 - square / 24.0 + square * square / 480.0);
    let cos = 1.0 - square / 2.0 + square * square / 24.0 - square * square * square / 720.0;
    DQuat::from_xyzw(axis.x, axis.y, axis.z, cos)
}

impl Balance {
    /// A shape that has only its bends so far.
    pub fn new(bends: Vec<DVec3>) -> Self {
        Self { bends, ..Self::default() }
    }

    /// A shape that has its bends, chords and tips, but no forces.
    pub fn placed(structure: &Structure, bends: Vec<DVec3>) -> Self {
        let mut balance = Self::new(bends);
        balance.place_rods(structure);
        balance
    }

    /// Brings everything else up to date with `bends`.
    pub fn update(&mut self, structure: &Structure, search: &mut ContactSearch<'_>, hardness: f64) {
        self.energy = 0.0;
        self.energy_scale = 0.0;
        self.place_rods(structure);
        search.find(&self.tips, hardness, &mut self.contacts);
        self.apply_loads(structure);
        self.pass_inwards(structure);
    }

    fn add_energy(&mut self, term: f64) {
        self.energy += term;
        self.energy_scale += term.abs();
    }

    /// Passes the frames outwards.
    fn place_rods(&mut self, structure: &Structure) {
        self.chords.clear();
        self.tips.clear();
        self.chords.reserve(structure.rods.len());
        self.tips.reserve(structure.rods.len());
        for (i, rod) in structure.rods.iter().enumerate() {
            let bend = self.bends[i];
            let parent = rod.parent.map_or(Pose::default(), |parent| self.tips[parent as usize]);
            let half = half_turn(bend);
            let chord = Pose {
                position: parent.position + parent.rotation * rod.offset,
                rotation: parent.rotation * rod.attachment * half,
            };
            let tip = chord.position + chord.rotation * DVec3::Y * rod.length;
            self.add_energy(0.5 * (bend - rod.rest).dot((bend - rod.rest) * rod.spring()));
            self.add_energy(-rod.weight.dot(chord.position.midpoint(tip)));
            self.chords.push(chord);
            self.tips.push(Pose { position: tip, rotation: chord.rotation * half });
        }
    }

    /// Puts the loads and the contacts' forces on the tips that carry them.
    fn apply_loads(&mut self, structure: &Structure) {
        self.borne.clear();
        self.borne.resize(structure.rods.len(), Wrench::default());
        for load in &structure.loads {
            let tip = self.tips[load.rod as usize];
            let arm = tip.rotation * load.offset;
            self.add_energy(-load.force.dot(tip.position + arm));
            self.borne[load.rod as usize].add_force(arm, load.force);
        }
        let mut contact_energy = 0.0;
        for contact in &self.contacts {
            contact_energy += 0.5 * contact.stiffness * contact.depth * contact.depth;
            for side in contact.sides() {
                self.borne[side.rod].add_force(side.arm, side.push * contact.stiffness * contact.depth);
            }
        }
        self.add_energy(contact_energy);
    }

    /// Passes the forces and moments inwards, and sets each rod's against its spring.
    fn pass_inwards(&mut self, structure: &Structure) {
        self.unbalanced.resize(structure.rods.len(), DVec3::ZERO);
        for (i, rod) in structure.rods.iter().enumerate().rev() {
            let Wrench { force, moment } = self.borne[i];
            let bend = self.bends[i];
            let chord = self.chords[i];
            let chord_moment = (self.tips[i].position - chord.position).cross(force + rod.weight / 2.0);
            let base_from_world = half_turn(bend) * chord.rotation.conjugate();
            let external =
                work_on(bend, base_from_world * moment) + work_on(bend / 2.0, base_from_world * chord_moment) / 2.0;
            self.unbalanced[i] = (bend - rod.rest) * rod.spring() - external;
            if let Some(parent) = rod.parent.map(|parent| parent as usize) {
                self.borne[parent].moment += moment + chord_moment;
                self.borne[parent].add_force(chord.position - self.tips[parent].position, force + rod.weight);
            }
        }
    }

    /// The largest angle that the unbalanced moments would add up to along any axis, in radians.
    pub fn residual(&self, structure: &Structure) -> f64 {
        let mut sums: Vec<f64> = Vec::with_capacity(structure.rods.len());
        for (rod, unbalanced) in structure.rods.iter().zip(&self.unbalanced) {
            sums.push(rod.parent.map_or(0.0, |parent| sums[parent as usize]) + (*unbalanced / rod.spring()).length());
        }
        sums.into_iter().fold(0.0, |largest, sum| if sum > largest || sum.is_nan() { sum } else { largest })
    }

    /// The deepest contact, as a share of its ball's radius.
    pub fn penetration(&self) -> f64 {
        self.contacts.iter().map(|contact| contact.depth / contact.radius).fold(0.0, f64::max)
    }
}
