//! A copy of unsaved work, for when the program is killed.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use florigen_growth::Events;
use serde::{Deserialize, Serialize};

use super::document::Document;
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
    /// The edited includes and companions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_files: Vec<OtherFile>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct OtherFile {
    pub path: String,
    pub saved: String,
    pub text: String,
}

fn other_files(state: &State) -> Vec<OtherFile> {
    let copy_if_changed = |other: &Document| {
        let text = state.text_with_sliders(other);
        (text != other.saved_text()).then(|| OtherFile {
            path: other.path.to_string_lossy().into_owned(),
            saved: other.saved_text().to_owned(),
            text: text.into_owned(),
        })
    };
    state.other_files.iter().filter_map(copy_if_changed).collect()
}

impl Draft {
    fn of(state: &State) -> Draft {
        Draft {
            version: VERSION,
            path: state.document.path.to_string_lossy().into_owned(),
            saved: state.document.saved_text().to_owned(),
            text: state.text_with_sliders(&state.document).into_owned(),
            events: state.history.events.to_string(),
            other_files: other_files(state),
        }
    }

    fn is_of(&self, state: &State) -> bool {
        let document = &state.document;
        self.text == state.text_with_sliders(document)
            && self.other_files == other_files(state)
            && self.saved == document.saved_text()
            && self.path == document.path.to_string_lossy()
    }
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
    written: Option<(Draft, Arc<Events>)>,
    writer: Option<JoinHandle<()>>,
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
        let orphan = left.filter_map(read).next();
        Some(Recovery { orphan, own, written: None, writer: None, written_at: Instant::now() })
    }

    /// Brings the copy up to date, or says how long to wait before asking again. Unless it is wanted `at_once`,
    /// another thread writes it, since a disk may take long to confirm.
    pub fn keep(&mut self, state: &State, at_once: bool) -> Option<Duration> {
        let is_unsaved = state.is_unsaved();
        let is_current = match &self.written {
            Some((draft, events)) => is_unsaved && draft.is_of(state) && *events == state.history.events,
            None => !is_unsaved,
        };
        if !is_current {
            let is_writing = self.writer.as_ref().is_some_and(|writer| !writer.is_finished());
            let wait = if is_unsaved { INTERVAL.checked_sub(self.written_at.elapsed()) } else { None };
            if let Some(wait) = wait.or(is_writing.then_some(INTERVAL / 10)).filter(|_| !at_once) {
                return Some(wait);
            }
            self.written = is_unsaved.then(|| (Draft::of(state), state.history.events.clone()));
            self.written_at = Instant::now();
            self.write();
        }
        if at_once {
            self.wait_for_writer();
        }
        None
    }

    fn write(&mut self) {
        self.wait_for_writer();
        let Some(bytes) = self.written.as_ref().and_then(|(draft, _)| serde_json::to_vec(draft).ok()) else {
            return self.own.clear();
        };
        let path = self.own.path();
        self.writer = crate::threads::spawn("draft", move || _ = atomic::write(&path, &bytes));
    }

    fn wait_for_writer(&mut self) {
        _ = self.writer.take().map(JoinHandle::join);
    }

    /// The user has saved or discarded the work.
    pub fn forget(&mut self) {
        self.wait_for_writer();
        self.own.clear();
    }
}
