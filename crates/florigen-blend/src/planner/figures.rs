//! Pairs the corners of polygons, tubes and other figures, and hides those that one side lacks.

use std::ops::Range;

use florigen_turtle::internal::{Paint, Pose, Section};
use glam::DVec3;

use super::{Change, Planner};
use crate::plan::{ABSENT, Anchor, Presence, Step, Vertex};
use crate::sketch::{Command, add};

impl Planner<'_> {
    /// Where a point is at time 0 or 1.
    fn pose(&mut self, side: usize, point: u32) -> Pose {
        let (walker, taken) = &mut self.ends[side];
        if walker.points.len() <= point as usize {
            // Steps after the last point may yet be taken back.
            let rest = &self.plan.steps[*taken..];
            let count = rest
                .iter()
                .rposition(|step| matches!(step, Step::Point | Step::FallingPoint(_)))
                .map_or(0, |last| last + 1);
            walker.follow(&self.plan, &rest[..count]);
            *taken += count;
        }
        walker.points[point as usize]
    }

    fn position(&mut self, anchor: &Anchor, side: usize) -> DVec3 {
        self.pose(side, anchor.points[side]).position + anchor.gaps[side]
    }

    /// What takes a point to another, on one side.
    fn gap(&mut self, side: usize, point: u32, hiding_place: u32) -> DVec3 {
        self.pose(side, hiding_place).position - self.pose(side, point).position
    }

    /// Whether a point lies on the edge between two others, as it does where that edge has divided.
    fn is_on_edge(&mut self, side: usize, point: u32, ends: [u32; 2]) -> bool {
        let [from, to] = ends.map(|end| self.gap(side, point, end));
        from.dot(to) < 0.0 && from.cross(to).length() < 1e-4 * from.distance_squared(to)
    }

    /// A corner that one side lacks hides in that side's corner before it, or else in the first, unless it lies on that
    /// side's outline already.
    pub(super) fn polygon(&mut self, polygons: [u32; 2], change: Change) -> Range<u32> {
        let spots = |side: usize| {
            let sketch = self.sides[side].sketch;
            let polygon = change.present(polygons)[side];
            let range = polygon.map_or(0..0, |polygon| sketch.polygons[polygon as usize].clone());
            &sketch.spots[range.start as usize..range.end as usize]
        };
        let spots = [spots(0), spots(1)];
        let first = self.plan.vertices.len() as u32;
        let mut next = [0, 0];
        loop {
            let spot = |side: usize, index: usize| {
                spots[side].get(index).map(|&(paint, point)| (paint, self.sides[side].points[point as usize]))
            };
            let heads = [spot(0, next[0]), spot(1, next[1])];
            let Some(point) = heads.iter().flatten().map(|&(_, point)| point).min() else { break };
            let taken = heads.map(|head| head.filter(|&(_, number)| number == point));
            let mut paints = taken.map(|spot| spot.map(|(paint, _)| paint));
            let mut gaps = ABSENT;
            if let Some(side) = taken.iter().position(Option::is_none) {
                let neighbour = spot(side, next[side].max(1) - 1);
                paints[side] = neighbour.map(|(paint, _)| paint);
                let hiding_place = neighbour.or(spot(1 - side, 0)).map_or(point, |(_, point)| point);
                let edge = neighbour.zip(heads[side]).filter(|_| next[side] > 0);
                let is_hidden = match change.presence {
                    Presence::Lasting => edge.is_some_and(|(from, to)| self.is_on_edge(side, point, [from.1, to.1])),
                    _ => hiding_place >= self.first_collapsed_point,
                };
                if !is_hidden {
                    let mut both = [DVec3::ZERO; 2];
                    both[side] = self.gap(side, point, hiding_place);
                    gaps = add(&mut self.plan.gaps, both);
                }
            }
            next = [0, 1].map(|side| next[side] + usize::from(taken[side].is_some()));
            self.plan.vertices.push(Vertex { point, paint: self.plan.paints.number(paints), gaps });
        }
        first..self.plan.vertices.len() as u32
    }

    /// Both sides have as many corners. If one lacks the figure, they all hide in the first.
    pub(super) fn figure(&mut self, figures: [u32; 2], change: Change) -> Range<u32> {
        let sides = change.sides();
        let [old, new] = [0, 1].map(|end| {
            let sketch = self.sides[sides[end]].sketch;
            &sketch.corners[sketch.figures[figures[end] as usize].1.clone()]
        });
        let first = self.plan.anchors.len() as u32;
        let mut hiding_place = None;
        for (&old, &new) in old.iter().zip(new) {
            let points = [0, 1].map(|end| self.sides[sides[end]].points[[old.1, new.1][end] as usize]);
            let paint = self.paint_pair([old.0.paint, new.0.paint], change);
            let mut anchor =
                Anchor { points, facings: points, gaps: [DVec3::ZERO; 2], sections: [old.0, new.0], paint };
            if change.presence != Presence::Lasting {
                let side = 1 - sides[0];
                anchor.gaps[side] = self.gap(side, points[0], *hiding_place.get_or_insert(points[0]));
                anchor.sections[side].radius = 0.0;
            }
            self.plan.anchors.push(anchor);
        }
        first..self.plan.anchors.len() as u32
    }

    /// A point that one side lacks hides in the point before it.
    pub(super) fn tube(&mut self, tubes: [(Section, Option<u32>); 2], newer: &Command, change: Change) {
        let sections = tubes.map(|(section, _)| section);
        let mut previous = [0, 1].map(|side| {
            let from = change.present(tubes)[side]?.1?;
            self.tube_anchors.get(&self.sides[side].points[from as usize]).copied()
        });
        if let Some(attached) = &mut previous[0] {
            self.cut_loose(attached);
        }
        let point = self.point(change);
        // Its pair of paints gets a number only when a span needs it, so that the numbers do not depend on the parts.
        let paint = self.tube_paints.len() as Paint;
        self.tube_paints.push(change.present(sections.map(|section| section.paint)));
        let mut reached = Anchor { points: [point; 2], facings: [point; 2], gaps: [DVec3::ZERO; 2], sections, paint };
        if change.presence != Presence::Lasting {
            let side = change.presence as usize;
            let other = 1 - change.presence as usize;
            match previous[side] {
                Some(before) => self.hide(&mut reached, &before, other),
                None => reached.sections[other].radius = 0.0,
            }
        }
        self.tube_anchors.insert(point, reached);
        if previous.iter().all(Option::is_none) {
            return;
        }
        let first = self.plan.anchors.len() as u32;
        let span = self.mark((None, first..first + 2), newer, change);
        self.extend_axis(newer, change);
        self.plan.point_nodes[point as usize] = self.carrier;
        if !change.draws {
            return;
        }
        let mut coincide = |[a, b]: [&Anchor; 2], side: usize| {
            a.points[side] == b.points[side] && a.gaps[side] == b.gaps[side]
                || self.position(a, side).distance(self.position(b, side)) < 1e-6
        };
        let start = match previous {
            [Some(old), Some(new)] if coincide([&old, &new], 0) => new,
            [Some(old), Some(new)] if coincide([&old, &new], 1) => old,
            [Some(old), Some(new)] => Anchor {
                points: [old.points[0], new.points[1]],
                facings: [old.facings[0], new.facings[1]],
                gaps: [old.gaps[0], new.gaps[1]],
                sections: [old.sections[0], new.sections[1]],
                paint: new.paint,
            },
            [Some(only), None] | [None, Some(only)] => only,
            [None, None] => return,
        };
        for anchor in [start, reached] {
            let paint = self.plan.paints.number(self.tube_paints[anchor.paint as usize]);
            self.plan.anchors.push(Anchor { paint, ..anchor });
        }
        self.plan.steps.push(Step::Figure(add(&mut self.plan.figures, span)));
    }

    /// A tube that is shed takes with it a copy of the point where it was attached.
    fn cut_loose(&mut self, attached: &mut Anchor) {
        if self.first_falling_point.is_some_and(|first| attached.points[0] < first) {
            self.plan.steps.push(Step::FallingPoint(attached.points[0]));
            self.plan.point_nodes.push(self.carrier);
            let section = attached.sections[0];
            attached.points = [self.points; 2];
            attached.facings = attached.points;
            attached.gaps[1] = DVec3::ZERO;
            attached.sections = [section, Section { radius: 0.0, ..section }];
            self.points += 1;
        }
    }

    fn hide(&mut self, reached: &mut Anchor, before: &Anchor, side: usize) {
        let pose = self.pose(side, reached.points[side]);
        reached.sections[side] = Section { strips: reached.sections[side].strips, ..before.sections[side] };
        reached.gaps[side] = self.position(before, side) - pose.position;
        // Where the turtle has turned since that point, it must take that point's direction too.
        let turned = self.pose(side, before.facings[side]).rotation.angle_between(pose.rotation);
        if turned > 1e-3 && before.sections[side].radius > 0.0 {
            reached.facings[side] = before.facings[side];
        }
    }
}
