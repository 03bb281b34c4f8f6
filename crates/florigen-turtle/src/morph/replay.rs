//! Walks a morph's merged list at one time.

use glam::{DQuat, FloatExt, Quat, Vec3};

use super::align::ABSENT;
use super::plan::{Anchor, Manner, Plan, Step};
use super::sketch::{Act, FIRST_DRAWING_KIND, Sketch, Stride};
use crate::mark::{Canvas, Corner, Motion, Nothing, Organ, Paint, Ring, Stroke};
use crate::pose::{HalfAngles, Pose};
use crate::{Builder, Scene, Setup};

/// A loose part smaller than this share of itself is a speck, which would only widen the scene's bounds.
const SPECK: f32 = 1.0 / 256.0;

pub(super) fn scene(plan: &Plan, sketches: [&Sketch; 2], setup: &Setup, t: f32) -> Scene {
    let mut builder = Builder::new(setup);
    Replay::new(plan, sketches, t, setup.materials.len() as Paint).run(&mut builder, true);
    let blend = |&[old, new]: &[Paint; 2]| match (
        sketches[0].materials.get(old as usize),
        sketches[1].materials.get(new as usize),
    ) {
        (Some(old), Some(new)) => old.mix(new, t),
        (old, new) => *old.or(new).unwrap_or(&setup.materials[0]),
    };
    builder.finish(setup.materials.iter().copied().chain(plan.paints.iter().map(blend)).collect())
}

/// The pose after each step.
pub(super) fn poses(plan: &Plan, sketches: [&Sketch; 2], t: f32) -> Vec<Pose> {
    Replay::new(plan, sketches, t, 0).run(&mut Nothing, false)
}

struct Replay<'a> {
    plan: &'a Plan,
    sketches: [&'a Sketch; 2],
    t: f32,
    first_paint: Paint,
    pose: Pose,
    poses: Vec<Pose>,
    corners: Vec<Corner>,
    half_angles: HalfAngles,
}

