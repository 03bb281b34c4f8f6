//! A derivation: its start, each step from left to right, and its end.

use std::sync::Arc;

use florigen_syntax::Diagnostic;

use crate::alphabet::{CLOSE, CUT, OPEN};
use crate::context::{Neighbours, Surroundings};
use crate::expand::{self, CHECK_INTERVAL, Expander, Origin};
use crate::machine::random::{Rand48, hash_text, mix};
use crate::machine::{Machine, Memory};
use crate::matching::Subject;
use crate::program::{Marker, Program};
use crate::subsystem::Nesting;
use crate::word::Position;
use crate::{Fate, Halt, Lineage, Run, State, Word};

impl Program {
    /// The axiom, after the `start` block.
    pub fn start(&self, run: &mut Run) -> Result<State, Halt> {
        let memory = Memory {
            choices: Rand48::for_choice(self.seed),
            functions: Rand48::for_functions(if self.reseeded { self.seed as i64 } else { 0 }),
            length: self.derivation_length.into(),
            ..Memory::default()
        };
        let mut machine = Machine::new(self, memory, run);
        if machine.is_cpfg() {
            machine.memory.spare_normal = Some(0.0);
            // cpfg also evaluates initialisers as it reads them, which uses up random numbers.
            self.systems.iter().for_each(|system| machine.execute(&system.initialisers));
        }
        machine.block("var", &self.systems[0].initialisers);
        machine.block("start", &self.systems[0].start);
        let mut word = Word::default();
        machine.produce(&self.axiom, 0, 0, &mut word);
        machine.check()?;
        Ok(State { word: Arc::new(word), table: None, memory: machine.memory, occurrences: Vec::new() })
    }

    /// The state one step on. `lineage`, if given, learns what became of each module.
    pub fn step(&self, state: &State, run: &mut Run, mut lineage: Option<&mut Lineage>) -> Result<State, Halt> {
        if state.has_stopped() {
            if let Some(lineage) = lineage {
                (0..state.word.len()).for_each(|module| lineage.record(Fate::Copied, module + 1));
            }
            let mut next = state.clone();
            next.memory.step += 1;
            return Ok(next);
        }
        let mut machine = Machine::new(self, state.memory.clone(), run);
        machine.memory.step += 1;
        machine.block("start each", &self.systems[0].start_each);
        let table = choose_table(&mut machine)?;
        let neighbours =
            Neighbours::new(self, &state.word, |system| [&system.productions, &system.decomposition.rules]);
        let mut pass = Pass {
            moment: mix(hash_text("step"), machine.memory.step.into()),
            is_last: machine.memory.step == self.derivation_length,
            machine,
            old: &state.word,
            neighbours: &neighbours,
            nesting: Nesting::new(&state.occurrences, true),
            expander: Expander::default(),
            table,
            new: Word::default(),
        };
        pass.rewrite(&mut lineage)?;
        let Pass { mut machine, nesting, new, is_last, .. } = pass;
        let occurrences = nesting.finish(&mut machine, is_last);
        machine.block("end each", &self.systems[0].end_each);
        machine.check()?;
        Ok(State { word: Arc::new(new), table, memory: machine.memory, occurrences })
    }

    /// The state after the `end` block, which runs only if there was a step and no `stop`.
    pub fn finish(&self, state: &State, run: &mut Run) -> Result<State, Halt> {
        let mut machine = Machine::new(self, state.memory.clone(), run);
        if state.step() > 0 && !state.has_stopped() {
            machine.block("end", &self.systems[0].end);
        }
        machine.check()?;
        Ok(State { memory: machine.memory, ..state.clone() })
    }
}

fn choose_table(machine: &mut Machine<'_>) -> Result<Option<usize>, Halt> {
    let program = machine.program;
    let Some((choice, site)) = &program.systems[0].table_choice else { return Ok(None) };
    machine.draw_for(mix(hash_text("use table"), machine.memory.step.into()));
    let value = machine.evaluate(choice);
    if !(0.0..program.tables.len() as f64).contains(&value) {
        return Err(Diagnostic::error(format!(
            "in step {} this gives {value}, which is no table",
            machine.memory.step
        ))
        .at(program.library.sites[*site as usize])
        .hint(format!("it must give one of: {}", program.tables.join(", ")))
        .into());
    }
    Ok(Some(value as usize))
}

struct Pass<'a> {
    machine: Machine<'a>,
    old: &'a Word,
    neighbours: &'a Neighbours,
    nesting: Nesting<'a>,
    expander: Expander,
    table: Option<usize>,
    moment: u64,
    is_last: bool,
    new: Word,
}

