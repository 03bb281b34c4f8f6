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
    /// Where its main axis starts: the first of its segments and tubes that lie in the fewest brackets. Without any,
    /// where its first organ or polygon starts.
    pub start: Vec3,
    /// Where its main axis ends; without one, its farthest point from `start`.
    pub end: Vec3,
    /// At the start of its main axis, unless that is a line of pixel width.
    pub radius: Option<f32>,
    /// Round its segments and tubes, and on one side of everything else. A blade is measured as if it lay flat.
    pub area: f32,
}

/// A stretch of a stem, which the scene has as a segment or as a tube.
struct Limb {
    node: u32,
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
        Self { node: segment.node, source: segment.source, start: segment.start, end: segment.end, radius, area }
    }

    /// `None` if a program has taken its vertices out of the mesh.
    fn of_tube(tube: &Tube, scene: &Scene) -> Option<Self> {
        Some(Self {
            node: tube.node,
            source: scene.vertices_in(&tube.vertices).first()?.source,
            start: tube.start,
            end: tube.end,
            radius: Some(tube.start_radius),
            area: tube.area.unwrap_or(0.0),
        })
    }
}

/// In the order of their nodes, which is that of their drawing.
fn limbs(scene: &Scene) -> Vec<Limb> {
    let segments = scene.segments.iter().map(|segment| Limb::of_segment(segment, scene.line_style));
    let tubes = scene.tubes.iter().filter_map(|tube| Limb::of_tube(tube, scene));
    let mut limbs: Vec<Limb> = segments.chain(tubes).collect();
    limbs.sort_by_key(|limb| limb.node);
    limbs
}

/// A part's measures so far.
struct Tally {
    measures: Measures,
    /// How many brackets deep its main axis lies, if it has any limbs.
    axis_depth: Option<u32>,
}

impl Tally {
    fn at(start: Vec3) -> Self {
        Self { measures: Measures { start, end: start, radius: None, area: 0.0 }, axis_depth: None }
    }

    /// Hairs, thorns and side shoots add to the area, but are no part of the main axis.
    fn add_limb(&mut self, limb: &Limb, depth: u32) {
        if self.axis_depth.is_none_or(|axis_depth| depth < axis_depth) {
            self.axis_depth = Some(depth);
            self.measures.start = limb.start;
            self.measures.radius = limb.radius;
        }
        if self.axis_depth == Some(depth) {
            self.measures.end = limb.end;
        }
        self.measures.area += limb.area;
    }

    /// A part without limbs ends at its farthest corner.
    fn reach(&mut self, corners: impl IntoIterator<Item = Vec3>) {
        if self.axis_depth.is_some() {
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
    let scene = &*scene.with_fitting_tree();
    let mut parts = HashMap::<K, Tally>::new();
    for limb in limbs(scene) {
        let Some(part) = part_of(limb.source) else { continue };
        parts.entry(part).or_insert(Tally::at(limb.start)).add_limb(&limb, scene.tree.node(limb.node).depth);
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
        let is_counted = scene.tube_with(corner).is_some_and(|tube| tube.area.is_some());
        if !is_counted {
            tally.measures.area += area(face);
        }
        tally.reach(face);
    }
    parts.into_iter().map(|(part, tally)| (part, tally.measures)).collect()
}
