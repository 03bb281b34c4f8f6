//! Numbered PNG images.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use florigen_growth::Diagnostic;
use image::RgbaImage;
use tempfile::TempDir;

use super::{Encoder, write_png};
use crate::atomic::{PendingFiles, cannot_write};

/// A name such as `frames/%04d.png`.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    /// Only the last `%d` or `%04d` in the file's own name counts. Any other `%` is plain text, and so is one whose `d`
    /// starts a word, as in `100%done` or `my%20daisy`.
    pub fn of(path: &Path) -> Option<Pattern> {
        Self::find(path, starts_word)
    }

    /// For a name that has to be a numbered one. There `%dleft` can mean nothing else, though `100%done` is still a slip.
    pub fn required(path: &Path) -> Option<Pattern> {
        Self::of(path).or_else(|| Self::find(path, |before, _, _| is_percentage(before)))
    }

    /// `is_text` is given what stands before a `%`, between it and its `d`, and after that.
    fn find(path: &Path, is_text: fn(&str, &str, &str) -> bool) -> Option<Pattern> {
        let name = path.file_name()?.to_str()?;
        name.rmatch_indices('%').find_map(|(at, _)| {
            let before = &name[..at];
            let (width, after) = name[at + 1..].split_once('d')?;
            if !width.bytes().all(|byte| byte.is_ascii_digit()) || is_text(before, width, after) {
                return None;
            }
            let digits = if width.is_empty() { 1 } else { width.parse().ok().filter(|&digits| digits <= 20)? };
            let folder = Path::new(".").join(path).with_file_name("");
            Some(Pattern { folder, before: before.to_owned(), digits, after: after.to_owned() })
        })
    }

    /// The number that gives a file this name, if any does.
    pub fn number_of(&self, name: &str) -> Option<u32> {
        let number = name.strip_prefix(&self.before)?.strip_suffix(&self.after)?.parse().ok()?;
        (self.name(number) == name).then_some(number)
    }

    pub fn path(&self, number: u32) -> PathBuf {
        self.folder.join(self.name(number))
    }

    /// The name without its number, for files that all share; `usual` if nothing is left of it.
    pub fn unnumbered(&self, usual: &str) -> PathBuf {
        let stem = self.before.trim_end_matches(['-', '_', '.', ' ']);
        self.folder.join(format!("{}{}", if stem.is_empty() { usual } else { stem }, self.after))
    }

    pub fn make_folder(&self) -> Result<(), Diagnostic> {
        std::fs::create_dir_all(&self.folder).map_err(|error| cannot_write(&self.folder, &error))
    }

    pub fn name(&self, number: u32) -> String {
        format!("{}{number:0digits$}{}", self.before, self.after, digits = self.digits)
    }
}

/// Whether the `d` between a `%` with its width and the text after it is more likely the first letter of a word.
fn starts_word(before: &str, width: &str, after: &str) -> bool {
    let is_padded = width.len() > 1 && width.starts_with('0');
    // One letter alone is a tag, as in `%dL.png` for the left eye.
    let least_letters = if is_percentage(before) { 1 } else { 2 };
    !is_padded && after.chars().take_while(|ch| ch.is_alphabetic()).count() >= least_letters
}

fn is_percentage(before: &str) -> bool {
    before.ends_with(|ch: char| ch.is_ascii_digit())
}

/// The images wait in a hidden folder until all are made, so that a failed run mixes none with older ones.
pub(super) struct Sequence {
    pattern: Pattern,
    waiting: TempDir,
    names: Vec<String>,
    transparent: bool,
}

impl Sequence {
    pub fn new(pattern: Pattern, transparent: bool) -> Result<Self, Diagnostic> {
        let existing = pattern.folder.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
        let waiting = tempfile::Builder::new().prefix(".florigen-").tempdir_in(existing);
        Ok(Self {
            waiting: waiting.map_err(|error| cannot_write(&pattern.folder, &error))?,
            pattern,
            names: Vec::new(),
            transparent,
        })
    }
}

impl Encoder for Sequence {
    fn add(&mut self, number: u32, frame: RgbaImage) -> Result<(), Diagnostic> {
        let name = self.pattern.name(number);
        let write = || {
            let mut out = BufWriter::new(std::fs::File::create(self.waiting.path().join(&name))?);
            write_png(&frame, self.transparent, &mut out).and_then(|()| out.flush())
        };
        write().map_err(|error| cannot_write(&self.pattern.folder.join(&name), &error))?;
        self.names.push(name);
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Diagnostic> {
        self.pattern.make_folder()?;
        let mut images = PendingFiles::default();
        for name in &self.names {
            images.adopt(self.waiting.path().join(name), self.pattern.folder.join(name))?;
        }
        let outcome = images.commit();
        // An image that could take no name at all is still in the hidden folder, and the error says so.
        if std::fs::read_dir(self.waiting.path()).is_ok_and(|mut left| left.next().is_some()) {
            _ = self.waiting.keep();
        }
        outcome
    }
}
