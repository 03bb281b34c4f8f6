//! Making one step from the one before.
//!
//! ```text
//! checkpoint → sense → rewrite → come to rest → events, each coming to rest again → checkpoint
//! ```
//!
//! A layer divides and relaxes in place of the first three, and shares only the events.
//!
//! A step depends only on the checkpoint before it, the model and the events. What a [`Stepper`] remembers besides
//! saves time, and changes no result.

mod competition;
mod events;
mod light;
mod mechanics;
mod sensing;
mod skeleton;

use std::sync::Arc;

use florigen_rewrite::{Halt, Lineage, Offspring, Run, State, Word};
use florigen_syntax::{Diagnostic, Remedy};

use crate::checkpoint::{Bend, Checkpoint};
use crate::drawing::colouring;
use crate::drawing::parts::Attempts;
use crate::{Events, Model};

/// One change of the word: a step's rewriting, or an event.
pub(crate) struct Link {
    pub old: Arc<Word>,
    pub new: Arc<Word>,
    pub lineage: Lineage,
}

/// What a caller may want to know of a step besides its checkpoint.
#[derive(Default)]
pub(crate) struct Report {
    /// If there is a list, it gets each change of the word. That makes the step slower.
    pub links: Option<Vec<Link>>,
    /// The positions of the events whose targets are gone.
    pub lost_events: Vec<usize>,
}

/// Young's modulus, for a model with mechanics that gives none.
#[derive(Clone, Copy, Default)]
pub(crate) enum Stiffness {
    #[default]
    Unknown,
    /// The plant is being grown without its weight, to find out.
    Measuring,
    Measured(f64),
}

pub(crate) struct Stepper {
    pub model: Arc<Model>,
    pub events: Events,
    /// Whether every module carries a key, which only events and selections need.
    pub is_keyed: bool,
    /// Whether each module's age is kept, which only colouring by age needs.
    pub keeps_births: bool,
    pub stiffness: Stiffness,
    sensing_in_parts: Attempts,
}

impl Stepper {
    pub fn new(model: Arc<Model>) -> Self {
        Self {
            is_keyed: false,
            model,
            events: Events::default(),
            keeps_births: false,
            stiffness: Stiffness::Unknown,
            sensing_in_parts: Attempts::default(),
        }
    }

    /// A step with its queries answered, if its environment answers the word that is shown.
    pub fn answered(&self, checkpoint: Checkpoint, run: &mut Run) -> Result<Checkpoint, Halt> {
        if !self.model.world.answers_shown_word {
            return Ok(checkpoint);
        }
        let state = sensing::answer_queries(&self.model, &checkpoint, &mut Attempts::default(), run)?;
        Ok(Checkpoint { state, ..checkpoint })
    }

    /// Gives an error if the limits do not allow going as far as a step.
    pub fn check_limit(&self, step: u32) -> Result<(), Halt> {
        let limit = self.model.options.limits.steps;
        if step <= limit {
            return Ok(());
        }
        let fault = Diagnostic::error(format!("step {step} passes the limit of {limit} steps"));
        Err(fault.hint("ask for an earlier one, or raise the limit").remedy(Remedy::MoreSteps).into())
    }

    /// A branching plant's step before its events; see [`PlantKind::step`](crate::kind::PlantKind::step).
    pub fn grow_string(
        &mut self,
        from: Option<&Checkpoint>,
        known: Option<&Checkpoint>,
        run: &mut Run,
        report: &mut Report,
    ) -> Result<Checkpoint, Halt> {
        let model = self.model.clone();
        let mut lineage = Lineage::default();
        let program = &model.program;
        let state = match from {
            None => program.start(self.is_keyed, run)?,
            Some(from) => {
                let has_state_to_inherit = from.births.is_some() || from.posture.is_some() || !from.bends.is_empty();
                let needs_lineage = has_state_to_inherit || report.links.is_some();
                run.offspring = (program.has_queries || program.reads_view).then(Offspring::default);
                let sensed = sensing::answer_queries(&model, from, &mut self.sensing_in_parts, run)?;
                program.step(&sensed, run, needs_lineage.then_some(&mut lineage))?
            }
        };
        self.run_end_block(&state, run)?;
        let mut checkpoint = self.inherit(from, &lineage, state);
        checkpoint.offspring = run.offspring.take().map(Arc::new);
        match known {
            Some(known) => checkpoint.posture.clone_from(&known.before_events().posture),
            None => self.settle(from, &lineage, &mut checkpoint, run)?,
        }
        if let (Some(links), Some(from)) = (&mut report.links, from) {
            links.push(Link { old: from.state.word.clone(), new: checkpoint.state.word.clone(), lineage });
        }
        Ok(checkpoint)
    }

    /// Runs the `end` block only for what it says; see [`Checkpoint::finished`].
    pub fn run_end_block(&self, state: &State, run: &mut Run) -> Result<(), Halt> {
        if state.step() == self.model.derivation_length() {
            self.model.program.finish(state, run)?;
        }
        Ok(())
    }

    /// Carries what belongs to modules over to their successors.
    fn inherit(&self, from: Option<&Checkpoint>, lineage: &Lineage, state: State) -> Checkpoint {
        let has_births = self.keeps_births || self.model.kind().needs_births();
        let births = has_births.then(|| colouring::births(&self.model, from, lineage, &state).into());
        let follow = |bend: &Bend| {
            let modules = lineage.children(bend.modules.start).start..lineage.children(bend.modules.end - 1).end;
            (!modules.is_empty()).then_some(Bend { modules, ..*bend })
        };
        let bends = from.iter().flat_map(|from| &from.bends).filter_map(follow).collect();
        Checkpoint { births, bends, layer: from.and_then(|from| from.layer.clone()), ..Checkpoint::bare(state) }
    }
}
