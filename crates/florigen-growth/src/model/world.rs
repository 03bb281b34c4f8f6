//! What acts on a plant from outside: obstacles, senses and weight.

use std::sync::Arc;

use florigen_mechanics::Solid;
use florigen_syntax::Span;
use florigen_syntax::companions::environment::Rounding;
use glam::Vec3;

use crate::{Environment, Forces};

#[derive(Default, PartialEq)]
pub(crate) struct World {
    pub solids: Vec<Solid>,
    /// The first sense answers the first parameter of `?E`, the second the second, and so on.
    pub senses: Vec<Sense>,
    pub mechanics: Option<Mechanics>,
    /// How cpfg prints each coordinate for its environment.
    pub rounding: Option<[Option<Rounding>; 3]>,
    /// Whether the word that is shown has been answered.
    pub answers_shown_word: bool,
}

pub(crate) enum Sense {
    /// The distance to the nearest obstacle or wall of an enclosure; negative beyond it.
    Clearance,
    /// How many other `?E` modules lie within this distance.
    Crowding(f32),
    /// The share of the sky that the plant leaves open. It has the place of its line, to warn at.
    Light(Span),
    /// Whether no other `?E` within the radius has as much vigour. If it `is_flat`, height does not count.
    Rivals {
        radius: f32,
        is_flat: bool,
    },
    /// Whether it meets no larger `?E`, or else no more vigorous one.
    Dominance {
        is_flat: bool,
        by_vigour: bool,
    },
    Foliage(Foliage),
    /// An environment that the Rust program has lent.
    Host(Arc<dyn Environment>),
}

/// Light on balls of leaves that shade each other.
#[derive(PartialEq)]
pub(crate) struct Foliage {
    /// The direction towards each, and its strength.
    pub sources: Vec<(Vec3, f32)>,
    pub transmittance: f32,
    /// The radius of a ball that gives none.
    pub usual_radius: f32,
    /// The radius of the ray from a ball's centre, in its own radii. With none, shade goes by the overlap of discs.
    pub beam: Option<f32>,
}

impl Foliage {
    pub const USUAL_SAMPLES: u32 = 40;

    /// Directions spread evenly over a sphere, with the strength of those below the horizon.
    pub fn sky(samples: u32, lower_strength: f32) -> Vec<(Vec3, f32)> {
        const GOLDEN_ANGLE: f32 = 2.399_963;
        let source = |index: u32| {
            let height = 1.0 - (2 * index + 1) as f32 / samples as f32;
            let around = glam::Vec2::from_angle(GOLDEN_ANGLE * index as f32) * (1.0 - height * height).sqrt();
            (Vec3::new(around.x, height, around.y), if height < 0.0 { lower_strength } else { 1.0 })
        };
        (0..samples).map(source).filter(|(_, strength)| *strength > 0.0).collect()
    }
}

impl PartialEq for Sense {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Sense::Crowding(ours), Sense::Crowding(theirs)) => ours == theirs,
            (Sense::Rivals { radius, is_flat }, Sense::Rivals { radius: other, is_flat: is_too }) => {
                (radius, is_flat) == (other, is_too)
            }
            (Sense::Dominance { is_flat, by_vigour }, Sense::Dominance { is_flat: is_too, by_vigour: by_too }) => {
                (is_flat, by_vigour) == (is_too, by_too)
            }
            (Sense::Foliage(ours), Sense::Foliage(theirs)) => ours == theirs,
            (Sense::Host(ours), Sense::Host(theirs)) => Arc::ptr_eq(ours, theirs),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl World {
    pub fn needs_scene(&self) -> bool {
        self.senses.iter().any(|sense| matches!(sense, Sense::Light(_) | Sense::Host(_)))
    }

    /// Whether a program's own environment is shown the scene, looks and all.
    pub fn shows_scene(&self) -> bool {
        self.senses.iter().any(|sense| matches!(sense, Sense::Host(_)))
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
