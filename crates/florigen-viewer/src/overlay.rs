//! The disk as it would be if some files were written.

use std::collections::BTreeMap;
use std::io;
use std::path::{Component, Path, PathBuf};

use florigen_growth::Files;

use super::document::Document;
use super::system::files::Disk;

#[derive(Default)]
pub(super) struct Overlay(BTreeMap<PathBuf, Vec<u8>>);

impl Overlay {
    /// The texts as they stand in the editor, even where a change on disk has not been noticed yet. `documents` starts
    /// with the model's own. Any other whose file was deleted is gone for the model too, unless it has edits.
    pub fn of<'a>(documents: impl IntoIterator<Item = &'a Document>) -> Self {
        let mut overlay = Self::default();
        for (index, document) in documents.into_iter().enumerate() {
            if index == 0 || document.has_edits() || !document.is_missing() {
                overlay.insert(&document.path, document.text.clone().into_bytes());
            }
        }
        overlay
    }

    pub fn insert(&mut self, path: &Path, bytes: Vec<u8>) {
        self.0.insert(normalised(path), bytes);
    }
}

impl Files for Overlay {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.get(&normalised(path)).cloned().map_or_else(|| Disk.read(path), Ok)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let normal_folder = normalised(folder);
        let added = self.0.keys().filter(|path| path.parent() == Some(&normal_folder));
        let mut paths = Disk.list(folder);
        paths.extend(added.filter_map(|path| Some(folder.join(path.file_name()?))));
        paths.sort();
        paths.dedup();
        paths
    }

    fn folders(&self, folder: &Path) -> Vec<PathBuf> {
        let normal_folder = normalised(folder);
        let below = self.0.keys().filter_map(|path| path.parent()?.strip_prefix(&normal_folder).ok());
        let mut paths = Disk.folders(folder);
        paths.extend(below.filter_map(|path| Some(folder.join(path.components().next()?))));
        paths.sort();
        paths.dedup();
        paths
    }
}

/// The path without `.` and `..`, worked out from its spelling alone, since the file need not exist.
pub(super) fn normalised(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            other => normal.push(other),
        }
    }
    normal
}
