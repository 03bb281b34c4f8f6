//! Keeping new rotations from spinning what is already there.
//!
//! A roll that enters has its whole angle from the start, so new leaves are born on the side where they will stand. The
//! parts that follow must still start as they were. So before the first of them comes a correction, which undoes those
//! rolls at time 0 and fades to nothing:
//!
//! ```text
//! R -> R F /(170) F /(170)        F  /(170)  F  /(170)  /(20 → 0)  what follows
//! ```
//!
//! Turns in one plane are treated alike, so a new stretch of a curve grows in its final shape instead of curling up.
//!
//! Whole turns can be added to a correction, and are chosen to keep the *spin* small: the sum of all that entering and
//! leaving rotations turn by, on the path from the root. Without that, eight rolls of 112.5° in eight modules would
//! each take the short way, and together spin a crown two and a half times.

use florigen_turtle::internal::Axis;
use glam::{DQuat, Vec3};

use super::Planner;
use crate::plan::{Presence, Step};

/// The rotations that have entered or left on the path from the root. It is saved at each `[`.
#[derive(Clone, Copy, Default)]
pub(super) struct Turning {
    /// A rotation vector in degrees, in the turtle's frame.
    spin: Vec3,
    /// The axis and the sum of the rotations that have kept their whole angle since the last correction.
    whole: Option<(Axis, f32)>,
    /// Whether the rotations since then have entered or left; `None` if there were none.
    unsettled: Option<Presence>,
}

impl Turning {
    #[inline(always)]
    pub fn is_unsettled(&self) -> bool {
        self.unsettled.is_some()
    }

    /// How far the heading is from what the side that lacks the last rotations has, in degrees.
    #[inline(always)]
    pub fn bend(&self) -> f32 {
        self.whole.filter(|(axis, _)| *axis != Axis::Roll).map_or(0.0, |(_, degrees)| degrees.abs())
    }
}

impl Planner<'_> {
    /// A rotation that one side lacks.
    pub(super) fn rotate_alone(&mut self, axis: Axis, degrees: f32, presence: Presence) {
        self.settle_for(presence);
        self.turning.unsettled = Some(presence);
        // One correction can undo rotations about one axis only, and rolls need it most.
        if let Some((bend, sum)) = self.turning.whole.take_if(|(kept, _)| *kept != axis && *kept != Axis::Roll) {
            self.spin_by(bend, from_nothing(sum, presence).map(|angle| angle - sum));
        }
        match self.turning.whole.get_or_insert((axis, 0.0)) {
            (kept, sum) if *kept == axis => {
                *sum += degrees;
                self.rotate(axis, [degrees; 2]);
            }
            _ => self.spin_by(axis, from_nothing(degrees, presence)),
        }
    }

    fn spin_by(&mut self, axis: Axis, angles: [f32; 2]) {
        self.turning.spin += axis.vector() * (angles[1] - angles[0]);
        self.rotate(axis, angles);
    }

    /// Adds a rotation, and takes the spin along into the frame after it.
    #[inline(always)]
    pub(super) fn rotate(&mut self, axis: Axis, angles: [f32; 2]) {
        self.plan.steps.push(Step::Rotate(axis, angles));
        if self.turning.spin != Vec3::ZERO {
            self.carry_spin(axis, angles[0].midpoint(angles[1]));
        }
    }

    #[inline(never)]
    fn carry_spin(&mut self, axis: Axis, degrees: f32) {
        let rotation = axis.rotate(DQuat::IDENTITY, self.half_angles.of(degrees.into()));
        self.turning.spin = rotation.as_quat().conjugate() * self.turning.spin;
    }

    /// Comes before anything whose orientation matters on the sides that it is present in.
    #[inline(always)]
    pub(super) fn settle_for(&mut self, presence: Presence) {
        if self.turning.unsettled.is_some_and(|unsettled| unsettled != presence) {
            self.settle();
        }
    }

    #[inline(never)]
    fn settle(&mut self) {
        let Some(presence) = self.turning.unsettled.take() else { return };
        let (first, sum) = self.turning.whole.take().unwrap_or((Axis::Roll, 0.0));
        let others = [Axis::Turn, Axis::Pitch].into_iter().filter(|&axis| axis != first).map(|axis| (axis, 0.0));
        for (axis, sum) in [(first, sum)].into_iter().chain(others) {
            let mut angles = from_nothing(sum, presence).map(|angle| angle - sum);
            angles[0] += whole_turns(self.turning.spin.dot(axis.vector()) + angles[1] - angles[0]);
            if angles != [0.0; 2] {
                self.spin_by(axis, angles);
            }
        }
    }

    /// After the turtle is given a fixed orientation, nothing before matters.
    pub(super) fn forget_spin(&mut self) {
        self.turning.spin = Vec3::ZERO;
    }
}

/// An angle on the side that has it, and 0 on the other.
fn from_nothing(degrees: f32, presence: Presence) -> [f32; 2] {
    if presence == Presence::Entering { [0.0, degrees] } else { [degrees, 0.0] }
}

/// The multiple of 360 that leaves the least of an angle. Half a turn is left as it is, whichever its sign.
#[inline]
pub(super) fn whole_turns(degrees: f32) -> f32 {
    if degrees.abs() > 180.5 { 360.0 * ((degrees - 0.5 * degrees.signum()) / 360.0).round() } else { 0.0 }
}
