//! The user's events, the moves of sliders and the changes of seed, with undo and redo.

use std::path::PathBuf;
use std::sync::Arc;

use florigen_growth::{Action, Events};

use super::overrides::Overrides;

/// What a step of undo or redo goes back to.
enum Entry {
    Events(Arc<Events>),
    Overrides(Overrides),
}

#[derive(Default)]
pub(super) struct History {
    pub events: Arc<Events>,
    /// The file that they came from or went to.
    pub path: Option<PathBuf>,
    saved: Arc<Events>,
    undone: Vec<Entry>,
    earlier: Vec<Entry>,
    /// Whether the last change may still be revised, as while a branch or slider is dragged.
    is_open: bool,
}

impl History {
    /// Makes a change that is one step of undo.
    pub fn change(&mut self, edit: impl FnOnce(&mut Events)) {
        self.close();
        self.revise(edit);
        self.close();
    }

    /// Joins the last change, until that is closed.
    fn revise(&mut self, edit: impl FnOnce(&mut Events)) {
        let mut events = Events::clone(&self.events);
        edit(&mut events);
        if events != *self.events {
            let before = std::mem::replace(&mut self.events, Arc::new(events));
            self.note(Entry::Events(before));
        }
    }

    /// The sliders or the seed have just been changed from these.
    pub fn note_overrides(&mut self, before: Overrides) {
        self.note(Entry::Overrides(before));
    }

    /// No step of undo or redo will set these again.
    pub fn forget_overrides(&mut self, forgotten: &Overrides) {
        for step in self.earlier.iter_mut().chain(&mut self.undone) {
            if let Entry::Overrides(overrides) = step {
                overrides.remove(forgotten);
            }
        }
    }

    fn note(&mut self, before: Entry) {
        let is_alike = |last: &Entry| std::mem::discriminant(last) == std::mem::discriminant(&before);
        if !(self.is_open && self.earlier.last().is_some_and(is_alike)) {
            self.earlier.push(before);
        }
        self.is_open = true;
        self.undone.clear();
    }

    /// Adds an event in place of the one that this drag has added so far.
    pub fn drag(&mut self, step: u32, action: Action) {
        let before = match self.earlier.last() {
            Some(Entry::Events(events)) if self.is_open => events.clone(),
            _ => self.events.clone(),
        };
        self.revise(|events| {
            events.clone_from(&before);
            events.add(step, action);
        });
    }

    /// An input has one value at each step.
    pub fn set_input(&mut self, step: u32, name: String, value: f64) {
        self.revise(|events| {
            let same = events
                .at(step)
                .filter(|(_, event)| matches!(&event.action, Action::Set { name: set, .. } if *set == name));
            same.last().map(|(index, _)| index).and_then(|index| events.remove(index));
            events.add(step, Action::Set { name, value });
        });
    }

    /// The last value that an input was given up to a step.
    pub fn input(&self, step: u32, name: &str) -> Option<f64> {
        self.events.as_slice().iter().rev().find_map(|event| match &event.action {
            Action::Set { name: set, value } if set == name && event.step <= step => Some(*value),
            _ => None,
        })
    }

    pub fn close(&mut self) {
        self.is_open = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn undo(&mut self, overrides: &mut Overrides) {
        let later = self.earlier.pop().map(|earlier| self.go_back_to(earlier, overrides));
        self.undone.extend(later);
    }

    pub fn redo(&mut self, overrides: &mut Overrides) {
        let earlier = self.undone.pop().map(|later| self.go_back_to(later, overrides));
        self.earlier.extend(earlier);
    }

    /// Gives what it replaces.
    fn go_back_to(&mut self, wanted: Entry, overrides: &mut Overrides) -> Entry {
        self.close();
        match wanted {
            Entry::Events(events) => Entry::Events(std::mem::replace(&mut self.events, events)),
            Entry::Overrides(values) => Entry::Overrides(std::mem::replace(overrides, values)),
        }
    }

    pub fn is_unsaved(&self) -> bool {
        self.events != self.saved
    }

    /// Whether these are the events as they were last read or written.
    pub fn were_saved_as(&self, events: &Events) -> bool {
        *self.saved == *events
    }

    /// The model has a new name. `copy` is where its events file was copied to; without one, the events are unsaved.
    pub fn move_to(&mut self, copy: Option<PathBuf>) {
        if copy.is_none() {
            self.saved = Arc::default();
        }
        self.path = copy;
    }

    pub fn mark_saved(&mut self, path: PathBuf) {
        self.saved = self.events.clone();
        self.path = Some(path);
    }
}
