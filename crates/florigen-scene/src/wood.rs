//! Segments joined into smooth axes. `shaders/wood.wgsl` gives each its curve and its radius from this.
//!
//! Segments that meet at a point share a tangent and a radius there: the mean of their own, weighted so that the
//! thickest and straightest counts most. A child that counts about as much as any *continues* the axis, and the others
//! are branches, which leave it through a collar. These are shares rather than choices, so nothing jumps as a plant grows.
//!
//! ```text
//!    segments     \ /        wood     \ /
//!                  |_                  |(      collar
//!                  |                  / \      flare
//! ```

use std::f32::consts::FRAC_PI_2;

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Vec3, Vec4};
use rustc_hash::FxHashMap;

use crate::{Scene, Segment, point_key};

/// The cosines of 56° and 38°. A sharper bend than the first is a corner that was meant, as in a Koch curve.
const SMOOTH_BENDS: (f32, f32) = (0.56, 0.79);
/// By how much of its radius a branch swells at its collar, and a stem at the ground: with bark, and without.
const COLLAR: f32 = 0.75;
const FLARES: (f32, f32) = (0.6, 0.15);
/// A tip tapers over so many radii, if its axis is slender enough to be a twig.
const TIP_RADII: f32 = 7.0;
/// What is left of the radius at a tip. `shaders/wood.wgsl` has the same.
const TIP: f32 = 0.3;
const TWIG_RADII: (f32, f32) = (8.0, 24.0);

/// One segment as part of its axis.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Wood {
    /// Its radii are those of the nodes, and its joint is what is left of the bend.
    pub segment: Segment,
    pub start_tangent: Vec3,
    /// The distance from the root, along the axes.
    pub distance: f32,
    pub end_tangent: Vec3,
    /// How far the plant goes on beyond its end.
    pub beyond: f32,
    /// Where the angle round it is counted from.
    pub side: Vec3,
    /// The length over which its tip tapers, or 0.
    pub tip_length: f32,
    /// A swelling: its share of the radius, how far along it starts to fade, the length in which it fades to a third,
    /// and how far it is parted into buttresses.
    pub swelling: [f32; 4],
    /// The segment's larger radius, before it was joined.
    pub radius: f32,
}

/// What meets at a segment's end.
#[derive(Clone, Copy, Default)]
struct Node {
    /// Sums over the children, by their weights.
    direction: Vec3,
    radius: f32,
    weight: f32,
    heaviest: f32,
}

