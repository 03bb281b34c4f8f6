//! Joining the chunks' results in order, whichever thread finishes them when.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use florigen_syntax::Diagnostic;
use rayon::prelude::*;

use crate::{Halt, Limits, Word};

/// How far rewriting may run ahead of joining, in chunks for each thread. It bounds the memory of pieces that wait.
const LEAD: usize = 8;

/// One chunk's result.
#[derive(Default)]
pub(super) struct Piece {
    pub word: Word,
    pub warnings: Vec<Diagnostic>,
    pub statements: u64,
    pub halt: Option<Halt>,
}

#[derive(Default)]
struct Desk {
    /// The chunks joined so far; `None` while a thread is adding to them.
    whole: Option<Piece>,
    joined: usize,
    handed_out: usize,
    waiting: BTreeMap<usize, Piece>,
    /// What all finished chunks add up to.
    modules: usize,
    bytes: usize,
    statements: u64,
    has_failed: bool,
    unused: Vec<Word>,
}

pub(super) struct Assembly {
    desk: Mutex<Desk>,
    has_joined: Condvar,
    limits: Limits,
    step: u32,
}

impl Assembly {
    pub fn new(whole: Piece, unused: Vec<Word>, limits: Limits, step: u32) -> Self {
        let desk = Desk { statements: whole.statements, whole: Some(whole), unused, ..Desk::default() };
        Self { desk: Mutex::new(desk), has_joined: Condvar::new(), limits, step }
    }

    fn desk(&self) -> MutexGuard<'_, Desk> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The number of the next chunk, and memory for its result.
    pub fn take_chunk(&self) -> Option<(usize, Word)> {
        let is_far_ahead = |desk: &mut Desk| desk.waiting.len() >= LEAD * rayon::current_num_threads();
        let mut desk = self.desk();
        if !desk.waiting.is_empty() {
            desk = self.has_joined.wait_while(desk, is_far_ahead).unwrap_or_else(PoisonError::into_inner);
        }
        desk.handed_out += 1;
        (!desk.has_failed).then(|| (desk.handed_out - 1, desk.unused.pop().unwrap_or_default()))
    }

    /// If it is not this piece's turn, whoever brings that turn about adds it.
    pub fn hand_in(&self, chunk: usize, piece: Piece) {
        let mut desk = self.desk();
        (desk.modules, desk.bytes) = (desk.modules + piece.word.len(), desk.bytes + piece.word.bytes());
        desk.statements = desk.statements.saturating_add(piece.statements);
        let is_too_much =
            self.limits.check(desk.modules, desk.bytes, self.step).is_err() || desk.statements > self.limits.statements;
        desk.has_failed |= is_too_much || piece.halt.is_some();
        desk.waiting.insert(chunk, piece);
        let Some(mut whole) = desk.whole.take() else { return };
        loop {
            let turn = desk.joined;
            let Some(mut piece) = desk.waiting.remove(&turn) else { break };
            if desk.waiting.len() == LEAD / 2 {
                self.has_joined.notify_all();
            }
            drop(desk);
            self.join(&mut whole, &mut piece);
            desk = self.desk();
            desk.joined += 1;
            desk.unused.push(piece.word);
        }
        desk.whole = Some(whole);
        self.has_joined.notify_all();
    }

    fn join(&self, whole: &mut Piece, piece: &mut Piece) {
        if whole.halt.is_some() {
            return;
        }
        let (new, word) = (&mut whole.word, &piece.word);
        whole.statements = whole.statements.saturating_add(piece.statements);
        whole.warnings.append(&mut piece.warnings);
        whole.halt = piece
            .halt
            .take()
            .or(self.limits.check(new.len() + word.len(), new.bytes() + word.bytes(), self.step).err());
        if whole.halt.is_none() {
            new.symbols.extend_from_slice(&word.symbols);
            new.parameters.extend_from_slice(&word.parameters);
            new.keys.extend_from_slice(&word.keys);
        }
    }

    /// The whole, and the memory that the pieces used.
    pub fn finish(self) -> (Piece, Vec<Word>) {
        let desk = self.desk.into_inner().unwrap_or_else(PoisonError::into_inner);
        (desk.whole.unwrap_or_default(), desk.unused)
    }
}

/// Empties a column and touches its next pages on every core, if it has been growing and will be large.
/// Joining is done by one thread at a time, and would otherwise spend most of its time on fresh pages.
pub(super) fn make_room<T: Copy + Default + Send>(column: &mut Vec<T>, [earlier, old]: [usize; 2], most_bytes: usize) {
    const PAGE: usize = 4096;
    let (touched, expected) = (column.len(), old.saturating_mul(old.min(4 * earlier)) / earlier.max(1));
    column.clear();
    if (touched * size_of::<T>() + 1024 * PAGE..most_bytes).contains(&(expected * size_of::<T>())) {
        column.reserve(expected + expected / 8);
        let fresh = &mut column.spare_capacity_mut()[touched..expected];
        fresh.par_chunks_mut(PAGE / size_of::<T>()).for_each(|page| _ = page[0].write(T::default()));
    }
}
