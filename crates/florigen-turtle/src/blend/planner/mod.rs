//! Turns the merged nodes of two sketches into a plan, in one pass.

mod change;
mod figures;
mod rigid;
mod side;

use std::ops::Range;

use glam::Vec3;
use rustc_hash::FxHashMap;

use self::change::Change;
use self::side::{Branch, Side};
use super::Descent;
use super::align::{self, Run};
use super::plan::{ABSENT, Anchor, Plan, Presence, Stem, Step};
use super::replay::Walker;
use super::sketch::{Act, Kind, Node, Sketch, Stride, add};
use crate::mark::{Organ, Paint, Ring};
use crate::pose::Axis;

struct Planner<'a> {
    sides: [Side<'a>; 2],
    plan: Plan,
    free_slots: Vec<u32>,
    points: u32,
    /// The points from this one on all lie in one place on the side that lacks them.
    first_collapsed_point: u32,
    /// The plan at time 0 and at time 1, each with how many steps it has taken. Few plans need them.
    ends: [(Walker, usize); 2],
    /// The anchor of each point of a tube, whose paint is a position in `tube_paints`.
    tube_anchors: FxHashMap<u32, Anchor>,
    tube_paints: Vec<[Option<Paint>; 2]>,
    /// How many steps there were after the last node that is drawn.
    needed_steps: usize,
    rigid_parts: rigid::Finder,
}

impl Plan {
    /// `descents` covers the modules of both sketches in order, and `own` gives those of each word that are drawn.
    /// `same_kind` says whether a parent and a child have the same name.
    pub fn new(
        sketches: [&Sketch; 2],
        own: [Range<usize>; 2],
        descents: impl Iterator<Item = Descent>,
        same_kind: impl Fn(usize, usize) -> bool,
    ) -> Plan {
        Planner::new(sketches, own).plan(&align::merge(sketches, descents, &same_kind))
    }
}

