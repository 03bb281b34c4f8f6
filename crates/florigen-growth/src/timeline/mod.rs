//! A model's whole life: any step or time, in any order.

mod census;
mod checkpoints;
mod colouring;
mod faults;
mod inspection;
mod layers;
mod mechanics;
mod morphs;
mod names;
mod parts;
mod scenes;
mod skeleton;
mod steps;
mod takeover;
mod touch;
mod walk;

use std::collections::{BTreeSet, HashSet};
use std::io::{self, Write};
use std::sync::Arc;

use florigen_rewrite::{Cancel, Halt, Output, Run, Spare, Word};
use florigen_syntax::Diagnostic;
use florigen_turtle::Nothing;

pub use self::census::{Census, Stage};
use self::checkpoints::Checkpoints;
pub use self::colouring::Colouring;
pub use self::inspection::{Ancestor, Inspection};
pub(crate) use self::mechanics::Mechanics;
pub use self::names::ModuleNames;
use self::scenes::Drawn;
use self::takeover::Transcript;
use self::walk::Walk;
use crate::model::Planted;
use crate::{Events, Model};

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
    events: Events,
    /// The positions of the events whose targets are gone.
    lost_events: BTreeSet<usize>,
    /// Whether modules carry keys, which only chance, events and selections need.
    is_keyed: bool,
    /// Young's modulus, once known; a timeline that only measures the plant has none.
    stiffness: Option<f64>,
    is_weightless: bool,
    spare: Spare,
    transcript: Transcript,
}

impl Timeline {
    /// A timeline that keeps up to 256 MB of checkpoints.
    pub fn new(model: Arc<Model>) -> Self {
        let of_plant = |planted: &Planted| {
            let mut timeline = Timeline::new(planted.model.clone());
            timeline.set_budget(DEFAULT_BUDGET_BYTES / 16);
            timeline
        };
        Self {
            plants: model.plants.iter().map(of_plant).collect(),
            is_keyed: model.program.needs_keys,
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
            events: Events::default(),
            lost_events: BTreeSet::new(),
            stiffness: None,
            is_weightless: false,
            spare: Spare::default(),
            transcript: Transcript::default(),
        }
    }

    /// Sets the memory for checkpoints. With 0, going back means deriving again from the axiom.
    pub fn set_budget(&mut self, bytes: usize) {
        (self.checkpoints, self.drawn) = (Checkpoints::new(bytes), Drawn::default());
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

    /// The number of modules at a step; in a map or a triangle L-system, of cells or triangles.
    pub fn modules(&mut self, step: u32) -> Result<usize, Halt> {
        if let Some((_, layer)) = self.layer(step)? {
            return Ok(layer.faces());
        }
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
        if let Some((checkpoint, layer)) = self.layer(step)? {
            return Ok(layer.write(&self.model, &checkpoint.state, out));
        }
        let word = self.printed_word(step, interpreted)?;
        Ok(word.write(&self.model.program.alphabet, out))
    }

    /// The number of modules at a step, after the homomorphism.
    pub fn interpreted_modules(&mut self, step: u32) -> Result<usize, Halt> {
        if let Some((_, layer)) = self.layer(step)? {
            return Ok(layer.faces());
        }
        Ok(self.printed_word(step, true)?.len())
    }

    fn printed_word(&mut self, step: u32, interpreted: bool) -> Result<Arc<Word>, Halt> {
        let mut shown = self.shown(step)?;
        let answers_queries = self.model.program.has_queries && self.model.answers_printed_queries;
        if !interpreted && !answers_queries {
            return Ok(shown.state.word);
        }
        let (mut run, mut copy) = (self.run(), Word::default());
        let walked = Walk { copy: interpreted.then_some(&mut copy), ..Walk::of(&self.model) }
            .over(&mut shown, &mut run, Nothing);
        self.hear_drawing(step, run.output);
        walked?;
        Ok(if interpreted { Arc::new(copy) } else { shown.state.word })
    }

    fn run(&self) -> Run {
        Run { limits: self.model.options.limits, cancel: self.cancel.clone(), ..Run::default() }
    }

    fn hear(&mut self, mut output: Output) {
        if self.output.console.len() < MAX_CONSOLE_BYTES {
            self.output.console += &output.console;
        }
        self.output.writes.append(&mut output.writes);
        output.warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    /// A step speaks the first time that it is derived.
    fn hear_step(&mut self, step: u32, output: Output) {
        if step >= self.next_new_step {
            self.next_new_step = step + 1;
            self.transcript.add(step, &output);
            self.hear(output);
        }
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
