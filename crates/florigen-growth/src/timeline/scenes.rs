//! The scene at a step, and at any time between two steps.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use florigen_rewrite::{Broods, Halt, Limits, Lineage};
use florigen_syntax::Diagnostic;
use florigen_turtle::{Builder, Canvas, Descent, Morph, Palette, Plan, Scene, Sketch};

use super::Timeline;
use super::checkpoints::Checkpoint;
use super::colouring::Tints;
use super::parts::{self, Attempts, Divisible};
use super::walk::Walk;
use crate::Model;

/// A morph takes a few times the memory of its sketches.
const SKETCH_SHARE_OF_MEMORY: usize = 6;

/// What was drawn last, since playing asks for many times between the same two steps.
#[derive(Default)]
pub(super) struct Drawn {
    scene: Option<(f64, Arc<Scene>)>,
    /// With the step that it starts from.
    morph: Option<(u32, Morph)>,
    /// Morphs that were made ahead of need, by the step that they start from.
    prepared: BTreeMap<u32, Morph>,
    pub scenes_in_parts: Attempts,
    morphs_in_parts: Attempts,
    /// The earliest step found too large to blend.
    too_large: Option<u32>,
}

impl Drawn {
    fn morph(&self, step: u32) -> Option<&Morph> {
        let latest = self.morph.as_ref().filter(|(start, _)| *start == step);
        latest.map(|(_, morph)| morph).or(self.prepared.get(&step))
    }

    fn prepared_bytes(&self) -> usize {
        self.prepared.values().map(Morph::bytes).sum()
    }

    pub fn is_too_large(&self, step: u32) -> bool {
        self.too_large.is_some_and(|first| step >= first)
    }
}

impl Timeline {
    /// The plant at a time, counted in steps. Between two steps it is a blend of both.
    pub fn scene(&mut self, time: f64) -> Result<Arc<Scene>, Halt> {
        if !(0.0..=f64::from(u32::MAX - 1)).contains(&time) {
            return Err(Diagnostic::error(format!("there is no time {time}"))
                .hint("time is counted in steps, from 0")
                .into());
        }
        if let Some((_, scene)) = self.drawn.scene.take().filter(|(known, _)| *known == time) {
            return Ok(self.drawn.scene.insert((time, scene)).1.clone());
        }
        let (step, fraction) = (time as u32, time.fract() as f32);
        if let Some(scene) = self.layer_scene(step, fraction)? {
            return Ok(self.drawn.scene.insert((time, Arc::new(scene))).1.clone());
        }
        if fraction > 0.0 {
            self.need_morph(step)?;
        }
        let mut scene = match self.drawn.morph(step) {
            Some(morph) if fraction > 0.0 => parts::frame(&self.model, morph, fraction),
            _ => self.whole_step(step)?,
        };
        self.add_plantings(&mut scene, step)?;
        if scene.non_finite.is_some() {
            (step..=time.ceil() as u32).try_for_each(|step| self.warn_of_non_finite(step))?;
        }
        Ok(self.drawn.scene.insert((time, Arc::new(scene))).1.clone())
    }

    /// Makes the frames between a step and the next ready ahead of need, so that a jump there costs no more than any
    /// other frame. They get half as much memory again as the checkpoints. False if nothing was kept: that memory
    /// is full, or the plant is too small to need it, or it must be drawn in order.
    pub fn prepare_frames(&mut self, step: u32) -> Result<bool, Halt> {
        if self.model.layer.is_some() || !self.model.program.keeps_parts() || self.drawn.is_too_large(step) {
            return Ok(false);
        }
        if self.drawn.prepared.contains_key(&step) {
            return Ok(true);
        }
        let (ends, broods) = self.ends(step)?;
        let room = (self.checkpoints.budget() / 2).saturating_sub(self.drawn.prepared_bytes());
        let morph = self.divided_morph(&ends, &broods)?.filter(|morph| morph.bytes() <= room);
        Ok(morph.map(|morph| self.drawn.prepared.insert(step, morph)).is_some())
    }

