//! Following a plan's motions at one time.

use florigen_turtle::internal::{HalfAngles, Pose};
use glam::{DMat3, DQuat, DVec3, FloatExt, Quat};

use crate::plan::{ABSENT, Fall, Plan, Presence, Step};

/// What is shed keeps its size for this share of the step.
const FULL_SIZE_UNTIL: f32 = 0.55;
/// By the end of the step it has dropped and drifted by so many times its reach, and has toppled by so many radians.
const DROP: f64 = 3.0;
const DRIFT: f64 = 0.8;
const TOPPLE: f64 = 1.0;

pub(crate) struct Walker {
    /// How far all values are from the older to the newer. What falls or unfolds has a time of its own.
    pub t: f32,
    frame_t: f32,
    pub pose: Pose,
    slots: Vec<Pose>,
    pub points: Vec<Pose>,
    /// The origin and axes that the corners of the present division are given in.
    division: (DVec3, DMat3),
    /// The poses along the path from the root, if there are travellers.
    trail: Vec<Pose>,
    falling: Option<Falling>,
    half_angles: HalfAngles,
}

/// Where something that is shed has got to.
#[derive(Clone, Copy)]
struct Falling {
    /// The turtle's pose before the fall, to go on with afterwards.
    pose: Pose,
    /// Its middle, where it grew and now.
    centres: [DVec3; 2],
    toppled: DQuat,
    size: f64,
}

impl Falling {
    fn new(fall: &Fall, pose: Pose, t: f32) -> Self {
        let time = f64::from(t);
        let reach = f64::from(fall.reach);
        let arm = pose.rotation * fall.centre.as_dvec3();
        let centre = pose.position + arm;
        // It goes outwards, or it would slide down through what bore it. A top has no outwards, and takes +x.
        let outwards = (arm.with_y(0.0) + DVec3::X * 0.05 * reach).normalize_or_zero();
        // The ground is usually at 0.
        let drop = (DROP * reach).min(0.8 * centre.y.abs());
        let dwindled = ((t - FULL_SIZE_UNTIL) / (1.0 - FULL_SIZE_UNTIL)).max(0.0);
        Self {
            pose,
            centres: [centre, centre + outwards * DRIFT * reach * time - DVec3::Y * drop * time * time],
            toppled: DQuat::from_scaled_axis(DVec3::Y.cross(outwards) * TOPPLE * time * time),
            size: f64::from(1.0 - dwindled * dwindled),
        }
    }

    fn carry(&self, pose: Pose) -> Pose {
        let position = self.centres[1] + self.toppled * (pose.position - self.centres[0]) * self.size;
        Pose { position, rotation: self.toppled * pose.rotation }
    }
}

impl Walker {
    pub fn new(t: f32) -> Self {
        Self {
            t,
            frame_t: t,
            pose: Pose::default(),
            slots: Vec::new(),
            points: Vec::new(),
            division: (DVec3::ZERO, DMat3::IDENTITY),
            trail: Vec::new(),
            falling: None,
            half_angles: HalfAngles::default(),
        }
    }

    /// Makes room for a plan, which may have grown since the last call.
    pub fn prepare(&mut self, plan: &Plan) {
        self.slots.resize(plan.slots, Pose::default());
    }

    /// Takes steps without drawing.
    pub fn follow(&mut self, plan: &Plan, steps: &[Step]) {
        self.prepare(plan);
        for &step in steps {
            self.take(plan, step, |_, _, _| {});
        }
    }

    /// How much of something is there.
    #[inline(always)]
    pub fn share(&self, presence: Presence) -> f32 {
        [1.0 - self.t, self.t, 1.0][presence as usize]
    }

