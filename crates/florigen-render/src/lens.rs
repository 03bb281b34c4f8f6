//! Depth of field, with `shaders/lens.wgsl`.

use bytemuck::{Pod, Zeroable};
use florigen_scene::Projection;
use glam::Mat4;
use wgpu::BindingResource::TextureView;

use crate::Picture;
use crate::drawing::Pass;
use crate::gpu::Gpu;
use crate::pipelines::{Pipelines, Primitive};
use crate::targets::{Margins, Workspace};

/// At an aperture of 1, the radius of the blur of what is infinitely far, as a share of the picture's shorter side.
const FAR_BLUR: f32 = 0.03;
/// Little of a plant is that far, and the time goes by the square of the widest blur.
const WIDEST_SHARE: f32 = 0.6;
const WIDEST_PIXELS: f32 = 250.0;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Lens {
    offset: f32,
    slope: f32,
    widest: f32,
    margin: f32,
}

/// In the pixels that are drawn, before they are reduced.
fn far_blur(picture: &Picture) -> f32 {
    let side = picture.size[0].min(picture.size[1]) * picture.supersampling.clamp(1, 4);
    (FAR_BLUR * picture.aperture * side as f32).min(WIDEST_PIXELS / WIDEST_SHARE)
}

/// The pixels that are drawn beyond each side of a picture or tile, for the blur to reach into. 0 if all is sharp.
pub(crate) fn margin(picture: &Picture) -> u32 {
    let classic = picture.staging.classic.as_ref();
    let has_depth = classic.is_none_or(|classic| !classic.ignores_depth && !classic.reverses_depth);
    let is_soft = picture.aperture > 0.0 && picture.quality.samples() > 1 && has_depth;
    if is_soft { (WIDEST_SHARE * far_blur(picture)).ceil() as u32 + 1 } else { 0 }
}

impl Lens {
    fn new(picture: &Picture, clip_from_world: Mat4) -> Lens {
        let camera = &picture.camera;
        let behind_target = picture.focus.map_or(0.0, |focus| (camera.target - focus).dot(camera.towards_eye()));
        let focus = (camera.distance() + behind_target).max(0.05 * camera.distance());
        // The blur and the stored depth are both linear in 1 / distance, so two points fix the line between them.
        let [near, far] = [1.0, 2.0]
            .map(|times| clip_from_world.project_point3(camera.eye() - camera.towards_eye() * times * focus).z);
        let blur_at_far = if camera.projection == Projection::Perspective { 0.5 } else { 1.0 } * far_blur(picture);
        let slope = blur_at_far / (far - near);
        Lens {
            offset: -slope * near,
            slope,
            widest: WIDEST_SHARE * far_blur(picture),
            margin: Margins::of(picture).sum() as f32,
        }
    }
}

/// From the plant in `workspace`, with its margin, to `result`.
pub(crate) fn passes(
    gpu: &Gpu,
    pipelines: &mut Pipelines,
    workspace: &Workspace,
    (picture, clip_from_world): (&Picture, Mat4),
    result: &wgpu::TextureView,
) -> Vec<Pass> {
    let Some(textures) = &workspace.lens else { return Vec::new() };
    let lens = Lens::new(picture, clip_from_world);
    let uniforms = gpu.buffer("lens", bytemuck::bytes_of(&lens), wgpu::BufferUsages::UNIFORM);
    let resources = [uniforms.as_entire_binding(), TextureView(&workspace.depth), TextureView(&textures.sharp)];
    let mut groups = vec![gpu.bind("lens", &pipelines.layouts.with_depth, &resources)];
    let radii = gpu.bind("blur's radii", &pipelines.layouts.image, &[TextureView(&textures.radii)]);
    let measuring = Pass::filter(pipelines, Primitive::BlurRadii, groups.clone(), &textures.radii, workspace.size, 2.0);
    groups.push(radii);
    let taps = (0.4 * lens.widest.powi(2)).clamp(32.0, 256.0);
    vec![measuring, Pass::filter(pipelines, Primitive::Blur, groups, result, workspace.inner_size(), taps)]
}