impl<'a> Replay<'a> {
    fn new(plan: &'a Plan, sketches: [&'a Sketch; 2], t: f32, first_paint: Paint) -> Self {
        let poses = Vec::with_capacity(plan.kept_poses);
        Self {
            plan,
            sketches,
            t,
            first_paint,
            pose: Pose::default(),
            poses,
            corners: Vec::new(),
            half_angles: HalfAngles::new(),
        }
    }

    fn run(mut self, canvas: &mut impl Canvas, draws: bool) -> Vec<Pose> {
        for step in &self.plan.steps {
            // A node that one side lacks is blended with itself, and scaled by how present it is.
            let side = step.side();
            let sides = if step.lasts() { [0, 1] } else { [side; 2] };
            let nodes = sides.map(|side| &self.sketches[side].nodes[step.nodes[side] as usize]);
            let presence = if step.lasts() { 1.0 } else { [1.0 - self.t, self.t][side] };
            let source = nodes[1].source + if side == 0 { Scene::LEAVING } else { 0 };
            let now = Now {
                step,
                sketches: sides.map(|side| self.sketches[side]),
                acts: nodes.map(|node| node.act),
                presence,
                source,
            };
            self.advance(&now, canvas);
            if step.keeps_pose {
                self.poses.push(self.pose);
            }
            if draws && nodes[1].kind >= FIRST_DRAWING_KIND {
                self.draw(&now, canvas);
            }
            if let Manner::RigidEnd { start } = step.manner {
                self.pose.rotation = self.poses[start as usize].rotation.slerp(self.pose.rotation, presence.into());
            }
        }
        self.poses
    }

    #[inline(always)]
    fn advance(&mut self, now: &Now<'_>, canvas: &mut impl Canvas) {
        let (t, [old, new]) = (self.t, now.sketches);
        let turning = if now.step.manner == Manner::Inline { now.presence } else { 1.0 };
        match now.acts {
            [Act::Rotate(axis, from), Act::Rotate(_, to)] => {
                let degrees = f64::from(from).lerp(f64::from(to), t.into()) * f64::from(turning);
                self.pose.rotation = axis.rotate(self.pose.rotation, self.half_angles.of(degrees));
            }
            [Act::Move(a) | Act::Segment(a, _), Act::Move(b) | Act::Segment(b, _)] => {
                let (a, b): (&Stride, &Stride) = (&old.strides[a as usize], &new.strides[b as usize]);
                self.pose.rotation = bent(self.pose.rotation, [a.before, b.before], t, turning);
                let start = self.pose;
                self.pose.position += self.pose.rotation * (a.offset.lerp(b.offset, t) * now.presence).as_dvec3();
                self.pose.rotation = bent(self.pose.rotation, [a.after, b.after], t, turning);
                canvas.motion(now.source, Motion::Advance, &self.pose, start.rotation);
                let is_loose = now.step.manner != Manner::Inline || now.step.hidden_width == 0.0;
                if let ([Act::Segment(_, a), Act::Segment(_, b)], false) = (now.acts, is_loose && now.presence < SPECK)
                {
                    let stroke = self.stroke(now, [&old.strokes[a as usize], &new.strokes[b as usize]], turning);
                    canvas.segment(now.source, &start, self.pose.position, &stroke);
                }
            }
            [Act::Place(a), Act::Place(b)] => {
                let target = old.poses[a as usize].position.lerp(new.poses[b as usize].position, t.into());
                self.pose.position = self.pose.position.lerp(target, turning.into());
            }
            [Act::Aim(a), Act::Aim(b)] => {
                let target = old.poses[a as usize].rotation.slerp(new.poses[b as usize].rotation, t.into());
                self.pose.rotation = self.pose.rotation.slerp(target, turning.into());
            }
            [Act::Pop, _] => {
                let saved = |link: u32| if link == ABSENT { self.pose } else { self.poses[link as usize] };
                self.pose = match now.step.links {
                    [a, b] if a == b || now.step.manner != Manner::Inline => saved(a.min(b)),
                    [a, b] => saved(a).mix(saved(b), t.into()),
                };
            }
            _ => {}
        }
    }

    fn stroke(&self, now: &Now<'_>, [a, b]: [&Stroke; 2], turning: f32) -> Stroke {
        let width = |end: usize| {
            let width = a.widths[end].lerp(b.widths[end], self.t);
            let hidden = if now.step.manner == Manner::Inline { width.min(now.step.hidden_width) } else { 0.0 };
            hidden.lerp(width, now.presence)
        };
        Stroke {
            widths: [0, 1].map(width),
            paints: now.step.paints.map(|paint| self.first_paint + paint),
            joint: if a.joint < 0.0 { a.joint } else { a.joint.lerp(b.joint, self.t) * turning },
            sides: if self.t < 0.5 { a.sides } else { b.sides },
            along: [0, 1].map(|end| a.along[end].lerp(b.along[end], self.t)),
        }
    }

    #[inline(always)]
    fn draw(&mut self, now: &Now<'_>, canvas: &mut impl Canvas) {
        let (t, [old, new], paint) = (self.t, now.sketches, self.first_paint + now.step.paints[0]);
        // One organ often takes another's place; swelling early keeps the pair from looking shrunken.
        let size = if now.step.manner == Manner::Inline { now.presence * (2.0 - now.presence) } else { now.presence };
        match now.acts {
            _ if now.presence < SPECK
                && (now.step.manner != Manner::Inline || !matches!(now.acts[0], Act::Tube(_))) => {}
            [Act::Organ(a), Act::Organ(b)] => {
                let (a, b) = (&old.organs[a as usize], &new.organs[b as usize]);
                let scale = Vec3::lerp(a.scale, b.scale, t) * size;
                if scale.abs().max_element() >= SPECK * a.scale.abs().max(b.scale.abs()).max_element() {
                    canvas.organ(now.source, &self.pose, &Organ { scale, paint, age: a.age.lerp(b.age, t), ..*b });
                }
            }
            [Act::Ring(a), Act::Ring(b)] => {
                let (a, b) = (&old.rings[a as usize], &new.rings[b as usize]);
                let (diameter, width) = (a.diameter.lerp(b.diameter, t) * size, a.width.lerp(b.width, t) * size);
                canvas.ring(now.source, &self.pose, &Ring { diameter, width, paint, ..*b });
            }
            [Act::Label(a), Act::Label(b)] if now.presence >= 0.5 => {
                let (text, _) = if t < 0.5 { &old.labels[a as usize] } else { &new.labels[b as usize] };
                canvas.label(now.source, &self.pose, text, paint);
            }
            [_, act @ (Act::Tube(_) | Act::Figure(_))] => {
                let mut corners = std::mem::take(&mut self.corners);
                let [first, end] = now.step.links.map(|link| link as usize);
                corners.clear();
                corners.extend(self.plan.anchors[first..end].iter().map(|anchor| self.corner(anchor)));
                match (act, &corners[..]) {
                    (Act::Figure(figure), _) => canvas.figure(now.source, new.figures[figure as usize].0, &corners),
                    (_, [from, to]) => _ = canvas.tube(now.source, Some(from), to),
                    _ => {}
                }
                self.corners = corners;
            }
            _ => {}
        }
    }

    fn corner(&self, anchor: &Anchor) -> Corner {
        let t = f64::from(self.t);
        let [old, new] = anchor.steps.map(|step| self.poses[step as usize]);
        let mut pose = if anchor.steps[0] == anchor.steps[1] { old } else { old.mix(new, t) };
        pose.position += anchor.gaps[0].lerp(anchor.gaps[1], t);
        let mut section = anchor.sections[0].mix(&anchor.sections[1], self.t);
        section.paint = self.first_paint + anchor.paint;
        Corner { pose, section, node: 0 }
    }
}

/// One step of the merged list, with its older and newer form.
struct Now<'a> {
    step: &'a Step,
    sketches: [&'a Sketch; 2],
    acts: [Act; 2],
    presence: f32,
    source: u32,
}

#[inline]
fn bent(rotation: DQuat, [from, to]: [Quat; 2], t: f32, share: f32) -> DQuat {
    if from == Quat::IDENTITY && to == Quat::IDENTITY {
        return rotation;
    }
    (rotation * Quat::IDENTITY.lerp(from.lerp(to, t), share).as_dquat()).normalize()
}
