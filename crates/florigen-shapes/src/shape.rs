//! What organs share.

use std::sync::{Arc, OnceLock};

use glam::Vec3;

use crate::{Mesh, Pliant, Source};

/// A form that is stored once and drawn many times.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shape {
    /// Its name in the model.
    pub name: String,
    /// Its triangles, with x to the turtle's left, y along its heading and z along its up vector.
    pub mesh: Mesh,
    /// The same form with fewer and fewer triangles, for drawing it small.
    pub coarser: Vec<Mesh>,
    /// The points that count in a scene's `turtle_bounds`.
    pub control_points: Vec<Vec3>,
    /// The distance from the origin to the farthest vertex or control point.
    pub reach: f32,
    /// Whether it is a body, like a fruit, rather than a sheet, like a leaf.
    pub is_solid: bool,
    /// Whether each of its organs has a form of its own, which a scene's `organ_meshes` gives.
    pub is_pliant: bool,
    pub(crate) source: Option<Arc<Source>>,
    /// See [`Shape::pliant`].
    pub(crate) kept_pliant: [OnceLock<Option<Pliant>>; 3],
}

impl Shape {
    /// Whether both give the same triangles, at every level of detail and in every form.
    pub fn has_form_of(&self, other: &Shape) -> bool {
        self.mesh == other.mesh
            && self.coarser == other.coarser
            && self.control_points == other.control_points
            && self.source == other.source
            && self.is_solid == other.is_solid
            && self.is_pliant == other.is_pliant
    }
}
