//! One pass over a word from left to right: the plain way, which serves every model.

use crate::alphabet::{CLOSE, CUT, OPEN};
use crate::context::{Neighbours, Surroundings};
use crate::expand::{self, CHECK_INTERVAL, Expander, Origin};
use crate::keys::{KeyIndex, Keying};
use crate::machine::Machine;
use crate::machine::random::{hash_text, mix};
use crate::matching::Subject;
use crate::program::{Marker, Rule};
use crate::subsystem::Nesting;
use crate::word::Position;
use crate::{Fate, Halt, Lineage, Word};

pub(crate) struct Pass<'a> {
    pub machine: Machine<'a>,
    pub old: &'a Word,
    pub neighbours: &'a Neighbours,
    pub keys: &'a KeyIndex,
    pub nesting: Nesting<'a>,
    pub expander: Expander,
    pub table: Option<usize>,
    pub moment: u64,
    pub is_last: bool,
    pub new: Word,
    /// For a partial derivation: the modules to rewrite, in order.
    pub selection: Option<&'a [(usize, u64)]>,
    pub lineage: Option<&'a mut Lineage>,
}

impl<'a> Pass<'a> {
    /// Prepares the step that the machine has reached.
    pub fn new(
        machine: Machine<'a>,
        old: &'a Word,
        neighbours: &'a Neighbours,
        keys: &'a KeyIndex,
        occurrences: &'a [(usize, Vec<f64>)],
        table: Option<usize>,
    ) -> Self {
        let step = machine.memory.step;
        let nesting = Nesting::new(occurrences, true);
        let moment = mix(hash_text("step"), step.into());
        let is_last = step == machine.program.derivation_length;
        Self {
            machine,
            old,
            neighbours,
            keys,
            nesting,
            expander: Expander::default(),
            table,
            moment,
            is_last,
            new: Word::default(),
            selection: None,
            lineage: None,
        }
    }

    pub fn check(&mut self) -> Result<(), Halt> {
        self.machine.check()?;
        self.machine.run.check_size(self.new.len(), self.new.bytes(), self.machine.memory.step)
    }

    /// Rewrites the modules from `at` up to `last`.
    pub fn rewrite(&mut self, mut at: Position, last: usize) -> Result<(), Halt> {
        let mut next_check = 0;
        while at.module < last {
            let first_child = self.new.len();
            let (fate, end) = self.position(at)?;
            if self.lineage.is_some() || self.machine.run.offspring.is_some() {
                self.record(fate);
                for _ in at.module + 1..end.module {
                    self.record(if fate == Fate::Cut { fate } else { Fate::Joined });
                }
            }
            if !self.machine.program.markers.is_empty() && fate != Fate::Cut {
                self.pass_markers(at, end.module, first_child);
            }
            at = end;
            if at.module + self.new.len() >= next_check || at.module == last {
                next_check = at.module + self.new.len() + CHECK_INTERVAL;
                self.check()?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn record(&mut self, fate: Fate) {
        self.lineage.iter_mut().for_each(|lineage| lineage.record(fate, self.new.len()));
        if let Some(offspring) = &mut self.machine.run.offspring {
            offspring.record(fate, self.new.len());
        }
    }

    /// Rewrites what stands at `at`, and says where the next position is.
    #[inline]
    pub fn position(&mut self, at: Position) -> Result<(Fate, Position), Halt> {
        let program = self.machine.program;
        let old = self.old;
        let system = &program.systems[self.nesting.system()];
        let symbol = old.symbols[at.module];
        let key = self.keys.key(old, at.module);
        let mut rules = system.productions.of(symbol);
        if let Some(selection) = self.selection {
            let Ok(found) = selection.binary_search_by_key(&at.module, |(module, _)| *module) else {
                return Ok(self.copy(at, key));
            };
            self.moment = mix(mix(hash_text("interaction"), self.machine.memory.step.into()), selection[found].1);
            rules = Some(system.interaction.of(symbol)).filter(|rules| !rules.is_empty()).unwrap_or(rules);
        }
        let alphabet = &program.alphabet;
        let neighbours = self.neighbours;
        let surroundings =
            Surroundings { alphabet, word: old, neighbours, system: self.nesting.system(), start: at.module };
        let subject = || Subject {
            word: old,
            at,
            end: old.len(),
            surroundings,
            context_end: None,
            table: self.table,
            key: key.unwrap_or(0),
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
        let keying = self.machine.keying;
        // No descendant of a module without a key needs one.
        let is_keyed = key.is_some();
        let parent = key.unwrap_or(0);
        let mut source = None;
        let (fate, end) = if let Some(rule) = rule {
            let out = if decomposes { &mut self.expander.pending } else { &mut self.new };
            let out_keying = if decomposes || !is_keyed { Keying::all_if(is_keyed) } else { keying };
            self.machine.execute(&rule.after);
            self.machine.produce(&rule.successor, parent, self.moment, out_keying, out);
            (rule.written_number().map_or(Fate::Copied, Fate::Rewritten), at.after(rule.predecessor.len(), rule.arity))
        } else if let rules @ [_, ..] = decomposition.rules.of(symbol)
            && let moment = mix(self.moment, 0)
            && let Some(rule) = self.machine.first_applicable(rules, &Subject { moment, ..subject() })
        {
            // The first level is tried on the old word itself, where a predecessor of several modules can match.
            expand::apply(&mut self.machine, decomposition, rule, parent, moment, is_keyed, &mut self.expander.pending);
            source = Some((symbol, rule.number));
            (Fate::Rewritten(rule.number), at.after(rule.predecessor.len(), rule.arity))
        } else {
            return Ok(self.copy(at, key));
        };
        if decomposes {
            let origin = Origin { surroundings, context_end: end.module, moment: self.moment, is_keyed, source };
            let new = &mut self.new;
            let limits = self.machine.run.limits;
            let step = self.machine.memory.step;
            self.expander.drain(&mut self.machine, decomposition, &origin, |symbol, parameters, key, production| {
                if let Some(lineage) = &mut self.lineage {
                    lineage.makers.push(production.or(rule.and_then(Rule::written_number)));
                }
                new.push(symbol, parameters, key.filter(|_| keying.includes(symbol)));
                if new.len().is_multiple_of(CHECK_INTERVAL) {
                    limits.check(new.len(), new.bytes(), step)
                } else {
                    Ok(())
                }
            })?;
        }
        Ok((fate, end))
    }

    #[inline]
    fn copy(&mut self, at: Position, key: Option<u64>) -> (Fate, Position) {
        let symbol = self.old.symbols[at.module];
        let end = at.after(1, self.machine.program.alphabet.arity(symbol));
        self.new.push(symbol, &self.old.parameters[at.parameter..end.parameter], key);
        (Fate::Copied, end)
    }

    /// Skips to the end of the branch, of the sub-L-system, or of the word.
    fn cut(&mut self, mut at: Position) -> Position {
        let program = self.machine.program;
        let mut branches = 0;
        let outer_depth = self.nesting.depth();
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
