//! What a shape was made from, which gives its triangles at any level of detail and in any form.

use glam::Vec3;

use crate::{Blade, FlatBlade, Form, Lift, Mesh, Patches, Shape, Solid, Venation, Vertex, disc, sphere};

/// The description that a shape's meshes are made from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    /// The sphere of radius 1.
    Sphere,
    /// The disc of radius 1.
    Disc,
    /// Bicubic patches, which may be the stand-in for a solid.
    Patches(Patches),
    /// The stand-in for a blade, with that blade.
    Framework(Patches, Box<Blade>),
    /// A leaf or petal.
    Blade(Box<Blade>),
    /// A bud, fruit or corolla.
    Solid(Box<Solid>),
}

/// The triangles of a shape before they are given the form of one organ.
#[derive(Clone, Debug)]
pub enum Pliant {
    /// A blade, as it lies flat.
    Blade(FlatBlade),
    /// A solid when it is young, and when it is grown.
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
    /// The triangles of an organ with this form and lift.
    pub fn in_form(&self, form: &Form, lift: Option<&Lift>) -> Mesh {
        match self {
            Pliant::Blade(flat) => flat.bent(form, lift),
            Pliant::Solid([young, grown]) => {
                let vertices = (0..young.vertices.len()).map(|index| self.vertex(index, form, lift)).collect();
                Mesh { vertices, triangles: grown.triangles.clone() }
            }
        }
    }

    /// The positions of the vertices that [`Pliant::in_form`] gives, without the work of finding their normals.
    pub fn positions(&self, form: &Form, lift: Option<&Lift>) -> Vec<Vec3> {
        match self {
            Pliant::Blade(flat) => {
                let size = flat.size(form);
                flat.points.iter().map(|point| form.bend(point, size, lift).0).collect()
            }
            Pliant::Solid([young, grown]) => {
                let pairs = young.vertices.iter().zip(&grown.vertices);
                pairs.map(|(young, grown)| young.position.lerp(grown.position, form.maturity)).collect()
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
    /// Its triangles at any level of detail, or `None` for a shape that has only the meshes that it holds.
    pub fn mesh_at(&self, level: i32) -> Option<Mesh> {
        self.source.as_ref().map(|source| source.mesh(level))
    }

    /// Its triangles before they are bent, or `None` unless its organs have forms of their own.
    pub fn pliant_at(&self, level: i32) -> Option<Pliant> {
        match self.source.as_deref().filter(|_| self.is_pliant)? {
            Source::Blade(blade) => Some(Pliant::Blade(blade.flat(level))),
            Source::Solid(solid) => Some(Pliant::Solid([true, false].map(|is_young| solid.mesh(level, is_young)))),
            _ => None,
        }
    }

    /// As [`Shape::pliant_at`], but made once and kept. A `coarseness` of 0 is full detail, and 2 the least.
    pub fn pliant(&self, coarseness: usize) -> Option<&Pliant> {
        let coarseness = coarseness.min(self.kept_pliant.len() - 1);
        self.kept_pliant[coarseness].get_or_init(|| self.pliant_at(-(coarseness as i32))).as_ref()
    }

    /// The veins that suit its texture coordinates.
    pub fn venation(&self) -> Option<Venation> {
        match self.source.as_deref()? {
            Source::Blade(blade) | Source::Framework(_, blade) => (!blade.stretches_image).then(|| blade.venation()),
            Source::Solid(solid) => Some(solid.venation()),
            _ => None,
        }
    }

    /// Whether it is a blade that lies on others instead of passing through them.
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

    /// Its description, if it is a blade.
    pub fn blade(&self) -> Option<&Blade> {
        match self.source.as_deref()? {
            Source::Blade(blade) => Some(blade),
            _ => None,
        }
    }
}
