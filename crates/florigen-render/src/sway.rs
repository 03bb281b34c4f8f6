//! A picture's sway on the device, for `shaders/sway.wgsl`.
//!
//! The tables are textures, which a software rasteriser reads several times faster than storage buffers.

use std::sync::{Arc, Weak};

use bytemuck::{Pod, Zeroable};
use florigen_scene::{BonePose, Flutter, Scene, Sway};
use glam::Vec4;
use wgpu::BindingResource::{self, TextureView};

use crate::Picture;
use crate::gpu::Gpu;

pub(crate) const BONES_PER_ROW: usize = 512;

/// `Sway` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SwayUniforms {
    flutter: Flutter,
    bone_count: u32,
    first_label_bone: u32,
    padding: [u32; 2],
}

const _: () = assert!(size_of::<SwayUniforms>() == 192 && size_of::<BonePose>() == 4 * size_of::<Vec4>());

/// The scene and the picture to draw in place of these. A table that is too large for the device is applied here.
pub(crate) fn drawable(gpu: &Gpu, scene: &Arc<Scene>, picture: &Picture) -> (Arc<Scene>, Picture) {
    let Some(sway) = &picture.sway else { return (scene.clone(), picture.clone()) };
    let has_room = size_of_val(sway.bones()) <= gpu.max_buffer_bytes
        && sway.bones().len() <= BONES_PER_ROW * gpu.device.limits().max_texture_dimension_2d as usize;
    if has_room {
        (sway.fitted(scene).clone(), picture.clone())
    } else {
        (Arc::new(sway.applied_to(scene)), Picture { sway: None, ..picture.clone() })
    }
}

/// A texture with an entry of a few texels for each bone.
struct Table {
    texture: wgpu::Texture,
    view: wgpu::TextureView,
}

impl Table {
    fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let texture = gpu.texture("bones", size, wgpu::TextureFormat::Rgba32Float, 1, usage);
        Self { view: texture.create_view(&Default::default()), texture }
    }

    /// Replaces the entries, and gives the bytes that were sent.
    fn write<T: Pod>(&mut self, gpu: &Gpu, entries: &[T]) -> usize {
        let texels_per_entry = size_of::<T>() / size_of::<Vec4>();
        let size = [entries.len().min(BONES_PER_ROW) * texels_per_entry, entries.len().div_ceil(BONES_PER_ROW)];
        let size = size.map(|side| side as u32);
        if size != [self.texture.width(), self.texture.height()] {
            *self = Self::new(gpu, size);
        }
        let (full_rows, rest) = entries.as_chunks::<BONES_PER_ROW>();
        self.write_rows(gpu, 0, full_rows.len(), full_rows.as_flattened());
        // wgpu clears a new texture before it writes a part of it, so the last row need not be filled.
        self.write_rows(gpu, full_rows.len(), 1, rest);
        size_of_val(entries)
    }

    fn write_rows<T: Pod>(&self, gpu: &Gpu, first: usize, rows: usize, entries: &[T]) {
        if entries.is_empty() {
            return;
        }
        let row_bytes = (size_of_val(entries) / rows) as u32;
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d { x: 0, y: first as u32, z: 0 },
                ..self.texture.as_image_copy()
            },
            bytemuck::cast_slice(entries),
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None },
            wgpu::Extent3d {
                width: row_bytes / size_of::<Vec4>() as u32,
                height: rows as u32,
                depth_or_array_layers: 1,
            },
        );
    }
}

/// The latest sway that was drawn. A calm picture binds it too, and does not read it.
pub(crate) struct SwayTables {
    /// It is different for each sway.
    pub serial: u64,
    uniforms: wgpu::Buffer,
    poses: Table,
    /// The sway that `poses` is of, and its calm scene.
    sway: Weak<Sway>,
    calm: Weak<Scene>,
    ends: Table,
    /// Whether `ends` is of that scene. A plant of segments alone does without it.
    has_ends: bool,
}

impl SwayTables {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            serial: 0,
            uniforms: gpu.buffer("sway", bytemuck::bytes_of(&SwayUniforms::zeroed()), wgpu::BufferUsages::UNIFORM),
            poses: Table::new(gpu, [1, 1]),
            sway: Weak::new(),
            calm: Weak::new(),
            ends: Table::new(gpu, [1, 1]),
            has_ends: false,
        }
    }

    /// Sends what the device lacks for drawing `scene` with a sway, and gives its size in bytes.
    pub fn upload(&mut self, gpu: &Gpu, scene: &Scene, sway: Option<&Arc<Sway>>) -> usize {
        let Some(sway) = sway else {
            self.release_if_unused(gpu);
            return 0;
        };
        let mut sent = 0;
        if self.sway.as_ptr() != Arc::as_ptr(sway) {
            self.serial += 1;
            self.sway = Arc::downgrade(sway);
            sent += self.poses.write(gpu, sway.bones());
            let uniforms = SwayUniforms {
                flutter: *sway.flutter(),
                bone_count: sway.bones().len() as u32,
                first_label_bone: sway.first_label_bone(),
                padding: [0; 2],
            };
            gpu.queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(&uniforms));
        }
        if self.calm.as_ptr() != Arc::as_ptr(sway.calm()) {
            self.calm = Arc::downgrade(sway.calm());
            self.has_ends = false;
        }
        let needs_ends = !scene.mesh.triangles.is_empty() || scene.organs().next().is_some();
        if needs_ends && !self.has_ends {
            let ends: Vec<[Vec4; 2]> = sway.calm().bones().map(|ends| ends.map(|end| end.extend(0.0))).collect();
            sent += self.ends.write(gpu, &ends);
            self.has_ends = true;
        }
        sent
    }

    fn release_if_unused(&mut self, gpu: &Gpu) {
        if self.poses.texture.width() > 1 && self.sway.strong_count() == 0 {
            *self = Self { serial: self.serial, ..Self::new(gpu) };
        }
    }

    /// The last bindings of group 0.
    pub fn bindings(&self) -> [BindingResource<'_>; 3] {
        [self.uniforms.as_entire_binding(), TextureView(&self.poses.view), TextureView(&self.ends.view)]
    }
}
