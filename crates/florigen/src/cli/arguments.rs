//! The commands and their options. The comments here are the program's help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, value_parser};
use florigen_growth::{Diagnostic, Disk, Events, Forces, Limits, Options};

use super::export::ExportOptions;
use super::film::FilmOptions;
use super::picture::PictureOptions;
use super::specimens::SpecimenOptions;
use super::values;

/// Grow plants with L-systems: scrub their development, edit them live, and record them
#[derive(Parser)]
#[command(
    name = "florigen",
    version,
    after_help = "MODEL is a .lsys or cpfg .l file, a vlab object's folder, or a gallery name."
)]
pub(super) struct Arguments {
    /// The model to open in the viewer, or a new .lsys file; without one, the gallery's first plant grows
    pub model: Option<PathBuf>,
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// List the built-in models
    Gallery,
    /// Report a model's errors and warnings, without growing it
    Check { model: PathBuf },
    /// Print a grammar from a book, Inkscape, Houdini or Fractint as .lsys
    Convert {
        file: PathBuf,
        /// Print instead the names of the systems in a Fractint file, one a line
        #[arg(long)]
        list: bool,
    },
    /// Print the word that a model derives
    Derive {
        model: PathBuf,
        /// Take this many steps instead of the derivation length
        #[arg(long, value_name = "N")]
        steps: Option<u32>,
        /// Apply the homomorphism first
        #[arg(long)]
        interpreted: bool,
        /// Print only the number of modules
        #[arg(long)]
        count: bool,
        /// Print each module's name and key, one a line, as an events file knows them
        #[arg(long, conflicts_with_all = ["count", "interpreted"])]
        keys: bool,
    },
    /// Measure the plant
    Stats {
        model: PathBuf,
        #[command(flatten)]
        moment: Moment,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Print instead how many of each module there are at each step, as CSV
        #[arg(long, conflicts_with = "json")]
        csv: bool,
    },
    /// Draw the plant as a PNG image
    Render {
        model: PathBuf,
        /// The image to write
        #[arg(short, long, value_name = "X.png")]
        output: PathBuf,
        #[command(flatten)]
        moment: Moment,
        /// Set this many ages side by side, at one scale
        #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=64), conflicts_with_all = ["stereo", "target", "masks"])]
        stages: u32,
        #[command(flatten)]
        picture: PictureOptions,
    },
    /// Record the plant's growth as a film
    Record {
        model: PathBuf,
        /// X.gif, X.apng, X.mp4, X.webm, or numbered images such as DIR/%04d.png
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        #[command(flatten)]
        film: FilmOptions,
        #[command(flatten)]
        picture: PictureOptions,
    },
    /// Write the plant or its growth for other programs
    Export {
        model: PathBuf,
        /// X.glb, X.obj, X.svg or X.csv; or a file for each frame, such as DIR/%04d.obj
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        #[command(flatten)]
        moment: Moment,
        #[command(flatten)]
        options: ExportOptions,
    },
    /// Make many specimens, over seeds and ranges of parameters
    Specimens {
        model: PathBuf,
        #[command(flatten)]
        options: SpecimenOptions,
    },
}

#[derive(Args)]
pub(super) struct Moment {
    /// The time in steps, which may lie between two [default: the derivation length]
    #[arg(long, value_name = "T", value_parser = values::time)]
    pub time: Option<f64>,
}

#[derive(Args)]
pub(super) struct Common {
    /// Set a `param` or a numeric #define; may be repeated
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = values::setting, help_heading = "Model")]
    set: Vec<(String, String)>,
    /// Grow another specimen of a stochastic model
    #[arg(long, global = true, value_name = "N", help_heading = "Model")]
    seed: Option<u64>,
    /// Read this one of the systems in a Fractint file
    #[arg(long, global = true, value_name = "NAME", help_heading = "Model")]
    system: Option<String>,
    /// Replay the pruning, feeding and other events of this file
    #[arg(long, global = true, value_name = "FILE", help_heading = "Model")]
    pub events: Option<PathBuf>,
    /// Let any model bend, with its weight times this
    #[arg(long, global = true, value_name = "FACTOR", value_parser = values::time, help_heading = "Model")]
    gravity: Option<f64>,
    /// Let any model bend, with its stiffness times this
    #[arg(long, global = true, value_name = "FACTOR", value_parser = values::positive, help_heading = "Model")]
    stiffness: Option<f64>,

    /// The view file
    #[arg(long, global = true, value_name = "X.v", help_heading = "cpfg models")]
    view: Option<PathBuf>,
    /// The animation file
    #[arg(long, global = true, value_name = "X.a", help_heading = "cpfg models")]
    animation: Option<PathBuf>,
    /// The colour map; a second holds colours 256 to 511
    #[arg(long, global = true, value_name = "X.map", help_heading = "cpfg models")]
    map: Vec<PathBuf>,
    /// The material table; a second holds materials 256 to 511
    #[arg(long, global = true, value_name = "X.mat", help_heading = "cpfg models")]
    materials: Vec<PathBuf>,
    /// Let the model's `fopen` write files in its own folder
    #[arg(long, global = true, help_heading = "cpfg models")]
    pub allow_write: bool,

    /// Modules in one word
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().modules, value_parser = values::modules, help_heading = "Limits")]
    max_modules: usize,
    /// Memory for one word, and for one scene
    #[arg(long, global = true, value_name = "MB", default_value_t = (Limits::default().memory_bytes >> 20) as u32, value_parser = value_parser!(u32).range(1..=16_000), help_heading = "Limits")]
    max_memory: u32,
    /// Statements in one step
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().statements, help_heading = "Limits")]
    max_statements: u64,
    /// Steps in a derivation
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().steps, value_parser = value_parser!(u32).range(..=1_000_000_000), help_heading = "Limits")]
    max_steps: u32,
    /// Characters that macros expand to
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().macro_characters, help_heading = "Limits")]
    max_macro_text: usize,
    /// Levels of included files
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().include_depth as u16, value_parser = value_parser!(u16).range(..=500), help_heading = "Limits")]
    max_include_depth: u16,
    /// Levels in an expression or block
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().nesting as u16, value_parser = value_parser!(u16).range(20..=1500), help_heading = "Limits")]
    max_nesting: u16,
}

impl Common {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.settings = self.set.clone();
        options.seed = self.seed;
        options.system = self.system.clone();
        let companions = &mut options.companions;
        let limits = &mut options.limits;
        companions.view = self.view.clone();
        companions.animation = self.animation.clone();
        companions.colour_maps = self.map.clone();
        companions.materials = self.materials.clone();
        limits.modules = self.max_modules;
        limits.memory_bytes = (self.max_memory as usize).saturating_mul(1 << 20);
        limits.statements = self.max_statements;
        limits.steps = self.max_steps;
        limits.macro_characters = self.max_macro_text;
        limits.include_depth = self.max_include_depth.into();
        limits.nesting = self.max_nesting.into();
        if self.gravity.or(self.stiffness).is_some() {
            let forces = options.forces.insert(Forces::default());
            forces.gravity = self.gravity.unwrap_or(1.0);
            forces.stiffness = self.stiffness.unwrap_or(1.0);
        }
        options
    }

    pub fn read_events(&self) -> Result<Events, Diagnostic> {
        self.events.as_ref().map_or(Ok(Events::default()), |path| Events::read(&Disk, path))
    }
}
