//! The user's events and the moves of sliders, with undo and redo.

use std::path::PathBuf;
use std::sync::Arc;

use florigen_growth::{Action, Events};

/// The values of the sliders that have been moved, by name.
pub(super) type Sliders = Vec<(String, String)>;

/// What a step of undo or redo goes back to.
enum Earlier {
    Events(Arc<Events>),
    Sliders(Sliders),
}

#[derive(Default)]
pub(super) struct History {
    pub events: Arc<Events>,
    /// The file that they came from or went to.
    pub path: Option<PathBuf>,
    saved: Arc<Events>,
    undone: Vec<Earlier>,
    earlier: Vec<Earlier>,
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
            self.note(Earlier::Events(before));
        }
    }

    /// Sliders have just been moved from these values.
    pub fn note_sliders(&mut self, before: Sliders) {
        self.note(Earlier::Sliders(before));
    }

    fn note(&mut self, before: Earlier) {
        let is_alike = |last: &Earlier| std::mem::discriminant(last) == std::mem::discriminant(&before);
        if !(self.is_open && self.earlier.last().is_some_and(is_alike)) {
            self.earlier.push(before);
        }
        self.is_open = true;
        self.undone.clear();
    }

    /// Adds an event in place of the one that this drag has added so far.
    pub fn drag(&mut self, step: u32, action: Action) {
        let before = match self.earlier.last() {
            Some(Earlier::Events(events)) if self.is_open => events.clone(),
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

    pub fn undo(&mut self, sliders: &mut Sliders) {
        let later = self.earlier.pop().map(|earlier| self.go_back_to(earlier, sliders));
        self.undone.extend(later);
    }

    pub fn redo(&mut self, sliders: &mut Sliders) {
        let earlier = self.undone.pop().map(|later| self.go_back_to(later, sliders));
        self.earlier.extend(earlier);
    }

    /// Gives what it replaces.
    fn go_back_to(&mut self, wanted: Earlier, sliders: &mut Sliders) -> Earlier {
        self.close();
        match wanted {
            Earlier::Events(events) => Earlier::Events(std::mem::replace(&mut self.events, events)),
            Earlier::Sliders(values) => Earlier::Sliders(std::mem::replace(sliders, values)),
        }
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
