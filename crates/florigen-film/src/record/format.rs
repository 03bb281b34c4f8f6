//! Which kind of film a file's name asks for.

use std::path::Path;

use florigen_growth::Diagnostic;

use super::sequence::Pattern;

#[derive(Clone, Debug, PartialEq)]
pub enum Format {
    Gif,
    Apng,
    Mp4,
    Webm,
    Sequence(Pattern),
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Format {
    pub fn of(path: &Path) -> Result<Format, Diagnostic> {
        let format = match &*extension(path) {
            "gif" => Some(Format::Gif),
            "apng" => Some(Format::Apng),
            "mp4" => Some(Format::Mp4),
            "webm" => Some(Format::Webm),
            "png" => Pattern::required(path).map(Format::Sequence),
            _ => None,
        };
        format.ok_or_else(|| {
            Diagnostic::error(format!("cannot tell a film's format from the name {}", path.display()))
                .hint("end it in .gif, .apng, .mp4 or .webm, or number the images as in frames/%04d.png")
        })
    }

    /// A GIF counts time in hundredths of a second, which 25 frames divide evenly.
    pub fn usual_fps(&self) -> u16 {
        if *self == Format::Gif { 25 } else { 30 }
    }

    pub fn holds_transparency(&self) -> bool {
        !matches!(self, Format::Gif | Format::Mp4)
    }
}
