//! A model's images as the layers of one texture, so that any organ can use any of them.

use std::sync::Arc;

use florigen_scene::Texture;
use image::RgbaImage;
use image::imageops::{self, FilterType};

use crate::gpu::Gpu;

const MAX_SIDE: u32 = 2048;
const MAX_TEXELS: u32 = 32 << 20;
/// Small images that ask for sharp texels are enlarged to this, since all layers are sampled alike.
const SHARP_SIDE: u32 = 256;

pub(crate) struct Layers {
    pub textures: Arc<[Texture]>,
    pub view: wgpu::TextureView,
}

impl Layers {
    pub fn new(gpu: &Gpu, textures: &Arc<[Texture]>) -> Self {
        let white = [Texture::new([1, 1], vec![255; 4])];
        let most = gpu.device.limits().max_texture_array_layers as usize;
        let layers = if textures.is_empty() { &white[..] } else { &textures[..textures.len().min(most)] };
        let wanted =
            |texture: &Texture| texture.size[0].max(texture.size[1]).max(if texture.smooth { 1 } else { SHARP_SIDE });
        let affordable = 1 << (MAX_TEXELS / layers.len() as u32).isqrt().ilog2();
        let side = layers.iter().map(wanted).fold(1, u32::max).next_power_of_two().min(MAX_SIDE).min(affordable);
        let texels: Vec<u8> = layers.iter().flat_map(|texture| mipmaps(texture, side)).flatten().collect();
        let size = [side, side, layers.len() as u32];
        let view = gpu.mipmapped("model's images", size, wgpu::TextureViewDimension::D2Array, &texels);
        Self { textures: textures.clone(), view }
    }
}

/// Premultiplied, so that the colour under a cut-out does not bleed into its edge.
fn mipmaps(texture: &Texture, side: u32) -> impl Iterator<Item = Vec<u8>> {
    let mut image = RgbaImage::from_raw(texture.size[0], texture.size[1], texture.rgba.clone())
        .unwrap_or_else(|| RgbaImage::new(1, 1));
    for image::Rgba([red, green, blue, alpha]) in image.pixels_mut() {
        for channel in [red, green, blue] {
            *channel = (u16::from(*channel) * u16::from(*alpha) / 255) as u8;
        }
    }
    let largest =
        imageops::resize(&image, side, side, if texture.smooth { FilterType::Triangle } else { FilterType::Nearest });
    let halved = |level: &RgbaImage| {
        (level.width() > 1).then(|| imageops::thumbnail(level, level.width() / 2, level.width() / 2))
    };
    std::iter::successors(Some(largest), halved).map(RgbaImage::into_raw)
}
