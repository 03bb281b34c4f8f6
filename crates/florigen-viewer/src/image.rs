//! A picture that stays on the graphics device, and how a panel shows it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use florigen_render::internal::Gpu;

/// An opaque picture in sRGB.
pub(super) struct Image {
    pub texture: wgpu::Texture,
    /// It is different for each picture, also when a texture is used again.
    pub serial: u64,
}

impl Image {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
        Self::in_texture(gpu.texture("picture", size, wgpu::TextureFormat::Rgba8Unorm, 1, usage))
    }

    pub fn in_texture(texture: wgpu::Texture) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self { texture, serial: MADE.fetch_add(1, Ordering::Relaxed) }
    }

    pub fn size(&self) -> [u32; 2] {
        [self.texture.width(), self.texture.height()]
    }

    pub fn aspect_ratio(&self) -> f32 {
        self.texture.width() as f32 / self.texture.height() as f32
    }

    /// Stretches it over a rectangle. The window's compositor recognises the shape, and does the drawing.
    pub fn paint(self: &Arc<Self>, painter: &egui::Painter, rect: egui::Rect) {
        painter.add(egui::PaintCallback { rect, callback: self.clone() });
    }
}
