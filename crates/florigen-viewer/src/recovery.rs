//! A copy of unsaved work, for when the program is killed.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use florigen_film::files::cannot_write;
use florigen_growth::{Diagnostic, Events};
use serde::{Deserialize, Serialize};

use super::document::Document;
use super::overrides::Overrides;
use super::polling::Timestamp;
use super::state::State;
use super::system::files::{self, Lock};
use super::system::{self, Background};

const VERSION: u32 = 1;
/// The time between two writes of the copy, and between two tries if it cannot be written.
const INTERVAL: Duration = Duration::from_secs(1);
/// Each running viewer has a slot, and so has each copy that waits to be recovered.
const MOST_SLOTS: u32 = 100;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Draft {
    version: u32,
    #[serde(flatten)]
    pub model: Text,
    /// The events are written as in an events file.
    pub events: String,
    /// The includes and companions that have unsaved edits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_files: Vec<Text>,
    /// The overrides that have no place in the texts. The others are written into them.
    #[serde(default, skip_serializing_if = "Overrides::is_empty")]
    pub overrides: Overrides,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Text {
    pub path: String,
    /// The file's text when the edits began.
    saved: String,
    text: String,
}

impl Text {
    fn of(document: &Document) -> Text {
        Text {
            path: document.path.to_string_lossy().into_owned(),
            saved: document.saved_text().to_owned(),
            text: document.text.clone(),
        }
    }

    pub fn into_document(self) -> Document {
        Document::recovered(self.path.into(), self.saved, self.text)
    }
}

impl Draft {
    fn of(state: &State) -> Draft {
        let (documents, overrides) = state.documents_as_saved();
        Draft {
            version: VERSION,
            model: Text::of(&documents[0]),
            events: state.history.events.to_string(),
            other_files: documents[1..].iter().filter(|other| other.is_unsaved()).map(Text::of).collect(),
            overrides,
        }
    }
}

/// All that a draft is made from. It is quick to compare with the state, which is done in every frame.
struct Snapshot {
    documents: Vec<Document>,
    overrides: Overrides,
    events: Arc<Events>,
}

impl Snapshot {
    fn of(state: &State) -> Snapshot {
        Snapshot {
            documents: state.documents().cloned().collect(),
            overrides: state.overrides(),
            events: state.history.events.clone(),
        }
    }

    fn is_of(&self, state: &State) -> bool {
        self.documents.iter().eq(state.documents())
            && self.overrides == state.overrides()
            && self.events == state.history.events
    }
}

/// A folder for one draft. Its owner holds a lock, which the system lifts when the owner dies.
struct Slot {
    folder: PathBuf,
    _lock: Lock,
}

impl Slot {
    /// `None` if another viewer has it.
    fn claim(folder: PathBuf) -> io::Result<Option<Slot>> {
        files::create_folder(&folder)?;
        Ok(Lock::try_take(&folder.join("lock"))?.map(|lock| Slot { folder, _lock: lock }))
    }

    fn claim_empty(slots: &Path) -> io::Result<Slot> {
        for number in 0..MOST_SLOTS {
            let slot = Slot::claim(slots.join(number.to_string()))?;
            if let Some(slot) = slot.filter(|slot| !files::exists(&slot.path())) {
                return Ok(slot);
            }
        }
        Err(io::Error::other(format!("{MOST_SLOTS} copies are there already")))
    }

    fn path(&self) -> PathBuf {
        self.folder.join("draft.json")
    }

    fn clear(&self) {
        _ = files::remove(&self.path());
    }
}

/// What this viewer's own slot holds.
enum Stored {
    Nothing,
    /// An earlier copy or none, since the last write failed or the slot was another viewer's.
    Outdated,
    /// A copy of this, once the writer has finished.
    Copy(Snapshot),
}

pub(super) struct Recovery {
    /// The folder of all slots.
    slots: PathBuf,
    /// This viewer's slot is claimed when it is first needed.
    slot: Option<Slot>,
    stored: Stored,
    writer: Option<Background<Result<(), Diagnostic>>>,
    tried_at: Timestamp,
    /// Why there is no copy of the present work.
    pub failure: Option<Diagnostic>,
    /// What a dead viewer left.
    orphan: Option<(Slot, Draft)>,
}

impl Recovery {
    pub fn new(folder: &Path) -> Recovery {
        let slots = folder.join("unsaved");
        let read = |slot: Slot| {
            let draft: Draft = serde_json::from_slice(&files::read(&slot.path()).ok()?).ok()?;
            (draft.version == VERSION).then_some((slot, draft))
        };
        let folders = files::entries(&slots).into_iter();
        let orphan = folders.filter_map(|folder| Slot::claim(folder).ok().flatten()).find_map(read);
        let tried_at = system::now();
        Recovery { slots, slot: None, stored: Stored::Nothing, writer: None, tried_at, failure: None, orphan }
    }

    pub fn orphan(&self) -> Option<&Draft> {
        self.orphan.as_ref().map(|(_, draft)| draft)
    }

    /// Takes over the orphan's slot, so that its draft stays on disk until a newer one replaces it.
    pub fn adopt_orphan(&mut self) -> Option<Draft> {
        let (slot, draft) = self.orphan.take()?;
        self.forget();
        self.slot = Some(slot);
        self.stored = Stored::Outdated;
        Some(draft)
    }

    pub fn discard_orphan(&mut self) {
        if let Some((slot, _)) = self.orphan.take() {
            slot.clear();
        }
    }

    /// Brings the copy up to date, and says when to ask again if it is not so yet. Unless it is wanted `at_once`,
    /// nothing waits for the thread that writes it, since a disk may take long to confirm.
    pub fn keep(&mut self, state: &State, at_once: bool) -> Option<Duration> {
        const WHILE_WRITING: Option<Duration> = Some(Duration::from_millis(100));
        if !at_once && self.writer.as_ref().is_some_and(|writer| !writer.is_finished()) {
            return WHILE_WRITING;
        }
        self.wait_for_writer();
        match &self.stored {
            Stored::Nothing if !state.is_unsaved() => return None,
            _ if !state.is_unsaved() => {
                self.forget();
                return None;
            }
            Stored::Copy(snapshot) if snapshot.is_of(state) => return None,
            _ => {}
        }
        if let Some(wait) = INTERVAL.checked_sub(system::now() - self.tried_at).filter(|_| !at_once) {
            return Some(wait);
        }
        self.tried_at = system::now();
        self.stored = Stored::Copy(Snapshot::of(state));
        if let Err(fault) = self.start_writer(Draft::of(state)) {
            self.fail(fault);
        }
        if at_once {
            self.wait_for_writer();
        }
        WHILE_WRITING
    }

    fn start_writer(&mut self, draft: Draft) -> Result<(), Diagnostic> {
        let slot = match self.slot.take() {
            Some(slot) => slot,
            None => Slot::claim_empty(&self.slots).map_err(|error| cannot_write(&self.slots, &error))?,
        };
        let path = self.slot.insert(slot).path();
        let write = move || {
            let bytes = serde_json::to_vec(&draft).map_err(|error| cannot_write(&path, &error.into()))?;
            // Someone who is short of space may have deleted the folder.
            _ = path.parent().map(files::create_folder);
            files::write_or_discard(&path, &bytes)
        };
        self.writer = Some(Background::start("draft", write)?);
        Ok(())
    }

    fn wait_for_writer(&mut self) {
        match self.writer.take().and_then(Background::wait) {
            Some(Ok(())) => self.failure = None,
            Some(Err(fault)) => self.fail(fault),
            None => {}
        }
    }

    fn fail(&mut self, fault: Diagnostic) {
        self.stored = Stored::Outdated;
        self.failure = Some(fault);
    }

    /// The user has saved or discarded the work.
    pub fn forget(&mut self) {
        self.wait_for_writer();
        self.slot.iter().for_each(Slot::clear);
        self.stored = Stored::Nothing;
        self.failure = None;
    }
}
