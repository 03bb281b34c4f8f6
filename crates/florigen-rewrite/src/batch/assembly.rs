//! Joining the chunks' results into the new word.

use std::sync::{Mutex, PoisonError};

use florigen_syntax::Diagnostic;

use crate::{Halt, Limits, Offspring, Position, Word};

/// The result of one chunk, or of all chunks so far.
#[derive(Default)]
pub(super) struct PartialResult {
    pub word: Word,
    pub offspring: Option<Offspring>,
    pub warnings: Vec<Diagnostic>,
    pub statements: u64,
    pub batched_modules: usize,
    pub halt: Option<Halt>,
}

#[derive(Default)]
struct Tally {
    /// What all finished chunks add up to.
    modules: usize,
    bytes: usize,
    statements: u64,
    unused: Vec<Word>,
}

pub(super) struct Assembly {
    tally: Mutex<Tally>,
    limits: Limits,
    step: u32,
}

impl Assembly {
    pub fn new(statements: u64, unused: Vec<Word>, limits: Limits, step: u32) -> Self {
        Self { tally: Mutex::new(Tally { statements, unused, ..Tally::default() }), limits, step }
    }

    fn tally<T>(&self, work: impl FnOnce(&mut Tally) -> T) -> T {
        work(&mut self.tally.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Memory for a chunk's result.
    pub fn spare_word(&self) -> Word {
        let mut word = self.tally(|tally| tally.unused.pop().unwrap_or_default());
        word.truncate(Position::default());
        word
    }

    pub fn into_spare_words(self) -> Vec<Word> {
        self.tally(|tally| std::mem::take(&mut tally.unused))
    }

    /// Counts a chunk's result, less the modules and bytes that its word had before. False if the step is sure to fail.
    pub fn admits(&self, result: &PartialResult, [modules, bytes]: [usize; 2]) -> bool {
        self.tally(|tally| {
            tally.modules += result.word.len() - modules;
            tally.bytes += result.word.bytes() - bytes;
            tally.statements = tally.statements.saturating_add(result.statements);
            let is_within = self.limits.check(tally.modules, tally.bytes, self.step).is_ok();
            is_within && tally.statements <= self.limits.statements && result.halt.is_none()
        })
    }

    pub fn join(&self, whole: &mut PartialResult, mut result: PartialResult) {
        if whole.halt.is_some() {
            return;
        }
        let new = &mut whole.word;
        let word = result.word;
        whole.statements = whole.statements.saturating_add(result.statements);
        whole.batched_modules += result.batched_modules;
        whole.warnings.append(&mut result.warnings);
        whole.halt =
            result.halt.or(self.limits.check(new.len() + word.len(), new.bytes() + word.bytes(), self.step).err());
        if whole.halt.is_none() {
            if let Some((all, added)) = whole.offspring.as_mut().zip(result.offspring) {
                all.ends.extend(added.ends.iter().map(|end| new.len() as u32 + end));
            }
            new.symbols.extend_from_slice(&word.symbols);
            new.parameters.extend_from_slice(&word.parameters);
            new.keys.extend_from_slice(&word.keys);
        }
        if word.symbols.capacity() > 0 {
            self.tally(|tally| tally.unused.push(word));
        }
    }
}

/// Empties a column, and makes room for it to grow as it did in the step before.
pub(super) fn make_room<T>(column: &mut Vec<T>, [earlier, old]: [usize; 2], most_bytes: usize) {
    let expected = old.saturating_mul(old.min(4 * earlier)).checked_div(earlier).unwrap_or(old);
    column.clear();
    column.reserve((expected + expected / 8).min(most_bytes / size_of::<T>()));
}
