//! The module that the user has pointed at: where it is in the word, and what it carries.

use std::ops::Range;

use florigen_rewrite::{Halt, Run, Word};
use florigen_turtle::internal::Nothing;
use glam::DQuat;

use super::walk::{Station, Walk};
use crate::checkpoint::Checkpoint;
use crate::{Model, Target};

/// The position of a target in a word that has keys.
pub(crate) fn find(model: &Model, word: &Word, target: &Target) -> Option<usize> {
    let module = word.keys.iter().position(|&key| key == target.key)?;
    let has_same_name = model.program.alphabet.name(word.symbols[module]) == target.name;
    (has_same_name && model.kind().has_addressable_modules()).then_some(module)
}

/// What the turtle knows of a module.
pub(crate) struct Selection {
    /// With the letters before it, if it ends a cpfg command.
    pub modules: Range<usize>,
    pub frame: DQuat,
    /// Whether it leaves the turtle where it was, like a leaf, and so carries nothing.
    pub is_organ: bool,
}

impl Selection {
    pub fn of(model: &Model, checkpoint: &Checkpoint, module: usize, mut run: Run) -> Result<Selection, Halt> {
        let mut stations = [module, module + 1].map(Station::at);
        Walk { stations: &mut stations, ..Walk::of(model) }.over(&mut checkpoint.clone(), &mut run, Nothing)?;
        let [before, after] = stations;
        Ok(Selection {
            modules: module.saturating_sub(before.letters_pending)..module + 1,
            frame: before.pose.rotation,
            is_organ: before.pose.position == after.pose.position && !before.is_in_figure && !after.is_in_figure,
        })
    }

    /// Its modules, with all that they carry.
    pub fn with_load(&self, model: &Model, word: &Word) -> Range<usize> {
        let end = if self.is_organ { self.modules.end } else { model.program.branch_end(word, self.modules.start) };
        self.modules.start..end
    }
}
