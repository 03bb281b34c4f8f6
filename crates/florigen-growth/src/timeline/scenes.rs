//! The scene at a step, and at any time between two steps.

use std::sync::Arc;

use florigen_rewrite::Halt;
use florigen_scene::{Planting, Scene};
use florigen_syntax::{Diagnostic, Remedy};
use rayon::prelude::*;

use super::derivation::Derivation;
use super::faults;
use super::pace::{Pace, Paces};
use super::transitions::Transitions;
use crate::Colouring;
use crate::drawing::parts::Attempts;
use crate::kind::Drawing;

/// What was drawn last, since playing asks for many times between the same two steps. Any change to the steps or
/// the colouring replaces it whole.
pub(super) struct Scenes {
    colouring: Colouring,
    latest: Option<(f64, Arc<Scene>)>,
    in_parts: Attempts,
    pub transitions: Transitions,
    paces: Paces,
    /// The steps and scenes of each model that this one places.
    plants: Vec<(Derivation, Scenes)>,
}

impl Scenes {
    pub fn new(colouring: Colouring) -> Self {
        Self {
            colouring,
            latest: None,
            in_parts: Attempts::default(),
            transitions: Transitions::new(colouring),
            paces: Paces::default(),
            plants: Vec::new(),
        }
    }

    pub fn colouring(&self) -> Colouring {
        self.colouring
    }

    /// Forgets all that was drawn. The placed models keep their steps, which nothing can change.
    pub fn start_again(&mut self, colouring: Colouring) {
        let mut plants = std::mem::take(&mut self.plants);
        for (derivation, scenes) in &mut plants {
            derivation.keep_births(colouring == Colouring::Age);
            scenes.start_again(colouring);
        }
        *self = Self { plants, ..Self::new(colouring) };
    }

    pub fn at(&mut self, derivation: &mut Derivation, time: f64) -> Result<Arc<Scene>, Halt> {
        if !(0.0..=f64::from(u32::MAX - 1)).contains(&time) {
            let fault = Diagnostic::error(format!("there is no time {time}"));
            return Err(fault.hint("time is counted in steps, from 0").into());
        }
        // The old scene is dropped before the new one is drawn, since both may be large.
        let scene = match self.latest.take().filter(|(known, _)| *known == time) {
            Some((_, scene)) => scene,
            None => Arc::new(self.draw(derivation, time as u32, time.fract() as f32)?),
        };
        self.latest = Some((time, scene.clone()));
        Ok(scene)
    }

    fn draw(&mut self, derivation: &mut Derivation, step: u32, fraction: f32) -> Result<Scene, Halt> {
        if fraction > 0.0 && !self.transitions.is_too_large(step) {
            self.paces.hold_history(derivation, step)?;
        }
        let is_between = fraction > 0.0 && self.need_transition(derivation, step)?;
        let mut scene = match self.transitions.get(step).filter(|_| is_between) {
            Some(transition) => {
                let pace = self.paces.of(derivation, step, transition)?;
                transition.scene(derivation.model(), pace.progress(fraction))
            }
            None => {
                self.paces.release_history();
                self.whole_step(derivation, step)?
            }
        };
        self.add_plantings(derivation, &mut scene, step)?;
        if scene.non_finite.is_some() {
            for step in step..=step + u32::from(fraction > 0.0) {
                faults::warn_of_non_finite(derivation, step)?;
            }
        }
        Ok(scene)
    }

    /// See [`Timeline::scene_during_events`](crate::Timeline::scene_during_events).
    pub fn during_events(
        &mut self,
        derivation: &mut Derivation,
        step: u32,
        done: usize,
        share: f32,
    ) -> Result<Arc<Scene>, Halt> {
        let transition = if share < 1.0 { self.transitions.of_events(derivation, step, done)? } else { None };
        let Some(transition) = transition else { return self.at(derivation, step.into()) };
        let mut scene = transition.scene(derivation.model(), Pace::GENTLE.progress(share.max(0.0)));
        self.add_plantings(derivation, &mut scene, step)?;
        Ok(Arc::new(scene))
    }

    /// See [`Timeline::prepare_frames`](crate::Timeline::prepare_frames).
    pub fn prepare(&mut self, derivation: &mut Derivation, step: u32) -> Result<bool, Halt> {
        let is_kept = self.transitions.prepare(derivation, step)?;
        if let Some(transition) = self.transitions.get(step).filter(|_| is_kept) {
            self.paces.of(derivation, step, transition)?;
        }
        Ok(is_kept)
    }

    /// Makes the transition from a step to the next. It gives false if the plant is too large for one.
    pub fn need_transition(&mut self, derivation: &mut Derivation, step: u32) -> Result<bool, Halt> {
        if self.transitions.is_too_large(step) {
            return Ok(false);
        }
        let is_made = self.transitions.make(derivation, step)?;
        if !is_made {
            // If the fault is the model's own, drawing the step itself says so.
            self.whole_step(derivation, step + 1)?;
            self.transitions.note_too_large(step);
            let warning =
                Diagnostic::warning("the plant is too large to blend between steps, so whole steps are shown");
            derivation.log.warn(step + 1, warning.hint("raise the limit").remedy(Remedy::MoreMemory));
        }
        Ok(is_made)
    }

    fn whole_step(&mut self, derivation: &mut Derivation, step: u32) -> Result<Scene, Halt> {
        let model = derivation.model().clone();
        let shown = derivation.shown(step)?;
        let mut run = derivation.run();
        let drawing = Drawing { model: &model, colouring: self.colouring, in_parts: &mut self.in_parts };
        let scene = model.kind().scene(drawing, &shown, &mut run);
        derivation.record_drawing(step, run.output);
        scene
    }

    /// Grows each model that this one places to its age, and sets it into the scene.
    fn add_plantings(&mut self, derivation: &Derivation, scene: &mut Scene, step: u32) -> Result<(), Halt> {
        let model = derivation.model();
        for planted in &model.plants[self.plants.len()..] {
            let mut steps = Derivation::new(planted.model.clone(), super::DEFAULT_BUDGET_BYTES / 16);
            steps.keep_births(self.colouring == Colouring::Age);
            self.plants.push((steps, Scenes::new(self.colouring)));
        }
        let plantings = std::mem::take(&mut scene.plantings);
        let cancel = &derivation.cancel;
        let time_of = |planting: &Planting| {
            let share = if planting.age > 0.0 { planting.age.min(1.0) } else { 0.0 };
            f64::from(share) * f64::from(model.plants[planting.plant].model.derivation_length())
        };
        // The models grow at once, each to its first planting's age. Each keeps that scene for the loop below.
        let grown: Vec<Result<(), Halt>> = self
            .plants
            .par_iter_mut()
            .enumerate()
            .map(|(plant, (steps, scenes))| {
                steps.cancel = cancel.clone();
                let first = plantings.iter().find(|planting| planting.plant == plant);
                first.map_or(Ok(()), |planting| scenes.at(steps, time_of(planting)).map(drop))
            })
            .collect();
        grown.into_iter().collect::<Result<(), Halt>>()?;
        for planting in &plantings {
            let planted = &model.plants[planting.plant];
            let (steps, scenes) = &mut self.plants[planting.plant];
            let plant = scenes.at(steps, time_of(planting))?;
            planting.add(&plant, planted.offsets, scene);
            model.options.limits.check(0, scene.bytes(), step)?;
        }
        Ok(())
    }
}
