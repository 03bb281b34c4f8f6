//! Bringing a picture from the device into main memory, a tile at a time.

use image::RgbaImage;
use wgpu::TextureUsages as Usage;

use crate::Error;
use crate::gpu::Gpu;
use crate::pipelines::COLOUR_FORMAT;

pub(crate) struct Tile {
    pub size: [u32; 2],
    pub texture: wgpu::Texture,
    buffer: wgpu::Buffer,
}

impl Tile {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("tile read back"),
            size: u64::from(row_bytes(size[0])) * u64::from(size[1]),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let texture = gpu.texture("tile", size, COLOUR_FORMAT, 1, Usage::RENDER_ATTACHMENT | Usage::COPY_SRC);
        Self { size, texture, buffer }
    }

    /// Waits for what has been drawn, and puts as much of it as fits into `image` at a corner.
    pub fn read(&self, gpu: &Gpu, image: &mut RgbaImage, [left, top]: [u32; 2]) -> Result<(), Error> {
        let tile_row = row_bytes(self.size[0]);
        let submission = gpu.guarded(|| {
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(tile_row), rows_per_image: None };
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            let destination = wgpu::TexelCopyBufferInfo { buffer: &self.buffer, layout };
            encoder.copy_texture_to_buffer(self.texture.as_image_copy(), destination, self.texture.size());
            let submission = gpu.queue.submit([encoder.finish()]);
            self.buffer.map_async(wgpu::MapMode::Read, .., |_| {});
            Ok(submission)
        })?;
        gpu.wait_for(&submission)?;
        gpu.guarded(|| {
            let mapped = self.buffer.get_mapped_range(..).map_err(|error| Error::Device(error.to_string()))?;
            let image_row = 4 * image.width() as usize;
            let width = 4 * self.size[0].min(image.width() - left) as usize;
            let rows = image.chunks_exact_mut(image_row).skip(top as usize);
            for (row, drawn) in rows.zip(mapped.chunks_exact(tile_row as usize)) {
                row[4 * left as usize..][..width].copy_from_slice(&drawn[..width]);
            }
            drop(mapped);
            self.buffer.unmap();
            Ok(())
        })
    }
}

fn row_bytes(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

pub(crate) fn unpremultiply(image::Rgba([red, green, blue, alpha]): &mut image::Rgba<u8>) {
    for channel in [red, green, blue] {
        *channel = (u32::from(*channel) * 255).checked_div((*alpha).into()).map_or(0, |value| value.min(255) as u8);
    }
}
