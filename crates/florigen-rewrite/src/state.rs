//! Everything that a derivation carries from one step to the next.

use std::sync::Arc;

use crate::Word;
use crate::machine::Memory;

/// A word with the variables and random streams that go with it.
#[derive(Clone, Debug)]
pub struct State {
    /// The plant at this step.
    pub word: Arc<Word>,
    /// The table that made this word.
    pub table: Option<usize>,
    pub(crate) memory: Memory,
    /// The variables of each sub-L-system occurrence, by the position of its marker.
    pub(crate) occurrences: Vec<(usize, Vec<f64>)>,
}

impl State {
    /// How many steps have been taken.
    pub fn step(&self) -> u32 {
        self.memory.step
    }

    /// Whether the model has called `stop`, so that later steps change nothing.
    pub fn has_stopped(&self) -> bool {
        self.memory.stopped
    }

    /// Whether it has stopped where an animation would go on.
    pub fn has_paused(&self) -> bool {
        self.memory.paused
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        let variables = self.memory.variables.len()
            + self.occurrences.iter().map(|(_, variables)| 4 + variables.len()).sum::<usize>();
        size_of::<Self>() + self.word.bytes() + variables * size_of::<f64>()
    }

    /// What `vvXmin`, `vvXmax`, `vvYmin`, `vvYmax`, `vvZmin`, `vvZmax` and `vvScale` report.
    pub fn set_view(&mut self, view: [f32; 7]) {
        self.memory.view = view;
    }
}
