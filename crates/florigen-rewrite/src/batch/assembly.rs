//! Joining the chunks' results in order, whichever thread finishes them when.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use florigen_syntax::Diagnostic;

use crate::{Halt, Limits, Word};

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
    limits: Limits,
    step: u32,
}

impl Assembly {
    pub fn new(whole: Piece, unused: Vec<Word>, limits: Limits, step: u32) -> Self {
        let desk = Desk { statements: whole.statements, whole: Some(whole), unused, ..Desk::default() };
        Self { desk: Mutex::new(desk), limits, step }
    }

    fn desk(&self) -> MutexGuard<'_, Desk> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The number of the next chunk, and memory for its result.
    pub fn take_chunk(&self) -> Option<(usize, Word)> {
        let mut desk = self.desk();
        desk.handed_out += 1;
        (!desk.has_failed).then(|| (desk.handed_out - 1, desk.unused.pop().unwrap_or_default()))
    }

    /// No thread waits for another: if it is not this piece's turn, whoever brings that turn about adds it.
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
            drop(desk);
            self.join(&mut whole, &mut piece);
            desk = self.desk();
            desk.joined += 1;
            desk.unused.push(piece.word);
        }
        desk.whole = Some(whole);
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