    /// `moved` learns where each move started and whether it draws. False for a step that is no motion.
    #[inline(always)]
    pub fn take(&mut self, plan: &Plan, step: Step, moved: impl FnOnce(&Self, &Pose, bool)) -> bool {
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
            Step::Corner { index, draws } => {
                let [old, new] = plan.corners[index as usize];
                let start = self.pose;
                self.pose.position = self.division.0 + self.division.1 * old.lerp(new, self.t).as_dvec3();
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
            Step::Organ(_)
            | Step::Twin(_)
            | Step::Ring(_)
            | Step::Label(_)
            | Step::Polygon(_)
            | Step::Figure(_)
            | Step::Wipe(_) => return false,
            _ => self.rarer_motion(plan, step),
        }
        true
    }

    #[inline(never)]
    fn rarer_motion(&mut self, plan: &Plan, step: Step) {
        let t = f64::from(self.t);
        let Pose { position, rotation } = self.pose;
        match step {
            Step::Place(index, presence) => {
                let [old, new] = plan.poses[index as usize];
                self.pose.position = position.lerp(old.position.lerp(new.position, t), self.share(presence).into());
            }
            Step::Aim(index, presence) => {
                let [old, new] = plan.poses[index as usize];
                self.pose.rotation = rotation.slerp(old.rotation.slerp(new.rotation, t), self.share(presence).into());
            }
            Step::RestoreEach(slots) => {
                let [old, new] = slots.map(|slot| if slot == ABSENT { self.pose } else { self.slots[slot as usize] });
                self.pose = old.mix(new, t);
            }
            Step::Unwind(slot, presence) => {
                self.pose.rotation = self.slots[slot as usize].rotation.slerp(rotation, self.share(presence).into());
            }
            Step::Divide(index) => {
                let swing = Quat::IDENTITY.slerp(plan.swings[index as usize], self.t);
                self.division = (position, DMat3::from_quat((rotation * swing.as_dquat()).normalize()));
            }
            Step::Trail(length) => {
                self.trail.resize(length as usize, self.pose);
                self.trail.push(self.pose);
            }
            Step::Travel { from, is_upwards } => {
                let route = &self.trail[(from as usize).min(self.trail.len() - 1)..];
                self.pose = along(route, if is_upwards { t } else { 1.0 - t });
            }
            Step::Fall(index) => {
                let falling = Falling::new(&plan.falls[index as usize], self.pose, self.t);
                self.pose = falling.carry(self.pose);
                self.t = 1.0 - falling.size as f32;
                self.falling = Some(falling);
            }
            Step::Unfold => self.t = unfolded(self.t),
            Step::EndUnfold => self.t = self.frame_t,
            Step::FallingPoint(point) => {
                let attached = self.points[point as usize];
                self.points.push(self.falling.map_or(attached, |falling| falling.carry(attached)));
            }
            Step::EndFall => {
                if let Some(falling) = self.falling.take() {
                    self.t = self.frame_t;
                    self.pose = falling.pose;
                }
            }
            _ => {}
        }
    }
}

/// The share of its size that a new organ has. It starts at 2.3 times the even rate and ends at 0.4, so that its area
/// grows about evenly. Otherwise little would show early in each step, and the foliage would come in surges.
#[inline]
pub(super) fn unfolded(t: f32) -> f32 {
    t + t * (1.0 - t) * (1.3 - 0.7 * t)
}

#[inline]
fn bent(rotation: DQuat, [from, to]: [Quat; 2], t: f32) -> DQuat {
    if from == Quat::IDENTITY && to == Quat::IDENTITY {
        return rotation;
    }
    (rotation * from.lerp(to, t).as_dquat()).normalize()
}

/// The pose at a share of a route's length. It turns evenly from end to end, since the rolls between internodes would
/// make it jerk.
fn along(route: &[Pose], share: f64) -> Pose {
    let first = route[0];
    let last = route[route.len() - 1];
    let legs = || route.array_windows().map(|[from, to]| (from.position, to.position));
    let mut left = share * legs().map(|(from, to)| from.distance(to)).sum::<f64>();
    let on_leg = legs().find_map(|(from, to)| {
        let length = from.distance(to);
        left -= length;
        (left < 0.0).then(|| to.lerp(from, -left / length))
    });
    Pose { position: on_leg.unwrap_or(last.position), rotation: first.rotation.slerp(last.rotation, share) }
}
