//! How organs are placed and coloured on screen, for formats that must match it.

use std::borrow::Cow;

use florigen_scene::{Instance, Material, Mesh, TextureMode, Vertex};
use glam::{Mat3, Quat, Vec3, Vec4};

use crate::palette::Side;

/// An underside lies this share of a triangle's width below its sheet, so that a ray tracer can tell them apart.
const THICKNESS: f32 = 0.02;

/// Adds a shape's mesh where `instance` puts it. A mirrored organ keeps its front outwards.
pub(crate) fn place(shape: &Mesh, instance: &Instance, mesh: &mut Mesh) {
    let first_vertex = mesh.vertices.len();
    let first_triangle = mesh.triangles.len();
    mesh.append(shape, |vertex| instance.place(vertex));
    if instance.axes.determinant() < 0.0 {
        for vertex in &mut mesh.vertices[first_vertex..] {
            vertex.normal = -vertex.normal;
        }
        mesh.triangles[first_triangle..].iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
}

/// `colour` at a vertex of an organ, where its material's base colour fades out along it.
pub(crate) fn with_base(colour: Vec3, material: &Material, vertex: &Vertex) -> Vec3 {
    colour.lerp(material.base, material.base_strength * base_share(vertex.uv.y))
}

pub(crate) fn base_share(v: f32) -> f32 {
    let along = (v / 0.6).clamp(0.0, 1.0);
    1.0 - along * along * (3.0 - 2.0 * along)
}

pub(crate) fn area([a, b, c]: [Vec3; 3]) -> f32 {
    (b - a).cross(c - a).length() / 2.0
}

/// How far below a mesh its underside lies.
pub(crate) fn thickness(mesh: &Mesh) -> f32 {
    THICKNESS * (mesh.faces().map(area).sum::<f32>() / mesh.triangles.len().max(1) as f32).sqrt()
}

/// The mesh itself, or its underside.
pub(crate) fn on_side(mesh: &Mesh, side: Side) -> Cow<'_, Mesh> {
    if side != Side::Back {
        return Cow::Borrowed(mesh);
    }
    let mut under = mesh.clone();
    let thickness = thickness(mesh);
    for vertex in &mut under.vertices {
        vertex.normal = -vertex.normal;
        vertex.position += vertex.normal * thickness;
    }
    under.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    Cow::Owned(under)
}

/// An organ's rotation and scale. `None` if it is sheared, which a node cannot say, or flattened,
/// which would leave a reader with no normals.
pub(crate) fn decompose(instance: &Instance) -> Option<(Quat, Vec3)> {
    let Mat3 { x_axis, y_axis, z_axis } = instance.axes;
    let x = x_axis.try_normalize()?;
    let y = y_axis.try_normalize()?;
    let z = z_axis.try_normalize()?;
    let handedness = x.cross(y).dot(z).signum();
    let scale = Vec3::new(x_axis.length() * handedness, y_axis.length(), z_axis.length());
    let is_square = Vec3::new(x.dot(y), y.dot(z), z.dot(x)).abs().max_element() < 1e-4;
    is_square.then(|| (Quat::from_mat3(&Mat3::from_cols(x * handedness, y, z)).normalize(), scale))
}

pub(crate) fn linear(srgb: Vec3) -> Vec3 {
    srgb.map(|value| unit(if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }))
}

/// `colour` under a texel. The alpha is low where the texture cuts a hole.
pub(crate) fn textured(colour: Vec3, texel: [u8; 4], mode: TextureMode) -> Vec4 {
    let texel = Vec4::from(texel.map(f32::from)) / 255.0;
    match mode {
        TextureMode::Decal => colour.lerp(texel.truncate(), texel.w).extend(1.0),
        TextureMode::Blend => (colour * (1.0 - texel.truncate())).extend(texel.w),
        _ => colour.extend(1.0) * texel,
    }
}

/// From 0 to 1, even for what is not a number.
pub(crate) fn unit(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

pub(crate) fn byte(value: f32) -> u8 {
    (value * 255.0).round() as u8
}
