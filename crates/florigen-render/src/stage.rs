//! The passes that draw the plant: from the sun, and from one eye.

use florigen_scene::{Projection, Scene, Sway};
use glam::Vec4;

use crate::batch::Batches;
use crate::drawing::Pass;
use crate::gpu::Gpu;
use crate::masks::Readout;
use crate::picture::has_ground;
use crate::pipelines::{Pipelines, Primitive, Variant};
use crate::reliefs::Reliefs;
use crate::segments::SegmentForms;
use crate::shaders::Lighting;
use crate::sight::Sight;
use crate::targets::{GROUND_SIDE, ShadowMap, Shadows, Workspace};
use crate::uniforms::Uniforms;
use crate::upload::Upload;
use crate::{Picture, Quality};

/// What a pixel is worth in triangles: when it is only filled, when it is lit, and for each look at the shadow map.
pub(crate) const FILL_COST: f32 = 0.01;
const LIGHTING_COST: f32 = 0.1;
const SHADOW_TAP_COST: f32 = 0.03;
/// The number of looks at the shadow map for each texel of the ground's shade.
pub(crate) const GROUND_TAPS: u32 = 32;

/// A scene that the picture shows: the plant, or its scenery.
pub(crate) struct Layer<'a> {
    pub scene: &'a Scene,
    pub sway: Option<&'a Sway>,
    pub upload: &'a Upload,
    /// Bind group 0, and the same for drawing the near shadow map.
    pub group: wgpu::BindGroup,
    pub near_group: Option<wgpu::BindGroup>,
    pub lighting: Lighting,
}

pub(crate) struct Stage<'a> {
    pub gpu: &'a Gpu,
    pub pipelines: &'a mut Pipelines,
    pub reliefs: &'a mut Reliefs,
    pub forms: &'a SegmentForms,
    pub shadows: &'a Shadows,
    /// The plant comes first.
    pub layers: Vec<Layer<'a>>,
    pub picture: &'a Picture,
    pub uniforms: &'a Uniforms,
}

pub(crate) fn shadow_taps(picture: &Picture) -> u32 {
    let is_shaded = picture.readout.is_none() && picture.staging.classic.as_ref().is_none_or(|classic| classic.shadows);
    if is_shaded { picture.quality.shadows().1 } else { 0 }
}

/// Whether it has veins, smooth wood and the finest levels of detail, which a draft and cpfg's look do without.
fn is_fine(picture: &Picture) -> bool {
    picture.quality != Quality::Draft && picture.staging.classic.is_none()
}

