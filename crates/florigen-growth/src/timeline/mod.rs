//! A model's whole life: any step or time, in any order.
//!
//! [`Timeline`] is the public face of two parts. The [`Derivation`] has the steps, and what they have said.
//! [`Scenes`] draws them, and keeps what is costly to draw again.

mod census;
mod checkpoints;
mod columns;
mod derivation;
mod faults;
mod identity;
mod inspection;
mod log;
mod pace;
mod reuse;
mod scenes;
mod stages;
mod track;
mod tracking;
mod transitions;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::Arc;

use florigen_rewrite::{Cancel, Halt, Output};
use florigen_scene::Scene;
use florigen_syntax::Diagnostic;

pub use self::census::{Census, Stage};
use self::checkpoints::Checkpoints;
pub use self::columns::Columns;
use self::derivation::Derivation;
pub use self::identity::{Part, Parts};
pub use self::inspection::{Ancestor, Inspection, ModuleNames};
use self::scenes::Scenes;
use self::stages::StageSearch;
pub use self::track::{Sphere, Track};
use crate::checkpoint::Checkpoint;
use crate::kind::Transition;
use crate::{Colouring, Events, Model};

const DEFAULT_BUDGET_BYTES: usize = 256 << 20;

/// Grows a model. What it gives for a time never depends on what was asked before.
pub struct Timeline {
    derivation: Derivation,
    scenes: Scenes,
    stages: Option<StageSearch>,
    wants_births: bool,
}

impl Timeline {
    /// A timeline that keeps up to 256 MB of checkpoints.
    pub fn new(model: Arc<Model>) -> Self {
        let derivation = Derivation::new(model, DEFAULT_BUDGET_BYTES);
        Self { derivation, scenes: Scenes::new(Colouring::default()), stages: None, wants_births: false }
    }

    /// Sets the memory for checkpoints. With 0, going back means deriving again from the axiom.
    pub fn set_budget(&mut self, bytes: usize) {
        self.derivation.checkpoints = Checkpoints::new(bytes);
        self.scenes.start_again(self.scenes.colouring());
    }

    /// Counts the modules of each step from now on; see [`Timeline::census`].
    pub fn keep_census(&mut self) {
        self.derivation.census = Some(Census::new(self.model()));
        self.derivation.checkpoints.clear();
    }

    /// The model that grows.
    pub fn model(&self) -> &Arc<Model> {
        self.derivation.model()
    }

    /// Sets the flag that stops later calls. A cancelled call can be made again.
    pub fn set_cancel(&mut self, cancel: Cancel) {
        self.derivation.cancel = cancel;
    }

    /// Calls `on_step` with the number of each step that is about to be derived.
    pub fn set_progress(&mut self, on_step: impl FnMut(u32) + Send + 'static) {
        self.derivation.on_step = Some(Box::new(on_step));
    }

    /// Sets what the user has done to the plant. Steps before the first change are kept.
    pub fn set_events(&mut self, events: &Events) {
        if self.derivation.set_events(events) {
            self.stages = None;
            self.scenes.start_again(self.scenes.colouring());
        }
    }

    /// The positions of the events, in the steps derived so far, that found nothing to act on.
    pub fn lost_events(&self) -> &BTreeSet<usize> {
        &self.derivation.lost_events
    }

    /// Sets what the colours of later scenes show.
    pub fn set_colouring(&mut self, colouring: Colouring) {
        if colouring != self.scenes.colouring() {
            self.derivation.keep_births(self.wants_births || colouring == Colouring::Age);
            self.scenes.start_again(colouring);
        }
    }

    /// Takes over the steps that another timeline has derived, if an edit changed only how they are drawn.
    /// Call it last, when this one is set up. It says whether it could.
    pub fn take_over(&mut self, earlier: Timeline) -> bool {
        reuse::reuse_steps(&mut self.derivation, earlier.derivation).is_some()
    }

    /// The plant at a time, counted in steps. Between two steps it is a blend of both.
    pub fn scene(&mut self, time: f64) -> Result<Arc<Scene>, Halt> {
        self.scenes.at(&mut self.derivation, time)
    }

    /// The plant at a step, a `share` of the way through its events, while nothing grows. The first `done` of that
    /// step's events have happened already. It is for showing what a user has just done; in [`Timeline::scene`], events
    /// play out with the growth that leads up to their step.
    pub fn scene_during_events(&mut self, step: u32, done: usize, share: f32) -> Result<Arc<Scene>, Halt> {
        self.scenes.during_events(&mut self.derivation, step, done, share)
    }

