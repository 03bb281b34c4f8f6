//! One graphics device: making things on it, and noticing when it fails.

mod turns;

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, MutexGuard, OnceLock};

use wgpu::util::DeviceExt;

use self::turns::Turns;
use crate::Error;
use crate::guard::{catching_panics, on_one_line};

/// Direct3D 12 gives a process one device for each adapter, and a new one only when every user has let go of the
/// old. So a loss that one user notices is told to them all.
static DIRECT3D_LOSSES: AtomicU32 = AtomicU32::new(0);

/// A device and its queue. Clones share them, on any thread.
#[derive(Clone)]
pub struct Gpu {
    /// Use it within [`Gpu::guarded`].
    pub device: wgpu::Device,
    /// Threads that share it use it in their turn; see [`Gpu::take_turn`].
    pub queue: wgpu::Queue,
    /// The adapter that the device is on.
    pub info: Arc<wgpu::AdapterInfo>,
    /// Geometry is split into buffers of at most this size.
    pub(crate) max_buffer_bytes: usize,
    failure: Arc<OnceLock<String>>,
    /// [`DIRECT3D_LOSSES`] when the device was opened, if it counts for this one.
    direct3d_losses: Option<u32>,
    turns: Arc<Turns>,
}

impl Gpu {
    pub(crate) fn open(adapter: &wgpu::Adapter) -> Result<Gpu, Error> {
        let losses =
            (adapter.get_info().backend == wgpu::Backend::Dx12).then(|| DIRECT3D_LOSSES.load(Ordering::SeqCst));
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("Florigen"),
            required_features: adapter.features() & wgpu::Features::POLYGON_MODE_LINE,
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = catching_panics(|| pollster::block_on(adapter.request_device(&descriptor)))
            .map_err(Error::Device)?
            .map_err(|error| Error::Device(error.to_string()))?;
        let gpu = Gpu { direct3d_losses: losses, ..Gpu::lent(&device, &queue) };

        let failure = gpu.failure.clone();
        device
            .on_uncaptured_error(Arc::new(move |error: wgpu::Error| _ = failure.set(on_one_line(&error.to_string()))));
        let failure = gpu.failure.clone();
        let turns = gpu.turns.clone();
        let wait_until_idle = vulkan_idle_waiter(&device);
        device.set_device_lost_callback(move |reason, cause| {
            _ = failure.set(if cause.is_empty() { "it was closed".to_owned() } else { cause });
            if reason == wgpu::DeviceLostReason::Destroyed {
                return;
            }
            if let Some(known) = losses {
                DIRECT3D_LOSSES.fetch_max(known + 1, Ordering::SeqCst);
            }
            // A submission that reports a loss may be running all the same. wgpu frees its commands and buffers as
            // soon as this returns, which would crash the driver. In another thread's turn, no submission reported it.
            if let Some(wait_until_idle) = &wait_until_idle {
                turns.unless_taken(wait_until_idle);
            }
        });
        Ok(gpu)
    }

    /// Another program's device, whose error handlers stay that program's.
    pub(crate) fn lent(device: &wgpu::Device, queue: &wgpu::Queue) -> Gpu {
        Gpu {
            device: device.clone(),
            queue: queue.clone(),
            info: Arc::new(device.adapter_info()),
            max_buffer_bytes: device.limits().max_buffer_size.min(256 << 20) as usize,
            failure: Arc::default(),
            direct3d_losses: None,
            turns: Arc::default(),
        }
    }

    /// Whether the processor does the drawing.
    pub fn is_software(&self) -> bool {
        self.info.device_type == wgpu::DeviceType::Cpu
    }

    /// Once failed, a device stays failed: what it holds can no longer be trusted.
    pub fn check(&self) -> Result<(), Error> {
        if self.direct3d_losses.is_some_and(|known| known != DIRECT3D_LOSSES.load(Ordering::SeqCst)) {
            _ = self.failure.set("the driver was reset".to_owned());
        }
        self.failure.get().map_or(Ok(()), |cause| Err(Error::Device(cause.clone())))
    }