impl Pass<'_> {
    fn rewrite(&mut self, lineage: &mut Option<&mut Lineage>) -> Result<(), Halt> {
        let (mut at, mut next_check) = (Position::default(), 0);
        while at.module < self.old.len() {
            let first_child = self.new.len();
            let (fate, end) = self.position(at)?;
            if let Some(lineage) = lineage {
                lineage.record(fate, self.new.len());
                let rest = if fate == Fate::Cut { Fate::Cut } else { Fate::Joined };
                (at.module + 1..end.module).for_each(|_| lineage.record(rest, self.new.len()));
            }
            if !self.machine.program.markers.is_empty() && fate != Fate::Cut {
                self.pass_markers(at, end.module, first_child);
            }
            at = end;
            if at.module + self.new.len() >= next_check || at.module == self.old.len() {
                next_check = at.module + self.new.len() + CHECK_INTERVAL;
                self.machine.check()?;
                self.machine.run.check_size(self.new.len(), self.new.bytes(), self.machine.memory.step)?;
            }
        }
        Ok(())
    }

    /// Rewrites what stands at `at`, and says where the next position is.
    #[inline]
    fn position(&mut self, at: Position) -> Result<(Fate, Position), Halt> {
        let (program, old) = (self.machine.program, self.old);
        let system = &program.systems[self.nesting.system()];
        let symbol = old.symbols[at.module];
        let rules = system.productions.of(symbol);
        let (alphabet, neighbours) = (&program.alphabet, self.neighbours);
        let surroundings =
            Surroundings { alphabet, word: old, neighbours, system: self.nesting.system(), start: at.module };
        let subject = || Subject {
            word: old,
            at,
            end: old.len(),
            surroundings,
            context_end: None,
            table: self.table,
            moment: self.moment,
        };
        let rule = match () {
            () if system.draws => self.machine.drawn_applicable(rules, &subject()),
            () if rules.is_empty() => None,
            () => self.machine.first_applicable(rules, &subject()),
        };
        if rule.is_none() && symbol == CUT {
            return Ok((Fate::Cut, self.cut(at)));
        }

        let decomposition = &system.decomposition;
        let decomposes = !decomposition.rules.is_empty();
        let (parent, mut source) = (old.key(at.module), None);
        let (fate, end) = if let Some(rule) = rule {
            let out = if decomposes { &mut self.expander.pending } else { &mut self.new };
            self.machine.execute(&rule.after);
            self.machine.produce(&rule.successor, parent, self.moment, out);
            (Fate::Rewritten(rule.number), at.after(rule.predecessor.len(), rule.arity))
        } else if let rules @ [_, ..] = decomposition.rules.of(symbol)
            && let moment = mix(self.moment, 0)
            && let Some(rule) = self.machine.first_applicable(rules, &Subject { moment, ..subject() })
        {
            // Tried on the old word itself, where a predecessor of several modules can match.
            expand::apply(&mut self.machine, decomposition, rule, parent, moment, &mut self.expander.pending);
            source = Some((symbol, rule.number));
            (Fate::Rewritten(rule.number), at.after(rule.predecessor.len(), rule.arity))
        } else {
            let end = at.after(1, alphabet.arity(symbol));
            self.new.push(symbol, &old.parameters[at.parameter..end.parameter], old.keys.get(at.module).copied());
            return Ok((Fate::Copied, end));
        };
        if decomposes {
            let origin = Origin { surroundings, context_end: end.module, moment: self.moment, source };
            let (new, limits, step) = (&mut self.new, self.machine.run.limits, self.machine.memory.step);
            self.expander.drain(&mut self.machine, decomposition, &origin, |symbol, parameters, key, _| {
                new.push(symbol, parameters, key);
                if new.len().is_multiple_of(CHECK_INTERVAL) {
                    limits.check(new.len(), new.bytes(), step)
                } else {
                    Ok(())
                }
            })?;
        }
        Ok((fate, end))
    }

    /// Skips to the end of the branch, of the sub-L-system, or of the word.
    fn cut(&mut self, mut at: Position) -> Position {
        let program = self.machine.program;
        let (mut branches, outer_depth) = (0, self.nesting.depth());
        while let Some(&symbol) = self.old.symbols.get(at.module) {
            match (symbol, program.marker(symbol)) {
                (OPEN, _) => branches += 1,
                (CLOSE, _) if branches == 0 => break,
                (CLOSE, _) => branches -= 1,
                (_, Marker::Enter) => {
                    self.nesting.enter_cut(&mut self.machine, self.old.parameters[at.parameter], at.module)
                }
                (_, Marker::Leave) if self.nesting.depth() > outer_depth => self.nesting.leave_cut(&mut self.machine),
                (_, Marker::Leave) if outer_depth > 0 => break,
                _ => {}
            }
            at = at.after(1, program.alphabet.arity(symbol));
        }
        while self.nesting.depth() > outer_depth {
            self.nesting.leave_cut(&mut self.machine);
        }
        at
    }

    fn pass_markers(&mut self, mut at: Position, end: usize, first_child: usize) {
        let program = self.machine.program;
        for &symbol in &self.old.symbols[at.module..end] {
            match program.marker(symbol) {
                Marker::Enter => {
                    let marker =
                        (first_child..self.new.len()).find(|&i| program.marker(self.new.symbols[i]) == Marker::Enter);
                    self.nesting.enter(&mut self.machine, self.old.parameters[at.parameter], at.module, marker);
                }
                Marker::Leave => self.nesting.leave(&mut self.machine, self.is_last),
                Marker::None => {}
            }
            at = at.after(1, program.alphabet.arity(symbol));
        }
    }
}
