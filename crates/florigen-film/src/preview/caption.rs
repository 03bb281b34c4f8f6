//! The step and the stage, written in a corner of a picture.

use florigen_growth::Stage;
use florigen_render::Picture;
use florigen_render::internal::{text_width, write_text};
use glam::{Vec2, Vec3};
use image::RgbaImage;

/// As a share of the picture's shorter side.
const TEXT_SIZE: f32 = 0.042;
const SMALLEST_TEXT_PIXELS: f32 = 10.0;

/// The step and the name of the latest stage, laid out for the corner of a picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Caption {
    /// What it says.
    pub text: String,
    /// The size of its letters.
    pub pixels: f32,
    /// The start of its baseline.
    pub pen: Vec2,
    /// Its sRGB colour.
    pub ink: Vec3,
    /// An outline in the backdrop's colour keeps it legible over the plant.
    pub outline: Vec3,
}

impl Caption {
    /// The caption for a time. The `stages` are in order of their steps.
    pub fn new(time: f64, stages: &[Stage], picture: &Picture) -> Caption {
        let step = (time + 1e-9).floor() as u32;
        let reached = &stages[..stages.partition_point(|stage| stage.step <= step)];
        let stage = reached.chunk_by(|a, b| a.step == b.step).next_back().map(|latest| &latest[0].label);
        let text = stage.map_or(format!("Step {step}"), |stage| format!("Step {step} · {stage}"));
        let [width, height] = picture.size.map(|side| side as f32);
        let usual = (TEXT_SIZE * width.min(height)).max(SMALLEST_TEXT_PIXELS);
        let pixels = usual * ((width - 2.0 * usual) / text_width(&text, usual)).clamp(0.3, 1.0);
        let outline = picture.background()[1];
        let ink = Vec3::splat(if outline.dot(Vec3::new(0.3, 0.59, 0.11)) > 0.5 { 0.2 } else { 0.92 });
        Caption { text, pixels, pen: Vec2::new(usual, height - usual), ink, outline }
    }

    /// Where it is written in the outline's colour first.
    pub fn outline_pens(&self) -> impl Iterator<Item = Vec2> {
        (0..8).map(|side| self.pen + Vec2::from_angle(side as f32 * std::f32::consts::FRAC_PI_4) * 0.07 * self.pixels)
    }

    /// Writes it on the picture that it was laid out for.
    pub fn write(&self, image: &mut RgbaImage) {
        self.outline_pens().for_each(|pen| write_text(image, &self.text, pen, self.pixels, self.outline));
        write_text(image, &self.text, self.pen, self.pixels, self.ink);
    }
}
