//! A pipeline for each way of using the shaders, made on first use.

use std::collections::HashMap;

use crate::gpu::Gpu;
use crate::shaders::Program;
pub(crate) use crate::shaders::{Primitive, Variant};
use crate::{labels, meshes, segments, wood};

pub(crate) const COLOUR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub(crate) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
pub(crate) const RADIUS_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R16Float;
pub(crate) const SHADE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rg8Unorm;
pub(crate) const GROUND_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;

pub(crate) struct Layouts {
    /// Group 0 of `common.wgsl`.
    pub scene: wgpu::BindGroupLayout,
    pub shadow_map: wgpu::BindGroupLayout,
    /// A single texture.
    pub image: wgpu::BindGroupLayout,
    /// Group 2 of `wood.wgsl`.
    pub bark: wgpu::BindGroupLayout,
    /// Group 0 of `lens.wgsl` and `contact.wgsl`.
    pub with_depth: wgpu::BindGroupLayout,
}

impl Layouts {
    fn new(gpu: &Gpu) -> Self {
        use wgpu::{BindingType, BufferBindingType, SamplerBindingType, TextureSampleType, TextureViewDimension};
        let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let texture =
            |sample_type, view_dimension| BindingType::Texture { sample_type, view_dimension, multisampled: false };
        let filtered = |dimension| texture(TextureSampleType::Float { filterable: true }, dimension);
        let table = texture(TextureSampleType::Float { filterable: false }, TextureViewDimension::D2);
        let sampler = BindingType::Sampler(SamplerBindingType::Filtering);
        let layout = |label: &str, first: u32, types: &[BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entries: Vec<_> = (first..)
                .zip(types)
                .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
                .collect();
            let descriptor = wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries };
            gpu.device.create_bind_group_layout(&descriptor)
        };
        let scene = [
            buffer(BufferBindingType::Uniform),
            table,
            table,
            filtered(TextureViewDimension::D2Array),
            sampler,
            filtered(TextureViewDimension::D3),
            sampler,
            buffer(BufferBindingType::Storage { read_only: true }),
            buffer(BufferBindingType::Storage { read_only: true }),
            buffer(BufferBindingType::Uniform),
            table,
            table,
        ];
        let shadow_map = [
            texture(TextureSampleType::Depth, TextureViewDimension::D2Array),
            BindingType::Sampler(SamplerBindingType::Comparison),
        ];
        let depth_samples = BindingType::Texture {
            sample_type: TextureSampleType::Depth,
            view_dimension: TextureViewDimension::D2,
            multisampled: true,
        };
        Self {
            bark: layout("bark", 1, &[filtered(TextureViewDimension::D2Array)]),
            with_depth: layout("picture with depth", 0, &[buffer(BufferBindingType::Uniform), depth_samples, table]),
            scene: layout("scene", 0, &scene),
            shadow_map: layout("shadow map", 0, &shadow_map),
            image: layout("image", 0, &[filtered(TextureViewDimension::D2)]),
        }
    }

    fn of(&self, primitive: Primitive, variant: Variant) -> Vec<Option<&wgpu::BindGroupLayout>> {
        let layouts: &[_] = match primitive {
            Primitive::Finish { .. } => &[&self.image],
            Primitive::BlurRadii | Primitive::ContactShade => &[&self.with_depth],
            Primitive::Blur | Primitive::Darken => &[&self.with_depth, &self.image],
            Primitive::Label => &[&self.scene, &self.image],
            Primitive::Ground => &[&self.scene, &self.shadow_map, &self.image],
            _ if primitive == Primitive::Backdrop || variant.shadow_pass => &[&self.scene],
            Primitive::Wood => &[&self.scene, &self.shadow_map, &self.bark],
            _ if variant.veined => &[&self.scene, &self.shadow_map, &self.image],
            _ => &[&self.scene, &self.shadow_map],
        };
        layouts.iter().copied().map(Some).collect()
    }
}

