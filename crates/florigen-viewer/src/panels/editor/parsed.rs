//! The highlighting of the last text shown, since it is wanted in every frame.
//!
//! A short text is parsed at each key. In a long one the colours are only moved along, and another thread parses it
//! when the typing pauses.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use florigen_growth::Dialect;
use florigen_syntax::highlight::Highlighting;
use florigen_syntax::written::Definition;

use super::undo::Change;
use crate::state::State;
use crate::system;

/// A longer text takes too long to parse at each key.
const MOST_BYTES_AT_ONCE: usize = 40_000;
const PAUSE_SECS: f64 = 0.4;

/// All that a highlighting is made from.
#[derive(Clone, Default)]
struct Input {
    text: String,
    /// `None` for a companion file.
    dialect: Option<Dialect>,
    /// The names that the model's other files define, and the modules that all of them declare.
    elsewhere: Vec<Definition>,
    modules: Vec<String>,
}

impl Input {
    fn parse(&self) -> Highlighting {
        let mut highlighting = match self.dialect {
            Some(dialect) => Highlighting::of(&self.text, dialect, &self.modules),
            None => Highlighting::of_companion(&self.text),
        };
        highlighting.definitions.extend_from_slice(&self.elsewhere);
        highlighting
    }
}

#[derive(Default)]
enum Status {
    #[default]
    NeverParsed,
    Current,
    /// The input changed at this time, in seconds.
    Waiting(f64),
    /// Another thread has the present input.
    Parsing(Receiver<Highlighting>),
}

#[derive(Default)]
pub(super) struct Parsed {
    input: Input,
    highlighting: Highlighting,
    status: Status,
    now_secs: f64,
}

impl Parsed {
    /// The text's highlighting. While a long text is being typed in, it is only roughly right, and has no productions.
    pub fn of(&mut self, text: &str, state: &State) -> &Highlighting {
        let dialect = state.dialect_of(state.shown());
        let modules = state.growth.model.as_ref().map_or(&[][..], |model| model.declared_modules());
        if self.input.dialect != dialect || self.input.modules != modules {
            self.input.dialect = dialect;
            self.input.modules = modules.to_vec();
            self.note_change();
        }
        if self.input.text != text {
            let change = Change::between(&self.input.text, text);
            // Colours that were moved along would mean nothing in a text that is mostly new.
            if change.inserted.len() > text.len() / 2 {
                self.status = Status::NeverParsed;
            }
            self.highlighting.move_along(change.replaced(), change.inserted.len());
            text.clone_into(&mut self.input.text);
            self.note_change();
        }
        if text.len() <= MOST_BYTES_AT_ONCE || matches!(self.status, Status::NeverParsed) {
            self.parse_now();
        }
        &self.highlighting
    }

    /// The exact highlighting, however long that takes.
    pub fn whole(&mut self, text: &str, state: &State) -> &Highlighting {
        self.of(text, state);
        self.parse_now();
        &self.highlighting
    }

    pub fn set_elsewhere(&mut self, definitions: Vec<Definition>) {
        if self.input.elsewhere != definitions {
            self.input.elsewhere = definitions;
            self.note_change();
        }
    }

    /// Starts or finishes a parse that is due. It must be called first in each frame.
    pub fn catch_up(&mut self, ctx: &egui::Context, now_secs: f64) {
        self.now_secs = now_secs;
        match &self.status {
            Status::Waiting(_) if self.input.text.len() <= MOST_BYTES_AT_ONCE => self.parse_now(),
            Status::Waiting(since) if now_secs - since >= PAUSE_SECS => self.start_parsing(ctx),
            Status::Waiting(since) => ctx.request_repaint_after(Duration::from_secs_f64(since + PAUSE_SECS - now_secs)),
            Status::Parsing(receiver) => match receiver.try_recv() {
                Ok(highlighting) => self.take(highlighting),
                Err(mpsc::TryRecvError::Empty) => {}
                // The system had no thread to spare.
                Err(mpsc::TryRecvError::Disconnected) => self.parse_now(),
            },
            Status::NeverParsed | Status::Current => {}
        }
    }

    fn note_change(&mut self) {
        if !matches!(self.status, Status::NeverParsed) {
            self.status = Status::Waiting(self.now_secs);
        }
    }

    fn parse_now(&mut self) {
        if !matches!(self.status, Status::Current) {
            self.take(self.input.parse());
        }
    }

    fn start_parsing(&mut self, ctx: &egui::Context) {
        let (sender, receiver) = mpsc::channel();
        let input = self.input.clone();
        let ctx = ctx.clone();
        // If it cannot start, the channel is closed, which `catch_up` notices.
        _ = system::Background::start("highlighter", move || {
            _ = sender.send(input.parse());
            ctx.request_repaint();
        });
        self.status = Status::Parsing(receiver);
    }

    fn take(&mut self, highlighting: Highlighting) {
        let old = std::mem::replace(&mut self.highlighting, highlighting);
        self.status = Status::Current;
        // Even freeing a long text's syntax tree takes several frames' time.
        if self.input.text.len() > MOST_BYTES_AT_ONCE {
            system::drop_in_background(old);
        }
    }
}
