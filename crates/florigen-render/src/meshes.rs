//! Drawing organs and the scene's own triangles, with `shaders/mesh.wgsl` and `shaders/organ.wgsl`.

use std::sync::{Arc, OnceLock};

use bytemuck::{Pod, Zeroable};
use florigen_scene::{Anchor, Instance, OrganForm, Scene, Shape, Sway, Vertex};
use glam::{Mat3, Vec3};

use crate::batch::Batches;
use crate::buffers::{IndexedMesh, Instances};
use crate::gpu::Gpu;
use crate::pipelines::Primitive;
use crate::reliefs::Reliefs;
use crate::shapes::{CLOSE_LEVELS, Level, PliantCorner, ShapeLevels, covered_area};
use crate::sight::{Sight, by_level};

const VERTICES: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
    array_stride: size_of::<Vertex>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Uint32, 4 => Uint32],
};

// In an instance, the second number at location 10 is its form's, which no shader reads.
pub(crate) const LAYOUT: [Option<wgpu::VertexBufferLayout<'static>>; 2] = [
    Some(VERTICES),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Instance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            5 => Float32x3, 6 => Float32x3, 7 => Float32x3, 8 => Float32x3, 9 => Uint32, 10 => Uint32x2, 14 => Uint32
        ],
    }),
];

pub(crate) const SKINNED_LAYOUT: [Option<wgpu::VertexBufferLayout<'static>>; 2] = [
    Some(VERTICES),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Anchor>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![5 => Uint32, 6 => Float32],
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
        attributes: &wgpu::vertex_attr_array![
            5 => Float32x3, 6 => Float32x3, 7 => Float32x3, 8 => Float32x3, 9 => Uint32, 10 => Uint32x2, 14 => Uint32,
            11 => Float32x4, 12 => Float32x4, 13 => Uint32
        ],
    }),
];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PliantInstance(Instance, OrganForm);

/// All of a model's shapes.
pub(crate) struct Shapes {
    /// What the levels were made from.
    pub source: Arc<[Shape]>,
    levels: Vec<ShapeLevels>,
}

impl Shapes {
    pub fn new(gpu: &Gpu, shapes: &Arc<[Shape]>) -> Self {
        Self { source: shapes.clone(), levels: shapes.iter().map(|shape| ShapeLevels::new(gpu, shape)).collect() }
    }
}

