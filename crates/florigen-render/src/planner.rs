//! The passes that make one picture: shadows, the plant for each eye, and the finish that puts it in its target.

use std::sync::Arc;

use florigen_scene::{Bounds, Scene, SkyGrid};
use glam::{Mat4, Vec3, Vec4};
use wgpu::BindingResource::{Sampler, TextureView};

use crate::batch::Batches;
use crate::drawing::Pass;
use crate::gpu::Gpu;
use crate::picture::has_ground;
use crate::pipelines::{COLOUR_FORMAT, Pipelines, Primitive, Variant};
use crate::reliefs::Reliefs;
use crate::segments::SegmentForms;
use crate::shaders::Lighting;
use crate::stage::{FILL_COST, Layer, Stage, shadow_taps};
use crate::stereo::Eye;
use crate::sway::SwayTables;
use crate::targets::{Attachments, Margins, ShadowMap, Shadows, Workspace, view};
use crate::uniforms::{MOST_LAMPS, Uniforms, colour_map_table};
use crate::upload::{Upload, Uploads};
use crate::{Picture, contact, highlight, lens};

/// A viewer goes back and forth between a moving picture, a refined one and a thumbnail.
const MOST_WORKSPACES: usize = 3;
/// This is enough for those three on a 5K screen.
const MOST_WORKSPACE_SAMPLES: u64 = 80_000_000;

/// All that a shadow map depends on.
#[derive(Clone, PartialEq)]
struct ShadowCause {
    uploads: Vec<u64>,
    sway: Option<u64>,
    shadow_from_world: Mat4,
    near_map: Vec4,
    /// Pixel lines take their width from the camera, so zooming changes their shadows too.
    pixel: f32,
    sun_strength: f32,
    ground: Option<Bounds>,
}

/// What is kept on the device from one picture to the next.
pub(crate) struct Planner {
    pub pipelines: Pipelines,
    forms: SegmentForms,
    repeating: wgpu::Sampler,
    clamping: wgpu::Sampler,
    uploads: Uploads,
    sway: SwayTables,
    reliefs: Reliefs,
    colour_map: Option<(Vec<Vec3>, wgpu::TextureView)>,
    shadows: Shadows,
    shadow_cause: Option<ShadowCause>,
    /// The latest comes first.
    workspaces: Vec<Workspace>,
}

