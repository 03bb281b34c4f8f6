//! Changes that the user makes to a state between two steps.

use std::ops::Range;
use std::sync::Arc;

use crate::machine::random::mix;
use crate::word::Position;
use crate::{Fate, Lineage, Program, State, Symbol, Word};

/// The module that pruning leaves behind, in a model that declares it.
pub const STUMP: &str = "Stump";

impl Program {
    pub(crate) fn position_of(&self, word: &Word, module: usize) -> Position {
        Position { module, parameter: word.symbols[..module].iter().map(|&symbol| self.alphabet.arity(symbol)).sum() }
    }

    /// The position of the `]` that ends a module's branch, or the word's length.
    pub fn branch_end(&self, word: &Word, module: usize) -> usize {
        self.end_of_branch(word, Position { module, parameter: 0 }).module
    }

    /// The parameters of the module at a position, without its age.
    pub fn parameters_of<'w>(&self, word: &'w Word, module: usize) -> &'w [f32] {
        &word.parameters[self.position_of(word, module).parameter..]
            [..self.alphabet.written_arity(word.symbols[module])]
    }

    /// Replaces modules of a keyed state by one without parameters, or by none. `modules` starts within the word.
    pub fn splice(
        &self,
        state: &State,
        modules: Range<usize>,
        inserted: Option<Symbol>,
        lineage: &mut Lineage,
    ) -> State {
        let mut word = Word::clone(&state.word);
        let [start, end] = [modules.start, modules.end].map(|module| self.position_of(&word, module).parameter);
        // Counting them tells apart several insertions at one place in one step.
        let namesakes =
            word.symbols[..modules.start].iter().rev().take_while(|&&symbol| Some(symbol) == inserted).count();
        let key = mix(mix(word.key(modules.start), state.step().into()), namesakes as u64);
        let age = inserted.filter(|&symbol| self.alphabet.has_age(symbol)).map(|_| 0.0);
        word.parameters.splice(start..end, age);
        word.symbols.splice(modules.clone(), inserted);
        word.keys.splice(modules.clone(), inserted.map(|_| key));

        let moved = |module: usize| {
            if module < modules.start {
                module
            } else {
                module.max(modules.end) - modules.len() + usize::from(inserted.is_some())
            }
        };
        for module in 0..state.word.len() {
            let is_removed = modules.contains(&module);
            lineage.record(if is_removed { Fate::Cut } else { Fate::Copied }, moved(module) + usize::from(!is_removed));
        }
        let kept = state.occurrences.iter().filter(|(marker, _)| !modules.contains(marker));
        State {
            word: Arc::new(word),
            occurrences: kept.map(|(marker, variables)| (moved(*marker), variables.clone())).collect(),
            ..state.clone()
        }
    }

    /// The state with a global variable set; `None` if the model has none of that name.
    pub fn assign(&self, state: &State, name: &str, value: f64) -> Option<State> {
        let global = self.systems[0].globals.iter().find(|global| global.name == name && global.slots.len() == 1)?;
        let mut state = state.clone();
        state.memory.variables[global.slots.start] = value;
        Some(state)
    }
}
