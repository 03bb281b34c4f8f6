//! Turns the aligned commands of two sketches into a plan, in one pass.
//!
//! A command that lasts is blended between its two values. One that enters or leaves is blended with nothing: a length or
//! an angle of 0. Within a whole branch or polygon that comes or goes, only the lengths are, so it keeps its form.
//! The other files here each make one case look better than that would: `division`, `turning`, `shedding`, `journeys`.

mod carriers;
mod change;
mod division;
mod figures;
mod journeys;
mod rigid;
mod shedding;
mod side;
mod stems;
mod turning;

use std::ops::Range;

use florigen_scene::Tree;
use florigen_turtle::internal::{HalfAngles, Organ, Paint, Ring};
use glam::Vec3;
use rustc_hash::FxHashMap;

use self::change::Change;
use self::side::{Branch, Side};
use self::turning::{Turning, whole_turns};
use super::align::{Alignment, Fate, Front, align};
use super::kinship::{Descent, Kinship};
use super::plan::{ABSENT, Anchor, Plan, Presence, Step};
use super::replay::Walker;
use super::sketch::{Act, Command, Kind, Sketch, Stride, add};
use super::travel::{self, Cargo};

struct Planner<'a> {
    sides: [Side<'a>; 2],
    kinship: Kinship<'a>,
    /// These two come from the [`Alignment`]. Only the fronts that are still to come are kept.
    replaced: &'a [(Range<usize>, bool)],
    fronts: &'a [Front],
    plan: Plan,
    free_slots: Vec<u32>,
    turning: Turning,
    /// The length of the trail, if the plan keeps one.
    trail: u32,
    keeps_trail: bool,
    /// The plan's number for the node that carries whatever is drawn next.
    carrier: u32,
    /// For each open `[`, by its slot.
    saved: Vec<Saved>,
    points: u32,
    /// The points from this one on all lie in one place on the side that lacks them.
    first_collapsed_point: u32,
    /// Within something that is shed, its first point.
    first_falling_point: Option<u32>,
    /// The plan at time 0 and at time 1, each with how many steps it has taken. Few plans need them.
    ends: [(Walker, usize); 2],
    /// The anchor of each point of a tube, whose paint is a position in `tube_paints`.
    tube_anchors: FxHashMap<u32, Anchor>,
    tube_paints: Vec<[Option<Paint>; 2]>,
    /// How many steps there were after the last command that is drawn.
    needed_steps: usize,
    // These only keep their memory from one use to the next.
    rigid_parts: rigid::Finder,
    corners: Vec<(usize, Vec3)>,
    half_angles: HalfAngles,
}

/// What a `]` gives back to the planner.
#[derive(Clone, Copy, Default)]
struct Saved {
    turning: Turning,
    trail: u32,
    carrier: u32,
}

impl Plan {
    /// `descents` covers the modules of both sketches in order, and `drawn` gives those of each word that this part draws.
    pub fn new(
        sketches: [&Sketch; 2],
        drawn: [Range<usize>; 2],
        descents: impl Iterator<Item = Descent>,
        kinship: Kinship<'_>,
    ) -> Plan {
        let mut alignment = align(sketches, descents, kinship);
        let mut cargoes = Vec::new();
        if kinship.has_travellers {
            travel::slide(sketches, kinship, &mut alignment);
            cargoes = travel::pair(sketches, kinship, &mut alignment.runs);
        }
        Planner::new(sketches, drawn, kinship, &alignment).plan(&alignment, &cargoes)
    }
}

