//! A model that is ready to grow.

mod layer_rules;
mod parameter;
mod shot;
mod world;

use std::ops::RangeInclusive;
use std::sync::Arc;

use florigen_rewrite::Program;
use florigen_scene::{PlantOffsets, Staging};
use florigen_syntax::{Dialect, Sources, Span};
use florigen_turtle::internal::{Commands, Setup};

pub(crate) use self::layer_rules::LayerRules;
pub use self::parameter::Parameter;
pub(crate) use self::parameter::parse_number;
pub use self::shot::{Aim, Shot, Subject};
pub(crate) use self::world::{Foliage, Mechanics, Sense, World};
use crate::Options;

/// A compiled model with its turtle settings. [`Timeline`](crate::Timeline) grows it.
pub struct Model {
    pub(crate) dialect: Dialect,
    pub(crate) program: Program,
    pub(crate) setup: Setup,
    pub(crate) commands: Commands,
    pub(crate) staging: Staging,
    pub(crate) playback: Playback,
    /// The step at which it ends itself with `stop`, if that is known.
    pub(crate) stops_at: Option<u32>,
    /// They are in the order of their steps.
    pub(crate) shots: Vec<Shot>,
    pub(crate) sources: Arc<Sources>,
    pub(crate) options: Options,
    pub(crate) named_modules: Vec<String>,
    pub(crate) skips_cut: bool,
    /// Whether a printed word has its queries answered. cpfg answers them as it measures the plant, which it does not do
    /// if the view file gives a `box:`.
    pub(crate) answers_printed_queries: bool,
    pub(crate) plants: Vec<Planted>,
    pub(crate) world: World,
    /// The rules of a map or a triangle L-system. Ask [`Model::kind`] for what follows from them.
    pub(crate) layer: Option<LayerRules>,
}

/// Another model that this one places, and where that one's shapes, textures and names are among its own.
pub(crate) struct Planted {
    pub model: Arc<Model>,
    pub offsets: PlantOffsets,
}

impl Model {
    /// A plain string model; a dialect's loader sets what else it has.
    pub(crate) fn new(
        dialect: Dialect,
        program: Program,
        setup: Setup,
        staging: Staging,
        playback: Playback,
        options: &Options,
    ) -> Self {
        let alphabet = &program.alphabet;
        let commands = Commands::new(
            alphabet.symbols().map(|symbol| (alphabet.name(symbol), alphabet.written_arity(symbol))),
            &setup,
        );
        Self {
            dialect,
            program,
            setup,
            commands,
            staging,
            playback,
            stops_at: None,
            shots: Vec::new(),
            sources: Arc::default(),
            options: options.clone(),
            named_modules: Vec::new(),
            skips_cut: false,
            answers_printed_queries: true,
            plants: Vec::new(),
            world: World::default(),
            layer: None,
        }
    }

    /// The texts are complete only when the outermost model has loaded, before any is shared.
    pub(crate) fn set_sources(&mut self, sources: &Arc<Sources>) {
        self.sources = sources.clone();
        self.plants
            .iter_mut()
            .filter_map(|plant| Arc::get_mut(&mut plant.model))
            .for_each(|model| model.set_sources(sources));
    }

    /// The language that it is written in.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The step at which the plant is finished.
    pub fn derivation_length(&self) -> u32 {
        self.program.derivation_length.min(self.stops_at.unwrap_or(u32::MAX))
    }

    /// The seed in force, or `None` if neither the model nor one that it places makes a random choice.
    pub fn seed(&self) -> Option<u64> {
        let uses_chance = self.program.is_stochastic || self.plants.iter().any(|plant| plant.model.seed().is_some());
        uses_chance.then_some(self.program.seed)
    }

    /// Its camera, light and surroundings.
    pub fn staging(&self) -> &Staging {
        &self.staging
    }

    /// Whether it has a `mechanics:` line, and so bends without [`Options::forces`].
    pub fn has_own_mechanics(&self) -> bool {
        self.world.mechanics.is_some_and(|mechanics| mechanics.is_declared)
    }

    /// Whether it is a cpfg model that has a use for an inserted `X`.
    pub fn takes_x(&self) -> bool {
        self.dialect() == Dialect::Cpfg && self.program.alphabet.find("X", 0).is_some()
    }

    /// The whole of each production, in the order that they are numbered.
    pub fn productions(&self) -> &[Span] {
        &self.program.production_lines
    }

    /// How it asks to be played.
    pub fn playback(&self) -> &Playback {
        &self.playback
    }

    /// Where its films put the camera, by rising step.
    pub fn shots(&self) -> &[Shot] {
        &self.shots
    }

    /// The names that its `module` lines declare, in its includes too.
    pub fn declared_modules(&self) -> &[String] {
        &self.named_modules
    }

    /// The modules worth counting: the declared ones, or else every letter and digit.
    pub(crate) fn organ_names(&self) -> Vec<String> {
        let alphabet = &self.program.alphabet;
        let mut names = self.named_modules.clone();
        if names.is_empty() {
            let all = alphabet.symbols().map(|symbol| alphabet.name(symbol));
            names.extend(all.filter(|name| name.starts_with(char::is_alphanumeric)).map(str::to_owned));
            names.sort();
        }
        names.dedup();
        names
    }

    /// The texts that its diagnostics point into.
    pub fn sources(&self) -> &Arc<Sources> {
        &self.sources
    }
}

/// How a model's growth is played: from its animation file, or else from start to finish.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Playback {
    /// The steps shown.
    pub steps: RangeInclusive<u32>,
    /// The pace.
    pub steps_per_second: f64,
    /// Whether the camera keeps the growing plant in frame.
    pub follows_growth: bool,
}

impl Playback {
    /// How long a film of so many steps lasts unless told otherwise.
    pub fn seconds_for(&self, steps: f64) -> f64 {
        if steps == 0.0 { 4.0 } else { (steps.abs() / self.steps_per_second).clamp(1.0, 60.0) }
    }

    /// A pace at which a life takes a few seconds, however many steps it has.
    pub(crate) fn over(steps: RangeInclusive<u32>) -> Self {
        let count = f64::from(steps.end() - steps.start()).max(1.0);
        Self { steps, steps_per_second: count / count.clamp(1.0, 10.0), follows_growth: false }
    }
}