    /// Grows each model that this one places to its age, and sets it into the scene.
    fn add_plantings(&mut self, scene: &mut Scene, step: u32) -> Result<(), Halt> {
        for planting in std::mem::take(&mut scene.plantings) {
            let (planted, timeline) = (&self.model.plants[planting.plant], &mut self.plants[planting.plant]);
            timeline.set_cancel(self.cancel.clone());
            timeline.set_colouring(self.colouring);
            let share = if planting.age > 0.0 { planting.age.min(1.0) } else { 0.0 };
            let plant = timeline.scene(f64::from(share) * f64::from(planted.model.derivation_length()))?;
            planting.add(&plant, planted.first_shape, planted.textures_before, scene);
            self.model.options.limits.check(0, scene.bytes(), step)?;
        }
        Ok(())
    }

    fn whole_step(&mut self, step: u32) -> Result<Scene, Halt> {
        let (model, shown) = (self.model.clone(), self.shown(step)?);
        let (tints, limits) = (self.colouring.tints(&model, &shown), model.options.limits);
        let attempt = || Divisible::new(&model, &shown, tints.as_ref())?.draw(true, limits, &self.cancel);
        let (builder, palette) = match self.drawn.scenes_in_parts.make(attempt, &self.cancel)? {
            Some(drawn) => drawn,
            None => self.draw(shown.clone(), &tints, Builder::new(&model.setup), limits)?,
        };
        Ok(builder.finish(palette.materials))
    }

    /// Walks a whole word in order.
    fn draw<C: Canvas>(
        &mut self,
        mut shown: Checkpoint,
        tints: &Option<Tints>,
        canvas: C,
        limits: Limits,
    ) -> Result<(C, Palette), Halt> {
        let (step, mut run) = (shown.state.step(), self.run());
        run.limits = limits;
        let drawn = Walk { tints: tints.as_ref(), ..Walk::of(&self.model) }.over(&mut shown, &mut run, canvas);
        self.hear_drawing(step, run.output);
        drawn
    }

    /// Makes the morph from `step` to the next, unless the plant is too large for one.
    fn need_morph(&mut self, step: u32) -> Result<(), Halt> {
        if self.drawn.morph(step).is_some() {
            return Ok(());
        }
        if self.drawn.is_too_large(step) {
            // A fault in the next step is still a fault.
            return self.checkpoint(step + 1).map(drop);
        }
        self.drawn.morph = None;
        let (ends, broods) = self.ends(step)?;
        match self.morph(ends, &broods) {
            Ok(morph) => self.drawn.morph = Some((step, morph)),
            Err(Halt::Fault(_)) => {
                // If the fault is the model's own, drawing the step itself says so.
                self.whole_step(step + 1)?;
                self.drawn.too_large = Some(step);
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

    fn sketch_limits(&self) -> Limits {
        let mut limits = self.model.options.limits;
        limits.memory_bytes /= SKETCH_SHARE_OF_MEMORY;
        limits
    }

    fn divided_morph(&mut self, ends: &[Checkpoint; 2], broods: &Broods) -> Result<Option<Morph>, Halt> {
        let limits = self.sketch_limits();
        let attempt = || {
            let tints = ends.each_ref().map(|shown| self.colouring.tints(&self.model, shown));
            let [old, new] = [0, 1].map(|side| Divisible::new(&self.model, &ends[side], tints[side].as_ref()));
            Divisible::morph([&old?, &new?], broods, limits, &self.cancel)
        };
        self.drawn.morphs_in_parts.make(attempt, &self.cancel)
    }

    fn morph(&mut self, ends: [Checkpoint; 2], broods: &Broods) -> Result<Morph, Halt> {
        if let Some(morph) = self.divided_morph(&ends, broods)? {
            return Ok(morph);
        }
        let (model, limits) = (self.model.clone(), self.sketch_limits());
        let tints = ends.each_ref().map(|shown| self.colouring.tints(&model, shown));
        let (new, new_palette) = self.draw(ends[1].clone(), &tints[1], Sketch::default(), limits)?;
        let (old, old_palette) = self.draw(ends[0].clone(), &tints[0], Sketch::default(), limits)?;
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
