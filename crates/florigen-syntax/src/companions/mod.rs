//! The files that accompany a cpfg model.

pub mod animation;
pub mod background;
pub mod colours;
pub mod contour;
pub mod function;
pub mod panel;
pub mod sgi;
pub mod specifications;
mod spline;
pub mod surface;
pub mod view;
mod words;
