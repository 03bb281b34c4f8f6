//! Two views of one scene, for two eyes.

use image::{RgbaImage, imageops};

/// How far each eye is from the middle, as a share of its distance from the target.
pub(crate) const EYE_OFFSET: f32 = 1.0 / 30.0;

/// How the two eyes' views share a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stereo {
    /// Red for the left eye and cyan for the right.
    Anaglyph,
    /// The left eye's view in the left half.
    SideBySide,
}

impl Stereo {
    pub(crate) fn eye_size(self, [width, height]: [u32; 2]) -> [u32; 2] {
        [if self == Stereo::SideBySide { width.div_ceil(2) } else { width }, height]
    }

    pub(crate) fn join(self, left: &RgbaImage, mut right: RgbaImage, [width, height]: [u32; 2]) -> RgbaImage {
        if self == Stereo::SideBySide {
            let mut both = RgbaImage::new(width, height);
            imageops::replace(&mut both, left, 0, 0);
            imageops::replace(&mut both, &right, left.width().into(), 0);
            return both;
        }
        // Brightness rather than red, or green leaves would be black to the left eye.
        for (pixel, &image::Rgba([red, green, blue, alpha])) in right.pixels_mut().zip(left.pixels()) {
            pixel[0] = ((77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue)) >> 8) as u8;
            pixel[3] = pixel[3].max(alpha);
        }
        right
    }
}
