//! The steps that are kept, within a memory budget, so that going back is quick.

use std::collections::BTreeMap;
use std::sync::Arc;

use florigen_rewrite::State;

/// Checkpoints this near the latest one are kept up to this many times as densely.
const NEAR_STEPS: u32 = 16;

#[derive(Clone)]
pub(super) struct Checkpoint {
    pub state: State,
    /// The step at which each module came to be, if the plant is coloured by age.
    pub births: Option<Arc<[u32]>>,
}

impl Checkpoint {
    fn bytes(&self) -> usize {
        self.state.bytes() + self.births.as_deref().map_or(0, size_of_val)
    }
}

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

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn at_or_before(&self, step: u32) -> Option<&Checkpoint> {
        self.by_step.range(..=step).next_back().map(|(_, checkpoint)| checkpoint)
    }

    /// The new checkpoint always stays, even if it alone passes the budget.
    pub fn keep(&mut self, checkpoint: Checkpoint) {
        let latest = checkpoint.state.step();
        self.bytes += checkpoint.bytes();
        self.bytes -= self.by_step.insert(latest, checkpoint).map_or(0, |old| old.bytes());
        if self.bytes > self.budget {
            // Going well under the budget makes thinning rare.
            while self.bytes > self.budget / 8 * 7 && self.by_step.len() > 1 {
                self.thin(latest);
            }
        }
    }

    /// Removes a share of those that save the least work for their size, never two neighbours at once.
    fn thin(&mut self, latest: u32) {
        let steps: Vec<u32> = self.by_step.keys().copied().collect();
        let worth = |i: usize| {
            let gap = steps.get(i + 1).map_or(steps[i] + NEAR_STEPS, |&next| next) - steps[i.max(1) - 1];
            f64::from(gap) / f64::from(steps[i].abs_diff(latest).min(NEAR_STEPS))
        };
        let mut candidates: Vec<usize> = (0..steps.len()).filter(|&i| steps[i] != latest).collect();
        candidates.sort_by(|&a, &b| worth(a).total_cmp(&worth(b)));
        let mut removed = vec![false; steps.len() + 2];
        for i in candidates.into_iter().take(steps.len().div_ceil(8)) {
            if !removed[i] && !removed[i + 2] {
                removed[i + 1] = true;
                self.bytes -= self.by_step.remove(&steps[i]).map_or(0, |checkpoint| checkpoint.bytes());
            }
        }
    }
}
