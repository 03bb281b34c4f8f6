//! Everything about a morph that does not depend on the time, worked out once.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::align::{ABSENT, Pair};
use super::replay;
use super::sketch::{Act, FIRST_DRAWING_KIND, Sketch};
use crate::mark::{Figure, Paint, Section};
use crate::pose::{Axis, Pose};

/// How a node that is in only one sketch comes or goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Manner {
    /// Among nodes that last: lengths and angles run from zero.
    Inline,
    /// Within a whole branch or polygon that comes or goes: it keeps its form, and only its size changes.
    Rigid,
    /// The end of such a polygon, whose net rotation since the step that opened it runs from zero.
    RigidEnd { start: u32 },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub nodes: Pair,
    pub manner: Manner,
    /// For a `]`, its `[` on each side. For a tube or a figure, the range of its anchors.
    pub links: [u32; 2],
    /// Positions in [`Plan::paints`], counted after the model's own materials.
    pub paints: [Paint; 2],
    /// For an inline segment, the width that it can have without showing when it has no length.
    pub hidden_width: f32,
    /// Whether a later step refers to the pose after this one.
    pub keeps_pose: bool,
}

impl Step {
    /// The side that has this node, preferring the newer.
    pub fn side(&self) -> usize {
        usize::from(self.nodes[1] != ABSENT)
    }

    pub fn lasts(&self) -> bool {
        !self.nodes.contains(&ABSENT)
    }

    pub fn act(&self, sketches: [&Sketch; 2]) -> Act {
        sketches[self.side()].nodes[self.nodes[self.side()] as usize].act
    }
}

/// A corner of a blended figure, or a point of a blended tube.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    /// The step that it stands at on each side.
    pub steps: [u32; 2],
    /// On the side that lacks it, what to add to that step's position to hide it in a neighbour.
    pub gaps: [DVec3; 2],
    pub sections: [Section; 2],
    pub paint: Paint,
}

pub(super) struct Plan {
    pub steps: Vec<Step>,
    pub anchors: Vec<Anchor>,
    /// The pairs of older and newer paints that are blended.
    pub paints: Vec<[Paint; 2]>,
    pub kept_poses: usize,
}

struct Planner<'a> {
    sketches: [&'a Sketch; 2],
    plan: Plan,
    /// The step of each node of each sketch.
    step_of: [Vec<u32>; 2],
    paint_numbers: FxHashMap<[Paint; 2], Paint>,
    /// Every step's pose at time 0 and at time 1.
    ends: [Vec<Pose>; 2],
    /// The anchor of each step that is a tube's point.
    tube_anchors: FxHashMap<u32, usize>,
}

impl Plan {
    pub fn new(sketches: [&Sketch; 2], merged: &[Pair]) -> Plan {
        let step = |&nodes: &Pair| Step {
            nodes,
            manner: Manner::Inline,
            links: [ABSENT; 2],
            paints: [0; 2],
            hidden_width: 0.0,
            keeps_pose: true,
        };
        let plan = Plan {
            steps: merged.iter().map(step).collect(),
            anchors: Vec::new(),
            paints: Vec::new(),
            kept_poses: merged.len(),
        };
        let step_of =
            [0, 1].map(|side| (0..).zip(merged).filter(|(_, pair)| pair[side] != ABSENT).map(|(i, _)| i).collect());
        let (paint_numbers, tube_anchors) = Default::default();
        let mut planner = Planner { sketches, plan, step_of, paint_numbers, ends: Default::default(), tube_anchors };
        for side in [0, 1] {
            planner.find_rigid_parts(side);
        }
        for side in [0, 1] {
            planner.find_hidden_widths(side, 0..merged.len(), 0);
            planner.find_hidden_widths(side, (0..merged.len()).rev(), 1);
        }
        if sketches.iter().any(|sketch| !sketch.tubes.is_empty() || !sketch.figures.is_empty()) {
            planner.ends = [0.0, 1.0].map(|t| replay::poses(&planner.plan, sketches, t));
        }
        (0..merged.len()).for_each(|step| planner.link_marks(step));
        planner.plan.keep_few_poses(sketches);
        planner.plan
    }

    /// Renumbers the references to steps' poses, so that a frame need store only those.
    fn keep_few_poses(&mut self, sketches: [&Sketch; 2]) {
        let mut numbers = vec![ABSENT; self.steps.len()];
        self.visit_references(sketches, |step| numbers[*step as usize] = 0);
        self.kept_poses = 0;
        for (step, number) in self.steps.iter_mut().zip(&mut numbers) {
            (step.keeps_pose, *number) = (*number != ABSENT, self.kept_poses as u32);
            self.kept_poses += usize::from(step.keeps_pose);
        }
        self.visit_references(sketches, |step| *step = numbers[*step as usize]);
    }

    fn visit_references(&mut self, sketches: [&Sketch; 2], mut visit: impl FnMut(&mut u32)) {
        self.anchors.iter_mut().flat_map(|anchor| &mut anchor.steps).for_each(&mut visit);
        for step in &mut self.steps {
            if step.links != [ABSENT; 2] && matches!(step.act(sketches), Act::Pop) {
                step.links.iter_mut().filter(|link| **link != ABSENT).for_each(&mut visit);
            }
            if let Manner::RigidEnd { start } = &mut step.manner {
                visit(start);
            }
        }
    }
}

