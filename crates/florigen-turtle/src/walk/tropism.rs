//! How each kind of tropism bends the turtle at a move.

use glam::{DQuat, DVec3};

use crate::pose::{Axis, PARALLEL, Pose, heading_of, swung_to};
use crate::setup::{Tropism, TropismKind};

/// The tropisms of a model, with the elasticities now in force.
pub(super) struct Pull<'a> {
    pub tropisms: &'a [Tropism],
    pub elasticities: &'a [f32],
}

impl Pull<'_> {
    fn of_kind(&self, kind: TropismKind) -> impl Iterator<Item = (&Tropism, f64)> {
        let all = self.tropisms.iter().zip(self.elasticities.iter().map(|&elasticity| f64::from(elasticity)));
        all.filter(move |(tropism, elasticity)| tropism.kind == kind && *elasticity != 0.0)
    }

    /// `reference` is the frame that cpfg's bending untwists to; a torque renews it.
    pub fn before_move(&self, pose: &Pose, reference: &mut DQuat) -> DQuat {
        let mut rotation = pose.rotation;
        if let Some(heading) = self.bent_heading(TropismKind::New, pose) {
            rotation = untwisted(rotation, *reference, heading);
        }
        let torque: DVec3 =
            self.of_kind(TropismKind::Torque).map(|(tropism, elasticity)| tropism.vector * elasticity).sum();
        if torque.cross(heading_of(rotation)).length() > PARALLEL {
            rotation = Axis::Roll.rotate_by(rotation, torque.dot(rotation * DVec3::NEG_X).clamp(-1.0, 1.0));
            *reference = rotation;
        }
        rotation
    }

    pub fn after_move(&self, mut pose: Pose) -> DQuat {
        if let Some(heading) = self.bent_heading(TropismKind::Bend, &pose) {
            pose.rotation = swung_to(pose.rotation, heading);
        }
        for (tropism, elasticity) in self.of_kind(TropismKind::Old) {
            let angle = |towards: DVec3| (elasticity * tropism.vector.dot(towards)).clamp(-1.0, 1.0).asin();
            pose.rotation = Axis::Pitch.rotate_by(pose.rotation, angle(pose.up()));
            pose.rotation = Axis::Turn.rotate_by(pose.rotation, angle(pose.left()));
        }
        pose.rotation
    }

    /// The heading turned towards the summed pull V by |H × V| radians, at most 1.
    #[inline(always)]
    fn bent_heading(&self, kind: TropismKind, pose: &Pose) -> Option<DVec3> {
        self.of_kind(kind).next()?;
        let heading = pose.heading();
        let pull = |(tropism, elasticity): (&Tropism, f64)| {
            let vector = tropism.vector;
            if tropism.degrees == 0.0 {
                return vector * elasticity;
            }
            let aside = heading.reject_from(vector);
            let aside =
                if aside.length() > PARALLEL { aside.normalize() * vector.length() } else { vector.cross(pose.left()) };
            let (sin, cos) = tropism.degrees.to_radians().sin_cos();
            (vector * cos + aside * sin) * elasticity
        };
        let aside = self.of_kind(kind).map(pull).sum::<DVec3>().reject_from_normalized(heading);
        let strength = aside.length();
        (strength >= PARALLEL).then(|| {
            let (sin, cos) = strength.min(1.0).sin_cos();
            heading * cos + aside * (sin / strength)
        })
    }
}

/// The frame with the given heading that has not rolled since `reference`.
pub(super) fn untwisted(rotation: DQuat, reference: DQuat, heading: DVec3) -> DQuat {
    let parallel = heading_of(reference).cross(heading).length() < PARALLEL;
    swung_to(if parallel { rotation } else { reference }, heading)
}
