//! Draw calls as data, so that they can be sent to the device a part at a time.
//!
//! Each has a rough cost, counted in triangles: its own, and as many again as its instances and pixels are worth.

use std::ops::Range;

use crate::buffers::{IndexedMesh, Instances};
use crate::pipelines::{Pipelines, Primitive, Variant};
use crate::sight::Sight;

/// What starting an instance is worth in triangles.
pub(crate) const INSTANCE_COST: usize = 2;
/// A small triangle touches more pixels when each has several samples.
const MULTISAMPLED_COST: f32 = 3.0;

pub(crate) struct Batch {
    pipeline: wgpu::RenderPipeline,
    groups: Vec<wgpu::BindGroup>,
    geometry: Geometry,
    /// What one of its triangles costs, and what shading all its pixels does.
    triangle_cost: f32,
    pixel_cost: f32,
}

enum Geometry {
    /// Two triangles whose corners the shader makes.
    Square,
    Instanced {
        mesh: IndexedMesh,
        buffer: wgpu::Buffer,
        instances: Range<u32>,
    },
}

impl Batch {
    /// How many pieces it can be cut into: its instances, or the triangles of its only one.
    pub fn pieces(&self) -> u32 {
        match &self.geometry {
            Geometry::Square => 1,
            Geometry::Instanced { mesh, instances, .. } if instances.len() == 1 => mesh.triangles,
            Geometry::Instanced { instances, .. } => instances.len() as u32,
        }
    }

    /// The cost of one piece's geometry, and that of its pixels.
    pub fn piece_costs(&self) -> (f32, f32) {
        let geometry = match &self.geometry {
            Geometry::Instanced { mesh, instances, .. } if instances.len() > 1 => mesh.triangles + INSTANCE_COST as u32,
            _ => 1,
        };
        (geometry as f32 * self.triangle_cost, self.pixel_cost / self.pieces() as f32)
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, pieces: Range<u32>) {
        pass.set_pipeline(&self.pipeline);
        for (index, group) in (0..).zip(&self.groups) {
            pass.set_bind_group(index, group, &[]);
        }
        let Geometry::Instanced { mesh, buffer, instances } = &self.geometry else { return pass.draw(0..4, 0..1) };
        pass.set_vertex_buffer(0, mesh.vertices.slice(..));
        pass.set_vertex_buffer(1, buffer.slice(..));
        pass.set_index_buffer(mesh.indices.slice(..), wgpu::IndexFormat::Uint32);
        if instances.len() == 1 {
            pass.draw_indexed(3 * pieces.start..3 * pieces.end, 0, instances.clone());
        } else {
            pass.draw_indexed(0..3 * mesh.triangles, 0, instances.start + pieces.start..instances.start + pieces.end);
        }
    }
}

/// Collects the batches of one pass, each with the pipeline and bind groups in force when it is added.
pub(crate) struct Batches<'a> {
    pub pipelines: &'a mut Pipelines,
    pub variant: Variant,
    pub groups: Vec<wgpu::BindGroup>,
    /// The size of a pixel in the model's units, which decides the level of detail.
    pub pixel: f32,
    /// See [`Picture::detail`](crate::Picture::detail).
    pub detail: f32,
    /// Without it, nothing is drawn at the finest levels.
    pub sight: Option<Sight>,
    /// The cost of shading one square unit of the model.
    pub area_cost: f32,
    pub list: Vec<Batch>,
}

impl<'a> Batches<'a> {
    pub fn new(pipelines: &'a mut Pipelines, variant: Variant) -> Self {
        Self {
            pipelines,
            variant,
            groups: Vec::new(),
            pixel: 0.0,
            detail: 1.0,
            sight: None,
            area_cost: 0.0,
            list: Vec::new(),
        }
    }

    /// Adds those instances whose size lies within `sizes`.
    pub fn add(&mut self, primitive: Primitive, mesh: &IndexedMesh, instances: &Instances, sizes: Range<f32>) {
        for run in instances.sized(sizes).filter(|_| mesh.triangles > 0) {
            let geometry =
                Geometry::Instanced { mesh: mesh.clone(), buffer: run.buffer.clone(), instances: run.instances };
            self.push(primitive, geometry, run.area * self.area_cost);
        }
    }

    /// Adds a mesh that covers about this area. Its `anchors` take the place of an instance.
    pub fn add_skinned(&mut self, mesh: &IndexedMesh, anchors: &wgpu::Buffer, area: f32) {
        let geometry = Geometry::Instanced { mesh: mesh.clone(), buffer: anchors.clone(), instances: 0..1 };
        self.push(Primitive::SkinnedMesh, geometry, area * self.area_cost);
    }

    pub fn add_square(&mut self, primitive: Primitive, pixel_cost: f32) {
        self.push(primitive, Geometry::Square, pixel_cost);
    }

    fn push(&mut self, primitive: Primitive, geometry: Geometry, pixel_cost: f32) {
        let pipeline = self.pipelines.get(primitive, self.variant).clone();
        let pixel_cost = if pixel_cost.is_finite() { pixel_cost } else { 0.0 };
        let triangle_cost = if self.variant.samples > 1 { MULTISAMPLED_COST } else { 1.0 };
        self.list.push(Batch { pipeline, groups: self.groups.clone(), geometry, triangle_cost, pixel_cost });
    }
}
