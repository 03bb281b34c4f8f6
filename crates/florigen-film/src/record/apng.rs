//! Animated PNG.

use std::fs::File;
use std::path::PathBuf;

use florigen_growth::Diagnostic;
use image::RgbaImage;

use super::still::{png_to_io, samples};
use super::{Encoder, Film};
use crate::files::{PendingFile, cannot_write};

pub(super) struct Apng {
    writer: png::Writer<File>,
    file: PendingFile,
    path: PathBuf,
    transparent: bool,
}

impl Apng {
    pub fn new(film: &Film, frames: u32) -> Result<Self, Diagnostic> {
        let file = PendingFile::new(&film.path)?;
        let start = || -> std::io::Result<_> {
            let mut encoder = png::Encoder::new(file.temporary.as_file().try_clone()?, film.size[0], film.size[1]);
            encoder.set_color(if film.look.transparent { png::ColorType::Rgba } else { png::ColorType::Rgb });
            encoder.set_animated(frames, 0)?;
            encoder.set_frame_delay(1, film.timing.fps)?;
            encoder.write_header().map_err(png_to_io)
        };
        let writer = start().map_err(|error| cannot_write(&film.path, &error))?;
        Ok(Self { writer, file, path: film.path.clone(), transparent: film.look.transparent })
    }
}

impl Encoder for Apng {
    fn add(&mut self, _: u32, frame: RgbaImage) -> Result<(), Diagnostic> {
        self.writer
            .write_image_data(&samples(&frame, self.transparent).1)
            .map_err(|error| cannot_write(&self.path, &png_to_io(error)))
    }

    fn finish(self: Box<Self>) -> Result<(), Diagnostic> {
        self.writer.finish().map_err(|error| cannot_write(&self.path, &png_to_io(error)))?;
        self.file.commit()
    }
}
