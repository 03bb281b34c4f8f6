//! What a program can tell of a plant's stages: those that it names, and the forms that its homomorphism gives.

use crate::context::{Neighbours, Surroundings};
use crate::expand::CHECK_INTERVAL;
use crate::keys::KeyIndex;
use crate::machine::Machine;
use crate::machine::random::hash_text;
use crate::matching::Subject;
use crate::program::Rule;
use crate::word::Position;
use crate::{Halt, Program, Run, State};

/// All the `stage` lines of one name.
#[derive(Debug)]
pub(crate) struct NamedStage {
    pub name: String,
    pub tests: Vec<Rule>,
}

/// What one production of a homomorphism makes of its module, by name.
#[derive(Debug)]
pub struct Form {
    /// The production's number.
    pub production: u32,
    /// The name of its predecessor.
    pub module: String,
    /// Whether the module may exist for some time before this applies to it.
    pub may_come_later: bool,
    /// The shapes that its successor draws with `~`.
    pub shapes: Vec<String>,
    /// The declared modules of its successor.
    pub organs: Vec<String>,
    /// The materials that its successor chooses with `;`.
    pub materials: Vec<String>,
}

impl Program {
    /// The names of the model's `stage` lines, each once.
    pub fn stage_names(&self) -> impl Iterator<Item = &str> {
        self.stages.iter().map(|stage| stage.name.as_str())
    }

    /// For each of [`Self::stage_names`], how many modules of a state are in that stage.
    pub fn count_stages(&self, state: &State, run: &Run) -> Result<Vec<u32>, Halt> {
        let mut counts = vec![0; self.stages.len()];
        if counts.is_empty() {
            return Ok(counts);
        }
        let word = &*state.word;
        let mut run = run.aside();
        let neighbours = Neighbours::for_rules(self, word, |_| self.stages.iter().flat_map(|stage| &stage.tests));
        let keys = KeyIndex::new(self, word);
        let mut machine = Machine::new(self, state.memory.clone(), &mut run);
        let mut at = Position::default();
        let moment = hash_text("stage");
        for &symbol in &word.symbols {
            let surroundings =
                Surroundings { alphabet: &self.alphabet, word, neighbours: &neighbours, system: 0, start: at.module };
            let key = keys.key(word, at.module).unwrap_or(0);
            let subject =
                Subject { word, at, end: word.len(), surroundings, context_end: None, table: None, key, moment };
            for (stage, count) in self.stages.iter().zip(&mut counts) {
                let mut tests = stage.tests.iter().filter(|test| test.predecessor[0].symbol == symbol);
                *count += u32::from(tests.any(|test| {
                    machine.draw_for(key, moment);
                    machine.applies(test, &subject)
                }));
            }
            if at.module.is_multiple_of(CHECK_INTERVAL) {
                machine.check()?;
                machine.run.cancel.check()?;
            }
            at = at.after(1, self.alphabet.arity(symbol));
        }
        machine.check().map(|()| counts)
    }

    /// By symbol: whether a step can make it. The others are only in the axiom, or only drawn.
    pub fn derivable(&self) -> Vec<bool> {
        let mut derivable = vec![false; self.alphabet.symbols().len()];
        for system in &self.systems {
            for rule in [&system.productions, &system.decomposition.rules, &system.interaction]
                .into_iter()
                .flat_map(|rules| rules.iter())
            {
                rule.successor
                    .symbols
                    .iter()
                    .for_each(|&symbol| derivable[usize::from(symbol)] |= rule.written_number().is_some());
            }
        }
        if let Some(stump) = self.alphabet.find(crate::STUMP, 0) {
            derivable[usize::from(stump)] = true;
        }
        derivable
    }
}
