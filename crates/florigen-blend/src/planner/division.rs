//! One move or solid organ that becomes several along the same axis.
//!
//! The pieces of a move start as shares of it, in proportion to their new lengths, and what lies between them is born
//! where it will stand. If there are turns between them, blending lengths and angles would make the whole swell and
//! shrink back. Each corner then goes straight from its place on the parent to its place in the new shape:
//!
//! ```text
//!                            ∧                   /\
//! ─── ─── ─── ───   →   ───╱   ╲───   →   ─────/  \─────
//! ```
//!
//! If the new shape ends off to one side, it swings there as a whole, and its corners move within that swinging frame.
//!
//! Each piece of a solid starts as the whole parent. As the moves between them lengthen, they draw apart through a
//! waist, as a cell does.

use std::ops::Range;

use florigen_turtle::internal::{Axis, Pose, Stroke};
use glam::{DQuat, Quat, Vec3};

use super::{Change, Planner, stride};
use crate::plan::{Presence, Step};
use crate::sketch::{Act, Command, Kind, Stride, add};

/// A new shape that ends nearer to its start than this share of its length has no direction to swing to.
const LEAST_CHORD: f32 = 0.1;

/// A division as the planner goes through it.
struct Division {
    parent: Stride,
    /// From its start to its end.
    chord: Vec3,
    stroke: Option<Stroke>,
    /// Whether the parent is straight and round, so that its pieces look the same however the turtle is rolled.
    is_plain: bool,
    /// If there are turns, what takes a point of the new shape into the swinging frame.
    unswing: Option<Quat>,
    /// The share of the parent that the pieces so far have taken.
    taken: f32,
}

