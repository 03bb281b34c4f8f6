//! The one interface through which models are read, so that tests and editors need no disk.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

const MAX_FILE_BYTES: u64 = 64 << 20;
/// At most this many folders are searched among those whose paths differ only in letter case.
const MOST_SPELLINGS: usize = 16;

/// A place that model files come from.
pub trait Files {
    /// The whole content of a file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The files directly in a folder, sorted; none if it is not a folder.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;

    /// The folders directly in a folder, sorted. They let a model spell a folder's name in another letter case.
    fn folders(&self, _folder: &Path) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// The real file system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // A model may name any path; a pipe or a device would never end.
        if !std::fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(io::Error::other(format!("it is larger than {} MB", MAX_FILE_BYTES >> 20)));
        }
        Ok(bytes)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        entries(folder, Path::is_file)
    }

    fn folders(&self, folder: &Path) -> Vec<PathBuf> {
        entries(folder, Path::is_dir)
    }
}

fn entries(folder: &Path, is_wanted: fn(&Path) -> bool) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut paths: Vec<_> =
        entries.map(|entry| folder.join(entry.file_name())).filter(|path| is_wanted(path)).collect();
    paths.sort();
    paths
}

/// Files held in memory.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(BTreeMap<PathBuf, Vec<u8>>);

impl MemoryFiles {
    /// Adds or replaces a file.
    pub fn with(mut self, path: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        self.0.insert(path.into(), content.into());
        self
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        self.0.keys().filter(|path| path.parent() == Some(folder)).cloned().collect()
    }

    fn folders(&self, folder: &Path) -> Vec<PathBuf> {
        let above_files = self.0.keys().flat_map(|path| path.ancestors().skip(1));
        let inside: BTreeSet<&Path> = above_files.filter(|path| path.parent() == Some(folder)).collect();
        inside.into_iter().map(Path::to_owned).collect()
    }
}

/// The file that Windows or macOS would open for a path: there, letter case does not matter and `\` separates folders.
pub(crate) fn as_on_other_systems(files: &dyn Files, path: &Path) -> Option<PathBuf> {
    let path = path.to_str().map_or(path.to_owned(), |text| PathBuf::from(text.replace('\\', "/")));
    let mut folders = vec![PathBuf::new()];
    for part in path.parent()?.components() {
        let spellings = |folder: &PathBuf| {
            let is_name = matches!(part, Component::Normal(_));
            let found = if is_name { namesakes(files.folders(folder), part.as_os_str()) } else { Vec::new() };
            // A folder that cannot be listed may still be passed through.
            if found.is_empty() { vec![folder.join(part)] } else { found }
        };
        folders = folders.iter().flat_map(spellings).take(MOST_SPELLINGS).collect();
    }
    let name = path.file_name()?;
    folders.iter().find_map(|folder| namesakes(files.list(folder), name).into_iter().next())
}

/// The paths that have a name in any letter case. An exact match comes first.
fn namesakes(mut paths: Vec<PathBuf>, name: &OsStr) -> Vec<PathBuf> {
    let lower = |name: &OsStr| name.to_string_lossy().to_lowercase();
    paths.retain(|path| path.file_name().map(lower) == Some(lower(name)));
    paths.sort_by_key(|path| path.file_name() != Some(name));
    paths
}
