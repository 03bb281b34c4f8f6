//! Writes a [`Scene`](florigen_scene::Scene) in formats that other tools open: [`Glb`], [`Obj`] and [`Svg`].
//! [`Animation`] writes a series of scenes as growth that glTF plays, and [`measure`] gives the sizes of their parts.
//!
//! From a model's text to a mesh, with no graphics:
//!
//! ```
//! use florigen_export::Glb;
//! use florigen_growth::{Model, Timeline};
//!
//! let model = Model::from_text("derivation length: 5\naxiom: A\nA -> F [&(60) ~leaf] /(137.5) A")?;
//! let mut timeline = Timeline::new(model);
//! let scene = timeline.scene(4.5)?;
//! let names = timeline.module_names(4.5)?;
//!
//! let mut file = Vec::new();
//! Glb::new(&scene, glam::Vec3::Z).grouped_by(|source| names.get(source)).write(&mut file)?;
//! assert!(file.starts_with(b"glTF"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod animation;
mod bakery;
mod glb;
mod groups;
mod measures;
mod obj;
mod palette;
mod stems;
mod surface;
mod svg;

pub use animation::{Animation, Identity, TooLarge};
pub use glb::Glb;
pub use measures::{Measures, measure};
pub use obj::{Library, Obj};
pub use stems::triangle_count;
pub use svg::{Svg, View, flat_side};