impl Planner {
    pub fn new(gpu: &Gpu) -> Self {
        let sampler = |label, address_mode, mipmap_filter| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                label: Some(label),
                address_mode_u: address_mode,
                address_mode_v: address_mode,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter,
                ..Default::default()
            })
        };
        let pipelines = Pipelines::new(gpu);
        Self {
            forms: SegmentForms::new(gpu),
            repeating: sampler("repeating", wgpu::AddressMode::Repeat, wgpu::MipmapFilterMode::Linear),
            clamping: sampler("clamping", wgpu::AddressMode::ClampToEdge, wgpu::MipmapFilterMode::Nearest),
            uploads: Uploads::default(),
            sway: SwayTables::new(gpu),
            reliefs: Reliefs::default(),
            colour_map: None,
            shadows: Shadows::new(gpu, &pipelines.layouts, 1),
            shadow_cause: None,
            workspaces: Vec::new(),
            pipelines,
        }
    }

    pub fn forget_shadows(&mut self) {
        self.shadow_cause = None;
    }

    /// Sends what the device does not have yet, and gives its size in bytes. [`Planner::plan`] draws these scenes.
    pub fn upload(&mut self, gpu: &Gpu, scene: &Arc<Scene>, picture: &Picture) -> usize {
        let scenes: Vec<_> = [scene].into_iter().chain(&picture.staging.scenery).collect();
        self.uploads.bring_forward(gpu, &scenes) + self.sway.upload(gpu, scene, picture.sway.as_ref())
    }

    /// The passes that fill `target` with the part of the picture that starts at `corner`.
    pub fn plan(
        &mut self,
        gpu: &Gpu,
        scene: &Scene,
        picture: &Picture,
        target: &wgpu::Texture,
        corner: [u32; 2],
    ) -> Vec<Pass> {
        let factor = picture.supersampling.clamp(1, 4);
        let eye_size = picture.stereo.map_or(picture.size, |stereo| stereo.eye_size(picture.size));
        let eyes = picture.stereo.map_or(vec![Eye::default()], |stereo| stereo.eyes(picture.size).into());
        let one_eye = Picture { size: eye_size, stereo: None, ..picture.clone() };
        let magnified = |sides: [u32; 2]| sides.map(|side| side * factor);
        let is_direct = factor == 1 && picture.stereo.is_none() && target.format() == COLOUR_FORMAT;

        let mut passes = Vec::new();
        let mut is_blank = true;
        for eye in eyes {
            // The columns of the picture that are both this eye's and the target's.
            let left = eye.left.max(corner[0]);
            let mut right = corner[0] + target.width();
            if !is_direct {
                right = right.min(eye.left + eye_size[0]);
            }
            let Some(width) = right.checked_sub(left).filter(|&width| width > 0) else { continue };
            let size = magnified([width, target.height()]);

            let space = picture.stage.union(scene.bounds);
            let mut uniforms =
                Uniforms::new(scene, self.uploads.kept[0].last_source, &one_eye, space, magnified(eye_size));
            if eye.offset != 0.0 {
                uniforms.clip_from_world *= picture.camera.parallax(eye.offset);
            }
            let margins = Margins::of(&one_eye);
            let margin = margins.sum();
            let offset = magnified([left - eye.left, corner[1]]).map(|start| start as f32 - margin as f32);
            let padded = size.map(|side| side + 2 * margin);
            let uniforms = uniforms.for_tile(offset.into(), padded, magnified(eye_size));

            self.bring_workspace_forward(gpu, padded, picture.samples(), margins);
            let result = if is_direct { view(target) } else { self.workspaces[0].unfinished(gpu) };
            self.plan_eye(gpu, scene, &one_eye, &uniforms, &result, &mut passes);
            passes.extend(contact::passes(
                gpu,
                &mut self.pipelines,
                &self.workspaces[0],
                (&one_eye, &uniforms),
                &result,
            ));
            let seen = (&one_eye, uniforms.clip_from_world);
            passes.extend(lens::passes(gpu, &mut self.pipelines, &self.workspaces[0], seen, &result));
            if !is_direct {
                let region = [left - corner[0], 0, width, target.height()];
                let mut batches = Batches::new(&mut self.pipelines, Variant { samples: 1, ..Variant::default() });
                batches.groups =
                    vec![gpu.bind("unfinished", &batches.pipelines.layouts.image, &[TextureView(&result)])];
                let finish = Primitive::Finish { factor, is_red: eye.is_red, format: target.format() };
                batches.add_square(finish, 2.0 * FILL_COST * size[0] as f32 * size[1] as f32);
                passes.push(Pass::new(Attachments::flat("finish", view(target), region, is_blank), batches.list));
                is_blank = false;
            }
        }
        passes
    }

    fn bring_workspace_forward(&mut self, gpu: &Gpu, size: [u32; 2], samples: u32, margins: Margins) {
        let known = self
            .workspaces
            .iter()
            .position(|known| (known.size, known.samples, known.margins) == (size, samples, margins));
        let workspace =
            known.map_or_else(|| Workspace::new(gpu, size, samples, margins), |index| self.workspaces.remove(index));
        let mut total = workspace.sample_count();
        self.workspaces.retain(|older| {
            total += older.sample_count();
            total <= MOST_WORKSPACE_SAMPLES
        });
        self.workspaces.insert(0, workspace);
        self.workspaces.truncate(MOST_WORKSPACES);
    }

    fn plan_eye(
        &mut self,
        gpu: &Gpu,
        scene: &Scene,
        picture: &Picture,
        uniforms: &Uniforms,
        result: &wgpu::TextureView,
        passes: &mut Vec<Pass>,
    ) {
        let groups = self.bind(gpu, scene, picture, uniforms);
        let casts = shadow_taps(picture) > 0;
        let near = uniforms.for_near_map();
        let mut near_groups = near.map(|near| self.bind(gpu, scene, picture, &near)).into_iter().flatten();
        let scenes = [scene].into_iter().chain(picture.staging.scenery.as_deref());
        let mut layers = Vec::new();
        for (scene, (upload, group)) in scenes.zip(self.uploads.kept.iter().zip(groups)) {
            let lighting = lighting(picture, layers.is_empty());
            let sway = picture.sway.as_deref().filter(|_| layers.is_empty());
            layers.push(Layer { scene, sway, upload, group, near_group: near_groups.next(), lighting });
        }
        let side = picture.quality.shadows().0;
        if casts && self.shadows.side != side {
            self.shadows = Shadows::new(gpu, &self.pipelines.layouts, side);
            self.shadow_cause = None;
        }
        let cause = ShadowCause {
            uploads: layers.iter().map(|layer| layer.upload.serial).collect(),
            sway: picture.sway.as_ref().map(|_| self.sway.serial),
            shadow_from_world: uniforms.shadow_from_world,
            near_map: uniforms.near_map,
            pixel: uniforms.pixel,
            sun_strength: uniforms.sun.w,
            ground: has_ground(&picture.staging, &picture.stage).then_some(picture.stage),
        };
        let mut stage = Stage {
            gpu,
            pipelines: &mut self.pipelines,
            reliefs: &mut self.reliefs,
            forms: &self.forms,
            shadows: &self.shadows,
            layers,
            picture,
            uniforms,
        };
        if casts && self.shadow_cause.as_ref() != Some(&cause) {
            passes.push(stage.shadow_map(ShadowMap::Wide));
            passes.extend(near.map(|_| stage.shadow_map(ShadowMap::Near)));
            if cause.ground.is_some() {
                passes.push(stage.ground_shade());
            }
            self.shadow_cause = Some(cause);
        }
        passes.push(stage.plant(&self.workspaces[0], result));
    }

    /// Bind group 0 for the plant, and for its scenery if it has any.
    pub fn bind(&mut self, gpu: &Gpu, scene: &Scene, picture: &Picture, uniforms: &Uniforms) -> Vec<wgpu::BindGroup> {
        let classic = picture.staging.classic.as_ref();
        let plant = &mut self.uploads.kept[0];
        let grid = if classic.is_some() { SkyGrid::OPEN } else { SkyGrid::around(picture.stage.union(scene.bounds)) };
        let sky = plant.sky(gpu, scene, grid);
        plant.set_label_scale(gpu, &self.pipelines.layouts, scene, uniforms.line_scale);

        let colours = classic.map_or(&[][..], |classic| &classic.colour_map);
        self.colour_map.take_if(|(known, _)| known != colours);
        let (_, colour_map) = self.colour_map.get_or_insert_with(|| (colours.to_vec(), colour_map_table(gpu, colours)));

        let uniforms = gpu.buffer("uniforms", bytemuck::bytes_of(uniforms), wgpu::BufferUsages::UNIFORM);
        let bind = |(upload, highlights): (&Upload, &[_])| {
            let changes = highlight::changes(highlights);
            let highlights = gpu.buffer("highlights", bytemuck::cast_slice(&changes), wgpu::BufferUsages::STORAGE);
            let resources = [
                uniforms.as_entire_binding(),
                TextureView(&upload.materials),
                TextureView(colour_map),
                TextureView(&upload.layers.view),
                Sampler(&self.repeating),
                TextureView(&sky),
                Sampler(&self.clamping),
                highlights.as_entire_binding(),
                upload.lifts.as_entire_binding(),
            ];
            gpu.bind("scene", &self.pipelines.layouts.scene, &[&resources[..], &self.sway.bindings()].concat())
        };
        let highlights = [&picture.highlights[..]].into_iter().chain(picture.staging.scenery.as_ref().map(|_| &[][..]));
        self.uploads.kept.iter().zip(highlights).map(bind).collect()
    }
}

/// The scenery's colours are its own, even where the plant's are entries of a colour map.
fn lighting(picture: &Picture, is_plant: bool) -> Lighting {
    match &picture.staging.classic {
        None => Lighting::SunAndSky,
        Some(classic) if !classic.lit => Lighting::Unlit,
        Some(classic) if is_plant && !classic.colour_map.is_empty() => Lighting::ColourMap,
        Some(classic) => Lighting::Lamps(classic.lamps.len().min(MOST_LAMPS) as u8),
    }
}
