//! The forms that organs share: the sphere, the disc, and surfaces of bicubic patches.

mod organ;
mod patch;

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

pub use self::organ::{Blade, Solid, smooth_curve};
pub use self::patch::{Mapping, Patch, surface};
use crate::{Mesh, Shape, Vertex};

pub const SPHERE: usize = 0;
pub const DISC: usize = 1;

/// The shapes that every scene starts with.
pub fn standard() -> Vec<Shape> {
    vec![
        Shape { is_solid: true, ..shape("sphere", [24, 12, 6].map(sphere).into(), Vec::new()) },
        shape("disc", [32, 16, 8].map(disc).into(), Vec::new()),
    ]
}

/// `levels` runs from the finest mesh to the coarsest.
fn shape(name: &str, mut levels: Vec<Mesh>, control_points: Vec<Vec3>) -> Shape {
    let mesh = levels.remove(0);
    let points = mesh.vertices.iter().map(|vertex| vertex.position).chain(control_points.iter().copied());
    let reach = points.map(Vec3::length).fold(0.0, f32::max);
    Shape { name: name.to_owned(), mesh, coarser: levels, control_points, reach, is_solid: false }
}

/// Of radius 1, with its poles on the y axis.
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

/// Of radius 1, in the plane of the turtle's heading and left, facing away from its up vector.
fn disc(sides: usize) -> Mesh {
    let mut mesh = Mesh::default();
    let rim = (0..sides).map(|side| Vec2::from_angle(-(side as f32) * TAU / sides as f32));
    mesh.add_fan(rim.map(|point| Vertex::new(point.extend(0.0), Vec3::NEG_Z, point * 0.5 + 0.5)));
    mesh
}
