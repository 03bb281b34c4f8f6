//! Drawing one picture in slices, each short enough for the window's own frames to get in between.

use std::sync::Arc;
use std::time::{Duration, Instant};

use florigen_growth::Scene;
use florigen_render::{Error, Gpu, Picture, Renderer};

use crate::viewer::image::Image;

/// About the longest that a key press waits for the device.
const SLICE: Duration = Duration::from_millis(7);
/// The cost of a slice, in triangles, at first and at most. Costs are rough, so a run of cheap slices proves little.
const SOFTWARE_ALLOWANCES: [f32; 2] = [1.5e4, 2.2e4];
const CARD_ALLOWANCES: [f32; 2] = [4e6, 1e8];
const LEAST_ALLOWANCE: f32 = 2e3;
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
    allowance: f32,
    most_allowance: f32,
    /// The latest, whose textures are used again when the window has let go of them.
    images: Vec<Arc<Image>>,
    /// A software driver compiles a pipeline only when it first draws with it.
    has_unused_pipelines: bool,
}

impl Easel {
    pub fn new(gpu: Option<Gpu>) -> Result<Easel, Error> {
        let renderer = gpu.map_or_else(Renderer::new, Renderer::on)?;
        let [allowance, most_allowance] = if renderer.is_software() { SOFTWARE_ALLOWANCES } else { CARD_ALLOWANCES };
        Ok(Easel { renderer, allowance, most_allowance, images: Vec::new(), has_unused_pipelines: true })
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
        loop {
            let turn = gpu.take_turn();
            // The window's frame may be ahead in the queue, waiting for the display. That is not the plant's time.
            gpu.wait_for(&gpu.guarded(|| Ok(gpu.queue.submit([])))?)?;
            let start = Instant::now();
            let (submission, spent) = drawing.submit(self.allowance)?;
            gpu.wait_for(&submission)?;
            let slice = start.elapsed();
            drop(turn);
            took += slice;
            if !self.has_unused_pipelines && (slice > SLICE || spent > 0.5 * self.allowance) {
                let fitting =
                    (spent * SLICE.div_duration_f32(slice)).clamp(0.25 * self.allowance, 2.0 * self.allowance);
                self.allowance = fitting.clamp(LEAST_ALLOWANCE, self.most_allowance);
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
