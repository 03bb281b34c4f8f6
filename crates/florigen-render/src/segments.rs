//! Drawing segments, with `shaders/segment.wgsl`.

use std::f32::consts::TAU;
use std::sync::OnceLock;

use florigen_scene::{LineStyle, Scene, Segment, Sway};
use florigen_shapes::Ring;
use glam::{Vec2, Vec4};

use crate::batch::Batches;
use crate::buffers::{CORNERS, IndexedMesh, Instances};
use crate::gpu::Gpu;
use crate::pipelines::Primitive;
use crate::wood::{Axes, WoodForms};

pub(crate) const LAYOUT: [Option<wgpu::VertexBufferLayout<'static>>; 2] = [
    Some(CORNERS),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Segment>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            5 => Float32x4, 6 => Float32x4, 7 => Float32, 8 => Uint32x2, 9 => Uint32, 10 => Uint32
        ],
    }),
];

/// A strip whose radius is less than this many pixels is widened to it and made fainter, which keeps twigs from
/// shimmering. That makes an upright one five samples wide, wherever it stands.
pub(crate) const FAINT_BELOW: f32 = 0.625;
/// The radii in pixels from which each solid form is used. Thinner segments are strips.
const SOLID_FROM: [f32; 3] = [1.3, 3.0, 12.0];

/// The unit forms that the shader stretches over each segment.
pub(crate) struct SegmentForms {
    strip: IndexedMesh,
    /// For each of [`SOLID_FROM`].
    solids: [IndexedMesh; 3],
    wood: WoodForms,
}

impl SegmentForms {
    pub fn new(gpu: &Gpu) -> Self {
        let corners =
            [(-1.0, 0.0), (1.0, 0.0), (1.0, 1.0), (-1.0, 1.0)].map(|(across, end)| Vec4::new(across, 0.0, 0.0, end));
        let strip = IndexedMesh::new(gpu, &corners, &[[0, 1, 2], [0, 2, 3]]);
        Self { strip, solids: [solid(gpu, 6, 1), solid(gpu, 10, 2), solid(gpu, 24, 4)], wood: WoodForms::new(gpu) }
    }
}

/// The rings of a stem from its base to its tip, with `spans` along its side and `dome_rings` beyond each end.
pub(crate) fn stem_rings(spans: u32, dome_rings: u32) -> Vec<Ring> {
    let latitudes = (1..=dome_rings).map(|ring| ring as f32 / dome_rings as f32);
    let mut rings = vec![Ring::BaseCentre];
    rings.extend(latitudes.clone().rev().map(Ring::Base));
    rings.extend((0..=spans).map(|span| Ring::Side(span as f32 / spans as f32)));
    rings.extend(latitudes.map(Ring::Tip));
    rings.push(Ring::TipCentre);
    rings
}

/// The `corner` of `solid` in the shader, at a share of a turn round a ring. The side has a ring only at each end.
pub(crate) fn corner(ring: Ring, turn: f32) -> Vec4 {
    let outward = Vec2::from_angle(TAU * turn);
    let (latitude, end) = match ring {
        Ring::BaseCentre => (1.0, -1.0),
        Ring::Base(latitude) => (latitude, 0.0),
        Ring::Side(end) => (0.0, end),
        Ring::Tip(latitude) => (latitude, 1.0),
        Ring::TipCentre => (1.0, 2.0),
    };
    Vec4::new(outward.x, outward.y, latitude, end)
}

/// A tube with `dome_rings` more rings beyond each end, closed by two caps.
fn solid(gpu: &Gpu, sides: u32, dome_rings: u32) -> IndexedMesh {
    let rings = stem_rings(1, dome_rings);
    let round = |&ring: &Ring| (0..sides).map(move |side| corner(ring, side as f32 / sides as f32));
    let corners: Vec<Vec4> = rings.iter().flat_map(round).collect();
    let mut triangles = Vec::new();
    let last = rings.len() as u32 - 2;
    for (row, side) in (0..=last).flat_map(|row| (0..sides).map(move |side| (row, side))) {
        let here = row * sides + side;
        let next = row * sides + (side + 1) % sides;
        triangles.extend((row > 0).then_some([here, next, next + sides]));
        triangles.extend((row < last).then_some([here, next + sides, here + sides]));
    }
    IndexedMesh::new(gpu, &corners, &triangles)
}

fn solid_from(batches: &Batches<'_>) -> f32 {
    SOLID_FROM[0] * batches.pixel / batches.detail
}

pub(crate) struct Segments {
    instances: Instances,
    is_solid: bool,
    /// They are made for the first picture that shows them.
    axes: OnceLock<Axes>,
}

impl Segments {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Self {
        let is_solid = scene.line_style == LineStyle::Cylinder;
        let radius = |segment: &Segment| if is_solid { segment.start_radius.max(segment.end_radius) } else { 1.0 };
        // A pixel line's width is not in the model's units, and is too small to count.
        let has_width = f32::from(scene.line_style != LineStyle::Pixel);
        let area = |segment: &Segment| {
            has_width * segment.start.distance(segment.end) * (segment.start_radius + segment.end_radius).abs()
        };
        Self { instances: Instances::new(gpu, &scene.segments, radius, area), is_solid, axes: OnceLock::new() }
    }

    /// Everything but the faint strips.
    pub fn add_to(&self, batches: &mut Batches<'_>, forms: &SegmentForms) {
        if !self.is_solid {
            return batches.add(Primitive::Strip, &forms.strip, &self.instances, 0.0..f32::INFINITY);
        }
        let bounds = SOLID_FROM.map(|pixels| pixels * batches.pixel / batches.detail);
        for (level, mesh) in forms.solids.iter().enumerate() {
            batches.add(
                Primitive::Solid,
                mesh,
                &self.instances,
                bounds[level]..bounds.get(level + 1).copied().unwrap_or(f32::INFINITY),
            );
        }
        self.add_strips(batches, forms);
    }

    fn add_strips(&self, batches: &mut Batches<'_>, forms: &SegmentForms) {
        batches.add(Primitive::Strip, &forms.strip, &self.instances, FAINT_BELOW * batches.pixel..solid_from(batches));
    }

    /// The segments as smooth axes, if the scene has such and any is wide enough to tell.
    pub fn axes(&self, gpu: &Gpu, scene: &Scene, batches: &Batches<'_>) -> Option<&Axes> {
        self.instances.least_from(solid_from(batches)).filter(|_| scene.is_smooth())?;
        Some(self.axes.get_or_init(|| Axes::new(gpu, scene)))
    }

    /// In place of [`Segments::add_to`].
    pub fn add_as_wood(
        &self,
        batches: &mut Batches<'_>,
        gpu: &Gpu,
        forms: &SegmentForms,
        axes: &Axes,
        sway: Option<&Sway>,
    ) {
        axes.add_to(batches, gpu, &forms.wood, solid_from(batches), sway);
        self.add_strips(batches, forms);
    }

    /// These blend with what is behind them, so they come after it.
    pub fn add_faint_to(&self, batches: &mut Batches<'_>, forms: &SegmentForms) {
        if self.is_solid {
            batches.add(Primitive::FaintStrip, &forms.strip, &self.instances, 0.0..FAINT_BELOW * batches.pixel);
        }
    }
}
