//! The size and place of a plant's parts.

use std::collections::HashMap;
use std::f32::consts::PI;
use std::hash::Hash;

use florigen_scene::{LineStyle, Scene, Segment, Tube};
use glam::Vec3;

use crate::surface::area;

/// What can be measured on all that one part draws, in the model's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// Where its first segment or tube starts; without any, where its first organ or polygon does.
    pub start: Vec3,
    /// Where its last segment or tube ends; without any, its farthest point from `start`.
    pub end: Vec3,
    /// At the start of its first segment or tube, unless that is a line of pixel width.
    pub radius: Option<f32>,
    /// Round its segments and tubes, and on one side of everything else. A blade is measured as if it lay flat.
    pub area: f32,
}

/// A stretch of a stem, which the scene has as a segment or as a tube.
struct Limb {
    source: u32,
    start: Vec3,
    end: Vec3,
    radius: Option<f32>,
    /// 0 for a curved tube, whose triangles are measured instead.
    area: f32,
}

impl Limb {
    fn of_segment(segment: &Segment, style: LineStyle) -> Self {
        let [base, tip] = [segment.start_radius, segment.end_radius].map(f32::abs);
        let length = segment.start.distance(segment.end);
        let area = match style {
            LineStyle::Cylinder => PI * (base + tip) * length.hypot(base - tip),
            LineStyle::Ribbon => (base + tip) * length,
            _ => 0.0,
        };
        let radius = (style != LineStyle::Pixel).then_some(base);
        Self { source: segment.source, start: segment.start, end: segment.end, radius, area }
    }

    fn of_tube(tube: &Tube, scene: &Scene) -> Self {
        let source = scene.mesh.vertices[tube.vertices.start as usize].source;
        Self {
            source,
            start: tube.start,
            end: tube.end,
            radius: Some(tube.start_radius),
            area: tube.area.unwrap_or(0.0),
        }
    }
}

/// In the order of their drawing.
fn limbs(scene: &Scene) -> impl Iterator<Item = Limb> {
    let mut segments = (0..).zip(&scene.segments).peekable();
    let mut tubes = scene.order.tubes.iter().peekable();
    std::iter::from_fn(move || {
        let segments_done = segments.peek().map_or(u32::MAX, |&(index, _)| index);
        match tubes.next_if(|tube| tube.segments_before <= segments_done) {
            Some(tube) => Some(Limb::of_tube(tube, scene)),
            None => segments.next().map(|(_, segment)| Limb::of_segment(segment, scene.line_style)),
        }
    })
}

/// A part's measures so far.
struct Tally {
    measures: Measures,
    has_limbs: bool,
}

impl Tally {
    fn at(start: Vec3) -> Self {
        Self { measures: Measures { start, end: start, radius: None, area: 0.0 }, has_limbs: false }
    }

    fn add_limb(&mut self, limb: &Limb) {
        if !self.has_limbs {
            self.measures.radius = limb.radius;
            self.has_limbs = true;
        }
        self.measures.end = limb.end;
        self.measures.area += limb.area;
    }

    /// A part without limbs ends at its farthest corner.
    fn reach(&mut self, corners: impl IntoIterator<Item = Vec3>) {
        if self.has_limbs {
            return;
        }
        let Measures { start, end, .. } = &mut self.measures;
        for corner in corners {
            if corner.distance_squared(*start) > end.distance_squared(*start) {
                *end = corner;
            }
        }
    }
}

/// Measures each part of a scene. `part_of` says which one a `source` number belongs to.
pub fn measure<K: Hash + Eq>(scene: &Scene, part_of: impl Fn(u32) -> Option<K>) -> HashMap<K, Measures> {
    let mut parts = HashMap::<K, Tally>::new();
    for limb in limbs(scene) {
        let Some(part) = part_of(limb.source) else { continue };
        parts.entry(part).or_insert(Tally::at(limb.start)).add_limb(&limb);
    }
    let meshes = scene.organ_meshes();
    for (shape, organ) in scene.numbered_organs() {
        let Some(part) = part_of(organ.source) else { continue };
        let tally = parts.entry(part).or_insert(Tally::at(organ.position));
        let mesh = meshes.of(shape, organ, 0);
        let faces = || mesh.faces().map(|face| face.map(|corner| organ.position + organ.axes * corner));
        tally.measures.area += meshes.blade_area(shape, organ).unwrap_or_else(|| faces().map(area).sum());
        tally.reach(faces().flatten());
    }
    for (&[corner, ..], face) in scene.mesh.triangles.iter().zip(scene.mesh.faces()) {
        let Some(part) = part_of(scene.mesh.vertices[corner as usize].source) else { continue };
        let tally = parts.entry(part).or_insert(Tally::at(face[0]));
        let is_counted = scene.order.tube_with(corner).is_some_and(|tube| tube.area.is_some());
        if !is_counted {
            tally.measures.area += area(face);
        }
        tally.reach(face);
    }
    parts.into_iter().map(|(part, tally)| (part, tally.measures)).collect()
}
