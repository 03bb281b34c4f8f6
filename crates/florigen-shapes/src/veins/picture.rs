//! Veins as an image. They lie in grooves, and the tissue between them swells like a quilt.

use glam::Vec2;
use image::imageops::fast_blur;
use image::{ImageBuffer, Luma};

use super::Network;
use crate::relief::{Relief, Sample};

/// About how many texels an image has.
const TEXELS: f32 = 360_000.0;
const MOST_SIDE: f32 = 1536.0;
/// A thinner vein is drawn this wide, in texels, and fainter.
const LEAST_WIDTH: f32 = 1.3;
/// For the grooves and for the quilt: the blur's radius and the depth, in texels.
const HOLLOWS: [(f32, f32); 2] = [(1.6, 1.1), (9.0, 15.0)];

pub(super) fn draw(network: &Network, [low, high]: [Vec2; 2]) -> Relief {
    let extent = high - low;
    let scale = (TEXELS / extent.element_product()).sqrt().min(MOST_SIDE / extent.max_element());
    let size = (extent * scale).round().max(Vec2::splat(8.0));
    let mut veins = ImageBuffer::<Luma<f32>, _>::new(size.x as u32, size.y as u32);
    for node in &network.nodes[1..] {
        let ends = [network.nodes[node.parent].place, node.place].map(|place| (place - low) / extent * size);
        stroke(&mut veins, ends, node.width * scale);
    }
    let [grooves, quilt] = HOLLOWS.map(|(radius, _)| fast_blur(&veins, radius));
    let samples = veins.iter().zip(grooves.iter()).zip(quilt.iter()).map(|((&mark, groove), quilt)| Sample {
        mark,
        height: -HOLLOWS[0].1 * groove - HOLLOWS[1].1 * quilt,
        tone: 0.5 * quilt - 0.08,
    });
    Relief::new([veins.width(), veins.height()], &samples.collect::<Vec<_>>())
}

fn stroke(image: &mut ImageBuffer<Luma<f32>, Vec<f32>>, [from, to]: [Vec2; 2], width: f32) {
    let radius = width.max(LEAST_WIDTH) / 2.0;
    let strength = (0.12 + 0.26 * width).min(1.0);
    let first = (from.min(to) - radius - 1.0).as_uvec2();
    let last = (from.max(to) + radius + 1.0).as_uvec2().min(glam::UVec2::new(image.width(), image.height()) - 1);
    let along = to - from;
    for (x, y) in (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| (x, y))) {
        let offset = Vec2::new(x as f32, y as f32) + 0.5 - from;
        let share = (offset.dot(along) / along.length_squared().max(1e-9)).clamp(0.0, 1.0);
        let cover = (radius + 0.5 - offset.distance(along * share)).clamp(0.0, 1.0);
        let Luma([known]) = image.get_pixel_mut(x, y);
        *known = known.max(cover * strength);
    }
}
