//! Soft shade where parts touch, with `shaders/contact.wgsl`.

use bytemuck::{Pod, Zeroable};
use florigen_scene::Projection;
use glam::Vec4;
use wgpu::BindingResource::TextureView;

use crate::drawing::Pass;
use crate::gpu::Gpu;
use crate::pipelines::{Pipelines, Primitive};
use crate::targets::Workspace;
use crate::uniforms::Uniforms;
use crate::{Picture, Quality};

/// How far the shade reaches, as a share of the picture's shorter side.
const REACH: f32 = 0.022;
const MOST_PIXELS: f32 = 250.0;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Contact {
    offset: f32,
    slope: f32,
    radius: f32,
    margin: f32,
    corner: Vec4,
}

/// In the pixels that are drawn, before they are reduced.
fn radius(picture: &Picture) -> f32 {
    let side = picture.size[0].min(picture.size[1]) * picture.supersampling.clamp(1, 4);
    (REACH * side as f32).clamp(2.0, MOST_PIXELS)
}

/// The pixels that are drawn beyond each side of a picture or tile, to be looked at. 0 if it has no such shade.
pub(crate) fn margin(picture: &Picture) -> u32 {
    let is_shaded = picture.quality == Quality::High && picture.staging.classic.is_none() && picture.readout.is_none();
    if is_shaded { radius(picture).ceil() as u32 + 2 } else { 0 }
}

/// From the plant in `workspace` to the lens, or else to `result`.
pub(crate) fn passes(
    gpu: &Gpu,
    pipelines: &mut Pipelines,
    workspace: &Workspace,
    (picture, uniforms): (&Picture, &Uniforms),
    result: &wgpu::TextureView,
) -> Vec<Pass> {
    let Some(textures) = &workspace.contact else { return Vec::new() };
    let (target, size) = match &workspace.lens {
        Some(lens) => (&lens.sharp, workspace.size),
        None => (result, workspace.inner_size()),
    };
    // What a pixel's width is worth in depth is linear in the depth, so two points fix it.
    let camera = &picture.camera;
    let [near, far] = [1.0, 2.0].map(|times| {
        uniforms.clip_from_world.project_point3(camera.eye() - camera.towards_eye() * times * camera.distance()).z
    });
    let (slope, at_near) = match camera.projection {
        Projection::Perspective => (-uniforms.pixel, 2.0 * (far - near) * uniforms.pixel),
        _ => (0.0, (far - near) * uniforms.pixel / camera.distance()),
    };
    let margin = (workspace.size[0] - size[0]) as f32 / 2.0;
    let contact =
        Contact { offset: at_near - slope * near, slope, radius: radius(picture), margin, corner: uniforms.tile };
    let uniforms = gpu.buffer("contact", bytemuck::bytes_of(&contact), wgpu::BufferUsages::UNIFORM);
    let resources = [uniforms.as_entire_binding(), TextureView(&workspace.depth), TextureView(&textures.plain)];
    let picture = gpu.bind("contact", &pipelines.layouts.with_depth, &resources);
    let shade = gpu.bind("contact's shade", &pipelines.layouts.image, &[TextureView(&textures.shade)]);
    vec![
        Pass::filter(pipelines, Primitive::ContactShade, vec![picture.clone()], &textures.shade, workspace.size, 12.0),
        Pass::filter(pipelines, Primitive::Darken, vec![picture, shade], target, size, 6.0),
    ]
}
