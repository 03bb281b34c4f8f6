//! Reading a word through the homomorphism, as the turtle does.

use std::sync::Arc;

use crate::alphabet::{CLOSE, CUT, OPEN};
use crate::context::{Neighbours, Surroundings};
use crate::expand::{self, CHECK_INTERVAL, Expander, Origin};
use crate::keys::KeyIndex;
use crate::machine::random::{Rand48, hash_text};
use crate::machine::{Machine, Memory};
use crate::matching::Subject;
use crate::program::{Marker, Program};
use crate::subsystem::Nesting;
use crate::word::Position;
use crate::{Halt, Run, State, Symbol, Trace, Word};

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

    /// Whether a module may be a query that it answers. Asked only if the program has queries.
    fn may_answer(&self, _symbol: Symbol) -> bool {
        false
    }

    /// Fills the parameters of a query that is about to be read.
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

struct Idle;

impl Interpreter for Idle {
    fn module(&mut self, _: usize, _: Option<u32>, _: Symbol, _: &[f32]) -> Result<(), Halt> {
        Ok(())
    }
}

/// What every reader of one word needs to know.
pub struct Guide<'a> {
    program: &'a Program,
    neighbours: Neighbours,
    keys: KeyIndex,
    /// Whether some modules carry an age, which the turtle must not take for a parameter.
    has_ages: bool,
}

impl<'a> Guide<'a> {
    /// Finds the neighbours that the homomorphism's contexts need in this word.
    pub fn new(program: &'a Program, word: &Word) -> Self {
        let neighbours = Neighbours::new(program, word, |system| [&system.homomorphism.rules]);
        let keys =
            if program.key_needs.homomorphism_draws() { KeyIndex::new(program, word) } else { KeyIndex::default() };
        Self { program, neighbours, keys, has_ages: program.alphabet.has_ages() }
    }

    /// A reader at the start of the state's word, whose changes to variables are forgotten.
    pub fn reader<'b>(&'b self, state: &'b State, run: &'b mut Run) -> Reader<'b> {
        Reader::new(self, state.memory.clone(), &state.occurrences, run)
    }
}

/// A place in a word that is being read.
pub struct Reader<'a> {
    guide: &'a Guide<'a>,
    machine: Machine<'a>,
    nesting: Nesting<'a>,
    expander: Expander,
    answered: Vec<f32>,
    /// No step number goes into it, so an organ's random form lasts as long as the organ.
    moment: u64,
    at: Position,
    next_check: usize,
}

impl<'a> Reader<'a> {
    fn new(guide: &'a Guide<'a>, memory: Memory, occurrences: &'a [(usize, Vec<f64>)], run: &'a mut Run) -> Self {
        let mut machine = Machine::new(guide.program, memory, run);
        if let Some(seed) = guide.program.systems.iter().find_map(|system| system.homomorphism.seed) {
            machine.private_stream.0 = Rand48::for_functions(seed as i64);
        }
        let nesting = Nesting::new(occurrences, false);
        let moment = hash_text("homomorphism");
        Self {
            guide,
            machine,
            nesting,
            expander: Expander::default(),
            answered: Vec::new(),
            moment,
            at: Position::default(),
            next_check: 0,
        }
    }

    /// Leaves out the modules before `to`, and says where it is: a cut may have taken it further.
    pub fn skip(&mut self, to: Position) -> usize {
        if to.module > self.at.module {
            self.at = to;
        }
        self.at.module
    }

    /// Reads the modules before `last`.
    pub fn read(&mut self, word: &Word, last: usize, interpreter: &mut impl Interpreter) -> Result<(), Halt> {
        let arities = &self.guide.program.unmapped_arities[..];
        while self.at.module < last {
            if self.at.module >= self.next_check {
                self.next_check = self.at.module + CHECK_INTERVAL;
                self.machine.check()?;
                self.machine.run.cancel.check()?;
            }
            self.at = match arities[usize::from(word.symbols[self.at.module])] {
                Some(_) => pass_on(word, self.at, last, arities, interpreter)?,
                None => self.map(word, interpreter)?,
            };
        }
        self.machine.check()
    }

