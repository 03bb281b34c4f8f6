//! A model that is ready to grow.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use florigen_mechanics::Solid;
use florigen_rewrite::Program;
use florigen_syntax::{Diagnostic, Dialect, MemoryFiles, Sources, Span, ast};
use florigen_turtle::{Commands, Setup, Staging};

use crate::Options;
use crate::environment::Sense;
use crate::timeline::Mechanics;

/// A compiled model with its turtle settings. [`Timeline`](crate::Timeline) grows it.
pub struct Model {
    pub(crate) program: Program,
    pub(crate) setup: Setup,
    pub(crate) commands: Commands,
    pub(crate) staging: Staging,
    pub(crate) playback: Playback,
    pub(crate) sources: Arc<Sources>,
    pub(crate) options: Options,
    pub(crate) named_modules: Vec<String>,
    pub(crate) skips_cut: bool,
    /// cpfg answers a printed word's queries as it measures the plant, which a view's `box:` spares it.
    pub(crate) answers_printed_queries: bool,
    pub(crate) plants: Vec<Planted>,
    pub(crate) world: World,
    /// For a map or a triangle L-system.
    pub(crate) layer: Option<crate::layer::Rules>,
}

/// What acts on a plant from outside.
#[derive(Default, PartialEq)]
pub(crate) struct World {
    pub solids: Vec<Solid>,
    /// Each answers the parameter of `?E` at its own position.
    pub senses: Vec<Sense>,
    pub mechanics: Option<Mechanics>,
}

/// Another model that this one places, and where that one's shapes and textures are among its own.
pub(crate) struct Planted {
    pub model: Arc<Model>,
    pub first_shape: usize,
    pub textures_before: u16,
}

impl Model {
    /// A plain string model; a dialect's loader sets what else it has.
    pub(crate) fn new(program: Program, setup: Setup, staging: Staging, playback: Playback, options: &Options) -> Self {
        let alphabet = &program.alphabet;
        let commands =
            Commands::new(alphabet.symbols().map(|symbol| (alphabet.name(symbol), alphabet.arity(symbol))), &setup);
        Self {
            program,
            setup,
            commands,
            staging,
            playback,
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

    /// Loads `.lsys` text that needs no other file. The error is its first fault.
    pub fn from_text(text: &str) -> Result<Arc<Model>, Diagnostic> {
        let path = Path::new("model.lsys");
        crate::load(&MemoryFiles::default().with(path, text), path, &Options::default()).into_model()
    }

    /// The language that it is written in.
    pub fn dialect(&self) -> Dialect {
        self.program.dialect
    }

    /// The step at which the plant is finished.
    pub fn derivation_length(&self) -> u32 {
        self.program.derivation_length
    }

    /// The seed in force, or `None` if the model makes no random choice.
    pub fn seed(&self) -> Option<u64> {
        self.program.is_stochastic.then_some(self.program.seed)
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

/// A number that can be set from outside: a `param`, or a numeric `#define`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in the model.
    pub name: String,
    /// What a cpfg panel calls it.
    pub label: Option<String>,
    /// The value in the text.
    pub default: f64,
    /// The value in force.
    pub value: f64,
    /// What a slider covers. Other values may be set too.
    pub range: RangeInclusive<f64>,
    /// How far a slider moves at a time, if not smoothly.
    pub step: Option<f64>,
    /// Names for the values 0, 1, 2…, if it is a choice.
    pub choices: Vec<String>,
    /// Whether it is an `input`, which events can change while the plant grows.
    pub is_live: bool,
    /// Where the value stands in the text.
    pub span: Span,
}

impl Parameter {
    pub(crate) fn new(param: &ast::Param) -> Self {
        let reach = if param.value == 0.0 { if param.whole { 10.0 } else { 1.0 } } else { 2.0 * param.value };
        let (low, high) = param.range.unwrap_or((reach.min(0.0), reach.max(0.0)));
        Self {
            name: param.name.text.clone(),
            label: None,
            default: param.value,
            value: param.value,
            range: low..=high,
            step: param.step.or(param.whole.then_some(1.0)),
            choices: param.choices.iter().map(|choice| choice.text.clone()).collect(),
            is_live: param.is_live,
            span: param.value_span,
        }
    }

    /// The value that a setting's text stands for: a number, or the name of a choice.
    pub fn parse(&self, text: &str) -> Option<f64> {
        let chosen = self.choices.iter().position(|choice| choice == text.trim());
        chosen.map(|index| index as f64).or(parse_number(text))
    }

    /// A value as it would be written in the model.
    pub fn format(&self, value: f64) -> String {
        match self.choices.get(value as usize) {
            Some(choice) => choice.clone(),
            None if self.step.is_some_and(|step| step.fract() == 0.0) => (value as f32).to_string(),
            None => format!("{:?}", value as f32),
        }
    }
}

pub(crate) fn parse_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}
