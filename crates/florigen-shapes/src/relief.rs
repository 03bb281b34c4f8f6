//! The images of veins and of bark, which share one layout.

use glam::Vec2;
use image::{Rgba, RgbaImage};

/// Markings on a surface, and its slopes. Rows run from v = 0 to v = 1.
///
/// | Channel | Holds |
/// |---|---|
/// | Red | How strongly a second colour shows: a vein's, or that of a crack or a pore |
/// | Green, blue | How steeply the surface rises with u and with v; the middle is level |
/// | Alpha | A factor on the brightness; the middle is 1 |
pub struct Relief(pub RgbaImage);

/// What one texel is made from.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sample {
    pub mark: f32,
    /// In texels.
    pub height: f32,
    /// From -1 to 1.
    pub tone: f32,
}

impl Relief {
    /// The slope that a channel's ends stand for.
    pub(crate) const STEEPEST: f32 = 2.0;

    /// A square image of a level surface with no markings.
    pub fn plain(side: u32) -> Relief {
        Relief(RgbaImage::from_pixel(side, side, Rgba([0, 128, 128, 128])))
    }

    /// The samples are given row by row. The slopes wrap round at the edges.
    pub(crate) fn new([width, height]: [u32; 2], samples: &[Sample]) -> Relief {
        let at = |x: u32, y: u32| samples[(y % height * width + x % width) as usize];
        let signed = |value: f32| (128.5 + 127.0 * value.clamp(-1.0, 1.0)) as u8;
        Relief(RgbaImage::from_fn(width, height, |x, y| {
            let rise = Vec2::new(
                at(x + 1, y).height - at(x + width - 1, y).height,
                at(x, y + 1).height - at(x, y + height - 1).height,
            );
            let slope = rise / (2.0 * Self::STEEPEST);
            Rgba([(255.0 * at(x, y).mark + 0.5) as u8, signed(slope.x), signed(slope.y), signed(at(x, y).tone)])
        }))
    }

    /// A texel's mark, slopes and factor on the brightness.
    pub fn decode(texel: Rgba<u8>) -> (f32, Vec2, f32) {
        let [mark, across, along, tone] = texel.0.map(f32::from);
        (mark / 255.0, (Vec2::new(across, along) - 128.0) / 127.0 * Self::STEEPEST, tone / 128.0)
    }
}

pub(crate) fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
