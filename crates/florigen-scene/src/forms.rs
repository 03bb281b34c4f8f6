//! Organs whose form is their own, and not their shape's.

use std::borrow::Cow;
use std::cell::OnceCell;

use bytemuck::{Pod, Zeroable};
use florigen_shapes::{FlatBlade, Form, Lift};
use glam::Vec3;

use crate::{Instance, Mesh, Scene, Vertex};

/// The form of one organ that does not have its shape's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct OrganForm {
    /// How it is folded, arched and ruffled.
    pub form: Form,
    /// A position in the scene's lifts counted from 1, or 0 if nothing presses on it.
    pub lift: u32,
}

/// The triangles of a scene's organs, each in its own form. See [`Scene::organ_meshes`].
pub struct OrganMeshes<'a> {
    scene: &'a Scene,
    flat: Vec<OnceCell<Option<FlatBlade>>>,
}

impl<'a> OrganMeshes<'a> {
    /// In the coordinates of its shape, which is a position in [`Scene::shapes`]. A `coarseness` of 0 is full detail,
    /// and 2 the least.
    pub fn of(&self, shape: usize, instance: &Instance, coarseness: usize) -> Cow<'a, Mesh> {
        let shape = &self.scene.shapes[shape];
        match self.scene.form_of(instance).and_then(|form| Some((form, shape.pliant(coarseness)?))) {
            Some(((form, lift), pliant)) => Cow::Owned(pliant.in_form(form, lift)),
            None => Cow::Borrowed(shape.coarser.iter().take(coarseness.min(2)).next_back().unwrap_or(&shape.mesh)),
        }
    }

    /// The positions of the vertices that [`OrganMeshes::of`] gives, without the work of finding their normals.
    pub fn positions(&self, shape: usize, instance: &Instance, coarseness: usize) -> Vec<Vec3> {
        match self.scene.form_of(instance).and_then(|form| Some((form, self.scene.shapes[shape].pliant(coarseness)?))) {
            Some(((form, lift), pliant)) => pliant.positions(form, lift),
            None => self.of(shape, instance, coarseness).vertices.iter().map(|vertex| vertex.position).collect(),
        }
    }

    /// Some of the vertices that [`OrganMeshes::of`] gives at full detail, without the work of bending the others.
    pub fn vertices(&self, shape: usize, instance: &Instance, indices: &[usize]) -> Vec<Vertex> {
        match (self.scene.form_of(instance), self.scene.shapes[shape].pliant(0)) {
            (Some((form, lift)), Some(pliant)) => {
                indices.iter().map(|&index| pliant.vertex(index, form, lift)).collect()
            }
            _ => indices.iter().map(|&index| self.scene.shapes[shape].mesh.vertices[index]).collect(),
        }
    }

    /// If the organ is a blade: the area of one side in the scene's units, as if it lay flat.
    ///
    /// Bending stretches a blade's triangles, as it does not stretch a leaf, so their area depends on its posture.
    pub fn blade_area(&self, shape: usize, instance: &Instance) -> Option<f32> {
        let flat = self.flat[shape].get_or_init(|| self.scene.shapes[shape].flat_blade()).as_ref()?;
        let maturity = self.scene.form_of(instance).map_or(1.0, |(form, _)| form.maturity);
        Some(flat.area(maturity) * instance.axes.x_axis.cross(instance.axes.y_axis).length())
    }
}

impl Scene {
    /// Gives each organ's triangles. They differ from its [`Shape::mesh`] if it unfolds, or is packed among others.
    pub fn organ_meshes(&self) -> OrganMeshes<'_> {
        OrganMeshes { scene: self, flat: vec![OnceCell::new(); self.shapes.len()] }
    }

    /// Each instance, with the position of its shape in [`Scene::shapes`].
    pub fn numbered_organs(&self) -> impl Iterator<Item = (usize, &Instance)> {
        self.instances.iter().enumerate().flat_map(|(shape, placed)| placed.iter().map(move |one| (shape, one)))
    }

    /// An organ's form, and the lift by which other blades press it. `None` if it has its shape's form.
    pub fn form_of(&self, instance: &Instance) -> Option<(&Form, Option<&Lift>)> {
        let entry = self.forms.get((instance.form as usize).checked_sub(1)?)?;
        Some((&entry.form, (entry.lift as usize).checked_sub(1).and_then(|lift| self.lifts.get(lift))))
    }

    /// Takes on another scene's forms, and gives the number here of each.
    pub(crate) fn append_forms(&mut self, later: &Scene) -> impl Fn(u32) -> u32 + use<> {
        let moved = |number: u32, by: usize| if number == 0 { 0 } else { number + by as u32 };
        let forms = self.forms.len();
        let lifts = self.lifts.len();
        self.forms.extend(later.forms.iter().map(|entry| OrganForm { lift: moved(entry.lift, lifts), ..*entry }));
        self.lifts.extend(&later.lifts);
        move |form| moved(form, forms)
    }
}
