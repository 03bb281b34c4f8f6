//! The two kinds of plant, behind one interface.
//!
//! Most models are *branching* plants: their word is a string, which the turtle draws. A map or a triangle L-system is
//! a *layer*: its word only labels the faces of a sheet. Both are rewritten by the same productions and kept in the
//! same checkpoints. All that differs between them is a method of [`PlantKind`], and [`Model::kind`] is the only place
//! that asks which kind a model is.

mod branching;
mod layer;

use std::io::{self, Write};
use std::sync::Arc;

use florigen_rewrite::{Cancel, Form, Halt, Offspring, Output, Run};
use florigen_scene::Scene;
use glam::Vec3;

use crate::checkpoint::Checkpoint;
use crate::drawing::parts::Attempts;
use crate::step::{Report, Stepper};
use crate::{Colouring, Model};

impl Model {
    pub(crate) fn kind(&self) -> &dyn PlantKind {
        match &self.layer {
            Some(rules) => rules,
            None => &branching::Branching,
        }
    }
}

/// What growth needs of a plant. A checkpoint named `shown` is a step as it is drawn; see [`Checkpoint::finished`].
pub(crate) trait PlantKind {
    /// Whether a module has a place in a string, by which it can be selected, followed or read.
    fn has_addressable_modules(&self) -> bool;

    /// Whether it has stems, which take a width and can bend under their weight.
    fn has_stems(&self) -> bool;

    /// Whether every step must know when its modules were born, even if nobody has asked.
    fn needs_births(&self) -> bool;

    /// The forms that the homomorphism gives to modules, whose first appearances are stages.
    fn forms<'a>(&self, model: &'a Model) -> &'a [Form];

    /// The step after `from`, or the axiom, with its events. `known` is that same step, if it is only being made again
    /// for its links.
    fn step(
        &self,
        stepper: &mut Stepper,
        from: Option<&Checkpoint>,
        known: Option<&Checkpoint>,
        run: &mut Run,
        report: &mut Report,
    ) -> Result<Checkpoint, Halt>;

    /// Which modules of a step became which of the next, through that one's events too.
    fn offspring(&self, model: &Model, steps: &[Checkpoint; 2], run: Run) -> Result<Arc<Offspring>, Halt>;

    /// The scene at a whole step.
    fn scene(&self, drawing: Drawing<'_>, shown: &Checkpoint, run: &mut Run) -> Result<Scene, Halt>;

    /// The way from one step to another. `said` gets what the homomorphism says of each end that is walked in order.
    fn transition(
        &self,
        drawing: Drawing<'_>,
        ends: &Ends,
        cancel: &Cancel,
        said: &mut [Option<Output>; 2],
    ) -> Result<Box<dyn Transition>, Halt>;

    /// Roughly how far a step reaches along each axis; `None` if it cannot be drawn.
    fn size(&self, model: &Model, shown: Checkpoint, in_parts: &mut Attempts, run: Run) -> Result<Option<Vec3>, Halt>;

    /// The position in the word of each module that draws, in order, with that of the one that carries it.
    fn parts(&self, model: &Model, shown: &Checkpoint, run: Run) -> Result<Vec<(u32, Option<u32>)>, Halt>;

    /// A step with its word as it is printed, after the homomorphism if `interpreted`. `said` gets what the
    /// homomorphism says, if it has to run.
    fn printed(
        &self,
        model: &Model,
        shown: Checkpoint,
        interpreted: bool,
        run: Run,
        said: &mut Option<Output>,
    ) -> Result<Checkpoint, Halt>;

    /// The number that the user is told: of modules, or of cells or triangles.
    fn count(&self, checkpoint: &Checkpoint) -> usize;

    /// Writes a step's word as text.
    fn write(&self, model: &Model, printed: &Checkpoint, out: &mut dyn Write) -> io::Result<()>;

    /// What an edit must leave alone if the steps are to be kept.
    fn feedback(&self, model: &Model) -> Feedback;

    /// A step that was kept through an edit, with the looks that `model` gives it. `None` if it cannot be kept.
    fn restyled(&self, model: &Model, checkpoint: Checkpoint, run: Run) -> Option<Checkpoint>;
}

/// The way from one step to the next, ready to be drawn at any point.
pub(crate) trait Transition: Send {
    /// The scene at a `progress` from 0 to 1.
    fn scene(&self, model: &Model, progress: f32) -> Scene;

    /// Roughly how far the plant reaches along each axis, at the start and at the end.
    fn sizes(&self) -> [Vec3; 2];

    /// The same half way, or `None` if it is sure to grow evenly.
    fn halfway_size(&self, model: &Model) -> Option<Vec3>;

    /// How many parts a scene is drawn in.
    fn parts(&self) -> usize;

    /// The memory that keeping it takes. It is 0 if making it again would cost next to nothing.
    fn bytes(&self) -> usize;
}

/// How a plant is to be drawn.
pub(crate) struct Drawing<'a> {
    pub model: &'a Model,
    pub colouring: Colouring,
    pub in_parts: &'a mut Attempts,
}

/// The two ends of a [`Transition`] as they are shown, and which modules became which.
pub(crate) struct Ends {
    pub steps: [Checkpoint; 2],
    pub offspring: Arc<Offspring>,
    /// An event may change the word in ways that drawing in parts cannot follow.
    pub has_events: bool,
}

/// How much of a model's drawing its steps depend on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Feedback {
    Nothing,
    /// The lengths and pressures in a layer of cells.
    Forces,
    /// Where the turtle is at each module.
    Poses,
    /// Everything that is drawn, and of its materials what they weigh and bear.
    Form,
    /// Everything that is drawn, with its looks.
    Scene,
}
