//! Filled polygons: convex or concave, flat or spanned on a framework.

use florigen_scene::{Mesh, Vertex};
use florigen_shapes::Filler;
use glam::{DQuat, Vec2, Vec3, Vec3A};

use crate::mark::Spot;
use crate::pose::Pose;
use crate::setup::Setup;

#[derive(Default)]
pub(super) struct Polygons {
    filler: Filler,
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
        let winding = area.normalize_or(up);
        let size = area.length();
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
        let mut low = Vec2::ZERO;
        let mut high = Vec2::ZERO;
        mesh.add_fan(corners.iter().zip(&self.offsets).map(|(corner, offset)| {
            let uv = Vec2::new(offset.dot(right), offset.dot(heading));
            low = low.min(uv);
            high = high.max(uv);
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
                self.filler.tessellate(&mesh.vertices[first_vertex..], winding.into(), setup.conventions.fills_even_odd)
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
}
