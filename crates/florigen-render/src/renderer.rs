//! The passes that make one picture.

use std::sync::Arc;

use florigen_turtle::{Bounds, Projection, Scene, SkyGrid as Grid};
use glam::{Mat4, UVec3, Vec4};
use image::RgbaImage;
use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::util::DeviceExt;

use crate::gpu::Gpu;
use crate::picture::has_ground;
use crate::pipelines::{Pass, Pipelines, Primitive, Variant};
use crate::segments::SegmentForms;
use crate::targets::{Shadows, Tile};
use crate::uniforms::Frame;
use crate::upload::Upload;
use crate::{Error, Picture, highlight, labels, stereo};

/// Larger pictures are drawn in tiles. It is a multiple of every supersampling factor.
const TILE_SIDE: u32 = 2040;

/// What the last picture cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Draw calls, over all passes and tiles.
    pub draw_calls: usize,
    /// Bytes of geometry sent to the device.
    pub uploaded_bytes: usize,
}

/// A graphics device that draws scenes off screen. It keeps the last scene, so moving the camera is cheap.
pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    forms: SegmentForms,
    frame: wgpu::Buffer,
    /// Repeating, and clamping.
    samplers: [wgpu::Sampler; 2],
    /// The plant and the scenery.
    uploads: [Option<Upload>; 2],
    sky: Option<(Grid, wgpu::TextureView)>,
    shadows: Option<Shadows>,
    /// What the shadows were last drawn for.
    shadowed: Option<(Mat4, [f32; 2], Option<Bounds>)>,
    tile: Option<Tile>,
    work: Work,
}

