//! Everything about a blend that does not depend on the time. Each pair holds an older and a newer value.

use std::ops::Range;

use florigen_scene::Bounds;
use florigen_turtle::internal::{Axis, Figure, Lengths, Organ, Origin, Paint, Pose, Ring, Section};
use glam::{DVec3, Quat, Vec3};
use rustc_hash::FxHashMap;

use super::sketch::Stride;

pub(super) const ABSENT: u32 = u32::MAX;

/// One thing that a replay does. Numbers are positions in the plan's list for that kind, unless they name a slot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Rotate(Axis, [f32; 2]),
    /// A move along the heading. If it draws, it takes the next stem.
    Forward {
        lengths: [f32; 2],
        draws: bool,
    },
    Stride {
        index: u32,
        draws: bool,
    },
    /// Starts a division with turns in it, whose frame makes this swing.
    Divide(u32),
    /// A move to a point in that frame.
    Corner {
        index: u32,
        draws: bool,
    },
    Place(u32, Presence),
    Aim(u32, Presence),
    /// Keeps the pose in a slot.
    Save(u32),
    Restore(u32),
    /// Goes back to a different slot on each side, or stays if that is [`ABSENT`].
    RestoreEach([u32; 2]),
    /// Ends a polygon that comes or goes whole: its net rotation since the slot's pose runs from zero.
    Unwind(u32, Presence),
    /// Keeps the pose as the next point.
    Point,
    /// Cuts the trail to this length, and adds the pose.
    Trail(u32),
    /// Goes to a traveller's place on the trail, between this pose of it and its end.
    Travel {
        from: u32,
        is_upwards: bool,
    },
    /// All up to [`Step::EndFall`] is shed, and leaves the turtle as it was.
    Fall(u32),
    /// Keeps, as the next point, where an earlier one would be if it fell too.
    FallingPoint(u32),
    EndFall,
    /// All up to [`Step::EndUnfold`] is a new leaf, which comes ahead of the time as an organ does.
    Unfold,
    EndUnfold,
    /// The next stem changes its paint from one end.
    Wipe(u32),
    Organ(u32),
    /// An organ that is a further piece of a solid.
    Twin(u32),
    Ring(u32),
    Label(u32),
    Polygon(u32),
    Figure(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Presence {
    Leaving,
    Entering,
    Lasting,
}

impl Presence {
    /// A const generic parameter cannot be an enum, so it is given as a number.
    pub const fn of(number: u8) -> Self {
        [Self::Leaving, Self::Entering, Self::Lasting][number as usize]
    }
}

/// Something that is shed: its middle in the turtle's frame, and how far it reaches from there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fall {
    pub centre: Vec3,
    pub reach: f32,
}

/// A change of a stem's paint that spreads from one end; see [`Front`](super::align::Front).
#[derive(Clone, Copy, Debug)]
pub(super) struct Wipe {
    /// On each side, at the base and the tip.
    pub paints: [[Paint; 2]; 2],
    pub window: [f32; 2],
    pub is_upwards: bool,
}

/// What is drawn by one module, and how it comes or goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark<T> {
    pub what: T,
    /// Its node is a number in the plan. A stem or a span of a tube adds the next node, as a child of that one.
    pub origin: Origin,
    pub presence: Presence,
    /// Whether it lies in a whole branch or polygon that comes or goes, which keeps its form and changes only its size.
    /// Elsewhere, lengths and angles run from zero.
    pub is_rigid: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stem {
    /// On each side, at the base and the tip.
    pub widths: [[f32; 2]; 2],
    pub along: [[f32; 2]; 2],
    pub joints: [f32; 2],
    pub sides: [u16; 2],
    /// The numbers of its pairs of paints, at the base and the tip.
    pub paints: [Paint; 2],
    /// The width that it can have without showing when it has no length.
    pub hidden_width: f32,
}

/// A corner of a blended polygon.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub point: u32,
    pub paint: Paint,
    /// A position in [`Plan::gaps`], or [`ABSENT`].
    pub gaps: u32,
}

