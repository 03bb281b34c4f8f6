//! Writing files so that a failure leaves the older one whole.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use florigen_growth::Diagnostic;
use tempfile::NamedTempFile;

/// A file that takes its name only when it is complete. Dropping it leaves no trace.
pub(crate) struct PendingFile {
    pub temporary: NamedTempFile,
    target: PathBuf,
}

impl PendingFile {
    pub fn new(path: &Path) -> Result<Self, Diagnostic> {
        Self::create(path).map_err(|error| cannot_write(path, &error))
    }

    fn create(path: &Path) -> io::Result<Self> {
        // Through a link, it is the linked file that is replaced.
        let target = std::fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let existing = std::fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        // Opened as any file is, so that it gets the usual permissions rather than private ones.
        let open = |path: &Path| std::fs::File::options().read(true).write(true).create_new(true).open(path);
        let temporary =
            tempfile::Builder::new().prefix(".florigen-").make_in(target.parent().unwrap_or(&target), open)?;
        if let Some(existing) = existing {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self { temporary, target })
    }

    pub fn fill(
        self,
        write: impl FnOnce(&mut BufWriter<&std::fs::File>) -> io::Result<()>,
    ) -> Result<Self, Diagnostic> {
        let mut out = BufWriter::new(self.temporary.as_file());
        write(&mut out).and_then(|()| out.flush()).map_err(|error| cannot_write(&self.target, &error))?;
        drop(out);
        Ok(self)
    }

    pub fn commit(self) -> Result<(), Diagnostic> {
        let synced = self.temporary.as_file().sync_all();
        let renamed = synced.and_then(|()| self.temporary.persist(&self.target).map_err(|failed| failed.error));
        renamed.map(drop).map_err(|error| cannot_write(&self.target, &error))
    }
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    PendingFile::new(path)?.fill(|out| out.write_all(bytes))?.commit()
}

pub(crate) fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    let (cause, hint) = match error.kind() {
        io::ErrorKind::NotFound => ("its folder does not exist".to_owned(), "create the folder, or choose another"),
        io::ErrorKind::StorageFull => ("the disk is full".to_owned(), "free some space, or choose another disk"),
        _ => (error.to_string(), "choose another name or folder"),
    };
    Diagnostic::error(format!("cannot write {}: {cause}", path.display())).hint(hint)
}
