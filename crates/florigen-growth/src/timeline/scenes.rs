//! The scene at a step, and at any time between two steps.

use std::sync::Arc;

use florigen_rewrite::{Fate, Halt, Lineage, Word};
use florigen_syntax::Diagnostic;
use florigen_turtle::{Builder, Canvas, Descent, Material, Morph, Scene, Sketch};

use super::Timeline;
use super::checkpoints::Checkpoint;
use super::walk::Walk;

/// A morph takes a few times the memory of its sketches.
const SKETCH_SHARE_OF_MEMORY: usize = 6;

/// What was drawn last, since playing asks for many times between the same two steps.
#[derive(Default)]
pub(super) struct Drawn {
    scene: Option<(f64, Arc<Scene>)>,
    between: Option<Between>,
    /// The earliest step found too large to blend.
    too_large: Option<u32>,
}

impl Drawn {
    pub fn is_too_large(&self, step: u32) -> bool {
        self.too_large.is_some_and(|first| step >= first)
    }
}

struct Between {
    step: u32,
    sketches: [Sketch; 2],
    morph: Morph,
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
        let scene = match fraction > 0.0 && self.prepare_between(step)? {
            true => self
                .drawn
                .between
                .as_ref()
                .map(|between| between.morph.scene(between.sketches.each_ref(), &self.model.setup, fraction)),
            false => None,
        };
        let mut scene = match scene {
            Some(scene) => scene,
            None => self.whole_step(step)?,
        };
        self.add_plantings(&mut scene, step)?;
        if scene.non_finite.is_some() {
            (step..=time.ceil() as u32).try_for_each(|step| self.warn_of_non_finite(step))?;
        }
        Ok(self.drawn.scene.insert((time, Arc::new(scene))).1.clone())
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
        let model = self.model.clone();
        let (builder, materials) = {
            let checkpoint = self.checkpoint(step)?;
            self.draw(checkpoint, Builder::new(&model.setup), model.options.limits.memory_bytes)?
        };
        Ok(builder.finish(materials))
    }

    fn draw<C: Canvas>(
        &mut self,
        checkpoint: Checkpoint,
        canvas: C,
        memory_bytes: usize,
    ) -> Result<(C, Vec<Material>), Halt> {
        let (step, mut checkpoint) = (checkpoint.state.step(), self.finished(checkpoint)?);
        let tints = self.colouring.tints(&self.model, &checkpoint);
        let mut run = self.run();
        run.limits.memory_bytes = memory_bytes;
        let drawn = Walk { tints: tints.as_ref(), ..Walk::of(&self.model) }.over(&mut checkpoint, &mut run, canvas);
        self.hear_drawing(step, run.output);
        drawn
    }

    /// Makes the morph from `step` to the next; false if the plant is too large for one.
    fn prepare_between(&mut self, step: u32) -> Result<bool, Halt> {
        if self.drawn.between.as_ref().is_some_and(|between| between.step == step) {
            return Ok(true);
        }
        // An event happens at its step and no earlier, so growth leads up to the plant as it was before.
        let ends = [self.checkpoint(step)?, self.untouched(step + 1)?];
        if self.drawn.is_too_large(step) {
            return Ok(false);
        }
        let has_events = |step: u32| self.events.at(step).next().is_some();
        let mut known = match self.drawn.between.take() {
            Some(Between { step: before, sketches: [_, new], .. }) if before + 1 == step && !has_events(step) => {
                [Some(new), None]
            }
            Some(Between { step: after, sketches: [old, _], .. }) if after == step + 1 && !has_events(after) => {
                [None, Some(old)]
            }
            _ => [None, None],
        };
        let mut sketch = |side: usize| known[side].take().map_or_else(|| self.sketch(ends[side].clone()), Ok);
        let sketches = match sketch(1).and_then(|new| Ok([sketch(0)?, new])) {
            Ok(sketches) => sketches,
            Err(Halt::Fault(_)) => {
                // If the fault is the model's own, drawing the step itself says so.
                self.whole_step(step + 1)?;
                self.drawn.too_large = Some(step);
                let warning =
                    Diagnostic::warning("the plant is too large to blend between steps, so whole steps are shown");
                self.warn(warning.hint("raise the limit with --max-memory"));
                return Ok(false);
            }
            Err(halt) => return Err(halt),
        };
        let (lineage, alphabet) = (self.links(step + 1)?.swap_remove(0).lineage, &self.model.program.alphabet);
        let name = |word: &Word, module: usize| alphabet.name(word.symbols[module]);
        let morph = Morph::new(sketches.each_ref(), descents(&lineage), |parent, child| {
            name(&ends[0].state.word, parent) == name(&ends[1].state.word, child)
        });
        self.drawn.between = Some(Between { step, sketches, morph });
        Ok(true)
    }

    fn sketch(&mut self, checkpoint: Checkpoint) -> Result<Sketch, Halt> {
        let (mut sketch, materials) =
            self.draw(checkpoint, Sketch::default(), self.model.options.limits.memory_bytes / SKETCH_SHARE_OF_MEMORY)?;
        sketch.materials = materials;
        Ok(sketch)
    }
}

/// Each predecessor with its successor.
pub(super) fn descents(lineage: &Lineage) -> impl Iterator<Item = Descent> {
    (0..lineage.parents()).filter(|&parent| lineage.fate(parent) != Fate::Joined).map(|first| {
        let joined = (first + 1..lineage.parents()).take_while(|&parent| lineage.fate(parent) == Fate::Joined).count();
        Descent { parents: first..first + 1 + joined, children: lineage.children(first) }
    })
}
