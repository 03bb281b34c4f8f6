//! Pictures and films of a growing plant, made off screen.

mod apng;
mod container;
mod exposure;
mod ffmpeg;
mod film;
mod format;
mod gif;
mod masks;
mod palette;
mod recorder;
mod renderer;
mod sequence;
mod still;
mod thinness;
mod timing;

use florigen_growth::Diagnostic;
use image::RgbaImage;

pub use self::film::Film;
pub(crate) use self::film::MAX_FRAMES;
pub use self::format::Format;
pub(crate) use self::renderer::RecoveringRenderer;
pub use self::renderer::drawing_fault;
pub use self::still::Still;
pub(crate) use self::still::write_png;
pub use self::timing::{Linger, Timing};

/// Takes a film's frames in order. Dropping it unfinished leaves no file behind.
trait Encoder: Send {
    /// `number` is the frame's place in the whole film.
    fn add(&mut self, number: u32, frame: RgbaImage) -> Result<(), Diagnostic>;

    fn finish(self: Box<Self>) -> Result<(), Diagnostic>;
}