/// A corner of a blended figure, or a point of a blended tube.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub points: [u32; 2],
    /// The points that give its direction.
    pub facings: [u32; 2],
    /// On the side that lacks it, what to add to that point's position to hide it in a neighbour.
    pub gaps: [DVec3; 2],
    pub sections: [Section; 2],
    pub paint: Paint,
}

/// The blend of a plant, or of one part of it.
#[derive(Default)]
pub struct Plan {
    pub(super) steps: Vec<Step>,
    pub(super) strides: Vec<[Stride; 2]>,
    pub(super) poses: Vec<[Pose; 2]>,
    pub(super) swings: Vec<Quat>,
    pub(super) corners: Vec<[Vec3; 2]>,
    pub(super) falls: Vec<Fall>,
    pub(super) wipes: Vec<Wipe>,
    pub(super) stems: Vec<Mark<Stem>>,
    /// The older and the newer organ. The newer has the number of their pair of paints.
    pub(super) organs: Vec<Mark<[Organ; 2]>>,
    pub(super) rings: Vec<Mark<[Ring; 2]>>,
    pub(super) labels: Vec<Mark<([String; 2], Paint)>>,
    /// Each polygon is a range of `vertices`.
    pub(super) polygons: Vec<Mark<Range<u32>>>,
    pub(super) vertices: Vec<Vertex>,
    pub(super) gaps: Vec<[DVec3; 2]>,
    /// Each figure with its range of `anchors`. A span of a tube has no `Figure`.
    pub(super) figures: Vec<Mark<(Option<Figure>, Range<u32>)>>,
    pub(super) anchors: Vec<Anchor>,
    pub(super) slots: usize,
    /// The sources of the nodes after the ground: of those on the way to this part, and then of those that it draws.
    pub(super) shared_nodes: Vec<u32>,
    pub(super) drawn_nodes: Vec<u32>,
    /// The node that carries each point.
    pub(super) point_nodes: Vec<u32>,
    pub(super) paints: PaintPairs,
    pub(super) extents: [Bounds; 2],
    pub(super) lengths: [Lengths; 2],
    /// Whether a traveller draws anything. Its partner may lie in any branch, so such a plant is not blended in parts.
    pub has_cargo: bool,
}

impl Plan {
    pub(super) fn bytes(&self) -> usize {
        let motions = size_of_val(&*self.steps) + size_of_val(&*self.strides) + size_of_val(&*self.poses);
        let marks = size_of_val(&*self.stems) + size_of_val(&*self.organs) + size_of_val(&*self.rings);
        let polygons = size_of_val(&*self.polygons) + size_of_val(&*self.vertices) + size_of_val(&*self.gaps);
        let figures = size_of_val(&*self.figures) + size_of_val(&*self.anchors);
        let rarer = size_of_val(&*self.swings)
            + size_of_val(&*self.corners)
            + size_of_val(&*self.falls)
            + size_of_val(&*self.wipes);
        let nodes =
            size_of_val(&*self.shared_nodes) + size_of_val(&*self.drawn_nodes) + size_of_val(&*self.point_nodes);
        nodes + motions + rarer + marks + polygons + figures + 2 * size_of_val(&*self.labels)
    }
}

/// The pairs of an older and a newer paint that are in use.
#[derive(Default)]
pub(super) struct PaintPairs {
    /// [`ABSENT`] where a side has none.
    pub pairs: Vec<[Paint; 2]>,
    numbers: FxHashMap<[Paint; 2], Paint>,
    latest: Paint,
}

impl PaintPairs {
    #[inline]
    pub fn number(&mut self, paints: [Option<Paint>; 2]) -> Paint {
        let pair = [paints[0].unwrap_or(ABSENT), paints[1].unwrap_or(ABSENT)];
        if self.pairs.get(self.latest as usize) != Some(&pair) {
            self.find(pair);
        }
        self.latest
    }

    #[inline(never)]
    fn find(&mut self, pair: [Paint; 2]) {
        self.latest = *self.numbers.entry(pair).or_insert_with(|| {
            self.pairs.push(pair);
            self.pairs.len() as Paint - 1
        });
    }
}
