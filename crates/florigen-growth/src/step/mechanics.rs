//! Bringing each step to rest under its weight, and what each limb remembers from step to step.

use std::f64::consts::PI;
use std::sync::Arc;

use florigen_mechanics::{Ball, Equilibrium, Load, Rod, Solid, Structure, remember, solve};
use florigen_rewrite::{Halt, Lineage, Run};
use florigen_scene::Material;
use florigen_syntax::Diagnostic;
use florigen_turtle::internal::{Limb, Palette, Pose};
use glam::{DQuat, DVec3};

use super::skeleton::{Bone, BurdenKind, Skeleton};
use super::{Report, Stepper, Stiffness};
use crate::checkpoint::{Checkpoint, Posture, RodState};
use crate::drawing::descent::descents;
use crate::drawing::walk::Walk;
use crate::model::Mechanics;
use crate::{Forces, Model};

/// A limb is at least this thick for its length, or it would have no stiffness to speak of.
const LEAST_SLENDERNESS: f64 = 1e-4;
/// A last segment tapers to this share of its radius, under the pipe model.
const TIP_TAPER: f64 = 0.7;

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
        let past = match before {
            Some(before) => predecessors(&before.rods, &skeleton, lineage),
            None => vec![None; skeleton.bones.len()],
        };
        let radii = radii(&skeleton, &past, mechanics.pipes);
        let mut structure = structure(&skeleton, &materials, &radii, &mechanics, stiffness);
        structure.solids =
            model.world.solids.iter().cloned().chain(mechanics.has_ground.then_some(Solid::Ground(0.0))).collect();
        add_balls(&mut structure, &skeleton, &radii, mechanics.has_contact);
        let bends = set_rest_shapes(&mut structure.rods, &skeleton, &past, &model, &mechanics);

        let cancel = &run.cancel;
        let equilibrium = solve(&structure, bends, before.map(|before| before.hardness), &|| cancel.is_cancelled());
        cancel.check()?;
        let is_finite = equilibrium.tips.iter().all(|tip| tip.position.is_finite());
        if !equilibrium.is_at_rest || !is_finite {
            let warning = Diagnostic::warning(
                "the plant does not come to rest in every step, and is shown as near to it as was found",
            );
            let hint = "make it stiffer, or give organs that start inside each other more room";
            run.output.warnings.push(warning.hint(hint));
        }
        if is_finite {
            checkpoint.posture = Some(Arc::new(Posture {
                limbs: limbs(&equilibrium, &skeleton, &radii, mechanics.pipes.is_some()),
                rods: rod_states(&equilibrium, &structure.rods, &skeleton, &radii, &materials),
                hardness: equilibrium.hardness,
            }));
        }
        Ok(())
    }

    /// If the model gives none, it is that at which the finished plant's worst axis, held level, would bend by a radian.
    fn youngs_modulus(&mut self, mechanics: &Mechanics, run: &Run) -> Result<f64, Halt> {
        if let Some(declared) = mechanics.stiffness {
            return Ok(declared);
        }
        if let Stiffness::Measured(known) = self.stiffness {
            return Ok(known);
        }
        let (skeleton, materials) = skeleton_of(&self.model, self.grown_without_weight(run)?, run)?;
        let radii = radii(&skeleton, &vec![None; skeleton.bones.len()], mechanics.pipes);
        let plain = Mechanics { gravity: 1.0, forces: Forces::default(), ..*mechanics };
        // A bend is inversely proportional to the modulus, so the bend under a modulus of 1 is the modulus wanted.
        let modulus = largest_level_bend(&structure(&skeleton, &materials, &radii, &plain, 1.0));
        self.stiffness = Stiffness::Measured(modulus);
        Ok(modulus)
    }

    /// The finished plant, with none of the user's events.
    fn grown_without_weight(&self, run: &Run) -> Result<Checkpoint, Halt> {
        let mut weightless = Stepper { stiffness: Stiffness::Measuring, ..Stepper::new(self.model.clone()) };
        self.check_limit(self.model.derivation_length())?;
        let mut latest = weightless.grow_string(None, None, &mut run.aside(), &mut Report::default())?;
        while latest.step() < self.model.derivation_length() {
            run.cancel.check()?;
            latest = weightless.grow_string(Some(&latest), None, &mut run.aside(), &mut Report::default())?;
        }
        Ok(latest)
    }
}

/// A step's skeleton, with the materials that its paints refer to.
fn skeleton_of<'a>(model: &'a Model, checkpoint: Checkpoint, run: &Run) -> Result<(Skeleton<'a>, Vec<Material>), Halt> {
    let mut shown = checkpoint.finished(&model.program, &mut run.aside())?;
    let (skeleton, Palette { materials, .. }) =
        Walk::of(model).over(&mut shown, &mut run.aside(), Skeleton::new(&model.setup))?;
    Ok((skeleton, materials))
}

/// The largest angle by which any axis would bend if every rod were held level.
fn largest_level_bend(structure: &Structure) -> f64 {
    #[derive(Clone, Copy, Default)]
    struct Carried {
        weight: f64,
        moment: f64,
        /// The largest bend from the rod's tip to a free end.
        bend: f64,
    }

    let mut carried = vec![Carried::default(); structure.rods.len()];
    for load in &structure.loads {
        carried[load.rod as usize].weight += load.force.length();
    }
    let mut largest = 1e-12;
    for (i, rod) in structure.rods.iter().enumerate().rev() {
        let Carried { weight, moment, bend } = carried[i];
        let added_moment = (weight + rod.weight.length() / 2.0) * rod.length;
        let bend = bend + (moment + added_moment / 2.0) * rod.length / rod.rigidity.x;
        if let Some(parent) = rod.parent.map(|parent| &mut carried[parent as usize]) {
            parent.weight += weight + rod.weight.length();
            parent.moment += moment + added_moment;
            parent.bend = parent.bend.max(bend);
        }
        largest = bend.max(largest);
    }
    largest
}

