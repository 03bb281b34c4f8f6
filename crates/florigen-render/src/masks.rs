//! What each pixel of a picture shows, and how far away it is.
//!
//! The same passes draw the same triangles, with one sample in the middle of each pixel and nothing blended. The
//! shaders write a number into the colour's four bytes.

use std::sync::Arc;

use florigen_scene::Scene;

use crate::{Error, Picture, Renderer};

/// The values of `READOUT` in `common.wgsl`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Readout {
    Source = 1,
    Depth,
    /// For scenery, which hides parts but is none.
    Nothing,
}

/// One entry for each pixel, row by row from the top.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Masks {
    /// The `source` number of what is seen, or `None` for the backdrop, the ground and scenery.
    pub sources: Vec<Option<u32>>,
    /// How far it is from the eye along the camera's axis, or `None` for the backdrop and the ground.
    pub depths: Vec<Option<f32>>,
}

impl Renderer {
    /// The masks that go with [`Renderer::draw`]'s picture, as one eye would see it with all in focus. A part that can be
    /// seen through counts as opaque, and scenery that can is left out.
    pub fn masks(&mut self, scene: &Arc<Scene>, picture: &Picture) -> Result<Masks, Error> {
        let mut numbers = |readout: Readout| {
            let plain = Picture { supersampling: 1, transparent: true, stereo: None, aperture: 0.0, ..picture.clone() };
            let image = self.draw_premultiplied(scene, &Picture { readout: Some(readout), ..plain })?;
            Ok(image.pixels().map(|pixel| u32::from_le_bytes(pixel.0)).collect::<Vec<u32>>())
        };
        let sources: Vec<Option<u32>> =
            numbers(Readout::Source)?.into_iter().map(|number| number.checked_sub(1)).collect();
        let eye = picture.camera.eye().dot(-picture.camera.towards_eye());
        let depth =
            |(bits, source): (u32, &Option<u32>)| (bits != 0 || source.is_some()).then(|| f32::from_bits(bits) - eye);
        let depths = numbers(Readout::Depth)?.into_iter().zip(&sources).map(depth).collect();
        Ok(Masks { sources, depths })
    }
}
