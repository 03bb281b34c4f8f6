//! Geometry on the device, in as many buffers as its limit requires.

use std::ops::Range;

use bytemuck::Pod;

use crate::gpu::Gpu;

/// The vertices of a unit form that a shader stretches over each segment.
pub(crate) const CORNERS: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
    array_stride: size_of::<glam::Vec4>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![0 => Float32x4],
};

/// Sizes within one class differ by less than half as much again.
const CLASS_SHIFT: u32 = 22;

#[derive(Clone)]
pub(crate) struct IndexedMesh {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    pub triangles: u32,
}

impl IndexedMesh {
    pub fn new<V: Pod>(gpu: &Gpu, vertices: &[V], triangles: &[[u32; 3]]) -> Self {
        Self {
            vertices: gpu.buffer("vertices", bytemuck::cast_slice(vertices), wgpu::BufferUsages::VERTEX),
            indices: gpu.buffer("triangles", bytemuck::cast_slice(triangles), wgpu::BufferUsages::INDEX),
            triangles: triangles.len() as u32,
        }
    }

    /// One mesh, or several if it is too large for a buffer.
    pub fn split<V: Pod>(gpu: &Gpu, vertices: &[V], triangles: &[[u32; 3]]) -> Vec<Self> {
        if triangles.is_empty() {
            return Vec::new();
        }
        let Some(per_part) = triangles_per_part(gpu, vertices, triangles) else {
            return vec![Self::new(gpu, vertices, triangles)];
        };
        let part = |triangles: &[[u32; 3]]| {
            let in_order: Vec<[u32; 3]> = (0..triangles.len() as u32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect();
            Self::new(gpu, &at_corners(vertices, triangles), &in_order)
        };
        triangles.chunks(per_part).map(part).collect()
    }

    /// A second vertex buffer for each mesh that [`IndexedMesh::split`] gives. There is one of the `values` for each
    /// vertex, and it is no larger than a vertex.
    pub fn split_values<V, T: Pod>(
        gpu: &Gpu,
        vertices: &[V],
        triangles: &[[u32; 3]],
        values: &[T],
    ) -> Vec<wgpu::Buffer> {
        let upload =
            |values: &[T]| gpu.buffer("vertex values", bytemuck::cast_slice(values), wgpu::BufferUsages::VERTEX);
        match triangles_per_part(gpu, vertices, triangles) {
            Some(per_part) => triangles.chunks(per_part).map(|part| upload(&at_corners(values, part))).collect(),
            None => vec![upload(values)],
        }
    }
}

/// `None` if the mesh need not be split. The parts share no vertices.
fn triangles_per_part<V>(gpu: &Gpu, vertices: &[V], triangles: &[[u32; 3]]) -> Option<usize> {
    let is_too_large = size_of_val(vertices).max(size_of_val(triangles)) > gpu.max_buffer_bytes;
    is_too_large.then(|| gpu.max_buffer_bytes / (3 * size_of::<V>()))
}

fn at_corners<T: Copy>(values: &[T], triangles: &[[u32; 3]]) -> Vec<T> {
    triangles.as_flattened().iter().map(|&corner| values[corner as usize]).collect()
}

/// Instances of about one size.
struct Class {
    least_size: f32,
    first: u32,
    area: f32,
}

/// Instances sorted by size, so that each level of detail is one run of them.
#[derive(Default)]
pub(crate) struct Instances {
    chunks: Vec<wgpu::Buffer>,
    per_chunk: u32,
    /// Those that occur, rising.
    classes: Vec<Class>,
    count: u32,
}

/// Instances that lie together in one buffer.
pub(crate) struct Run<'a> {
    pub buffer: &'a wgpu::Buffer,
    pub instances: Range<u32>,
    /// About how much they cover, in the model's units.
    pub area: f32,
}

impl Instances {
    /// Instances of one size keep their order.
    pub fn new<T: Pod>(gpu: &Gpu, items: &[T], size: impl Fn(&T) -> f32, area: impl Fn(&T) -> f32) -> Self {
        Self::converted(gpu, items, size, area, |item| *item)
    }

    pub fn converted<T, U: Pod>(
        gpu: &Gpu,
        items: &[T],
        size: impl Fn(&T) -> f32,
        area: impl Fn(&T) -> f32,
        convert: impl Fn(&T) -> U,
    ) -> Self {
        const CLASSES: usize = 1 << (31 - CLASS_SHIFT);
        if items.is_empty() {
            return Self::default();
        }
        let class_of = |item: &T| (size(item).abs().to_bits() >> CLASS_SHIFT) as usize;
        let mut counts = [0u32; CLASSES];
        let mut areas = [0.0f64; CLASSES];
        for item in items {
            let class = class_of(item);
            counts[class] += 1;
            areas[class] += f64::from(area(item));
        }
        let mut classes = Vec::new();
        let mut next = [0u32; CLASSES];
        let mut first = 0;
        for class in (0..CLASSES).filter(|&class| counts[class] > 0) {
            let least_size = f32::from_bits((class as u32) << CLASS_SHIFT);
            classes.push(Class { least_size, first, area: areas[class] as f32 });
            next[class] = first;
            first += counts[class];
        }
        let mut sorted = vec![U::zeroed(); items.len()];
        for item in items {
            let slot = &mut next[class_of(item)];
            sorted[*slot as usize] = convert(item);
            *slot += 1;
        }
        let per_chunk = gpu.max_buffer_bytes / size_of::<U>();
        let upload = |chunk: &[U]| gpu.buffer("instances", bytemuck::cast_slice(chunk), wgpu::BufferUsages::VERTEX);
        let chunks = sorted.chunks(per_chunk).map(upload).collect();
        Self { chunks, per_chunk: per_chunk as u32, classes, count: items.len() as u32 }
    }

    /// The least size that [`Instances::sized`] gives for a range that starts here, if it gives any.
    pub fn least_from(&self, size: f32) -> Option<f32> {
        self.classes.iter().map(|class| class.least_size).find(|&least| least >= size)
    }

    /// Those whose size is about within `sizes`.
    pub fn sized(&self, sizes: Range<f32>) -> impl Iterator<Item = Run<'_>> {
        let [low, high] = [sizes.start, sizes.end].map(|size| self.classes.partition_point(|c| c.least_size < size));
        let [start, end] = [low, high].map(|class| self.classes.get(class).map_or(self.count, |class| class.first));
        let area: f32 = self.classes[low..high.max(low)].iter().map(|class| class.area).sum();
        (0..).zip(&self.chunks).filter_map(move |(chunk, buffer): (u32, _)| {
            let first = chunk * self.per_chunk;
            let instances = start.saturating_sub(first)..end.saturating_sub(first).min(self.per_chunk);
            let count = instances.len() as f32;
            (!instances.is_empty()).then(|| Run { buffer, instances, area: area * count / (end - start) as f32 })
        })
    }
}
