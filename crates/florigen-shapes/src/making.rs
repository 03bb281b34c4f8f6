//! Making a [`Shape`] from each kind of description.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::{Blade, Mesh, Shape, Solid, Source, Vertex};

/// The position of the sphere among a scene's shapes.
pub const SPHERE: usize = 0;
/// The position of the disc among a scene's shapes.
pub const DISC: usize = 1;
/// The levels of detail of a shape's `mesh` and its `coarser` ones.
const LEVELS: [i32; 3] = [0, -1, -2];

/// The shapes that every scene starts with.
pub fn standard() -> Vec<Shape> {
    vec![
        Shape { is_solid: true, ..shape("sphere", Vec::new(), Source::Sphere, LEVELS) },
        shape("disc", Vec::new(), Source::Disc, LEVELS),
    ]
}

/// The shape of a leaf or petal. `sets_form` is whether the model gives any of its organs a form of their own.
pub fn blade(name: &str, blade: Blade, sets_form: bool) -> Shape {
    let is_pliant = sets_form || blade.packed.is_some();
    // However it is bent, it reaches no farther than when it lies flat, but for its ripples.
    let points = if is_pliant { blade.flat(-1).points } else { Vec::new() };
    let flat = points.iter().flat_map(|point| point.places).map(|place| 1.05 * place.extend(0.0));
    Shape { is_pliant, ..shape(name, flat.chain([Vec3::ZERO]).collect(), Source::Blade(blade.into()), LEVELS) }
}

/// The shape of a bud, fruit or corolla. It `is_pliant` if the model gives any of its organs a maturity.
pub fn solid(name: &str, solid: Solid, is_pliant: bool) -> Shape {
    let young = solid.mesh(-1, true).vertices.iter().map(|vertex| vertex.position).collect();
    Shape { is_solid: true, is_pliant, ..shape(name, young, Source::Solid(solid.into()), LEVELS) }
}

/// A shape that is this mesh. It has only the one level of detail.
pub fn of_triangles(name: &str, mesh: Mesh) -> Shape {
    let control_points: Vec<Vec3> = mesh.vertices.iter().map(|vertex| vertex.position).collect();
    let reach = control_points.iter().map(|point| point.length()).fold(0.0, f32::max);
    Shape { name: name.to_owned(), mesh, control_points, reach, ..Shape::default() }
}

/// A shape with a mesh at each of three levels of detail, the finest first.
pub(crate) fn shape(name: &str, control_points: Vec<Vec3>, source: Source, levels: [i32; 3]) -> Shape {
    let [mesh, coarser @ ..] = levels.map(|level| source.mesh(level));
    let points = mesh.vertices.iter().map(|vertex| vertex.position).chain(control_points.iter().copied());
    let reach = points.map(Vec3::length).fold(0.0, f32::max);
    let source = Some(Arc::new(source));
    Shape { name: name.to_owned(), mesh, coarser: coarser.into(), control_points, reach, source, ..Shape::default() }
}

/// A sphere of radius 1, with its poles on the y axis.
pub fn sphere(sides: usize) -> Mesh {
    let mut mesh = Mesh::default();
    let rows = sides / 2;
    mesh.add_grid(rows, sides, |row, side| {
        let uv = Vec2::new(side as f32 / sides as f32, row as f32 / rows as f32);
        let around = Vec2::from_angle(uv.x * TAU);
        let (radius, depth) = (uv.y * PI).sin_cos();
        let point = Vec3::new(around.x * radius, -depth, -around.y * radius);
        Vertex::new(point, point, uv)
    });
    mesh
}

/// A disc of radius 1, in the plane of the turtle's heading and left, facing away from its up vector.
pub(crate) fn disc(sides: usize) -> Mesh {
    let mut mesh = Mesh::default();
    let rim = (0..sides).map(|side| Vec2::from_angle(-(side as f32) * TAU / sides as f32));
    mesh.add_fan(rim.map(|point| Vertex::new(point.extend(0.0), Vec3::NEG_Z, point * 0.5 + 0.5)));
    mesh
}
