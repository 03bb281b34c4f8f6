//! Loading the model that a command works on.

use std::path::{Path, PathBuf};

use florigen_film::files::ModelFiles;
use florigen_growth::{Diagnostic, Disk, Events, Loaded, Options, Timeline, load, locate};

use super::report::{Failure, Reporter};

pub(super) type Outcome = Result<(), Failure>;

pub(super) struct Job<'a> {
    pub options: Options,
    pub events: Events,
    pub allow_write: bool,
    pub reporter: &'a mut Reporter,
    /// A command that only goes forwards needs no checkpoints.
    pub budget: Option<usize>,
}

impl Job<'_> {
    /// Reports what is wrong with a model, and gives it with its path if it can grow.
    pub fn load(&mut self, name: &Path) -> Result<(PathBuf, Loaded), Failure> {
        let path = locate(&Disk, name)?;
        let loaded = load(&Disk, &path, &self.options);
        self.reporter.sources = loaded.sources.clone();
        self.reporter.show(&loaded.diagnostics);
        reject_settings(&loaded)?;
        if loaded.model.is_some() { Ok((path, loaded)) } else { Err(Failure::Fault(None)) }
    }

    /// Loads a model, runs `work` on it, and passes on what the model said.
    pub fn with_timeline(&mut self, name: &Path, work: impl FnOnce(&mut Timeline) -> Outcome) -> Outcome {
        let (path, loaded) = self.load(name)?;
        let mut timeline = Timeline::new(loaded.model.ok_or(Failure::Fault(None))?);
        if let Some(bytes) = self.budget {
            timeline.set_budget(bytes);
        }
        timeline.set_events(&self.events);

        let outcome = work(&mut timeline);
        let output = timeline.take_output();
        let mut files = ModelFiles::default();
        self.reporter.say(&output.console);
        self.reporter.show(&output.warnings);
        outcome?;
        files.note(output.writes);
        match files.names() {
            Some(_) if self.allow_write => files.commit(&path, &loaded.watched)?,
            Some(names) => self
                .reporter
                .show(&[Diagnostic::warning(format!("the model asks to write {names}, and nothing was written"))
                    .hint("allow it with --allow-write")]),
            None => {}
        }
        Ok(())
    }
}

/// A model with errors may only seem to lack a parameter.
pub(super) fn reject_settings(loaded: &Loaded) -> Outcome {
    loaded
        .rejected_settings
        .first()
        .filter(|_| loaded.model.is_some())
        .map_or(Ok(()), |fault| Err(Failure::Usage(fault.clone())))
}