impl Planner<'_> {
    #[inline(always)]
    fn act(&self, step: usize, side: usize) -> Option<Act> {
        self.sketches[side].nodes.get(self.plan.steps[step].nodes[side] as usize).map(|node| node.act)
    }

    /// Pairs each `]` with its `[`, and finds the branches and polygons that only `side` has.
    fn find_rigid_parts(&mut self, side: usize) {
        let (mut branches, mut polygons) = (Vec::new(), Vec::new());
        let mut rigid: Vec<[usize; 2]> = Vec::new();
        let mut alone_since = 0;
        for i in 0..self.plan.steps.len() {
            if self.act(i, 1 - side).is_some() {
                alone_since = i + 1;
            }
            let start = match self.act(i, side) {
                Some(Act::Push) => {
                    branches.push(i);
                    None
                }
                Some(Act::OpenPolygon) => {
                    polygons.push((i, branches.last().copied()));
                    None
                }
                Some(Act::Pop) => branches.pop().inspect(|&push| self.plan.steps[i].links[side] = push as u32),
                Some(Act::Figure(figure)) if self.sketches[side].figures[figure as usize].0 == Figure::Polygon => {
                    polygons.pop().filter(|(_, branch)| *branch == branches.last().copied()).map(|(open, _)| open)
                }
                _ => None,
            };
            // A part that overlaps an earlier one without holding it, as in `{[.}]`, stays inline.
            if let Some(start) = start.filter(|&start| start >= alone_since) {
                let held = rigid.partition_point(|part| part[0] < start);
                if rigid[..held].last().is_none_or(|part| part[1] < start) {
                    rigid.truncate(held);
                    rigid.push([start, i]);
                }
            }
        }
        for [start, end] in rigid {
            self.make_rigid(side, start, end);
        }
    }

    fn make_rigid(&mut self, side: usize, start: usize, end: usize) {
        // A new branch opens from its parent's direction; its roll is there from the start.
        let mut opening = matches!(self.act(start, side), Some(Act::Push));
        for i in start + 1..=end {
            let act = self.act(i, side);
            opening &= matches!(act, Some(Act::Rotate(..)));
            if !opening || matches!(act, Some(Act::Rotate(Axis::Roll, _))) {
                self.plan.steps[i].manner = Manner::Rigid;
            }
        }
        if matches!(self.act(start, side), Some(Act::OpenPolygon)) {
            self.plan.steps[end].manner = Manner::RigidEnd { start: start as u32 };
        }
    }

    /// Follows the paths of `side`, noting for each segment that it lacks how wide the stem is there.
    /// `near_end` is the end of a segment that is met first.
    fn find_hidden_widths(&mut self, side: usize, order: impl Iterator<Item = usize>, near_end: usize) {
        let (mut width, mut saved) = (0.0, Vec::new());
        for i in order {
            match (self.act(i, side), near_end) {
                (None, _) => self.plan.steps[i].hidden_width = self.plan.steps[i].hidden_width.max(width),
                (Some(Act::Segment(_, stroke)), _) => {
                    width = self.sketches[side].strokes[stroke as usize].widths[1 - near_end]
                }
                (Some(Act::Move(_) | Act::Place(_)), _) => width = 0.0,
                (Some(Act::Push), 0) => saved.push(width),
                (Some(Act::Pop), 1) => saved.push(std::mem::take(&mut width)),
                (Some(Act::Pop | Act::Push), _) => width = saved.pop().unwrap_or(0.0),
                _ => {}
            }
        }
    }

    /// The blend of an older and a newer paint.
    fn paint(&mut self, paints: [Option<Paint>; 2]) -> Paint {
        let pair = paints.map(|paint| paint.unwrap_or(ABSENT));
        *self.paint_numbers.entry(pair).or_insert_with(|| {
            self.plan.paints.push(pair);
            self.plan.paints.len() as Paint - 1
        })
    }

    fn link_marks(&mut self, i: usize) {
        let (step, sketches) = (&self.plan.steps[i], self.sketches);
        if sketches[step.side()].nodes[step.nodes[step.side()] as usize].kind < FIRST_DRAWING_KIND {
            return;
        }
        let acts = [self.act(i, 0), self.act(i, 1)];
        let paints_of = |side: usize| match acts[side]? {
            Act::Segment(_, stroke) => Some(sketches[side].strokes[stroke as usize].paints),
            Act::Organ(organ) => Some([sketches[side].organs[organ as usize].paint; 2]),
            Act::Ring(ring) => Some([sketches[side].rings[ring as usize].paint; 2]),
            Act::Label(label) => Some([sketches[side].labels[label as usize].1; 2]),
            _ => None,
        };
        let paints = [0, 1].map(paints_of);
        match self.plan.steps[i].act(sketches) {
            Act::Tube(_) => self.link_tube(i, acts),
            Act::Figure(_) => self.link_figure(i, acts),
            _ if paints == [None; 2] => {}
            _ => {
                self.plan.steps[i].paints = [0, 1].map(|end| self.paint(paints.map(|side| side.map(|ends| ends[end]))))
            }
        }
    }

    /// A point that one side lacks hides in the point before it. Anchors come in pairs: a span's start and end.
    fn link_tube(&mut self, i: usize, acts: [Option<Act>; 2]) {
        let tubes = [0, 1].map(|side| match acts[side] {
            Some(Act::Tube(tube)) => Some(self.sketches[side].tubes[tube as usize]),
            _ => None,
        });
        let previous = [0, 1].map(|side| {
            let node = tubes[side]?.1?;
            Some(self.plan.anchors[self.tube_anchors[&self.step_of[side][node as usize]]])
        });
        let side = self.plan.steps[i].side();
        let Some((section, _)) = tubes[side] else { return };
        let paint = self.paint(tubes.map(|tube| tube.map(|(section, _)| section.paint)));
        let mut own = Anchor { steps: [i as u32; 2], gaps: [DVec3::ZERO; 2], sections: [section; 2], paint };
        let other = 1 - side;
        match (tubes[other], previous[side]) {
            (Some((section, _)), _) => own.sections[other] = section,
            (None, Some(before)) => {
                own.sections[other] = Section { strips: section.strips, ..before.sections[other] };
                own.gaps[other] = self.position(&before, other) - self.ends[other][i].position;
                // Where the turtle has turned since that point, it must take that point's direction too.
                let turned =
                    self.ends[other][before.steps[other] as usize].rotation.angle_between(self.ends[other][i].rotation);
                if turned > 1e-3 && before.sections[other].radius > 0.0 {
                    (own.steps[other], own.gaps[other]) = (before.steps[other], before.gaps[other]);
                }
            }
            (None, None) => own.sections[other].radius = 0.0,
        }
        let start = match previous {
            [Some(old), Some(new)] if self.position(&new, 0).distance(self.position(&old, 0)) < 1e-6 => Some(new),
            [Some(old), Some(new)] if self.position(&new, 1).distance(self.position(&old, 1)) < 1e-6 => Some(old),
            [Some(old), Some(new)] => Some(Anchor {
                steps: [old.steps[0], new.steps[1]],
                gaps: [old.gaps[0], new.gaps[1]],
                sections: [old.sections[0], new.sections[1]],
                paint: new.paint,
            }),
            [old, new] => old.or(new),
        };
        let first = self.plan.anchors.len();
        self.plan.anchors.extend(start.into_iter().chain([own]));
        self.plan.steps[i].links = [first as u32, self.plan.anchors.len() as u32];
        self.tube_anchors.insert(i as u32, self.plan.anchors.len() - 1);
    }

    fn position(&self, anchor: &Anchor, side: usize) -> DVec3 {
        self.ends[side][anchor.steps[side] as usize].position + anchor.gaps[side]
    }

    /// A corner that one side lacks hides in that side's corner before it, or else in the first.
    fn link_figure(&mut self, i: usize, acts: [Option<Act>; 2]) {
        let sketches = self.sketches;
        let figures = [0, 1].map(|side| match acts[side] {
            Some(Act::Figure(figure)) => Some(&sketches[side].figures[figure as usize]),
            _ => None,
        });
        let corners: [Vec<(Section, u32)>; 2] = [0, 1].map(|side| {
            let own = figures[side].map_or(&[][..], |(_, range)| &sketches[side].corners[range.clone()]);
            own.iter().map(|&(section, node)| (section, self.step_of[side][node as usize])).collect()
        });
        let in_order = figures.iter().flatten().any(|(figure, _)| *figure != Figure::Polygon);
        let first = self.plan.anchors.len();
        let mut next = [0, 0];
        while next[0] < corners[0].len() || next[1] < corners[1].len() {
            let heads = [0, 1].map(|side| corners[side].get(next[side]).copied());
            let earliest = heads.iter().flatten().map(|(_, step)| *step).min();
            let taken = heads.map(|head| head.filter(|(_, step)| in_order || Some(*step) == earliest));
            let Some((section, step)) = taken[1].or(taken[0]) else { break };
            let mut anchor = Anchor { steps: [step; 2], gaps: [DVec3::ZERO; 2], sections: [section; 2], paint: 0 };
            let mut paints = [None; 2];
            for side in [0, 1] {
                let neighbour = corners[side].get(next[side].max(1) - 1);
                paints[side] = taken[side].as_ref().or(neighbour).map(|(section, _)| section.paint);
                if let Some(own) = taken[side] {
                    (anchor.sections[side], anchor.steps[side]) = own;
                    next[side] += 1;
                } else {
                    let hiding_place = neighbour.unwrap_or(&corners[1 - side][0]).1;
                    anchor.gaps[side] =
                        self.ends[side][hiding_place as usize].position - self.ends[side][step as usize].position;
                    anchor.sections[side].radius = 0.0;
                }
            }
            anchor.paint = self.paint(paints);
            self.plan.anchors.push(anchor);
        }
        self.plan.steps[i].links = [first as u32, self.plan.anchors.len() as u32];
    }
}
