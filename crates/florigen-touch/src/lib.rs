//! Finding the part of a [`Scene`](florigen_scene::Scene) under a pointer or against a probe.

mod pick;
mod probe;

pub use pick::{Hit, Ray, pick};
pub use probe::{Bodies, Probe, Touch};
