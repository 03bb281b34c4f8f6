//! Indexed triangles.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::Bounds;

/// A corner of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// Where it is.
    pub position: Vec3,
    /// The unit normal of the front side.
    pub normal: Vec3,
    /// Across the organ and along it; v rises from an image's bottom row.
    pub uv: Vec2,
    /// A position in a scene's materials, or [`Vertex::INHERITED`].
    pub material: u32,
    /// The position in the word of the module that drew it.
    pub source: u32,
}

impl Vertex {
    /// In a shape: the material of each instance.
    pub const INHERITED: u32 = u32::MAX;

    /// A vertex of a shape.
    pub fn new(position: Vec3, normal: Vec3, uv: Vec2) -> Self {
        Self { position, normal, uv, material: Self::INHERITED, source: 0 }
    }
}

/// Triangles that share vertices. Seen from the front, they run anticlockwise.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The corners.
    pub vertices: Vec<Vertex>,
    /// Positions in `vertices`.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Empties it, keeping its memory.
    pub fn clear(&mut self) {
        self.vertices.clear();
        self.triangles.clear();
    }

    /// Adds a sheet of `rows` by `columns` cells. Its front is where along-a-row × across-rows points.
    pub fn add_grid(&mut self, rows: usize, columns: usize, mut vertex: impl FnMut(usize, usize) -> Vertex) {
        self.add_cells(rows, columns);
        for row in 0..=rows {
            self.vertices.extend((0..=columns).map(|column| vertex(row, column)));
        }
    }

    /// Adds the triangles of a sheet as [`Mesh::add_grid`] does. The caller adds its vertices next, row by row.
    #[inline]
    pub fn add_cells(&mut self, rows: usize, columns: usize) {
        let first = self.vertices.len() as u32;
        let stride = columns as u32 + 1;
        for row in 0..rows as u32 {
            for corner in (0..columns as u32).map(|column| first + row * stride + column) {
                self.triangles.extend([
                    [corner, corner + 1, corner + stride + 1],
                    [corner, corner + stride + 1, corner + stride],
                ]);
            }
        }
    }

    /// Adds a convex polygon.
    pub fn add_fan(&mut self, vertices: impl IntoIterator<Item = Vertex>) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        self.triangles.extend((first + 2..self.vertices.len() as u32).map(|last| [first, last - 1, last]));
    }

    /// Adds another mesh, passing each of its vertices through `place`.
    pub fn append(&mut self, other: &Mesh, place: impl Fn(&Vertex) -> Vertex) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(other.vertices.iter().map(place));
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|corner| first + corner)));
    }

    /// The box around its vertices.
    pub fn bounds(&self) -> Bounds {
        self.vertices.iter().map(|vertex| vertex.position).collect()
    }

    /// The corners of each triangle.
    pub fn faces(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|corner| self.vertices[corner as usize].position))
    }
}
