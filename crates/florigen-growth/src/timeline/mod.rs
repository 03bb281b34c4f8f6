//! A model's whole life: any step or time, in any order.

mod census;
mod checkpoints;
mod colouring;
mod faults;
mod scenes;
mod walk;

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;

use florigen_rewrite::{Cancel, Halt, Lineage, Output, Run, State, Word};
use florigen_syntax::Diagnostic;
use florigen_turtle::{Builder, Nothing};

pub use self::census::{Census, Stage};
use self::checkpoints::{Checkpoint, Checkpoints};
pub use self::colouring::Colouring;
use self::scenes::Drawn;
use self::walk::Walk;
use crate::Model;
use crate::model::Planted;

const DEFAULT_BUDGET_BYTES: usize = 256 << 20;
/// A model that prints in every step must not fill the memory of a caller who never listens.
const MAX_CONSOLE_BYTES: usize = 64 << 20;

/// Grows a model. What it gives for a time never depends on what was asked before.
pub struct Timeline {
    model: Arc<Model>,
    /// Those of the models that it places.
    plants: Vec<Timeline>,
    checkpoints: Checkpoints,
    drawn: Drawn,
    colouring: Colouring,
    census: Option<Census>,
    cancel: Cancel,
    on_step: Option<Box<dyn FnMut(u32) + Send>>,
    output: Output,
    /// The steps before this one have had their say, and are silent when derived again.
    next_new_step: u32,
    steps_drawn: HashSet<u32>,
    warned: HashSet<Diagnostic>,
    /// The first step that cannot be derived.
    failure: Option<(u32, Diagnostic)>,
}

impl Timeline {
    /// A timeline that keeps up to 256 MB of checkpoints.
    pub fn new(model: Arc<Model>) -> Self {
        let of_plant = |planted: &Planted<Arc<Model>>| {
            let mut timeline = Timeline::new(planted.model.clone());
            timeline.set_budget(DEFAULT_BUDGET_BYTES / 16);
            timeline
        };
        Self {
            plants: model.plants.iter().map(of_plant).collect(),
            model,
            checkpoints: Checkpoints::new(DEFAULT_BUDGET_BYTES),
            drawn: Drawn::default(),
            colouring: Colouring::default(),
            census: None,
            cancel: Cancel::default(),
            on_step: None,
            output: Output::default(),
            next_new_step: 0,
            steps_drawn: HashSet::new(),
            warned: HashSet::new(),
            failure: None,
        }
    }

    /// Sets the memory for checkpoints. With 0, going back means deriving again from the axiom.
    pub fn set_budget(&mut self, bytes: usize) {
        self.checkpoints = Checkpoints::new(bytes);
    }

    /// Counts the modules of each step from now on; see [`Timeline::census`].
    pub fn keep_census(&mut self) {
        self.census = Some(Census::new(&self.model));
        self.checkpoints.clear();
    }

    /// The model that grows.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// Sets the flag that stops later calls. A cancelled call can be made again.
    pub fn set_cancel(&mut self, cancel: Cancel) {
        self.cancel = cancel;
    }

    /// Calls `on_step` with the number of each step that is about to be derived.
    pub fn set_progress(&mut self, on_step: impl FnMut(u32) + Send + 'static) {
        self.on_step = Some(Box::new(on_step));
    }

    /// The counts so far, if [`Timeline::keep_census`] asked for them.
    pub fn census(&self) -> Option<&Census> {
        self.census.as_ref()
    }

    /// What the model has said since the last call. Each step speaks once.
    pub fn take_output(&mut self) -> Output {
        std::mem::take(&mut self.output)
    }

    /// The first step that was found to fail, with the reason.
    pub fn failure(&self) -> Option<&(u32, Diagnostic)> {
        self.failure.as_ref()
    }

    /// The memory that checkpoints take now.
    pub fn checkpoint_bytes(&self) -> usize {
        self.checkpoints.bytes()
    }

    /// The number of modules at a step.
    pub fn modules(&mut self, step: u32) -> Result<usize, Halt> {
        Ok(self.shown(step)?.state.word.len())
    }

