//! Which kind of film a file's name asks for.

use std::path::Path;

use florigen_growth::Diagnostic;

use crate::files::{NumberedName, extension};

pub(super) const USUAL_FPS: u16 = 30;

/// The format of a film.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Format {
    /// An animated GIF.
    Gif,
    /// An animated PNG.
    Apng,
    /// H.264 video, which needs the ffmpeg program.
    Mp4,
    /// VP9 video, which needs the ffmpeg program.
    Webm,
    /// A PNG image for each frame.
    Sequence(NumberedName),
}

impl Format {
    /// The format that a file's name asks for.
    pub fn of(path: &Path) -> Result<Format, Diagnostic> {
        let format = match &*extension(path) {
            "gif" => Some(Format::Gif),
            "apng" => Some(Format::Apng),
            "mp4" => Some(Format::Mp4),
            "webm" => Some(Format::Webm),
            "png" => NumberedName::required(path).map(Format::Sequence),
            _ => None,
        };
        format.ok_or_else(|| {
            Diagnostic::error(format!("cannot tell a film's format from the name {}", path.display()))
                .hint("end it in .gif, .apng, .mp4 or .webm, or number the images as in frames/%04d.png")
        })
    }

    /// 30 frames a second, or 25 for a GIF, which counts time in hundredths of a second.
    pub fn usual_fps(&self) -> u16 {
        if *self == Format::Gif { 25 } else { USUAL_FPS }
    }

    /// Whether it can leave the backdrop out.
    pub fn holds_transparency(&self) -> bool {
        !matches!(self, Format::Gif | Format::Mp4)
    }
}
