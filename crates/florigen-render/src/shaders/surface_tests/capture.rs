//! Reading back what a vertex shader computes.
//!
//! The shader runs as it does for a picture, with the renderer's buffers, layouts and bind group. But each vertex is
//! drawn alone, as a point in a viewport of one pixel, with a projection that takes everything to the middle of that.
//! A fragment shader writes the point's position and normal to two targets of floats.

use std::sync::Arc;

use florigen_scene::{Scene, Staging};
use glam::{Mat4, Vec3, Vec4};
use wgpu::TextureUsages as Usage;

use crate::buffers::Instances;
use crate::gpu::Gpu;
use crate::pipelines::vertex_layouts;
use crate::planner::Planner;
use crate::shaders::{Primitive, Program, Variant};
use crate::uniforms::Uniforms;
use crate::{Hull, Picture};

const FRAGMENT_SHADER: &str = "
struct Captured {
    @location(0) position: vec4f,
    @location(1) normal: vec4f,
}

@fragment
fn capture(in: Varyings) -> Captured {
    return Captured(vec4f(in.position, in.colour.r), vec4f(in.normal, 1.0));
}";
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Float;
/// The targets' width in pixels.
const WIDTH: u32 = 256;

/// Some vertices of one instance.
pub struct Draw {
    pub vertices: wgpu::Buffer,
    pub vertex_count: u32,
    pub instance: Instances,
}

/// What the shader made of one vertex.
pub struct Captured {
    pub position: Vec3,
    pub normal: Vec3,
    /// The red of its colour.
    pub red: f32,
}

/// Every vertex of the `draws` in order, as the primitive's entry point in `text` computes it. The `scene` gives the
/// materials and the lifts.
pub fn capture(gpu: &Gpu, primitive: Primitive, text: &str, scene: &Arc<Scene>, draws: &[Draw]) -> Vec<Captured> {
    let mut planner = Planner::new(gpu);
    let picture = Picture::new([1, 1], &Staging::default(), &Hull::of(scene));
    let mut uniforms = Uniforms::new(scene, 0, &picture, scene.bounds, picture.size);
    uniforms.clip_from_world = Mat4 { w_axis: Vec4::new(0.0, 0.0, 0.5, 1.0), ..Mat4::ZERO };
    planner.upload(gpu, scene, &picture);
    let groups = planner.bind(gpu, scene, &picture, &uniforms);
    let pipeline = pipeline(gpu, &planner.pipelines.layouts.scene, primitive, text);

    let count: u32 = draws.iter().map(|draw| draw.vertex_count).sum();
    let size = [WIDTH, count.div_ceil(WIDTH)];
    let usage = Usage::RENDER_ATTACHMENT | Usage::COPY_SRC;
    let targets = ["positions", "normals"].map(|label| gpu.texture(label, size, FORMAT, 1, usage));
    let views = targets.each_ref().map(|target| target.create_view(&Default::default()));
    let attachments = views.each_ref().map(|view| {
        Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: Default::default() })
    });

    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let descriptor = wgpu::RenderPassDescriptor { color_attachments: &attachments, ..Default::default() };
    let mut pass = encoder.begin_render_pass(&descriptor);
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &groups[0], &[]);
    let mut pixel = 0;
    for draw in draws {
        let run = draw.instance.sized(0.0..f32::INFINITY).next().unwrap();
        pass.set_vertex_buffer(0, draw.vertices.slice(..));
        pass.set_vertex_buffer(1, run.buffer.slice(..));
        for vertex in 0..draw.vertex_count {
            pass.set_viewport((pixel % WIDTH) as f32, (pixel / WIDTH) as f32, 1.0, 1.0, 0.0, 1.0);
            pass.draw(vertex..vertex + 1, 0..1);
            pixel += 1;
        }
    }
    drop(pass);
    gpu.queue.submit([encoder.finish()]);

    let [positions, normals] = targets.map(|target| read(gpu, &target));
    let captured = |(position, normal): (Vec4, Vec4)| {
        assert_eq!(normal.w, 1.0, "a vertex was not drawn");
        Captured { position: position.truncate(), normal: normal.truncate(), red: position.w }
    };
    positions.into_iter().zip(normals).take(count as usize).map(captured).collect()
}

fn pipeline(gpu: &Gpu, scene: &wgpu::BindGroupLayout, primitive: Primitive, text: &str) -> wgpu::RenderPipeline {
    let program = Program::of(primitive, Variant::default());
    let label = Some(program.name);
    let source = wgpu::ShaderSource::Wgsl([text, FRAGMENT_SHADER].concat().into());
    let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
    let layout = wgpu::PipelineLayoutDescriptor { label, bind_group_layouts: &[Some(scene)], immediate_size: 0 };
    let options = wgpu::PipelineCompilationOptions { constants: &program.overrides, ..Default::default() };
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label,
        layout: Some(&gpu.device.create_pipeline_layout(&layout)),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(program.vertex),
            compilation_options: options.clone(),
            buffers: vertex_layouts(primitive),
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some("capture"),
            compilation_options: options,
            targets: &[Some(FORMAT.into()), Some(FORMAT.into())],
        }),
        primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::PointList, ..Default::default() },
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

fn read(gpu: &Gpu, texture: &wgpu::Texture) -> Vec<Vec4> {
    let row_bytes = WIDTH * size_of::<Vec4>() as u32;
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("captured"),
        size: u64::from(row_bytes * texture.height()),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None };
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    gpu.queue.submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., |_| {});
    gpu.wait_until_idle().unwrap();
    let bytes = buffer.get_mapped_range(..).unwrap();
    bytes.chunks_exact(size_of::<Vec4>()).map(bytemuck::pod_read_unaligned).collect()
}
