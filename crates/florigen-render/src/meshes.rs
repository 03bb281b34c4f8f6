//! Drawing shapes and the scene's own triangles, with `shaders/mesh.wgsl`.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Zeroable;
use florigen_turtle::{Instance, Mesh, Scene, Shape, Vertex};
use glam::Mat3;

use crate::batch::Batches;
use crate::buffers::{IndexedMesh, Instances};
use crate::gpu::Gpu;
use crate::pipelines::Primitive;
use crate::proxy::proxy;

pub(crate) const LAYOUT: [Option<wgpu::VertexBufferLayout<'static>>; 2] = [
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Uint32, 4 => Uint32],
    }),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Instance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![5 => Float32x3, 6 => Float32x3, 7 => Float32x3, 8 => Float32x3, 9 => Uint32, 10 => Uint32],
    }),
];

/// A level of detail serves until its triangles would be about this many pixels across.
const TRIANGLE_PIXELS: f32 = 4.0;

/// One level of detail.
struct Level {
    mesh: IndexedMesh,
    /// The largest instance that it serves, for a pixel of size 1.
    largest: f32,
    /// The pictures that it is for, by their [`detail`](crate::Picture::detail).
    details: Range<f32>,
}

/// A model's shapes on the device. They are shared by every scene of its life.
pub(crate) struct ShapeLevels {
    pub shapes: Arc<[Shape]>,
    /// For each shape, from coarse to fine.
    levels: Vec<Vec<Level>>,
    /// For each shape, what it covers at size 1.
    areas: Vec<f32>,
}

impl ShapeLevels {
    pub fn new(gpu: &Gpu, shapes: &Arc<[Shape]>) -> Self {
        let levels = |shape: &Shape| {
            let level = |mesh: &Mesh, details: Range<f32>| Level {
                mesh: IndexedMesh::new(gpu, &mesh.vertices, &mesh.triangles),
                largest: TRIANGLE_PIXELS * (mesh.triangles.len() as f32 / 8.0).sqrt() / shape.reach.max(1e-12),
                details,
            };
            // A mesh through the corners of patches can lose a bud's bulge, which shows once it is drawn larger.
            let keeps_bulk = |mesh: &Mesh| covered_area(mesh) > 0.6 * covered_area(&shape.mesh);
            let least_detail = |mesh: &Mesh| if keeps_bulk(mesh) { 0.0 } else { 1.0 };
            let coarser = shape.coarser.iter().rev().map(|mesh| level(mesh, least_detail(mesh)..f32::INFINITY));
            let finest = Level { largest: f32::INFINITY, ..level(&shape.mesh, 0.0..f32::INFINITY) };
            proxy(shape).map(|mesh| level(&mesh, 0.0..1.0)).into_iter().chain(coarser).chain([finest]).collect()
        };
        let areas = shapes.iter().map(|shape| covered_area(&shape.mesh)).collect();
        Self { shapes: shapes.clone(), levels: shapes.iter().map(levels).collect(), areas }
    }
}

pub(crate) struct Meshes {
    pub shapes: Arc<ShapeLevels>,
    instances: Vec<Instances>,
    parts: Vec<IndexedMesh>,
    in_place: Instances,
}

impl Meshes {
    pub fn new(gpu: &Gpu, scene: &Scene, shapes: Arc<ShapeLevels>) -> Self {
        let mut identity = Instance::zeroed();
        identity.axes = Mat3::IDENTITY;
        let upload = |placed: &[Instance], area: f32| {
            Instances::new(gpu, placed, Instance::size, |instance| area * instance.size().powi(2))
        };
        let instances = scene.instances.iter().zip(&shapes.areas).map(|(placed, &area)| upload(placed, area)).collect();
        let parts = IndexedMesh::split(gpu, &scene.mesh.vertices, &scene.mesh.triangles);
        let in_place = upload(&[identity], covered_area(&scene.mesh) / parts.len().max(1) as f32);
        Self { shapes, instances, parts, in_place }
    }

    pub fn add_to(&self, batches: &mut Batches<'_>) {
        let detail = batches.detail;
        for (levels, instances) in self.shapes.levels.iter().zip(&self.instances) {
            let mut least = 0.0;
            for Level { mesh, largest, .. } in levels.iter().filter(|level| level.details.contains(&detail)) {
                let sizes = least..largest * batches.pixel / batches.detail;
                least = sizes.end;
                batches.add(Primitive::Mesh, mesh, instances, sizes);
            }
        }
        for part in self.parts.iter() {
            batches.add(Primitive::Mesh, part, &self.in_place, 0.0..f32::INFINITY);
        }
    }
}

/// About how much a mesh covers from any side, judged by a sample of its triangles.
fn covered_area(mesh: &Mesh) -> f32 {
    const SAMPLES: usize = 500;
    let every = mesh.triangles.len().div_ceil(SAMPLES).max(1);
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| mesh.vertices[corner as usize].position);
        (b - a).cross(c - a).length() / 2.0
    };
    // A sheet at a random slant shows half its area.
    0.5 * every as f32 * mesh.triangles.iter().step_by(every).map(area).sum::<f32>()
}
