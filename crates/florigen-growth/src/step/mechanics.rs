//! Bringing each step to rest under its weight, and what each limb remembers from step to step.

use std::f64::consts::PI;
use std::sync::Arc;

use florigen_mechanics::{Ball, Load, Rod, Solid, Structure, remember, solve};
use florigen_rewrite::{Halt, Lineage, Run};
use florigen_scene::Material;
use florigen_syntax::Diagnostic;
use florigen_turtle::internal::{Limb, Palette, Pose};
use glam::{DQuat, DVec3};

use super::skeleton::{BurdenKind, Skeleton};
use super::{Report, Stepper, Stiffness};
use crate::checkpoint::{Checkpoint, Posture, Wood};
use crate::drawing::descent::descents;
use crate::drawing::walk::Walk;
use crate::model::Mechanics;
use crate::{Forces, Model};

/// A limb is at least this thick for its length, or it would have no stiffness to speak of.
const LEAST_SLENDERNESS: f64 = 1e-4;

impl Stepper {
    /// Gives a checkpoint its posture, starting from that of the one that it came from.
    pub(super) fn settle(
        &mut self,
        from: Option<&Checkpoint>,
        lineage: &Lineage,
        checkpoint: &mut Checkpoint,
        run: &mut Run,
    ) -> Result<(), Halt> {
        let model = self.model.clone();
        let is_weightless = matches!(self.stiffness, Stiffness::Measuring);
        let Some(mechanics) = model.world.mechanics.filter(|_| !is_weightless) else { return Ok(()) };
        let stiffness = self.youngs_modulus(&mechanics, run)?;
        let (skeleton, materials) = skeleton_of(&model, checkpoint.clone(), run)?;
        if !skeleton.is_finite {
            return Ok(());
        }
        let before = from.and_then(|from| from.posture.as_deref());
        let past =
            before.map_or(vec![None; skeleton.bones.len()], |before| forebears(&before.woods, &skeleton, lineage));
        let radii = radii(&skeleton, &past, mechanics.pipes);
        let mut structure = structure(&skeleton, &materials, &radii, &mechanics, stiffness);
        structure.solids =
            model.world.solids.iter().cloned().chain(mechanics.has_ground.then_some(Solid::Ground(0.0))).collect();
        add_balls(&mut structure, &skeleton, &radii, mechanics.has_contact);

        // Each limb starts as it was; a new one is turned by the tropisms from where its parent has sunk to.
        let (mut bends, mut tips) = (Vec::new(), Vec::<DQuat>::new());
        for (i, (rod, past)) in structure.rods.iter_mut().zip(&past).enumerate() {
            let base = rod.parent.map_or(DQuat::IDENTITY, |parent| tips[parent as usize]) * rod.attachment;
            let count = model.setup.tropisms.len();
            rod.rest = match past {
                Some(wood) => remember(
                    wood.rest,
                    wood.bend,
                    wood.rigidity,
                    mechanics.memory * (rod.rigidity.x - wood.rigidity).max(0.0),
                ),
                None if model.setup.tropism_at_birth => {
                    model.setup.tropic_turn(base, &skeleton.elasticities[i * count..][..count]).to_scaled_axis()
                }
                None => DVec3::ZERO,
            };
            bends.push(past.map_or(rod.rest, |wood| wood.bend));
            tips.push(base * DQuat::from_scaled_axis(bends[i]));
        }
        let equilibrium = solve(&structure, bends, before.map(|before| before.hardness), &|| run.cancel.is_cancelled());
        run.cancel.check()?;
        let balance = equilibrium.balance;
        let is_finite = balance.tips.iter().all(|tip| tip.position.is_finite());
        if !equilibrium.is_at_rest || !is_finite {
            let warning = Diagnostic::warning(
                "the plant does not come to rest in every step, and is shown as near to it as was found",
            );
            run.output
                .warnings
                .push(warning.hint("make it stiffer, or give organs that start inside each other more room"));
        }
        if !is_finite {
            return Ok(());
        }

        let mut tip_radii = radii.iter().map(|radius| 0.7 * radius).collect::<Vec<_>>();
        for (bone, radius) in skeleton.bones.iter().zip(&radii) {
            bone.parent.iter().for_each(|&p| tip_radii[p as usize] = radius.max(tip_radii[p as usize]));
        }
        let limb = |i: usize| Limb {
            start: Pose { position: balance.chords[i].position, rotation: balance.chords[i].rotation },
            tip: balance.tips[i].rotation,
            widths: mechanics.pipes.map(|_| [radii[i], tip_radii[i]].map(|radius| 2.0 * radius as f32)),
        };
        let wood = |i: usize| {
            let bone = &skeleton.bones[i];
            let rod = &structure.rods[i];
            let bend = balance.bends[i];
            let stress = (bend - rod.rest).with_y(0.0).length() / rod.length
                * radii[i]
                * f64::from(materials[bone.paint as usize].stiffness);
            Wood {
                source: bone.source,
                depth: bone.depth,
                rest: rod.rest,
                bend,
                rigidity: rod.rigidity.x,
                radius: radii[i],
                stress: stress as f32,
            }
        };
        let (limbs, woods) = (0..radii.len()).map(|i| (limb(i), wood(i))).unzip();
        checkpoint.posture = Some(Arc::new(Posture { limbs, woods, hardness: equilibrium.hardness }));
        Ok(())
    }