impl Stage<'_> {
    pub fn shadow_map(&mut self, map: ShadowMap) -> Pass {
        let mut batches = Batches::new(self.pipelines, Variant { shadow_pass: true, samples: 1, ..Variant::default() });
        let near = self.uniforms.for_near_map().filter(|_| map == ShadowMap::Near);
        let texel = near.as_ref().unwrap_or(self.uniforms).shadow_texel;
        // A soft shadow hides more detail than one texel.
        batches.pixel = 3.0 * texel;
        batches.sight = near.map(|near| Sight::new(near.shadow_from_world, batches.pixel));
        batches.area_cost = FILL_COST / self.uniforms.shadow_texel.powi(2);
        for &Layer { scene, sway, upload, ref group, ref near_group, lighting } in &self.layers {
            batches.variant = Variant {
                sways: sway.is_some(),
                textured: upload.is_textured,
                fading: upload.is_fading,
                lighting,
                ..batches.variant
            };
            batches.groups = vec![near_group.as_ref().filter(|_| near.is_some()).unwrap_or(group).clone()];
            upload.meshes.add_to(&mut batches, self.gpu, scene, sway, None);
            match is_fine(self.picture).then(|| upload.segments.axes(self.gpu, scene, &batches)).flatten() {
                Some(axes) => upload.segments.add_as_wood(&mut batches, self.gpu, self.forms, axes, sway),
                None => upload.segments.add_to(&mut batches, self.forms),
            }
            upload.segments.add_faint_to(&mut batches, self.forms);
        }
        Pass::new(self.shadows.map_attachments(map), batches.list)
    }

    pub fn ground_shade(&mut self) -> Pass {
        let mut batches = Batches::new(self.pipelines, Variant { samples: 1, ..Variant::default() });
        batches.groups = vec![self.layers[0].group.clone(), self.shadows.map_group.clone()];
        batches.add_square(Primitive::GroundShade, (GROUND_SIDE.pow(2) * GROUND_TAPS) as f32 * SHADOW_TAP_COST);
        Pass::new(self.shadows.ground_attachments(), batches.list)
    }

    pub fn plant(&mut self, workspace: &Workspace, result: &wgpu::TextureView) -> Pass {
        let picture = self.picture;
        let plant = &self.layers[0];
        let variant = Variant {
            wireframe: picture.staging.classic.as_ref().is_some_and(|classic| classic.wireframe),
            shadow_taps: shadow_taps(picture),
            samples: workspace.samples,
            ..Variant::default()
        };
        let mut batches = Batches::new(self.pipelines, variant);

        let [centre, edge] = picture.background();
        let fill_cost = FILL_COST * workspace.sample_count() as f32;
        if !picture.transparent && centre != edge {
            batches.groups = vec![plant.group.clone()];
            batches.add_square(Primitive::Backdrop, fill_cost);
        }
        if variant.shadow_taps > 0 && has_ground(&picture.staging, &picture.stage) {
            batches.groups =
                vec![plant.group.clone(), self.shadows.map_group.clone(), self.shadows.ground_group.clone()];
            batches.add_square(Primitive::Ground, fill_cost);
        }

        // Detail is chosen for the near side of the plant, which looks largest.
        let camera = &picture.camera;
        let stage_size = picture.stage.size().length();
        let nearest = (camera.eye().distance(picture.stage.centre()) - stage_size / 2.0).max(0.5 * camera.distance());
        batches.pixel = self.uniforms.pixel * if camera.projection == Projection::Perspective { nearest } else { 1.0 };
        batches.detail = picture.detail.clamp(0.01, 2.0);
        batches.sight = is_fine(picture).then(|| Sight::new(self.uniforms.clip_from_world, self.uniforms.pixel));
        // Once the plant fills the view, a closer look covers few more pixels.
        let filling_pixel = 0.5 * stage_size / workspace.size[0].max(workspace.size[1]) as f32;
        let pixel_cost = LIGHTING_COST + SHADOW_TAP_COST * variant.shadow_taps as f32;
        batches.area_cost = pixel_cost / batches.pixel.max(filling_pixel).powi(2);

        for clear_pass in [false, true] {
            let is_drawn =
                |layer: &&Layer<'_>| !clear_pass || (layer.upload.has_clear_parts && picture.readout.is_none());
            let layers = || self.layers.iter().filter(is_drawn);
            let choose = |batches: &mut Batches<'_>, layer: &Layer<'_>| {
                let Layer { upload, group, lighting, .. } = layer;
                let is_scenery = !std::ptr::eq(layer, plant);
                let readout = picture
                    .readout
                    .map(|readout| if is_scenery && readout == Readout::Source { Readout::Nothing } else { readout });
                batches.variant = Variant {
                    clear_pass,
                    sways: layer.sway.is_some(),
                    readout,
                    skips_clear: is_scenery && readout.is_some(),
                    textured: upload.is_textured,
                    fading: upload.is_fading,
                    lighting: *lighting,
                    ..variant
                };
                batches.groups = vec![group.clone(), self.shadows.map_group.clone()];
            };
            for layer in layers() {
                choose(&mut batches, layer);
                let &Layer { scene, sway, upload, .. } = layer;
                upload.meshes.add_to(&mut batches, self.gpu, scene, sway, is_fine(picture).then_some(self.reliefs));
                match is_fine(picture).then(|| upload.segments.axes(self.gpu, scene, &batches)).flatten() {
                    Some(axes) => {
                        batches.groups.push(self.reliefs.bark(self.gpu, &batches.pipelines.layouts, upload.barks));
                        upload.segments.add_as_wood(&mut batches, self.gpu, self.forms, axes, sway);
                    }
                    None => upload.segments.add_to(&mut batches, self.forms),
                }
            }
            for layer in layers() {
                choose(&mut batches, layer);
                layer.upload.segments.add_faint_to(&mut batches, self.forms);
            }
        }
        if let Some(labels) = plant.upload.labels.as_ref().filter(|_| picture.readout.is_none()) {
            batches.variant.sways = plant.sway.is_some();
            labels.add_to(&mut batches, &plant.group);
        }
        let clear = if picture.transparent { Vec4::ZERO } else { centre.extend(1.0) };
        Pass::new(workspace.attachments(result, clear), batches.list)
    }
}
