//! What a model has said: its printing, its writes to files, and its warnings.
//!
//! Steps are derived and drawn many times over as the user scrubs, but each speaks only the first time.

use std::collections::{BTreeSet, HashMap};

use florigen_rewrite::{FileWrite, Output};
use florigen_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

/// A model that prints in every step must not fill the memory of a caller who never takes it.
const MAX_CONSOLE_BYTES: usize = 64 << 20;
/// Beyond this much text, deriving again is better than keeping a copy of it.
const MOST_TRANSCRIPT_BYTES: usize = 4 << 20;

#[derive(Default)]
pub(super) struct OutputLog {
    /// What the caller has not taken yet.
    pub output: Output,
    /// The output of the steps before this one has been recorded.
    next_new_step: u32,
    steps_drawn: BTreeSet<u32>,
    /// Each place that has warned, with the earliest step that it did so in.
    warned: HashMap<Diagnostic, u32>,
    /// The step for which geometry that is not finite has been explained.
    pub non_finite_explained: Option<u32>,
    /// What each step said as it was derived, for saying it again. It is dropped if it grows too long.
    transcript: Vec<(u32, Output)>,
    transcript_bytes: usize,
}

impl OutputLog {
    /// A step speaks the first time that it is derived.
    pub fn record_step(&mut self, step: u32, output: Output) {
        if step < self.next_new_step {
            return;
        }
        self.next_new_step = step + 1;
        self.transcript_bytes += bytes_of(&output);
        if self.transcript_bytes > MOST_TRANSCRIPT_BYTES {
            self.transcript = Vec::new();
        } else if output != Output::default() {
            self.transcript.push((step, output.clone()));
        }
        self.record(step, output);
    }

    /// A homomorphism speaks the first time that each step is drawn.
    pub fn record_drawing(&mut self, step: u32, output: Output) {
        if self.steps_drawn.insert(step) {
            self.record(step, output);
        }
    }

    fn record(&mut self, step: u32, mut output: Output) {
        if self.output.console.len() < MAX_CONSOLE_BYTES {
            self.output.console += &output.console;
        }
        self.output.writes.append(&mut output.writes);
        for warning in output.warnings {
            self.warn(step, warning);
        }
    }

    /// Adds a warning, unless its place in the text has had one.
    pub fn warn(&mut self, step: u32, warning: Diagnostic) {
        let place = if warning.span.is_some() { Diagnostic::warning("").at(warning.span) } else { warning.clone() };
        match self.warned.get_mut(&place) {
            Some(earliest) => *earliest = step.min(*earliest),
            None => {
                self.warned.insert(place, step);
                self.output.warnings.push(warning);
            }
        }
    }

    /// Lets the steps from this one on speak again.
    pub fn forget_from(&mut self, step: u32) {
        self.next_new_step = self.next_new_step.min(step);
        self.steps_drawn.retain(|&drawn| drawn < step);
        self.warned.retain(|_, earliest| *earliest < step);
        self.non_finite_explained.take_if(|explained| *explained >= step);
        self.transcript.retain(|(said_in, _)| *said_in < step);
        if self.transcript_bytes <= MOST_TRANSCRIPT_BYTES || step == 0 {
            self.transcript_bytes = self.transcript.iter().map(|(_, output)| bytes_of(output)).sum();
        }
    }

    /// How many steps have spoken.
    pub fn steps_recorded(&self) -> u32 {
        self.next_new_step
    }

    /// The same steps as a caller who has taken no output yet would have them. `None` if they said too much to keep.
    pub fn repeated(self) -> Option<OutputLog> {
        if self.transcript_bytes > MOST_TRANSCRIPT_BYTES {
            return None;
        }
        let mut again = OutputLog::default();
        for (step, output) in self.transcript {
            again.record_step(step, output);
        }
        again.next_new_step = self.next_new_step;
        Some(again)
    }

    /// Points its warnings to their places in an edited text. `None` if one has no place there.
    pub fn moved(mut self, places: impl Iterator<Item = (Span, Span)>) -> Option<OutputLog> {
        let places: FxHashMap<Span, Span> = places.collect();
        let warnings = self.transcript.iter_mut().flat_map(|(_, output)| &mut output.warnings);
        for span in warnings.flat_map(|warning| &mut warning.span) {
            *span = *places.get(span)?;
        }
        self.repeated()
    }
}

fn bytes_of(output: &Output) -> usize {
    const BYTES_PER_ENTRY: usize = 256;
    let length = |write: &FileWrite| if let FileWrite::Text { text, .. } = write { text.len() } else { 0 };
    let text = output.console.len() + output.writes.iter().map(length).sum::<usize>();
    text + BYTES_PER_ENTRY * (output.writes.len() + output.warnings.len())
}