impl<'a> Planner<'a> {
    fn new(
        sketches: [&'a Sketch; 2],
        drawn: [Range<usize>; 2],
        kinship: Kinship<'a>,
        alignment: &'a Alignment,
    ) -> Self {
        let sides = [0, 1].map(|side| Side::new(sketches[side], drawn[side].clone()));
        let most = |count: fn(&Sketch) -> usize| count(sketches[0]).max(count(sketches[1])) * 9 / 8;
        let plan = Plan {
            steps: Vec::with_capacity(most(|sketch| sketch.commands.len())),
            stems: Vec::with_capacity(most(|sketch| sketch.strokes.len())),
            vertices: Vec::with_capacity(most(|sketch| sketch.spots.len())),
            extents: sketches.map(|sketch| sketch.extent.bounds),
            lengths: sides.each_ref().map(Side::lengths),
            ..Plan::default()
        };
        Self {
            sides,
            kinship,
            replaced: &alignment.replaced,
            fronts: &alignment.fronts,
            plan,
            free_slots: Vec::new(),
            turning: Turning::default(),
            trail: 0,
            keeps_trail: false,
            carrier: Tree::GROUND,
            saved: Vec::new(),
            points: 0,
            first_collapsed_point: 0,
            first_falling_point: None,
            ends: [0.0, 1.0].map(|t| (Walker::new(t), 0)),
            tube_anchors: FxHashMap::default(),
            tube_paints: Vec::new(),
            needed_steps: 0,
            rigid_parts: rigid::Finder::default(),
            corners: Vec::new(),
            half_angles: HalfAngles::default(),
        }
    }

    fn plan(mut self, alignment: &Alignment, cargoes: &[Cargo]) -> Plan {
        self.plan.has_cargo = !cargoes.is_empty();
        self.keeps_trail = cargoes.iter().any(|cargo| cargo.partner.is_some());
        let mut starts = vec![journeys::Start::default(); cargoes.len()];
        for run in &alignment.runs {
            let first = run.first;
            let commands = run.commands;
            match &run.fate {
                Fate::Plain(Presence::Lasting) => self.read::<{ Presence::Lasting as u8 }>(first, 0..commands, false),
                Fate::Plain(Presence::Leaving) => self.read_alone::<{ Presence::Leaving as u8 }>(first, commands),
                Fate::Plain(Presence::Entering) => self.read_alone::<{ Presence::Entering as u8 }>(first, commands),
                Fate::Divided(pieces) => {
                    let pieces = &alignment.pieces[pieces.start as usize..pieces.end as usize];
                    self.divide(first[0], first[1]..first[1] + commands, pieces);
                }
                Fate::Carried(index) => self.carry(cargoes, *index as usize, &mut starts),
            }
        }
        self.plan.steps.truncate(self.needed_steps);
        self.plan.steps.shrink_to_fit();
        self.plan
    }

    /// Reads a run that only one side has. `SIDE` is that side, and its [`Presence`].
    fn read_alone<const SIDE: u8>(&mut self, first: [usize; 2], count: usize) {
        let side = usize::from(SIDE);
        let presence = Presence::of(SIDE);
        let commands = &self.sides[side].sketch.commands[first[side]..][..count];
        let mut finder = std::mem::take(&mut self.rigid_parts);
        let rigid::Found { mut parts, mut leaves, collapses } = finder.find(commands);
        self.first_collapsed_point = if collapses { self.points } else { ABSENT };
        let mut next = 0;
        let mut tried = 0;
        while next < count {
            // Those within something that was shed have been read with it.
            parts = &parts[parts.iter().take_while(|part| part[0] < next).count()..];
            let (part_start, part_end) = parts.first().map_or((count, count), |&[start, last]| (start, last + 1));
            let is_part = part_start == next;
            // Anything that leaves may be the start of what is shed, so it is looked at command by command.
            let end = match presence {
                _ if is_part => part_end,
                Presence::Leaving => next + 1,
                _ => part_start,
            };
            if presence == Presence::Leaving
                && let Some(end) = self.try_shed(first[0] + next..first[0] + count, first[0] + end, &mut tried)
            {
                next = end - first[0];
                continue;
            }
            if is_part {
                self.settle_for(presence);
            }
            if is_part && matches!(commands[next].act, Act::OpenPolygon) {
                let slot = self.save();
                self.read::<SIDE>(first, next..end, true);
                self.plan.steps.push(Step::Unwind(slot, presence));
                self.free_slots.push(slot);
            } else if is_part && presence == Presence::Entering {
                self.read_new_branch(first, next..end, &mut leaves);
            } else {
                self.read::<SIDE>(first, next..end, is_part);
            }
            next = end;
        }
        self.rigid_parts = finder;
    }

    /// Reads a branch that enters whole. `leaves` has the leaves of its run that are still to come.
    fn read_new_branch(&mut self, first: [usize; 2], mut branch: Range<usize>, leaves: &mut &[[usize; 2]]) {
        const ENTERING: u8 = Presence::Entering as u8;
        while let Some((&[start, last], rest)) = leaves.split_first().filter(|(leaf, _)| leaf[1] < branch.end) {
            *leaves = rest;
            if start >= branch.start {
                self.read::<ENTERING>(first, branch.start..start, true);
                self.plan.steps.push(Step::Unfold);
                self.read::<ENTERING>(first, start..last + 1, true);
                self.plan.steps.push(Step::EndUnfold);
                branch.start = last + 1;
            }
        }
        self.read::<ENTERING>(first, branch, true);
    }

    /// Reads `within` a run that starts at `first`. The constant is its [`Presence`], so that each gets its own loop.
    fn read<const PRESENCE: u8>(&mut self, first: [usize; 2], within: Range<usize>, is_rigid: bool) {
        let change = Change { presence: Presence::of(PRESENCE), is_rigid, draws: true };
        let [older, newer] = change.sides();
        let commands = |side: usize| &self.sides[side].sketch.commands[first[side]..][within.clone()];
        let old = commands(older);
        let new = commands(newer);
        let drawn = self.sides[newer].drawn.clone();
        for (index, (old, new)) in (first[newer] + within.start..).zip(old.iter().zip(new)) {
            let change = Change { draws: drawn.contains(&index), ..change };
            if change.presence == Presence::Lasting && new.kind == Kind::SEGMENT && !self.fronts.is_empty() {
                self.note_front(index, change);
            }
            self.command([old, new], change);
            self.note_drawn(change);
        }
    }

    #[inline(always)]
    fn note_drawn(&mut self, change: Change) {
        if change.draws {
            self.needed_steps = self.plan.steps.len();
        }
    }

    #[inline(always)]
    fn command(&mut self, commands: [&Command; 2], change: Change) {
        match [commands[0].act, commands[1].act] {
            [Act::Rotate(axis, from), Act::Rotate(_, to)] => match change.presence {
                _ if change.is_rigid => self.plan.steps.push(Step::Rotate(axis, [from, to])),
                Presence::Lasting => {
                    self.settle_for(Presence::Lasting);
                    // A module that changes its own angle turns as far as it says.
                    let turns = whole_turns(to - from);
                    let is_written = turns == 0.0 || self.kinship.same_name(commands[0].source, commands[1].source);
                    self.rotate(axis, [if is_written { from } else { from + turns }, to]);
                }
                presence => self.rotate_alone(axis, to, presence),
            },
            [Act::Push, _] => self.push(change),
            [Act::Pop, _] => self.pop(change),
            [Act::Forward(from), Act::Forward(to)] => {
                if self.turning.is_unsettled() && (self.turning.bend() != 0.0 || !self.is_round(commands[1], change)) {
                    self.settle_for(change.presence);
                }
                let draws = self.advance(commands[1], change);
                self.plan.steps.push(Step::Forward { lengths: change.growing([from, to], 0.0), draws });
                self.moved(change);
            }
            [Act::Point, _] => {
                self.settle_for(change.presence);
                self.point(change);
            }
            [Act::OpenPolygon, _] => {}
            _ => self.rarer_command(commands, change),
        }
    }

    #[inline(never)]
    fn rarer_command(&mut self, commands: [&Command; 2], change: Change) {
        let [old, new] = change.sides().map(|side| self.sides[side].sketch);
        // How its angles come or go.
        let turning = if change.is_rigid { Change { presence: Presence::Lasting, ..change } } else { change };
        // A fixed orientation, or a bend that comes or goes, must have the true frame on both sides.
        let is_absolute = !change.is_rigid && matches!(commands[1].act, Act::Aim(_) | Act::Tube(_));
        self.settle_for(if is_absolute { Presence::Lasting } else { change.presence });
        let step = match [commands[0].act, commands[1].act] {
            [a @ (Act::Forward(_) | Act::Stride(_)), b] => {
                let strides = [stride(old, a), stride(new, b)];
                let offsets = change.growing(strides.map(|stride| stride.offset), Vec3::ZERO);
                let bends = turning.growing(strides, Stride::straight(0.0));
                let strides = [0, 1].map(|side| Stride { offset: offsets[side], ..bends[side] });
                let draws = self.advance(commands[1], change);
                self.plan.steps.push(Step::Stride { index: add(&mut self.plan.strides, strides), draws });
                return self.moved(change);
            }
            [Act::Place(a), Act::Place(b)] => {
                self.advance(commands[1], change);
                // An axis that loses its jump is joined up in the newer step.
                if turning.presence != Presence::Leaving {
                    self.carrier = Tree::GROUND;
                }
                Step::Place(add(&mut self.plan.poses, [old.poses[a as usize], new.poses[b as usize]]), turning.presence)
            }
            [Act::Aim(a), Act::Aim(b)] => {
                if change.presence == Presence::Lasting {
                    self.forget_spin();
                }
                Step::Aim(add(&mut self.plan.poses, [old.poses[a as usize], new.poses[b as usize]]), turning.presence)
            }
            [Act::Tube(a), Act::Tube(b)] => {
                return self.tube([old.tubes[a as usize], new.tubes[b as usize]], commands[1], change);
            }
            _ if !change.draws => return,
            [Act::Organ(a), Act::Organ(b)] => {
                let [a, b] = [old.organs[a as usize], new.organs[b as usize]];
                let paint = self.paint_pair([a.paint, b.paint], change);
                let mark = self.mark([a, Organ { paint, ..b }], commands[1], change);
                Step::Organ(add(&mut self.plan.organs, mark))
            }
            [Act::Ring(a), Act::Ring(b)] => {
                let [a, b] = [old.rings[a as usize], new.rings[b as usize]];
                let paint = self.paint_pair([a.paint, b.paint], change);
                let mark = self.mark([a, Ring { paint, ..b }], commands[1], change);
                Step::Ring(add(&mut self.plan.rings, mark))
            }
            [Act::Label(a), Act::Label(b)] => {
                let [a, b] = [old.labels[a as usize].clone(), new.labels[b as usize].clone()];
                let label = ([a.0, b.0], self.paint_pair([a.1, b.1], change));
                let mark = self.mark(label, commands[1], change);
                Step::Label(add(&mut self.plan.labels, mark))
            }
            [Act::Polygon(a), Act::Polygon(b)] => {
                let vertices = self.polygon([a, b], change);
                let mark = self.mark(vertices, commands[1], change);
                Step::Polygon(add(&mut self.plan.polygons, mark))
            }
            [Act::Figure(a), Act::Figure(b)] => {
                let figure = (Some(new.figures[b as usize].0), self.figure([a, b], change));
                let mark = self.mark(figure, commands[1], change);
                Step::Figure(add(&mut self.plan.figures, mark))
            }
            _ => return,
        };
        self.plan.steps.push(step);
    }

    /// This is called after each move.
    #[inline(always)]
    fn moved(&mut self, change: Change) {
        if self.keeps_trail && !change.is_rigid {
            self.extend_trail();
        }
        self.note_drawn(change);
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
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.saved.push(Default::default());
            self.plan.slots += 1;
            self.plan.slots as u32 - 1
        });
        self.plan.steps.push(Step::Save(slot));
        slot
    }

    #[inline(always)]
    fn push(&mut self, change: Change) {
        if !change.is_rigid {
            self.settle_for(Presence::Lasting);
        }
        let slot = self.save();
        self.saved[slot as usize] = Saved { turning: self.turning, trail: self.trail, carrier: self.carrier };
        self.each_side(change, |side| side.open_branch(slot, change.presence == Presence::Lasting));
    }

    #[inline(always)]
    fn pop(&mut self, change: Change) {
        let [first, last] = change.sides();
        let old = if first == 0 { self.sides[0].close_branch() } else { Branch::NONE };
        let new = if last == 1 { self.sides[1].close_branch() } else { Branch::NONE };
        if old.slot != new.slot && !change.is_rigid {
            // The brackets pair up differently in the two steps, so one side may go on from here.
            self.settle_for(Presence::Lasting);
            if new.slot != ABSENT {
                self.carrier = self.saved[new.slot as usize].carrier;
            }
            let done = [old, new].into_iter().filter(|branch| branch.slot != ABSENT && !branch.is_on_both_sides);
            self.free_slots.extend(done.map(|branch| branch.slot));
            return self.plan.steps.push(Step::RestoreEach([old.slot, new.slot]));
        }
        // Turns at the end of a branch change nothing, and nor does a branch that is left empty.
        let slot = old.slot.min(new.slot);
        let steps = &mut self.plan.steps;
        while steps.pop_if(|step| matches!(step, Step::Rotate(..) | Step::Unwind(..))).is_some() {}
        if steps.pop_if(|step| matches!(step, Step::Save(saved) if *saved == slot)).is_none() {
            steps.push(Step::Restore(slot));
        }
        let saved = self.saved[slot as usize];
        self.turning = saved.turning;
        self.trail = saved.trail;
        self.carrier = saved.carrier;
        self.free_slots.push(slot);
    }

    #[inline(always)]
    fn point(&mut self, change: Change) -> u32 {
        let point = self.points;
        self.each_side(change, |side| side.number_point(point));
        self.plan.steps.push(Step::Point);
        self.plan.point_nodes.push(self.carrier);
        self.points += 1;
        point
    }
}

fn stride(sketch: &Sketch, act: Act) -> Stride {
    match act {
        Act::Stride(index) => sketch.strides[index as usize],
        Act::Forward(length) => Stride::straight(length),
        _ => Stride::straight(0.0),
    }
}
