//! Writing files so that a failure leaves the older one whole.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use florigen_growth::Diagnostic;
use tempfile::{NamedTempFile, TempPath};

/// A file that takes its name only when it is complete. Dropping it leaves no trace.
pub struct PendingFile {
    pub(crate) temporary: NamedTempFile,
    target: PathBuf,
}

impl PendingFile {
    /// Opens a hidden file beside `path`, and so finds out at once whether that place can be written.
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
        // It is opened as any file is, so that it gets the usual permissions rather than private ones.
        let open = |path: &Path| std::fs::File::options().read(true).write(true).create_new(true).open(path);
        let temporary =
            tempfile::Builder::new().prefix(".florigen-").make_in(target.parent().unwrap_or(&target), open)?;
        if let Some(existing) = existing {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self { temporary, target })
    }

    /// Lets `write` give the contents.
    pub fn fill(
        self,
        write: impl FnOnce(&mut BufWriter<&std::fs::File>) -> io::Result<()>,
    ) -> Result<Self, Diagnostic> {
        let mut out = BufWriter::new(self.temporary.as_file());
        write(&mut out).and_then(|()| out.flush()).map_err(|error| cannot_write(&self.target, &error))?;
        drop(out);
        Ok(self)
    }

    /// Gives the file its name, as [`PendingFiles::commit`] does.
    pub fn commit(self) -> Result<(), Diagnostic> {
        let mut alone = PendingFiles::default();
        alone.add(self)?;
        alone.commit()
    }
}

/// Files of which none takes its name until all are complete. They wait closed, so there may be thousands.
#[derive(Default)]
pub struct PendingFiles(Vec<(TempPath, PathBuf)>);

impl PendingFiles {
    /// Flushes a complete file to the disk and closes it.
    pub fn add(&mut self, PendingFile { temporary, target }: PendingFile) -> Result<(), Diagnostic> {
        let file = temporary.as_file();
        flush_as_far_as_possible([&|| file.sync_all(), &|| flush_to_drive(file)])
            .map_err(|error| cannot_write(&target, &error))?;
        self.0.push((temporary.into_temp_path(), target));
        Ok(())
    }

    /// Takes charge of a file that is complete, and lies on the same disk as its target.
    pub(crate) fn adopt(&mut self, finished: PathBuf, target: PathBuf) -> Result<(), Diagnostic> {
        let temporary = TempPath::try_from_path(finished).map_err(|error| cannot_write(&target, &error))?;
        self.0.push((temporary, target));
        Ok(())
    }

    /// Adds a file whose contents `write` gives.
    pub fn write(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut BufWriter<&std::fs::File>) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        self.add(PendingFile::new(path)?.fill(write)?)
    }

    /// Gives each file its name. One that cannot take it, as on Windows while a player has the old one open, is kept
    /// under another, and the error says which.
    pub fn commit(self) -> Result<(), Diagnostic> {
        let mut refusals = Vec::new();
        for (temporary, target) in self.0 {
            if let Err(failed) = temporary.persist(&target) {
                refusals.push(keep_beside(failed.path, &target, &failed.error));
            }
        }
        let others = refusals.len().saturating_sub(1);
        let Some(mut first) = refusals.into_iter().next() else { return Ok(()) };
        if others > 0 {
            first.message += &format!(", and likewise for {others} more");
        }
        Err(first)
    }
}

/// Gives a finished file the first free name like `target`, and says what happened.
fn keep_beside(mut temporary: TempPath, target: &Path, cause: &io::Error) -> Diagnostic {
    let kept_as = |name: &Path| {
        let message =
            format!("cannot replace {}: {cause}; the new file is kept as {}", target.display(), name.display());
        Diagnostic::error(message).hint("close any program that has the old file open, and rename the new one")
    };
    for name in alternative_names(target) {
        match temporary.persist_noclobber(&name) {
            Ok(()) => return kept_as(&name),
            Err(failed) => temporary = failed.path,
        }
    }
    temporary.keep().map_or_else(|_| cannot_write(target, cause), |name| kept_as(&name))
}

