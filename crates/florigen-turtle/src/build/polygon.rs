//! Filled polygons: convex or concave, flat or spanned on a framework.

use glam::{DQuat, Vec2, Vec3, Vec3A};
use lyon_tessellation::math::point;
use lyon_tessellation::path::Path;
use lyon_tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};

use crate::mark::Spot;
use crate::pose::Pose;
use crate::{Mesh, Setup, Vertex};

#[derive(Default)]
pub struct Polygons {
    /// It is large, and convex polygons never need it.
    tessellator: Option<Box<FillTessellator>>,
    /// Each corner's offset from the first.
    offsets: Vec<Vec3A>,
}

impl Polygons {
    /// Adds a polygon of at least three corners, and gives twice its area.
    pub(super) fn fill(&mut self, setup: &Setup, source: u32, frame: DQuat, corners: &[Spot], mesh: &mut Mesh) -> f32 {
        let first = Pose { position: corners[0].position, rotation: frame };
        self.offsets.clear();
        self.offsets.extend(corners.iter().map(|corner| Vec3A::from((corner.position - first.position).as_vec3())));
        let fan = || self.offsets[1..].array_windows().map(|[a, b]| a.cross(*b));
        let area: Vec3A = fan().sum();
        let [right, heading, up] = [-first.left(), first.heading(), first.up()].map(|axis| Vec3A::from(axis.as_vec3()));
        let (winding, size) = (area.normalize_or(up), area.length());
        // The square of a tiny area has few digits left.
        let winding = if size < 1e-15 { winding.normalize_or(up) } else { winding };
        // Whichever way round it was traced, a polygon's front is up if it is flat, and else where a blade's is.
        let reversed = (winding.dot(up) < 0.0) == setup.conventions.flat_polygons;
        let normal = Vec3::from(if setup.conventions.flat_polygons {
            up
        } else if reversed {
            -winding
        } else {
            winding
        });

        let first_vertex = mesh.vertices.len();
        let first_triangle = mesh.triangles.len();
        let (mut low, mut high) = (Vec2::ZERO, Vec2::ZERO);
        mesh.add_fan(corners.iter().zip(&self.offsets).map(|(corner, offset)| {
            let uv = Vec2::new(offset.dot(right), offset.dot(heading));
            (low, high) = (low.min(uv), high.max(uv));
            Vertex { position: corner.position.as_vec3(), normal, uv, material: corner.paint, source }
        }));
        let extent = (high - low).max(Vec2::splat(1e-20));
        for vertex in &mut mesh.vertices[first_vertex..] {
            vertex.uv = (vertex.uv - low) / extent;
        }
        let fan_folds_over = || fan().any(|triangle| triangle.dot(winding) < -1e-5 * size);
        if setup.concave_polygons
            && fan_folds_over()
            && let Some(filled) =
                self.tessellate(&mesh.vertices[first_vertex..], winding.into(), setup.conventions.fills_even_odd)
        {
            mesh.vertices.truncate(first_vertex);
            mesh.triangles.truncate(first_triangle);
            mesh.append(&filled, |vertex| *vertex);
        }
        if reversed {
            mesh.triangles[first_triangle..].iter_mut().for_each(|triangle| triangle.reverse());
        }
        size
    }

    /// Triangles that run anticlockwise about `winding`. A sweep copes with outlines that touch or
    /// cross themselves, and what it fills changes smoothly as they move.
    pub fn tessellate(&mut self, outline: &[Vertex], winding: Vec3, even_odd: bool) -> Option<Mesh> {
        let (x, origin) = (winding.any_orthonormal_vector(), outline[0].position);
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
