//! Drawing one picture in slices, each short enough for the window's own frames to get in between.

use std::sync::Arc;
use std::time::{Duration, Instant};

use florigen_growth::Scene;
use florigen_render::internal::{Gpu, RendererInternals};
use florigen_render::{Error, Picture, Renderer};

use super::slicer::{Slice, Slicer};
use crate::image::Image;

/// A refined one, and three that move: on show, on its way there, and being drawn.
const MOST_IMAGES: usize = 4;

/// How a picture is getting on.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// From 0 to 1.
    pub share: f32,
    /// The device's time so far. `None` if it includes compiling shaders, and says nothing of the next picture.
    pub took: Option<Duration>,
}

pub(super) struct Easel {
    renderer: Renderer,
    slicer: Slicer,
    /// The latest, whose textures are used again when the window has let go of them.
    images: Vec<Arc<Image>>,
    /// A software driver compiles a pipeline only when it first draws with it.
    has_unused_pipelines: bool,
}

impl Easel {
    pub fn new(gpu: Option<Gpu>) -> Result<Easel, Error> {
        let renderer = gpu.map_or_else(Renderer::new, Renderer::on)?;
        let slicer = Slicer::new(renderer.is_software());
        Ok(Easel { renderer, slicer, images: Vec::new(), has_unused_pipelines: true })
    }

    pub fn is_software(&self) -> bool {
        self.renderer.is_software()
    }

    /// Asks `goes_on` before each slice but the first. There is no image if it ever says no.
    pub fn draw(
        &mut self,
        scene: &Arc<Scene>,
        picture: &Picture,
        image: Arc<Image>,
        mut goes_on: impl FnMut(Progress) -> bool,
    ) -> Result<(Option<Arc<Image>>, Progress), Error> {
        let gpu = self.renderer.gpu().clone();
        let mut drawing = self.renderer.begin(scene, picture, &image.texture)?;
        self.has_unused_pipelines |= drawing.has_new_pipelines();
        let (cost, mut took) = (drawing.cost_left(), Duration::ZERO);
        self.slicer.begin_picture();
        loop {
            let turn = gpu.take_turn();
            // The window's frame may be ahead in the queue, waiting for the display. That is not the plant's time.
            gpu.flush()?;
            gpu.wait_until_idle()?;
            let start = Instant::now();
            let spent = self.renderer.submit_slice(&mut drawing, self.slicer.allowance())?;
            gpu.wait_until_idle()?;
            let slice = start.elapsed();
            drop(turn);
            took += slice;
            if !self.has_unused_pipelines {
                let pass_sizes = drawing.last_pass_sizes();
                self.slicer.note(&Slice { pass_sizes, cuts_pass: drawing.is_within_pass(), cost: spent, took: slice });
            }
            let share = 1.0 - drawing.cost_left() / cost.max(1.0);
            let progress = Progress { share, took: (!self.has_unused_pipelines).then_some(took) };
            if drawing.is_complete() {
                self.has_unused_pipelines = false;
                return Ok((Some(image), progress));
            }
            if !goes_on(progress) {
                return Ok((None, progress));
            }
        }
    }

    pub fn new_image(&self, size: [u32; 2]) -> Result<Arc<Image>, Error> {
        let gpu = self.renderer.gpu();
        gpu.guarded(|| Ok(Arc::new(Image::new(gpu, size))))
    }

    /// For a picture that will soon be replaced.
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