impl Renderer {
    /// Opens the best device there is, which may be a software rasteriser.
    pub fn new() -> Result<Renderer, Error> {
        let gpu = Gpu::open()?;
        let sampler = |address_mode| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address_mode,
                address_mode_v: address_mode,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..Default::default()
            })
        };
        let renderer = Renderer {
            pipelines: Pipelines::new(&gpu),
            forms: SegmentForms::new(&gpu),
            frame: gpu.buffer(&[0; size_of::<Frame>()], wgpu::BufferUsages::UNIFORM),
            samplers: [wgpu::AddressMode::Repeat, wgpu::AddressMode::ClampToEdge].map(sampler),
            gpu,
            uploads: [None, None],
            sky: None,
            shadows: None,
            shadowed: None,
            tile: None,
            work: Work::default(),
        };
        renderer.gpu.check().map(|()| renderer)
    }

    /// Lowers the size at which geometry is split over several buffers.
    #[doc(hidden)]
    pub fn limit_buffers(&mut self, bytes: usize) {
        self.gpu.max_buffer_bytes = bytes;
    }

    /// Ends the device, as a failing driver would.
    #[doc(hidden)]
    pub fn lose_device(&self) {
        self.gpu.device.destroy();
    }

    /// The device's name.
    pub fn device_name(&self) -> &str {
        &self.gpu.info.name
    }

    /// Whether the processor does the drawing.
    pub fn is_software(&self) -> bool {
        self.gpu.info.device_type == wgpu::DeviceType::Cpu
    }

    /// What the last picture cost.
    pub fn work(&self) -> Work {
        self.work
    }

    /// The picture, in sRGB with straight alpha.
    pub fn draw(&mut self, scene: &Arc<Scene>, picture: &Picture) -> Result<RgbaImage, Error> {
        let [width, height] = picture.size;
        if !picture.size.iter().all(|side| (1..=Picture::MAX_SIDE).contains(side)) {
            return Err(Error::Size(width, height));
        }
        self.work = Work::default();
        let Some(kind) = picture.stereo else { return self.draw_eye(scene, picture, 0.0) };
        let eye = Picture { size: kind.eye_size(picture.size), stereo: None, ..picture.clone() };
        let left = self.draw_eye(scene, &eye, -stereo::EYE_OFFSET)?;
        Ok(kind.join(&left, self.draw_eye(scene, &eye, stereo::EYE_OFFSET)?, picture.size))
    }

    fn draw_eye(&mut self, scene: &Arc<Scene>, picture: &Picture, eye_offset: f32) -> Result<RgbaImage, Error> {
        let (factor, space) = (picture.supersampling.clamp(1, 4), picture.stage.union(scene.bounds));
        let size = picture.size.map(|side| side * factor);
        let groups = self.prepare(scene, picture, space);
        let last_source = self.uploads[0].as_ref().map_or(0, |upload| upload.last_source);
        let mut frame = Frame::new(scene, last_source, picture, space, size);
        if eye_offset != 0.0 {
            frame.clip_from_world *= picture.camera.parallax(eye_offset);
        }

        let tile_size = size.map(|side| side.div_ceil(side.div_ceil(TILE_SIDE)).next_multiple_of(factor));
        self.tile.take_if(|tile| (tile.size, tile.samples) != (tile_size, picture.quality.samples()));
        let tile = self.tile.take().unwrap_or_else(|| Tile::new(&self.gpu, tile_size, picture.quality.samples()));
        let mut image = RgbaImage::new(picture.size[0], picture.size[1]);
        let starts = |axis: usize| (0..size[axis]).step_by(tile_size[axis] as usize);
        for offset in starts(1).flat_map(|y| starts(0).map(move |x| [x, y])) {
            self.gpu.queue.write_buffer(&self.frame, 0, bytemuck::bytes_of(&frame.for_tile(offset, tile_size, size)));
            let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
            self.cast_shadows(&mut encoder, &groups, picture, &frame);
            self.draw_tile(&mut encoder, &tile, &groups, picture, &frame);
            tile.read(&self.gpu, encoder, &mut image, offset, factor)?;
        }
        self.tile = Some(tile);
        if picture.transparent {
            image.pixels_mut().for_each(unpremultiply);
        }
        labels::write_labels(&mut image, scene, frame.clip_from_world, picture.pixel_scale);
        Ok(image)
    }

    /// Uploads what has changed, and gives bind group 0 for each upload.
    fn prepare(&mut self, scene: &Arc<Scene>, picture: &Picture, space: Bounds) -> Vec<wgpu::BindGroup> {
        let gpu = &self.gpu;
        for (layer, scene) in [Some(scene), picture.staging.scenery.as_ref()].into_iter().enumerate() {
            let slot = &mut self.uploads[layer];
            if slot.as_ref().map(|upload| Arc::as_ptr(&upload.scene)) != scene.map(Arc::as_ptr) {
                *slot = scene.map(|scene| Upload::new(gpu, scene, slot.take(), layer == 0));
                self.work.uploaded_bytes += scene.map_or(0, |scene| scene.bytes());
                (self.sky, self.shadowed) = (None, None);
            }
        }
        let grid = if picture.staging.classic.is_some() { Grid::OPEN } else { Grid::around(space) };
        self.sky.take_if(|(known, _)| *known != grid);
        let (_, sky) = self.sky.get_or_insert_with(|| (grid, sky_texture(gpu, grid.cells, &grid.visibility(scene))));
        let map =
            picture.staging.classic.iter().flat_map(|classic| &classic.colour_map).map(|colour| colour.extend(1.0));
        let map = gpu.buffer(bytemuck::cast_slice(&map.collect::<Vec<_>>()), wgpu::BufferUsages::STORAGE);
        let [repeating, clamping] = self.samplers.each_ref().map(Sampler);
        let bind = |(upload, highlights): (&Upload, &[_])| {
            let highlights =
                gpu.buffer(bytemuck::cast_slice(&highlight::changes(highlights)), wgpu::BufferUsages::STORAGE);
            let [frame, materials, map] = [&self.frame, &upload.materials, &map].map(wgpu::Buffer::as_entire_binding);
            let resources = [
                frame,
                materials,
                map,
                TextureView(&upload.layers.view),
                repeating.clone(),
                TextureView(sky),
                clamping.clone(),
                highlights.as_entire_binding(),
            ];
            gpu.bind(&self.pipelines.layouts[0], &resources)
        };
        self.uploads.iter().flatten().zip([&picture.highlights[..], &[]]).map(bind).collect()
    }

    fn cast_shadows(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        groups: &[wgpu::BindGroup],
        picture: &Picture,
        frame: &Frame,
    ) {
        let variant = Variant { samples: 1, ..Variant::default() };
        let (side, casts) = (picture.quality.shadows().0, shadow_taps(picture) > 0);
        if self.shadows.take_if(|shadows| casts && shadows.side != side).is_some() {
            self.shadowed = None;
        }
        let shadows = self.shadows.get_or_insert_with(|| Shadows::new(&self.gpu, &self.pipelines, side));
        // Pixel lines take their width from the camera, so zooming changes their shadows too.
        let ground = has_ground(&picture.staging, &picture.stage).then_some(picture.stage);
        let cause = (frame.shadow_from_world, [frame.pixel, frame.sun.w], ground);
        if !casts || self.shadowed.replace(cause) == Some(cause) {
            return;
        }
        let (pipelines, draw_calls) = (&mut self.pipelines, &mut self.work.draw_calls);
        // A soft shadow hides more detail than one texel.
        let mut pass =
            Pass { pass: shadows.begin_map(encoder), pipelines, variant, pixel: 3.0 * frame.shadow_texel, draw_calls };
        for (upload, group) in self.uploads.iter().flatten().zip(groups) {
            pass.variant = Variant {
                shadow_pass: true,
                textured: !upload.scene.textures.is_empty(),
                classic: picture.staging.classic.is_some(),
                ..variant
            };
            pass.pass.set_bind_group(0, group, &[]);
            upload.meshes.draw(&mut pass);
            upload.segments.draw(&mut pass, &self.forms);
            upload.segments.draw_faint(&mut pass, &self.forms);
        }
        drop(pass);
        if ground.is_some() {
            let mut pass = Pass { pass: shadows.begin_ground(encoder), pipelines, variant, pixel: 0.0, draw_calls };
            pass.pass.set_bind_group(0, &groups[0], &[]);
            pass.pass.set_bind_group(1, &shadows.groups[0], &[]);
            pass.draw_square(Primitive::GroundShade);
        }
    }

    fn draw_tile(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        tile: &Tile,
        groups: &[wgpu::BindGroup],
        picture: &Picture,
        frame: &Frame,
    ) {
        let (classic, [centre, edge]) = (picture.staging.classic.as_ref(), picture.background());
        let variant = Variant {
            classic: classic.is_some(),
            wireframe: classic.is_some_and(|classic| classic.wireframe),
            shadow_taps: shadow_taps(picture),
            samples: tile.samples,
            ..Variant::default()
        };
        // Detail is chosen for the near side of the plant, which looks largest.
        let camera = &picture.camera;
        let nearest = (camera.eye().distance(picture.stage.centre()) - picture.stage.size().length() / 2.0)
            .max(0.5 * camera.distance());
        let pixel = frame.pixel * if camera.projection == Projection::Perspective { nearest } else { 1.0 };
        let pass = tile.begin(encoder, if picture.transparent { Vec4::ZERO } else { centre.extend(1.0) });
        let mut pass =
            Pass { pass, pipelines: &mut self.pipelines, variant, pixel, draw_calls: &mut self.work.draw_calls };
        for (index, group) in
            (0..).zip(groups.iter().take(1).chain(self.shadows.iter().flat_map(|shadows| &shadows.groups)))
        {
            pass.pass.set_bind_group(index, group, &[]);
        }
        if !picture.transparent && centre != edge {
            pass.draw_square(Primitive::Backdrop);
        }
        if variant.shadow_taps > 0 && has_ground(&picture.staging, &picture.stage) {
            pass.draw_square(Primitive::Ground);
        }
        for (clear_pass, faint) in [(false, false), (false, true), (true, false), (true, true)] {
            for (upload, group) in
                self.uploads.iter().flatten().zip(groups).filter(|(upload, _)| !clear_pass || upload.has_clear_parts)
            {
                pass.variant = Variant { clear_pass, textured: !upload.scene.textures.is_empty(), ..variant };
                pass.pass.set_bind_group(0, group, &[]);
                if faint {
                    upload.segments.draw_faint(&mut pass, &self.forms);
                } else {
                    upload.meshes.draw(&mut pass);
                    upload.segments.draw(&mut pass, &self.forms);
                }
            }
        }
    }
}

fn shadow_taps(picture: &Picture) -> u32 {
    if picture.staging.classic.as_ref().is_none_or(|classic| classic.shadows) { picture.quality.shadows().1 } else { 0 }
}

fn sky_texture(gpu: &Gpu, cells: UVec3, visibility: &[u8]) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: cells.x, height: cells.y, depth_or_array_layers: cells.z },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D3,
        format: wgpu::TextureFormat::R8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    gpu.device
        .create_texture_with_data(&gpu.queue, &descriptor, Default::default(), visibility)
        .create_view(&Default::default())
}

fn unpremultiply(image::Rgba([red, green, blue, alpha]): &mut image::Rgba<u8>) {
    for channel in [red, green, blue] {
        *channel = (u32::from(*channel) * 255).checked_div((*alpha).into()).map_or(0, |value| value.min(255) as u8);
    }
}
