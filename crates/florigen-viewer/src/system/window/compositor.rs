//! The window's picture, kept on the device, and drawn again only where it has changed.

use egui::epaint::{ClippedPrimitive, Mesh, Primitive};
use egui_wgpu::{Callback, CallbackResources, CallbackTrait, ScreenDescriptor};
use florigen_render::internal::Gpu;
use wgpu::TextureUsages as Usage;

use super::damage::{Area, Content, DisplayList, Fingerprint};
use super::textures::Change;
use crate::theme;

pub(super) struct Compositor {
    gpu: Gpu,
    format: wgpu::TextureFormat,
    panels: egui_wgpu::Renderer,
    /// Draws a texture with `shaders/image.wgsl`.
    stretching: wgpu::RenderPipeline,
    smoothing: wgpu::Sampler,
    canvas: Option<wgpu::Texture>,
    /// What the canvas shows.
    pub drawn: Fingerprint,
}

impl Compositor {
    /// The format is not an sRGB one, since egui and the plant's pictures are encoded already.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let module = &gpu.device.create_shader_module(wgpu::include_wgsl!("../../../../../shaders/image.wgsl"));
        let stretching = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("image"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(format.into())],
            }),
            primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let smoothing = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("smoothing"),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        let panels = egui_wgpu::Renderer::new(&gpu.device, format, options);
        Self { gpu: gpu.clone(), format, panels, stretching, smoothing, canvas: None, drawn: Fingerprint::default() }
    }

    pub fn change_textures(&mut self, changes: Vec<Change>) {
        for change in changes {
            match change {
                Change::Set(id, delta) => self.panels.update_texture(&self.gpu.device, &self.gpu.queue, id, &delta),
                Change::Free(id) => self.panels.free_texture(&id),
            }
        }
    }

    /// The commands that put a frame into a texture of its size. They must be submitted before the next are made.
    pub fn compose(&mut self, display_list: &DisplayList, target: &wgpu::Texture) -> wgpu::CommandBuffer {
        let device = &self.gpu.device;
        let queue = &self.gpu.queue;
        self.canvas.take_if(|canvas| [canvas.width(), canvas.height()] != display_list.size);
        let usage = Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING | Usage::COPY_SRC;
        let canvas = self
            .canvas
            .get_or_insert_with(|| self.gpu.texture("canvas", display_list.size, self.format, 1, usage))
            .clone();
        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("window") });

        let damage = display_list.fingerprint.damage_since(&self.drawn);
        let primitives: Vec<_> = damage.into_iter().flat_map(|area| self.repairs(display_list, area)).collect();
        let screen =
            ScreenDescriptor { size_in_pixels: display_list.size, pixels_per_point: display_list.pixels_per_point };
        if !primitives.is_empty() {
            self.panels.update_buffers(device, queue, &mut encoder, &primitives, &screen);
            self.panels.render(&mut self.begin(&mut encoder, &canvas, wgpu::LoadOp::Load), &primitives, &screen);
        }
        self.drawn.clone_from(&display_list.fingerprint);

        if target.usage().contains(Usage::COPY_DST) {
            encoder.copy_texture_to_texture(canvas.as_image_copy(), target.as_image_copy(), canvas.size());
        } else {
            self.stretched(&canvas).draw(&mut self.begin(
                &mut encoder,
                target,
                wgpu::LoadOp::Clear(wgpu::Color::BLACK),
            ));
        }
        encoder.finish()
    }

    /// What must be drawn to bring one area up to date.
    fn repairs(&self, display_list: &DisplayList, area: Area) -> Vec<ClippedPrimitive> {
        let clipped = |clip: Area, primitive| ClippedPrimitive {
            clip_rect: clip.in_points(display_list.pixels_per_point),
            primitive,
        };
        let cover = display_list
            .layers
            .iter()
            .rposition(|layer| matches!(layer.content, Content::Image(..)) && layer.clip.holds(area));
        let mut repairs = Vec::new();
        if cover.is_none() {
            let mut background = Mesh::default();
            background.add_colored_rect(area.in_points(display_list.pixels_per_point).expand(1.0), theme::PANEL);
            repairs.push(clipped(area, Primitive::Mesh(background)));
        }
        for layer in &display_list.layers[cover.unwrap_or(0)..] {
            let Some(clip) = layer.clip.intersection(area) else { continue };
            match &layer.content {
                Content::Image(image, rect) => {
                    let callback = Callback::new_paint_callback(*rect, self.stretched(&image.texture));
                    repairs.push(clipped(clip, Primitive::Callback(callback)));
                }
                Content::Mesh(mesh, areas) => {
                    let touches =
                        |touched: &Option<Area>| touched.is_some_and(|touched| touched.intersection(clip).is_some());
                    let corners = mesh
                        .indices
                        .chunks(3)
                        .zip(areas)
                        .filter(|(_, touched)| touches(touched))
                        .flat_map(|(corners, _)| corners);
                    let vertices: Vec<_> = corners.map(|&corner| mesh.vertices[corner as usize]).collect();
                    if !vertices.is_empty() {
                        let indices = (0..vertices.len() as u32).collect();
                        repairs.push(clipped(
                            clip,
                            Primitive::Mesh(Mesh { indices, vertices, texture_id: mesh.texture_id }),
                        ));
                    }
                }
            }
        }
        repairs
    }

    fn stretched(&self, texture: &wgpu::Texture) -> Stretched {
        let view = texture.create_view(&Default::default());
        let resources = [wgpu::BindingResource::TextureView(&view), wgpu::BindingResource::Sampler(&self.smoothing)];
        let group = self.gpu.bind("image", &self.stretching.get_bind_group_layout(0), &resources);
        Stretched { pipeline: self.stretching.clone(), group }
    }

    fn begin(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        texture: &wgpu::Texture,
        load: wgpu::LoadOp<wgpu::Color>,
    ) -> wgpu::RenderPass<'static> {
        let view =
            &texture.create_view(&wgpu::TextureViewDescriptor { format: Some(self.format), ..Default::default() });
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let descriptor = wgpu::RenderPassDescriptor {
            label: Some("window"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            ..Default::default()
        };
        encoder.begin_render_pass(&descriptor).forget_lifetime()
    }
}

/// A texture, ready to be drawn over the viewport.
struct Stretched {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
}

impl Stretched {
    fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.draw(0..4, 0..1);
    }
}

impl CallbackTrait for Stretched {
    fn paint(&self, _: egui::PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, _: &CallbackResources) {
        self.draw(pass);
    }
}
