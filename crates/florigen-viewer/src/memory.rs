//! Carrying settings and unsaved work from one run of the viewer to the next.

use std::path::PathBuf;

use super::App;
use super::recovery::{Recovery, Text};
use super::settings::Settings;
use super::state::Prompt;

pub(super) struct Memory {
    folder: PathBuf,
    pub settings: Settings,
    recovery: Recovery,
}

impl App {
    /// Keeps settings and a copy of unsaved work in a folder, and takes up what is there.
    pub fn remember_in(&mut self, folder: PathBuf) {
        let settings = Settings::read(&folder);
        let recovery = Recovery::new(&folder);
        self.state.prompt = recovery.orphan().map(|draft| Prompt::Recover(draft.model.path.clone()));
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

    pub(super) fn keep_draft(&mut self, at_once: bool) {
        let Some(Memory { recovery, .. }) = &mut self.memory else { return };
        if let Some(wait) = recovery.keep(&self.state, at_once) {
            self.ctx.request_repaint_after(wait);
        }
        if self.state.draft_failure != recovery.failure {
            self.state.draft_failure.clone_from(&recovery.failure);
            self.ctx.request_repaint();
        }
    }

    pub(super) fn recover(&mut self) {
        let Some(draft) = self.memory.as_mut().and_then(|memory| memory.recovery.adopt_orphan()) else { return };
        self.open(draft.model.into_document());
        self.state.other_files.extend(draft.other_files.into_iter().map(Text::into_document));
        self.state.set_overrides(draft.overrides);
        self.state.history.change(|events| *events = draft.events.parse().unwrap_or_default());
    }

    pub(super) fn discard_draft(&mut self) {
        self.memory.iter_mut().for_each(|memory| memory.recovery.discard_orphan());
    }

    /// The last thing that a run does. If the window was lost rather than closed, unsaved work stays for the next.
    pub(super) fn remember(&mut self) {
        if !self.has_quit {
            self.keep_draft(true);
        }
        let Some(Memory { folder, mut settings, mut recovery }) = self.memory.take() else { return };
        if self.has_quit {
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
