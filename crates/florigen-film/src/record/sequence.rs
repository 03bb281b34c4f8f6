//! Numbered PNG images.

use std::io::{BufWriter, Write};
use std::path::Path;

use florigen_growth::Diagnostic;
use image::RgbaImage;
use tempfile::TempDir;

use super::{Encoder, write_png};
use crate::files::{NumberedName, PendingFiles, cannot_write};

/// The images wait in a hidden folder until all are made, so that a failed run mixes none with older ones.
pub(super) struct Sequence {
    pattern: NumberedName,
    waiting: TempDir,
    names: Vec<String>,
    transparent: bool,
}

impl Sequence {
    pub fn new(pattern: NumberedName, transparent: bool) -> Result<Self, Diagnostic> {
        let existing = pattern.folder().ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
        let waiting = tempfile::Builder::new().prefix(".florigen-").tempdir_in(existing);
        Ok(Self {
            waiting: waiting.map_err(|error| cannot_write(pattern.folder(), &error))?,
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
        write().map_err(|error| cannot_write(&self.pattern.folder().join(&name), &error))?;
        self.names.push(name);
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Diagnostic> {
        self.pattern.make_folder()?;
        let mut images = PendingFiles::default();
        for name in &self.names {
            images.adopt(self.waiting.path().join(name), self.pattern.folder().join(name))?;
        }
        let outcome = images.commit();
        // An image that could take no name at all is still in the hidden folder, and the error says so.
        if std::fs::read_dir(self.waiting.path()).is_ok_and(|mut left| left.next().is_some()) {
            _ = self.waiting.keep();
        }
        outcome
    }
}
