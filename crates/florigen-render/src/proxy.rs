//! The fewest triangles that can stand for an organ: a diamond for a sheet, two that cross for a bud or a bell, and an
//! octahedron for a body.

use florigen_scene::{Mesh, Shape, Vertex};
use glam::Vec3;

/// A diamond has two thirds of the area of the ellipse around it.
const MOST_WIDENING: f32 = 1.5;

/// The most triangles that stand for one organ of a shape.
pub(crate) fn proxy_triangles(shape: &Shape) -> usize {
    let coarsest = shape.coarser.last().unwrap_or(&shape.mesh).triangles.len();
    coarsest.min(if shape.is_solid { 8 } else { 4 })
}

/// Made of the shape's outermost vertices, and widened to its area. `None` if the shape has a mesh as simple.
pub(crate) fn proxy(shape: &Shape) -> Option<Mesh> {
    if proxy_triangles(shape) == shape.coarser.last().unwrap_or(&shape.mesh).triangles.len() {
        return None;
    }
    let vertices = &shape.mesh.vertices;
    let most = |measure: &dyn Fn(Vec3) -> f32| -> Option<Vertex> {
        vertices.iter().copied().max_by(|a, b| measure(a.position).total_cmp(&measure(b.position)))
    };
    let tip = most(&|point| point.length_squared())?;
    let base = most(&|point| point.distance_squared(tip.position))?;
    let axis = (tip.position - base.position).normalize_or(Vec3::Y);
    let from_axis = |point: Vec3| (point - base.position).reject_from_normalized(axis);
    let left = most(&|point| from_axis(point).length_squared())?;
    let across = from_axis(left.position).normalize_or_zero();
    let right = most(&|point| -point.dot(across))?;

    let up = axis.cross(across);
    let top = most(&|point| point.dot(up))?;
    let bottom = most(&|point| -point.dot(up))?;

    let mut mesh = Mesh::default();
    mesh.vertices = vec![base, tip, left, top, right, bottom];
    if shape.is_solid {
        mesh.triangles =
            [[2, 3], [3, 4], [4, 5], [5, 2]].into_iter().flat_map(|[a, b]| [[1, a, b], [0, b, a]]).collect();
    } else {
        let normal: Vec3 = vertices.iter().map(|vertex| vertex.normal).sum();
        let faces_front = up.dot(normal) >= 0.0;
        mesh.triangles = if faces_front { vec![[0, 1, 2], [0, 4, 1]] } else { vec![[0, 2, 1], [0, 1, 4]] };
        // The normals of a bud cancel, and it must not vanish when it is seen from the side.
        if normal.length() < 0.3 * vertices.len() as f32 {
            mesh.triangles.extend([[0, 1, 3], [0, 5, 1]]);
        }
    }
    let widening = (area(&shape.mesh) / area(&mesh).max(1e-30)).clamp(1.0, MOST_WIDENING);
    for vertex in &mut mesh.vertices[2..] {
        vertex.position += from_axis(vertex.position) * (widening - 1.0);
    }
    Some(mesh)
}

fn area(mesh: &Mesh) -> f32 {
    mesh.faces().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}
