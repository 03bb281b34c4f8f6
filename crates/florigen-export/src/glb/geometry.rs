//! Triangles and lines as accessors, and as primitives that still lack a material.

use std::io;

use florigen_turtle::{Bounds, Mesh};
use glam::Vec3;
use serde_json::{Value, json};

use super::document::Document;

// glTF keeps OpenGL's numbers.
const LINES: u32 = 1;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

impl Document {
    pub fn triangles(&mut self, mesh: &Mesh) -> io::Result<Value> {
        let vertices = mesh.vertices.iter();
        let positions: Vec<Vec3> = vertices.clone().map(|vertex| vertex.position).collect();
        let normals: Vec<Vec3> = vertices.clone().map(|vertex| vertex.normal.normalize_or(Vec3::Y)).collect();
        // In glTF, v runs down from an image's top row.
        let uvs: Vec<f32> = vertices.flat_map(|vertex| [vertex.uv.x, 1.0 - vertex.uv.y]).collect();
        let uvs = json!({ "bufferView": self.floats(&uvs)?, "componentType": FLOAT, "count": positions.len(), "type": "VEC2" });
        let attributes = json!({
            "POSITION": self.vectors(&positions)?,
            "NORMAL": self.vectors(&normals)?,
            "TEXCOORD_0": self.add("accessors", &uvs),
        });
        Ok(json!({ "attributes": attributes, "indices": self.indices(mesh)? }))
    }

    /// Each pair of `ends` is a line.
    pub fn lines(&mut self, ends: &[Vec3]) -> io::Result<Value> {
        Ok(json!({ "attributes": { "POSITION": self.vectors(ends)? }, "mode": LINES }))
    }

    pub fn vectors(&mut self, vectors: &[Vec3]) -> io::Result<usize> {
        let bounds: Bounds = vectors.iter().copied().collect();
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
