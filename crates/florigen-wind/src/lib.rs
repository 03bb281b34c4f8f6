//! Sways a [`Scene`](florigen_scene::Scene) in the wind. The same scene, wind and second always give the same result.
//!
//! ```
//! use florigen_growth::{Model, Timeline};
//! use florigen_wind::{Rig, Wind};
//!
//! let calm = Timeline::new(Model::from_text("axiom: F F [+F ~leaf] F")?).scene(0.0)?;
//! let rig = Rig::new(calm.clone());
//! let pose = rig.pose(&Wind::new(1.0), 2.5);
//!
//! // To draw it, put this table in a picture's `sway`, and draw the calm scene.
//! let sway = pose.sway();
//! assert_ne!(sway.segment(&calm.segments[3]).end, calm.segments[3].end);
//!
//! // To export it or pick from it, make a scene.
//! assert_eq!(pose.scene().segments[3], sway.segment(&calm.segments[3]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod air;
mod pose;
mod rig;
mod skeleton;

pub use air::Wind;
pub use pose::Pose;
pub use rig::Rig;

/// Fewer nodes or sheets are not worth waking another core for.
const LEAST_FOR_A_CORE: usize = 8192;