pub(crate) struct Pipelines {
    device: wgpu::Device,
    pub layouts: Layouts,
    modules: HashMap<&'static str, wgpu::ShaderModule>,
    made: HashMap<(Primitive, Variant), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        Self { device: gpu.device.clone(), layouts: Layouts::new(gpu), modules: HashMap::new(), made: HashMap::new() }
    }

    pub fn count(&self) -> usize {
        self.made.len()
    }

    pub fn get(&mut self, primitive: Primitive, variant: Variant) -> &wgpu::RenderPipeline {
        let mut variant = variant.reduced_for(primitive);
        variant.wireframe &= self.device.features().contains(wgpu::Features::POLYGON_MODE_LINE);
        if !self.made.contains_key(&(primitive, variant)) {
            let pipeline = self.make(primitive, variant);
            self.made.insert((primitive, variant), pipeline);
        }
        &self.made[&(primitive, variant)]
    }

    fn make(&mut self, primitive: Primitive, variant: Variant) -> wgpu::RenderPipeline {
        let program = Program::of(primitive, variant);
        let label = Some(program.name);
        let module = &*self.modules.entry(program.name).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(program.text().into());
            self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source })
        });
        let bind_group_layouts = &self.layouts.of(primitive, variant);
        let layout = wgpu::PipelineLayoutDescriptor { label, bind_group_layouts, immediate_size: 0 };
        let options = wgpu::PipelineCompilationOptions { constants: &program.overrides, ..Default::default() };
        let buffers = vertex_layouts(primitive);
        let target = (!variant.shadow_pass).then(|| Some(colour_target(primitive, variant)));
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(&self.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(program.vertex),
                compilation_options: options.clone(),
                buffers,
            },
            fragment: program.fragment.map(|entry| wgpu::FragmentState {
                module,
                entry_point: Some(entry),
                compilation_options: options,
                targets: target.as_slice(),
            }),
            primitive: wgpu::PrimitiveState {
                topology: if buffers.is_empty() {
                    wgpu::PrimitiveTopology::TriangleStrip
                } else {
                    wgpu::PrimitiveTopology::TriangleList
                },
                // cpfg's cones are open, and show their inside.
                cull_mode: (matches!(primitive, Primitive::Ground | Primitive::Wood)
                    || primitive == Primitive::Solid && !variant.is_classic())
                .then_some(wgpu::Face::Back),
                polygon_mode: if variant.wireframe { wgpu::PolygonMode::Line } else { wgpu::PolygonMode::Fill },
                ..Default::default()
            },
            depth_stencil: depth_test(primitive, variant),
            multisample: wgpu::MultisampleState { count: variant.samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}

/// The layouts of a primitive's vertices and instances, or none if its shader makes the corners.
pub(crate) fn vertex_layouts(primitive: Primitive) -> &'static [Option<wgpu::VertexBufferLayout<'static>>] {
    match primitive {
        Primitive::Mesh => &meshes::LAYOUT,
        Primitive::SkinnedMesh => &meshes::SKINNED_LAYOUT,
        Primitive::Solid | Primitive::Strip | Primitive::FaintStrip => &segments::LAYOUT,
        Primitive::Blade { .. } | Primitive::PliantSolid => &meshes::PLIANT_LAYOUT,
        Primitive::Wood => &wood::LAYOUT,
        Primitive::Label => &labels::LAYOUT,
        _ => &[],
    }
}

fn colour_target(primitive: Primitive, variant: Variant) -> wgpu::ColorTargetState {
    let blends = variant.clear_pass
        || matches!(primitive, Primitive::Strip | Primitive::FaintStrip | Primitive::Ground | Primitive::Label);
    match primitive {
        Primitive::GroundShade => GROUND_FORMAT.into(),
        Primitive::ContactShade => SHADE_FORMAT.into(),
        Primitive::BlurRadii => RADIUS_FORMAT.into(),
        Primitive::Finish { is_red: false, format, .. } => format.into(),
        // A pixel is covered if either eye sees something there.
        Primitive::Finish { is_red: true, format, .. } => {
            let one = wgpu::BlendFactor::One;
            let operation = wgpu::BlendOperation::Max;
            let alpha = wgpu::BlendComponent { src_factor: one, dst_factor: one, operation };
            let blend = Some(wgpu::BlendState { color: wgpu::BlendComponent::REPLACE, alpha });
            wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::RED | wgpu::ColorWrites::ALPHA }
        }
        _ => wgpu::ColorTargetState {
            blend: (blends && variant.readout.is_none()).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            ..COLOUR_FORMAT.into()
        },
    }
}

fn depth_test(primitive: Primitive, variant: Variant) -> Option<wgpu::DepthStencilState> {
    let (compare, writes) = match primitive {
        Primitive::GroundShade | Primitive::Finish { .. } => return None,
        _ if primitive.is_filter() => return None,
        Primitive::Backdrop | Primitive::Ground | Primitive::Label => (wgpu::CompareFunction::Always, false),
        _ => {
            let is_opaque = !variant.clear_pass && primitive != Primitive::FaintStrip;
            (wgpu::CompareFunction::LessEqual, variant.shadow_pass || is_opaque || variant.readout.is_some())
        }
    };
    Some(wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(writes),
        depth_compare: Some(compare),
        stencil: Default::default(),
        bias: Default::default(),
    })
}
