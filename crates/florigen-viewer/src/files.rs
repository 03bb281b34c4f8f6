//! Opening and saving, without ever losing unsaved text.

use std::path::{Path, PathBuf};

use florigen_film::counts;
use florigen_film::files::{alternative_names, extension};
use florigen_film::{Export, When};
use florigen_growth::{Diagnostic, Dialect, Events, gallery, locate};

use super::command::{Command, Departure, FileCommand, Resolution};
use super::document::Document;
use super::jobs::Task;
use super::overrides::Overrides;
use super::state::{Notice, Prompt};
use super::system::Dialog;
use super::system::files::{self, Disk, PendingFile, is_same_file};
use super::{App, Purpose};

impl App {
    pub(super) fn apply_file(&mut self, command: FileCommand) {
        if let Err(fault) = self.try_file(command) {
            self.state.notice = Some(Notice::Failed(fault));
            self.departure = None;
        }
    }

    fn try_file(&mut self, command: FileCommand) -> Result<(), Diagnostic> {
        match command {
            FileCommand::Leave(departure) => match (&departure, &self.job) {
                (Departure::Quit, Some(job)) => self.state.prompt = Some(Prompt::Unfinished(job.path.clone())),
                _ => self.leave(departure)?,
            },
            FileCommand::Resolve(resolution) => self.resolve(resolution)?,
            FileCommand::Save if self.state.document.is_built_in() || self.state.document.has_left_its_collection() => {
                self.choose(Purpose::SaveAs)
            }
            FileCommand::Save => self.save()?,
            FileCommand::SaveEvents => self.save_events()?,
            FileCommand::Choose(purpose) => self.choose(purpose),
            FileCommand::Chosen(purpose, path) => self.chosen(purpose, path)?,
            FileCommand::Show(path) => {
                self.state.shown_file = Some(path);
                self.state.interaction.cursor = None;
            }
            FileCommand::KeepEdits => self.state.shown_mut().dismiss_outside_version(),
            FileCommand::LoadFromDisk => {
                self.refresh_documents();
                self.state.shown_mut().take_outside_version();
            }
            FileCommand::WriteModelFiles => {
                let growth = &mut self.state.growth;
                let names = growth.model_files.names().unwrap_or_default();
                growth
                    .model_files
                    .commit(&self.state.document.path, growth.loaded.as_ref().map_or(&[], |loaded| &loaded.watched))?;
                self.state.notice = Some(Notice::Done(format!("The model wrote {names}")));
            }
        }
        Ok(())
    }

    fn leave(&mut self, departure: Departure) -> Result<(), Diagnostic> {
        self.departure = Some(departure);
        self.refresh_documents();
        if self.state.is_unsaved() {
            self.state.prompt = Some(Prompt::Unsaved);
            return Ok(());
        }
        self.depart()
    }

    fn resolve(&mut self, resolution: Resolution) -> Result<(), Diagnostic> {
        let prompt = self.state.prompt.take();
        match resolution {
            Resolution::Save => self.save_and_depart()?,
            Resolution::Recover => self.recover(),
            Resolution::DropDraft => self.discard_draft(),
            Resolution::Discard => self.depart()?,
            Resolution::Overwrite => {
                // The user has given up these versions, and none that was written since the question.
                let given_up = if let Some(Prompt::Overwrite(conflicts)) = prompt { conflicts } else { Vec::new() };
                for document in self.state.documents_mut() {
                    if given_up
                        .iter()
                        .any(|(path, text)| *path == document.path && document.outside_version() == Some(text))
                    {
                        document.dismiss_outside_version();
                    }
                }
                self.save()?
            }
            Resolution::QuitAfterJob => {
                self.quits_after_job = true;
                self.state.notice = Some(Notice::Done("Florigen will quit when this is done".to_owned()));
            }
            // The job goes on until the window closes, since the user may yet stay for unsaved text.
            Resolution::AbandonJob => self.leave(Departure::Quit)?,
            Resolution::Cancel => {
                self.departure = None;
                self.quits_after_job = false;
            }
        }
        Ok(())
    }