/// Names to try when one is taken: `film-2.mp4`, `film-3.mp4` and so on for `film.mp4`.
pub fn alternative_names(path: &Path) -> impl Iterator<Item = PathBuf> {
    (2..1000).map(|number| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        if let Some(extension) = path.extension() {
            name.push(".");
            name.push(extension);
        }
        path.with_file_name(name)
    })
}

/// Tries each way of flushing until one is offered. On macOS `sync_all` also asks the drive to empty its cache, which
/// network shares refuse. A file system that offers no way has the data as safely as it can.
fn flush_as_far_as_possible(ways: [&dyn Fn() -> io::Result<()>; 2]) -> io::Result<()> {
    ways.into_iter().map(|flush| flush()).find(|outcome| !outcome.as_ref().is_err_and(is_refusal)).unwrap_or(Ok(()))
}

fn is_refusal(error: &io::Error) -> bool {
    #[cfg(unix)]
    if let Some(code) = rustix::io::Errno::from_io_error(error) {
        use rustix::io::Errno;
        return [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL, Errno::NOSYS].contains(&code);
    }
    error.kind() == io::ErrorKind::Unsupported
}

fn flush_to_drive(file: &std::fs::File) -> io::Result<()> {
    #[cfg(unix)]
    return Ok(rustix::fs::fsync(file)?);
    #[cfg(not(unix))]
    file.sync_data()
}

/// Writes a whole file through a [`PendingFile`].
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    PendingFile::new(path)?.fill(|out| out.write_all(bytes))?.commit()
}

/// Like [`write()`], but a file that cannot take its name is discarded. It suits settings and drafts, which are written
/// again and again.
pub fn write_or_discard(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut pending = PendingFiles::default();
    pending.write(path, |out| out.write_all(bytes))?;
    for (temporary, target) in pending.0 {
        temporary.persist(&target).map_err(|failed| cannot_write(&target, &failed.error))?;
    }
    Ok(())
}

/// The error for a file that could not be written, with its cause and its fix.
pub fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    let (cause, hint) = match error.kind() {
        io::ErrorKind::NotFound => ("its folder does not exist".to_owned(), "create the folder, or choose another"),
        io::ErrorKind::StorageFull => ("the disk is full".to_owned(), "free some space, or choose another disk"),
        _ => (error.to_string(), "choose another name or folder"),
    };
    Diagnostic::error(format!("cannot write {}: {cause}", path.display())).hint(hint)
}

#[cfg(all(test, unix))]
#[test]
fn a_share_that_refuses_to_flush_still_saves_but_a_failing_disk_does_not() {
    use rustix::io::Errno;
    let refused = || Err(Errno::NOTSUP.into());
    let failed = || Err(Errno::IO.into());
    assert!(flush_as_far_as_possible([&refused, &|| Ok(())]).is_ok());
    assert!(flush_as_far_as_possible([&refused, &refused]).is_ok());
    assert!(flush_as_far_as_possible([&refused, &failed]).is_err());
    assert!(flush_as_far_as_possible([&failed, &|| Ok(())]).is_err());
}

#[cfg(test)]
#[test]
fn a_finished_file_that_cannot_take_its_name_is_kept_under_a_free_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("film-2.mp4"), "another film").unwrap();
    let mut files = PendingFiles::default();
    files.write(&path("film.mp4"), |out| out.write_all(b"new film")).unwrap();
    files.write(&path("film.json"), |out| out.write_all(b"new masks")).unwrap();
    // No system lets a file replace a folder.
    std::fs::create_dir(path("film.mp4")).unwrap();

    let fault = files.commit().unwrap_err();
    assert!(fault.message.ends_with("film-3.mp4"), "{}", fault.message);
    let contents = ["film-2.mp4", "film-3.mp4", "film.json"].map(|name| std::fs::read_to_string(path(name)).unwrap());
    assert_eq!(contents, ["another film", "new film", "new masks"]);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 4);
}
