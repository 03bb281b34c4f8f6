//! Walks a plan at one time.

use std::ops::Range;

use glam::{DQuat, FloatExt, Quat, Vec3};

use super::plan::{ABSENT, Anchor, Mark, Plan, Presence, Stem, Step};
use crate::Builder;
use crate::mark::{Canvas, Corner, Motion, Organ, Paint, Ring, Spot, Stroke};
use crate::pose::{HalfAngles, Pose};

/// A loose part smaller than this share of itself is a speck, which would only widen the scene's bounds.
const SPECK: f32 = 1.0 / 256.0;

/// Follows a plan's motions.
pub(super) struct Walker {
    t: f32,
    pose: Pose,
    slots: Vec<Pose>,
    pub points: Vec<Pose>,
    half_angles: HalfAngles,
}

impl Walker {
    pub fn new(t: f32) -> Self {
        Self { t, pose: Pose::default(), slots: Vec::new(), points: Vec::new(), half_angles: HalfAngles::new() }
    }

    /// Takes steps without drawing.
    pub fn follow(&mut self, plan: &Plan, steps: &[Step]) {
        self.slots.resize(plan.slots, Pose::default());
        for &step in steps.iter() {
            _ = self.take(plan, step, |_, _, _| {});
        }
    }

    /// How much of something is there.
    #[inline(always)]
    fn share(&self, presence: Presence) -> f32 {
        [1.0 - self.t, self.t, 1.0][presence as usize]
    }

    /// `moved` learns where each move started and whether it draws. False for a step that is no motion.
    #[inline(always)]
    fn take(&mut self, plan: &Plan, step: Step, moved: impl FnOnce(&Self, &Pose, bool)) -> bool {
        match step {
            Step::Rotate(axis, [from, to]) => {
                let degrees = f64::from(from).lerp(to.into(), self.t.into());
                self.pose.rotation = axis.rotate(self.pose.rotation, self.half_angles.of(degrees));
            }
            Step::Forward { lengths: [from, to], draws } => {
                let start = self.pose;
                self.pose.position += start.heading() * f64::from(from * (1.0 - self.t) + to * self.t);
                moved(self, &start, draws);
            }
            Step::Stride { index, draws } => {
                let [a, b] = &plan.strides[index as usize];
                self.pose.rotation = bent(self.pose.rotation, [a.before, b.before], self.t);
                let start = self.pose;
                self.pose.position += start.rotation * a.offset.lerp(b.offset, self.t).as_dvec3();
                self.pose.rotation = bent(start.rotation, [a.after, b.after], self.t);
                moved(self, &start, draws);
            }
            Step::Save(slot) => self.slots[slot as usize] = self.pose,
            Step::Restore(slot) => self.pose = self.slots[slot as usize],
            Step::Point => self.points.push(self.pose),
            Step::Place(..) | Step::Aim(..) | Step::RestoreEach(_) | Step::Unwind(..) => self.jump(plan, step),
            _ => return false,
        }
        true
    }

    #[inline(never)]
    fn jump(&mut self, plan: &Plan, step: Step) {
        let t = f64::from(self.t);
        let share = |presence| f64::from(self.share(presence));
        let Pose { position, rotation } = self.pose;
        self.pose = match step {
            Step::Place(index, presence) => {
                let [old, new] = plan.poses[index as usize];
                Pose { position: position.lerp(old.position.lerp(new.position, t), share(presence)), rotation }
            }
            Step::Aim(index, presence) => {
                let [old, new] = plan.poses[index as usize];
                Pose { position, rotation: rotation.slerp(old.rotation.slerp(new.rotation, t), share(presence)) }
            }
            Step::RestoreEach(slots) => {
                let [old, new] = slots.map(|slot| if slot == ABSENT { self.pose } else { self.slots[slot as usize] });
                old.mix(new, t)
            }
            Step::Unwind(slot, presence) => {
                Pose { position, rotation: self.slots[slot as usize].rotation.slerp(rotation, share(presence)) }
            }
            _ => self.pose,
        };
    }
}

#[inline]
fn bent(rotation: DQuat, [from, to]: [Quat; 2], t: f32) -> DQuat {
    if from == Quat::IDENTITY && to == Quat::IDENTITY {
        return rotation;
    }
    (rotation * from.lerp(to, t).as_dquat()).normalize()
}

/// `paints` gives the scene's number for each of the plan's blends.
pub(super) fn draw(plan: &Plan, paints: &[Paint], t: f32, builder: &mut Builder<'_>) {
    let (mut walker, mut stems) = (Walker::new(t), plan.stems.iter());
    walker.slots.resize(plan.slots, Pose::default());
    walker.points.reserve(plan.vertices.len());
    let mut painter = Painter { plan, paints, builder, spots: Vec::new(), corners: Vec::new() };
    for &step in &plan.steps {
        let moved = |walker: &Walker, start: &Pose, draws: bool| {
            painter.builder.motion(0, Motion::Place, &walker.pose);
            if draws && let Some(stem) = stems.next() {
                painter.stem(walker, start, stem);
            }
        };
        if !walker.take(plan, step, moved) {
            painter.mark(&walker, step);
        }
    }
}

