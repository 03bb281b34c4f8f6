//! Drawing organs and the scene's own triangles, with `shaders/mesh.wgsl` and `shaders/organ.wgsl`.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use florigen_scene::{Instance, OrganForm, Scene, Shape, Vertex};
use glam::Mat3;

use crate::batch::Batches;
use crate::buffers::{IndexedMesh, Instances};
use crate::gpu::Gpu;
use crate::pipelines::Primitive;
use crate::reliefs::Reliefs;
use crate::shapes::{CLOSE_LEVELS, Level, PliantCorner, ShapeLevels, covered_area};
use crate::sight::{Sight, by_level};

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

pub(crate) const PLIANT_LAYOUT: [Option<wgpu::VertexBufferLayout<'static>>; 2] = [
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<PliantCorner>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Float32x4],
    }),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<PliantInstance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        // The second number of the 10th is the form's, which is of no use here.
        attributes: &wgpu::vertex_attr_array![
            5 => Float32x3, 6 => Float32x3, 7 => Float32x3, 8 => Float32x3, 9 => Uint32, 10 => Uint32x2,
            11 => Float32x4, 12 => Float32x4, 13 => Uint32
        ],
    }),
];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PliantInstance(Instance, OrganForm);

/// All of a model's shapes.
pub(crate) struct Shapes {
    pub own: Arc<[Shape]>,
    levels: Vec<ShapeLevels>,
}

impl Shapes {
    pub fn new(gpu: &Gpu, shapes: &Arc<[Shape]>) -> Self {
        Self { own: shapes.clone(), levels: shapes.iter().map(|shape| ShapeLevels::new(gpu, shape)).collect() }
    }
}

pub(crate) struct Meshes {
    pub shapes: Arc<Shapes>,
    /// For each shape, with whether any of them shows veins.
    instances: Vec<(Instances, bool)>,
    parts: Vec<IndexedMesh>,
    in_place: Instances,
    parts_are_veined: bool,
}

pub(crate) fn upload(gpu: &Gpu, scene: &Scene, shape: &ShapeLevels, placed: &[Instance]) -> Instances {
    let area = |instance: &Instance| shape.area * instance.size().powi(2);
    if shape.primitive == Primitive::Mesh {
        return Instances::new(gpu, placed, Instance::size, area);
    }
    let with_form = |instance: &Instance| {
        let form = scene.forms.get((instance.form as usize).wrapping_sub(1));
        PliantInstance(*instance, form.copied().unwrap_or_default())
    };
    Instances::converted(gpu, placed, Instance::size, area, with_form)
}

impl Meshes {
    pub fn new(gpu: &Gpu, scene: &Scene, shapes: Arc<Shapes>) -> Self {
        let is_veined = |material: u32| scene.materials.get(material as usize).is_some_and(|own| own.veins > 0.0);
        let has_veins = scene.materials.iter().any(|material| material.veins > 0.0);
        let of_shape = |(placed, shape): (&Vec<Instance>, _)| {
            (upload(gpu, scene, shape, placed), has_veins && placed.iter().any(|one| is_veined(one.material)))
        };
        let instances = scene.instances.iter().zip(&shapes.levels).map(of_shape).collect();
        let parts = IndexedMesh::split(gpu, &scene.mesh.vertices, &scene.mesh.triangles);
        let mut identity = Instance::zeroed();
        identity.axes = Mat3::IDENTITY;
        let area = covered_area(&scene.mesh) / parts.len().max(1) as f32;
        let in_place = Instances::new(gpu, &[identity], Instance::size, |_| area);
        let parts_are_veined = has_veins && scene.mesh.vertices.iter().any(|vertex| is_veined(vertex.material));
        Self { shapes, instances, parts, in_place, parts_are_veined }
    }

    /// Veins are left out unless there are `reliefs` to take them from.
    pub fn add_to(&self, batches: &mut Batches<'_>, gpu: &Gpu, scene: &Scene, mut reliefs: Option<&mut Reliefs>) {
        let (detail, groups) = (batches.detail, batches.groups.len());
        let mut choose_veins = |batches: &mut Batches<'_>, is_veined: bool, venation| {
            let reliefs = reliefs.as_deref_mut().filter(|_| is_veined);
            batches.variant.veined = reliefs.is_some();
            batches.groups.truncate(groups);
            batches.groups.extend(reliefs.map(|reliefs| reliefs.veins(gpu, &batches.pipelines.layouts, venation)));
        };
        for (number, (shape, (instances, is_veined))) in self.shapes.levels.iter().zip(&self.instances).enumerate() {
            choose_veins(batches, *is_veined, shape.venation.as_ref());
            let mut least = 0.0;
            for Level { mesh, largest, .. } in shape.levels.iter().filter(|level| level.details.contains(&detail)) {
                let sizes = least..largest * batches.pixel / detail;
                least = sizes.end;
                batches.add(shape.primitive, mesh, instances, sizes);
            }
            match (batches.sight, instances.least_from(least)) {
                (Some(sight), Some(least)) => self.add_close(batches, gpu, scene, number, &sight, least),
                _ => batches.add(shape.primitive, &shape.full().mesh, instances, least..f32::INFINITY),
            }
        }
        choose_veins(batches, self.parts_are_veined, None);
        for part in self.parts.iter() {
            batches.add(Primitive::Mesh, part, &self.in_place, 0.0..f32::INFINITY);
        }
        choose_veins(batches, false, None);
    }

    /// Those organs of one shape, from a size on, that are in sight.
    fn add_close(&self, batches: &mut Batches<'_>, gpu: &Gpu, scene: &Scene, number: usize, sight: &Sight, least: f32) {
        let (shape, levels) = (&self.shapes.own[number], &self.shapes.levels[number]);
        let near = scene.instances[number].iter().filter(|organ| organ.size() >= least).filter_map(|organ| {
            // Other blades may press it beyond its reach.
            let pixel = sight.pixel_at(organ.position, 1.3 * shape.reach * organ.size())?;
            Some((*organ, organ.size() * batches.detail / (pixel * levels.full().largest)))
        });
        let triangles = |level: usize| (levels.full().mesh.triangles as usize) << (2 * level);
        let sorted: [_; CLOSE_LEVELS] = by_level(near, triangles);
        for (level, organs) in sorted.iter().enumerate().filter(|(_, organs)| !organs.is_empty()) {
            let instances = upload(gpu, scene, levels, organs);
            batches.add(levels.primitive, levels.close(gpu, shape, level), &instances, 0.0..f32::INFINITY);
        }
    }
}
