//! The fine detail of surfaces, as images: the veins of a blade, and bark.
//!
//! It connects Florigen's crates, and is not a public interface.

#![doc(hidden)]

mod bark;
mod relief;
mod veins;

pub use bark::Bark;
pub use relief::Relief;
pub use veins::{Network, Node, Pattern, Venation};
