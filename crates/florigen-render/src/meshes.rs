//! Drawing shapes and the scene's own triangles, with `shaders/mesh.wgsl`.

use std::sync::Arc;

use bytemuck::Zeroable;
use florigen_turtle::{Instance, Scene, Shape, Vertex};
use glam::Mat3;

use crate::buffers::{IndexedMesh, Instances};
use crate::gpu::Gpu;
use crate::pipelines::{Pass, Primitive};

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

/// A model's shapes on the device. They are shared by every scene of its life.
pub(crate) struct ShapeLevels {
    pub shapes: Arc<[Shape]>,
    /// For each shape, from coarse to fine: a mesh, and the largest instance that it serves for a pixel of size 1.
    levels: Vec<Vec<(IndexedMesh, f32)>>,
}

impl ShapeLevels {
    pub fn new(gpu: &Gpu, shapes: &Arc<[Shape]>) -> Self {
        let levels = |shape: &Shape| {
            let largest = |triangles: usize| TRIANGLE_PIXELS * (triangles as f32 / 8.0).sqrt() / shape.reach.max(1e-12);
            let coarse = shape.coarser.iter().rev().map(|mesh| (mesh, largest(mesh.triangles.len())));
            let all = coarse.chain([(&shape.mesh, f32::INFINITY)]);
            all.map(|(mesh, largest)| (IndexedMesh::new(gpu, &mesh.vertices, &mesh.triangles), largest)).collect()
        };
        Self { shapes: shapes.clone(), levels: shapes.iter().map(levels).collect() }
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
        Self {
            shapes,
            instances: scene.instances.iter().map(|placed| Instances::new(gpu, placed, Instance::size)).collect(),
            parts: IndexedMesh::split(gpu, &scene.mesh.vertices, &scene.mesh.triangles),
            in_place: Instances::new(gpu, &[identity], Instance::size),
        }
    }

    pub fn draw(&self, pass: &mut Pass<'_, '_>) {
        for (levels, instances) in self.shapes.levels.iter().zip(&self.instances) {
            let mut least = 0.0;
            for (mesh, largest) in levels {
                let sizes = least..largest * pass.pixel;
                least = sizes.end;
                pass.draw(Primitive::Mesh, mesh, instances, sizes);
            }
        }
        self.parts.iter().for_each(|part| pass.draw(Primitive::Mesh, part, &self.in_place, 0.0..f32::INFINITY));
    }
}
