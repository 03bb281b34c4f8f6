//! Segments joined into smooth axes. This gives each its [`WoodSurface`].
//!
//! A segment and the children that start at its end share a tangent and a radius there. That is the mean of theirs,
//! weighted so that the thickest and straightest counts most. A child that counts about as much as any *continues* the axis, and the others
//! are branches, which leave it through a collar. These are shares rather than choices, so nothing jumps as a plant grows.
//!
//! ```text
//!    segments     \ /        wood     \ /
//!                  |_                  |(      collar
//!                  |                  / \      flare
//! ```

use std::borrow::Cow;
use std::f32::consts::FRAC_PI_2;

use florigen_shapes::{Swelling, WoodSurface};
use glam::{FloatExt, Vec3};

use crate::{Scene, Segment, Tree};

/// The cosines of 56° and 38°. A sharper bend than the first is a corner that was meant, as in a Koch curve.
const SMOOTH_BENDS: (f32, f32) = (0.56, 0.79);
/// By how much of its radius a branch swells at its collar, and a stem at the ground: with bark, and without.
const COLLAR: f32 = 0.75;
const FLARES: (f32, f32) = (0.6, 0.15);
/// A tip tapers over so many radii, if its axis is slender enough to be a twig.
const TIP_RADII: f32 = 7.0;
const TWIG_RADII: (f32, f32) = (8.0, 24.0);

/// One segment as part of its axis.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Wood {
    /// The segment as the scene has it.
    pub segment: Segment,
    /// Its surface once it is joined to its neighbours.
    pub surface: WoodSurface,
    /// The distance from the root to its start, along the axes.
    pub distance: f32,
    /// How far the tangent at its start and at its end is shared with its neighbours there, from 0 to 1.
    pub continuity: [f32; 2],
}

/// What meets at a segment's end.
#[derive(Clone, Copy, Default)]
struct Fork {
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
    fn new(parent: usize, below: &Segment, child: &Segment) -> Self {
        let cosine = below.direction().dot(child.direction());
        let thickness = (child.start_radius / below.end_radius.max(1e-20)).clamp(0.0, 1.0);
        let grown = (child.start.distance(child.end) / child.start_radius.max(1e-20)).clamp(0.0, 1.0);
        let weight = thickness.powi(2) * (0.5 + 0.5 * cosine).powi(12) * grown;
        Self { parent, smoothness: smoothstep(SMOOTH_BENDS, cosine), weight }
    }
}

impl Scene {
    /// One for each segment that has a length, in the order of [`Scene::segments`].
    pub fn wood(&self) -> Vec<Wood> {
        let Cow::Owned(fitted) = self.with_fitting_tree() else { return self.joined_segments() };
        let mut all = fitted.joined_segments();
        // Fitting numbers the nodes anew, and the caller knows them by this scene's numbers.
        let joined = self.segments.iter().filter(|segment| segment.start != segment.end);
        all.iter_mut().zip(joined).for_each(|(wood, segment)| wood.segment.node = segment.node);
        all
    }

    fn joined_segments(&self) -> Vec<Wood> {
        let segments: Vec<&Segment> = self.segments.iter().filter(|segment| segment.start != segment.end).collect();
        let tips = Tips::new(&self.tree, &segments);
        let mut forks = vec![Fork::default(); segments.len()];
        let mut junctions = Vec::with_capacity(segments.len());
        for segment in &segments {
            let parent = tips.segment_at(self.tree.node(segment.node).parent, segment.start);
            let junction = parent.map(|parent| Junction::new(parent, segments[parent], segment));
            if let Some(Junction { parent, smoothness, weight }) = junction {
                let fork = &mut forks[parent];
                fork.direction += segment.direction() * weight * smoothness;
                fork.radius += segment.start_radius * weight;
                fork.weight += weight;
                fork.heaviest = fork.heaviest.max(weight);
            }
            junctions.push(junction);
        }

        let mut beyond = self.borne_at_ends(&tips, segments.len());
        for &index in tips.parents_first.iter().rev() {
            if let Some(Junction { parent, .. }) = junctions[index] {
                let length = segments[index].start.distance(segments[index].end);
                beyond[parent] = beyond[parent].max(beyond[index] + length);
            }
        }

        let unjoined = |index: usize| Wood::ending_at(segments[index], &forks[index], beyond[index]);
        let mut all: Vec<Wood> = (0..segments.len()).map(unjoined).collect();
        for &index in &tips.parents_first {
            let segment = segments[index];
            let mut wood = all[index];
            match &junctions[index] {
                Some(junction) => wood.join(&all[junction.parent], junction, &forks[junction.parent]),
                None => {
                    let material = self.materials.get(segment.materials[0] as usize);
                    wood.stand(material.map_or(0.0, |material| material.bark.element_sum()));
                }
            }
            let axis = wood.distance + segment.start.distance(segment.end) + wood.surface.beyond;
            let slenderness = axis / segment.end_radius.max(1e-20);
            wood.surface.tip_length = TIP_RADII * segment.end_radius * smoothstep(TWIG_RADII, slenderness);
            all[index] = wood;
        }
        all
    }

