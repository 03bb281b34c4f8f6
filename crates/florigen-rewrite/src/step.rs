//! A derivation: its start, each step, and its end.

use std::sync::Arc;

use florigen_syntax::Diagnostic;

use crate::context::Neighbours;
use crate::keys::KeyIndex;
use crate::machine::random::{Rand48, hash_text};
use crate::machine::{Machine, Memory};
use crate::pass::Pass;
use crate::subsystem::Nesting;
use crate::word::Position;
use crate::{Halt, Lineage, Offspring, Program, Run, State, Word, batch};

impl Program {
    /// The axiom, after the `start` block. If `is_keyed`, every module of every step gets a key.
    pub fn start(&self, is_keyed: bool, run: &mut Run) -> Result<State, Halt> {
        let memory = Memory {
            choices: Rand48::for_choice(self.seed),
            functions: Rand48::for_functions(if self.reseeded { self.seed as i64 } else { 0 }),
            is_keyed,
            length: self.derivation_length.into(),
            ..Memory::default()
        };
        let mut machine = Machine::new(self, memory, run);
        if self.conventions.draws_from_streams {
            machine.memory.spare_normal = Some(0.0);
            // cpfg also evaluates initialisers as it reads them, which uses up random numbers.
            self.systems.iter().for_each(|system| machine.execute(&system.initialisers));
        }
        machine.block("var", &self.systems[0].initialisers);
        machine.block("start", &self.systems[0].start);
        let mut word = Word::default();
        machine.produce(&self.axiom, 0, 0, machine.keying, &mut word);
        machine.check()?;
        Ok(State { word: Arc::new(word), table: None, memory: machine.memory, occurrences: Vec::new() })
    }

    /// The state one step on. `lineage`, if given, learns what became of each module.
    pub fn step(&self, state: &State, run: &mut Run, lineage: Option<&mut Lineage>) -> Result<State, Halt> {
        if state.has_stopped() {
            if let Some(lineage) = lineage {
                *lineage = Lineage::unchanged(state.word.len());
            }
            run.offspring.iter_mut().for_each(|offspring| *offspring = Offspring::unchanged(state.word.len()));
            let mut next = state.clone();
            next.memory.step += 1;
            return Ok(next);
        }
        let mut machine = Machine::new(self, state.memory.clone(), run);
        machine.memory.step += 1;
        machine.block("start each", &self.systems[0].start_each);
        let table = choose_table(&mut machine)?;
        let keys = KeyIndex::new(self, &state.word);
        let batched = lineage.is_none().then(|| batch::rewrite(&mut machine, &state.word, &keys, table)).flatten();
        let neighbours;
        let (mut machine, new, occurrences) = match batched {
            Some(new) => (machine, new?, Vec::new()),
            None => {
                neighbours =
                    Neighbours::new(self, &state.word, |system| [&system.productions, &system.decomposition.rules]);
                let mut pass =
                    Pass { lineage, ..Pass::new(machine, &state.word, &neighbours, &keys, &state.occurrences, table) };
                pass.rewrite(Position::default(), state.word.len())?;
                let Pass { mut machine, nesting, new, is_last, .. } = pass;
                let occurrences = nesting.finish(&mut machine, is_last);
                (machine, new, occurrences)
            }
        };
        machine.block("end each", &self.systems[0].end_each);
        machine.check()?;
        Ok(State { word: Arc::new(new), table, memory: machine.memory, occurrences })
    }

    /// Rewrites only the given modules of a keyed state, within the present step. Each comes with how often this has been done to it.
    pub fn derive_selection(
        &self,
        state: &State,
        selection: &[(usize, u64)],
        run: &mut Run,
        lineage: &mut Lineage,
    ) -> Result<State, Halt> {
        let neighbours = Neighbours::new(self, &state.word, |system| {
            [&system.interaction, &system.productions, &system.decomposition.rules]
        });
        let machine = Machine::new(self, state.memory.clone(), run);
        let keys = KeyIndex::default();
        let mut pass = Pass::new(machine, &state.word, &neighbours, &keys, &[], state.table);
        pass.nesting = Nesting::new(&state.occurrences, false);
        pass.is_last = false;
        pass.selection = Some(selection);
        pass.lineage = Some(lineage);
        pass.rewrite(Position::default(), state.word.len())?;
        let Pass { mut machine, nesting, new, .. } = pass;
        let occurrences = nesting.finish(&mut machine, false);
        Ok(State { word: Arc::new(new), table: state.table, memory: machine.memory, occurrences })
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
    machine.draw_for(hash_text("use table"), machine.memory.step.into());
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
