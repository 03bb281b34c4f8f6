//! The scene at a step, and at any time between two steps.

use std::sync::Arc;

use florigen_rewrite::Halt;
use florigen_syntax::Diagnostic;
use florigen_turtle::{Builder, Scene};

use super::Timeline;
use super::morphs::Morphs;
use super::parts::{self, Attempts, Divisible};
use super::walk::Walk;

/// What was drawn last, since playing asks for many times between the same two steps.
#[derive(Default)]
pub(super) struct Drawn {
    scene: Option<(f64, Arc<Scene>)>,
    pub scenes_in_parts: Attempts,
    pub morphs: Morphs,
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
        let mut scene = match self.drawn.morphs.get(step) {
            Some(morph) if fraction > 0.0 => parts::frame(&self.model, morph, fraction),
            _ => self.whole_step(step)?,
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

    pub(super) fn whole_step(&mut self, step: u32) -> Result<Scene, Halt> {
        let (model, shown, mut run) = (self.model.clone(), self.shown(step)?, self.run());
        let tints = self.colouring.tints(&model, &shown);
        let attempt = || Divisible::new(&model, &shown, tints.as_ref())?.draw(true, run.limits, &run.cancel);
        let drawn = self.drawn.scenes_in_parts.make(attempt, &run.cancel)?.map(Ok).unwrap_or_else(|| {
            let walk = Walk { tints: tints.as_ref(), ..Walk::of(&model) };
            walk.over(&mut shown.clone(), &mut run, Builder::new(&model.setup))
        });
        self.hear_drawing(step, run.output);
        drawn.map(|(builder, palette)| builder.finish(palette.materials))
    }
}
