//! How organs are placed and coloured on screen, for formats that must match it.

use florigen_turtle::{Instance, Material, Mesh, TextureMode, Vertex};
use glam::{Vec3, Vec4};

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
    let along = (vertex.uv.y / 0.6).clamp(0.0, 1.0);
    colour.lerp(material.base, material.base_strength * (1.0 - along * along * (3.0 - 2.0 * along)))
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