impl Planner<'_> {
    /// `run` is the newer commands, among them the `pieces` of the older command `parent`.
    pub(super) fn divide(&mut self, parent: usize, run: Range<usize>, pieces: &[u32]) {
        let old = &self.sides[0].sketch.commands[parent];
        if matches!(old.act, Act::Organ(_)) {
            return self.divide_solid(old, run, pieces);
        }
        let newer = self.sides[1].sketch;
        let length = |command: usize| newer.length(&newer.commands[command]);
        let total: f32 = pieces.iter().map(|&piece| length(piece as usize)).sum();
        let parent = stride(self.sides[0].sketch, old.act);
        let mut division = Division {
            parent,
            chord: parent.before * parent.offset,
            stroke: (old.kind == Kind::SEGMENT).then(|| *self.sides[0].next_stroke(&mut self.plan.stems)),
            is_plain: false,
            unswing: None,
            taken: 0.0,
        };
        division.is_plain =
            matches!(old.act, Act::Forward(_)) && division.stroke.is_none_or(|stroke| stroke.is_round());
        let mut corners = std::mem::take(&mut self.corners);
        if self.trace_corners(run.clone(), &mut corners) {
            let chord = corners.last().map_or(Vec3::ZERO, |&(_, end)| end);
            let swing = swing(division.chord, chord, total);
            division.unswing = Some(swing.conjugate());
            self.settle_for(Presence::Lasting);
            self.plan.steps.push(Step::Divide(add(&mut self.plan.swings, swing)));
        }
        let mut next = run.start;
        let mut done = 0;
        for &(command, corner) in &corners {
            let is_piece = pieces[done] as usize == command;
            if !is_piece && division.unswing.is_none() {
                continue;
            }
            self.enter(next..command);
            next = command + 1;
            if is_piece {
                let share = if total > 0.0 { length(command) / total } else { 1.0 / pieces.len() as f32 };
                let is_end = [done == 0, done + 1 == pieces.len()];
                self.piece(&mut division, command, if is_end[1] { 1.0 } else { share }, is_end, corner);
                done += 1;
            } else {
                self.gap_between_pieces(&division, command, corner);
            }
        }
        self.corners = corners;
    }

    #[inline]
    fn enter(&mut self, commands: Range<usize>) {
        if let [Command { act: Act::Rotate(axis, degrees), .. }] = self.sides[1].sketch.commands[commands.clone()] {
            self.rotate_alone(axis, degrees, Presence::Entering);
        } else if !commands.is_empty() {
            self.read_alone::<{ Presence::Entering as u8 }>([0, commands.start], commands.len());
        }
    }

    /// Lists each move on the run's own axis with the point where it ends, and says whether the axis turns.
    fn trace_corners(&mut self, run: Range<usize>, corners: &mut Vec<(usize, Vec3)>) -> bool {
        let newer = self.sides[1].sketch;
        let mut pose = Pose::default();
        let mut depth = 0;
        let mut turns = false;
        corners.clear();
        for (index, command) in run.clone().zip(&newer.commands[run]) {
            match command.act {
                Act::Push => depth += 1,
                Act::Pop => depth -= 1,
                _ if depth > 0 => {}
                Act::Rotate(axis, degrees) => {
                    turns |= axis != Axis::Roll && degrees != 0.0;
                    pose.rotation = axis.rotate(pose.rotation, self.half_angles.of(degrees.into()));
                }
                Act::Forward(length) => {
                    pose.position += pose.heading() * f64::from(length);
                    corners.push((index, pose.position.as_vec3()));
                }
                Act::Stride(_) => {
                    let Stride { before, offset, after } = stride(newer, command.act);
                    let moving: DQuat = pose.rotation * before.as_dquat();
                    pose = Pose {
                        position: pose.position + moving * offset.as_dvec3(),
                        rotation: moving * after.as_dquat(),
                    };
                    corners.push((index, pose.position.as_vec3()));
                }
                _ => {}
            }
        }
        turns
    }

    /// The parent's bends go to its first and last piece, which `is_end` tells. The last takes all that is left.
    fn piece(&mut self, division: &mut Division, index: usize, share: f32, is_end: [bool; 2], corner: Vec3) {
        let newer = self.sides[1].sketch;
        let parent = division.parent;
        let command = &newer.commands[index];
        let shares = [division.taken, (division.taken + share).min(1.0)];
        division.taken = shares[1];
        let is_plain = division.is_plain && matches!(command.act, Act::Forward(_));
        let follows_bend = division.unswing.is_none() && self.turning.bend() != 0.0;
        if !is_plain || follows_bend {
            self.settle_for(Presence::Lasting);
        }
        let change =
            Change { presence: Presence::Lasting, is_rigid: false, draws: self.sides[1].drawn.contains(&index) };
        let draws = match &division.stroke {
            Some(stroke) => {
                let new = self.sides[1].next_stroke(&mut self.plan.stems);
                self.add_stem([&stroke.between(shares), new], command, change)
            }
            None => self.advance(command, change),
        };
        match command.act {
            Act::Forward(length) if is_plain && division.unswing.is_none() => {
                let lengths = [parent.offset.y * (shares[1] - shares[0]), length];
                self.plan.steps.push(Step::Forward { lengths, draws });
            }
            _ if is_plain => self.corner(division, corner, draws),
            act => {
                let old = Stride {
                    before: if is_end[0] { parent.before } else { Quat::IDENTITY },
                    offset: parent.offset * (shares[1] - shares[0]),
                    after: if is_end[1] { parent.after } else { Quat::IDENTITY },
                };
                self.bending_move(division, [old, stride(newer, act)], corner, draws);
            }
        }
        self.moved(change);
    }

    /// A move of another kind than the pieces, which opens between two of them.
    fn gap_between_pieces(&mut self, division: &Division, index: usize, corner: Vec3) {
        let newer = self.sides[1].sketch;
        let command = &newer.commands[index];
        let change =
            Change { presence: Presence::Entering, is_rigid: false, draws: self.sides[1].drawn.contains(&index) };
        self.settle_for(Presence::Entering);
        let draws = self.advance(command, change);
        self.bending_move(division, [Stride::straight(0.0), stride(newer, command.act)], corner, draws);
        self.moved(change);
    }

    #[inline]
    fn corner(&mut self, division: &Division, corner: Vec3, draws: bool) {
        let ends = [division.chord * division.taken, division.unswing.map_or(corner, |unswing| unswing * corner)];
        self.plan.steps.push(Step::Corner { index: add(&mut self.plan.corners, ends), draws });
    }

    fn bending_move(&mut self, division: &Division, mut strides: [Stride; 2], corner: Vec3, mut draws: bool) {
        if division.unswing.is_some() {
            self.corner(division, corner, std::mem::take(&mut draws));
            // Only their bends are left to be made.
            strides = strides.map(|stride| Stride { offset: Vec3::ZERO, ..stride });
        }
        if draws || strides != [Stride::straight(0.0); 2] {
            self.plan.steps.push(Step::Stride { index: add(&mut self.plan.strides, strides), draws });
        }
    }

    fn divide_solid(&mut self, parent: &Command, run: Range<usize>, pieces: &[u32]) {
        let mut next = run.start;
        for (rank, piece) in pieces.iter().map(|&piece| piece as usize).enumerate() {
            self.enter(next..piece);
            next = piece + 1;
            let draws = self.sides[1].drawn.contains(&piece);
            let change = Change { presence: Presence::Lasting, is_rigid: false, draws };
            self.command([parent, &self.sides[1].sketch.commands[piece]], change);
            if let Some(step @ &mut Step::Organ(index)) = self.plan.steps.last_mut().filter(|_| draws && rank > 0) {
                *step = Step::Twin(index);
            }
            self.note_drawn(change);
        }
    }
}

/// The rotation from the parent's direction to that of the new shape's chord.
fn swing(parent: Vec3, chord: Vec3, length: f32) -> Quat {
    match parent.try_normalize().zip(chord.try_normalize()) {
        Some((from, to)) if chord.length() > LEAST_CHORD * length && from.dot(to) > -0.95 => {
            let axis = from.cross(to);
            Quat::from_xyzw(axis.x, axis.y, axis.z, 1.0 + from.dot(to)).normalize()
        }
        _ => Quat::IDENTITY,
    }
}
