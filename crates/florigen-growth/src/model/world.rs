//! What acts on a plant from outside: obstacles, senses and weight.

use std::sync::Arc;

use florigen_mechanics::Solid;

use crate::{Environment, Forces};

#[derive(Default, PartialEq)]
pub(crate) struct World {
    pub solids: Vec<Solid>,
    /// Each answers the parameter of `?E` at its own position.
    pub senses: Vec<Sense>,
    pub mechanics: Option<Mechanics>,
}

pub(crate) enum Sense {
    /// The distance to the nearest obstacle or wall of an enclosure; negative beyond it.
    Clearance,
    /// How many other `?E` modules lie within this distance.
    Crowding(f32),
    /// The share of the sky that the plant leaves open.
    Light,
    Own(Arc<dyn Environment>),
}

impl PartialEq for Sense {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Sense::Crowding(ours), Sense::Crowding(theirs)) => ours == theirs,
            (Sense::Own(ours), Sense::Own(theirs)) => Arc::ptr_eq(ours, theirs),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl World {
    pub fn needs_scene(&self) -> bool {
        self.senses.iter().any(|sense| matches!(sense, Sense::Light | Sense::Own(_)))
    }

    /// Whether a program's own environment is shown the scene, looks and all.
    pub fn shows_scene(&self) -> bool {
        self.senses.iter().any(|sense| matches!(sense, Sense::Own(_)))
    }
}

/// A model's `mechanics:` line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mechanics {
    pub gravity: f64,
    pub density: f64,
    /// Young's modulus; `None` chooses one at which the finished plant bends visibly.
    pub stiffness: Option<f64>,
    /// The shear modulus, if not that of a material with a Poisson ratio of 0.3.
    pub shear: Option<f64>,
    /// The radius that each limb adds to all those that carry it, by area.
    pub pipes: Option<f64>,
    /// The share of a new layer that is moulded on the bent limb.
    pub memory: f64,
    pub has_ground: bool,
    pub has_contact: bool,
    pub is_declared: bool,
    pub forces: Forces,
}

impl Default for Mechanics {
    fn default() -> Self {
        Self {
            gravity: 1.0,
            density: 1.0,
            stiffness: None,
            shear: None,
            pipes: None,
            memory: 1.0,
            has_ground: false,
            has_contact: false,
            is_declared: false,
            forces: Forces::default(),
        }
    }
}
