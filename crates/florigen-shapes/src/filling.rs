//! Filling an outline that may be concave, or cross itself.

use glam::{Vec2, Vec3};
use lyon_tessellation::math::point;
use lyon_tessellation::path::Path;
use lyon_tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};

use crate::{Mesh, Vertex};

/// Fills outlines with triangles, and keeps its memory from one to the next.
#[derive(Default)]
pub struct Filler {
    /// It is large, and is made only when it is needed.
    tessellator: Option<Box<FillTessellator>>,
}

impl Filler {
    /// Fills an outline with triangles that run anticlockwise about the unit vector `winding`, or gives `None` if it
    /// is empty or not finite. With `even_odd`, what the outline encloses twice is a hole.
    ///
    /// A sweep copes with outlines that touch or cross themselves, and what it fills changes smoothly as they move.
    pub fn tessellate(&mut self, outline: &[Vertex], winding: Vec3, even_odd: bool) -> Option<Mesh> {
        let x = winding.any_orthonormal_vector();
        let origin = outline.first()?.position;
        let size = outline.iter().map(|vertex| vertex.position.distance(origin)).fold(f32::MIN_POSITIVE, f32::max);
        let mut path = Path::builder_with_attributes(6);
        for (i, &Vertex { position, uv, .. }) in outline.iter().enumerate() {
            let offset = (position - origin) * (1000.0 / size);
            let at = point(offset.dot(x), offset.dot(winding.cross(x)));
            let attributes = [position.x, position.y, position.z, uv.x, uv.y, i as f32];
            if !at.is_finite() {
                return None;
            }
            _ = if i == 0 { path.begin(at, &attributes) } else { path.line_to(at, &attributes) };
        }
        path.end(true);
        let vertex = |mut vertex: FillVertex<'_>| {
            let values = vertex.interpolated_attributes();
            let nearest = outline[(values[5].round() as usize).min(outline.len() - 1)];
            Vertex { position: Vec3::from_slice(values), uv: Vec2::from_slice(&values[3..]), ..nearest }
        };
        let options = if even_odd { FillOptions::even_odd() } else { FillOptions::non_zero() }.with_tolerance(1e-3);
        let mut buffers = VertexBuffers::<Vertex, u32>::new();
        self.tessellator
            .get_or_insert_default()
            .tessellate_path(&path.build(), &options, &mut BuffersBuilder::new(&mut buffers, vertex))
            .ok()?;
        let mut filled = Mesh { vertices: buffers.vertices, triangles: buffers.indices.as_chunks().0.to_vec() };
        for triangle in &mut filled.triangles {
            let [a, b, c] = triangle.map(|corner| filled.vertices[corner as usize].position);
            if (b - a).cross(c - a).dot(winding) < 0.0 {
                triangle.reverse();
            }
        }
        Some(filled)
    }
}
