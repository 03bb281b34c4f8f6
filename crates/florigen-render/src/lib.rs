//! Draws a [`Scene`](florigen_turtle::Scene) into an image with wgpu.
//!
//! The viewer, stills and videos all go through [`Renderer::draw`], so they look the same.

mod buffers;
mod camera;
mod gpu;
mod highlight;
mod hull;
mod labels;
mod meshes;
mod picture;
mod pipelines;
mod renderer;
mod segments;
mod stereo;
mod targets;
mod textures;
mod uniforms;
mod upload;

pub use camera::Camera;
pub use gpu::Error;
pub use highlight::Highlight;
pub use hull::Hull;
pub use image::RgbaImage;
#[doc(hidden)]
pub use labels::{text_width, write_text};
pub use picture::{Picture, Quality};
pub use renderer::{Renderer, Work};
pub use stereo::Stereo;