struct Painter<'a, 'b> {
    plan: &'a Plan,
    paints: &'a [Paint],
    builder: &'a mut Builder<'b>,
    spots: Vec<Spot>,
    corners: Vec<Corner>,
}

fn within<'a, T>(list: &'a [T], range: &Range<u32>) -> &'a [T] {
    &list[range.start as usize..range.end as usize]
}

impl Painter<'_, '_> {
    #[inline(always)]
    fn stem(&mut self, walker: &Walker, start: &Pose, mark: &Mark<Stem>) {
        let stem = &mark.what;
        let t = walker.t;
        let share = walker.share(mark.presence);
        if share < SPECK && stem.hidden_width == 0.0 {
            return;
        }
        let blend = |[old, new]: [[f32; 2]; 2]| [old[0].lerp(new[0], t), old[1].lerp(new[1], t)];
        let [base, tip] = blend(stem.widths);
        let shown = |width: f32| width.min(stem.hidden_width).lerp(width, share);
        let [old, new] = stem.joints;
        let stroke = Stroke {
            widths: [shown(base), shown(tip)],
            paints: [self.paints[stem.paints[0] as usize], self.paints[stem.paints[1] as usize]],
            joint: if old < 0.0 { old } else { old.lerp(new, t) * if mark.is_rigid { 1.0 } else { share } },
            sides: stem.sides[usize::from(t >= 0.5)],
            along: blend(stem.along),
        };
        self.builder.segment(mark.source, start, walker.pose.position, &stroke);
    }

    #[inline(never)]
    fn mark(&mut self, walker: &Walker, step: Step) {
        let (plan, t, pose) = (self.plan, walker.t, &walker.pose);
        let paint = |blend: Paint| self.paints[blend as usize];
        match step {
            Step::Organ(index) => {
                let mark @ Mark { what: [a, b], .. } = &plan.organs[index as usize];
                let Some(size) = size(walker, mark) else { return };
                let scale = Vec3::lerp(a.scale, b.scale, t) * size;
                if scale.abs().max_element() >= SPECK * a.scale.abs().max(b.scale.abs()).max_element() {
                    let organ = Organ { scale, paint: paint(b.paint), age: a.age.lerp(b.age, t), ..*b };
                    self.builder.organ(mark.source, pose, &organ);
                }
            }
            Step::Ring(index) => {
                let mark @ Mark { what: [a, b], .. } = &plan.rings[index as usize];
                let Some(size) = size(walker, mark) else { return };
                let diameter = a.diameter.lerp(b.diameter, t) * size;
                let width = a.width.lerp(b.width, t) * size;
                self.builder.ring(mark.source, pose, &Ring { diameter, width, paint: paint(b.paint), ..*b });
            }
            Step::Label(index) => {
                let Mark { what: (texts, blend), source, presence, .. } = &plan.labels[index as usize];
                if walker.share(*presence) >= 0.5 {
                    self.builder.label(*source, pose, &texts[usize::from(t >= 0.5)], paint(*blend));
                }
            }
            Step::Polygon(index) => {
                let mark = &plan.polygons[index as usize];
                let vertices @ [first, ..] = within(&plan.vertices, &mark.what) else { return };
                if walker.share(mark.presence) < SPECK {
                    return;
                }
                self.spots.clear();
                self.spots.extend(vertices.iter().map(|vertex| {
                    let mut position = walker.points[vertex.point as usize].position;
                    if let Some([old, new]) = plan.gaps.get(vertex.gaps as usize) {
                        position += old.lerp(*new, t.into());
                    }
                    Spot { position, paint: paint(vertex.paint), point: 0 }
                }));
                self.builder.polygon(mark.source, walker.points[first.point as usize].rotation, &self.spots);
            }
            Step::Figure(index) => {
                let mark @ Mark { what: (figure, anchors), .. } = &plan.figures[index as usize];
                if walker.share(mark.presence) < SPECK && (mark.is_rigid || figure.is_some()) {
                    return;
                }
                let anchors = within(&plan.anchors, anchors);
                self.corners.clear();
                self.corners.extend(anchors.iter().map(|anchor| corner(walker, anchor, paint(anchor.paint))));
                match (figure, &self.corners[..]) {
                    (Some(figure), corners) => self.builder.figure(mark.source, *figure, corners),
                    (None, [from, to]) => _ = self.builder.tube(mark.source, Some(from), to),
                    _ => {}
                }
            }
            _ => {}
        }
    }
}

/// An organ's share of its full size; `None` for a speck.
fn size<T>(walker: &Walker, mark: &Mark<T>) -> Option<f32> {
    let share = walker.share(mark.presence);
    // One organ often takes another's place; swelling early keeps the pair from looking shrunken.
    (share >= SPECK).then_some(if mark.is_rigid { share } else { share * (2.0 - share) })
}

fn corner(walker: &Walker, anchor: &Anchor, paint: Paint) -> Corner {
    let t = f64::from(walker.t);
    let [old, new] = anchor.points.map(|point| walker.points[point as usize]);
    let mut pose = if anchor.points[0] == anchor.points[1] { old } else { old.mix(new, t) };
    pose.position += anchor.gaps[0].lerp(anchor.gaps[1], t);
    let mut section = anchor.sections[0].mix(&anchor.sections[1], walker.t);
    section.paint = paint;
    Corner { pose, section, point: 0 }
}
