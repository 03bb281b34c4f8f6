//! The renderer: its device, and the ways to ask it for a picture.

use std::sync::Arc;

use florigen_scene::Scene;
use image::RgbaImage;

use crate::adapters::Adapters;
use crate::drawing::Drawing;
use crate::gpu::Gpu;
use crate::pipelines::{Primitive, Variant};
use crate::planner::Planner;
use crate::readback::{Tile, unpremultiply};
use crate::sway::drawable;
use crate::targets::Margins;
use crate::{Error, Picture, Quality};

/// An image with more pixels than a 5K screen, counted before it is reduced, is drawn in tiles.
const MOST_TILE_PIXELS: u32 = 5120 * 2880;
/// The cost that is sent at a time. A weak card does it well within the two seconds that Windows allows.
const SLICE_COST: f32 = 2e7;

/// What the last picture cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Draw calls, over all passes and tiles.
    pub draw_calls: usize,
    /// Bytes of geometry, and of the wind's tables, sent to the device.
    pub uploaded_bytes: usize,
}

/// Draws scenes on a graphics device. It keeps the last scenes there, so moving the camera is cheap.
///
/// wgpu panics when a driver resets. The renderer returns that as an error, but the program's panic hook still sees
/// it; [`is_catching_panics`](crate::is_catching_panics) shows how to keep it from being printed.
pub struct Renderer {
    gpu: Gpu,
    /// `None` on a device that was lent, which the renderer cannot replace.
    adapters: Option<Adapters>,
    planner: Planner,
    /// Whether the last picture was sent to its end. If not, its shadow map must not be used again.
    is_complete: bool,
    tile: Option<Tile>,
    most_tile_pixels: u32,
    work: Work,
}

impl Renderer {
    /// Opens the best device that works, which may be a software rasteriser.
    pub fn new() -> Result<Renderer, Error> {
        Self::open(Adapters::default())
    }

    fn open(mut adapters: Adapters) -> Result<Renderer, Error> {
        let renderer = adapters.open(|_, _, gpu| Self::on(gpu))?;
        Ok(Renderer { adapters: Some(adapters), ..renderer })
    }

    /// Draws on a device of yours. wgpu's default limits are enough, and its error handlers are left alone.
    ///
    /// Without `Features::POLYGON_MODE_LINE`, cpfg's wireframes are drawn solid.
    pub fn on_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Renderer, Error> {
        Self::on(Gpu::lent(device, queue))
    }

    /// The device's name.
    pub fn device_name(&self) -> &str {
        &self.gpu.info.name
    }

    /// Whether the processor does the drawing.
    pub fn is_software(&self) -> bool {
        self.gpu.is_software()
    }

    /// If a better adapter could not be used: a sentence that names both, and the cause.
    pub fn fallback(&self) -> Option<String> {
        self.adapters.as_ref()?.fallback()
    }

    /// What the last picture cost.
    pub fn work(&self) -> Work {
        self.work
    }

    /// The picture, in sRGB with straight alpha.
    pub fn draw(&mut self, scene: &Arc<Scene>, picture: &Picture) -> Result<RgbaImage, Error> {
        let mut image = self.draw_premultiplied(scene, picture)?;
        if picture.transparent {
            image.pixels_mut().for_each(unpremultiply);
        }
        Ok(image)
    }

    pub(crate) fn draw_premultiplied(&mut self, scene: &Arc<Scene>, picture: &Picture) -> Result<RgbaImage, Error> {
        check_size(picture)?;
        self.work = Work::default();
        let (scene, picture) = &drawable(&self.gpu, scene, picture);
        let size = self.tile_size(picture);
        let tile = match self.tile.take().filter(|tile| tile.size == size) {
            Some(tile) => tile,
            None => self.gpu.guarded(|| Ok(Tile::new(&self.gpu, size)))?,
        };
        let mut image = RgbaImage::new(picture.size[0], picture.size[1]);
        let starts = |axis: usize| (0..picture.size[axis]).step_by(size[axis] as usize);
        for corner in starts(1).flat_map(|y| starts(0).map(move |x| [x, y])) {
            let drawing = self.begin_part(scene, picture, &tile.texture, corner)?;
            self.submit_all(drawing)?;
            tile.read(&self.gpu, &mut image, corner)?;
        }
        self.tile = Some(tile);
        if let Some(adapters) = &mut self.adapters {
            adapters.note_success();
        }
        Ok(image)
    }

    /// Replaces a renderer that has given this error with one on a new device: on the same adapter after a driver
    /// reset, and on the next if one keeps failing. The error comes back if that cannot help, or the device was lent.
    pub fn recover(mut self, error: Error) -> Result<Renderer, Error> {
        let Some(mut adapters) = self.adapters.take() else { return Err(error) };
        drop(self);
        if adapters.note_failure(&error) { Self::open(adapters) } else { Err(error) }
    }

    /// Submits the picture to the device's queue without waiting for it, and without passing through main memory.
    ///
    /// The texture is a render attachment of the picture's size, in any colour format that can be blended. It ends up
    /// holding sRGB values with premultiplied alpha, whether or not its format says sRGB.
    pub fn draw_to(&mut self, scene: &Arc<Scene>, picture: &Picture, target: &wgpu::Texture) -> Result<(), Error> {
        let drawing = self.begin(scene, picture, target)?;
        self.submit_all(drawing)
    }

    fn submit_all(&mut self, mut drawing: Drawing) -> Result<(), Error> {
        while !drawing.is_complete() {
            self.submit_slice(&mut drawing, SLICE_COST)?;
        }
        Ok(())
    }

