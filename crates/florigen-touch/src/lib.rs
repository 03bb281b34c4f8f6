//! Finding the part of a [`Scene`](florigen_scene::Scene) under a pointer or against a probe.
//!
//! [`pick`] follows a [`Ray`] to the first surface that it meets. [`Bodies`] gives the force on a haptic [`Probe`].

#![warn(missing_docs)]

mod pick;
mod probe;
mod ray;

pub use pick::{Hit, Picker, pick};
pub use probe::{Bodies, Probe, Touch};
pub use ray::Ray;
