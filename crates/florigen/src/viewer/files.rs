//! Opening and saving, without ever losing unsaved text.

use std::path::{Path, PathBuf};

use florigen_growth::{Diagnostic, Dialect, Disk, Events, gallery, locate};

use super::command::{Command, Departure, FileCommand, Resolution};
use super::companions::Companions;
use super::dialogs::Dialog;
use super::document::Document;
use super::jobs::Task;
use super::state::{Notice, Prompt};
use super::{App, Purpose};
use crate::atomic::{self, PendingFile};
use crate::counts;
use crate::export::{Export, When};

impl App {
    pub(super) fn apply_file(&mut self, command: FileCommand) {
        if let Err(fault) = self.try_file(command) {
            (self.state.notice, self.departure) = (Some(Notice::Failed(fault)), None);
        }
    }

    fn try_file(&mut self, command: FileCommand) -> Result<(), Diagnostic> {
        match command {
            FileCommand::Leave(departure) => {
                self.departure = Some(departure);
                self.state.refresh_documents();
                if self.state.is_unsaved() { self.state.prompt = Some(Prompt::Unsaved) } else { self.depart()? }
            }
            FileCommand::Resolve(resolution) => {
                self.state.prompt = None;
                match resolution {
                    Resolution::Save => self.save_and_depart()?,
                    Resolution::Recover => self.recover(true),
                    Resolution::DropDraft => self.recover(false),
                    Resolution::Discard => self.depart()?,
                    Resolution::Overwrite => self.save_as(self.state.document.path.clone())?,
                    Resolution::Cancel => self.departure = None,
                }
            }
            FileCommand::Save if self.state.document.is_built_in() || self.state.document.has_left_its_collection() => {
                self.choose(Purpose::SaveAs)
            }
            FileCommand::Save => {
                self.state.refresh_documents();
                let contested = self.state.documents().find(|document| document.has_rival()).map(Document::name);
                if let Some(name) = contested {
                    self.state.prompt = Some(Prompt::Overwrite(name))
                } else {
                    self.save_as(self.state.document.path.clone())?
                }
            }
            FileCommand::SaveEvents => self.save_events()?,
            FileCommand::Choose(purpose) => self.choose(purpose),
            FileCommand::Chosen(purpose, path) => self.chosen(purpose, path)?,
            FileCommand::Show(path) => {
                self.state.shown_file = Some(path);
                self.state.hand.cursor = None;
            }
            FileCommand::KeepEdits => self.state.shown_mut().dismiss_rival(),
            FileCommand::LoadFromDisk => {
                self.state.shown_mut().take_rival();
                self.source = None;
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
        if self.dialog.is_none() {
            self.dialog = Some(Dialog::open(
                &self.chooser,
                purpose,
                self.state.suggested_path(self.extension_for(purpose)),
                &self.ctx,
            ));
        }
    }

    fn chosen(&mut self, purpose: Purpose, mut path: PathBuf) -> Result<(), Diagnostic> {
        self.state.prompt = None;
        if purpose.writes() && path.extension().is_none() {
            path.set_extension(self.extension_for(purpose));
            // The dialog asked about another name.
            if path.exists() && purpose != Purpose::Recording {
                self.state.prompt = Some(Prompt::Path(purpose, path));
                return Ok(());
            }
        }
        match purpose {
            Purpose::Open | Purpose::OpenFolder => self.try_file(FileCommand::Leave(Departure::Open(path)))?,
            Purpose::SaveAs => self.save_as(path)?,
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
                self.apply(Command::Start(Task::Export(Export::new(path, when))));
            }
            Purpose::Counts => {
                let (census, plot) = (&self.state.growth.census, &self.panels.counts);
                PendingFile::new(&path)?
                    .fill(|out| counts::write_csv(census, |name| plot.shows(census, name), out))?
                    .commit()?;
                self.state.notice = Some(Notice::Done(format!("Wrote {}", path.display())));
            }
        }
        Ok(())
    }

    fn save_as(&mut self, path: PathBuf) -> Result<(), Diagnostic> {
        let path = std::path::absolute(&path).unwrap_or(path);
        if self.state.has_moved_sliders() {
            // A file that a copy will share with the original must not change under that.
            let (original, copied) = (self.state.document.path.clone(), self.companions_at(&path)?.copied);
            self.state
                .keep_sliders(|file| path == original || file == original || copied.iter().any(|own| own == file));
            self.source = None;
        }
        let companions = self.companions_at(&path)?;
        let copied = companions.write()?;
        self.state.document.save_as(path)?;
        // Edits that went into a copy leave the original as it was.
        self.state.other_files.retain(|other| !companions.copied.contains(&other.path));
        self.state.save_other_files()?;
        let saved = format!("Saved {}", self.state.document.path.display());
        self.state.notice = Some(match (companions.left_behind.first(), copied) {
            (Some(left), _) => {
                Notice::Warning(format!("{saved}, but not {}, which lies outside its folder", left.display()))
            }
            _ if self.state.has_moved_sliders() => Notice::Warning(format!(
                "{saved}, without the sliders that an error or a shared file keeps out of its text"
            )),
            (None, 0) => Notice::Done(saved),
            (None, _) => Notice::Done(format!("{saved}, with the files that it uses")),
        });
        self.state.saved_sliders = self.state.options.settings.clone();
        self.source = None;
        self.note_opened();
        self.save_and_depart()
    }

    fn companions_at(&self, path: &Path) -> Result<Companions, Diagnostic> {
        let read = self.state.growth.loaded.as_ref().map_or(&[][..], |loaded| &loaded.watched);
        let edited: Vec<&Document> = self.state.edited_files().collect();
        Companions::plan(read, &edited, &self.state.document.path, path)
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
        let (history, document) = (&self.state.history, &self.state.document);
        let path = history.path.clone().unwrap_or_else(|| document.path.with_extension("events"));
        let is_ours =
            || history.path.is_some() && Events::read(&Disk, &path).is_ok_and(|events| history.were_saved_as(&events));
        if gallery::holds(&path) || path.exists() && !is_ours() {
            self.choose(Purpose::SaveEvents);
            return Ok(());
        }
        self.save_events_as(path)
    }

    fn save_events_as(&mut self, path: PathBuf) -> Result<(), Diagnostic> {
        if let Some(Err(fault)) = path.exists().then(|| Events::read(&Disk, &path)) {
            let message = format!("{}; so it is not replaced", fault.message);
            return Err(Diagnostic::error(message).hint("mend that file, or save under another name"));
        }
        atomic::write(&path, self.state.history.events.to_string().as_bytes())?;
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
            Some(Departure::Open(name)) => self.open(Document::open(locate(&Disk, &name)?)?),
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
        state.saved_sliders.clear();
        state.events_beside = document.events_beside();
        state.document = document;
        state.other_files.clear();
        state.shown_file = None;
        state.document_number += 1;
        state.history = Default::default();
        state.hand = Default::default();
        state.growth = Default::default();
        state.notice = None;
        state.clock.chosen = None;
        state.clock.is_playing = false;
        state.view.framed = None;
        (state.view.moved_camera, state.view.following, state.view.is_reframed) = (None, None, false);
        state.view.look.wind = None;
        state.view.painting = None;
        self.source = None;
        self.painter.withdraw();
        self.ordered = None;
        self.note_opened();
    }
}
