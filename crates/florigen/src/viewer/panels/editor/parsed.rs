//! The highlighting of the last text shown, since it is wanted in every frame.

use std::time::Duration;

use florigen_growth::Dialect;
use florigen_syntax::highlight::Highlighting;
use florigen_syntax::written::Definition;

use super::undo::Change;
use crate::viewer::state::State;

/// A longer text takes too long to parse at each key. Its colours are moved along, and it is parsed in a pause.
const MOST_BYTES_AT_ONCE: usize = 40_000;
const PAUSE_SECS: f64 = 0.7;

#[derive(Default)]
pub(super) struct Parsed {
    text: String,
    /// `None` until the first parse; within that, `None` for a companion file.
    dialect: Option<Option<Dialect>>,
    elsewhere: Vec<Definition>,
    modules: Vec<String>,
    highlighting: Highlighting,
    /// When the text last changed, if it has not been parsed since.
    changed_secs: Option<f64>,
    now_secs: f64,
}

impl Parsed {
    pub fn of(&mut self, text: &str, state: &State) -> &Highlighting {
        let dialect = state.dialect_of(state.shown());
        let modules = state.growth.model.as_ref().map_or(&[][..], |model| model.declared_modules());
        if self.dialect != Some(dialect) || self.modules != modules {
            self.dialect = Some(dialect);
            self.modules = modules.to_vec();
            text.clone_into(&mut self.text);
            self.parse();
        } else if self.text != text {
            let change = Change::between(&self.text, text);
            text.clone_into(&mut self.text);
            if text.len() > MOST_BYTES_AT_ONCE && self.highlighting.move_along(change.replaced(), change.inserted.len())
            {
                self.changed_secs = Some(self.now_secs);
            } else {
                self.parse();
            }
        }
        &self.highlighting
    }

    pub fn whole(&mut self, text: &str, state: &State) -> &Highlighting {
        self.of(text, state);
        if self.changed_secs.is_some() {
            self.parse();
        }
        &self.highlighting
    }

    pub fn set_elsewhere(&mut self, definitions: Vec<Definition>) {
        if self.elsewhere != definitions {
            self.elsewhere = definitions;
            self.dialect = None;
        }
    }

    /// Comes first in each frame.
    pub fn catch_up(&mut self, ctx: &egui::Context, now_secs: f64) {
        self.now_secs = now_secs;
        match self.changed_secs.map(|changed| PAUSE_SECS - (now_secs - changed)) {
            Some(wait) if wait > 0.0 => ctx.request_repaint_after(Duration::from_secs_f64(wait)),
            Some(_) => self.parse(),
            None => {}
        }
    }

    fn parse(&mut self) {
        self.highlighting = match self.dialect.flatten() {
            Some(dialect) => Highlighting::of(&self.text, dialect, &self.modules),
            None => Highlighting::of_companion(&self.text),
        };
        self.highlighting.definitions.extend_from_slice(&self.elsewhere);
        self.changed_secs = None;
    }
}
