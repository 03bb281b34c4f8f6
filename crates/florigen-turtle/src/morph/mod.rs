//! The plant between two steps.
//!
//! Both steps are walked into sketches. Each module's nodes are aligned with those of its
//! successors, and the two lists merge into one: some nodes last, some enter and some leave.
//! Every motion is relative and already includes tropism, so replaying the merged list at 0 or
//! at 1 gives one step or the other exactly, whatever the alignment.

mod align;
mod plan;
mod replay;
mod sketch;

use std::ops::Range;

use self::plan::Plan;
pub use self::sketch::Sketch;
use crate::{Scene, Setup};

/// Modules of the older word, and the modules of the newer one that they became.
pub struct Descent {
    pub parents: Range<usize>,
    pub children: Range<usize>,
}

pub struct Morph {
    plan: Plan,
}

impl Morph {
    /// `descents` covers both words in order. `same_kind` says whether a parent and a child have the same name.
    pub fn new(
        sketches: [&Sketch; 2],
        descents: impl Iterator<Item = Descent>,
        same_kind: impl Fn(usize, usize) -> bool,
    ) -> Self {
        Self { plan: Plan::new(sketches, &align::merge(sketches, descents, &same_kind)) }
    }

    /// The scene `t` of the way from the older step to the newer, given the same sketches again.
    pub fn scene(&self, sketches: [&Sketch; 2], setup: &Setup, t: f32) -> Scene {
        replay::scene(&self.plan, sketches, setup, t)
    }
}
