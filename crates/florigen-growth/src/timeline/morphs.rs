//! Making and keeping the blends from one step to the next.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use florigen_rewrite::{Broods, Halt, Lineage, Output, Run};
use florigen_syntax::Diagnostic;
use florigen_turtle::{Descent, Morph, Plan, Sketch};

use super::Timeline;
use super::checkpoints::Checkpoint;
use super::parts::{Attempts, Divisible};
use super::walk::Walk;
use crate::Model;

/// A morph takes a few times the memory of its sketches.
const SKETCH_SHARE_OF_MEMORY: usize = 6;
/// A smaller morph is made in a millisecond or two.
const LEAST_PREPARED_BYTES: usize = 1 << 18;

/// Each is known by the step that it starts from.
#[derive(Default)]
pub(super) struct Morphs {
    latest: Option<(u32, Morph)>,
    /// Those that were made ahead of need.
    prepared: BTreeMap<u32, Morph>,
    in_parts: Attempts,
    /// The earliest step found too large to blend.
    too_large: Option<u32>,
}

impl Morphs {
    pub fn get(&self, step: u32) -> Option<&Morph> {
        let latest = self.latest.as_ref().filter(|(start, _)| *start == step);
        latest.map(|(_, morph)| morph).or(self.prepared.get(&step))
    }

    pub fn is_too_large(&self, step: u32) -> bool {
        self.too_large.is_some_and(|first| step >= first)
    }
}

impl Timeline {
    /// Makes the frames between a step and the next ready ahead of need, so that a jump there costs no more than any
    /// other frame. Such frames may take half of the checkpoints' budget besides. False if nothing was kept: that
    /// memory is full, the plant is too small to need it, or drawing it prints or fails.
    pub fn prepare_frames(&mut self, step: u32) -> Result<bool, Halt> {
        let Morphs { prepared, .. } = &self.drawn.morphs;
        if self.model.layer.is_some() || self.drawn.morphs.is_too_large(step) || prepared.contains_key(&step) {
            return Ok(prepared.contains_key(&step));
        }
        let used: usize = prepared.values().map(Morph::bytes).sum();
        let worthwhile = LEAST_PREPARED_BYTES..=(self.checkpoints.budget() / 2).saturating_sub(used);
        let ((ends, broods), mut said) = (self.ends(step)?, Default::default());
        let morph = self.morph(ends, &broods, &mut said).ok().filter(|morph| worthwhile.contains(&morph.bytes()));
        self.cancel.check()?;
        let silent = morph.filter(|_| said.iter().flatten().all(|output| *output == Output::default()));
        Ok(silent.map(|morph| self.drawn.morphs.prepared.insert(step, morph)).is_some())
    }

    /// How many parts the frames after a step are drawn in, if they are ready.
    #[doc(hidden)]
    pub fn frame_parts(&self, step: u32) -> Option<usize> {
        self.drawn.morphs.get(step).map(Morph::parts)
    }

    /// Makes the morph from `step` to the next, unless the plant is too large for one.
    pub(super) fn need_morph(&mut self, step: u32) -> Result<(), Halt> {
        if self.drawn.morphs.get(step).is_some() {
            return Ok(());
        }
        if self.drawn.morphs.is_too_large(step) {
            // A fault in the next step is still a fault.
            return self.checkpoint(step + 1).map(drop);
        }
        self.drawn.morphs.latest = None;
        let ((ends, broods), mut said) = (self.ends(step)?, Default::default());
        let made = self.morph(ends, &broods, &mut said);
        for (step, output) in [step, step + 1].into_iter().zip(said).rev() {
            output.into_iter().for_each(|output| self.hear_drawing(step, output));
        }
        match made {
            Ok(morph) => self.drawn.morphs.latest = Some((step, morph)),
            Err(Halt::Fault(_)) => {
                // If the fault is the model's own, drawing the step itself says so.
                self.whole_step(step + 1)?;
                self.drawn.morphs.too_large = Some(step);
                let warning =
                    Diagnostic::warning("the plant is too large to blend between steps, so whole steps are shown");
                self.warn(warning.hint("raise the limit with --max-memory"));
            }
            Err(halt) => return Err(halt),
        }
        Ok(())
    }

    /// A step and the next as they are blended, and which modules became which.
    fn ends(&mut self, step: u32) -> Result<([Checkpoint; 2], Arc<Broods>), Halt> {
        // An event happens at its step and no earlier, so growth leads up to the plant as it was before.
        let ends = [self.checkpoint(step)?, self.untouched(step.saturating_add(1))?];
        let (broods, [old, new]) = (self.broods(&ends)?, ends);
        Ok(([self.finished(old)?, self.finished(new)?], broods))
    }

    /// `said` gets what the homomorphism says of each step that is walked in order.
    fn morph(&mut self, ends: [Checkpoint; 2], broods: &Broods, said: &mut [Option<Output>; 2]) -> Result<Morph, Halt> {
        let (model, mut limits) = (self.model.clone(), self.model.options.limits);
        limits.memory_bytes /= SKETCH_SHARE_OF_MEMORY;
        let tints = ends.each_ref().map(|shown| self.colouring.tints(&model, shown));
        let attempt = || {
            let [old, new] = [0, 1].map(|side| Divisible::new(&model, &ends[side], tints[side].as_ref()));
            Divisible::morph([&old?, &new?], broods, limits, &self.cancel)
        };
        if let Some(morph) = self.drawn.morphs.in_parts.make(attempt, &self.cancel)? {
            return Ok(morph);
        }
        let mut sketch = |side: usize| {
            let (walk, mut run) =
                (Walk { tints: tints[side].as_ref(), ..Walk::of(&model) }, Run { limits, ..self.run() });
            let sketched = walk.over(&mut ends[side].clone(), &mut run, Sketch::default());
            said[side] = Some(run.output);
            sketched
        };
        let ((new, new_palette), (old, old_palette)) = (sketch(1)?, sketch(0)?);
        let [parents, children] = ends.each_ref().map(|shown| 0..shown.state.word.len());
        let (descents, same_kind) = (descents_of(broods, parents.clone()), same_kind(&model, ends.each_ref()));
        let (plan, mut morph) = (Plan::new([&old, &new], [parents, children], descents, same_kind), Morph::default());
        morph.add(plan, [old_palette, new_palette], &model.setup);
        Ok(morph)
    }
}

/// Whether a module of one step has the name of a module of the next.
pub(super) fn same_kind(model: &Model, ends: [&Checkpoint; 2]) -> impl Fn(usize, usize) -> bool {
    let ([old, new], alphabet) = (ends.map(|end| &end.state.word.symbols), &model.program.alphabet);
    move |parent, child| old[parent] == new[child] || alphabet.name(old[parent]) == alphabet.name(new[child])
}

/// Each predecessor with its successor.
pub(super) fn descents(lineage: &Lineage) -> impl Iterator<Item = Descent> {
    descents_of(&lineage.broods, 0..lineage.parents())
}

pub(super) fn descents_of(broods: &Broods, parents: Range<usize>) -> impl Iterator<Item = Descent> {
    broods.predecessors(parents).map(|parents| Descent { children: broods.children(parents.clone()), parents })
}
