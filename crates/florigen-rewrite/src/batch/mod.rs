//! The quick way through a long word: in chunks on every core, and a batch of modules at a time within each.
//!
//! It serves steps whose productions change nothing but the word. Whatever a batch cannot express goes, module by
//! module, to the plain [`Pass`], whose result this must always equal.
//!
//! The plain pass decides anew for each module what to do. Here that is decided once a step, in a [`Plan`], and the
//! modules of a batch that share an outcome are then served together, by loops with no branches in them:
//!
//! ```text
//! A(x) : x > 1 -> F(x) A(x/2)        F(x) -> F(x + 1)
//!
//! batch        A(3)         +   F(1)   A(1)   A(4)
//! 1 group      choose       ·   update choose choose       by symbol and neighbours; `+` is only copied
//! 2 choose     replace      ·   update ·      replace      `x > 1`, for the column 3 1 4
//! 3 write      F(_) A(_)    +   F(1)   A(1)   F(_) A(_)    symbols, and parameters as if they stayed
//! 4 fill       F(3) A(1.5)  +   F(2)   A(1)   F(4) A(2)    each formula, for the column of its group
//! ```
//!
//! Chance is no exception, since a random number is a hash of a module's key: it is one more column.

mod assembly;
mod chunk;
mod classes;
mod counts;
mod decomposition;
mod formula;
mod hashing;
mod plan;

use std::cell::RefCell;
use std::mem::take;
use std::sync::{Mutex, PoisonError};

use self::assembly::{Assembly, PartialResult, make_room};
use self::chunk::Scratch;
use self::classes::Contexts;
use self::plan::Plan;
use crate::alphabet::CUT;
use crate::context::Neighbours;
use crate::keys::KeyIndex;
use crate::machine::Machine;
use crate::pass::Pass;
use crate::program::Rule;
use crate::word::Position;
use crate::{Halt, Offspring, OrderedJoin, Program, Run, Word};

const CHUNK_MODULES: usize = 1 << 14;
/// Shorter words are done before a plan could be made.
const LEAST_MODULES: usize = 2048;

/// What the chunks of one step share.
struct Step<'a> {
    machine: &'a Machine<'a>,
    old: &'a Word,
    keys: &'a KeyIndex,
    table: Option<usize>,
    neighbours: Neighbours,
    /// `None` leaves every module to the plain pass.
    plan: Option<(Plan, Contexts)>,
    /// Where each chunk's parameters start, as far as that has been counted.
    starts: Mutex<Vec<usize>>,
}

fn rules(program: &Program) -> impl Iterator<Item = &Rule> {
    program.systems[0].productions.iter().chain(program.systems[0].decomposition.rules.iter())
}

fn can_be_split(program: &Program, old: &Word) -> bool {
    let [system] = &program.systems[..] else { return false };
    let may_cut = || {
        program.axiom.symbols.contains(&CUT)
            || rules(program).chain(system.interaction.iter()).any(|rule| rule.successor.symbols.contains(&CUT))
    };
    old.len() >= LEAST_MODULES
        && !system.draws
        && rules(program).all(|rule| rule.predecessor.len() == 1 && !rule.has_effects(program))
        && !(may_cut() && old.symbols.contains(&CUT))
}

/// The next word, or `None` if the step must be made in order.
pub(crate) fn rewrite(
    machine: &mut Machine<'_>,
    old: &Word,
    keys: &KeyIndex,
    table: Option<usize>,
) -> Option<Result<Word, Halt>> {
    let program = machine.program;
    if !can_be_split(program, old) {
        return None;
    }
    let plan = Plan::new(machine, table, old.len());
    let neighbours = match plan.as_ref().is_none_or(|plan| plan.needs_neighbours) {
        true => Neighbours::new(program, old, |system| [&system.productions, &system.decomposition.rules]),
        false => Neighbours::default(),
    };
    let Spare { word: mut new, contexts, chunk_words, earlier, earlier_keys } = take(&mut machine.run.spare);
    let plan = plan.map(|plan| {
        let contexts = contexts.found(&plan.classes, &old.symbols);
        (plan, contexts)
    });
    make_room(&mut new.symbols, [earlier.module, old.len()], machine.run.limits.memory_bytes / 4);
    make_room(&mut new.parameters, [earlier.parameter, old.parameters.len()], machine.run.limits.memory_bytes / 4);
    make_room(&mut new.keys, [earlier_keys, old.keys.len()], machine.run.limits.memory_bytes / 2);
    let offspring =
        machine.run.offspring.as_ref().map(|_| Offspring { ends: Vec::with_capacity(old.len()), joined: Vec::new() });
    let whole = PartialResult { word: new, offspring, statements: machine.statements, ..PartialResult::default() };
    let assembly = Assembly::new(machine.statements, chunk_words, machine.run.limits, machine.memory.step);
    let step = Step { machine, old, keys, table, neighbours, plan, starts: Mutex::new(vec![0]) };
    // Waking a thread takes as long as a batched chunk or two.
    let chunks_per_helper = if step.plan.is_some() { 4 } else { 2 };
    let chunks = old.len().div_ceil(CHUNK_MODULES);
    let helpers = old.len() / (chunks_per_helper * CHUNK_MODULES);
    let join = |whole: &mut PartialResult, _, result| assembly.join(whole, result);
    let mut whole = OrderedJoin::run(chunks, helpers, whole, join, |joiner| step.work(joiner, &assembly))?;
    let contexts = step.plan.map(|(_, contexts)| contexts).unwrap_or_default();
    let chunk_words = assembly.into_spare_words();
    // Only the plain pass knows which statement was one too many.
    if whole.statements > machine.run.limits.statements {
        return None;
    }
    machine.statements = whole.statements;
    machine.run.spare =
        Spare { word: Word::default(), contexts, chunk_words, earlier: old.end(), earlier_keys: old.keys.len() };
    machine.run.offspring = whole.offspring;
    machine.run.batched_modules += whole.batched_modules;
    for warning in whole.warnings {
        if let Some(span) = warning.span {
            machine.warn(span, || warning);
        }
    }
    // Room that was made for growth which did not come must not stay with a checkpoint.
    whole.word.symbols.shrink_to(2 * whole.word.symbols.len());
    whole.word.parameters.shrink_to(2 * whole.word.parameters.len());
    whole.word.keys.shrink_to(2 * whole.word.keys.len());
    Some(whole.halt.map_or(Ok(whole.word), Err))
}

