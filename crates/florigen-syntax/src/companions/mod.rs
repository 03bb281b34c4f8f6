//! The files that accompany a cpfg model.

pub mod animation;
pub mod background;
pub mod colours;
pub mod contour;
pub mod environment;
pub mod function;
pub mod panel;
pub mod sgi;
pub mod specifications;
pub(crate) mod spline;
pub(crate) mod splines_in_text;
pub mod surface;
pub mod triangles;
pub mod view;
mod words;
