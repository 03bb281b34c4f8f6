//! What the user chooses for a model, apart from its text.

use std::path::PathBuf;

use florigen_rewrite::Limits;

use crate::Extensions;

/// Choices that hold for a whole derivation.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Names of parameters, each with a number or the name of one of its choices.
    pub settings: Vec<(String, String)>,
    /// Replaces the model's seed.
    pub seed: Option<u64>,
    /// Replaces the model's derivation length.
    pub steps: Option<u32>,
    /// Bounds on the model's work.
    pub limits: Limits,
    /// Whether cpfg's `stop(1)` lets the plant grow on, as it does in an animation.
    pub animating: bool,
    /// Files for a cpfg model, in place of those that would be found for it.
    pub companions: Companions,
    /// Makes any model bend under its weight, or changes how one does.
    pub forces: Option<Forces>,
    /// Functions and environments that the model may use.
    pub extensions: Extensions,
    /// The one to read from a file that holds several systems, as Fractint's do; the first if this is `None`.
    pub system: Option<String>,
    /// Shots that replace the model's, each written as what follows `shot:` on a line.
    pub shots: Vec<String>,
}

/// Factors on a model's own mechanics.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forces {
    /// On its weight.
    pub gravity: f64,
    /// On its elastic moduli.
    pub stiffness: f64,
}

impl Default for Forces {
    fn default() -> Self {
        Self { gravity: 1.0, stiffness: 1.0 }
    }
}

/// The files that accompany a cpfg model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Companions {
    /// A `.v` file.
    pub view: Option<PathBuf>,
    /// A `.a` file.
    pub animation: Option<PathBuf>,
    /// `.map` files: the first holds colours 0 to 255, the second 256 to 511.
    pub colour_maps: Vec<PathBuf>,
    /// `.mat` files, numbered likewise. They win over colour maps.
    pub materials: Vec<PathBuf>,
}
