//! The textures that a picture is drawn into, and reading them back.

use image::RgbaImage;
use wgpu::TextureUsages as Usage;

use crate::Error;
use crate::gpu::Gpu;
use crate::pipelines::{COLOUR_FORMAT, DEPTH_FORMAT, GROUND_FORMAT, Pipelines};

const GROUND_SIDE: u32 = 256;

/// One tile of a picture.
pub(crate) struct Tile {
    pub size: [u32; 2],
    pub samples: u32,
    colour: wgpu::Texture,
    multisampled: Option<wgpu::TextureView>,
    depth: wgpu::TextureView,
    readback: wgpu::Buffer,
}

fn view(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&Default::default())
}

fn begin<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    colour: Option<wgpu::RenderPassColorAttachment<'_>>,
    depth: Option<(&wgpu::TextureView, wgpu::StoreOp)>,
) -> wgpu::RenderPass<'e> {
    let depth_stencil_attachment = depth.map(|(view, store)| wgpu::RenderPassDepthStencilAttachment {
        view,
        depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store }),
        stencil_ops: None,
    });
    let color_attachments = colour.is_some().then_some(colour);
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: color_attachments.as_slice(),
        depth_stencil_attachment,
        ..Default::default()
    })
}

impl Tile {
    pub fn new(gpu: &Gpu, size: [u32; 2], samples: u32) -> Self {
        let readback = wgpu::BufferDescriptor {
            label: None,
            size: u64::from(row_bytes(size[0])) * u64::from(size[1]),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        };
        Self {
            size,
            samples,
            colour: gpu.texture(size, COLOUR_FORMAT, 1, Usage::RENDER_ATTACHMENT | Usage::COPY_SRC),
            multisampled: (samples > 1)
                .then(|| view(&gpu.texture(size, COLOUR_FORMAT, samples, Usage::RENDER_ATTACHMENT))),
            depth: view(&gpu.texture(size, DEPTH_FORMAT, samples, Usage::RENDER_ATTACHMENT)),
            readback: gpu.device.create_buffer(&readback),
        }
    }

    pub fn begin<'e>(&self, encoder: &'e mut wgpu::CommandEncoder, clear: glam::Vec4) -> wgpu::RenderPass<'e> {
        let ([r, g, b, a], resolved) = (clear.to_array().map(f64::from), view(&self.colour));
        let colour = wgpu::RenderPassColorAttachment {
            view: self.multisampled.as_ref().unwrap_or(&resolved),
            depth_slice: None,
            resolve_target: self.multisampled.as_ref().map(|_| &resolved),
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                store: if self.multisampled.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store },
            },
        };
        begin(encoder, Some(colour), Some((&self.depth, wgpu::StoreOp::Discard)))
    }

    /// Runs `encoder`, and puts the tile into `image` at `offset`, reduced by `factor`.
    pub fn read(
        &self,
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        image: &mut RgbaImage,
        offset: [u32; 2],
        factor: u32,
    ) -> Result<(), Error> {
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(row_bytes(self.size[0])),
            rows_per_image: None,
        };
        encoder.copy_texture_to_buffer(
            self.colour.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &self.readback, layout },
            self.colour.size(),
        );
        gpu.queue.submit([encoder.finish()]);
        self.readback.map_async(wgpu::MapMode::Read, .., |_| {});
        let failed = |error: &dyn std::error::Error| Error::Device(error.to_string());
        gpu.device.poll(wgpu::PollType::wait_indefinitely()).map_err(|error| failed(&error))?;
        gpu.check()?;
        let mapped = self.readback.get_mapped_range(..).map_err(|error| failed(&error))?;

        let [left, top, factor] = [offset[0] / factor, offset[1] / factor, factor].map(|n| n as usize);
        let (image_row, tile_row) = (4 * image.width() as usize, row_bytes(self.size[0]) as usize);
        let width = (4 * self.size[0] as usize / factor).min(image_row - 4 * left);
        for (row, band) in image.chunks_exact_mut(image_row).skip(top).zip(mapped.chunks_exact(tile_row * factor)) {
            reduce(band, tile_row, factor, &mut row[4 * left..][..width]);
        }
        drop(mapped);
        self.readback.unmap();
        Ok(())
    }
}

fn row_bytes(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

/// Averages squares of `factor` pixels from a band of that many rows.
fn reduce(band: &[u8], row_bytes: usize, factor: usize, out: &mut [u8]) {
    if factor == 1 {
        return out.copy_from_slice(&band[..out.len()]);
    }
    for (x, pixel) in out.chunks_exact_mut(4).enumerate() {
        let mut sums = [factor * factor / 2; 4];
        for source in band.chunks_exact(row_bytes).flat_map(|row| row[4 * x * factor..][..4 * factor].chunks_exact(4)) {
            sums.iter_mut().zip(source).for_each(|(sum, &channel)| *sum += usize::from(channel));
        }
        pixel.copy_from_slice(&sums.map(|sum| (sum / (factor * factor)) as u8));
    }
}

/// The sun's view of the plant, and the shade that follows from it on the ground.
pub(crate) struct Shadows {
    pub side: u32,
    map: wgpu::TextureView,
    ground: wgpu::TextureView,
    /// Bind groups 1 and 2.
    pub groups: [wgpu::BindGroup; 2],
}

impl Shadows {
    pub fn new(gpu: &Gpu, pipelines: &Pipelines, side: u32) -> Self {
        let usage = Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING;
        let (map, ground) = (
            view(&gpu.texture([side; 2], DEPTH_FORMAT, 1, usage)),
            view(&gpu.texture([GROUND_SIDE; 2], GROUND_FORMAT, 1, usage)),
        );
        let comparing = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::LessEqual),
            ..Default::default()
        });
        let groups = [
            gpu.bind(
                &pipelines.layouts[1],
                &[wgpu::BindingResource::TextureView(&map), wgpu::BindingResource::Sampler(&comparing)],
            ),
            gpu.bind(&pipelines.layouts[2], &[wgpu::BindingResource::TextureView(&ground)]),
        ];
        Self { side, map, ground, groups }
    }

    pub fn begin_map<'e>(&self, encoder: &'e mut wgpu::CommandEncoder) -> wgpu::RenderPass<'e> {
        begin(encoder, None, Some((&self.map, wgpu::StoreOp::Store)))
    }

    pub fn begin_ground<'e>(&self, encoder: &'e mut wgpu::CommandEncoder) -> wgpu::RenderPass<'e> {
        let colour = wgpu::RenderPassColorAttachment {
            view: &self.ground,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        begin(encoder, Some(colour), None)
    }
}
