//! Filled polygons: convex or concave, flat or spanned on a framework.

use earcut::Earcut;
use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::mark::Corner;
use crate::{Mesh, Setup, Vertex};

/// Faces that meet at less than 50° are shaded as one smooth surface.
const CREASE_COSINE: f32 = 0.64;

#[derive(Default)]
pub(super) struct Polygons {
    earcut: Earcut<f32>,
    flat: Vec<[f32; 2]>,
    indices: Vec<u32>,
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
        // A `.lsys` polygon has its front where a blade does, whichever way round it was traced.
        let reversed = !setup.is_cpfg() && winding.dot(up) > 0.0;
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
        if setup.concave_polygons && fan_folds_over() {
            mesh.vertices.extend(vertices);
            self.triangulate(offsets(), winding);
            mesh.triangles
                .extend(self.indices.chunks_exact(3).map(|corners| [0, 1, 2].map(|i| first_vertex + corners[i])));
        } else {
            mesh.add_fan(vertices);
        }
        if reversed {
            mesh.triangles[first_triangle..].iter_mut().for_each(|triangle| triangle.reverse());
        }
        if !setup.is_cpfg() {
            self.smoothed.extend((first_vertex..mesh.vertices.len() as u32).map(|vertex| (vertex, area.length())));
        }
    }

    /// Leaves `indices` running anticlockwise about `winding`.
    fn triangulate(&mut self, points: impl Iterator<Item = Vec3>, winding: Vec3) {
        let x = winding.any_orthonormal_vector();
        let y = winding.cross(x);
        self.flat.clear();
        self.flat.extend(points.map(|point| [point.dot(x), point.dot(y)]));
        self.earcut.earcut(self.flat.iter().copied(), &[], &mut self.indices);
        for triangle in self.indices.chunks_exact_mut(3) {
            let [a, b, c] = [0, 1, 2].map(|i| Vec2::from(self.flat[triangle[i] as usize]));
            if (b - a).perp_dot(c - a) < 0.0 {
                triangle.reverse();
            }
        }
    }

    /// Blends the normals of polygons that share a corner, so that a framework looks like one surface.
    pub fn smooth(&self, mesh: &mut Mesh) {
        let place = |vertex: &Vertex| vertex.position.to_array().map(|x| (x + 0.0).to_bits().wrapping_add(8) >> 4);
        let mut sums: FxHashMap<[u32; 3], Vec3> = FxHashMap::default();
        for &(index, area) in &self.smoothed {
            let vertex = &mesh.vertices[index as usize];
            let sum = sums.entry(place(vertex)).or_default();
            *sum += vertex.normal * area * sum.dot(vertex.normal).signum();
        }
        for &(index, _) in &self.smoothed {
            let vertex = &mut mesh.vertices[index as usize];
            let shared = sums[&place(vertex)].normalize_or_zero();
            let agreement = shared.dot(vertex.normal);
            let share = ((agreement.abs() - CREASE_COSINE) * 6.0).clamp(0.0, 1.0);
            vertex.normal = vertex.normal.lerp(shared * agreement.signum(), share).normalize_or(vertex.normal);
        }
    }
}