    /// For each segment, how far an organ, sheet or tube at its end reaches. A stalk does not end in a tip.
    fn borne_at_ends(&self, tips: &Tips<'_>, count: usize) -> Vec<f32> {
        let organs = self.organs().map(|(shape, organ)| (organ.node, organ.position, shape.reach * organ.size()));
        let sheets = self.sheets.iter().filter_map(|sheet| {
            let vertices = self.vertices_in(&sheet.vertices);
            let middle = vertices.get(vertices.len() / 2)?;
            Some((self.stalk_of(sheet), sheet.base, middle.position.distance(sheet.base)))
        });
        let tubes = self.tubes.iter().map(|tube| (tube.start_node, tube.start, tube.start.distance(tube.end)));
        let mut borne = vec![0.0f32; count];
        for (node, base, reach) in organs.chain(sheets).chain(tubes) {
            if let Some(segment) = tips.segment_at(node, base) {
                borne[segment] = borne[segment].max(2.0 * reach);
            }
        }
        borne
    }
}

/// The segment that ends at each node's end. Segments are known by their positions in the list that it was made from.
struct Tips<'a> {
    tree: &'a Tree,
    by_node: Vec<Option<u32>>,
    /// Every segment, each after its parent.
    parents_first: Vec<usize>,
}

impl<'a> Tips<'a> {
    fn new(tree: &'a Tree, segments: &[&Segment]) -> Self {
        let mut tips = Tips { tree, by_node: vec![None; tree.nodes().len()], parents_first: Vec::new() };
        for (index, segment) in (0..).zip(segments) {
            tips.by_node[segment.node as usize] = Some(index);
        }
        for (number, node) in tree.nodes().iter().enumerate().skip(1) {
            match tips.by_node[number] {
                Some(index) => tips.parents_first.push(index as usize),
                // An axis runs on through a stem that is too short to be drawn.
                None if node.radius == 0.0 || node.start == node.end => {
                    tips.by_node[number] = tips.segment_at(node.parent, node.start).map(|index| index as u32);
                }
                None => {}
            }
        }
        tips
    }

    /// The segment that something joins, if it hangs from this node and starts at this point.
    fn segment_at(&self, node: u32, start: Vec3) -> Option<usize> {
        let segment = self.by_node[node as usize]?;
        self.tree.node(node).ends_at(start).then_some(segment as usize)
    }
}

impl Wood {
    /// The segment's larger radius, before it was joined.
    #[inline]
    pub fn radius(&self) -> f32 {
        self.segment.start_radius.max(self.segment.end_radius)
    }

    fn ending_at(segment: &Segment, fork: &Fork, beyond: f32) -> Wood {
        let mut surface = WoodSurface::straight(segment.cone());
        let direction = surface.start_tangent;
        // A thin side shoot does not turn or narrow the stem that it ends.
        let claim = smoothstep((0.02, 0.12), fork.heaviest);
        let total = fork.weight.max(1e-20);
        let childrens = (fork.radius / total).min(1.25 * segment.end_radius);
        surface.cone.end_radius = segment.end_radius.lerp(childrens, 0.5 * claim);
        surface.end_tangent = (direction + claim * fork.direction / total).normalize_or(direction);
        surface.beyond = beyond;
        Wood { segment: *segment, surface, distance: 0.0, continuity: [0.0, claim] }
    }

    fn stand(&mut self, bark: f32) {
        let Segment { start, start_radius: radius, joint, .. } = self.segment;
        self.surface.cone.joint = joint.max(0.0);
        if start.y.abs() <= 0.5 * radius {
            let upright = smoothstep((0.5, 0.9), self.surface.start_tangent.y);
            self.surface.swelling = Swelling::new(upright * FLARES.1.lerp(FLARES.0, bark), 0.0, 1.5 * radius, bark);
        }
    }

    fn join(&mut self, parent: &Wood, junction: &Junction, fork: &Fork) {
        let surface = &mut self.surface;
        let below = &parent.surface;
        let direction = surface.start_tangent;
        let radius = surface.cone.start_radius;
        let parent_length = below.cone.length();
        let parent_radius = below.cone.end_radius;
        let continues = smoothstep((0.45, 0.8), junction.weight / fork.heaviest.max(1e-20))
            * smoothstep((0.02, 0.12), junction.weight);
        self.continuity[0] = continues * junction.smoothness;
        surface.start_tangent = direction.lerp(below.end_tangent, self.continuity[0]).normalize_or(direction);
        // A head that is far wider than its stalk keeps its shoulder.
        let is_like_parent = smoothstep((1.6, 1.3), radius / parent_radius.max(1e-20));
        surface.cone.start_radius = radius.lerp(parent_radius, continues * is_like_parent);
        surface.cone.joint = (1.111 * surface.start_tangent.distance(below.end_tangent)).min(FRAC_PI_2);
        self.distance = parent.distance + parent_length;
        let side = below.side.reject_from_normalized(below.end_tangent).reject_from_normalized(surface.start_tangent);
        surface.side = side.normalize_or(surface.side);

        let sine = direction.cross(below.end_tangent).length().max(0.4);
        let room = (0.9 * parent_radius / radius.max(1e-20) - 1.0).clamp(0.0, COLLAR);
        let collar = Swelling::new(room, 0.9 * parent_radius / sine, 1.2 * radius, 0.0);
        surface.swelling = collar.lerp(below.swelling.continued(parent_length), continues);
    }
}
