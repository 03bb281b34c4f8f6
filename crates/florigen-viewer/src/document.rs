//! The text being edited, and how it stands towards the file on disk.

use std::io;
use std::path::{Path, PathBuf};

use florigen_film::files::extension;
use florigen_growth::gallery::{self, WithGallery};
use florigen_growth::{Diagnostic, Dialect, Files};
use florigen_syntax::TextFormat;
use florigen_syntax::notation::{has_entries, is_not_cpfg};
use florigen_syntax::screen::refusal_to_open;

use super::system::files::{self, Disk};
use super::templates::TEMPLATES;

#[derive(Clone, PartialEq)]
pub(super) struct Document {
    pub path: PathBuf,
    pub text: String,
    /// The file's text when it was last read or written.
    saved: String,
    format: TextFormat,
    /// What another program saved while there were unsaved edits here.
    outside_version: Option<(String, TextFormat)>,
    is_missing: bool,
    /// Whether it has never been on the disk.
    is_new: bool,
}

/// Whether a name is that of a model which does not exist yet, but could.
pub fn is_new_model(path: &Path) -> bool {
    let has_folder = Path::new(".").join(path).parent().is_some_and(files::is_folder);
    extension(path) == "lsys" && has_folder && files::is_free(path)
}

fn read(path: &Path) -> io::Result<(String, TextFormat)> {
    WithGallery(&Disk).read(path).map(|bytes| TextFormat::decode(&bytes))
}

impl Document {
    /// Refuses a large file that is no model, since the editor would take minutes and gigabytes to show it.
    pub fn open_model(path: PathBuf) -> Result<Document, Diagnostic> {
        let document = Self::open(path)?;
        refusal_to_open(&document.path, &document.text).map_or(Ok(document), Err)
    }

    pub fn open(path: PathBuf) -> Result<Document, Diagnostic> {
        if is_new_model(&path) {
            return Ok(Document { path: files::absolute(&path).unwrap_or(path), ..Self::untitled(TEMPLATES[0].text) });
        }
        let cannot = |cause: String| {
            Diagnostic::error(format!("cannot open {}: {cause}", path.display())).hint("a model is a .lsys or .l file")
        };
        let (text, format) = read(&path).map_err(|error| cannot(error.to_string()))?;
        if text.contains('\0') {
            return Err(cannot("it is not a text file".to_owned()));
        }
        let path = if gallery::holds(&path) { path } else { files::absolute(&path).unwrap_or(path) };
        Ok(Document {
            path,
            saved: text.clone(),
            text,
            format,
            outside_version: None,
            is_missing: false,
            is_new: false,
        })
    }

    /// Like a gallery model, it is saved only under a name that the user chooses.
    pub fn untitled(text: &str) -> Document {
        Document {
            path: gallery::default_path().with_file_name("untitled.lsys"),
            text: text.to_owned(),
            saved: text.to_owned(),
            format: TextFormat::default(),
            outside_version: None,
            is_missing: false,
            is_new: true,
        }
    }

    /// If there is no such file, it starts empty and is written when it is first saved.
    pub fn open_or_blank(path: PathBuf) -> Document {
        let opened = files::is_file(&path).then(|| Self::open(path.clone()).ok()).flatten();
        Document { path, ..opened.unwrap_or_else(|| Self::untitled("")) }
    }

    /// Edits that were never saved, and the text that they started from.
    pub fn recovered(path: PathBuf, saved: String, text: String) -> Document {
        let on_disk = read(&path).ok();
        let format = on_disk.as_ref().map(|(_, format)| *format).unwrap_or_default();
        // An untitled model has never had a file.
        let is_new = gallery::holds(&path);
        let mut document = Document { path, text, saved, format, outside_version: None, is_missing: false, is_new };
        document.take_up(on_disk);
        document
    }

    pub fn saved_text(&self) -> &str {
        &self.saved
    }

    /// The events file that goes with it, if there is one.
    pub fn events_beside(&self) -> Option<PathBuf> {
        Some(self.path.with_extension("events")).filter(|path| read(path).is_ok())
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn dialect(&self) -> Dialect {
        if extension(&self.path) == "l" && !is_not_cpfg(&self.text) { Dialect::Cpfg } else { Dialect::Lsys }
    }

    /// Whether saving would put the translation of one system in the place of a whole collection.
    pub fn has_left_its_collection(&self) -> bool {
        has_entries(&self.saved) && !has_entries(&self.text)
    }

    pub fn is_built_in(&self) -> bool {
        gallery::holds(&self.path)
    }

    /// Whether closing would lose text. If the file has gone, this may be the only copy.
    pub fn is_unsaved(&self) -> bool {
        self.has_edits() || self.is_missing || self.outside_version.is_some()
    }

    pub fn has_edits(&self) -> bool {
        self.text != self.saved
    }

    /// The text as the file would hold it.
    pub fn bytes(&self) -> Vec<u8> {
        self.format.encode(&self.text)
    }

    /// Whether a file's bytes are the version that the edits started from.
    pub fn was_saved_as(&self, bytes: &[u8]) -> bool {
        TextFormat::decode(bytes).0 == self.saved
    }

    pub fn outside_version(&self) -> Option<&str> {
        self.outside_version.as_ref().map(|(text, _)| text.as_str())
    }

    pub fn is_missing(&self) -> bool {
        self.is_missing
    }

    pub fn read_again(&self) -> Option<(String, TextFormat)> {
        read(&self.path).ok()
    }

    /// Takes up what is now on disk, unless that would overwrite unsaved edits.
    pub fn take_up(&mut self, on_disk: Option<(String, TextFormat)>) {
        self.is_new &= on_disk.is_none();
        self.is_missing = on_disk.is_none() && !self.is_new;
        let Some((text, format)) = on_disk else { return };
        self.outside_version = (text != self.saved).then_some((text, format));
        if self.text == self.saved || self.outside_version.as_ref().is_some_and(|(text, _)| *text == self.text) {
            self.take_outside_version();
        }
    }

    pub fn take_outside_version(&mut self) {
        if let Some((text, format)) = self.outside_version.take() {
            self.saved = text.clone();
            self.text = text;
            self.format = format;
        }
    }

    /// Keeps the edits; the next save replaces what the other program wrote.
    pub fn dismiss_outside_version(&mut self) {
        if let Some((text, _)) = self.outside_version.take() {
            self.saved = text;
        }
    }

    /// Its text has just been written to its path.
    pub fn mark_saved(&mut self) {
        self.saved.clone_from(&self.text);
        self.outside_version = None;
        self.is_missing = false;
        self.is_new = false;
    }
}
