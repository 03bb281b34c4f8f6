//! Pictures that are built into the program.

use std::collections::HashMap;

use egui::{ColorImage, TextureHandle, TextureOptions};
use include_dir::Dir;

/// Each is decoded when it is first wanted.
#[derive(Default)]
pub(super) struct Pictures(HashMap<String, Option<TextureHandle>>);

impl Pictures {
    pub fn get(&mut self, ctx: &egui::Context, folder: &Dir<'_>, name: &str) -> Option<&TextureHandle> {
        let decode = || {
            let image = image::load_from_memory(folder.get_file(name)?.contents()).ok()?.into_rgb8();
            let image = ColorImage::from_rgb([image.width() as usize, image.height() as usize], &image);
            Some(ctx.load_texture(name, image, TextureOptions::LINEAR))
        };
        self.0.entry(name.to_owned()).or_insert_with(decode).as_ref()
    }
}
