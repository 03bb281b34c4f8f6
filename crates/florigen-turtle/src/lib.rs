//! The 3D turtle, which walks a word and draws a [`Scene`].
//!
//! A program gets its scenes from `florigen-growth`. The types here are those of `florigen-scene`.

#![warn(missing_docs)]

mod build;
mod mark;
mod pose;
mod setup;
mod walk;

pub use florigen_scene::{
    Backdrop, Bounds, Classic, Finish, Framing, Instance, Label, Lamp, LineStyle, Material, Mesh, OrganMeshes,
    Projection, Scene, Segment, Shape, Staging, Texture, TextureMode, Vertex, Viewpoint,
};

/// What connects Florigen's crates. It is not a public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::build::{Builder, Lengths};
    pub use crate::mark::{
        Canvas, Corner, Figure, Limb, Motion, Nothing, Organ, Origin, Paint, Ring, Section, Spot, Stroke,
    };
    pub use crate::pose::{Axis, HalfAngles, Pose};
    pub use crate::setup::{Contour, Conventions, Setup, Surface, Tropism, TropismKind, WidthStep};
    pub use crate::walk::{Bookmark, Commands, Palette, Turtle};
}
