//! Making and keeping the blends from one step to the next.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use florigen_blend::{Blend, Kinship, Plan, Sketch};
use florigen_rewrite::{Halt, Offspring, Output, Run};

use super::derivation::Derivation;
use crate::Colouring;
use crate::checkpoint::Checkpoint;
use crate::drawing::descent::{descents_of, roles};
use crate::drawing::parts::{Attempts, Divisible};
use crate::drawing::walk::Walk;

/// A blend takes a few times the memory of its sketches.
const SKETCH_SHARE_OF_MEMORY: usize = 6;
/// A smaller blend is made in a millisecond or two.
const LEAST_PREPARED_BYTES: usize = 1 << 18;

/// Each is known by the step that it starts from.
pub(super) struct Blends {
    colouring: Colouring,
    latest: Option<(u32, Blend)>,
    /// That of some events alone, with their step and how many came before them in it.
    of_events: Option<((u32, usize), Blend)>,
    /// Those that were made ahead of need.
    prepared: BTreeMap<u32, Blend>,
    in_parts: Attempts,
    /// Each step is tried for itself, since a plant may shrink again.
    too_large: BTreeSet<u32>,
}

/// A step and the next as they are blended, and which modules became which.
struct Ends {
    steps: [Checkpoint; 2],
    offspring: Arc<Offspring>,
    /// An event may change the word in ways that a part cannot follow.
    has_events: bool,
}

impl Ends {
    fn of(derivation: &mut Derivation, step: u32) -> Result<Ends, Halt> {
        // A whole step shows its events done, so they play out with the growth that leads up to it.
        let ends = [derivation.checkpoint(step)?, derivation.checkpoint(step.saturating_add(1))?];
        let offspring = derivation.offspring(&ends)?;
        let [old, new] = ends;
        let has_events = new.untouched.is_some();
        Ok(Ends { steps: [derivation.finished(old)?, derivation.finished(new)?], offspring, has_events })
    }
}

impl Blends {
    pub fn new(colouring: Colouring) -> Self {
        Self {
            colouring,
            latest: None,
            of_events: None,
            prepared: BTreeMap::new(),
            in_parts: Attempts::default(),
            too_large: BTreeSet::new(),
        }
    }

    pub fn get(&self, step: u32) -> Option<&Blend> {
        let latest = self.latest.as_ref().filter(|(start, _)| *start == step);
        latest.map(|(_, blend)| blend).or(self.prepared.get(&step))
    }

    pub fn is_too_large(&self, step: u32) -> bool {
        self.too_large.contains(&step)
    }

    pub fn note_too_large(&mut self, step: u32) {
        self.too_large.insert(step);
    }

    /// Makes the blend from a step to the next, unless it is there. False if both can be derived but not blended.
    pub fn make(&mut self, derivation: &mut Derivation, step: u32) -> Result<bool, Halt> {
        if self.get(step).is_some() {
            return Ok(true);
        }
        self.latest = None;
        let (ends, mut said) = (Ends::of(derivation, step)?, [None, None]);
        let made = self.blend(derivation, &ends, &mut said);
        for (step, output) in [step, step + 1].into_iter().zip(said).rev() {
            if let Some(output) = output {
                derivation.record_drawing(step, output);
            }
        }
        match made {
            Ok(blend) => self.latest = Some((step, blend)),
            Err(Halt::Fault(_)) => return Ok(false),
            Err(halt) => return Err(halt),
        }
        Ok(true)
    }

    /// The blend of a step's events, all but the first `done`. `None` if they change nothing, or it cannot be made.
    pub fn of_events(&mut self, derivation: &mut Derivation, step: u32, done: usize) -> Result<Option<&Blend>, Halt> {
        if self.of_events.as_ref().is_none_or(|(known, _)| *known != (step, done)) {
            self.of_events = None;
            let after = derivation.after_events(step, done)?;
            let Some((before, offspring)) = after.untouched.as_deref().cloned() else { return Ok(None) };
            let steps = [derivation.finished(before)?, derivation.finished(after)?];
            let ends = Ends { steps, offspring: Arc::new(offspring), has_events: true };
            self.of_events = self.blend(derivation, &ends, &mut [None, None]).ok().map(|blend| ((step, done), blend));
            derivation.cancel.check()?;
        }
        Ok(self.of_events.as_ref().map(|(_, blend)| blend))
    }

    /// See [`Timeline::prepare_frames`](crate::Timeline::prepare_frames).
    pub fn prepare(&mut self, derivation: &mut Derivation, step: u32) -> Result<bool, Halt> {
        if derivation.model().layer.is_some() || self.is_too_large(step) || self.prepared.contains_key(&step) {
            return Ok(self.prepared.contains_key(&step));
        }
        let used: usize = self.prepared.values().map(Blend::bytes).sum();
        let worthwhile = LEAST_PREPARED_BYTES..=(derivation.checkpoints.budget() / 2).saturating_sub(used);
        let (ends, mut said) = (Ends::of(derivation, step)?, [None, None]);
        let blend = self.blend(derivation, &ends, &mut said).ok().filter(|blend| worthwhile.contains(&blend.bytes()));
        derivation.cancel.check()?;
        let is_silent = said.iter().flatten().all(|output| *output == Output::default());
        let Some(blend) = blend.filter(|_| is_silent) else { return Ok(false) };
        self.prepared.insert(step, blend);
        Ok(true)
    }

    /// `said` gets what the homomorphism says of each step that is walked in order.
    fn blend(&mut self, derivation: &Derivation, ends: &Ends, said: &mut [Option<Output>; 2]) -> Result<Blend, Halt> {
        let model = &**derivation.model();
        let cancel = &derivation.cancel;
        let Ends { steps, offspring, has_events } = ends;
        let mut limits = model.options.limits;
        limits.memory_bytes /= SKETCH_SHARE_OF_MEMORY;
        let tints = steps.each_ref().map(|shown| self.colouring.tints(model, shown));
        let roles = roles(model);
        let kinship = Kinship::new(steps.each_ref().map(|shown| &shown.state.word.symbols[..]), &roles);
        let attempt = || {
            if *has_events {
                return None;
            }
            let [old, new] = [0, 1].map(|side| Divisible::new(model, &steps[side], tints[side].as_ref()));
            Divisible::blend([&old?, &new?], offspring, kinship, limits, cancel)
        };
        if let Some(blend) = self.in_parts.make(attempt, cancel)? {
            return Ok(blend);
        }
        let mut sketch = |side: usize| {
            let walk = Walk { tints: tints[side].as_ref(), ..Walk::of(model) };
            let mut run = Run { limits, ..derivation.run() };
            let sketched = walk.over(&mut steps[side].clone(), &mut run, Sketch::new(&model.setup, 0));
            said[side] = Some(run.output);
            sketched
        };
        let (new, new_palette) = sketch(1)?;
        let (old, old_palette) = sketch(0)?;
        let [parents, children] = steps.each_ref().map(|shown| 0..shown.state.word.len());
        let descents = descents_of(offspring, parents.clone());
        let plan = Plan::new([&old, &new], [parents, children], descents, kinship);
        let mut blend = Blend::default();
        blend.add(plan, [old_palette, new_palette], &model.setup);
        Ok(blend)
    }
}