impl<'a> Planner<'a> {
    fn new(sketches: [&'a Sketch; 2], own: [Range<usize>; 2]) -> Self {
        let side = |side: usize| {
            let sketch = sketches[side];
            let node_at = |module: usize| sketch.nodes.partition_point(|node| (node.source as usize) < module);
            let own = node_at(own[side].start)..node_at(own[side].end);
            Side {
                sketch,
                own,
                strokes: &sketch.strokes,
                width: 0.0,
                branches: Vec::new(),
                hiding: Vec::new(),
                first_hiding: 0,
                points: Vec::new(),
            }
        };
        let most = |count: fn(&Sketch) -> usize| count(sketches[0]).max(count(sketches[1])) * 9 / 8;
        let plan = Plan {
            steps: Vec::with_capacity(most(|sketch| sketch.nodes.len())),
            stems: Vec::with_capacity(most(|sketch| sketch.strokes.len())),
            vertices: Vec::with_capacity(most(|sketch| sketch.spots.len())),
            ..Plan::default()
        };
        let (sides, ends) = ([0, 1].map(side), [0.0, 1.0].map(|t| (Walker::new(t), 0)));
        Self {
            sides,
            plan,
            free_slots: Vec::new(),
            points: 0,
            first_collapsed_point: 0,
            ends,
            tube_anchors: FxHashMap::default(),
            tube_paints: Vec::new(),
            needed_steps: 0,
            rigid_parts: rigid::Finder::default(),
        }
    }

    fn plan(mut self, runs: &[Run]) -> Plan {
        for &Run { first, nodes, presence } in runs {
            match presence {
                Presence::Lasting => self.read::<{ Presence::Lasting as u8 }>(first, 0..nodes, false),
                Presence::Leaving => self.read_alone::<{ Presence::Leaving as u8 }>(first, nodes),
                Presence::Entering => self.read_alone::<{ Presence::Entering as u8 }>(first, nodes),
            }
        }
        self.plan.steps.truncate(self.needed_steps);
        self.plan.steps.shrink_to_fit();
        self.plan
    }

    /// A run that only one side has. `SIDE` is that side, and its [`Presence`].
    fn read_alone<const SIDE: u8>(&mut self, first: [usize; 2], count: usize) {
        let side = usize::from(SIDE);
        let nodes = &self.sides[side].sketch.nodes[first[side]..][..count];
        let mut finder = std::mem::take(&mut self.rigid_parts);
        let (parts, collapses) = finder.find(nodes);
        self.first_collapsed_point = if collapses { self.points } else { ABSENT };
        let mut next = 0;
        for &[start, end] in parts {
            if matches!(nodes[start].act, Act::OpenPolygon) {
                self.read::<SIDE>(first, next..start, false);
                let slot = self.save();
                self.read::<SIDE>(first, start..end + 1, true);
                self.plan.steps.push(Step::Unwind(slot, [Presence::Leaving, Presence::Entering][side]));
                self.free_slots.push(slot);
            } else {
                // A new branch opens from its parent's direction; its roll is there from the start.
                let mut at = start + 1;
                while let Act::Rotate(axis, _) = nodes[at].act {
                    if axis == Axis::Roll {
                        self.read::<SIDE>(first, next..at, false);
                        self.read::<SIDE>(first, at..at + 1, true);
                        next = at + 1;
                    }
                    at += 1;
                }
                self.read::<SIDE>(first, next..at, false);
                self.read::<SIDE>(first, at..end + 1, true);
            }
            next = end + 1;
        }
        self.read::<SIDE>(first, next..count, false);
        self.rigid_parts = finder;
    }

    /// Reads `within` a run that starts at `first`. The constant is its [`Presence`], so that each gets its own loop.
    fn read<const PRESENCE: u8>(&mut self, first: [usize; 2], within: Range<usize>, is_rigid: bool) {
        let presence = [Presence::Leaving, Presence::Entering, Presence::Lasting][usize::from(PRESENCE)];
        let change = Change { presence, is_rigid, draws: true };
        let [older, newer] = change.sides();
        let nodes = |side: usize| &self.sides[side].sketch.nodes[first[side]..][within.clone()];
        let (old, new) = (nodes(older), nodes(newer));
        let own = self.sides[newer].own.clone();
        for (index, (old, new)) in (first[newer] + within.start..).zip(old.iter().zip(new)) {
            let draws = own.contains(&index);
            self.node([old, new], Change { draws, ..change });
            if draws {
                self.needed_steps = self.plan.steps.len();
            }
        }
    }

    #[inline(always)]
    fn node(&mut self, nodes: [&Node; 2], change: Change) {
        let turning = if change.is_rigid { Change { presence: Presence::Lasting, ..change } } else { change };
        match [nodes[0].act, nodes[1].act] {
            [Act::Rotate(axis, from), Act::Rotate(_, to)] => {
                self.plan.steps.push(Step::Rotate(axis, turning.growing([from, to], 0.0)))
            }
            [Act::Push, _] => self.push(change),
            [Act::Pop, _] => self.pop(change),
            [Act::Forward(from), Act::Forward(to)] => {
                let draws = self.advance(nodes[1], change);
                self.plan.steps.push(Step::Forward { lengths: change.growing([from, to], 0.0), draws });
            }
            [Act::Point, _] => _ = self.point(change),
            [Act::OpenPolygon, _] => {}
            _ => self.rarer_node(nodes, change, turning),
        }
    }

    /// `turning` says how its angles come or go.
    #[inline(never)]
    fn rarer_node(&mut self, nodes: [&Node; 2], change: Change, turning: Change) {
        let [old, new] = change.sides().map(|side| self.sides[side].sketch);
        let step = match [nodes[0].act, nodes[1].act] {
            [a @ (Act::Forward(_) | Act::Stride(_)), b] => {
                let strides = [stride(old, a), stride(new, b)];
                let offsets = change.growing(strides.map(|stride| stride.offset), Vec3::ZERO);
                let bends = turning.growing(strides, Stride::straight(0.0));
                let strides = [0, 1].map(|side| Stride { offset: offsets[side], ..bends[side] });
                Step::Stride { index: add(&mut self.plan.strides, strides), draws: self.advance(nodes[1], change) }
            }
            [Act::Place(a), Act::Place(b)] => {
                self.advance(nodes[1], change);
                Step::Place(add(&mut self.plan.poses, [old.poses[a as usize], new.poses[b as usize]]), turning.presence)
            }
            [Act::Aim(a), Act::Aim(b)] => {
                Step::Aim(add(&mut self.plan.poses, [old.poses[a as usize], new.poses[b as usize]]), turning.presence)
            }
            [Act::Tube(a), Act::Tube(b)] => {
                return self.tube([old.tubes[a as usize], new.tubes[b as usize]], nodes[1], change);
            }
            _ if !change.draws => return,
            [Act::Organ(a), Act::Organ(b)] => {
                let [a, b] = [old.organs[a as usize], new.organs[b as usize]];
                let paint = self.paint_pair([a.paint, b.paint], change);
                Step::Organ(add(&mut self.plan.organs, change.mark([a, Organ { paint, ..b }], nodes[1])))
            }
            [Act::Ring(a), Act::Ring(b)] => {
                let [a, b] = [old.rings[a as usize], new.rings[b as usize]];
                let paint = self.paint_pair([a.paint, b.paint], change);
                Step::Ring(add(&mut self.plan.rings, change.mark([a, Ring { paint, ..b }], nodes[1])))
            }
            [Act::Label(a), Act::Label(b)] => {
                let [a, b] = [old.labels[a as usize].clone(), new.labels[b as usize].clone()];
                let label = ([a.0, b.0], self.paint_pair([a.1, b.1], change));
                Step::Label(add(&mut self.plan.labels, change.mark(label, nodes[1])))
            }
            [Act::Polygon(a), Act::Polygon(b)] => {
                let vertices = self.polygon([a, b], change);
                Step::Polygon(add(&mut self.plan.polygons, change.mark(vertices, nodes[1])))
            }
            [Act::Figure(a), Act::Figure(b)] => {
                let figure = (Some(new.figures[b as usize].0), self.figure([a, b], change));
                Step::Figure(add(&mut self.plan.figures, change.mark(figure, nodes[1])))
            }
            _ => return,
        };
        self.plan.steps.push(step);
    }

    #[inline(always)]
    fn paint_pair(&mut self, paints: [Paint; 2], change: Change) -> Paint {
        self.plan.paints.number(change.present(paints))
    }

    #[inline(always)]
    fn each_side(&mut self, change: Change, mut visit: impl FnMut(&mut Side<'a>)) {
        let [first, last] = change.sides();
        self.sides[first..=last].iter_mut().for_each(&mut visit);
    }

    #[inline(always)]
    fn save(&mut self) -> u32 {
        let slot = self.free_slots.pop().unwrap_or(self.plan.slots as u32);
        self.plan.slots = self.plan.slots.max(slot as usize + 1);
        self.plan.steps.push(Step::Save(slot));
        slot
    }

    #[inline(always)]
    fn push(&mut self, change: Change) {
        let slot = self.save();
        let is_on_both_sides = change.presence == Presence::Lasting;
        self.each_side(change, |side| {
            side.branches.push(Branch { slot, is_on_both_sides, width: side.width, first_hiding: side.first_hiding });
            side.first_hiding = side.hiding.len();
        });
    }

    #[inline(always)]
    fn pop(&mut self, change: Change) {
        let [first, last] = change.sides();
        let old = if first == 0 { self.sides[0].close_branch() } else { Branch::NONE };
        let new = if last == 1 { self.sides[1].close_branch() } else { Branch::NONE };
        if old.slot != new.slot && !change.is_rigid {
            let done = [old, new].into_iter().filter(|branch| branch.slot != ABSENT && !branch.is_on_both_sides);
            self.free_slots.extend(done.map(|branch| branch.slot));
            return self.plan.steps.push(Step::RestoreEach([old.slot, new.slot]));
        }
        // Turns at the end of a branch change nothing, and nor does a branch that is left empty.
        let (slot, steps) = (old.slot.min(new.slot), &mut self.plan.steps);
        while steps.pop_if(|step| matches!(step, Step::Rotate(..) | Step::Unwind(..))).is_some() {}
        if steps.pop_if(|step| matches!(step, Step::Save(saved) if *saved == slot)).is_none() {
            steps.push(Step::Restore(slot));
        }
        self.free_slots.push(slot);
    }

    #[inline(always)]
    fn point(&mut self, change: Change) -> u32 {
        let point = self.points;
        self.each_side(change, |side| side.points.push(point));
        self.plan.steps.push(Step::Point);
        self.points += 1;
        point
    }

    /// Notes a move, and says whether it has added a stem.
    #[inline(always)]
    fn advance(&mut self, newer: &Node, change: Change) -> bool {
        if newer.kind != Kind::SEGMENT {
            self.each_side(change, |side| {
                side.hiding.truncate(side.first_hiding);
                side.width = 0.0;
            });
            return false;
        }
        let [first, last] = change.sides();
        let old = self.sides[first].next_stroke(&mut self.plan.stems);
        let new = if first == last { old } else { self.sides[last].next_stroke(&mut self.plan.stems) };
        if !change.draws {
            return false;
        }
        let mut hidden_width = 0.0;
        if change.presence != Presence::Lasting && !change.is_rigid {
            let other = &mut self.sides[1 - change.presence as usize];
            other.hiding.push(self.plan.stems.len() as u32);
            hidden_width = other.width.max(0.0);
        }
        let stem = Stem {
            widths: [old.widths, new.widths],
            along: [old.along, new.along],
            joints: [old.joint, new.joint],
            sides: [old.sides, new.sides],
            paints: [
                self.paint_pair([old.paints[0], new.paints[0]], change),
                self.paint_pair([old.paints[1], new.paints[1]], change),
            ],
            hidden_width,
        };
        self.plan.stems.push(change.mark(stem, newer));
        true
    }
}

fn stride(sketch: &Sketch, act: Act) -> Stride {
    match act {
        Act::Stride(index) => sketch.strides[index as usize],
        Act::Forward(length) => Stride::straight(length),
        _ => Stride::straight(0.0),
    }
}