    /// The word at a step, as cpfg prints it.
    pub fn word(&mut self, step: u32) -> Result<String, Halt> {
        let mut text = Vec::new();
        self.write_word(step, false, &mut text)?.map_err(|error| Diagnostic::error(error.to_string()))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    /// Writes the word at a step, after the homomorphism if `interpreted`. The inner result is the writer's.
    pub fn write_word(&mut self, step: u32, interpreted: bool, out: &mut impl Write) -> Result<io::Result<()>, Halt> {
        let word = self.printed_word(step, interpreted)?;
        Ok(word.write(&self.model.program.alphabet, out))
    }

    /// The number of modules at a step, after the homomorphism.
    pub fn interpreted_modules(&mut self, step: u32) -> Result<usize, Halt> {
        Ok(self.printed_word(step, true)?.len())
    }

    fn printed_word(&mut self, step: u32, interpreted: bool) -> Result<Arc<Word>, Halt> {
        let mut state = self.shown(step)?.state;
        let answers_queries = self.model.program.has_queries && self.model.answers_printed_queries;
        if !interpreted && !answers_queries {
            return Ok(state.word);
        }
        let (mut run, mut copy) = (self.run(), Word::default());
        let walked = Walk { copy: interpreted.then_some(&mut copy), ..Walk::of(&self.model) }
            .over(&mut state, &mut run, Nothing);
        self.hear_drawing(step, run.output);
        walked?;
        Ok(if interpreted { Arc::new(copy) } else { state.word })
    }

    fn run(&self) -> Run {
        Run { limits: self.model.limits, cancel: self.cancel.clone(), output: Output::default() }
    }

    /// The state that is drawn for a step: at the derivation length, the `end` block has run.
    fn shown(&mut self, step: u32) -> Result<Checkpoint, Halt> {
        let mut checkpoint = self.checkpoint(step)?;
        if step == self.model.derivation_length() {
            checkpoint.state = self.model.program.finish(&checkpoint.state, &mut self.run())?;
        }
        Ok(checkpoint)
    }

    fn checkpoint(&mut self, step: u32) -> Result<Checkpoint, Halt> {
        if let Some((_, fault)) = self.failure.as_ref().filter(|(failing, _)| *failing <= step) {
            return Err(fault.clone().into());
        }
        if step > self.model.limits.steps {
            let message = format!("step {step} passes the limit of {} steps", self.model.limits.steps);
            return Err(Diagnostic::error(message)
                .hint("ask for an earlier one, or raise the limit with --max-steps")
                .into());
        }
        let mut latest = self.checkpoints.at_or_before(step).cloned();
        loop {
            match latest {
                Some(checkpoint) if checkpoint.state.step() == step => return Ok(checkpoint),
                _ => latest = Some(self.advance(latest.as_ref(), None)?),
            }
        }
    }

    /// Derives and keeps the step after `from`, or the axiom.
    fn advance(&mut self, from: Option<&Checkpoint>, lineage: Option<&mut Lineage>) -> Result<Checkpoint, Halt> {
        let step = from.map_or(0, |from| from.state.step() + 1);
        self.cancel.check()?;
        if let Some(on_step) = &mut self.on_step {
            on_step(step);
        }
        let (mut run, mut own_lineage) = (self.run(), Lineage::default());
        let needs_births = self.colouring == Colouring::Age;
        let mut lineage = lineage.or(needs_births.then_some(&mut own_lineage));
        let derived = self.derive(from.map(|from| &from.state), &mut run, lineage.as_deref_mut());
        if step >= self.next_new_step && !matches!(derived, Err(Halt::Cancelled)) {
            self.next_new_step = step + 1;
            self.hear(run.output);
        }
        let state = derived.inspect_err(|halt| {
            if let Halt::Fault(fault) = halt {
                self.failure = Some((step, fault.clone()));
            }
        })?;
        if let Some(census) = &mut self.census {
            census.count(&state);
        }
        let births = lineage
            .filter(|_| needs_births)
            .map(|lineage| colouring::births(&self.model, from, lineage, &state).into());
        let checkpoint = Checkpoint { state, births };
        self.checkpoints.keep(checkpoint.clone());
        Ok(checkpoint)
    }

    fn derive(&self, from: Option<&State>, run: &mut Run, lineage: Option<&mut Lineage>) -> Result<State, Halt> {
        let program = &self.model.program;
        let state = match from {
            None => program.start(run)?,
            Some(from) if !from.has_stopped() && (program.has_queries || program.reads_view) => {
                program.step(&self.sensed(from.clone(), run)?, run, lineage)?
            }
            Some(from) => program.step(from, run, lineage)?,
        };
        if state.step() == program.derivation_length {
            // Only for what it says: later steps go on from the state before it.
            program.finish(&state, run)?;
        }
        Ok(state)
    }

    /// The state after the turtle has answered its queries.
    fn sensed(&self, mut state: State, run: &mut Run) -> Result<State, Halt> {
        let walk = Walk { before_step: true, ..Walk::of(&self.model) };
        if !self.model.program.reads_view {
            walk.over(&mut state, run, Nothing)?;
            return Ok(state);
        }
        let (builder, materials) = walk.over(&mut state, run, Builder::new(&self.model.setup))?;
        let (bounds, zoom) = (builder.finish(materials).turtle_bounds, self.model.staging.viewpoint.zoom);
        state.set_view([bounds.min.x, bounds.max.x, bounds.min.y, bounds.max.y, bounds.min.z, bounds.max.z, zoom]);
        Ok(state)
    }

    /// What became of each module of `step`.
    fn lineage(&mut self, step: u32) -> Result<Lineage, Halt> {
        let (from, mut lineage) = (self.checkpoint(step)?, Lineage::default());
        self.advance(Some(&from), Some(&mut lineage))?;
        Ok(lineage)
    }

    fn hear(&mut self, mut output: Output) {
        if self.output.console.len() < MAX_CONSOLE_BYTES {
            self.output.console += &output.console;
        }
        self.output.writes.append(&mut output.writes);
        output.warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    /// A homomorphism speaks the first time that each step is drawn.
    fn hear_drawing(&mut self, step: u32, output: Output) {
        if !self.cancel.is_cancelled() && self.steps_drawn.insert(step) {
            self.hear(output);
        }
    }

    /// Each place warns once.
    fn warn(&mut self, warning: Diagnostic) {
        let place = if warning.span.is_some() { Diagnostic::warning("").at(warning.span) } else { warning.clone() };
        if self.warned.insert(place) {
            self.output.warnings.push(warning);
        }
    }
}