    /// If the model gives none: that at which the finished plant's worst axis, held level, would bend by a radian.
    fn youngs_modulus(&mut self, mechanics: &Mechanics, run: &Run) -> Result<f64, Halt> {
        if let (Some(known), _) | (None, Stiffness::Measured(known)) = (mechanics.stiffness, self.stiffness) {
            return Ok(known);
        }
        let (skeleton, materials) = skeleton_of(&self.model, self.grown_without_weight(run)?, run)?;
        let radii = radii(&skeleton, &vec![None; skeleton.bones.len()], mechanics.pipes);
        let plain = Mechanics { gravity: 1.0, forces: Forces::default(), ..*mechanics };
        let Structure { rods, loads, .. } = structure(&skeleton, &materials, &radii, &plain, 1.0);
        // For each rod: the weight that it bears, that weight's moment, and the bend from there to the worst tip.
        let mut borne = vec![[0.0; 3]; rods.len()];
        loads.iter().for_each(|load| borne[load.rod as usize][0] += load.force.length());
        let mut worst = 1e-12;
        for (i, rod) in rods.iter().enumerate().rev() {
            let [weight, moment, bend] = borne[i];
            let own = (weight + rod.weight.length() / 2.0) * rod.length;
            let bend = bend + (moment + own / 2.0) * rod.length / rod.rigidity.x;
            if let Some(parent) = rod.parent.map(|parent| &mut borne[parent as usize]) {
                *parent = [parent[0] + weight + rod.weight.length(), parent[1] + moment + own, parent[2].max(bend)];
            }
            worst = bend.max(worst);
        }
        self.stiffness = Stiffness::Measured(worst);
        Ok(worst)
    }

    /// The finished plant, with none of the user's events.
    fn grown_without_weight(&self, run: &Run) -> Result<Checkpoint, Halt> {
        let mut weightless = Stepper { stiffness: Stiffness::Measuring, ..Stepper::new(self.model.clone()) };
        self.check_limit(self.model.derivation_length())?;
        let mut latest = weightless.make(None, None, &mut run.aside(), &mut Report::default())?;
        while latest.step() < self.model.derivation_length() {
            run.cancel.check()?;
            latest = weightless.make(Some(&latest), None, &mut run.aside(), &mut Report::default())?;
        }
        Ok(latest)
    }
}

/// With the materials that its paints refer to.
fn skeleton_of<'a>(model: &'a Model, checkpoint: Checkpoint, run: &Run) -> Result<(Skeleton<'a>, Vec<Material>), Halt> {
    let mut shown = checkpoint.finished(&model.program, &mut run.aside())?;
    let (skeleton, Palette { materials, .. }) =
        Walk::of(model).over(&mut shown, &mut run.aside(), Skeleton::new(&model.setup))?;
    Ok((skeleton, materials))
}

