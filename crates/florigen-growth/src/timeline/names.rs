//! The name of the module behind each part of a scene.

use std::sync::Arc;

use florigen_rewrite::{Halt, Word};

use super::Timeline;
use crate::Model;

/// The module names for one scene; see [`Timeline::module_names`].
#[derive(Clone)]
pub struct ModuleNames {
    model: Arc<Model>,
    /// Each word, with what is added to its positions.
    words: Vec<(Arc<Word>, u32)>,
}

impl ModuleNames {
    /// The name of the module, before the homomorphism, that drew the parts with this `source` number.
    pub fn get(&self, source: u32) -> Option<&str> {
        let symbol = self.words.iter().find_map(|(word, added)| word.symbols.get(source.checked_sub(*added)? as usize));
        symbol.map(|&symbol| self.model.program.alphabet.name(symbol))
    }
}

impl Timeline {
    /// Names the `source` numbers of the scene at `time`. Unlike [`Timeline::target`], it needs no keys.
    pub fn module_names(&mut self, time: f64) -> Result<ModuleNames, Halt> {
        // Only drawing tells whether the plant is too large to blend, and so which words are on show.
        self.scene(time)?;
        let words = self.drawn_at(time)?.into_iter().map(|(checkpoint, added)| (checkpoint.state.word, added));
        Ok(ModuleNames { words: words.collect(), model: self.model.clone() })
    }
}
