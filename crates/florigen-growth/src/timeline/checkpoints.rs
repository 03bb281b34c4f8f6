//! The steps that are kept, within a memory budget, so that going back is quick.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::checkpoint::Checkpoint;

/// Checkpoints this near the latest one are kept up to this many times as densely.
const NEAR_STEPS: u32 = 16;

pub(super) struct Checkpoints {
    by_step: BTreeMap<u32, Checkpoint>,
    bytes: usize,
    budget: usize,
}

impl Checkpoints {
    pub fn new(budget: usize) -> Self {
        Self { by_step: BTreeMap::new(), bytes: 0, budget }
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.budget);
    }

    pub fn try_map(self, change: impl Fn(Checkpoint) -> Option<Checkpoint>) -> Option<Self> {
        let mut changed = Self::new(self.budget);
        for checkpoint in self.by_step.into_values() {
            changed.keep(change(checkpoint)?);
        }
        Some(changed)
    }

    pub fn forget_from(&mut self, step: u32) {
        self.bytes -= self.by_step.split_off(&step).values().map(Checkpoint::bytes).sum::<usize>();
    }

    pub fn budget(&self) -> usize {
        self.budget
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn at_or_before(&self, step: u32) -> Option<&Checkpoint> {
        self.by_step.range(..=step).next_back().map(|(_, checkpoint)| checkpoint)
    }

    /// Adds a checkpoint, and thins the others if need be. The new one always stays, even if it alone passes the budget.
    pub fn keep(&mut self, checkpoint: Checkpoint) {
        let latest = checkpoint.state.step();
        self.bytes += checkpoint.bytes();
        self.bytes -= self.by_step.insert(latest, checkpoint).map_or(0, |old| old.bytes());
        if self.bytes > self.budget {
            // Going well under the budget makes thinning rare.
            self.thin(latest, self.budget / 8 * 7);
        }
    }

    /// Removes those whose loss leaves the shortest gaps, until `bytes` are left.
    fn thin(&mut self, latest: u32, bytes: usize) {
        let others = self.by_step.keys().filter(|&&step| step != latest);
        let mut least_useful: BinaryHeap<_> = others.map(|&step| Reverse((self.worth(step, latest), step))).collect();
        while self.bytes > bytes
            && let Some(Reverse((known, step))) = least_useful.pop()
        {
            // It is worth more if a neighbour has gone meanwhile.
            match self.worth(step, latest) {
                worth if worth > known => least_useful.push(Reverse((worth, step))),
                _ => self.bytes -= self.by_step.remove(&step).map_or(0, |checkpoint| checkpoint.bytes()),
            }
        }
    }

    fn worth(&self, step: u32, latest: u32) -> u64 {
        let before = self.by_step.range(..step).next_back().map_or(0, |(&before, _)| before);
        let after = self.by_step.range(step + 1..).next().map_or(step + (step - before), |(&after, _)| after);
        u64::from(after - before) * u64::from(NEAR_STEPS * NEAR_STEPS / step.abs_diff(latest).min(NEAR_STEPS))
    }
}
