//! The user's files and folders.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

pub(crate) use florigen_film::files::{PendingFile, PendingFiles, write, write_or_discard};
pub(crate) use florigen_growth::Disk;

pub(crate) fn exists(path: &Path) -> bool {
    path.exists()
}

pub(crate) fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub(crate) fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

/// Whether nothing has this name, not even a link to a file that is missing.
pub(crate) fn is_free(path: &Path) -> bool {
    path.symlink_metadata().is_err()
}

/// Whether two paths lead to one file, through links or in another spelling.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

pub(crate) fn absolute(path: &Path) -> io::Result<PathBuf> {
    std::path::absolute(path)
}

/// It is the empty path if the system cannot say.
pub(crate) fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_default()
}

/// The user's folder for this program's settings and unsaved work.
pub(super) fn state_folder() -> Option<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "florigen")?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    fs::read(path)
}

/// All that a folder holds, or nothing if it cannot be read.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

/// Also makes the folders above it. It is no error if it is there already.
pub(crate) fn create_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// A lock on a file. The system lifts it when this is dropped, or when the program dies.
pub(crate) struct Lock {
    _file: File,
}

impl Lock {
    /// Makes the file if need be. It gives `None` if someone else holds the lock.
    pub fn try_take(path: &Path) -> io::Result<Option<Lock>> {
        let file = File::create(path)?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Lock { _file: file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }
}
