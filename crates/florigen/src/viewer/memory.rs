//! Carrying settings and unsaved work from one run of the viewer to the next.

use std::path::PathBuf;

use super::App;
use super::document::Document;
use super::recovery::Recovery;
use super::settings::Settings;
use super::state::Prompt;

pub(super) struct Memory {
    folder: PathBuf,
    pub settings: Settings,
    recovery: Option<Recovery>,
}

impl App {
    /// Keeps settings and a copy of unsaved work in a folder, and takes up what is there.
    pub fn remember_in(&mut self, folder: PathBuf) {
        let (settings, recovery) = (Settings::read(&folder), Recovery::new(&folder));
        let orphan = recovery.as_ref().and_then(|recovery| recovery.orphan.as_ref());
        self.state.prompt = orphan.map(|(_, draft)| Prompt::Recover(draft.path.clone()));
        self.panels.open.layout = settings.layout;
        self.state.recent = settings.recent.clone();
        self.memory = Some(Memory { folder, settings, recovery });
        self.note_opened();
    }

    pub(super) fn note_opened(&mut self) {
        if let Some(memory) = self.memory.as_mut().filter(|_| !self.state.document.is_built_in()) {
            // Another window may have opened files meanwhile.
            memory.settings.recent = Settings::read(&memory.folder).recent;
            memory.settings.note_opened(&self.state.document.path);
            memory.settings.write(&memory.folder);
            self.state.recent.clone_from(&memory.settings.recent);
        }
    }

    fn recovery(&mut self) -> Option<&mut Recovery> {
        self.memory.as_mut()?.recovery.as_mut()
    }

    pub(super) fn keep_draft(&mut self, at_once: bool) {
        let recovery = self.memory.as_mut().and_then(|memory| memory.recovery.as_mut());
        if let Some(wait) = recovery.and_then(|recovery| recovery.keep(&self.state, at_once)) {
            self.ctx.request_repaint_after(wait);
        }
    }

    pub(super) fn recover(&mut self, is_wanted: bool) {
        let Some((slot, draft)) = self.recovery().and_then(|recovery| recovery.orphan.take()) else { return };
        if is_wanted {
            self.open(Document::recovered(draft.path.into(), draft.saved, draft.text));
            let others = draft.other_files.into_iter();
            self.state.other_files.extend(others.map(|own| Document::recovered(own.path.into(), own.saved, own.text)));
            self.state.history.change(|events| *events = draft.events.parse().unwrap_or_default());
            self.keep_draft(true);
        }
        slot.clear();
    }

    /// The last thing that a run does. If the window was lost rather than closed, unsaved work stays for the next.
    pub(super) fn remember(&mut self) {
        self.keep_draft(true);
        let Some(Memory { folder, mut settings, recovery }) = self.memory.take() else { return };
        if let Some(mut recovery) = recovery.filter(|_| self.has_quit) {
            recovery.forget();
        }
        settings.layout = self.panels.open.layout;
        settings.recent = Settings::read(&folder).recent;
        settings.write(&folder);
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.remember();
    }
}
