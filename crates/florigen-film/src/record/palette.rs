//! A GIF's colours: most are the same for the whole film, and each frame adds those that it misses.
//!
//! A palette of its own for each frame would make everything flicker. So a pixel takes a lasting colour whenever one is
//! near, and otherwise keeps what it showed before if that is still near. Only the rest are given new colours.

use std::collections::BTreeMap;

use color_quant::NeuQuant;
use glam::IVec3;
use image::RgbaImage;

pub(super) type Rgb = [u8; 3];

/// The last entry means "as in the frame before".
pub(super) const UNCHANGED: u8 = 255;
const LASTING_COLOURS: usize = 200;
/// A colour is near if no channel is further off than this.
const TOLERANCE: u8 = 8;
const BAYER: [i16; 16] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

pub(super) struct Palette {
    pub lasting: Vec<Rgb>,
    /// The nearest lasting entry for each colour of seven bits a channel, found on first use.
    nearest: Vec<u8>,
    /// What the film shows after the frames so far.
    shown: Vec<Rgb>,
}

fn is_near(a: Rgb, b: Rgb) -> bool {
    (0..3).all(|channel| a[channel].abs_diff(b[channel]) <= TOLERANCE)
}

fn vector(colour: Rgb) -> IVec3 {
    IVec3::from(colour.map(i32::from))
}

fn nearest(colours: &[Rgb], wanted: IVec3) -> u8 {
    let entries = (0..UNCHANGED).zip(colours);
    entries.min_by_key(|(_, entry)| vector(**entry).distance_squared(wanted)).map_or(0, |(index, _)| index)
}

impl Palette {
    /// Colours count by the root of their area, so that a few flowers hold their own against the backdrop.
    pub fn of(images: &[RgbaImage]) -> Palette {
        let mut areas = BTreeMap::<[u8; 4], u32>::new();
        for pixel in images.iter().flat_map(RgbaImage::pixels) {
            *areas.entry(pixel.0).or_default() += 1;
        }
        let weighted: Vec<[u8; 4]> =
            areas.iter().flat_map(|(&colour, area)| std::iter::repeat_n(colour, area.isqrt() as usize)).collect();
        let samples: Vec<[u8; 4]> = weighted.iter().copied().cycle().take(weighted.len().max(20_000)).collect();
        let network =
            NeuQuant::new((samples.len() / 100_000).clamp(1, 30) as i32, LASTING_COLOURS - 1, samples.as_flattened());
        // The commonest colour is the backdrop, which should be exact.
        let commonest = areas.iter().max_by_key(|(_, area)| **area).map_or([0; 3], |(&[r, g, b, _], _)| [r, g, b]);
        let lasting = [commonest].into_iter().chain(network.color_map_rgb().as_chunks().0.iter().copied()).collect();
        Palette { lasting, nearest: vec![UNCHANGED; 1 << 21], shown: Vec::new() }
    }

    /// The next frame as entries, with the colours that they refer to.
    pub fn apply(&mut self, frame: &RgbaImage) -> (Vec<u8>, Vec<Rgb>) {
        let mut indices = Vec::with_capacity(frame.pixels().len());
        let mut missed = Vec::new();
        for (place, (x, y, pixel)) in frame.enumerate_pixels().enumerate() {
            let wanted = [pixel[0], pixel[1], pixel[2]];
            let mut index = self.lasting_index(x, y, wanted);
            if !is_near(self.lasting[usize::from(index)], wanted) {
                match self.shown.get(place) {
                    Some(&shown) if is_near(shown, wanted) => index = UNCHANGED,
                    _ => missed.push((place, wanted)),
                }
            }
            indices.push(index);
        }
        let mut colours = self.lasting.clone();
        add_colours(&mut colours, missed.iter().map(|&(_, wanted)| wanted));
        missed.into_iter().for_each(|(place, wanted)| indices[place] = nearest(&colours, vector(wanted)));

        let is_first = self.shown.is_empty();
        self.shown.resize(indices.len(), [0; 3]);
        for (index, shown) in indices.iter_mut().zip(&mut self.shown).filter(|(index, _)| **index != UNCHANGED) {
            if std::mem::replace(shown, colours[usize::from(*index)]) == *shown && !is_first {
                *index = UNCHANGED;
            }
        }
        (indices, colours)
    }

    /// A fixed, faint dither hides bands without flickering.
    fn lasting_index(&mut self, x: u32, y: u32, pixel: Rgb) -> u8 {
        if pixel == self.lasting[0] {
            return 0;
        }
        let dither = (BAYER[(4 * (y % 4) + x % 4) as usize] - 7) / 3;
        let colour = IVec3::from(pixel.map(|channel| i32::from((i16::from(channel) + dither).clamp(0, 255)) >> 1));
        let known = &mut self.nearest[(colour.x << 14 | colour.y << 7 | colour.z) as usize];
        if *known == UNCHANGED {
            *known = nearest(&self.lasting, 2 * colour);
        }
        *known
    }
}

/// Fills the palette one colour at a time, each where the most error is left.
fn add_colours(colours: &mut Vec<Rgb>, missed: impl Iterator<Item = Rgb>) {
    let mut areas = BTreeMap::<Rgb, i64>::new();
    missed.for_each(|colour| *areas.entry(colour.map(|channel| channel & !7 | 4)).or_default() += 1);
    let error = |entry: Rgb, colour: Rgb| i64::from(vector(entry).distance_squared(vector(colour)));
    let mut cells: Vec<(Rgb, i64, i64)> = areas
        .into_iter()
        .map(|(colour, area)| (colour, area, error(colours[usize::from(nearest(colours, vector(colour)))], colour)))
        .collect();
    while colours.len() < usize::from(UNCHANGED)
        && let Some(&(worst, _, 1..)) = cells.iter().max_by_key(|(_, area, error)| area.isqrt() * error)
    {
        colours.push(worst);
        cells.iter_mut().for_each(|(colour, _, least)| *least = error(worst, *colour).min(*least));
    }
}
