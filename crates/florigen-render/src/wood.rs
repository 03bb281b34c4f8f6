//! Drawing segments as smooth axes with bark, with `shaders/wood.wgsl`.

use bytemuck::{Pod, Zeroable};
use florigen_scene::{Scene, Sway, Wood};
use florigen_shapes::{Ring, WoodSurface};
use glam::Vec4;

use crate::batch::Batches;
use crate::buffers::{CORNERS, IndexedMesh, Instances};
use crate::gpu::Gpu;
use crate::pipelines::Primitive;
use crate::segments::stem_rings;
use crate::sight::by_level;

pub(crate) const LAYOUT: [Option<wgpu::VertexBufferLayout<'static>>; 2] = [
    Some(CORNERS),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<WoodInstance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            5 => Float32x4, 6 => Float32x4, 7 => Float32, 8 => Float32x3, 9 => Float32x4, 10 => Float32x4,
            11 => Float32x4, 12 => Float32, 13 => Uint32x2, 14 => Uint32x2, 15 => Unorm16x2
        ],
    }),
];

/// `Wood` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct WoodInstance {
    pub surface: WoodSurface,
    pub distance: f32,
    pub materials: [u32; 2],
    pub source: u32,
    pub node: u32,
    pub continuity: [u16; 2],
}

impl WoodInstance {
    fn new(&Wood { segment, surface, distance, continuity, .. }: &Wood) -> Self {
        let continuity = continuity.map(|share| (share * f32::from(u16::MAX)) as u16);
        Self { surface, distance, materials: segment.materials, source: segment.source, node: segment.node, continuity }
    }
}

/// For each level: its sides, its spans, and the rings beyond each end.
const LEVELS: [[u32; 3]; 4] = [[6, 4, 1], [10, 8, 2], [24, 16, 3], [56, 32, 6]];
/// The radii in pixels up to which the first two levels serve. Thicker wood is drawn only if it is in sight.
const LEVELS_UP_TO: [f32; 2] = [3.5, 9.0];

/// The unit forms that the shader stretches along each segment.
pub(crate) struct WoodForms([IndexedMesh; LEVELS.len()]);

impl WoodForms {
    pub fn new(gpu: &Gpu) -> Self {
        Self(LEVELS.map(|level| form(gpu, level)))
    }
}

/// The shader's `corner`, at a share of a turn round a ring. The shader moves the side's rings towards its ends.
pub(crate) fn corner(ring: Ring, turn: f32) -> Vec4 {
    let (latitude, is_centre) = match ring {
        Ring::BaseCentre | Ring::TipCentre => (1.0, true),
        Ring::Base(latitude) | Ring::Tip(latitude) => (latitude, false),
        Ring::Side(_) => (0.0, false),
    };
    Vec4::new(turn, ring.along(), latitude, is_centre.into())
}

fn form(gpu: &Gpu, [sides, spans, dome_rings]: [u32; 3]) -> IndexedMesh {
    let rings = stem_rings(spans, dome_rings);
    // The first corner of each ring comes again at its end, for the seam of the bark.
    let round = |&ring: &Ring| (0..=sides).map(move |side| corner(ring, side as f32 / sides as f32));
    let corners: Vec<Vec4> = rings.iter().flat_map(round).collect();
    let mut triangles = Vec::new();
    let last = rings.len() as u32 - 2;
    for (row, side) in (0..=last).flat_map(|row| (0..sides).map(move |side| (row, side))) {
        let here = row * (sides + 1) + side;
        let above = here + sides + 1;
        triangles.extend((row > 0).then_some([here, here + 1, above + 1]));
        triangles.extend((row < last).then_some([here, above + 1, above]));
    }
    IndexedMesh::new(gpu, &corners, &triangles)
}

pub(crate) struct Axes {
    all: Vec<Wood>,
    instances: Instances,
}

pub(crate) fn upload(gpu: &Gpu, wood: &[Wood]) -> Instances {
    let area = |wood: &Wood| 2.0 * wood.surface.cone.length() * wood.surface.cone.start_radius.abs();
    Instances::converted(gpu, wood, Wood::radius, area, WoodInstance::new)
}

impl Axes {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Self {
        let all = scene.wood();
        Self { instances: upload(gpu, &all), all }
    }

    /// Adds those from a radius on.
    pub fn add_to(
        &self,
        batches: &mut Batches<'_>,
        gpu: &Gpu,
        WoodForms(forms): &WoodForms,
        least: f32,
        sway: Option<&Sway>,
    ) {
        let [thin, thick] = LEVELS_UP_TO.map(|pixels| pixels * batches.pixel / batches.detail);
        batches.add(Primitive::Wood, &forms[0], &self.instances, least..thin);
        batches.add(Primitive::Wood, &forms[1], &self.instances, thin..thick);
        let Some(sight) = batches.sight else {
            return batches.add(Primitive::Wood, &forms[2], &self.instances, thick..f32::INFINITY);
        };
        let Some(thick) = self.instances.least_from(thick) else { return };
        let near = self.all.iter().filter(|wood| wood.radius().abs() >= thick).filter_map(|&wood| {
            let segment = sway.map_or(wood.segment, |sway| sway.segment(&wood.segment));
            let reach = 0.5 * segment.start.distance(segment.end) + 3.0 * wood.radius().abs();
            let pixel = sight.pixel_at(segment.start.midpoint(segment.end), reach)?;
            Some((wood, wood.radius().abs() * batches.detail / (pixel * LEVELS_UP_TO[1])))
        });
        let levels: [_; 3] = by_level(near, |level| forms[1 + level].triangles as usize);
        for (wood, form) in levels.iter().zip(&forms[1..]) {
            batches.add(Primitive::Wood, form, &upload(gpu, wood), 0.0..f32::INFINITY);
        }
    }
}
