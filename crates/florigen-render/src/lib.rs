//! Draws a [`Scene`](florigen_scene::Scene) with wgpu: into an image, or into a texture of your own.
//!
//! The viewer, stills and videos all go through the same passes, so they look the same.
//!
//! ```
//! use florigen_growth::{Model, Timeline};
//! use florigen_render::{Hull, Picture, Renderer, wgpu};
//!
//! let model = Model::from_text("axiom: F @O(0.5)")?;
//! let scene = Timeline::new(model.clone()).scene(0.0)?;
//! let picture = Picture::new([320, 240], model.staging(), &Hull::of(&scene));
//!
//! // On a device of the renderer's own, into main memory.
//! let image = Renderer::new()?.draw(&scene, &picture)?;
//!
//! // On your device, into your texture.
//! # let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
//! # let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
//! let texture = device.create_texture(&wgpu::TextureDescriptor {
//!     label: Some("plant"),
//!     size: wgpu::Extent3d { width: 320, height: 240, depth_or_array_layers: 1 },
//!     mip_level_count: 1,
//!     sample_count: 1,
//!     dimension: wgpu::TextureDimension::D2,
//!     format: wgpu::TextureFormat::Bgra8UnormSrgb,
//!     usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
//!     view_formats: &[],
//! });
//! Renderer::on_device(&device, &queue)?.draw_to(&scene, &picture, &texture)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod adapters;
mod batch;
mod buffers;
mod camera;
mod coarse;
mod contact;
mod drawing;
mod error;
mod gpu;
mod guard;
mod highlight;
mod hull;
mod labels;
mod lens;
mod masks;
mod meshes;
mod picture;
mod pipelines;
mod planner;
mod proxy;
mod readback;
mod reliefs;
mod renderer;
mod segments;
mod shaders;
mod shapes;
mod sight;
mod stage;
mod stereo;
mod sway;
mod targets;
mod text;
mod textures;
mod uniforms;
mod upload;
mod wood;

pub use camera::Camera;
pub use error::Error;
pub use guard::is_catching_panics;
pub use highlight::Highlight;
pub use hull::Hull;
pub use image::RgbaImage;
pub use masks::Masks;
pub use picture::{Picture, Quality};
pub use renderer::{Renderer, Work};
pub use stereo::Stereo;
/// The version whose devices and textures a [`Renderer`] accepts.
pub use wgpu;

/// What Florigen's other crates and the tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::adapters::Adapters;
    pub use crate::coarse::{Coarsener, least_triangles, simplified};
    pub use crate::drawing::Drawing;
    pub use crate::gpu::Gpu;
    pub use crate::renderer::RendererInternals;
    pub use crate::text::{text_width, write_text};
}