    /// Reads a module that the homomorphism may replace, and says where the next one is.
    fn map(&mut self, word: &Word, interpreter: &mut impl Interpreter) -> Result<Position, Halt> {
        let Self { guide: Guide { program, neighbours, keys, has_ages }, machine, nesting, expander, answered, .. } =
            self;
        let at = self.at;
        let moment = self.moment;
        let symbol = word.symbols[self.at.module];
        let system = nesting.system();
        let mut end = at.after(1, program.alphabet.arity(symbol));
        let homomorphism = &program.systems[system].homomorphism;
        let surroundings = Surroundings { alphabet: &program.alphabet, word, neighbours, system, start: at.module };
        let is_keyed = program.key_needs.homomorphism_draws_for(symbol);
        let key = if is_keyed { keys.key(word, at.module).unwrap_or(0) } else { 0 };
        let subject = Subject { word, at, end: word.len(), surroundings, context_end: None, table: None, key, moment };
        if let rules @ [_, ..] = homomorphism.rules.of(symbol)
            && let Some(rule) = machine.first_applicable(rules, &subject)
        {
            end = at.after(rule.predecessor.len(), rule.arity);
            // A successor may have to close its branches, and then only variables could remember one.
            expander.skips_branches = interpreter.skips_branches()
                && !program.conventions.brackets_are_modules
                && program.systems[0].globals.is_empty();
            expand::apply(machine, homomorphism, rule, key, moment, is_keyed, &mut expander.pending);
            let source = Some((symbol, rule.number));
            let origin = Origin { surroundings, context_end: end.module, moment, is_keyed, source };
            expander.drain(
                machine,
                homomorphism,
                &origin,
                #[inline(always)]
                |symbol, parameters, _, production| {
                    let mut parameters = parameters;
                    if *has_ages {
                        parameters = &parameters[..program.alphabet.written_arity(symbol)];
                    }
                    if program.has_queries && interpreter.may_answer(symbol) {
                        parameters.clone_into(answered);
                        interpreter.answer(symbol, answered);
                        parameters = answered;
                    }
                    interpreter.module(at.module, production, symbol, parameters)
                },
            )?;
        } else if symbol == CUT && interpreter.skips_cut() {
            end = program.end_of_branch(word, at);
        } else {
            let parameters = &word.parameters[at.parameter..][..program.alphabet.written_arity(symbol)];
            interpreter.module(at.module, None, symbol, parameters)?;
        }
        if let Some(trace) = machine.run.trace.as_mut().filter(|trace| trace.has_applied) {
            trace.has_applied = false;
            trace.sources.push(at.module);
        }
        match program.marker(symbol) {
            Marker::Enter => nesting.enter(machine, word.parameters[at.parameter], at.module, None),
            Marker::Leave => nesting.leave(machine, false),
            Marker::None => {}
        }
        Ok(end)
    }
}

impl Program {
    /// One drawing pass. It fills the word's queries, and may change variables and random streams.
    pub fn interpret(&self, state: &mut State, run: &mut Run, interpreter: &mut impl Interpreter) -> Result<(), Halt> {
        let guide = Guide::new(self, &state.word);
        let State { word, memory, occurrences, .. } = state;
        let mut reader = Reader::new(&guide, std::mem::take(memory), occurrences, run);
        let mut searched = if self.has_queries { 0 } else { word.len() };
        while let Some(gap) = word.symbols[searched..].iter().position(|&symbol| interpreter.may_answer(symbol)) {
            let query = searched + gap;
            let symbol = word.symbols[searched + gap];
            reader.read(word, query, interpreter)?;
            if reader.at.module == query {
                let parameters = &mut Arc::make_mut(word).parameters[reader.at.parameter..];
                interpreter.answer(symbol, &mut parameters[..self.alphabet.arity(symbol)]);
            }
            searched = query + 1;
        }
        reader.read(word, word.len(), interpreter)?;
        let Reader { mut machine, nesting, .. } = reader;
        nesting.finish(&mut machine, false);
        let outcome = machine.check();
        *memory = machine.memory;
        outcome
    }

    /// The productions of the homomorphism that draw one module, in the order that they first do.
    pub fn productions_drawing(&self, state: &State, module: usize, run: &Run) -> Result<Vec<u32>, Halt> {
        let guide = Guide::new(self, &state.word);
        let mut run = Run { trace: Some(Trace::of_all()), ..run.aside() };
        let mut reader = guide.reader(state, &mut run);
        reader.skip(self.position_of(&state.word, module));
        reader.read(&state.word, module + 1, &mut Idle)?;
        Ok(run.trace.map(|trace| trace.met).unwrap_or_default())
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
    last: usize,
    arities: &[Option<u8>],
    interpreter: &mut impl Interpreter,
) -> Result<Position, Halt> {
    let mut parameters = &word.parameters[at.parameter..];
    for &symbol in &word.symbols[at.module..last] {
        let Some(values) = arities[usize::from(symbol)].and_then(|arity| parameters.split_off(..arity.into())) else {
            break;
        };
        interpreter.module(at.module, None, symbol, values)?;
        at.module += 1;
    }
    Ok(Position { parameter: word.parameters.len() - parameters.len(), ..at })
}
