//! Carrying settings and unsaved work from one run of the viewer to the next.

use std::path::PathBuf;

use super::App;
use super::recovery::{Recovery, Text};
use super::settings::Settings;
use super::state::Prompt;

pub(super) struct StoredState {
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
        self.stored_state = Some(StoredState { folder, settings, recovery });
        self.note_opened();
    }

    pub(super) fn note_opened(&mut self) {
        if let Some(stored_state) = self.stored_state.as_mut().filter(|_| !self.state.document.is_built_in()) {
            // Another window may have opened files meanwhile.
            stored_state.settings.recent = Settings::read(&stored_state.folder).recent;
            stored_state.settings.note_opened(&self.state.document.path);
            stored_state.settings.write(&stored_state.folder);
            self.state.recent.clone_from(&stored_state.settings.recent);
        }
    }

    pub(super) fn keep_draft(&mut self, at_once: bool) {
        let Some(StoredState { recovery, .. }) = &mut self.stored_state else { return };
        if let Some(wait) = recovery.keep(&self.state, at_once) {
            self.ctx.request_repaint_after(wait);
        }
        if self.state.draft_failure != recovery.failure {
            self.state.draft_failure.clone_from(&recovery.failure);
            self.ctx.request_repaint();
        }
    }

    pub(super) fn recover(&mut self) {
        let Some(draft) = self.stored_state.as_mut().and_then(|stored_state| stored_state.recovery.adopt_orphan())
        else {
            return;
        };
        self.open(draft.model.into_document());
        self.state.other_files.extend(draft.other_files.into_iter().map(Text::into_document));
        self.state.set_overrides(draft.overrides);
        self.state.history.change(|events| *events = draft.events.parse().unwrap_or_default());
    }

    pub(super) fn discard_draft(&mut self) {
        self.stored_state.iter_mut().for_each(|stored_state| stored_state.recovery.discard_orphan());
    }

    /// The last thing that a run does. If the window was lost rather than closed, unsaved work stays for the next.
    pub(super) fn remember(&mut self) {
        if !self.has_quit {
            self.keep_draft(true);
        }
        let Some(StoredState { folder, mut settings, mut recovery }) = self.stored_state.take() else { return };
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