    /// Runs `work`, and returns whatever wgpu objects to in it as an error, including its panics.
    pub fn guarded<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        self.check()?;
        // A lack of memory comes first, since what could not be made is then invalid too.
        let scopes = [Validation, Internal, OutOfMemory].map(|filter| self.device.push_error_scope(filter));
        let outcome = catching_panics(work);
        let objections: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        if !objections.is_empty() {
            // A lost device may be the cause, and wgpu reports some losses only when its queue has run dry.
            _ = catching_panics(|| self.device.poll(wgpu::PollType::wait_indefinitely()));
        }
        self.check()?;
        match objections.first() {
            Some(wgpu::Error::OutOfMemory { .. }) => Err(Error::Device("it ran out of memory".to_owned())),
            Some(objection) => Err(Error::Unusable(on_one_line(&objection.to_string()))),
            None => outcome.map_err(Error::Device)?,
        }
    }

    /// Keeps the queue for this thread. Threads that share a device submit and present only in their turn.
    pub fn take_turn(&self) -> MutexGuard<'_, ()> {
        self.turns.take()
    }

    /// Sends the writes to buffers and textures that the queue is holding back.
    pub fn flush(&self) -> Result<(), Error> {
        self.guarded(|| {
            self.queue.submit([]);
            Ok(())
        })
    }

    /// Returns when the device has done all that has been submitted.
    pub fn wait_until_idle(&self) -> Result<(), Error> {
        self.wait(wgpu::PollType::wait_indefinitely())
    }

    /// Returns when the device has done a submission.
    pub(crate) fn wait_for(&self, submission: &wgpu::SubmissionIndex) -> Result<(), Error> {
        self.wait(wgpu::PollType::Wait { submission_index: Some(submission.clone()), timeout: None })
    }

    fn wait(&self, until: wgpu::PollType) -> Result<(), Error> {
        self.guarded(|| self.device.poll(until).map(drop).map_err(|error| Error::Device(error.to_string())))
    }

    /// Marks the device as failed, so that [`Gpu::check`] tells everyone who shares it.
    pub fn note_failure(&self, error: &Error) {
        _ = self.failure.set(error.cause());
    }

    /// A buffer that holds `contents`, and can be written again.
    pub fn buffer(&self, label: &str, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: contents.len().max(16) as u64,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        self.queue.write_buffer(&buffer, 0, contents);
        buffer
    }

    /// An empty 2D texture with one level.
    pub fn texture(
        &self,
        label: &str,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
        samples: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        })
    }

    /// A texture for shaders to read, given row by row. With three sides it is a volume.
    pub(crate) fn table(
        &self,
        label: &str,
        sides: &[u32],
        format: wgpu::TextureFormat,
        texels: &[u8],
    ) -> wgpu::TextureView {
        let depth = sides.get(2).copied();
        let descriptor = wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width: sides[0], height: sides[1], depth_or_array_layers: depth.unwrap_or(1) },
            mip_level_count: 1,
            sample_count: 1,
            dimension: if depth.is_some() { wgpu::TextureDimension::D3 } else { wgpu::TextureDimension::D2 },
            format,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let texture = self.device.create_texture_with_data(&self.queue, &descriptor, Default::default(), texels);
        texture.create_view(&Default::default())
    }

    /// Layers of RGBA bytes, each with all its levels down to one texel.
    pub(crate) fn mipmapped(
        &self,
        label: &str,
        [width, height, layers]: [u32; 3],
        dimension: wgpu::TextureViewDimension,
        texels: &[u8],
    ) -> wgpu::TextureView {
        let descriptor = wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
            mip_level_count: width.max(height).ilog2() + 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let order = wgpu::util::TextureDataOrder::LayerMajor;
        let texture = self.device.create_texture_with_data(&self.queue, &descriptor, order, texels);
        texture.create_view(&wgpu::TextureViewDescriptor { dimension: Some(dimension), ..Default::default() })
    }

    /// A bind group, in which the resources take the bindings from 0 on.
    pub fn bind(
        &self,
        label: &str,
        layout: &wgpu::BindGroupLayout,
        resources: &[wgpu::BindingResource<'_>],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource: resource.clone() })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
    }
}

/// A wait for all that a Vulkan driver has been given, even what wgpu no longer counts. It is for the device's own
/// callback on a loss, and holds no reference to the device, which would then never be closed.
#[cfg(any(windows, target_os = "linux", target_os = "freebsd"))]
#[expect(unsafe_code, reason = "wgpu has no such wait")]
fn vulkan_idle_waiter(device: &wgpu::Device) -> Option<impl Fn() + Send + use<>> {
    // SAFETY: Nothing is destroyed through the handle.
    let raw = unsafe { device.as_hal::<wgpu::hal::api::Vulkan>() }?.raw_device().clone();
    // SAFETY: wgpu reports a loss from within a call on the device, so that is alive, and the turn keeps other threads
    // from its queue. Vulkan promises that the wait ends, also on a lost device.
    Some(move || _ = unsafe { raw.device_wait_idle() })
}

#[cfg(not(any(windows, target_os = "linux", target_os = "freebsd")))]
fn vulkan_idle_waiter(_: &wgpu::Device) -> Option<fn()> {
    None
}
