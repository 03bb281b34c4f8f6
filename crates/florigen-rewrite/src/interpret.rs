//! Reading a word through the homomorphism, as the turtle does.

use std::sync::Arc;

use florigen_syntax::Dialect;

use crate::alphabet::{CLOSE, CUT, OPEN};
use crate::context::{Neighbours, Surroundings};
use crate::expand::{self, CHECK_INTERVAL, Expander, Origin};
use crate::machine::Machine;
use crate::machine::random::{Rand48, hash_text};
use crate::matching::Subject;
use crate::program::{Marker, Program};
use crate::subsystem::Nesting;
use crate::word::Position;
use crate::{Halt, Run, State, Symbol, Word};

/// Receives the modules of the interpreted word, in order.
pub trait Interpreter {
    /// `source` is the position of the derived word's module that this one stands for, and
    /// `production` the number of the homomorphism's production that made it, if one did.
    fn module(
        &mut self,
        source: usize,
        production: Option<u32>,
        symbol: Symbol,
        parameters: &[f32],
    ) -> Result<(), Halt>;

    /// Fills the parameters of a query that is about to be read. Called only if the program has queries.
    fn answer(&mut self, _symbol: Symbol, _parameters: &mut [f32]) {}

    /// Whether it wants only the turtle's state at the word's own modules, which no finished branch changes.
    fn skips_branches(&self) -> bool {
        false
    }

    /// Whether what follows a fresh `%` is left out.
    fn skips_cut(&self) -> bool {
        false
    }
}

impl Program {
    /// One drawing pass. It fills the word's queries, and may change variables and random streams.
    pub fn interpret(&self, state: &mut State, run: &mut Run, interpreter: &mut impl Interpreter) -> Result<(), Halt> {
        let neighbours = Neighbours::new(self, &state.word, |system| [&system.homomorphism.rules]);
        let mut machine = Machine::new(self, std::mem::take(&mut state.memory), run);
        if let Some(seed) = self.systems.iter().find_map(|system| system.homomorphism.seed) {
            machine.private_stream.0 = Rand48::for_functions(seed as i64);
        }
        let mut nesting = Nesting::new(&state.occurrences, false);
        let mut expander = Expander::default();
        // Only `.lsys` successors are sure to close their branches, and only variables could remember one.
        expander.skips_branches =
            interpreter.skips_branches() && self.dialect == Dialect::Lsys && self.systems[0].globals.is_empty();
        // No step number goes into it, so an organ's random form lasts as long as the organ.
        let moment = hash_text("homomorphism");
        let (mut at, mut next_check) = (Position::default(), 0);
        let mut answered = Vec::new();
        let is_simple = self.systems.len() == 1 && !self.has_queries;
        let as_it_is = |symbol| is_simple && symbol != CUT && self.systems[0].homomorphism.rules.of(symbol).is_empty();
        let arities: Vec<Option<u8>> =
            self.alphabet.symbols().map(|symbol| as_it_is(symbol).then(|| self.alphabet.arity(symbol) as u8)).collect();
        while let Some(&symbol) = state.word.symbols.get(at.module) {
            if at.module >= next_check {
                next_check = at.module + CHECK_INTERVAL;
                machine.check()?;
                machine.run.cancel.check()?;
            }
            if arities[usize::from(symbol)].is_some() {
                at = pass_on(&state.word, at, &arities, interpreter)?;
                continue;
            }
            let mut end = at.after(1, self.alphabet.arity(symbol));
            if self.has_queries {
                interpreter.answer(symbol, &mut Arc::make_mut(&mut state.word).parameters[at.parameter..end.parameter]);
            }
            let word = &*state.word;
            let system = nesting.system();
            let homomorphism = &self.systems[system].homomorphism;
            let rules = homomorphism.rules.of(symbol);
            let surroundings =
                Surroundings { alphabet: &self.alphabet, word, neighbours: &neighbours, system, start: at.module };
            let subject =
                || Subject { word, at, end: word.len(), surroundings, context_end: None, table: None, moment };
            if !rules.is_empty()
                && let Some(rule) = machine.first_applicable(rules, &subject())
            {
                end = at.after(rule.predecessor.len(), rule.arity);
                expand::apply(&mut machine, homomorphism, rule, word.key(at.module), moment, &mut expander.pending);
                let origin =
                    Origin { surroundings, context_end: end.module, moment, source: Some((symbol, rule.number)) };
                expander.drain(&mut machine, homomorphism, &origin, |symbol, parameters, _, production| {
                    if !self.has_queries {
                        return interpreter.module(at.module, production, symbol, parameters);
                    }
                    parameters.clone_into(&mut answered);
                    interpreter.answer(symbol, &mut answered);
                    interpreter.module(at.module, production, symbol, &answered)
                })?;
            } else if symbol == CUT && interpreter.skips_cut() {
                end = self.end_of_branch(word, at);
            } else {
                interpreter.module(at.module, None, symbol, &word.parameters[at.parameter..end.parameter])?;
            }
            if let Some(trace) = machine.run.trace.as_mut().filter(|trace| trace.has_applied) {
                trace.has_applied = false;
                trace.sources.push(at.module);
            }
            match self.marker(symbol) {
                Marker::Enter => nesting.enter(&mut machine, word.parameters[at.parameter], at.module, None),
                Marker::Leave => nesting.leave(&mut machine, false),
                Marker::None => {}
            }
            at = end;
        }
        nesting.finish(&mut machine, false);
        let outcome = machine.check();
        state.memory = machine.memory;
        outcome
    }

    pub(crate) fn end_of_branch(&self, word: &Word, mut at: Position) -> Position {
        let mut depth = 0;
        while let Some(&symbol) = word.symbols.get(at.module) {
            depth += i32::from(symbol == OPEN || self.marker(symbol) == Marker::Enter);
            depth -= i32::from(symbol == CLOSE || self.marker(symbol) == Marker::Leave);
            if depth < 0 {
                break;
            }
            at = at.after(1, self.alphabet.arity(symbol));
        }
        at
    }
}

/// Reads on for as long as modules need nothing but their arity.
#[inline(never)]
fn pass_on(
    word: &Word,
    mut at: Position,
    arities: &[Option<u8>],
    interpreter: &mut impl Interpreter,
) -> Result<Position, Halt> {
    for &symbol in &word.symbols[at.module..] {
        let Some(arity) = arities[usize::from(symbol)].map(usize::from) else { break };
        interpreter.module(at.module, None, symbol, &word.parameters[at.parameter..][..arity])?;
        at = at.after(1, arity);
    }
    Ok(at)
}
