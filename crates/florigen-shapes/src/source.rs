//! What a shape was made from, which gives its triangles at any level of detail and in any form.

use crate::Venation;

use super::{Blade, FlatBlade, Form, Lift, Patches, Solid, disc, sphere};
use crate::{Mesh, Shape, Vertex};

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Sphere,
    Disc,
    Patches(Patches),
    /// With a blade whose veins it shows.
    Framework(Patches, Box<Blade>),
    Blade(Box<Blade>),
    Solid(Box<Solid>),
}

/// The triangles that the device bends for each organ.
pub enum Pliant {
    Blade(FlatBlade),
    /// Young, and grown.
    Solid([Mesh; 2]),
}

impl Source {
    pub(super) fn mesh(&self, level: i32) -> Mesh {
        let doubled = |count: usize| (count as f32 * 2f32.powi(level)) as usize;
        match self {
            Source::Sphere => sphere(doubled(24)),
            Source::Disc => disc(doubled(32)),
            Source::Patches(patches) => patches.mesh(level),
            Source::Framework(patches, blade) => blade.with_flat_mapping(patches.mesh(level)),
            Source::Blade(blade) => blade.flat(level).bent(&blade.form, None),
            Source::Solid(solid) => solid.mesh(level, false),
        }
    }
}

impl Pliant {
    pub fn in_form(&self, form: &Form, lift: Option<&Lift>) -> Mesh {
        match self {
            Pliant::Blade(flat) => flat.bent(form, lift),
            Pliant::Solid([young, grown]) => {
                let vertices = (0..young.vertices.len()).map(|index| self.vertex(index, form, lift)).collect();
                Mesh { vertices, triangles: grown.triangles.clone() }
            }
        }
    }

    /// One of the vertices that [`Pliant::in_form`] gives.
    pub fn vertex(&self, index: usize, form: &Form, lift: Option<&Lift>) -> Vertex {
        match self {
            Pliant::Blade(flat) => flat.vertex(&flat.points[index], form, lift),
            Pliant::Solid(ages) => {
                let [young, grown] = ages.each_ref().map(|mesh| mesh.vertices[index]);
                Vertex {
                    position: young.position.lerp(grown.position, form.maturity),
                    normal: young.normal.lerp(grown.normal, form.maturity).normalize_or(grown.normal),
                    ..grown
                }
            }
        }
    }
}

/// Levels of detail are counted from 0 for [`Shape::mesh`]. Each has about twice as many rows as the one before.
impl Shape {
    /// `None` for a shape that has only the meshes that it holds.
    pub fn mesh_at(&self, level: i32) -> Option<Mesh> {
        self.source.as_ref().map(|source| source.mesh(level))
    }

    /// `None` unless its organs have forms of their own.
    pub fn pliant_at(&self, level: i32) -> Option<Pliant> {
        match self.source.as_deref().filter(|_| self.is_pliant)? {
            Source::Blade(blade) => Some(Pliant::Blade(blade.flat(level))),
            Source::Solid(solid) => Some(Pliant::Solid([true, false].map(|is_young| solid.mesh(level, is_young)))),
            _ => None,
        }
    }

    /// The veins that suit its texture coordinates.
    pub fn venation(&self) -> Option<Venation> {
        match self.source.as_deref()? {
            Source::Blade(blade) | Source::Framework(_, blade) => (!blade.stretches_image).then(|| blade.venation()),
            Source::Solid(solid) => Some(solid.venation()),
            _ => None,
        }
    }

    pub fn is_packed(&self) -> bool {
        self.blade().is_some_and(|blade| blade.packed.is_some())
    }

    /// If it is a blade, or the stand-in for one: that blade before it is bent.
    pub fn flat_blade(&self) -> Option<FlatBlade> {
        match self.source.as_deref()? {
            Source::Blade(blade) | Source::Framework(_, blade) => Some(blade.flat(0)),
            _ => None,
        }
    }

    pub fn blade(&self) -> Option<&Blade> {
        match self.source.as_deref()? {
            Source::Blade(blade) => Some(blade),
            _ => None,
        }
    }
}
