//! A model's steps, in any order: from a checkpoint if there is one, or else made again from the nearest.

use std::collections::BTreeSet;
use std::sync::Arc;

use florigen_rewrite::{Cancel, Halt, Offspring, Output, Run, Spare};
use florigen_syntax::Diagnostic;

use super::census::Census;
use super::checkpoints::Checkpoints;
use super::log::OutputLog;
use crate::checkpoint::Checkpoint;
use crate::step::{Link, Report, Stepper};
use crate::{Events, Model};

pub(super) struct Derivation {
    pub stepper: Stepper,
    pub checkpoints: Checkpoints,
    pub census: Option<Census>,
    /// The first step that cannot be derived.
    pub failure: Option<(u32, Diagnostic)>,
    /// The positions of the events whose targets are gone.
    pub lost_events: BTreeSet<usize>,
    pub log: OutputLog,
    pub cancel: Cancel,
    pub on_step: Option<Box<dyn FnMut(u32) + Send>>,
}

impl Derivation {
    pub fn new(model: Arc<Model>, budget_bytes: usize) -> Self {
        Self {
            stepper: Stepper::new(model),
            checkpoints: Checkpoints::new(budget_bytes),
            census: None,
            failure: None,
            lost_events: BTreeSet::new(),
            log: OutputLog::default(),
            cancel: Cancel::default(),
            on_step: None,
        }
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.stepper.model
    }

    pub fn run(&self) -> Run {
        Run { limits: self.model().options.limits, cancel: self.cancel.clone(), ..Run::default() }
    }

    /// Forgets all that is known from a step on, because it will now turn out differently.
    ///
    /// Clearing the checkpoints is another matter: the steps then come back the same, and say nothing again.
    pub fn forget_from(&mut self, step: u32) {
        let Self { stepper, checkpoints, census, failure, lost_events, log, cancel: _, on_step: _ } = self;
        checkpoints.forget_from(step);
        if let Some(census) = census {
            census.forget_from(step);
        }
        failure.take_if(|(failing, _)| *failing >= step);
        lost_events.retain(|&position| stepper.events.as_slice().get(position).is_some_and(|event| event.step < step));
        log.forget_from(step);
    }

    /// Replaces the events, and says whether that changes any step.
    pub fn set_events(&mut self, events: &Events) -> bool {
        let Some(step) = self.stepper.events.first_difference(events) else { return false };
        self.forget_from(step);
        self.stepper.events = events.clone();
        self.need_keys();
        true
    }

    pub fn need_keys(&mut self) {
        if !std::mem::replace(&mut self.stepper.is_keyed, true) {
            self.checkpoints.clear();
        }
    }

    pub fn keep_births(&mut self, keeps: bool) {
        if keeps && !self.stepper.keeps_births {
            self.checkpoints.clear();
        }
        self.stepper.keeps_births = keeps;
    }

    pub fn checkpoint(&mut self, step: u32) -> Result<Checkpoint, Halt> {
        if let Some((_, fault)) = self.failure.as_ref().filter(|(failing, _)| *failing <= step) {
            return Err(fault.clone().into());
        }
        self.stepper.check_limit(step)?;
        let mut latest = self.checkpoints.at_or_before(step).cloned();
        let mut spare = Spare::default();
        loop {
            match latest {
                Some(checkpoint) if checkpoint.step() == step => return Ok(checkpoint),
                before => {
                    latest = Some(self.advance(before.as_ref(), &mut spare, &mut Report::default())?);
                    spare.word = before.and_then(|before| Arc::into_inner(before.state.word)).unwrap_or_default();
                }
            }
        }
    }

    /// A step as it is drawn.
    pub fn shown(&mut self, step: u32) -> Result<Checkpoint, Halt> {
        let checkpoint = self.checkpoint(step)?;
        self.finished(checkpoint)
    }

    pub fn finished(&self, checkpoint: Checkpoint) -> Result<Checkpoint, Halt> {
        self.stepper.answered(checkpoint, &mut self.run())?.finished(&self.model().program, &mut self.run())
    }

    /// The changes that lead from the step before to this one: its rewriting, except at step 0, then its events.
    pub fn links(&mut self, step: u32) -> Result<Vec<Link>, Halt> {
        let from = step.checked_sub(1).map(|before| self.checkpoint(before)).transpose()?;
        let mut report = Report { links: Some(Vec::new()), ..Report::default() };
        self.advance(from.as_ref(), &mut Spare::default(), &mut report)?;
        Ok(report.links.unwrap_or_default())
    }

    /// Which modules of a step became which of the next, through that one's events too.
    pub fn offspring(&self, steps: &[Checkpoint; 2]) -> Result<Arc<Offspring>, Halt> {
        self.model().kind().offspring(self.model(), steps, self.run())
    }

    /// A step whose [`Checkpoint::untouched`] has had the first `done` of its events already.
    pub fn after_events(&mut self, step: u32, done: usize) -> Result<Checkpoint, Halt> {
        let untouched = self.checkpoint(step)?.before_events().clone();
        let mut run = self.run();
        let mut report = Report::default();
        let partly = self.stepper.apply_events(untouched, ..done, &mut run, &mut report)?;
        self.stepper.apply_events(partly, done.., &mut run, &mut report)
    }

    /// Logs what drawing a step has printed. A cancelled drawing is left out, so that it is logged whole the next time.
    pub fn record_drawing(&mut self, step: u32, output: Output) {
        if !self.cancel.is_cancelled() {
            self.log.record_drawing(step, output);
        }
    }

    /// Makes and keeps the step after `from`, or the axiom.
    fn advance(
        &mut self,
        from: Option<&Checkpoint>,
        spare: &mut Spare,
        report: &mut Report,
    ) -> Result<Checkpoint, Halt> {
        let step = from.map_or(0, |from| from.step() + 1);
        self.cancel.check()?;
        if let Some(halted) = from.filter(|from| from.state.has_paused()) {
            let warning = Diagnostic::warning("`stop(1)` has halted the plant short of the time that was asked for");
            let hint = "it grows on in the viewer, in `record` and in `export --animate`, as in cpfg's animations";
            self.log.warn(halted.step(), warning.hint(hint));
        }
        if let Some(on_step) = &mut self.on_step {
            on_step(step);
        }
        let mut run = Run { spare: std::mem::take(spare), ..self.run() };
        let known = self.checkpoints.at_or_before(step).filter(|known| known.step() == step);
        let model = self.model().clone();
        let made = model.kind().step(&mut self.stepper, from, known, &mut run, report);
        *spare = std::mem::take(&mut run.spare);
        if !matches!(made, Err(Halt::Cancelled)) {
            self.log.record_step(step, std::mem::take(&mut run.output));
            self.lost_events.extend(&report.lost_events);
        }
        if let Err(Halt::Fault(fault)) = &made {
            self.failure = Some((step, fault.clone()));
        }
        let checkpoint = made?;
        if let Some(census) = self.census.as_mut().filter(|census| census.steps() == step) {
            let in_stages = model.program.count_stages(&checkpoint.state, &run.aside())?;
            census.count(&checkpoint.state, &in_stages);
        }
        self.checkpoints.keep(checkpoint.clone());
        Ok(checkpoint)
    }
}
