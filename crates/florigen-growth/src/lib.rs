//! Loads a plant model and gives its scene at any time. It needs no graphics.
//!
//! ```
//! use florigen_growth::{Model, Timeline};
//!
//! let model = Model::from_text("derivation length: 3\naxiom: A\nA -> F [+A] [-A]")?;
//! let mut timeline = Timeline::new(model);
//! assert_eq!(timeline.word(1)?, "F[+A][-A]");
//!
//! let scene = timeline.scene(2.5)?;
//! assert_eq!(scene.segments.len(), 7);
//! assert!(scene.triangles() > 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

// Each of these uses only those to its right, and the plain types beside them:
//   ending → timeline → kind → step → drawing → checkpoint → layer → model
//   ending → load → layer → model
// The exception is `Model::kind`, through which any of them may ask what a kind of plant can do.

mod allocator;
mod checkpoint;
mod drawing;
mod ending;
mod environment;
mod events;
pub mod gallery;
#[doc(hidden)]
pub mod internal;
mod kind;
mod layer;
mod load;
mod location;
mod model;
mod options;
mod step;
mod timeline;

pub use allocator::Allocator;
pub use drawing::colouring::Colouring;
pub use ending::load;
pub use environment::{Environment, Extensions, Query};
pub use events::{Action, Event, Events, Target};
pub use florigen_rewrite::{Cancel, FileWrite, Halt, Limits, Output};
pub use florigen_scene::{Scene, Staging};
pub use florigen_syntax::{Diagnostic, Dialect, Disk, Files, MemoryFiles, Remedy, Severity, Sources, Span};
pub use load::Loaded;
pub use location::locate;
pub use model::{Aim, Model, Parameter, Playback, Shot, Subject};
pub use options::{Companions, Forces, Options};
pub use timeline::{Ancestor, Census, Columns, Inspection, ModuleNames, Part, Parts, Sphere, Stage, Timeline, Track};