    pub(super) fn refresh_documents(&mut self) {
        self.state.refresh_documents();
        self.source = None;
    }

    /// Whether a chosen name ends as this kind of file must. In `bush v1.2`, the `2` is no extension.
    fn has_fitting_extension(&self, purpose: Purpose, path: &Path) -> bool {
        let models_extension = extension(&self.state.document.path);
        let others: &[&str] = match purpose {
            Purpose::SaveAs if !models_extension.is_empty() => &[&models_extension],
            Purpose::Recording => &["gif", "apng", "mp4", "webm", "png"],
            Purpose::Export(_) | Purpose::ExportGrowth => &["glb", "obj", "svg", "csv"],
            _ => &[],
        };
        let chosen = extension(path);
        chosen == self.extension_for(purpose) || others.contains(&chosen.as_str())
    }

    fn extension_for(&self, purpose: Purpose) -> &'static str {
        match purpose {
            Purpose::Recording => self.state.filming.form.extension(),
            Purpose::Export(extension) => extension,
            Purpose::ExportGrowth => "glb",
            Purpose::Counts => "csv",
            Purpose::OpenEvents | Purpose::SaveEvents => "events",
            _ if self.state.document.dialect() == Dialect::Cpfg => "l",
            _ => "lsys",
        }
    }

    fn choose(&mut self, purpose: Purpose) {
        if self.dialog.is_some() {
            return;
        }
        let mut suggested = self.state.suggested_path(self.extension_for(purpose));
        // A copy that is to keep both versions needs a name of its own.
        if matches!(self.state.prompt, Some(Prompt::Overwrite(_))) {
            let free = alternative_names(&suggested).find(|name| !files::exists(name));
            suggested = free.unwrap_or(suggested);
        }
        self.dialog = Some(Dialog::open(&self.chooser, purpose, suggested, &self.ctx));
    }

    fn chosen(&mut self, purpose: Purpose, mut path: PathBuf) -> Result<(), Diagnostic> {
        self.state.prompt = None;
        if purpose.writes() && !self.has_fitting_extension(purpose, &path) {
            path.add_extension(self.extension_for(purpose));
            // The dialog asked about another name.
            if files::exists(&path) && purpose != Purpose::Recording {
                self.state.prompt = Some(Prompt::Path(purpose, path));
                return Ok(());
            }
        }
        match purpose {
            Purpose::Open | Purpose::OpenFolder => self.try_file(FileCommand::Leave(Departure::Open(path)))?,
            Purpose::SaveAs => self.save_as(&path)?,
            Purpose::OpenEvents => self.open_events(path)?,
            Purpose::SaveEvents => self.save_events_as(path)?,
            Purpose::Recording => self.state.filming.form.set_path(&path),
            Purpose::Export(_) => {
                let picture = self.state.picture().map(Box::new);
                let time = self.state.view.look.time(self.state.clock.time());
                self.apply(Command::Start(Task::Export(Export::new(path, When::At { time, wind: 0.0, picture }))));
            }
            Purpose::ExportGrowth => {
                let when = When::Growing(Box::new(self.state.film_to_export()));
                let mut export = Export::new(path, when);
                export.word_advice = crate::hints::export_advice;
                self.apply(Command::Start(Task::Export(export)));
            }
            Purpose::Counts => {
                let census = &self.state.growth.census;
                let plot = &self.panels.counts;
                PendingFile::new(&path)?
                    .fill(|out| counts::write_csv(census, |name| plot.shows(census, name), out))?
                    .commit()?;
                self.state.notice = Some(Notice::Done(format!("Wrote {}", path.display())));
            }
        }
        Ok(())
    }

    /// Asks first if that would replace what another program wrote.
    fn save(&mut self) -> Result<(), Diagnostic> {
        self.refresh_documents();
        let outside_version_of =
            |document: &Document| Some((document.path.clone(), document.outside_version()?.to_owned()));
        let conflicts: Vec<_> = self.state.documents().filter_map(outside_version_of).collect();
        if !conflicts.is_empty() {
            self.state.prompt = Some(Prompt::Overwrite(conflicts));
            return Ok(());
        }
        let notice = self.state.save()?;
        self.after_saving(notice)
    }

    fn save_as(&mut self, path: &Path) -> Result<(), Diagnostic> {
        if is_same_file(path, &self.state.document.path) {
            return self.save();
        }
        self.refresh_documents();
        let notice = self.state.save_as(path)?;
        self.after_saving(notice)
    }

    fn after_saving(&mut self, notice: Notice) -> Result<(), Diagnostic> {
        // A user who is leaving must get to read what the save left out.
        if matches!(notice, Notice::Warning(_)) {
            self.departure = None;
        }
        self.state.notice = Some(notice);
        self.note_opened();
        self.save_and_depart()
    }

    /// Undo brings back the events that these replace.
    pub(super) fn open_events(&mut self, path: PathBuf) -> Result<(), Diagnostic> {
        let read = Events::read(&Disk, &path)?;
        self.state.history.change(|events| *events = read);
        self.state.history.mark_saved(path);
        Ok(())
    }

    /// Without a question, only a new file is written, or one that still holds what was read from it.
    fn save_events(&mut self) -> Result<(), Diagnostic> {
        let history = &self.state.history;
        let document = &self.state.document;
        let path = history.path.clone().unwrap_or_else(|| document.path.with_extension("events"));
        let is_ours =
            || history.path.is_some() && Events::read(&Disk, &path).is_ok_and(|events| history.were_saved_as(&events));
        if gallery::holds(&path) || files::exists(&path) && !is_ours() {
            self.choose(Purpose::SaveEvents);
            return Ok(());
        }
        self.save_events_as(path)
    }

    fn save_events_as(&mut self, path: PathBuf) -> Result<(), Diagnostic> {
        if let Some(Err(fault)) = files::exists(&path).then(|| Events::read(&Disk, &path)) {
            let message = format!("{}; so it is not replaced", fault.message);
            return Err(Diagnostic::error(message).hint("mend that file, or save under another name"));
        }
        files::write(&path, self.state.history.events.to_string().as_bytes())?;
        self.state.notice = Some(Notice::Done(format!("Saved {}", path.display())));
        self.state.history.mark_saved(path);
        self.state.events_beside = self.state.document.events_beside();
        self.save_and_depart()
    }

    /// If the user is leaving: saves the next thing that is unsaved, which leads back here.
    fn save_and_depart(&mut self) -> Result<(), Diagnostic> {
        match &self.departure {
            None => Ok(()),
            Some(_) if self.state.is_model_unsaved() => self.try_file(FileCommand::Save),
            Some(_) if self.state.history.is_unsaved() => self.save_events(),
            Some(_) => self.depart(),
        }
    }

    fn depart(&mut self) -> Result<(), Diagnostic> {
        match self.departure.take() {
            Some(Departure::Open(name)) => self.open(Document::open_model(locate(&Disk, &name)?)?),
            Some(Departure::New(template)) => self.open(Document::untitled(template.text)),
            Some(Departure::Quit) => self.has_quit = true,
            None => {}
        }
        Ok(())
    }

    pub(super) fn open(&mut self, document: Document) {
        let state = &mut self.state;
        let options = &mut state.options;
        // Settings and permissions were given for the other model.
        options.settings.clear();
        options.seed = None;
        options.forces = None;
        options.system = None;
        options.companions = florigen_growth::Companions::default();
        self.allows_writing = false;
        state.saved_overrides = Overrides::default();
        state.displaced.clear();
        state.events_beside = document.events_beside();
        state.document = document;
        state.other_files.clear();
        state.shown_file = None;
        state.document_number += 1;
        state.history = Default::default();
        state.interaction = Default::default();
        state.growth = Default::default();
        state.notice = None;
        state.clock.chosen = None;
        state.clock.range = 0.0..=0.0;
        state.clock.derivation_length = 0.0;
        state.clock.is_playing = false;
        state.view.framed = None;
        state.view.moved_camera = None;
        state.view.following = None;
        state.view.is_reframed = false;
        state.view.look.wind = None;
        state.view.painting = None;
        self.source = None;
        self.painter.withdraw();
        self.ordered = None;
        self.note_opened();
    }
}
