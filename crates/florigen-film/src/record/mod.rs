//! Pictures and films of a growing plant, made off screen.

mod apng;
mod artist;
mod caption;
mod container;
mod director;
mod exposure;
mod ffmpeg;
mod film;
mod format;
mod gif;
mod masks;
mod palette;
mod rehearsal;
mod sequence;
mod shots;
mod still;
mod thinness;
mod timing;
mod vantage;

use florigen_growth::Diagnostic;
use image::RgbaImage;

pub use self::artist::{Artist, drawing_fault};
pub use self::caption::Caption;
pub use self::director::Director;
pub use self::film::{Film, MAX_FRAMES, Progress};
pub use self::format::{Format, extension};
pub use self::gif::MOST_GIF_FPS;
pub use self::rehearsal::{Brief, Rehearsal, steps_of};
pub use self::sequence::Pattern;
pub use self::still::{Still, write_png};
pub use self::timing::{Linger, Timing};

/// A picture this large on each side takes a gigabyte.
pub const USUAL_LARGEST_SIDE: u32 = 16_384;

/// Common sizes, each with its name on the command line and in the window.
pub const SIZES: [(&str, &str, [u32; 2]); 5] = [
    ("720p", "720p", [1280, 720]),
    ("1080p", "1080p", [1920, 1080]),
    ("4k", "4K", [3840, 2160]),
    ("square", "Square", [1080, 1080]),
    ("upright", "Upright", [1080, 1920]),
];

/// Takes a film's frames in order. Dropping it unfinished leaves no file behind.
trait Encoder: Send {
    /// `number` is the frame's place in the whole film.
    fn add(&mut self, number: u32, frame: RgbaImage) -> Result<(), Diagnostic>;

    fn finish(self: Box<Self>) -> Result<(), Diagnostic>;
}