    fn begin_part(
        &mut self,
        scene: &Arc<Scene>,
        picture: &Picture,
        target: &wgpu::Texture,
        corner: [u32; 2],
    ) -> Result<Drawing, Error> {
        let Self { gpu, planner, work, is_complete, .. } = self;
        if !*is_complete {
            planner.forget_shadows();
        }
        let known_pipelines = planner.pipelines.count();
        let planned = gpu.guarded(|| {
            work.uploaded_bytes += planner.upload(gpu, scene, picture);
            Ok(planner.plan(gpu, scene, picture, target, corner))
        });
        let has_new_pipelines = planner.pipelines.count() > known_pipelines;
        if planned.is_err() {
            // What could not be made must not be kept, or a smaller picture would fail too.
            *planner = gpu.guarded(|| Ok(Planner::new(gpu)))?;
        }
        let passes = planned?;
        *is_complete = false;
        Ok(Drawing::new(passes, has_new_pipelines))
    }

    fn longest_side(&self, picture: &Picture) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d - 2 * Margins::of(picture).sum()
    }

    fn tile_size(&self, picture: &Picture) -> [u32; 2] {
        let factor = picture.supersampling.clamp(1, 4);
        let [width, height] = picture.size.map(|side| u64::from(side * factor));
        let mut longest = self.longest_side(picture);
        if width * height > self.most_tile_pixels.into() {
            longest = longest.min(self.most_tile_pixels.isqrt());
        }
        picture.size.map(|side| side.div_ceil(side.div_ceil((longest / factor).max(1))))
    }

    fn check_target(&self, picture: &Picture, target: &wgpu::Texture) -> Result<(), Error> {
        let [width, height] = picture.size;
        let format = target.format();
        let abilities = format.guaranteed_format_features(self.gpu.device.features()).flags;
        let longest = self.longest_side(picture);
        let fault = if [target.width(), target.height()] != picture.size {
            format!("it is {} by {} pixels, and the picture {width} by {height}", target.width(), target.height())
        } else if !target.usage().contains(wgpu::TextureUsages::RENDER_ATTACHMENT) {
            "it is not a render attachment".to_owned()
        } else if target.sample_count() != 1 || target.dimension() != wgpu::TextureDimension::D2 {
            "it is multisampled, or not 2D".to_owned()
        } else if !abilities.contains(wgpu::TextureFormatFeatureFlags::BLENDABLE) {
            format!("its format is {format:?}")
        } else if width.max(height) * picture.supersampling.clamp(1, 4) > longest {
            format!("supersampled, the picture passes the device's limit of {longest} pixels a side")
        } else {
            return Ok(());
        };
        Err(Error::Target(fault))
    }
}

/// The methods of a [`Renderer`] that only the viewer and the tests use.
pub trait RendererInternals: Sized {
    /// Draws on a device that is already open.
    fn on(gpu: Gpu) -> Result<Self, Error>;

    /// The device that it draws on.
    fn gpu(&self) -> &Gpu;

    /// As [`Renderer::draw_to`], but the caller sends the picture a slice at a time. Any earlier drawing is given up,
    /// and must not be continued.
    fn begin(&mut self, scene: &Arc<Scene>, picture: &Picture, target: &wgpu::Texture) -> Result<Drawing, Error>;

    /// Sends the next slice, of about the cost allowed, and gives its true cost. It always makes some progress.
    fn submit_slice(&mut self, drawing: &mut Drawing, allowance: f32) -> Result<f32, Error>;

    /// Lowers the size at which geometry is split over several buffers.
    fn limit_buffers(&mut self, bytes: usize);

    /// Lowers the size at which an image is drawn in tiles.
    fn limit_tiles(&mut self, pixels: u32);
}

impl RendererInternals for Renderer {
    fn on(gpu: Gpu) -> Result<Renderer, Error> {
        let planner = gpu.guarded(|| {
            let mut planner = Planner::new(&gpu);
            // A driver that cannot compile the usual pipeline is found out now, while another can be chosen.
            let samples = Quality::High.samples();
            let shadow_taps = Quality::High.shadows().1;
            planner.pipelines.get(Primitive::Mesh, Variant { samples, shadow_taps, ..Variant::default() });
            Ok(planner)
        })?;
        Ok(Renderer {
            gpu,
            adapters: None,
            planner,
            is_complete: true,
            tile: None,
            most_tile_pixels: MOST_TILE_PIXELS,
            work: Work::default(),
        })
    }

    fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    fn begin(&mut self, scene: &Arc<Scene>, picture: &Picture, target: &wgpu::Texture) -> Result<Drawing, Error> {
        check_size(picture)?;
        self.check_target(picture, target)?;
        self.work = Work::default();
        let (scene, picture) = &drawable(&self.gpu, scene, picture);
        self.begin_part(scene, picture, target, [0, 0])
    }

    fn submit_slice(&mut self, drawing: &mut Drawing, allowance: f32) -> Result<f32, Error> {
        let slice = drawing.submit(&self.gpu, allowance)?;
        self.work.draw_calls += slice.draw_calls;
        self.is_complete = drawing.is_complete();
        Ok(slice.spent)
    }

    fn limit_buffers(&mut self, bytes: usize) {
        self.gpu.max_buffer_bytes = bytes;
    }

    fn limit_tiles(&mut self, pixels: u32) {
        self.most_tile_pixels = pixels;
    }
}

fn check_size(picture: &Picture) -> Result<(), Error> {
    let is_possible = picture.size.iter().all(|side| (1..=Picture::MAX_SIDE).contains(side));
    if is_possible { Ok(()) } else { Err(Error::Size(picture.size[0], picture.size[1])) }
}
