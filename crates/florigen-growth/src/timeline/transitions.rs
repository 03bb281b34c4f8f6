//! Making and keeping the transitions from one step to the next.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use florigen_rewrite::{Halt, Output};

use super::derivation::Derivation;
use crate::Colouring;
use crate::drawing::parts::Attempts;
use crate::kind::{Drawing, Ends, Transition};

/// A smaller transition is made in a millisecond or two.
const LEAST_PREPARED_BYTES: usize = 1 << 18;

/// Each is known by the step that it starts from.
pub(super) struct Transitions {
    colouring: Colouring,
    latest: Option<(u32, Box<dyn Transition>)>,
    /// The transition through some events alone, with their step and how many of its events came before them.
    of_events: Option<((u32, usize), Box<dyn Transition>)>,
    /// Those that were made ahead of need.
    prepared: BTreeMap<u32, Box<dyn Transition>>,
    in_parts: Attempts,
    /// Each step is tried for itself, since a plant may shrink again.
    too_large: BTreeSet<u32>,
}

/// The ends of the transition from a step to the next.
fn ends_after(derivation: &mut Derivation, step: u32) -> Result<Ends, Halt> {
    // A whole step shows its events done, so they play out with the growth that leads up to it.
    let steps = [derivation.checkpoint(step)?, derivation.checkpoint(step.saturating_add(1))?];
    let offspring = derivation.offspring(&steps)?;
    let [old, new] = steps;
    let has_events = new.untouched.is_some();
    Ok(Ends { steps: [derivation.finished(old)?, derivation.finished(new)?], offspring, has_events })
}

impl Transitions {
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

    pub fn get(&self, step: u32) -> Option<&dyn Transition> {
        let latest = self.latest.as_ref().filter(|(start, _)| *start == step);
        latest.map(|(_, transition)| transition).or(self.prepared.get(&step)).map(Box::as_ref)
    }

    pub fn is_too_large(&self, step: u32) -> bool {
        self.too_large.contains(&step)
    }

    pub fn note_too_large(&mut self, step: u32) {
        self.too_large.insert(step);
    }

    /// Makes the transition from a step to the next, unless it is there. It gives false if both steps can be derived
    /// but not blended.
    pub fn make(&mut self, derivation: &mut Derivation, step: u32) -> Result<bool, Halt> {
        if self.get(step).is_some() {
            return Ok(true);
        }
        self.latest = None;
        let ends = ends_after(derivation, step)?;
        let mut said = [None, None];
        let made = self.between(derivation, &ends, &mut said);
        for (step, output) in [step, step + 1].into_iter().zip(said).rev() {
            if let Some(output) = output {
                derivation.record_drawing(step, output);
            }
        }
        match made {
            Ok(transition) => self.latest = Some((step, transition)),
            Err(Halt::Fault(_)) => return Ok(false),
            Err(halt) => return Err(halt),
        }
        Ok(true)
    }

    /// The transition through a step's events, all but the first `done`. It is `None` if they change nothing, or if it
    /// cannot be made.
    pub fn of_events(
        &mut self,
        derivation: &mut Derivation,
        step: u32,
        done: usize,
    ) -> Result<Option<&dyn Transition>, Halt> {
        if self.of_events.as_ref().is_none_or(|(known, _)| *known != (step, done)) {
            self.of_events = None;
            let after = derivation.after_events(step, done)?;
            let Some((before, offspring)) = after.untouched.as_deref().cloned() else { return Ok(None) };
            let steps = [derivation.finished(before)?, derivation.finished(after)?];
            let ends = Ends { steps, offspring: Arc::new(offspring), has_events: true };
            let made = self.between(derivation, &ends, &mut [None, None]);
            self.of_events = made.ok().map(|transition| ((step, done), transition));
            derivation.cancel.check()?;
        }
        Ok(self.of_events.as_ref().map(|(_, transition)| transition.as_ref()))
    }

    /// See [`Timeline::prepare_frames`](crate::Timeline::prepare_frames).
    pub fn prepare(&mut self, derivation: &mut Derivation, step: u32) -> Result<bool, Halt> {
        if self.is_too_large(step) || self.prepared.contains_key(&step) {
            return Ok(self.prepared.contains_key(&step));
        }
        let used: usize = self.prepared.values().map(|transition| transition.bytes()).sum();
        let worthwhile = LEAST_PREPARED_BYTES..=(derivation.checkpoints.budget() / 2).saturating_sub(used);
        let ends = ends_after(derivation, step)?;
        let mut said = [None, None];
        let made = self.between(derivation, &ends, &mut said);
        derivation.cancel.check()?;
        let is_silent = said.iter().flatten().all(|output| *output == Output::default());
        let Some(transition) = made.ok().filter(|made| is_silent && worthwhile.contains(&made.bytes())) else {
            return Ok(false);
        };
        self.prepared.insert(step, transition);
        Ok(true)
    }

    fn between(
        &mut self,
        derivation: &Derivation,
        ends: &Ends,
        said: &mut [Option<Output>; 2],
    ) -> Result<Box<dyn Transition>, Halt> {
        let model = derivation.model();
        let drawing = Drawing { model, colouring: self.colouring, in_parts: &mut self.in_parts };
        model.kind().transition(drawing, ends, &derivation.cancel, said)
    }
}
