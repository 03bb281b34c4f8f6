//! Sways a [`Scene`](florigen_scene::Scene) in the wind. The same scene, wind and second always give the same result.
//!
//! ```
//! use florigen_growth::{Model, Timeline};
//! use florigen_wind::{Rig, Wind};
//!
//! let calm = Timeline::new(Model::from_text("axiom: F F [+F ~leaf] F")?).scene(0.0)?;
//! let rig = Rig::new(calm.clone());
//! let swayed = rig.pose(&Wind::new(1.0), 2.5).scene();
//! assert_ne!(swayed.segments[3].end, calm.segments[3].end);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod air;
mod pose;
mod rig;
mod skeleton;

pub use air::Wind;
pub use pose::Pose;
pub use rig::Rig;

/// Fewer bones or organs are not worth waking another core for.
const LEAST_FOR_A_CORE: usize = 8192;
