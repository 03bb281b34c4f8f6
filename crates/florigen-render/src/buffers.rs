//! Geometry on the device, in as many buffers as its limit requires.

use std::ops::Range;

use bytemuck::Pod;

use crate::gpu::Gpu;

/// Sizes within one class differ by less than half as much again.
const CLASS_SHIFT: u32 = 22;

pub(crate) struct IndexedMesh {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    index_count: u32,
}

impl IndexedMesh {
    pub fn new<V: Pod>(gpu: &Gpu, vertices: &[V], triangles: &[[u32; 3]]) -> Self {
        Self {
            vertices: gpu.buffer(bytemuck::cast_slice(vertices), wgpu::BufferUsages::VERTEX),
            indices: gpu.buffer(bytemuck::cast_slice(triangles), wgpu::BufferUsages::INDEX),
            index_count: 3 * triangles.len() as u32,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.index_count == 0
    }

    /// One mesh, or several if it is too large for a buffer.
    pub fn split<V: Pod>(gpu: &Gpu, vertices: &[V], triangles: &[[u32; 3]]) -> Vec<Self> {
        if size_of_val(vertices).max(size_of_val(triangles)) <= gpu.max_buffer_bytes {
            return vec![Self::new(gpu, vertices, triangles)];
        }
        let part = |triangles: &[[u32; 3]]| {
            let corners: Vec<V> = triangles.as_flattened().iter().map(|&corner| vertices[corner as usize]).collect();
            let in_order: Vec<[u32; 3]> = (0..triangles.len() as u32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect();
            Self::new(gpu, &corners, &in_order)
        };
        triangles.chunks(gpu.max_buffer_bytes / (3 * size_of::<V>())).map(part).collect()
    }
}

/// Instances sorted by size, so that each level of detail is one run of them.
pub(crate) struct Instances {
    chunks: Vec<wgpu::Buffer>,
    per_chunk: u32,
    /// The least size of each class that occurs, rising, and where it starts.
    classes: Vec<(f32, u32)>,
    count: u32,
}

impl Instances {
    /// Instances of one size keep their order.
    pub fn new<T: Pod>(gpu: &Gpu, items: &[T], size_of_item: impl Fn(&T) -> f32) -> Self {
        let class_of = |item: &T| (size_of_item(item).abs().to_bits() >> CLASS_SHIFT) as usize;
        let mut next = [0u32; 1 << (31 - CLASS_SHIFT)];
        items.iter().for_each(|item| next[class_of(item)] += 1);
        let (mut classes, mut start) = (Vec::new(), 0);
        for (class, slot) in (0u32..).zip(&mut next).filter(|(_, count)| **count > 0) {
            classes.push((f32::from_bits(class << CLASS_SHIFT), start));
            start += std::mem::replace(slot, start);
        }
        let mut sorted = vec![T::zeroed(); items.len()];
        for item in items {
            let slot = &mut next[class_of(item)];
            sorted[*slot as usize] = *item;
            *slot += 1;
        }
        let per_chunk = gpu.max_buffer_bytes / size_of::<T>();
        let chunks =
            sorted.chunks(per_chunk).map(|chunk| gpu.buffer(bytemuck::cast_slice(chunk), wgpu::BufferUsages::VERTEX));
        Self { chunks: chunks.collect(), per_chunk: per_chunk as u32, classes, count: items.len() as u32 }
    }

    /// The run of those whose size is about within `sizes`.
    pub fn sized(&self, sizes: Range<f32>) -> Range<u32> {
        let first_from =
            |size: f32| self.classes.iter().find(|(least, _)| *least >= size).map_or(self.count, |(_, start)| *start);
        first_from(sizes.start)..first_from(sizes.end)
    }

    /// Draws `mesh` for each instance of a run, and gives the number of draw calls.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, mesh: &IndexedMesh, run: Range<u32>) -> usize {
        let mut calls = 0;
        for (first, chunk) in (0..).map(|i: u32| i * self.per_chunk).zip(&self.chunks) {
            let own = run.start.saturating_sub(first)..run.end.saturating_sub(first).min(self.per_chunk);
            if !own.is_empty() {
                pass.set_vertex_buffer(0, mesh.vertices.slice(..));
                pass.set_vertex_buffer(1, chunk.slice(..));
                pass.set_index_buffer(mesh.indices.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed(0..mesh.index_count, 0, own);
                calls += 1;
            }
        }
        calls
    }
}
