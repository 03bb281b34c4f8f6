//! Saving a model, with all its files, as one act.
//!
//! A save is first planned: every file that it will write, with its bytes and with what it expects to find there.
//! Planning changes nothing, and may refuse. Then all the files are written in full under temporary names, and only
//! then do they take their own. The texts in the editor change last, so a save that fails leaves them unsaved.

mod copy;
#[cfg(test)]
#[expect(clippy::disallowed_methods, reason = "the test plays the part of other programs")]
mod properties;
mod references;

use std::io::{self, Write as _};
use std::path::{Path, PathBuf};

use florigen_film::files::cannot_write;
use florigen_growth::{Diagnostic, Dialect, Files, Forces};

use super::overrides::Overrides;
use super::state::{Notice, State};
use super::system::files::{self, Disk, PendingFiles, is_same_file};

struct Write {
    path: PathBuf,
    bytes: Vec<u8>,
    /// What the file held when the plan was made.
    replaces: Option<Vec<u8>>,
}

/// The files of a save, in the order that they take their names.
#[derive(Default)]
struct Writes(Vec<Write>);

impl Writes {
    /// Adds a file in place of `replaces`, which is what the caller has seen there.
    fn add(&mut self, path: &Path, bytes: Vec<u8>, replaces: Option<Vec<u8>>) -> Result<(), Diagnostic> {
        match self.0.iter().find(|write| is_same_file(&write.path, path)) {
            None => self.0.push(Write { path: path.to_owned(), bytes, replaces }),
            Some(earlier) if earlier.bytes == bytes => {}
            Some(_) => {
                let message = format!("two different texts would both be saved as {}", path.display());
                return Err(
                    Diagnostic::error(message).hint("undo the edits in one of their tabs, or choose another name")
                );
            }
        }
        Ok(())
    }

    fn commit(&self) -> Result<(), Diagnostic> {
        let mut pending = PendingFiles::default();
        for Write { path, bytes, .. } in &self.0 {
            if let Some(folder) = path.parent() {
                files::create_folder(folder).map_err(|error| cannot_write(path, &error))?;
            }
            pending.write(path, |out| out.write_all(bytes))?;
        }
        // Writing may have taken seconds on a slow disk.
        for Write { path, replaces, .. } in &self.0 {
            if on_disk(path)? != *replaces {
                return Err(changed_meanwhile(path));
            }
        }
        pending.commit()
    }
}

/// `None` if there is no such file. One that cannot be read must not be replaced, since nobody has seen what it holds.
fn on_disk(path: &Path) -> Result<Option<Vec<u8>>, Diagnostic> {
    match Disk.read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(cannot_write(path, &error)),
    }
}

fn changed_meanwhile(path: &Path) -> Diagnostic {
    Diagnostic::error(format!("another program changed {} just now, so nothing was saved", path.display()))
        .hint("save again")
}

impl State {
    /// Writes each changed text to its own file. It refuses if a file holds a version that has not been seen here.
    pub fn save(&mut self) -> Result<Notice, Diagnostic> {
        let (mut documents, unwritten) = self.documents_as_saved();
        let mut writes = Writes::default();
        for (index, document) in documents.iter().enumerate().rev() {
            let is_new_model = index == 0 && !files::exists(&document.path);
            if is_new_model || document.is_unsaved() {
                let there = on_disk(&document.path)?;
                if there.as_ref().is_some_and(|bytes| !document.was_saved_as(bytes)) {
                    return Err(changed_meanwhile(&document.path));
                }
                writes.add(&document.path, document.bytes(), there)?;
            }
        }
        writes.commit()?;

        for document in &mut documents {
            if writes.0.iter().any(|write| is_same_file(&write.path, &document.path)) {
                document.mark_saved();
            }
        }
        self.set_documents(documents);
        let shortfalls = self.leave_overrides(unwritten).into_iter().chain(self.unsaved_forces()).collect();
        Ok(notice(format!("Saved {}", self.document.path.display()), shortfalls))
    }

    /// Makes a copy that opens by itself, with every edit, and goes on with that. The original stays as it is on disk.
    pub fn save_as(&mut self, path: &Path) -> Result<Notice, Diagnostic> {
        let (documents, unwritten) = self.documents_as_saved();
        let copy = copy::plan(&documents, &self.options, path)?;
        copy.writes.commit()?;

        let old_events = self.document.path.with_extension("events");
        if self.history.path.as_ref().is_some_and(|path| is_same_file(path, &old_events)) {
            self.history.move_to(copy.events);
        }
        self.events_beside = copy.model.events_beside();
        // The next load opens the copy's other files.
        self.set_documents(vec![copy.model]);
        self.shown_file = None;
        if copy.shortfalls.is_empty() {
            self.options.companions = Default::default();
        }
        let mut shortfalls = copy.shortfalls;
        shortfalls.extend(self.leave_overrides(unwritten));
        shortfalls.extend(self.unsaved_forces());
        Ok(notice(copy.summary, shortfalls))
    }

    /// No line of text bends a plant in just the way that these controls do, so they are never written.
    fn unsaved_forces(&self) -> Option<String> {
        let forces = self.options.forces?;
        if self.growth.model.as_ref()?.has_own_mechanics() {
            let advice = "without the factors on gravity and stiffness; change its `mechanics:` line to keep them";
            return (forces != Forces::default()).then(|| advice.to_owned());
        }
        let advice = if self.document.dialect() == Dialect::Lsys { "; a `mechanics:` line keeps it bent" } else { "" };
        Some(format!("without \"Bend under weight\"{advice}"))
    }

    /// Leaves in force the overrides that a save has not written, and says so if the user set them.
    fn leave_overrides(&mut self, unwritten: Overrides) -> Option<String> {
        let sliders = unwritten.sliders.iter().map(|(name, value)| format!("{name} = {value}"));
        let listed: Vec<String> = sliders.chain(unwritten.seed.map(|seed| format!("the seed {seed}"))).collect();
        let is_loss = self.has_unsaved_overrides() && !listed.is_empty();
        self.saved_overrides = unwritten.clone();
        self.set_overrides(unwritten);
        is_loss.then(|| format!("its text has no place for {}", listed.join(" or ")))
    }
}

fn notice(summary: String, shortfalls: Vec<String>) -> Notice {
    match shortfalls.is_empty() {
        true => Notice::Done(summary),
        false => Notice::Warning(format!("{summary}, but {}", shortfalls.join(", and "))),
    }
}
