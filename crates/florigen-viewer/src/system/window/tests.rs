//! The compositor, drawing into a texture instead of a window.

use std::sync::Arc;

use egui::{Color32, Context, FontId, Rect, Ui, pos2, vec2};
use florigen_render::Renderer;
use florigen_render::internal::{Gpu, RendererInternals};
use proptest::prelude::*;
use wgpu::{TextureFormat, TextureUsages};

use super::compositor::Compositor;
use super::damage::{Area, DisplayList};
use super::textures::Textures;
use crate::image::Image;

const SIZE: [u32; 2] = [256, 150];
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// A kind of shape, its corner and size, and a number that picks its colour or text.
type Thing = (u8, [f32; 4], u8);

fn paint(ui: &Ui, things: &[Thing], images: &[Arc<Image>]) {
    for &(kind, [x, y, width, height], number) in things {
        let rect = Rect::from_min_size(pos2(x, y), vec2(width, height));
        let colour = Color32::from_rgba_unmultiplied(number, 255 - number, 90, number | 64);
        match kind {
            0 => _ = ui.painter().rect_filled(rect, 3.0, colour),
            1 => _ = ui.painter_at(rect).circle_filled(rect.center(), width, colour),
            2 => {
                _ = ui.painter().text(
                    rect.min,
                    egui::Align2::LEFT_TOP,
                    char::from(number),
                    FontId::monospace(height),
                    colour,
                )
            }
            _ => images[usize::from(number) % images.len()].paint(ui.painter(), rect),
        }
    }
}

fn display_list(ctx: &Context, textures: &mut Textures, show: impl FnMut(&mut Ui)) -> DisplayList {
    let output = ctx.run_ui(Default::default(), show);
    textures.update(output.textures_delta);
    let primitives = ctx.tessellate(output.shapes, output.pixels_per_point);
    DisplayList::new(primitives, SIZE, output.pixels_per_point, |id| textures.revision(id))
}

fn plain_image(gpu: &Gpu, level: u8) -> Arc<Image> {
    let texture = gpu.texture("plain", [1, 1], FORMAT, 1, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST);
    gpu.queue.write_texture(texture.as_image_copy(), &[level, 0, 200, 255], Default::default(), texture.size());
    Arc::new(Image::in_texture(texture))
}

fn shown(
    gpu: &Gpu,
    compositor: &mut Compositor,
    display_list: &DisplayList,
    textures: &mut Textures,
    usage: TextureUsages,
) -> Vec<u8> {
    let target = gpu.texture("target", SIZE, FORMAT, 1, usage | TextureUsages::COPY_SRC);
    compositor.change_textures(textures.take_changes());
    let composed = compositor.compose(display_list, &target);
    let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
    let size = u64::from(4 * SIZE[0] * SIZE[1]);
    let buffer =
        gpu.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * SIZE[0]), rows_per_image: None };
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(
        target.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        target.size(),
    );
    gpu.queue.submit([composed, encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., |_| {});
    gpu.wait_until_idle().unwrap();
    buffer.get_mapped_range(..).unwrap().to_vec()
}

#[test]
fn a_window_that_is_mended_frame_by_frame_equals_one_drawn_afresh_on_a_new_device() {
    let renderer = Renderer::new().unwrap();
    let gpu = renderer.gpu();
    let images = [0, 120, 240].map(|level| plain_image(gpu, level));
    let thing = (0..4u8, [-20f32..200.0, -20f32..130.0, 4f32..90.0, 6f32..50.0], any::<u8>());
    // Each change replaces one of six things, or takes it away.
    let changes = prop::collection::vec((0..6usize, prop::option::weighted(0.85, thing)), 25);
    let config = ProptestConfig { cases: 8, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() };
    proptest!(config, |(changes in changes, scale in prop::sample::select(vec![1.0, 1.25, 2.0]))| {
        let ctx = Context::default();
        let mut textures = Textures::default();
        let mut things = [None; 6];
        ctx.set_zoom_factor(scale);
        let mut mending = Compositor::new(gpu, FORMAT);
        let mut last = None;
        for (index, thing) in changes {
            things[index] = thing;
            let present = Vec::from_iter(things.into_iter().flatten());
            let list = display_list(&ctx, &mut textures, |ui| paint(ui, &present, &images));
            last = Some((shown(gpu, &mut mending, &list, &mut textures, TextureUsages::COPY_DST), list));
        }
        let (mended, list) = last.unwrap();
        textures.start_again();
        let afresh = shown(gpu, &mut Compositor::new(gpu, FORMAT), &list, &mut textures, TextureUsages::RENDER_ATTACHMENT);
        prop_assert!(afresh.chunks(4).any(|pixel| pixel != &afresh[..4]));
        prop_assert!(mended.iter().zip(&afresh).all(|(a, b)| a.abs_diff(*b) <= 1));
    });
}

#[test]
fn a_new_picture_damages_only_its_rectangle_and_a_new_letter_only_its_cell() {
    let renderer = Renderer::new().unwrap();
    let images = [0, 255].map(|level| plain_image(renderer.gpu(), level));
    let ctx = Context::default();
    let mut textures = Textures::default();
    let mut fingerprint = |picture: u8, letter: u8| {
        let things = [
            (0, [0.0, 0.0, 256.0, 150.0], 9),
            (3, [101.0, 7.0, 140.0, 99.0], picture),
            (2, [40.0, 40.0, 1.0, 12.0], letter),
        ];
        display_list(&ctx, &mut textures, |ui| paint(ui, &things, &images)).fingerprint
    };
    let first = fingerprint(0, b'a');
    assert_eq!(fingerprint(0, b'a').damage_since(&first), []);
    assert_eq!(fingerprint(1, b'a').damage_since(&first), [Area { min: [101, 7], max: [241, 106] }]);
    assert_eq!(fingerprint(0, b'b').damage_since(&first), [Area { min: [32, 32], max: [64, 64] }]);
}
