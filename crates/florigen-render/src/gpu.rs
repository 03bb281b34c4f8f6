//! Opening a graphics device, and noticing when it fails.

use std::sync::{Arc, Mutex, PoisonError};

/// Why a picture could not be drawn.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is nothing to draw with.
    #[error("no graphics driver was found ({0})")]
    NoDriver(String),
    /// The device was lost, or ran out of memory.
    #[error("the graphics device failed: {0}")]
    Device(String),
    /// The picture has no pixels, or more than [`Picture::MAX_SIDE`](crate::Picture::MAX_SIDE) along a side.
    #[error("a picture cannot be {0} by {1} pixels")]
    Size(u32, u32),
}

impl Error {
    /// What the user can do about it.
    pub fn hint(&self) -> &'static str {
        match self {
            Error::NoDriver(_) => {
                "install a Vulkan, Metal or DirectX 12 driver; on Debian and Ubuntu, `sudo apt install \
                 mesa-vulkan-drivers` works even without a graphics card. check, derive, stats and export need none"
            }
            Error::Device(_) => "try a smaller size, a lower quality or an earlier step",
            Error::Size(..) => "each side is from 1 to 65535 pixels",
        }
    }
}

pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub info: wgpu::AdapterInfo,
    /// Geometry is split into buffers of at most this size.
    pub max_buffer_bytes: usize,
    failure: Arc<Mutex<Option<String>>>,
}

impl Gpu {
    pub fn open() -> Result<Gpu, Error> {
        let no_driver = |error: &dyn std::error::Error| Error::NoDriver(error.to_string());
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        (descriptor.backends, descriptor.flags) = (wgpu::Backends::PRIMARY, wgpu::InstanceFlags::empty());
        let instance = wgpu::Instance::new(descriptor.with_env());
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options)).map_err(|error| no_driver(&error))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::POLYGON_MODE_LINE,
            required_limits: adapter.limits(),
            ..Default::default()
        }))
        .map_err(|error| no_driver(&error))?;

        let failure = Arc::new(Mutex::new(None));
        let note = |failure: &Mutex<Option<String>>, cause: String| {
            failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(cause);
        };
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| note(&on_error, error.to_string())));
        device.set_device_lost_callback(move |_, cause| note(&on_loss, cause));
        let max_buffer_bytes = device.limits().max_buffer_size.min(256 << 20) as usize;
        Ok(Gpu { device, queue, info: adapter.get_info(), max_buffer_bytes, failure })
    }

    /// Once failed, a device stays failed: what it holds can no longer be trusted.
    pub fn check(&self) -> Result<(), Error> {
        self.failure
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
            .map_or(Ok(()), |cause| Err(Error::Device(cause)))
    }

    pub fn buffer(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let (size, usage) = (contents.len().max(16) as u64, usage | wgpu::BufferUsages::COPY_DST);
        let buffer =
            self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
        self.queue.write_buffer(&buffer, 0, contents);
        buffer
    }

    pub fn texture(
        &self,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        samples: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        })
    }

    pub fn bind(&self, layout: &wgpu::BindGroupLayout, resources: &[wgpu::BindingResource<'_>]) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource: resource.clone() })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }
}
