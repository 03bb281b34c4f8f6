//! The user's events, with undo and redo.

use std::path::PathBuf;
use std::sync::Arc;

use florigen_growth::{Action, Events};

#[derive(Default)]
pub(super) struct History {
    pub events: Arc<Events>,
    /// The file that they came from or went to.
    pub path: Option<PathBuf>,
    saved: Arc<Events>,
    undone: Vec<Arc<Events>>,
    earlier: Vec<Arc<Events>>,
    /// Whether the last change may still be revised, as while a branch or slider is dragged.
    is_open: bool,
}

impl History {
    /// One step of undo.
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
            self.earlier.extend((!std::mem::replace(&mut self.is_open, true)).then_some(before));
            self.undone.clear();
        }
    }

    /// Adds an event in place of the one that this drag has added so far.
    pub fn drag(&mut self, step: u32, action: Action) {
        let before = self.earlier.last().filter(|_| self.is_open).unwrap_or(&self.events).clone();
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

    pub fn undo(&mut self) {
        self.close();
        self.undone.extend(self.earlier.pop().map(|events| std::mem::replace(&mut self.events, events)));
    }

    pub fn redo(&mut self) {
        self.close();
        self.earlier.extend(self.undone.pop().map(|events| std::mem::replace(&mut self.events, events)));
    }

    pub fn is_unsaved(&self) -> bool {
        self.events != self.saved
    }

    /// Whether these are the events as they were last read or written.
    pub fn were_saved_as(&self, events: &Events) -> bool {
        *self.saved == *events
    }

    pub fn mark_saved(&mut self, path: PathBuf) {
        (self.saved, self.path) = (self.events.clone(), Some(path));
    }
}
