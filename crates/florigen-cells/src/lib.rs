//! The topology and shape of two things that are not strings: layers of cells, and subdivided triangles.
//!
//! This crate knows nothing of labels or productions. `florigen-growth` is the way to use it:
//! items hidden from this documentation connect Florigen's crates and are not a public interface.

#![warn(missing_docs)]

mod division;
mod draw;
mod map;
mod relax;
mod terrain;

#[doc(hidden)]
pub use {
    division::{Division, Marker, Successor, WallOrigin, WallSegment},
    draw::Stroke,
    map::{Map, Side},
    relax::Relaxation,
    terrain::{Edges, Terrain},
};