/// The rod that each bone continues. Among the rods of its module's predecessor, it is the next one that is as deep in
/// brackets.
fn predecessors<'a>(mut rods: &'a [RodState], skeleton: &Skeleton<'_>, lineage: &Lineage) -> Vec<Option<&'a RodState>> {
    let mut bones = &skeleton.bones[..];
    let mut past = Vec::with_capacity(bones.len());
    for descent in descents(lineage) {
        let old = rods.iter().take_while(|rod| (rod.source as usize) < descent.parents.end).count();
        let new = bones.iter().take_while(|bone| (bone.source as usize) < descent.children.end).count();
        let mut candidates = rods.split_off(..old).unwrap_or_default().iter().peekable();
        for bone in bones.split_off(..new).unwrap_or_default() {
            while candidates.next_if(|rod| rod.depth > bone.depth).is_some() {}
            past.push(candidates.next_if(|rod| rod.depth == bone.depth));
        }
    }
    past.resize(skeleton.bones.len(), None);
    past
}

/// Gives each rod the bend that it has without a load, and returns the bends that the solver starts from.
///
/// An old rod starts as it was. A new one is turned by the tropisms, from where its parent has sunk to.
fn set_rest_shapes(
    rods: &mut [Rod],
    skeleton: &Skeleton<'_>,
    past: &[Option<&RodState>],
    model: &Model,
    mechanics: &Mechanics,
) -> Vec<DVec3> {
    let tropisms = model.setup.tropisms.len();
    let mut bends = Vec::with_capacity(rods.len());
    let mut tips: Vec<DQuat> = Vec::with_capacity(rods.len());
    for (i, (rod, past)) in rods.iter_mut().zip(past).enumerate() {
        let base = rod.parent.map_or(DQuat::IDENTITY, |parent| tips[parent as usize]) * rod.attachment;
        rod.rest = match past {
            Some(past) => {
                let added_rigidity = mechanics.memory * (rod.rigidity.x - past.rigidity).max(0.0);
                remember(past.rest, past.bend, past.rigidity, added_rigidity)
            }
            None if model.setup.tropism_at_birth => {
                model.setup.tropic_turn(base, &skeleton.elasticities[i * tropisms..][..tropisms]).to_scaled_axis()
            }
            None => DVec3::ZERO,
        };
        let bend = past.map_or(rod.rest, |past| past.bend);
        bends.push(bend);
        tips.push(base * DQuat::from_scaled_axis(bend));
    }
    bends
}

/// The rods as the turtle draws them. They bring their widths only if the plant `has_pipes`.
fn limbs(equilibrium: &Equilibrium, skeleton: &Skeleton<'_>, radii: &[f64], has_pipes: bool) -> Vec<Limb> {
    let mut tip_radii: Vec<f64> = radii.iter().map(|radius| TIP_TAPER * radius).collect();
    for (bone, radius) in skeleton.bones.iter().zip(radii) {
        if let Some(parent) = bone.parent {
            tip_radii[parent as usize] = radius.max(tip_radii[parent as usize]);
        }
    }
    let limb = |i: usize| Limb {
        start: Pose { position: equilibrium.chords[i].position, rotation: equilibrium.chords[i].rotation },
        tip: equilibrium.tips[i].rotation,
        widths: has_pipes.then(|| [radii[i], tip_radii[i]].map(|radius| 2.0 * radius as f32)),
    };
    (0..radii.len()).map(limb).collect()
}

fn rod_states(
    equilibrium: &Equilibrium,
    rods: &[Rod],
    skeleton: &Skeleton<'_>,
    radii: &[f64],
    materials: &[Material],
) -> Vec<RodState> {
    let state = |i: usize| {
        let bone = &skeleton.bones[i];
        let rod = &rods[i];
        let bend = equilibrium.bends[i];
        let curvature = (bend - rod.rest).with_y(0.0).length() / rod.length;
        let stress = curvature * radii[i] * f64::from(materials[bone.paint as usize].stiffness);
        RodState {
            source: bone.source,
            depth: bone.depth,
            rest: rod.rest,
            bend,
            rigidity: rod.rigidity.x,
            radius: radii[i],
            stress: stress as f32,
        }
    };
    (0..rods.len()).map(state).collect()
}

/// By the pipe model, a limb has the cross-section of all that it carries. Wood does not shrink when that is pruned.
fn radii(skeleton: &Skeleton<'_>, past: &[Option<&RodState>], pipes: Option<f64>) -> Vec<f64> {
    let Some(pipe) = pipes else {
        return skeleton.bones.iter().map(|bone| bone.radius.max(LEAST_SLENDERNESS * bone.length)).collect();
    };
    let mut carried = vec![1.0f64; past.len()];
    for (i, bone) in skeleton.bones.iter().enumerate().rev() {
        if let Some(parent) = bone.parent {
            carried[parent as usize] += carried[i];
        }
    }
    carried
        .iter()
        .zip(past)
        .map(|(count, past)| (pipe * count.sqrt()).max(past.map_or(0.0, |past| past.radius)))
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
    let rod = |(bone, radius): (&Bone, &f64)| {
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
    let mut structure = Structure { rods: skeleton.bones.iter().zip(radii).map(rod).collect(), ..Structure::default() };
    for burden in &skeleton.burdens {
        let force = match burden.kind {
            BurdenKind::Tissue { volume, paint } => weight(volume, paint),
            BurdenKind::Weight(weight) => down * weight,
            BurdenKind::Ball { .. } => continue,
        };
        structure.add_load(Load { rod: burden.bone, offset: burden.offset, force });
    }
    structure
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
