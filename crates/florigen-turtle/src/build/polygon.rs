//! Filled polygons: convex or concave, flat or spanned on a framework.

use glam::{Vec2, Vec3};
use lyon_tessellation::math::point;
use lyon_tessellation::path::Path;
use lyon_tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};
use rustc_hash::FxHashMap;

use crate::mark::Corner;
use crate::{Mesh, Setup, Vertex};

/// Faces that meet at less than 50° are shaded as one smooth surface.
const CREASE_COSINE: f32 = 0.64;

#[derive(Default)]
pub struct Polygons {
    tessellator: FillTessellator,
    /// Vertices to smooth, each with the area of its polygon.
    smoothed: Vec<(u32, f32)>,
}

impl Polygons {
    pub fn fill(&mut self, setup: &Setup, source: u32, corners: &[Corner], mesh: &mut Mesh) {
        let [first, _, _, ..] = corners else { return };
        let origin = first.pose.position;
        let offsets = || corners.iter().map(|corner| (corner.pose.position - origin).as_vec3());
        let area: Vec3 = offsets().zip(offsets().skip(1)).map(|(a, b)| a.cross(b)).sum();
        let up = first.pose.up().as_vec3();
        let winding = area.normalize_or(up);
        // Whichever way round it was traced, a polygon's front is up in cpfg, and where a blade's is in `.lsys`.
        let reversed = (winding.dot(up) < 0.0) == setup.is_cpfg();
        let normal = if setup.is_cpfg() {
            up
        } else if reversed {
            -winding
        } else {
            winding
        };

        let (right, heading) = (-first.pose.left().as_vec3(), first.pose.heading().as_vec3());
        let on_sheet = |offset: Vec3| Vec2::new(offset.dot(right), offset.dot(heading));
        let (low, high) =
            offsets().map(on_sheet).fold((Vec2::ZERO, Vec2::ZERO), |(low, high), p| (low.min(p), high.max(p)));
        let vertices = corners.iter().zip(offsets()).map(|(corner, offset)| Vertex {
            position: corner.pose.position.as_vec3(),
            normal,
            uv: (on_sheet(offset) - low) / (high - low).max(Vec2::splat(1e-20)),
            material: corner.section.paint,
            source,
        });
        let (first_vertex, first_triangle) = (mesh.vertices.len() as u32, mesh.triangles.len());
        let fan_folds_over =
            || offsets().zip(offsets().skip(1)).any(|(a, b)| a.cross(b).dot(winding) < -1e-5 * area.length());
        mesh.add_fan(vertices);
        if setup.concave_polygons
            && fan_folds_over()
            && let Some(filled) = self.tessellate(&mesh.vertices[first_vertex as usize..], winding, setup.is_cpfg())
        {
            mesh.vertices.truncate(first_vertex as usize);
            mesh.triangles.truncate(first_triangle);
            mesh.append(&filled, |vertex| *vertex);
        }
        if reversed {
            mesh.triangles[first_triangle..].iter_mut().for_each(|triangle| triangle.reverse());
        }
        if !setup.is_cpfg() {
            self.smoothed.extend((first_vertex..mesh.vertices.len() as u32).map(|vertex| (vertex, area.length())));
        }
    }

    /// Triangles that run anticlockwise about `winding`. A sweep copes with outlines that touch or
    /// cross themselves, and what it fills changes smoothly as they move.
    pub fn tessellate(&mut self, outline: &[Vertex], winding: Vec3, even_odd: bool) -> Option<Mesh> {
        let (x, origin) = (winding.any_orthonormal_vector(), outline[0].position);
        let size = outline.iter().map(|vertex| vertex.position.distance(origin)).fold(f32::MIN_POSITIVE, f32::max);
        let mut path = Path::builder_with_attributes(6);
        for (i, &Vertex { position, uv, .. }) in outline.iter().enumerate() {
            let offset = (position - origin) * (1000.0 / size);
            let (at, attributes) = (
                point(offset.dot(x), offset.dot(winding.cross(x))),
                [position.x, position.y, position.z, uv.x, uv.y, i as f32],
            );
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

    /// Blends the normals of polygons that share a corner, so that a framework looks like one surface.
    pub fn smooth(&self, mesh: &mut Mesh) {
        let place = |vertex: &Vertex| vertex.position.to_array().map(|x| (x + 0.0).to_bits().wrapping_add(8) >> 4);
        let mut places: FxHashMap<[u32; 3], u32> =
            FxHashMap::with_capacity_and_hasher(self.smoothed.len(), Default::default());
        let mut sums = vec![Vec3::ZERO; self.smoothed.len()];
        let add = |(own, &(index, area)): (u32, &(u32, f32))| {
            let vertex = &mesh.vertices[index as usize];
            let first = *places.entry(place(vertex)).or_insert(own);
            let sum = &mut sums[first as usize];
            *sum += vertex.normal * area * sum.dot(vertex.normal).signum();
            first
        };
        let firsts: Vec<u32> = (0..).zip(&self.smoothed).map(add).collect();
        for (&(index, _), first) in self.smoothed.iter().zip(firsts) {
            let vertex = &mut mesh.vertices[index as usize];
            let shared = sums[first as usize].normalize_or_zero();
            let agreement = shared.dot(vertex.normal);
            let share = ((agreement.abs() - CREASE_COSINE) * 6.0).clamp(0.0, 1.0);
            vertex.normal = vertex.normal.lerp(shared * agreement.signum(), share).normalize_or(vertex.normal);
        }
    }
}
