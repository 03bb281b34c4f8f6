//! Drawing on a lent device, in slices, and after a device is lost.

use florigen_growth::Model;
use florigen_render::internal::RendererInternals;
use florigen_render::{Error, Quality, Renderer, RgbaImage, Stereo, wgpu};
use glam::Vec2;
use wgpu::{TextureFormat, TextureUsages};

use crate::{TREE, differing, draw, flat, staged};

/// Another program's device, with the default limits and no features.
struct Host {
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Host {
    fn new() -> (Host, Renderer) {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.backends = wgpu::Backends::PRIMARY;
        let adapter = pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&Default::default())).unwrap();
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        let renderer = Renderer::on_device(&device, &queue).unwrap();
        (Host { device, queue }, renderer)
    }

    fn texture(&self, [width, height]: [u32; 2], format: TextureFormat) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            view_formats: &[],
        })
    }

    /// Of a texture whose width is a multiple of 64.
    fn read(&self, texture: &wgpu::Texture) -> RgbaImage {
        let size = 4 * texture.width() * texture.height();
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: size.into(),
            usage,
            mapped_at_creation: false,
        });
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * texture.width()), rows_per_image: None };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., |_| {});
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let mut image =
            RgbaImage::from_raw(texture.width(), texture.height(), buffer.get_mapped_range(..).unwrap().to_vec())
                .unwrap();
        if texture.format().remove_srgb_suffix() == TextureFormat::Bgra8Unorm {
            image.pixels_mut().for_each(|pixel| pixel.0.swap(0, 2));
        }
        image
    }
}

#[test]
fn a_lent_texture_of_any_format_gets_the_same_picture_as_an_image() {
    let (host, mut lent) = Host::new();
    let (scene, mut picture) = staged(Model::from_text(TREE).unwrap(), [128, 96]);
    for (format, supersampling, stereo) in [
        (TextureFormat::Rgba8Unorm, 1, None),
        (TextureFormat::Rgba8UnormSrgb, 1, Some(Stereo::Anaglyph)),
        (TextureFormat::Bgra8Unorm, 3, None),
        (TextureFormat::Bgra8UnormSrgb, 2, Some(Stereo::SideBySide)),
    ] {
        picture.supersampling = supersampling;
        picture.stereo = stereo;
        let texture = host.texture(picture.size, format);
        lent.draw_to(&scene, &picture, &texture).unwrap();
        assert_eq!(differing(&host.read(&texture), &draw(&(scene.clone(), picture.clone()))), 0.0, "{format:?}");
    }
}

#[test]
fn a_texture_that_does_not_suit_is_an_error_and_does_no_harm() {
    let (host, mut lent) = Host::new();
    let (scene, picture) = flat("axiom: @O(1)");
    for (texture, cause) in [
        (host.texture([64, 200], TextureFormat::Rgba8Unorm), "it is 64 by 200 pixels"),
        (host.texture([200, 200], TextureFormat::Rgba8Uint), "Rgba8Uint"),
        (host.texture([200, 200], TextureFormat::Depth32Float), "Depth32Float"),
    ] {
        let error = lent.draw_to(&scene, &picture, &texture).unwrap_err();
        assert!(matches!(error, Error::Target(_)) && error.to_string().contains(cause), "{error}");
    }
    assert_eq!(lent.draw(&scene, &picture).unwrap(), draw(&(scene, picture)));
}

#[test]
fn a_picture_is_the_same_however_it_is_sliced_and_after_one_that_was_given_up() {
    let (host, mut lent) = Host::new();
    let (scene, mut picture) = staged(Model::from_text(TREE).unwrap(), [192, 160]);
    let texture = host.texture(picture.size, TextureFormat::Rgba8Unorm);
    for (allowance, quality) in [(100.0, Quality::Draft), (777.0, Quality::High), (5000.0, Quality::Normal)] {
        // The sun follows the camera, so the shadows must be drawn anew.
        picture.camera.orbit(Vec2::new(1.0, 0.0));
        picture.quality = quality;
        let mut given_up = lent.begin(&scene, &picture, &texture).unwrap();
        lent.submit_slice(&mut given_up, 1.0).unwrap();

        let mut drawing = lent.begin(&scene, &picture, &texture).unwrap();
        let mut slices = 0;
        while !drawing.is_complete() {
            lent.submit_slice(&mut drawing, allowance).unwrap();
            slices += 1;
        }
        assert!(
            slices > 10 && host.read(&texture) == draw(&(scene.clone(), picture.clone())),
            "{quality:?} in {slices}"
        );
    }
}

#[test]
fn a_5k_window_draws_its_geometry_once() {
    let (host, mut lent) = Host::new();
    let (scene, mut picture) = flat("axiom: @O(0.1)");
    picture.size = [5120, 2880];
    picture.quality = Quality::Draft;
    lent.draw_to(&scene, &picture, &host.texture(picture.size, TextureFormat::Rgba8Unorm)).unwrap();
    assert_eq!(lent.work().draw_calls, 1);
    lent.draw(&scene, &picture).unwrap();
    assert_eq!(lent.work().draw_calls, 1);
}

#[test]
fn a_lost_device_is_an_error_until_the_renderer_recovers() {
    let (scene, picture) = flat("axiom: @O(1)");
    let mut renderer = Renderer::new().unwrap();
    let before = renderer.draw(&scene, &picture).unwrap();
    for _ in 0..4 {
        renderer.gpu().device.destroy();
        assert!(renderer.draw(&flat("axiom: F").0, &picture).is_err());
        let error = renderer.draw(&scene, &picture).unwrap_err();
        renderer = renderer.recover(error).unwrap();
        assert!(renderer.draw(&scene, &picture).unwrap() == before && renderer.fallback().is_none());
    }
    assert!(renderer.recover(Error::Size(0, 0)).is_err());
    assert!(Host::new().1.recover(Error::Device("lost".to_owned())).is_err());
}

#[test]
fn a_panic_in_the_graphics_library_is_an_error() {
    let (_host, lent) = Host::new();
    let outcome = lent.gpu().guarded::<()>(|| panic!("Error in Device::poll:\n  {} is lost", "the device"));
    assert_eq!(
        outcome.unwrap_err().to_string(),
        "the graphics device failed: Error in Device::poll: the device is lost"
    );
}
