//! The shaders, and a pipeline for each way of using them, made on first use.

use std::collections::HashMap;
use std::ops::Range;

use crate::buffers::{IndexedMesh, Instances};
use crate::gpu::Gpu;
use crate::{meshes, segments};

pub(crate) const COLOUR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub(crate) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
pub(crate) const GROUND_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;

macro_rules! shader {
    ($($file:literal),+) => { concat!($(include_str!(concat!("../../../shaders/", $file))),+) };
}

const MESH_SHADER: &str = shader!("frame.wgsl", "shading.wgsl", "mesh.wgsl");
const SEGMENT_SHADER: &str = shader!("frame.wgsl", "shading.wgsl", "segment.wgsl");
const SURROUNDINGS_SHADER: &str = shader!("frame.wgsl", "surroundings.wgsl");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    Mesh,
    Solid,
    Strip,
    FaintStrip,
    Backdrop,
    GroundShade,
    Ground,
}

/// The shaders' `override` constants, and the state that goes with them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub classic: bool,
    pub textured: bool,
    pub wireframe: bool,
    pub shadow_taps: u32,
    pub clear_pass: bool,
    pub shadow_pass: bool,
    pub samples: u32,
}

pub(crate) struct Pipelines {
    device: wgpu::Device,
    /// The scene's own data, the shadow map, and the ground's shade.
    pub layouts: [wgpu::BindGroupLayout; 3],
    shaders: [wgpu::ShaderModule; 3],
    made: HashMap<(Primitive, Variant), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        use wgpu::{BindingType, BufferBindingType, SamplerBindingType, TextureSampleType, TextureViewDimension};
        let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let texture =
            |sample_type, view_dimension| BindingType::Texture { sample_type, view_dimension, multisampled: false };
        let (storage, float) =
            (buffer(BufferBindingType::Storage { read_only: true }), TextureSampleType::Float { filterable: true });
        let sampler = BindingType::Sampler(SamplerBindingType::Filtering);
        let layout = |types: &[BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entries: Vec<_> = (0..)
                .zip(types)
                .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
                .collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let (images, sky) = (texture(float, TextureViewDimension::D2Array), texture(float, TextureViewDimension::D3));
        let layouts = [
            layout(&[buffer(BufferBindingType::Uniform), storage, storage, images, sampler, sky, sampler, storage]),
            layout(&[
                texture(TextureSampleType::Depth, TextureViewDimension::D2),
                BindingType::Sampler(SamplerBindingType::Comparison),
            ]),
            layout(&[texture(float, TextureViewDimension::D2)]),
        ];
        let shaders = [MESH_SHADER, SEGMENT_SHADER, SURROUNDINGS_SHADER].map(|source| {
            gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor {
                label: None,
                source: wgpu::ShaderSource::Wgsl(source.into()),
            })
        });
        Self { device: gpu.device.clone(), layouts, shaders, made: HashMap::new() }
    }

    fn get(&mut self, primitive: Primitive, mut variant: Variant) -> &wgpu::RenderPipeline {
        // Fewer variants mean fewer shaders to compile, which takes long on a software rasteriser.
        variant.textured &= primitive == Primitive::Mesh;
        variant.wireframe &= matches!(primitive, Primitive::Mesh | Primitive::Solid)
            && self.device.features().contains(wgpu::Features::POLYGON_MODE_LINE);
        if matches!(primitive, Primitive::Backdrop | Primitive::GroundShade | Primitive::Ground) {
            variant = Variant { samples: variant.samples, ..Variant::default() };
        }
        if !self.made.contains_key(&(primitive, variant)) {
            self.made.insert((primitive, variant), self.make(primitive, variant));
        }
        &self.made[&(primitive, variant)]
    }

    fn make(&self, primitive: Primitive, variant: Variant) -> wgpu::RenderPipeline {
        let (shader, vertex, fragment, buffers, groups): (_, _, _, &[_], _) = match primitive {
            Primitive::Mesh => (0, "vertex", "fragment", &meshes::LAYOUT, 2),
            Primitive::Solid => (1, "solid", "fragment", &segments::LAYOUT, 2),
            Primitive::Strip | Primitive::FaintStrip => (1, "strip", "fragment", &segments::LAYOUT, 2),
            Primitive::Backdrop => (2, "whole_target", "backdrop", &[], 1),
            Primitive::GroundShade => (2, "whole_target", "shade_ground", &[], 2),
            Primitive::Ground => (2, "ground_corner", "ground", &[], 3),
        };
        let layouts: Vec<_> =
            self.layouts.iter().take(if variant.shadow_pass { 1 } else { groups }).map(Some).collect();
        let layout = wgpu::PipelineLayoutDescriptor { label: None, bind_group_layouts: &layouts, immediate_size: 0 };
        let constants = [
            ("CLASSIC", variant.classic.into()),
            ("TEXTURED", variant.textured.into()),
            ("SHADOW_TAPS", variant.shadow_taps.into()),
            ("CLEAR_PASS", variant.clear_pass.into()),
            ("SHADOW_PASS", variant.shadow_pass.into()),
        ];
        let (module, options) =
            (&self.shaders[shader], wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() });
        let blends =
            variant.clear_pass || matches!(primitive, Primitive::Strip | Primitive::FaintStrip | Primitive::Ground);
        let targets = [Some(wgpu::ColorTargetState {
            format: if primitive == Primitive::GroundShade { GROUND_FORMAT } else { COLOUR_FORMAT },
            blend: blends.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            write_mask: wgpu::ColorWrites::ALL,
        })];
        let (fragment, targets): (_, &[_]) =
            if variant.shadow_pass { (variant.textured.then_some("cut_out"), &[]) } else { (Some(fragment), &targets) };
        let is_behind_all = matches!(primitive, Primitive::Backdrop | Primitive::Ground);
        let writes_depth =
            variant.shadow_pass || !(variant.clear_pass || is_behind_all || primitive == Primitive::FaintStrip);
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&self.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: options.clone(),
                buffers,
            },
            fragment: fragment.map(|entry| wgpu::FragmentState {
                module,
                entry_point: Some(entry),
                compilation_options: options,
                targets,
            }),
            primitive: wgpu::PrimitiveState {
                topology: if buffers.is_empty() {
                    wgpu::PrimitiveTopology::TriangleStrip
                } else {
                    wgpu::PrimitiveTopology::TriangleList
                },
                // cpfg's cones are open, and show their inside.
                cull_mode: (primitive == Primitive::Ground || primitive == Primitive::Solid && !variant.classic)
                    .then_some(wgpu::Face::Back),
                polygon_mode: if variant.wireframe { wgpu::PolygonMode::Line } else { wgpu::PolygonMode::Fill },
                ..Default::default()
            },
            depth_stencil: (primitive != Primitive::GroundShade).then(|| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(writes_depth),
                depth_compare: Some(if is_behind_all {
                    wgpu::CompareFunction::Always
                } else {
                    wgpu::CompareFunction::LessEqual
                }),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: variant.samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}

/// A render pass that picks its own pipelines.
pub(crate) struct Pass<'a, 'encoder> {
    pub pass: wgpu::RenderPass<'encoder>,
    pub pipelines: &'a mut Pipelines,
    pub variant: Variant,
    /// The size of a pixel in the model's units, which decides the level of detail.
    pub pixel: f32,
    pub draw_calls: &'a mut usize,
}

impl Pass<'_, '_> {
    /// Draws those instances whose size lies within `sizes`.
    pub fn draw(&mut self, primitive: Primitive, mesh: &IndexedMesh, instances: &Instances, sizes: Range<f32>) {
        let run = instances.sized(sizes);
        if !run.is_empty() && !mesh.is_empty() {
            self.pass.set_pipeline(self.pipelines.get(primitive, self.variant));
            *self.draw_calls += instances.draw(&mut self.pass, mesh, run);
        }
    }

    pub fn draw_square(&mut self, primitive: Primitive) {
        self.pass.set_pipeline(self.pipelines.get(primitive, self.variant));
        self.pass.draw(0..4, 0..1);
        *self.draw_calls += 1;
    }
}
