//! Animated GIF, with only the changed part of each frame.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::PathBuf;

use florigen_growth::Diagnostic;
use image::RgbaImage;

use super::palette::{Palette, Rgb, UNCHANGED};
use super::{Encoder, Film};
use crate::files::{PendingFile, cannot_write};

pub(super) struct Gif {
    encoder: gif::Encoder<BufWriter<File>>,
    file: PendingFile,
    path: PathBuf,
    palette: Palette,
    fps: u16,
}

fn to_io(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}

fn table(colours: &[Rgb]) -> Vec<u8> {
    let mut table = colours.as_flattened().to_vec();
    table.resize(3 * 256, 0);
    table
}

impl Gif {
    pub fn new(file: PendingFile, film: &Film, palette: Palette) -> Result<Self, Diagnostic> {
        let start = || {
            let out = BufWriter::new(file.temporary.as_file().try_clone()?);
            let mut encoder =
                gif::Encoder::new(out, film.size[0] as u16, film.size[1] as u16, &table(&palette.lasting))
                    .map_err(to_io)?;
            encoder.set_repeat(gif::Repeat::Infinite).map_err(to_io).map(|()| encoder)
        };
        let encoder = start().map_err(|error| cannot_write(&film.path, &error))?;
        Ok(Self { encoder, file, path: film.path.clone(), palette, fps: film.timing.fps })
    }
}

impl Encoder for Gif {
    fn add(&mut self, number: u32, frame: RgbaImage) -> Result<(), Diagnostic> {
        let (indices, colours) = self.palette.apply(&frame);
        let width = frame.width() as usize;
        let changed = |i: usize| indices[i] != UNCHANGED;
        let mut left = usize::MAX;
        let mut top = usize::MAX;
        let mut right = 0;
        let mut bottom = 0;
        for (x, y) in (0..indices.len()).filter(|&i| changed(i)).map(|i| (i % width, i / width)) {
            left = left.min(x);
            top = top.min(y);
            right = right.max(x);
            bottom = bottom.max(y);
        }
        let columns = left.min(right)..right + 1;
        let rows = top.min(bottom)..bottom + 1;
        let within = rows.clone().flat_map(|y| columns.clone().map(move |x| y * width + x));
        // Rounding each frame's start, rather than its length, keeps the film's duration.
        let start = |frame: u32| (f64::from(frame) * 100.0 / f64::from(self.fps)).round() as u32;
        let part = gif::Frame {
            delay: (start(number + 1) - start(number)) as u16,
            dispose: gif::DisposalMethod::Keep,
            transparent: indices.contains(&UNCHANGED).then_some(UNCHANGED),
            palette: (colours != self.palette.lasting).then(|| table(&colours)),
            left: columns.start as u16,
            top: rows.start as u16,
            width: columns.len() as u16,
            height: rows.len() as u16,
            buffer: within.map(|i| indices[i]).collect(),
            ..Default::default()
        };
        self.encoder.write_frame(&part).map_err(|error| cannot_write(&self.path, &to_io(error)))
    }

    fn finish(self: Box<Self>) -> Result<(), Diagnostic> {
        let flushed = self.encoder.into_inner().map_err(to_io).and_then(|out| Ok(out.into_inner()?));
        flushed.map_err(|error| cannot_write(&self.path, &error))?;
        self.file.commit()
    }
}
