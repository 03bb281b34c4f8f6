//! Pictures and films of a growing plant, made off screen.

mod apng;
mod artist;
mod ffmpeg;
mod film;
mod format;
mod gif;
mod sequence;
mod shots;
mod still;

use florigen_growth::Diagnostic;
use image::RgbaImage;

pub(crate) use self::artist::drawing_fault;
pub(crate) use self::film::{Film, Progress};
pub(crate) use self::format::{Format, extension};
pub(crate) use self::still::{Still, write_png};

/// A picture this large on each side takes a gigabyte.
pub(crate) const USUAL_LARGEST_SIDE: u32 = 16_384;

/// Takes a film's frames in order. Dropping it unfinished leaves no file behind.
trait Encoder: Send {
    /// `number` is the frame's place in the whole film.
    fn add(&mut self, number: u32, frame: RgbaImage) -> Result<(), Diagnostic>;

    fn finish(self: Box<Self>) -> Result<(), Diagnostic>;
}