/// The limb that each bone continues: of its module's predecessor, the next one that is as deep in brackets.
fn forebears(woods: &[Wood], skeleton: &Skeleton<'_>, lineage: &Lineage) -> Vec<Option<Wood>> {
    let mut woods = woods;
    let mut bones = &skeleton.bones[..];
    let mut past = Vec::new();
    for descent in descents(lineage) {
        let old = woods.iter().take_while(|wood| (wood.source as usize) < descent.parents.end).count();
        let new = bones.iter().take_while(|bone| (bone.source as usize) < descent.children.end).count();
        let mut own = woods.split_off(..old).unwrap_or_default().iter().peekable();
        for bone in bones.split_off(..new).unwrap_or_default() {
            while own.next_if(|wood| wood.depth > bone.depth).is_some() {}
            past.push(own.next_if(|wood| wood.depth == bone.depth).copied());
        }
    }
    past.resize(skeleton.bones.len(), None);
    past
}

/// By the pipe model, a limb has the cross-section of all that it carries. Wood does not shrink when that is pruned.
fn radii(skeleton: &Skeleton<'_>, past: &[Option<Wood>], pipes: Option<f64>) -> Vec<f64> {
    let Some(pipe) = pipes else {
        return skeleton.bones.iter().map(|bone| bone.radius.max(LEAST_SLENDERNESS * bone.length)).collect();
    };
    let mut carried = vec![1.0f64; past.len()];
    for (i, bone) in skeleton.bones.iter().enumerate().rev() {
        bone.parent.iter().for_each(|&parent| carried[parent as usize] += carried[i]);
    }
    carried
        .iter()
        .zip(past)
        .map(|(count, past)| (pipe * count.sqrt()).max(past.map_or(0.0, |wood| wood.radius)))
        .collect()
}

fn structure(
    skeleton: &Skeleton<'_>,
    materials: &[Material],
    radii: &[f64],
    mechanics: &Mechanics,
    stiffness: f64,
) -> Structure {
    let down = DVec3::NEG_Y * mechanics.forces.gravity;
    let weight = |volume: f64, paint: u32| {
        down * mechanics.gravity * mechanics.density * f64::from(materials[paint as usize].density) * volume
    };
    let moduli =
        DVec3::new(stiffness, 2.0 * mechanics.shear.unwrap_or(stiffness / 2.6), stiffness) * mechanics.forces.stiffness;
    let rod = |(bone, radius): (&super::skeleton::Bone, &f64)| {
        let parent = bone.parent.map(|parent| &skeleton.bones[parent as usize]);
        Rod {
            parent: bone.parent,
            offset: parent.map_or(bone.start.position, |parent| parent.local(bone.start.position)),
            attachment: parent
                .map_or(bone.start.rotation, |parent| parent.start.rotation.inverse() * bone.start.rotation)
                .normalize(),
            length: bone.length,
            rigidity: moduli * f64::from(materials[bone.paint as usize].stiffness).max(1e-9) * PI / 4.0
                * radius.powi(4),
            rest: DVec3::ZERO,
            weight: weight(PI * radius * radius * bone.length, bone.paint),
        }
    };
    let loads = skeleton.burdens.iter().filter_map(|burden| {
        let force = match burden.kind {
            BurdenKind::Tissue { volume, paint } => weight(volume, paint),
            BurdenKind::Weight(weight) => down * weight,
            BurdenKind::Ball { .. } => return None,
        };
        Some(Load { rod: burden.bone, offset: burden.offset, force })
    });
    Structure {
        rods: skeleton.bones.iter().zip(radii).map(rod).collect(),
        loads: loads.collect(),
        ..Structure::default()
    }
}

fn add_balls(structure: &mut Structure, skeleton: &Skeleton<'_>, radii: &[f64], has_contact: bool) {
    let has_solids = !structure.solids.is_empty();
    // What grows from the ground starts within its own radius of it, and must not be pushed out.
    let mut distances: Vec<f64> = Vec::new();
    for (rod, (bone, radius)) in (0..).zip(skeleton.bones.iter().zip(radii)) {
        distances.push(bone.length + bone.parent.map_or(0.0, |parent| distances[parent as usize]));
        let ball = Ball { rod, offset: DVec3::ZERO, radius: *radius, is_organ: false };
        structure.balls.extend((has_solids && distances[rod as usize] > 4.0 * radius).then_some(ball));
    }
    for burden in &skeleton.burdens {
        if let BurdenKind::Ball { radius, is_organ } = burden.kind {
            let ball = Ball { rod: burden.bone, offset: burden.offset, radius, is_organ: is_organ && has_contact };
            structure.balls.extend((has_solids || ball.is_organ).then_some(ball));
        }
    }
}
