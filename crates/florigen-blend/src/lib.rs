//! The plant between two steps.
//!
//! The turtle walks each step into a [`Sketch`]: a list of commands, one for each thing that it did. `align` lines up the
//! commands of each module with those of its successors, and merges the two lists. For `A -> F(2) [+(30) F] A`, where `A`
//! is drawn as a bud:
//!
//! ```text
//! older                                ~bud(1)
//! newer    F(2)   [  +(30)  F     ]    ~bud(1)
//! merged   ------- entering -------    lasting
//! plan     0 → 2  [  30     0 → 1 ]    1 → 1
//! ```
//!
//! `planner` turns the merged list into a [`Plan`], in which everything has an older and a newer value: what enters
//! starts from nothing, and what leaves ends there. That is done once for a pair of steps. `replay` then walks the plan
//! for each frame.
//!
//! Every motion is relative and already includes tropism, so replaying a plan at 0 or at 1 gives one step or the other
//! exactly, whatever the alignment.

#![warn(missing_docs)]

mod align;
mod extent;
mod kinship;
mod nodes;
mod plan;
mod planner;
mod replay;
mod sketch;
mod travel;

use florigen_scene::{Bounds, Material, Tree};
use florigen_turtle::internal::{Builder, Canvas, Lengths, Origin, Paint, Palette, Pose, Setup};
use glam::{DVec3, FloatExt, Vec3};

pub use self::extent::Extent;
pub use self::kinship::{Descent, Kinship, Passage, Role};
use self::nodes::NodeNumbers;
use self::plan::PaintPairs;
pub use self::plan::Plan;
pub use self::sketch::Sketch;

/// The plans for the parts of a plant, in order.
#[derive(Default)]
pub struct Blend {
    parts: Vec<PlannedPart>,
    nodes: NodeNumbers,
    palettes: [Palette; 2],
    paints: PaintPairs,
    lengths: [Lengths; 2],
    extents: [Bounds; 2],
}

struct PlannedPart {
    plan: Plan,
    /// The scene's number for each of the plan's pairs of paints.
    paints: Vec<Paint>,
    /// The blend's number for each node that the plan shares with earlier parts, from the ground on.
    shared_nodes: Vec<u32>,
}

/// One part of a blend at one time, or all its parts so far.
pub struct Drawn<'a> {
    /// What has been drawn.
    pub builder: Builder<'a>,
    /// The builder's number for each of the nodes that were planned.
    nodes: Vec<u32>,
}

impl<'a> Drawn<'a> {
    /// Nothing yet.
    pub fn new(setup: &'a Setup) -> Self {
        Self { builder: Builder::new(setup), nodes: vec![Tree::GROUND] }
    }
}

impl Blend {
    /// Adds the next part, with the palettes of its two sketches.
    pub fn add(&mut self, mut plan: Plan, [old, new]: [Palette; 2], setup: &Setup) {
        let numbers = [self.palettes[0].absorb(old), self.palettes[1].absorb(new)];
        let renumbered = |pair: &[Paint; 2]| {
            let pair = [0, 1].map(|side| numbers[side].get(pair[side] as usize).copied());
            setup.materials.len() as Paint + self.paints.number(pair)
        };
        let paints = plan.paints.pairs.iter().map(renumbered).collect();
        for side in 0..2 {
            self.lengths[side].add(plan.lengths[side]);
            self.extents[side] = self.extents[side].union(plan.extents[side]);
        }
        let shared_nodes = self.nodes.add(&plan.shared_nodes, &std::mem::take(&mut plan.drawn_nodes));
        self.parts.push(PlannedPart { plan, paints, shared_nodes });
    }

    /// How far the older and the newer step reach along each axis.
    pub fn sizes(&self) -> [Vec3; 2] {
        self.extents.map(|extent| extent.size())
    }

    /// How many parts it is drawn in.
    pub fn parts(&self) -> usize {
        self.parts.len()
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        let materials = self.palettes.iter().map(|palette| size_of_val(&*palette.materials));
        self.parts.iter().map(|part| part.plan.bytes()).chain(materials).sum::<usize>() + self.nodes.bytes()
    }

    /// One part, `t` of the way from the older step to the newer.
    pub fn draw<'a>(&self, part: usize, setup: &'a Setup, t: f32) -> Drawn<'a> {
        let PlannedPart { plan, paints, .. } = &self.parts[part];
        let mut builder = Builder::new(setup);
        // The segments of the frame itself would give a length that jumps as soon as they divide.
        builder.typical_length = Some(self.lengths[0].typical().lerp(self.lengths[1].typical(), t));
        // The shared nodes only hold their numbers until the part is joined to those that draw them.
        for &source in &plan.shared_nodes {
            builder.node(Origin { source, node: Tree::GROUND, depth: 0 }, &Pose::default(), DVec3::ZERO);
        }
        let nodes = replay::draw(plan, paints, t, &mut builder);
        Drawn { builder, nodes }
    }

    /// Adds what [`Blend::draw`] gave for a part to all the parts before it. `progress` is their share of all parts.
    pub fn append(&self, whole: &mut Drawn<'_>, part: usize, drawn: Drawn<'_>, progress: f32) {
        let shared: Vec<u32> = self.parts[part].shared_nodes.iter().map(|&node| whole.nodes[node as usize]).collect();
        let renumbered = whole.builder.append(drawn.builder, &shared, |paint| paint, progress);
        whole.nodes.extend(drawn.nodes[shared.len()..].iter().map(|&node| renumbered(node)));
    }

    /// The box around one part at that time.
    pub fn measure(&self, part: usize, setup: &Setup, t: f32) -> Bounds {
        let PlannedPart { plan, paints, .. } = &self.parts[part];
        let mut extent = Extent::new(setup);
        replay::draw(plan, paints, t, &mut extent);
        extent.bounds
    }

    /// What the paints of every part refer to.
    pub fn materials(&self, setup: &Setup, t: f32) -> Vec<Material> {
        let blend = |pair: &[Paint; 2]| match [0, 1].map(|side| self.palettes[side].materials.get(pair[side] as usize))
        {
            [Some(old), Some(new)] => old.mix(new, t),
            [old, new] => *old.or(new).unwrap_or(&setup.materials[0]),
        };
        setup.materials.iter().copied().chain(self.paints.pairs.iter().map(blend)).collect()
    }
}