impl Step<'_> {
    fn work(&self, joiner: &OrderedJoin<'_, PartialResult, PartialResult>, assembly: &Assembly) {
        thread_local! {
            static SCRATCH: RefCell<Scratch> = RefCell::new(Scratch::new());
        }
        let outer = self.machine;
        let mut run = Run { limits: outer.run.limits, cancel: outer.run.cancel.clone(), ..Run::default() };
        let machine = Machine::new(outer.program, outer.memory.clone(), &mut run);
        let mut pass = Pass::new(machine, self.old, &self.neighbours, self.keys, &[], self.table);
        while let Some(chunk) = joiner.take() {
            let start = self.start_of(chunk);
            let end = self.old.len().min((chunk + 1) * CHUNK_MODULES);
            pass.machine.run.offspring = outer.run.offspring.as_ref().map(|_| Offspring::default());
            // Writing straight into the new word saves a copy.
            let mut whole = outer.run.offspring.is_none().then(|| joiner.borrow(chunk)).flatten();
            pass.new = whole.as_mut().map_or_else(|| assembly.spare_word(), |whole| take(&mut whole.word));
            let before = [pass.new.len(), pass.new.bytes()];
            let outcome = match &self.plan {
                Some((plan, contexts)) => SCRATCH
                    .with_borrow_mut(|scratch| scratch.rewrite(plan, contexts, start, end, &mut pass))
                    .map(|reached| self.note_end(chunk, reached)),
                None => pass.rewrite(start, end),
            };
            let Machine { run, statements, .. } = &mut pass.machine;
            let word = take(&mut pass.new);
            let offspring = run.offspring.take();
            let warnings = take(&mut run.output.warnings);
            let batched_modules = take(&mut run.batched_modules);
            let mut result = PartialResult {
                word,
                offspring,
                warnings,
                batched_modules,
                statements: take(statements),
                halt: outcome.err(),
            };
            if !assembly.admits(&result, before) {
                joiner.stop();
            }
            match whole {
                Some(mut whole) => {
                    whole.word = take(&mut result.word);
                    assembly.join(&mut whole, result);
                    joiner.give_back(whole);
                }
                None => joiner.hand_in(chunk, result),
            }
        }
    }

    /// Spares the next chunk a count, if it has not begun.
    fn note_end(&self, chunk: usize, end: Position) {
        let mut starts = self.starts.lock().unwrap_or_else(PoisonError::into_inner);
        if starts.len() == chunk + 1 {
            starts.push(end.parameter);
        }
    }

    fn start_of(&self, chunk: usize) -> Position {
        let module = chunk * CHUNK_MODULES;
        if self.old.parameters.is_empty() {
            return Position { module, parameter: 0 };
        }
        let mut starts = self.starts.lock().unwrap_or_else(PoisonError::into_inner);
        for known in starts.len() - 1..chunk {
            let next = starts[known]
                + self
                    .machine
                    .program
                    .alphabet
                    .parameters_in(&self.old.symbols[known * CHUNK_MODULES..][..CHUNK_MODULES]);
            starts.push(next);
        }
        Position { module, parameter: starts[chunk] }
    }
}

/// Memory that one step hands on to the next, since fresh pages cost more than rewriting them does.
#[derive(Default)]
pub struct Spare {
    /// A word that is no longer needed.
    pub word: Word,
    contexts: Contexts,
    chunk_words: Vec<Word>,
    /// The size of the last word that was rewritten.
    earlier: Position,
    earlier_keys: usize,
}
