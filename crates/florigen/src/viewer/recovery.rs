//! A copy of unsaved work, for when the program is killed.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::state::State;
use crate::atomic;

const VERSION: u32 = 1;
const INTERVAL: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Draft {
    version: u32,
    pub path: String,
    /// The file's text when the edits began.
    pub saved: String,
    pub text: String,
    /// As in an events file.
    pub events: String,
}

/// A folder for one draft. Its owner holds a lock, which the system lifts when the owner dies.
pub(super) struct Slot {
    folder: PathBuf,
    _lock: File,
}

impl Slot {
    fn claim(folder: PathBuf) -> Option<Slot> {
        fs::create_dir_all(&folder).ok()?;
        let lock = File::create(folder.join("lock")).ok()?;
        lock.try_lock().ok().map(|()| Slot { folder, _lock: lock })
    }

    fn path(&self) -> PathBuf {
        self.folder.join("draft.json")
    }

    pub fn clear(&self) {
        _ = fs::remove_file(self.path());
    }
}

pub(super) struct Recovery {
    own: Slot,
    written: Option<Draft>,
    written_at: Instant,
    /// What a dead viewer left.
    pub orphan: Option<(Slot, Draft)>,
}

impl Recovery {
    pub fn new(folder: &Path) -> Option<Recovery> {
        let slots = || (0..100).filter_map(|number| Slot::claim(folder.join("unsaved").join(number.to_string())));
        let own = slots().find(|slot| !slot.path().exists())?;
        let read = |slot: Slot| {
            let draft: Draft = serde_json::from_slice(&fs::read(slot.path()).ok()?).ok()?;
            (draft.version == VERSION).then_some((slot, draft))
        };
        let left = fs::read_dir(folder.join("unsaved")).ok()?.flatten().filter_map(|entry| Slot::claim(entry.path()));
        Some(Recovery { orphan: left.filter_map(read).next(), own, written: None, written_at: Instant::now() })
    }

    /// Brings the copy up to date, or says how long to wait before asking again.
    pub fn keep(&mut self, state: &State, at_once: bool) -> Option<Duration> {
        let draft = state.is_unsaved().then(|| Draft {
            version: VERSION,
            path: state.document.path.to_string_lossy().into_owned(),
            saved: state.document.saved_text().to_owned(),
            text: state.document.text.clone(),
            events: state.history.events.to_string(),
        });
        if draft == self.written {
            return None;
        }
        if let Some(wait) = INTERVAL.checked_sub(self.written_at.elapsed()).filter(|_| draft.is_some() && !at_once) {
            return Some(wait);
        }
        match draft.as_ref().and_then(|draft| serde_json::to_vec(draft).ok()) {
            Some(bytes) => _ = atomic::write(&self.own.path(), &bytes),
            None => self.own.clear(),
        }
        (self.written, self.written_at) = (draft, Instant::now());
        None
    }

    /// The user has saved or discarded the work.
    pub fn forget(&self) {
        self.own.clear();
    }
}
