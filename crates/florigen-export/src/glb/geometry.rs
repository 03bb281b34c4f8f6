//! Triangles and lines as accessors, and as primitives that still lack a material.

use std::io;

use florigen_scene::{Bounds, Mesh};
use glam::{Vec3, Vec4};
use serde_json::{Value, json};

use super::document::Document;

// glTF keeps OpenGL's numbers.
const LINES: u32 = 1;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
pub(crate) const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

impl Document {
    /// A normal map needs `tangents`.
    pub fn triangles(&mut self, mesh: &Mesh, tangents: bool) -> io::Result<Value> {
        let vertices = mesh.vertices.iter();
        let positions: Vec<Vec3> = vertices.clone().map(|vertex| vertex.position).collect();
        let normals: Vec<Vec3> = vertices.clone().map(|vertex| vertex.normal.normalize_or(Vec3::Y)).collect();
        // In glTF, v runs down from an image's top row.
        let uvs: Vec<f32> = vertices.flat_map(|vertex| [vertex.uv.x, 1.0 - vertex.uv.y]).collect();
        let uvs = json!({ "bufferView": self.floats(&uvs)?, "componentType": FLOAT, "count": positions.len(), "type": "VEC2" });
        let mut attributes = json!({
            "POSITION": self.vectors(&positions)?,
            "NORMAL": self.vectors(&normals)?,
            "TEXCOORD_0": self.add("accessors", &uvs),
        });
        if tangents {
            let view = self.floats(bytemuck::cast_slice(&tangents_of(mesh, &normals)))?;
            let accessor =
                json!({ "bufferView": view, "componentType": FLOAT, "count": normals.len(), "type": "VEC4" });
            attributes["TANGENT"] = self.add("accessors", &accessor).into();
        }
        Ok(json!({ "attributes": attributes, "indices": self.indices(mesh)? }))
    }

    /// Each pair of `ends` is a line.
    pub fn lines(&mut self, ends: &[Vec3]) -> io::Result<Value> {
        Ok(json!({ "attributes": { "POSITION": self.vectors(ends)? }, "mode": LINES }))
    }

    pub fn vectors(&mut self, vectors: &[Vec3]) -> io::Result<usize> {
        let finite = |vector: &Vec3| Vec3::select(vector.is_finite_mask(), *vector, Vec3::ZERO);
        let bounds: Bounds = vectors.iter().map(finite).collect();
        let accessor = json!({
            "bufferView": self.floats(bytemuck::cast_slice(vectors))?,
            "componentType": FLOAT,
            "count": vectors.len(),
            "type": "VEC3",
            "min": bounds.min.to_array(),
            "max": bounds.max.to_array(),
        });
        Ok(self.add("accessors", &accessor))
    }

    fn floats(&mut self, floats: &[f32]) -> io::Result<usize> {
        let finite = floats.iter().map(|&float| if float.is_finite() { float } else { 0.0 });
        self.view(&finite.flat_map(f32::to_le_bytes).collect::<Vec<u8>>(), Some(ARRAY_BUFFER))
    }

    fn indices(&mut self, mesh: &Mesh) -> io::Result<usize> {
        let corners = mesh.triangles.as_flattened();
        let (kind, bytes): (u32, Vec<u8>) = if mesh.vertices.len() < usize::from(u16::MAX) {
            (UNSIGNED_SHORT, corners.iter().flat_map(|&corner| (corner as u16).to_le_bytes()).collect())
        } else {
            (UNSIGNED_INT, corners.iter().flat_map(|corner| corner.to_le_bytes()).collect())
        };
        let view = self.view(&bytes, Some(ELEMENT_ARRAY_BUFFER))?;
        let accessor = json!({ "bufferView": view, "componentType": kind, "count": corners.len(), "type": "SCALAR" });
        Ok(self.add("accessors", &accessor))
    }
}

/// The direction in which u rises at each vertex, and the side of it on which v does.
fn tangents_of(mesh: &Mesh, normals: &[Vec3]) -> Vec<Vec4> {
    let mut sums = vec![[Vec3::ZERO; 2]; normals.len()];
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|corner| &mesh.vertices[corner as usize]);
        let [first, second] = [b, c].map(|to| to.position - a.position);
        let [one, other] = [b, c].map(|to| to.uv - a.uv);
        let rising = [first * other.y - second * one.y, second * one.x - first * other.x];
        for &corner in triangle {
            for (sum, rising) in sums[corner as usize].iter_mut().zip(rising) {
                *sum += rising * one.perp_dot(other).signum();
            }
        }
    }
    let tangent = |([with_u, with_v], normal): ([Vec3; 2], &Vec3)| {
        let tangent = with_u.normalize_or_zero().reject_from_normalized(*normal);
        let tangent = if tangent.length() > 1e-3 { tangent.normalize() } else { normal.any_orthonormal_vector() };
        tangent.extend(if normal.cross(tangent).dot(with_v) < 0.0 { -1.0 } else { 1.0 })
    };
    sums.into_iter().zip(normals).map(tangent).collect()
}