    /// Makes the frames between a step and the next ready ahead of need, so that a jump there costs no more than any
    /// other frame. Such frames may take half of the checkpoints' budget besides. False if nothing was kept: that
    /// memory is full, the plant is too small to need it, or drawing it prints or fails.
    pub fn prepare_frames(&mut self, step: u32) -> Result<bool, Halt> {
        self.scenes.prepare(&mut self.derivation, step)
    }

    /// How many parts the frames after a step are drawn in, if they are ready.
    pub(crate) fn frame_parts(&self, step: u32) -> Option<usize> {
        self.scenes.transitions.get(step).map(Transition::parts)
    }

    /// Why there is nothing to see at a time, or `None` if there is something.
    pub fn why_empty(&mut self, time: f64) -> Result<Option<Diagnostic>, Halt> {
        let scene = self.scene(time)?;
        let modules = self.modules(time as u32)?;
        Ok(faults::why_empty(self.model(), time, &scene, modules))
    }

    /// Adds [`Timeline::why_empty`] to the model's output.
    pub fn warn_if_empty(&mut self, time: f64) -> Result<(), Halt> {
        if let Some(reason) = self.why_empty(time)? {
            self.derivation.log.warn(time.ceil() as u32, reason);
        }
        Ok(())
    }

    /// The counts so far, if [`Timeline::keep_census`] asked for them.
    pub fn census(&self) -> Option<&Census> {
        self.derivation.census.as_ref()
    }

    /// The steps up to `last` that matter, in order: where the model's own `stage`s begin, the table changes, a module
    /// first appears, or the homomorphism first gives one a new form. Of the last three kinds, the dozen most telling.
    pub fn stages(&mut self, last: u32) -> Result<Vec<Stage>, Halt> {
        let search = self.stages.get_or_insert_with(|| StageSearch::new(self.derivation.model()));
        search.up_to(&mut self.derivation, last)
    }

    /// What the model has said since the last call. Each step speaks once, and again if events change it.
    pub fn take_output(&mut self) -> Output {
        std::mem::take(&mut self.derivation.log.output)
    }

    /// Makes the next [`Timeline::take_output`] start from the axiom again, with none of what events have since changed.
    pub fn repeat_output(&mut self) {
        match std::mem::take(&mut self.derivation.log).repeated() {
            Some(log) => self.derivation.log = log,
            None => self.derivation.forget_from(0),
        }
        self.scenes.start_again(self.scenes.colouring());
    }

    /// The step at which the model ends itself for good, if that is found by `last` and within so many modules.
    pub(crate) fn stop_within(mut self, last: u32, mut modules: usize) -> Option<u32> {
        self.set_budget(0);
        for step in 0..=last {
            let state = self.derivation.checkpoint(step).ok()?.state;
            if state.has_stopped() {
                return (!state.has_paused()).then_some(step);
            }
            modules = modules.checked_sub(state.word.len())?;
        }
        None
    }

    /// The first step that was found to fail, with the reason.
    pub fn failure(&self) -> Option<&(u32, Diagnostic)> {
        self.derivation.failure.as_ref()
    }

    /// The memory that checkpoints take now.
    pub fn checkpoint_bytes(&self) -> usize {
        self.derivation.checkpoints.bytes()
    }

    /// The number of modules at a step; in a map or a triangle L-system, of cells or triangles.
    pub fn modules(&mut self, step: u32) -> Result<usize, Halt> {
        let shown = self.derivation.shown(step)?;
        Ok(self.model().kind().count(&shown))
    }

    /// The word at a step, as cpfg prints it.
    pub fn word(&mut self, step: u32) -> Result<String, Halt> {
        let mut text = Vec::new();
        self.write_word(step, false, &mut text)?.map_err(|error| Diagnostic::error(error.to_string()))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    /// Writes the word at a step, after the homomorphism if `interpreted`. The inner result is the writer's.
    pub fn write_word(&mut self, step: u32, interpreted: bool, out: &mut impl Write) -> Result<io::Result<()>, Halt> {
        let printed = self.printed(step, interpreted)?;
        Ok(self.model().kind().write(self.model(), &printed, out))
    }

    /// The number of modules at a step, after the homomorphism.
    pub fn interpreted_modules(&mut self, step: u32) -> Result<usize, Halt> {
        let printed = self.printed(step, true)?;
        Ok(self.model().kind().count(&printed))
    }

    /// A step with its word as it is printed.
    fn printed(&mut self, step: u32, interpreted: bool) -> Result<Checkpoint, Halt> {
        let shown = self.derivation.shown(step)?;
        let mut said = None;
        let printed = self.model().kind().printed(self.model(), shown, interpreted, self.derivation.run(), &mut said);
        if let Some(output) = said {
            self.derivation.record_drawing(step, output);
        }
        printed
    }
}
