//! Fixed objects around a plant, as triangles.

use std::f32::consts::TAU;

use florigen_scene::{Mesh, Scene, Vertex};
use florigen_shapes as shapes;
use florigen_syntax::companions::background::{Object, Primitive};
use glam::{Vec2, Vec3};

use super::cpfg::from_record;

const SIDES: usize = 96;

pub(super) fn scene(objects: &[Object]) -> Scene {
    let mut mesh = Mesh::default();
    for (material, object) in (0..).zip(objects) {
        let normals = object.world_from_object.inverse().transpose();
        let place = |vertex: &Vertex| {
            let mut placed = *vertex;
            placed.position = object.world_from_object.transform_point3(vertex.position);
            placed.normal = normals.transform_vector3(vertex.normal).normalize_or(Vec3::Y);
            placed.material = material;
            placed
        };
        let primitive = tessellate(&object.primitive);
        if primitive.vertices.iter().all(|vertex| place(vertex).position.length_squared().is_finite()) {
            mesh.append(&primitive, place);
        }
    }
    Scene::from_mesh(mesh, objects.iter().map(|object| from_record(&object.material)).collect())
}

fn tessellate(primitive: &Primitive) -> Mesh {
    let mut mesh = Mesh::default();
    match *primitive {
        Primitive::Sphere { radius } => {
            mesh.append(&shapes::sphere(SIDES), |vertex| {
                Vertex::new(vertex.position * radius, vertex.normal, vertex.uv)
            });
        }
        Primitive::Cone { base_radius, top_radius, height } => {
            let outward = |side: usize| Vec2::from_angle(-TAU * side as f32 / SIDES as f32);
            let rim = |row: usize, side: usize| {
                let point = outward(side) * [base_radius, top_radius][row];
                Vec3::new(point.x, height * row as f32, point.y)
            };
            mesh.add_grid(1, SIDES, |row, side| {
                let normal = Vec3::new(outward(side).x * height, base_radius - top_radius, outward(side).y * height);
                Vertex::new(rim(row, side), normal.normalize_or(Vec3::Y), Vec2::ZERO)
            });
            add_face(&mut mesh, &(0..SIDES).rev().map(|side| rim(0, side)).collect::<Vec<_>>());
            add_face(&mut mesh, &(0..SIDES).map(|side| rim(1, side)).collect::<Vec<_>>());
        }
        Primitive::Box { size } => extrude(&mut mesh, &[Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y], size),
        Primitive::Prism { size } => extrude(&mut mesh, &[Vec2::ZERO, Vec2::X, Vec2::Y], size),
        Primitive::Polygon { ref vertices, ref normals } => {
            add_face(&mut mesh, vertices);
            for (vertex, normal) in mesh.vertices.iter_mut().zip(normals) {
                vertex.normal = normal.normalize_or(vertex.normal);
            }
        }
        Primitive::QuadStrip { ref vertices } => {
            for quad in vertices.windows(4).step_by(2) {
                add_face(&mut mesh, &[quad[0], quad[1], quad[3], quad[2]]);
            }
        }
    }
    mesh
}

/// A solid with an anticlockwise outline in the xy plane.
fn extrude(mesh: &mut Mesh, outline: &[Vec2], size: Vec3) {
    let corner = |i: usize, z: f32| outline[i % outline.len()].extend(z) * size;
    add_face(mesh, &(0..outline.len()).rev().map(|i| corner(i, 0.0)).collect::<Vec<_>>());
    add_face(mesh, &(0..outline.len()).map(|i| corner(i, 1.0)).collect::<Vec<_>>());
    for i in 0..outline.len() {
        add_face(mesh, &[corner(i, 0.0), corner(i + 1, 0.0), corner(i + 1, 1.0), corner(i, 1.0)]);
    }
}

fn add_face(mesh: &mut Mesh, corners: &[Vec3]) {
    let area: Vec3 = corners.windows(2).map(|edge| (edge[0] - corners[0]).cross(edge[1] - corners[0])).sum();
    mesh.add_fan(corners.iter().map(|&corner| Vertex::new(corner, area.normalize_or(Vec3::Y), Vec2::ZERO)));
}
