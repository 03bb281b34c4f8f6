//! The window's surface on one graphics device.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use florigen_render::Error;
use florigen_render::internal::{Adapters, Gpu};
use wgpu::{CurrentSurfaceTexture, TextureFormat, TextureUsages};
use winit::window::Window;

use super::compositor::Compositor;
use super::damage::DisplayList;
use super::textures::Textures;

pub(super) struct Screen {
    pub gpu: Gpu,
    compositor: Compositor,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
}

pub(super) enum Shown {
    Yes,
    /// The surface was not ready, and another try may succeed.
    NotYet,
    /// The system will ask for the frame when the window can be seen again.
    Hidden,
}

impl Screen {
    pub fn open(adapters: &mut Adapters, window: &Arc<Window>) -> Result<Screen, Error> {
        adapters.open(|instance, adapter, gpu| {
            let surface =
                instance.create_surface(window.clone()).map_err(|error| Error::Unusable(error.to_string()))?;
            let configuration = configuration(&surface, adapter, &gpu)
                .ok_or_else(|| Error::Unusable("it cannot draw in this window".to_owned()))?;
            let compositor = gpu.guarded(|| Ok(Compositor::new(&gpu, configuration.format.remove_srgb_suffix())))?;
            Ok(Screen { gpu, compositor, surface, configuration, is_configured: false })
        })
    }

    pub fn shows(&self, display_list: &DisplayList) -> bool {
        self.compositor.drawn == display_list.fingerprint
    }

    pub fn shows_images_of(&self, display_list: &DisplayList) -> bool {
        self.compositor.drawn.has_same_images(&display_list.fingerprint)
    }

    pub fn show(
        &mut self,
        display_list: &DisplayList,
        textures: &mut Textures,
        window: &Window,
    ) -> Result<Shown, Error> {
        let gpu = self.gpu.clone();
        gpu.guarded(|| {
            self.compositor.change_textures(textures.take_changes());
            self.configure(display_list.size);
            Ok(())
        })?;
        let target = match gpu.guarded(|| Ok(self.surface.get_current_texture()))? {
            CurrentSurfaceTexture::Success(target) => target,
            CurrentSurfaceTexture::Suboptimal(target) => {
                self.is_configured = false;
                target
            }
            CurrentSurfaceTexture::Outdated => {
                self.is_configured = false;
                return Ok(Shown::NotYet);
            }
            CurrentSurfaceTexture::Timeout => return Ok(Shown::NotYet),
            CurrentSurfaceTexture::Occluded => return Ok(Shown::Hidden),
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                return Err(Error::Device("the window's surface was lost".to_owned()));
            }
        };
        let mut target = Unpresented(Some(target));
        gpu.guarded(|| {
            let commands = target.0.as_ref().map(|target| self.compositor.compose(display_list, &target.texture));
            let _turn = gpu.take_turn();
            gpu.queue.submit(commands);
            gpu.check()?;
            window.pre_present_notify();
            if let Some(target) = target.0.take() {
                gpu.queue.present(target);
            }
            Ok(Shown::Yes)
        })
    }

    fn configure(&mut self, [width, height]: [u32; 2]) {
        if !self.is_configured || (self.configuration.width, self.configuration.height) != (width, height) {
            self.configuration.width = width;
            self.configuration.height = height;
            // It fails if anything is submitted meanwhile.
            let _turn = self.gpu.take_turn();
            self.surface.configure(&self.gpu.device, &self.configuration);
            self.is_configured = true;
        }
    }
}

fn configuration(
    surface: &wgpu::Surface<'_>,
    adapter: &wgpu::Adapter,
    gpu: &Gpu,
) -> Option<wgpu::SurfaceConfiguration> {
    use TextureFormat::{Bgra8Unorm, Bgra8UnormSrgb, Rgba8Unorm, Rgba8UnormSrgb};
    let abilities = surface.get_capabilities(adapter);
    let formats = [Bgra8Unorm, Rgba8Unorm, Bgra8UnormSrgb, Rgba8UnormSrgb];
    let format = formats.into_iter().find(|format| abilities.formats.contains(format))?;
    let mut configuration = surface.get_default_config(adapter, 1, 1)?;
    configuration.format = format;
    configuration.view_formats = Vec::from_iter(format.is_srgb().then(|| format.remove_srgb_suffix()));
    configuration.present_mode = wgpu::PresentMode::AutoVsync;
    // In software a copy is several times quicker than drawing a texture. A card prefers a surface that is only drawn to.
    if gpu.is_software() {
        configuration.usage |= abilities.usages & TextureUsages::COPY_DST;
    }
    Some(configuration)
}

/// A surface's texture, until it is presented.
struct Unpresented(Option<wgpu::SurfaceTexture>);

/// On a lost device wgpu refuses to take the texture back, and then panics when the surface is closed. It does let go
/// of one that is dropped while unwinding, so that is how it is dropped. Resuming a panic prints nothing.
impl Drop for Unpresented {
    fn drop(&mut self) {
        if let Some(texture) = self.0.take().filter(|_| !std::thread::panicking()) {
            _ = panic::catch_unwind(AssertUnwindSafe(move || {
                let _dropped_on_the_way = texture;
                panic::resume_unwind(Box::new(()))
            }));
        }
    }
}
