//! The quick way through a long word: in chunks on every core, and a batch of modules at a time within each.
//!
//! It serves steps whose productions change nothing but the word. Whatever a batch cannot express goes, module by
//! module, to the plain [`Pass`], whose result this must always equal.

mod chunk;
mod classes;
mod formula;
mod plan;

use std::ops::Range;

use rayon::prelude::*;

use self::chunk::Scratch;
use self::classes::Contexts;
use self::plan::Plan;
use crate::alphabet::CUT;
use crate::context::Neighbours;
use crate::machine::Machine;
use crate::pass::Pass;
use crate::program::Rule;
use crate::word::Position;
use crate::{Halt, Program, Run, Word};

const CHUNK_MODULES: usize = 1 << 14;
/// Shorter words are done before a plan could be made.
const LEAST_MODULES: usize = 2048;
/// Each chunk gets a copy of the variables.
const MOST_VARIABLES: usize = 100_000;

/// What the chunks of one step share.
struct Step<'a> {
    machine: &'a Machine<'a>,
    old: &'a Word,
    table: Option<usize>,
    neighbours: Neighbours,
    /// `None` leaves every module to the plain pass.
    plan: Option<(Plan, Contexts)>,
}

/// One chunk's result, in memory that later chunks use again.
#[derive(Default)]
struct Piece {
    word: Word,
    run: Run,
    statements: u64,
    halt: Option<Halt>,
}

fn rules(program: &Program) -> impl Iterator<Item = &Rule> {
    program.systems[0].productions.iter().chain(program.systems[0].decomposition.rules.iter())
}

fn can_be_split(program: &Program, old: &Word) -> bool {
    let [system] = &program.systems[..] else { return false };
    let may_cut = program.axiom.symbols.contains(&CUT)
        || rules(program).chain(system.interaction.iter()).any(|rule| rule.successor.symbols.contains(&CUT));
    old.len() >= LEAST_MODULES
        && program.variables <= MOST_VARIABLES
        && !system.draws
        && rules(program).all(|rule| rule.predecessor.len() == 1 && !rule.has_effects(program))
        && !(may_cut && old.symbols.contains(&CUT))
}

/// The next word, or `None` if the step must be made in order.
pub(crate) fn rewrite(machine: &mut Machine<'_>, old: &Word, table: Option<usize>) -> Option<Result<Word, Halt>> {
    let program = machine.program;
    if !can_be_split(program, old) {
        return None;
    }
    let plan = (!machine.memory.is_keyed).then(|| Plan::new(machine, table, old.len())).flatten();
    let neighbours = match plan.as_ref().is_none_or(|plan| plan.needs_neighbours) {
        true => Neighbours::new(program, old, |system| [&system.productions, &system.decomposition.rules]),
        false => Neighbours::default(),
    };
    let Spare { word: mut new, contexts, mut pieces } = std::mem::take(&mut machine.run.spare);
    let plan = plan.map(|plan| {
        let contexts = contexts.found(&plan.classes, &old.symbols);
        (plan, contexts)
    });
    let step = Step { machine, old, table, neighbours, plan };
    new.truncate(Position::default());
    let mut heard = Piece { statements: machine.statements, ..Piece::default() };
    let outcome = step.run(&mut new, &mut pieces, &mut heard);
    let contexts = step.plan.map(|(_, contexts)| contexts).unwrap_or_default();
    // Only the plain pass knows which statement was one too many.
    if heard.statements > machine.run.limits.statements {
        return None;
    }
    (machine.statements, machine.run.spare) = (heard.statements, Spare { word: Word::default(), contexts, pieces });
    for warning in heard.run.output.warnings {
        if let Some(span) = warning.span {
            machine.warn(span, || warning);
        }
    }
    Some(outcome.map(|()| new))
}

