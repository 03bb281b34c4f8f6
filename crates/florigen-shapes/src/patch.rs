//! Bicubic patches, and their triangles.

use glam::{Mat4, Vec2, Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::Source;
use crate::{Bounds, Mesh, Shape, Vertex};

/// A Bézier patch.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// Four rows of four control points.
    pub points: [[Vec3; 4]; 4],
    /// Texture coordinates at its first and last control point; u runs along a row.
    pub uv: [Vec2; 2],
    /// A position in a scene's materials, or [`Vertex::INHERITED`].
    pub material: u32,
}

/// How a surface's texture coordinates are found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Mapping {
    /// From each patch's own `uv`.
    Patches,
    /// From the surface's extent to the left and along the heading.
    Extent,
}

impl Patch {
    /// A patch that spans a whole texture, and has the material of each organ.
    pub fn new(points: [[Vec3; 4]; 4]) -> Self {
        Self { points, uv: [Vec2::ZERO, Vec2::ONE], material: Vertex::INHERITED }
    }

    /// The Bézier form of a patch in one of cpfg's bases: 2 is B-spline, 3 Catmull-Rom, and others Bézier.
    pub fn from_basis(points: [[Vec3; 4]; 4], basis: u8) -> Self {
        let convert = |[a, b, c, d]: [Vec3; 4]| match basis {
            2 => [(a + 4.0 * b + c) / 6.0, (2.0 * b + c) / 3.0, (b + 2.0 * c) / 3.0, (b + 4.0 * c + d) / 6.0],
            3 => [b, b + (c - a) / 6.0, c - (d - b) / 6.0, c],
            _ => [a, b, c, d],
        };
        Self::new(transposed(transposed(points.map(convert)).map(convert)))
    }

    /// The point, and the derivatives along a row and across rows.
    fn at(&self, along: f32, across: f32) -> [Vec3; 3] {
        let sum = |points: [Vec3; 4], weights: Vec4| (0..4).map(|i| points[i] * weights[i]).sum::<Vec3>();
        let [u, du] = bernstein(along);
        let [v, dv] = bernstein(across);
        let column = self.points.map(|row| sum(row, u));
        let slopes = self.points.map(|row| sum(row, du));
        [sum(column, v), sum(slopes, v), sum(column, dv)]
    }

    /// Adds a grid to `mesh`. `steps` counts its cells across the rows, and then along a row.
    pub fn tessellate(&self, steps: [usize; 2], source: u32, mesh: &mut Mesh) {
        mesh.add_grid(steps[0], steps[1], |row, column| {
            let at = Vec2::new(column as f32 / steps[1] as f32, row as f32 / steps[0] as f32);
            // The normal is found a little way in, since an edge that shrinks to a point has none.
            let inside = at.lerp(Vec2::splat(0.5), 0.004);
            let [_, along, across] = self.at(inside.x, inside.y);
            let normal = along.normalize_or_zero().cross(across.normalize_or_zero()).normalize_or(Vec3::Z);
            let uv = self.uv[0] + (self.uv[1] - self.uv[0]) * at;
            Vertex { position: self.at(at.x, at.y)[0], normal, uv, material: self.material, source }
        });
    }
}

fn transposed(points: [[Vec3; 4]; 4]) -> [[Vec3; 4]; 4] {
    [0, 1, 2, 3].map(|column| points.map(|row| row[column]))
}

/// The cubic Bernstein weights and their derivatives.
fn bernstein(t: f32) -> [Vec4; 2] {
    let basis = Mat4::from_cols_array(&[1., 0., 0., 0., -3., 3., 0., 0., 3., -6., 3., 0., -1., 3., -3., 1.]);
    [basis * Vec4::new(1.0, t, t * t, t * t * t), basis * Vec4::new(0.0, 1.0, 2.0 * t, 3.0 * t * t)]
}

/// A surface of several patches.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Patches {
    pub all: Vec<Patch>,
    /// The cells of each patch at the usual level of detail, as for [`Patch::tessellate`].
    pub steps: [usize; 2],
    /// Whether normals are averaged where patches meet.
    pub joined: bool,
    pub mapping: Mapping,
}

impl Patches {
    /// The levels of a shape's `mesh` and its `coarser` ones.
    pub(super) const LEVELS: [i32; 3] = [0, -1, -3];

    pub(super) fn control_points(&self) -> Vec<Vec3> {
        self.all.iter().flat_map(|patch| patch.points.as_flattened()).copied().collect()
    }

    pub(super) fn mesh(&self, level: i32) -> Mesh {
        let extent: Bounds = self.control_points().into_iter().collect();
        let least = if self.all.len() > 2 { 1 } else { 2 };
        let steps = self.steps.map(|steps| ((steps as f32 * 2f32.powi(level)).ceil() as usize).max(steps.min(least)));
        let mut mesh = Mesh::default();
        self.all.iter().for_each(|patch| patch.tessellate(steps, 0, &mut mesh));
        if self.joined {
            share_normals(&mut mesh, extent.size().length());
        }
        if self.mapping == Mapping::Extent {
            let size = extent.size().truncate().max(Vec2::splat(1e-9));
            for vertex in &mut mesh.vertices {
                vertex.uv = (vertex.position - extent.min).truncate() / size;
            }
        }
        mesh
    }
}

/// A shape made of patches. `joined` averages normals where patches meet.
pub fn surface(name: &str, patches: &[Patch], steps: [usize; 2], joined: bool, mapping: Mapping) -> Shape {
    let patches = Patches { all: patches.to_vec(), steps, joined, mapping };
    super::shape(name, patches.control_points(), Source::Patches(patches), Patches::LEVELS)
}

/// Gives vertices that lie at one place the mean of their normals, whichever way their patches face.
fn share_normals(mesh: &mut Mesh, size: f32) {
    let cell = |vertex: &Vertex| (vertex.position / size * 1e4).round().as_ivec3();
    let mut sums = FxHashMap::default();
    for vertex in &mesh.vertices {
        let sum = sums.entry(cell(vertex)).or_insert(Vec3::ZERO);
        *sum += vertex.normal * sum.dot(vertex.normal).signum();
    }
    for vertex in &mut mesh.vertices {
        let sum = sums[&cell(vertex)];
        vertex.normal = (sum * sum.dot(vertex.normal).signum()).normalize_or(vertex.normal);
    }
}
