//! All that there is to know about one step: enough to draw it, and to make the next.

use std::ops::Range;
use std::sync::Arc;

use florigen_rewrite::{Halt, Offspring, Program, Run, State};
use florigen_turtle::internal::Limb;
use glam::{DQuat, DVec3};

use crate::layer::Layer;

/// Cloning one is cheap, since its large parts are shared.
#[derive(Clone)]
pub(crate) struct Checkpoint {
    pub state: State,
    /// The step at which each module came to be, if the plant is coloured by age.
    pub births: Option<Arc<[u32]>>,
    /// What each module of the step before became. It is kept only if finding it again would mean asking the environment.
    pub offspring: Option<Arc<Offspring>>,
    /// The user's bends, in the order of the word.
    pub bends: Vec<Bend>,
    pub posture: Option<Arc<Posture>>,
    /// The cells or triangles that the word labels, if it is not a string.
    pub layer: Option<Arc<Layer>>,
    /// If this step has events, this is the step before them, and which of its modules became which of the present ones.
    pub untouched: Option<Arc<(Checkpoint, Offspring)>>,
}

impl Checkpoint {
    pub fn bare(state: State) -> Self {
        Self { state, births: None, offspring: None, bends: Vec::new(), posture: None, layer: None, untouched: None }
    }

    pub fn step(&self) -> u32 {
        self.state.step()
    }

    pub fn before_events(&self) -> &Checkpoint {
        self.untouched.as_deref().map_or(self, |(before, _)| before)
    }

    /// The step as it is drawn. At the derivation length, that is after the `end` block has run; later steps go on
    /// from before it.
    pub fn finished(mut self, program: &Program, run: &mut Run) -> Result<Checkpoint, Halt> {
        if self.step() == program.derivation_length {
            self.state = program.finish(&self.state, run)?;
        }
        Ok(self)
    }

    pub fn bytes(&self) -> usize {
        let Self { state, births, offspring, bends, posture, layer, untouched } = self;
        state.bytes()
            + births.as_deref().map_or(0, size_of_val)
            + offspring.as_deref().map_or(0, Offspring::bytes)
            + size_of_val(&**bends)
            + posture.as_deref().map_or(0, Posture::bytes)
            + layer.as_deref().map_or(0, Layer::bytes)
            + untouched.as_deref().map_or(0, |(before, offspring)| before.bytes() + offspring.bytes())
    }
}

/// A turn that the turtle makes before some modules. It stays outside the word, where no production can disturb it.
#[derive(Clone, Debug)]
pub(crate) struct Bend {
    pub modules: Range<usize>,
    /// The turn, in the turtle's frame.
    pub rotation: DQuat,
    /// Whether it turns only these modules, and not the rest of their axis.
    pub is_organ: bool,
}

/// A limb as an elastic rod at rest, which is what its successor starts from.
pub(crate) struct RodState {
    pub source: u32,
    /// How many brackets are open where it is drawn.
    pub depth: u32,
    /// The rotation vector from its base to its tip when it bears no load.
    pub rest: DVec3,
    /// The same vector under its load.
    pub bend: DVec3,
    pub rigidity: f64,
    pub radius: f64,
    /// Its bending stress, in units of the model's Young's modulus.
    pub stress: f32,
}

/// A step at rest under its weight.
pub(crate) struct Posture {
    pub limbs: Vec<Limb>,
    /// There is one for each limb.
    pub rods: Vec<RodState>,
    /// How hard the solver had made its contacts, for the next step to start from.
    pub hardness: f64,
}

impl Posture {
    fn bytes(&self) -> usize {
        size_of_val(&*self.limbs) + size_of_val(&*self.rods)
    }

    /// The position among the limbs of the first that a module or a later one has.
    pub fn first_limb(&self, module: usize) -> usize {
        self.rods.partition_point(|rod| (rod.source as usize) < module)
    }

    /// Each limb's bending stress, as a share of the largest.
    pub fn stresses(&self) -> impl Iterator<Item = f32> {
        let largest = self.rods.iter().map(|rod| rod.stress).fold(f32::MIN_POSITIVE, f32::max);
        self.rods.iter().map(move |rod| rod.stress / largest)
    }
}
