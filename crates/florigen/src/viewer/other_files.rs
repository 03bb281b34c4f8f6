//! A model's includes and companion files, which are edited and saved with it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use florigen_growth::{Diagnostic, Dialect, Loaded, Sources, Span, gallery};

use super::document::Document;
use super::state::State;
use crate::record::extension;

/// Some bytes of one of the model's files, as it is now.
#[derive(Clone)]
pub(super) struct Place {
    pub path: PathBuf,
    pub bytes: Range<usize>,
}

impl State {
    /// The model's own first.
    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        [&self.document].into_iter().chain(&self.other_files)
    }

    pub fn documents_mut(&mut self) -> impl Iterator<Item = &mut Document> {
        [&mut self.document].into_iter().chain(&mut self.other_files)
    }

    /// The one in the editor.
    pub fn shown(&self) -> &Document {
        self.other_files.iter().find(|other| Some(&other.path) == self.shown_file.as_ref()).unwrap_or(&self.document)
    }

    pub fn shown_mut(&mut self) -> &mut Document {
        let mut others = self.other_files.iter_mut();
        others.find(|other| Some(&other.path) == self.shown_file.as_ref()).unwrap_or(&mut self.document)
    }

    /// `None` for a file that holds no productions, such as a view or a surface.
    pub fn dialect_of(&self, document: &Document) -> Option<Dialect> {
        let (dialect, extension) = (self.document.dialect(), extension(&document.path));
        if extension == "shots" {
            return Some(Dialect::Lsys);
        }
        let is_include = match dialect {
            Dialect::Cpfg => ["l", "h", "i", "inc"].contains(&&*extension),
            _ => extension != "s",
        };
        (is_include || document.path == self.document.path).then_some(dialect)
    }

    /// `None` if the text has changed since it was loaded, or is built in.
    pub fn place_of(&self, span: Span, sources: &Sources) -> Option<Place> {
        let document = self.documents().find(|document| document.path == sources.path(span.file()))?;
        (document.text == sources.text(span.file())).then(|| Place { path: document.path.clone(), bytes: span.range() })
    }

    pub fn refresh_documents(&mut self) {
        self.documents_mut().for_each(Document::refresh);
    }

    /// Opens the texts that a load has read, and closes those that are no longer needed and hold nothing unsaved.
    pub fn open_other_files(&mut self, loaded: &Loaded) {
        let is_own = |path: &&Path| loaded.watched.iter().any(|read| read == path) && !gallery::holds(path);
        let read: Vec<&Path> = loaded.sources.paths().filter(is_own).collect();
        // A broken text may have stopped short of its other files.
        if loaded.model.is_some() {
            self.other_files.retain(|other| other.has_edits() || read.contains(&&*other.path));
        }
        for path in read {
            if path.is_file() && self.documents().all(|document| document.path != path) {
                let opened = Document::open(path.to_owned());
                self.other_files.extend(opened.map(|mut document| {
                    path.clone_into(&mut document.path);
                    document
                }));
            }
        }
    }

    pub fn edited_files(&self) -> impl Iterator<Item = &Document> {
        self.other_files.iter().filter(|other| other.has_edits())
    }

    pub fn save_other_files(&mut self) -> Result<(), Diagnostic> {
        let mut edited = self.other_files.iter_mut().filter(|other| other.has_edits());
        edited.try_for_each(|other| other.save_as(other.path.clone()))
    }
}
