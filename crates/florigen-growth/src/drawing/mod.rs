//! Sending the turtle over a checkpoint: to draw it, to blend it with the next, or to find where a module is.
//!
//! Nothing here keeps state from one call to the next, or makes a step.

pub(crate) mod attachment;
pub(crate) mod colouring;
pub(crate) mod descent;
pub(crate) mod parts;
pub(crate) mod selection;
pub(crate) mod walk;
