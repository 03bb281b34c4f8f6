//! Tapered cylinders.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use florigen_shapes::Cone;
use glam::{Vec2, Vec3};

use crate::{LineStyle, Mesh, Tree, Vertex};

const SIDES: usize = 8;
/// Bends smaller than this, in radians, leave no gap worth filling.
const STRAIGHT: f32 = 1e-3;

/// What `F` draws.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct Segment {
    /// The centre of its base.
    pub start: Vec3,
    /// The radius there.
    pub start_radius: f32,
    /// The centre of its tip.
    pub end: Vec3,
    /// The radius there.
    pub end_radius: f32,
    /// The bend from the segment before, in radians up to a right angle: the base is rounded
    /// that far, to fill the joint. Negative for cpfg's open-ended cones.
    pub joint: f32,
    /// Positions in [`Scene::materials`](crate::Scene::materials), at the base and at the tip.
    pub materials: [u32; 2],
    /// The position in the word of the module that drew it.
    pub source: u32,
    /// Its node in [`Scene::tree`](crate::Scene::tree).
    pub node: u32,
}

/// A segment's radius at a share of the way along it.
#[derive(Clone, Copy, Debug)]
pub struct Girth {
    /// From 0 at the base to 1 at the tip.
    pub share: f32,
    /// The radius there.
    pub radius: f32,
}

/// A point as a key in a map. Adding 0 makes −0 the same as 0.
#[inline]
pub(crate) fn point_key(point: Vec3) -> [u32; 3] {
    (point + 0.0).to_array().map(f32::to_bits)
}

/// How far from `start` to `end` the place nearest to `point` is, from 0 to 1. It is 0 if the two ends are one.
#[inline]
pub fn nearest_share(start: Vec3, end: Vec3, point: Vec3) -> f32 {
    let axis = end - start;
    ((point - start).dot(axis) / axis.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0)
}

impl Segment {
    /// A closed cone with these radii at its base and its tip, all of one material.
    #[inline]
    pub fn new(start: Vec3, end: Vec3, [start_radius, end_radius]: [f32; 2], material: u32, source: u32) -> Self {
        Self { start, start_radius, end, end_radius, joint: 0.0, materials: [material; 2], source, node: Tree::GROUND }
    }

    /// Whether it is one of cpfg's cones, which have no caps and no joints.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.joint < 0.0
    }

    /// Its surface, where it is not joined into a smooth axis.
    #[inline]
    pub fn cone(&self) -> Cone {
        Cone::new(self.start, self.end, [self.start_radius, self.end_radius], self.joint)
    }

    #[inline]
    pub(crate) fn direction(&self) -> Vec3 {
        (self.end - self.start).normalize_or(Vec3::Y)
    }

    /// The number of triangles that [`Segment::tessellate`] adds.
    pub fn triangles(&self, style: LineStyle) -> usize {
        match style {
            LineStyle::Pixel => 0,
            LineStyle::Ribbon => 2,
            LineStyle::Cylinder if self.joint < 0.0 => 2 * SIDES,
            LineStyle::Cylinder => 2 * SIDES * if self.joint > STRAIGHT { 3 } else { 1 } + 2 * (SIDES - 2),
        }
    }

    /// Adds its triangles to `mesh`. A ribbon faces along `towards_eye`; a pixel line has none.
    pub fn tessellate(&self, style: LineStyle, towards_eye: Vec3, mesh: &mut Mesh) {
        let axis = self.direction();
        if style == LineStyle::Ribbon {
            let across = axis.cross(towards_eye).normalize_or(axis.any_orthonormal_vector());
            let ends = [(self.start, self.start_radius), (self.end, self.end_radius)];
            mesh.add_grid(1, 1, |row, column| {
                let (centre, radius) = ends[row];
                let uv = Vec2::new(column as f32, row as f32);
                self.vertex(centre + across * radius * (2.0 * uv.x - 1.0), across.cross(axis), uv)
            });
        }
        if style == LineStyle::Cylinder {
            self.tessellate_through(&[], mesh);
        }
    }

    /// Adds its triangles as a cylinder that has a ring for each of some `girths` between its base and its tip.
    pub fn tessellate_through(&self, girths: &[Girth], mesh: &mut Mesh) {
        let axis = self.direction();
        let across = axis.any_orthonormal_vector();
        let outward = |side: usize| {
            let (sin, cos) = (side as f32 * TAU / SIDES as f32).sin_cos();
            across * cos + axis.cross(across) * sin
        };
        let joint_rows = if self.joint > STRAIGHT { 2 } else { 0 };
        let rows = joint_rows + girths.len() + 1;
        let ring = |row: usize, side: usize| {
            let u = side as f32 / SIDES as f32;
            if row > joint_rows {
                let tip = Girth { share: 1.0, radius: self.end_radius };
                let Girth { share, radius } = girths.get(row - joint_rows - 1).copied().unwrap_or(tip);
                let centre = self.start.lerp(self.end, share);
                return self.vertex(centre + outward(side) * radius, outward(side), Vec2::new(u, share));
            }
            let (sin, cos) = (self.joint * (joint_rows - row) as f32 / 2.0).sin_cos();
            let normal = outward(side) * cos - axis * sin;
            self.vertex(self.start + normal * self.start_radius, normal, Vec2::new(u, 0.0))
        };
        mesh.add_grid(rows, SIDES, ring);
        if self.joint >= 0.0 {
            mesh.add_fan((0..SIDES).rev().map(|side| Vertex { normal: -axis, ..ring(0, side) }));
            mesh.add_fan((0..SIDES).map(|side| Vertex { normal: axis, ..ring(rows, side) }));
        }
    }

    fn vertex(&self, position: Vec3, normal: Vec3, uv: Vec2) -> Vertex {
        Vertex { position, normal, uv, material: self.materials[0], source: self.source }
    }
}
