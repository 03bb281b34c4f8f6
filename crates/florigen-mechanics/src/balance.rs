//! The paper's first three steps: frames outwards, forces and moments inwards, and what is left unbalanced.

use glam::{DQuat, DVec3};

use crate::Structure;
use crate::contact::{self, Contact};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    pub position: DVec3,
    pub rotation: DQuat,
}

/// A structure in one shape.
#[derive(Clone, Debug, Default)]
pub struct Balance {
    /// For each rod, the rotation vector from its base to its tip.
    pub bends: Vec<DVec3>,
    /// Where each rod starts, with the frame half way along it, whose y is its chord.
    pub chords: Vec<Frame>,
    pub tips: Vec<Frame>,
    /// The force and the moment about its tip that each rod bears there.
    pub(crate) borne: Vec<(DVec3, DVec3)>,
    /// The derivative of the energy by each bend: the moment that is not balanced.
    pub(crate) unbalanced: Vec<DVec3>,
    pub(crate) contacts: Vec<Contact>,
    pub(crate) energy: f64,
    /// The size of the energy's terms, which says how much of a change in it is only rounding.
    pub(crate) energy_scale: f64,
}

/// How a moment in a rod's base frame works on the rotation vector `bend`: the transposed Jacobian of `exp`.
fn work_on(bend: DVec3, moment: DVec3) -> DVec3 {
    let square = bend.length_squared();
    let (a, b) = if square < 1e-3 {
        (0.5 - square / 24.0 + square * square / 720.0, 1.0 / 6.0 - square / 120.0)
    } else {
        let (sin, cos) = square.sqrt().sin_cos();
        ((1.0 - cos) / square, (1.0 - sin / square.sqrt()) / square)
    };
    moment - bend.cross(moment) * a + bend.cross(bend.cross(moment)) * b
}

fn half_turn(bend: DVec3) -> DQuat {
    let square = bend.length_squared() / 16.0;
    if square > 1e-3 {
        return DQuat::from_scaled_axis(bend / 2.0);
    }
    let axis = bend * (0.25 - square / 24.0 + square * square / 480.0);
    DQuat::from_xyzw(
        axis.x,
        axis.y,
        axis.z,
        1.0 - square / 2.0 + square * square / 24.0 - square * square * square / 720.0,
    )
}

impl Balance {
    /// Brings everything else up to date with `bends`.
    pub(crate) fn update(&mut self, structure: &Structure, hardness: f64) {
        let (mut energy, mut scale) = (0.0, 0.0);
        let mut add = |term: f64| (energy, scale) = (energy + term, scale + term.abs());
        self.chords.clear();
        self.tips.clear();
        for (rod, &bend) in structure.rods.iter().zip(&self.bends) {
            let parent = rod.parent.map_or(Frame::default(), |parent| self.tips[parent as usize]);
            let half = half_turn(bend);
            let chord = Frame {
                position: parent.position + parent.rotation * rod.offset,
                rotation: parent.rotation * rod.attachment * half,
            };
            let tip = chord.position + chord.rotation * DVec3::Y * rod.length;
            add(0.5 * (bend - rod.rest).dot((bend - rod.rest) * rod.spring()));
            add(-rod.weight.dot(chord.position.midpoint(tip)));
            self.chords.push(chord);
            self.tips.push(Frame { position: tip, rotation: chord.rotation * half });
        }

        self.borne.clear();
        self.borne.resize(structure.rods.len(), Default::default());
        let bear = |borne: &mut (DVec3, DVec3), arm: DVec3, force: DVec3| {
            *borne = (borne.0 + force, borne.1 + arm.cross(force))
        };
        for load in &structure.loads {
            let tip = &self.tips[load.rod as usize];
            add(-load.force.dot(tip.position + tip.rotation * load.offset));
            bear(&mut self.borne[load.rod as usize], tip.rotation * load.offset, load.force);
        }
        contact::find(structure, &self.tips, hardness, &mut self.contacts);
        for contact in &self.contacts {
            add(0.5 * contact.stiffness * contact.depth * contact.depth);
            for (rod, arm, push) in contact.sides() {
                bear(&mut self.borne[rod], arm, push * contact.stiffness * contact.depth);
            }
        }

        self.unbalanced.resize(structure.rods.len(), DVec3::ZERO);
        for (i, rod) in structure.rods.iter().enumerate().rev() {
            let (force, moment) = self.borne[i];
            let bend = self.bends[i];
            let chord = self.chords[i];
            let of_chord = (self.tips[i].position - chord.position).cross(force + rod.weight / 2.0);
            let base_from_world = half_turn(bend) * chord.rotation.conjugate();
            let external =
                work_on(bend, base_from_world * moment) + work_on(bend / 2.0, base_from_world * of_chord) / 2.0;
            self.unbalanced[i] = (bend - rod.rest) * rod.spring() - external;
            if let Some(parent) = rod.parent.map(|parent| parent as usize) {
                self.borne[parent].1 += moment + of_chord;
                bear(&mut self.borne[parent], chord.position - self.tips[parent].position, force + rod.weight);
            }
        }
        (self.energy, self.energy_scale) = (energy, scale);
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