impl Step<'_> {
    /// While one wave of chunks is rewritten, the wave before is added to the new word.
    fn run(&self, new: &mut Word, pieces: &mut [Vec<Piece>; 2], heard: &mut Piece) -> Result<(), Halt> {
        let (chunks, [working, done]) = (self.chunks(), pieces);
        let mut finished = 0;
        for wave in chunks.chunks(4 * rayon::current_num_threads()).chain([&[][..]]) {
            working.resize_with(working.len().max(wave.len()), Piece::default);
            let mut gather = || done[..finished].iter_mut().try_for_each(|piece| self.gather(piece, new, heard));
            let work = |scratch: &mut Scratch, (piece, chunk): (&mut Piece, &Range<Position>)| {
                self.chunk(chunk, piece, scratch)
            };
            let start = || working.par_iter_mut().zip(wave).for_each(|job| Scratch::with(|scratch| work(scratch, job)));
            match chunks.len() {
                1 => {
                    gather()?;
                    working.iter_mut().zip(wave).for_each(|job| Scratch::with(|scratch| work(scratch, job)));
                }
                _ => rayon::join(gather, start).0?,
            }
            std::mem::swap(working, done);
            finished = wave.len();
        }
        Ok(())
    }

    fn chunks(&self) -> Vec<Range<Position>> {
        let (alphabet, symbols) = (&self.machine.program.alphabet, &self.old.symbols);
        let count = |chunk: &[u16]| chunk.iter().map(|&symbol| alphabet.arity(symbol)).sum();
        let counts: Vec<usize> = match self.old.parameters.len() {
            all if all == 0 || symbols.len() <= CHUNK_MODULES => vec![all; symbols.len().div_ceil(CHUNK_MODULES)],
            _ => symbols.par_chunks(CHUNK_MODULES).map(count).collect(),
        };
        let mut at = Position::default();
        let next = |(chunk, parameters): (&[u16], usize)| {
            let end = at.after(chunk.len(), parameters);
            std::mem::replace(&mut at, end)..end
        };
        symbols.chunks(CHUNK_MODULES).zip(counts).map(next).collect()
    }

    fn chunk(&self, chunk: &Range<Position>, piece: &mut Piece, scratch: &mut Scratch) {
        let outer = &self.machine;
        (piece.run.limits, piece.run.cancel) = (outer.run.limits, outer.run.cancel.clone());
        let machine = Machine::new(outer.program, outer.memory.clone(), &mut piece.run);
        let mut pass = Pass::new(machine, self.old, &self.neighbours, &[], self.table);
        pass.new = std::mem::take(&mut piece.word);
        pass.new.truncate(Position::default());
        piece.halt = match &self.plan {
            Some((plan, contexts)) => scratch.rewrite(plan, contexts, chunk.clone(), &mut pass),
            None => pass.rewrite(chunk.start, chunk.end.module),
        }
        .err();
        (piece.word, piece.statements) = (pass.new, pass.machine.statements);
    }

    fn gather(&self, piece: &mut Piece, new: &mut Word, heard: &mut Piece) -> Result<(), Halt> {
        heard.statements = heard.statements.saturating_add(piece.statements);
        heard.run.output.warnings.append(&mut piece.run.output.warnings);
        piece.halt.take().map_or(Ok(()), Err)?;
        let (run, word) = (&self.machine.run, &piece.word);
        run.check_size(new.len() + word.len(), new.bytes() + word.bytes(), self.machine.memory.step)?;
        if heard.statements > run.limits.statements {
            return Err(Halt::Cancelled);
        }
        new.symbols.extend_from_slice(&word.symbols);
        new.parameters.extend_from_slice(&word.parameters);
        new.keys.extend_from_slice(&word.keys);
        Ok(())
    }
}

/// Memory that one step hands on to the next, since fresh pages cost more than rewriting them does.
#[derive(Default)]
pub struct Spare {
    /// A word that is no longer needed.
    pub word: Word,
    contexts: Contexts,
    pieces: [Vec<Piece>; 2],
}
