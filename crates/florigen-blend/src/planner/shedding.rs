//! What is shed falls away whole, and dwindles in the air.
//!
//! Not all that leaves is shed. A stem that carries something lasting has to shorten. A bud that gives way to a flower
//! is taken up in it, though petals that give way to a fruit do fall.
//!
//! A plant that is blended in parts sees other parts' branches as empty. So all that is decided here looks only at an
//! axis and what its own modules draw, which every part sees alike.

use std::ops::Range;

use florigen_scene::Bounds;
use florigen_turtle::internal::{Axis, Pose};
use glam::{DVec3, Vec3};

use super::{Planner, stride};
use crate::plan::{Fall, Presence, Step};
use crate::sketch::{Act, Command, Kind, Sketch, add};

/// What is known of some leaving commands.
#[derive(Default)]
struct Survey {
    /// The box around all that they draw, in the frame that they start from.
    bounds: Bounds,
    has_sheets: bool,
    /// Whether they hold some but not all of a polygon's corners.
    is_tied: bool,
}

impl Planner<'_> {
    /// Plans the fall of what starts at the first of the leaving commands `rest`, and gives its end, if it is shed.
    /// `item_end` is where that command's branch or polygon ends. Up to `tried`, the rest of the axis is known to stay.
    pub(super) fn try_shed(&mut self, rest: Range<usize>, item_end: usize, tried: &mut usize) -> Option<usize> {
        let older = self.sides[0].sketch;
        let command = &older.commands[rest.start];
        let (commands, is_item) = match command.act {
            Act::Push if item_end > rest.start + 1 => (rest.start..item_end, true),
            Act::Organ(_) | Act::Ring(_) => (rest.start..item_end, true),
            Act::Rotate(Axis::Roll, _) => return None,
            Act::Forward(_) | Act::Stride(_) | Act::Rotate(..) | Act::OpenPolygon if rest.start >= *tried => {
                (rest.start..axis_end(older, rest), false)
            }
            _ => return None,
        };
        let replaced = &self.replaced[self.replaced.partition_point(|(old, _)| old.end <= commands.start)..];
        let replacement = replaced.first().filter(|(old, _)| old.start <= commands.start);
        if !is_item {
            // What a later module draws may yet be shed, if this one is replaced.
            *tried = replacement.map_or(commands.end, |(old, _)| old.end.min(commands.end));
        }
        let is_traveller = is_item && self.kinship.role(0, command.source).passage.is_some();
        if is_traveller
            || replacement.is_some_and(|&(_, by_sheets)| by_sheets)
            || !is_item && carries(older, commands.end)
        {
            return None;
        }
        let replaced_end = replacement.map_or(commands.end, |(old, _)| old.end.min(commands.end));
        let survey = self.survey(commands.clone());
        let is_absorbed =
            replacement.is_some() && !(survey.has_sheets && self.survey(commands.start..replaced_end).has_sheets);
        if survey.is_tied || is_absorbed {
            return None;
        }
        self.shed(commands.clone(), &survey);
        Some(commands.end)
    }

    fn shed(&mut self, commands: Range<usize>, survey: &Survey) {
        let fall = Fall { centre: survey.bounds.centre(), reach: survey.bounds.size().length() / 2.0 };
        self.settle_for(Presence::Leaving);
        self.plan.steps.push(Step::Fall(add(&mut self.plan.falls, fall)));
        let had_collapsed = self.first_collapsed_point <= self.points;
        self.first_falling_point = Some(self.points);
        self.first_collapsed_point = self.first_collapsed_point.max(self.points);
        let carrier = self.carrier;
        self.read::<{ Presence::Leaving as u8 }>([commands.start, 0], 0..commands.len(), true);
        self.carrier = carrier;
        self.first_falling_point = None;
        if had_collapsed {
            self.first_collapsed_point = self.points;
        }
        self.plan.steps.push(Step::EndFall);
    }

    fn survey(&mut self, commands: Range<usize>) -> Survey {
        let older = self.sides[0].sketch;
        let mut survey = Survey::default();
        let mut pose = Pose::default();
        let mut saved = Vec::new();
        let mut polygons = 0;
        let mut has_loose_points = false;
        let mut has_figures = false;
        let mut rest = &older.commands[commands];
        let mut is_first = true;
        while let Some(command) = rest.split_off_first() {
            let mut include = |point: DVec3, reach: f32| survey.bounds.include(point.as_vec3(), Vec3::splat(reach));
            match command.act {
                Act::Push if !is_first && !closes_in_its_module(command, rest) => rest = &rest[branch_length(rest)..],
                Act::Push => saved.push(pose),
                Act::Pop => pose = saved.pop().unwrap_or(pose),
                Act::Rotate(axis, degrees) => {
                    pose.rotation = axis.rotate(pose.rotation, self.half_angles.of(degrees.into()))
                }
                Act::Forward(_) | Act::Stride(_) => {
                    let start = pose.position;
                    let step = stride(older, command.act);
                    pose.position += pose.rotation * (step.before * step.offset).as_dvec3();
                    pose.rotation *= (step.before * step.after).as_dquat();
                    if command.kind == Kind::SEGMENT {
                        include(start, 0.0);
                        include(pose.position, 0.0);
                    }
                }
                Act::Organ(index) => {
                    let organ = &older.organs[index as usize];
                    let (centre, radius) = older.extent.ball_of(organ);
                    include(pose.position + pose.heading() * f64::from(centre), 0.6 * radius);
                }
                Act::Ring(index) => include(pose.position, 0.3 * older.rings[index as usize].diameter.abs()),
                Act::Point | Act::Tube(_) => include(pose.position, 0.0),
                _ => {}
            }
            match command.act {
                Act::OpenPolygon => polygons += 1,
                Act::Polygon(_) if polygons > 0 => polygons -= 1,
                Act::Point | Act::Polygon(_) => has_loose_points |= polygons == 0,
                Act::Figure(_) => has_figures = true,
                _ => {}
            }
            survey.has_sheets |= command.kind.is_sheet();
            is_first = false;
        }
        survey.is_tied = (has_loose_points || polygons > 0) && !has_figures;
        survey
    }
}

/// Where the axis ends among `commands`: at the first `]` that they did not open, or before a `[` that they leave open.
fn axis_end(sketch: &Sketch, commands: Range<usize>) -> usize {
    let mut end = commands.start;
    let mut depth = 0;
    for index in commands {
        match sketch.commands[index].act {
            Act::Pop if depth == 0 => break,
            Act::Pop => depth -= 1,
            Act::Push => depth += 1,
            _ => {}
        }
        end = if depth == 0 { index + 1 } else { end };
    }
    end
}

/// Whether anything but rotations follows on the same axis.
fn carries(sketch: &Sketch, end: usize) -> bool {
    let mut following = sketch.commands[end..].iter().filter(|command| !matches!(command.act, Act::Rotate(..)));
    following.next().is_some_and(|command| !matches!(command.act, Act::Pop))
}

/// How many of the commands after a `[` its branch holds, with the `]`.
fn branch_length(after: &[Command]) -> usize {
    let mut depth = 1;
    let closes = |command: &Command| {
        depth += i32::from(matches!(command.act, Act::Push)) - i32::from(matches!(command.act, Act::Pop));
        depth == 0
    };
    after.iter().position(closes).map_or(after.len(), |last| last + 1)
}

fn closes_in_its_module(push: &Command, after: &[Command]) -> bool {
    after[..branch_length(after)].last().is_some_and(|pop| pop.source == push.source)
}