fn smoothstep((from, to): (f32, f32), value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// A child beside its parent.
struct Junction {
    parent: usize,
    /// How gentle the bend is, from 0 to 1.
    smoothness: f32,
    /// Its claim to continue the axis.
    weight: f32,
}

impl Junction {
    fn new(parent: usize, below: &Segment, own: &Segment) -> Self {
        let cosine = below.direction().dot(own.direction());
        let thickness = (own.start_radius / below.end_radius.max(1e-20)).clamp(0.0, 1.0);
        let grown = (own.start.distance(own.end) / own.start_radius.max(1e-20)).clamp(0.0, 1.0);
        let weight = thickness.powi(2) * (0.5 + 0.5 * cosine).powi(12) * grown;
        Self { parent, smoothness: smoothstep(SMOOTH_BENDS, cosine), weight }
    }
}

impl Scene {
    /// One for each segment that has a length.
    pub fn wood(&self) -> Vec<Wood> {
        let segments: Vec<&Segment> = self.segments.iter().filter(|segment| segment.start != segment.end).collect();
        let mut ends = FxHashMap::with_capacity_and_hasher(segments.len(), Default::default());
        let mut nodes = vec![Node::default(); segments.len()];
        let mut junctions = Vec::with_capacity(segments.len());
        for (index, own) in segments.iter().enumerate() {
            let junction = ends.get(&point_key(own.start)).map(|&parent| Junction::new(parent, segments[parent], own));
            if let Some(Junction { parent, smoothness, weight }) = junction {
                let node: &mut Node = &mut nodes[parent];
                node.direction += own.direction() * weight * smoothness;
                node.radius += own.start_radius * weight;
                node.weight += weight;
                node.heaviest = node.heaviest.max(weight);
            }
            junctions.push(junction);
            ends.insert(point_key(own.end), index);
        }

        let mut beyond = self.borne_at_ends(&ends, segments.len());
        for (index, junction) in junctions.iter().enumerate().rev() {
            if let Some(Junction { parent, .. }) = *junction {
                beyond[parent] =
                    beyond[parent].max(beyond[index] + segments[index].start.distance(segments[index].end));
            }
        }

        let mut all: Vec<Wood> = Vec::with_capacity(segments.len());
        for (index, own) in segments.into_iter().enumerate() {
            let mut wood = Wood::ending_at(own, &nodes[index], beyond[index]);
            match &junctions[index] {
                Some(junction) => wood.join(&all[junction.parent], junction, &nodes[junction.parent]),
                None => {
                    wood.stand(self.materials.get(own.materials[0] as usize).map_or(0.0, |one| one.bark.element_sum()))
                }
            }
            let axis = wood.distance + own.start.distance(own.end) + wood.beyond;
            wood.tip_length = TIP_RADII * own.end_radius * smoothstep(TWIG_RADII, axis / own.end_radius.max(1e-20));
            all.push(wood);
        }
        all
    }

    /// For each segment, how far an organ, sheet or tube at its end reaches. A stalk does not end in a tip.
    fn borne_at_ends(&self, ends: &FxHashMap<[u32; 3], usize>, count: usize) -> Vec<f32> {
        let organs = self.organs().map(|(shape, organ)| (organ.position, shape.reach * organ.size()));
        let sheets = self.order.sheets.iter().filter_map(|sheet| {
            let middle = self.mesh.vertices.get(sheet.vertices.start.midpoint(sheet.vertices.end) as usize)?;
            Some((sheet.base, middle.position.distance(sheet.base)))
        });
        let tubes = self.order.tubes.iter().map(|tube| (tube.start, tube.start.distance(tube.end)));
        let mut borne = vec![0.0f32; count];
        for (base, reach) in organs.chain(sheets).chain(tubes) {
            if let Some(&segment) = ends.get(&point_key(base)) {
                borne[segment] = borne[segment].max(2.0 * reach);
            }
        }
        borne
    }
}

impl Wood {
    /// At a share of the way along it, as `radius_at` in `shaders/wood.wgsl` has it, but without the swelling.
    pub fn radius_at(&self, share: f32) -> f32 {
        let Segment { start, start_radius, end, end_radius, .. } = self.segment;
        let to_tip = self.beyond + (1.0 - share) * start.distance(end);
        let left = if self.tip_length > 0.0 { (to_tip / self.tip_length).min(1.0) } else { 1.0 };
        start_radius.lerp(end_radius, share) * TIP.lerp(1.0, left * (2.0 - left))
    }

    /// The share of the way along it at which it starts to narrow to a tip. It is 1 if no tip is so near.
    pub fn tip_start(&self) -> f32 {
        let within = (self.tip_length - self.beyond).max(0.0);
        (1.0 - within / self.segment.start.distance(self.segment.end).max(1e-20)).max(0.0)
    }

    fn ending_at(own: &Segment, node: &Node, beyond: f32) -> Wood {
        let (direction, mut segment) = (own.direction(), *own);
        // A thin side shoot does not turn or narrow the stem that it ends.
        let claim = smoothstep((0.02, 0.12), node.heaviest);
        let total = node.weight.max(1e-20);
        let childrens = (node.radius / total).min(1.25 * own.end_radius);
        segment.end_radius = own.end_radius.lerp(childrens, 0.5 * claim);
        let end_tangent = (direction + claim * node.direction / total).normalize_or(direction);
        // Any vector would do that changes smoothly for an upright stem.
        let side = Vec3::Z.reject_from_normalized(direction).normalize_or(Vec3::Y);
        let radius = own.start_radius.max(own.end_radius);
        Wood {
            segment,
            start_tangent: direction,
            end_tangent,
            beyond,
            side,
            radius,
            swelling: Vec4::Z.into(),
            ..Wood::zeroed()
        }
    }

    fn stand(&mut self, bark: f32) {
        let Segment { start, start_radius: radius, .. } = self.segment;
        self.segment.joint = self.segment.joint.max(0.0);
        if start.y.abs() <= 0.5 * radius {
            let upright = smoothstep((0.5, 0.9), self.start_tangent.y);
            self.swelling = [upright * FLARES.1.lerp(FLARES.0, bark), 0.0, 1.5 * radius, bark];
        }
    }

    fn join(&mut self, parent: &Wood, junction: &Junction, node: &Node) {
        let (direction, radius) = (self.start_tangent, self.segment.start_radius);
        let parent_length = parent.segment.start.distance(parent.segment.end);
        let parent_radius = parent.segment.end_radius;
        let continues = smoothstep((0.45, 0.8), junction.weight / node.heaviest.max(1e-20))
            * smoothstep((0.02, 0.12), junction.weight);
        self.start_tangent =
            direction.lerp(parent.end_tangent, continues * junction.smoothness).normalize_or(direction);
        // A head that is far wider than its stalk keeps its shoulder.
        let is_like_parent = smoothstep((1.6, 1.3), radius / parent_radius.max(1e-20));
        self.segment.start_radius = radius.lerp(parent_radius, continues * is_like_parent);
        self.segment.joint = (1.111 * self.start_tangent.distance(parent.end_tangent)).min(FRAC_PI_2);
        self.distance = parent.distance + parent_length;
        let side = parent.side.reject_from_normalized(parent.end_tangent).reject_from_normalized(self.start_tangent);
        self.side = side.normalize_or(self.side);

        let sine = direction.cross(parent.end_tangent).length().max(0.4);
        let room = (0.9 * parent_radius / radius.max(1e-20) - 1.0).clamp(0.0, COLLAR);
        let collar = Vec4::new(room, 0.9 * parent_radius / sine, 1.2 * radius, 0.0);
        self.swelling = collar.lerp(Vec4::from(parent.swelling) - Vec4::Y * parent_length, continues).into();
    }
}
