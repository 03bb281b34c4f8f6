//! A model's includes and companion files, which are edited and saved with it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use florigen_film::files::extension;
use florigen_growth::{Dialect, Loaded, Sources, Span, gallery};

use super::document::Document;
use super::state::State;
use super::system::files;

/// Some bytes of one of the model's files, as it is now.
#[derive(Clone)]
pub(super) struct Location {
    pub path: PathBuf,
    pub bytes: Range<usize>,
}

impl State {
    /// The model's main file comes first.
    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        [&self.document].into_iter().chain(&self.other_files)
    }

    pub fn documents_mut(&mut self) -> impl Iterator<Item = &mut Document> {
        [&mut self.document].into_iter().chain(&mut self.other_files)
    }

    /// Replaces them all. The model's main file comes first.
    pub fn set_documents(&mut self, documents: Vec<Document>) {
        let mut documents = documents.into_iter();
        if let Some(model) = documents.next() {
            self.document = model;
        }
        self.other_files = documents.collect();
    }

    /// The document in the editor.
    pub fn shown(&self) -> &Document {
        self.other_files.iter().find(|other| Some(&other.path) == self.shown_file.as_ref()).unwrap_or(&self.document)
    }

    pub fn shown_mut(&mut self) -> &mut Document {
        let mut others = self.other_files.iter_mut();
        others.find(|other| Some(&other.path) == self.shown_file.as_ref()).unwrap_or(&mut self.document)
    }

    /// `None` for a file that holds no productions, such as a view or a surface.
    pub fn dialect_of(&self, document: &Document) -> Option<Dialect> {
        let dialect = self.document.dialect();
        let extension = extension(&document.path);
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
    pub fn location_of(&self, span: Span, sources: &Sources) -> Option<Location> {
        let document = self.documents().find(|document| document.path == sources.path(span.file()))?;
        (document.text == sources.text(span.file()))
            .then(|| Location { path: document.path.clone(), bytes: span.range() })
    }

    /// Takes up what other programs have done to the files.
    pub fn refresh_documents(&mut self) {
        let mut on_disk = Vec::new();
        let mut changed = Vec::new();
        for document in self.documents() {
            let content = document.read_again();
            if let Some((text, _)) = content.as_ref().filter(|(text, _)| text != document.saved_text()) {
                changed.push((document.path.clone(), text.clone()));
            }
            on_disk.push(content);
        }
        for (path, text) in changed {
            self.protect_overrides(&path, &text);
        }
        for (document, content) in self.documents_mut().zip(on_disk) {
            document.take_up(content);
        }
    }

    /// Opens the texts that a load has read, and closes those that are no longer needed and hold nothing unsaved.
    pub fn open_other_files(&mut self, loaded: &Loaded) {
        // A load that began before Save as has read the original's files.
        if loaded.sources.paths().next() != Some(&self.document.path) {
            return;
        }
        let is_users_file = |path: &&Path| loaded.watched.iter().any(|read| read == path) && !gallery::holds(path);
        let read: Vec<&Path> = loaded.sources.paths().filter(is_users_file).collect();
        // A broken text may have stopped short of its other files.
        if loaded.model.is_some() {
            self.other_files.retain(|other| other.has_edits() || read.contains(&&*other.path));
        }
        for path in read {
            if files::is_file(path) && self.documents().all(|document| document.path != path) {
                let opened = Document::open(path.to_owned());
                self.other_files.extend(opened.map(|mut document| {
                    path.clone_into(&mut document.path);
                    document
                }));
            }
        }
    }
}
