//! Animated GIF, with one palette and only the changed part of each frame.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::PathBuf;

use color_quant::NeuQuant;
use florigen_growth::Diagnostic;
use image::RgbaImage;

use super::{Encoder, Film};
use crate::atomic::{PendingFile, cannot_write};

/// The last entry means "as in the frame before".
const UNCHANGED: u8 = 255;
const BAYER: [i16; 16] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

pub(super) struct Palette {
    colours: Vec<[u8; 3]>,
    /// The nearest entry for each colour of seven bits a channel, found on first use.
    nearest: Vec<u8>,
}

impl Palette {
    /// Colours count by the root of their area, so that a few flowers hold their own against the backdrop.
    pub fn of(images: &[RgbaImage]) -> Palette {
        let mut areas = std::collections::BTreeMap::<[u8; 4], u32>::new();
        for pixel in images.iter().flat_map(RgbaImage::pixels) {
            *areas.entry(pixel.0).or_default() += 1;
        }
        let weighted: Vec<[u8; 4]> =
            areas.iter().flat_map(|(&colour, area)| std::iter::repeat_n(colour, area.isqrt() as usize)).collect();
        let samples: Vec<[u8; 4]> = weighted.iter().copied().cycle().take(weighted.len().max(20_000)).collect();
        let network = NeuQuant::new(
            (samples.len() / 100_000).clamp(1, 30) as i32,
            usize::from(UNCHANGED) - 1,
            samples.as_flattened(),
        );
        // The commonest colour is the backdrop, which should be exact.
        let commonest = areas.iter().max_by_key(|(_, area)| **area).map_or([0; 3], |(&[r, g, b, _], _)| [r, g, b]);
        let colours = [commonest].into_iter().chain(network.color_map_rgb().as_chunks().0.iter().copied()).collect();
        Palette { colours, nearest: vec![UNCHANGED; 1 << 21] }
    }

    /// A fixed, faint dither hides bands without flickering.
    fn index(&mut self, x: u32, y: u32, pixel: [u8; 4]) -> u8 {
        if pixel[..3] == self.colours[0] {
            return 0;
        }
        let dither = (BAYER[(4 * (y % 4) + x % 4) as usize] - 7) / 3;
        let colour = [0, 1, 2].map(|i| i32::from((i16::from(pixel[i]) + dither).clamp(0, 255)) >> 1);
        let known = &mut self.nearest[(colour[0] << 14 | colour[1] << 7 | colour[2]) as usize];
        if *known == UNCHANGED {
            let distance = |entry: &[u8; 3]| (0..3).map(|i| (i32::from(entry[i]) - 2 * colour[i]).pow(2)).sum::<i32>();
            *known = (0..UNCHANGED)
                .zip(&self.colours)
                .min_by_key(|(_, entry)| distance(entry))
                .map_or(0, |(index, _)| index);
        }
        *known
    }
}

pub(super) struct Gif {
    encoder: gif::Encoder<BufWriter<File>>,
    file: PendingFile,
    path: PathBuf,
    palette: Palette,
    previous: Vec<u8>,
    fps: u16,
}

fn to_io(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}

impl Gif {
    pub fn new(file: PendingFile, film: &Film, palette: Palette) -> Result<Self, Diagnostic> {
        let start = || {
            let out = BufWriter::new(file.temporary.as_file().try_clone()?);
            let table = [palette.colours.as_flattened(), &[0; 3]].concat();
            let mut encoder =
                gif::Encoder::new(out, film.size[0] as u16, film.size[1] as u16, &table).map_err(to_io)?;
            encoder.set_repeat(gif::Repeat::Infinite).map_err(to_io).map(|()| encoder)
        };
        let encoder = start().map_err(|error| cannot_write(&film.path, &error))?;
        Ok(Self { encoder, file, path: film.path.clone(), palette, previous: Vec::new(), fps: film.fps })
    }
}

impl Encoder for Gif {
    fn add(&mut self, number: u32, frame: RgbaImage) -> Result<(), Diagnostic> {
        let indices: Vec<u8> =
            frame.enumerate_pixels().map(|(x, y, pixel)| self.palette.index(x, y, pixel.0)).collect();
        let width = frame.width() as usize;
        let changed = |i: usize| self.previous.get(i) != Some(&indices[i]);
        let [mut left, mut top, mut right, mut bottom] = [usize::MAX, usize::MAX, 0, 0];
        for (x, y) in (0..indices.len()).filter(|&i| changed(i)).map(|i| (i % width, i / width)) {
            [left, top, right, bottom] = [left.min(x), top.min(y), right.max(x), bottom.max(y)];
        }
        let (columns, rows) = (left.min(right)..right + 1, top.min(bottom)..bottom + 1);
        let within = rows.clone().flat_map(|y| columns.clone().map(move |x| y * width + x));
        // Rounding each frame's start, rather than its length, keeps the film's duration.
        let start = |frame: u32| (f64::from(frame) * 100.0 / f64::from(self.fps)).round() as u32;
        let part = gif::Frame {
            delay: (start(number + 1) - start(number)) as u16,
            dispose: gif::DisposalMethod::Keep,
            transparent: (!self.previous.is_empty()).then_some(UNCHANGED),
            left: columns.start as u16,
            top: rows.start as u16,
            width: columns.len() as u16,
            height: rows.len() as u16,
            buffer: within.map(|i| if changed(i) { indices[i] } else { UNCHANGED }).collect(),
            ..Default::default()
        };
        self.previous = indices;
        self.encoder.write_frame(&part).map_err(|error| cannot_write(&self.path, &to_io(error)))
    }

    fn finish(self: Box<Self>) -> Result<(), Diagnostic> {
        let flushed = self.encoder.into_inner().map_err(to_io).and_then(|out| Ok(out.into_inner()?));
        flushed.map_err(|error| cannot_write(&self.path, &error))?;
        self.file.commit()
    }
}
