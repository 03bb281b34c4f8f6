//! The renderer on the painter's device, and the images that it draws into.

use std::sync::Arc;
use std::time::Duration;

use florigen_growth::Scene;
use florigen_render::internal::{Drawing, Gpu, RendererInternals, least_triangles};
use florigen_render::{Error, Picture, Quality, Renderer};

use super::slicer::{Slice, Slicer};
use crate::image::Image;

/// There is one at rest, and three that move: on show, on its way there, and being drawn.
const MOST_IMAGES: usize = 4;
/// A larger plant is coarse even at rest. In software, the device's copy is in main memory too.
const MOST_SOFTWARE_BYTES: usize = 64 << 20;
const MOST_CARD_BYTES: usize = 512 << 20;

/// A picture that is being sent to the device in slices, each short enough for the window's frames to get in between.
pub(super) struct PartialPicture {
    pub image: Arc<Image>,
    pub quality: Quality,
    drawing: Drawing,
    /// Costs are in triangles.
    whole_cost: f32,
    last_slice_cost: f32,
    /// The device's time so far. It is `None` if that includes compiling shaders, which later pictures need not do.
    pub device_time: Option<Duration>,
}

impl PartialPicture {
    pub fn is_complete(&self) -> bool {
        self.drawing.is_complete()
    }

    /// How much of it has been sent, from 0 to 1.
    pub fn share(&self) -> f32 {
        1.0 - self.drawing.cost_left() / self.whole_cost.max(1.0)
    }
}

pub(super) struct Device {
    renderer: Renderer,
    slicer: Slicer,
    /// The latest images, whose textures are used again when the window has let go of them.
    images: Vec<Arc<Image>>,
    /// A software driver compiles a pipeline only when it first draws with it.
    has_unused_pipelines: bool,
}

impl Device {
    pub fn new(renderer: Renderer) -> Device {
        let slicer = Slicer::new(renderer.is_software());
        Device { renderer, slicer, images: Vec::new(), has_unused_pipelines: true }
    }

    pub fn gpu(&self) -> &Gpu {
        self.renderer.gpu()
    }

    pub fn is_software(&self) -> bool {
        self.renderer.is_software()
    }

    /// The triangles that keep a scene within the memory that the device may use for it.
    pub fn most_triangles(&self, scene: &Scene) -> usize {
        let most_bytes = if self.is_software() { MOST_SOFTWARE_BYTES } else { MOST_CARD_BYTES };
        match scene.bytes() {
            bytes if bytes <= most_bytes => usize::MAX,
            bytes => (least_triangles(scene) as f64 * most_bytes as f64 / bytes as f64) as usize,
        }
    }

    /// Uploads what a picture needs, and plans its passes. Any earlier picture is given up.
    pub fn begin(&mut self, scene: &Arc<Scene>, picture: &Picture, image: Arc<Image>) -> Result<PartialPicture, Error> {
        let drawing = self.renderer.begin(scene, picture, &image.texture)?;
        self.has_unused_pipelines |= drawing.has_new_pipelines();
        self.slicer.begin_picture();
        let device_time = (!self.has_unused_pipelines).then_some(Duration::ZERO);
        Ok(PartialPicture {
            image,
            quality: picture.quality,
            whole_cost: drawing.cost_left(),
            drawing,
            last_slice_cost: 0.0,
            device_time,
        })
    }

    pub fn submit_slice(&mut self, partial: &mut PartialPicture) -> Result<(), Error> {
        partial.last_slice_cost = self.renderer.submit_slice(&mut partial.drawing, self.slicer.allowance())?;
        Ok(())
    }

    /// Notes that the device has done the last slice, and how long that took.
    pub fn finish_slice(&mut self, partial: &mut PartialPicture, took: Duration) -> Result<(), Error> {
        self.gpu().check()?;
        if let Some(device_time) = &mut partial.device_time {
            *device_time += took;
            self.slicer.note(&Slice {
                pass_sizes: partial.drawing.last_pass_sizes(),
                cuts_pass: partial.drawing.is_within_pass(),
                cost: partial.last_slice_cost,
                took,
            });
        }
        if partial.is_complete() {
            self.has_unused_pipelines = false;
        }
        Ok(())
    }

    pub fn new_image(&self, size: [u32; 2]) -> Result<Arc<Image>, Error> {
        let gpu = self.gpu();
        gpu.guarded(|| Ok(Arc::new(Image::new(gpu, size))))
    }

    /// An image for a picture that will soon be replaced.
    pub fn reused_image(&mut self, size: [u32; 2]) -> Result<Arc<Image>, Error> {
        let is_free = |image: &Arc<Image>| Arc::strong_count(image) == 1 && image.size() == size;
        let image = match self.images.iter().position(is_free) {
            Some(index) => Arc::new(Image::in_texture(self.images.remove(index).texture.clone())),
            None => self.new_image(size)?,
        };
        self.images.insert(0, image.clone());
        self.images.truncate(MOST_IMAGES);
        Ok(image)
    }
}
