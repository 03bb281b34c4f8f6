//! The font, and captions on a finished image.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::{Vec2, Vec3};
use image::RgbaImage;

pub(crate) static FONT: LazyLock<Option<FontRef<'static>>> =
    LazyLock::new(|| FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR).ok());

/// The width in pixels of one line of text, in letters that are so many pixels high.
pub fn text_width(text: &str, pixels: f32) -> f32 {
    FONT.as_ref().map_or(0.0, |font| text.chars().map(|ch| font.as_scaled(pixels).h_advance(font.glyph_id(ch))).sum())
}

/// Writes one line over an image with straight alpha. `pen` is the start of its baseline.
pub fn write_text(image: &mut RgbaImage, text: &str, mut pen: Vec2, pixels: f32, colour: Vec3) {
    let Some(font) = FONT.as_ref() else { return };
    for id in text.chars().filter(|ch| !ch.is_control()).map(|ch| font.glyph_id(ch)) {
        if let Some(outline) = font.outline_glyph(id.with_scale_and_position(pixels, (pen.x, pen.y))) {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                let x = (corner.x as i32).wrapping_add(x as i32);
                let y = (corner.y as i32).wrapping_add(y as i32);
                let Some(pixel) = image.get_pixel_mut_checked(x as u32, y as u32).filter(|_| coverage > 0.0) else {
                    return;
                };
                let [red, green, blue, alpha] = pixel.0.map(|channel| f32::from(channel) / 255.0);
                let covered = alpha + (1.0 - alpha) * coverage;
                let mixed = Vec3::new(red, green, blue).lerp(colour, (coverage / covered).min(1.0));
                pixel.0 = mixed.extend(covered).to_array().map(|channel| (channel * 255.0 + 0.5) as u8);
            });
        }
        pen.x += font.as_scaled(pixels).h_advance(id);
    }
}