pub(crate) struct Meshes {
    pub shapes: Arc<Shapes>,
    /// The organs of each shape, and whether any of them shows veins.
    instances: Vec<(Instances, bool)>,
    /// The scene's own mesh, in as many parts as the device's buffers require.
    parts: Vec<IndexedMesh>,
    /// The anchors of each part's vertices. They are made for the first picture in the wind.
    anchors: OnceLock<Vec<wgpu::Buffer>>,
    /// About how much each of the parts covers.
    part_area: f32,
    /// One instance that leaves a part where it is.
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
        let is_veined =
            |material: u32| scene.materials.get(material as usize).is_some_and(|material| material.veins > 0.0);
        let has_veins = scene.materials.iter().any(|material| material.veins > 0.0);
        let of_shape = |(placed, shape): (&Vec<Instance>, _)| {
            (upload(gpu, scene, shape, placed), has_veins && placed.iter().any(|one| is_veined(one.material)))
        };
        let instances = scene.instances.iter().zip(&shapes.levels).map(of_shape).collect();
        let parts = IndexedMesh::split(gpu, &scene.mesh.vertices, &scene.mesh.triangles);
        let mut identity = Instance::zeroed();
        identity.axes = Mat3::IDENTITY;
        let part_area = covered_area(&scene.mesh) / parts.len().max(1) as f32;
        let in_place = Instances::new(gpu, &[identity], Instance::size, |_| part_area);
        let parts_are_veined = has_veins && scene.mesh.vertices.iter().any(|vertex| is_veined(vertex.material));
        Self { shapes, instances, parts, anchors: OnceLock::new(), part_area, in_place, parts_are_veined }
    }

    /// Veins are left out unless there are `reliefs` to take them from.
    pub fn add_to(
        &self,
        batches: &mut Batches<'_>,
        gpu: &Gpu,
        scene: &Scene,
        sway: Option<&Sway>,
        mut reliefs: Option<&mut Reliefs>,
    ) {
        let detail = batches.detail;
        let groups = batches.groups.len();
        let mut choose_veins = |batches: &mut Batches<'_>, is_veined: bool, venation| {
            let reliefs = reliefs.as_deref_mut().filter(|_| is_veined);
            batches.variant.veined = reliefs.is_some();
            batches.groups.truncate(groups);
            batches.groups.extend(reliefs.map(|reliefs| reliefs.veins(gpu, &batches.pipelines.layouts, venation)));
        };
        for (number, (shape, (instances, is_veined))) in self.shapes.levels.iter().zip(&self.instances).enumerate() {
            choose_veins(batches, *is_veined, shape.venation.as_ref());
            batches.variant.flutters = Sway::flutters(&scene.shapes[number]);
            let mut least = 0.0;
            for Level { mesh, largest, .. } in shape.levels.iter().filter(|level| level.details.contains(&detail)) {
                let sizes = least..largest * batches.pixel / detail;
                least = sizes.end;
                batches.add(shape.primitive, mesh, instances, sizes);
            }
            match (batches.sight, instances.least_from(least)) {
                (Some(sight), Some(least)) => {
                    let near = in_sight(scene, sway, number, &sight, least);
                    self.add_close(batches, gpu, scene, number, near);
                }
                _ => batches.add(shape.primitive, &shape.full().mesh, instances, least..f32::INFINITY),
            }
        }
        choose_veins(batches, self.parts_are_veined, None);
        for (number, part) in self.parts.iter().enumerate() {
            match sway {
                Some(_) => batches.add_skinned(part, &self.anchors(gpu, scene)[number], self.part_area),
                None => batches.add(Primitive::Mesh, part, &self.in_place, 0.0..f32::INFINITY),
            }
        }
        choose_veins(batches, false, None);
    }

    fn anchors(&self, gpu: &Gpu, scene: &Scene) -> &[wgpu::Buffer] {
        let mesh = &scene.mesh;
        self.anchors.get_or_init(|| IndexedMesh::split_values(gpu, &mesh.vertices, &mesh.triangles, &scene.anchors()))
    }

    /// Adds some organs of one shape. Each comes with the size of a pixel where it is.
    fn add_close(
        &self,
        batches: &mut Batches<'_>,
        gpu: &Gpu,
        scene: &Scene,
        number: usize,
        organs: impl Iterator<Item = (Instance, f32)>,
    ) {
        let shape = &scene.shapes[number];
        let levels = &self.shapes.levels[number];
        let near =
            organs.map(|(organ, pixel)| (organ, organ.size() * batches.detail / (pixel * levels.full().largest)));
        let triangles = |level: usize| (levels.full().mesh.triangles as usize) << (2 * level);
        let sorted: [_; CLOSE_LEVELS] = by_level(near, triangles);
        for (level, organs) in sorted.iter().enumerate().filter(|(_, organs)| !organs.is_empty()) {
            let instances = upload(gpu, scene, levels, organs);
            batches.add(levels.primitive, levels.close(gpu, shape, level), &instances, 0.0..f32::INFINITY);
        }
    }
}

/// Those organs of one shape, from a size on, that are in sight, each with the size of a pixel where it is.
fn in_sight(
    scene: &Scene,
    sway: Option<&Sway>,
    number: usize,
    sight: &Sight,
    least: f32,
) -> impl Iterator<Item = (Instance, f32)> {
    let reach = scene.shapes[number].reach;
    scene.instances[number].iter().filter(move |organ| organ.size() >= least).filter_map(move |organ| {
        let shift = sway.map_or(Vec3::ZERO, |sway| sway.at(organ.node, organ.position).shift().into());
        // Other blades may press it beyond its reach.
        Some((*organ, sight.pixel_at(organ.position + shift, 1.3 * reach * organ.size())?))
    })
}
