//! Bringing each step to rest under its weight, and what each limb remembers from step to step.

use std::f64::consts::PI;
use std::sync::Arc;

use florigen_mechanics::{Ball, Load, Rod, Solid, Structure, remember, solve};
use florigen_rewrite::{Halt, Lineage, Run};
use florigen_syntax::Diagnostic;
use florigen_turtle::{Limb, Material, Palette, Pose};
use glam::{DQuat, DVec3};

use super::Timeline;
use super::checkpoints::Checkpoint;
use super::morphs::descents;
use super::skeleton::{BurdenKind, Skeleton};
use super::walk::Walk;
use crate::Forces;

/// A limb is at least this thick for its length, or it would have no stiffness to speak of.
const LEAST_SLENDERNESS: f64 = 1e-4;

/// A model's `mechanics:` line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mechanics {
    pub gravity: f64,
    pub density: f64,
    /// Young's modulus; `None` chooses one at which the finished plant bends visibly.
    pub stiffness: Option<f64>,
    /// The shear modulus, if not that of a material with a Poisson ratio of 0.3.
    pub shear: Option<f64>,
    /// The radius that each limb adds to all those that carry it, by area.
    pub pipes: Option<f64>,
    /// The share of a new layer that is moulded on the bent limb.
    pub memory: f64,
    pub has_ground: bool,
    pub has_contact: bool,
    pub is_declared: bool,
    pub forces: Forces,
}

impl Default for Mechanics {
    fn default() -> Self {
        let (stiffness, shear, pipes, has_ground, has_contact, is_declared, forces) = Default::default();
        Self {
            gravity: 1.0,
            density: 1.0,
            stiffness,
            shear,
            pipes,
            memory: 1.0,
            has_ground,
            has_contact,
            is_declared,
            forces,
        }
    }
}

/// What a limb passes on to its successor.
#[derive(Clone, Copy)]
struct Wood {
    source: u32,
    depth: u32,
    rest: DVec3,
    bend: DVec3,
    rigidity: f64,
    radius: f64,
    stress: f32,
}

/// A step at rest.
pub(super) struct Posture {
    pub limbs: Vec<Limb>,
    woods: Vec<Wood>,
    hardness: f64,
}

impl Posture {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.limbs) + size_of_val(&*self.woods)
    }

    /// The position among the limbs of the first that a module or a later one has.
    pub fn first_limb(&self, module: usize) -> usize {
        self.woods.partition_point(|wood| (wood.source as usize) < module)
    }

    /// Each limb's bending stress, as a share of the largest.
    pub fn stresses(&self) -> impl Iterator<Item = f32> {
        let largest = self.woods.iter().map(|wood| wood.stress).fold(f32::MIN_POSITIVE, f32::max);
        self.woods.iter().map(move |wood| wood.stress / largest)
    }
}

impl Timeline {
    /// Gives a checkpoint its posture, starting from that of the one that it came from.
    pub(super) fn settle(
        &mut self,
        from: Option<&Checkpoint>,
        lineage: &Lineage,
        checkpoint: &mut Checkpoint,
        run: &mut Run,
    ) -> Result<(), Halt> {
        let model = self.model.clone();
        let Some(mechanics) = model.world.mechanics.filter(|_| !self.is_weightless) else { return Ok(()) };
        let stiffness = self.youngs_modulus(&mechanics)?;
        let (skeleton, Palette { materials, .. }) = Walk::of(&model).over(
            &mut self.finished(checkpoint.clone())?,
            &mut self.run(),
            Skeleton::new(&model.setup),
        )?;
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
        skeleton.bones.iter().zip(&radii).for_each(|(bone, radius)| {
            bone.parent.iter().for_each(|&p| tip_radii[p as usize] = radius.max(tip_radii[p as usize]))
        });
        let limb = |i: usize| Limb {
            start: Pose { position: balance.chords[i].position, rotation: balance.chords[i].rotation },
            tip: balance.tips[i].rotation,
            widths: mechanics.pipes.map(|_| [radii[i], tip_radii[i]].map(|radius| 2.0 * radius as f32)),
        };
        let wood = |i: usize| {
            let (bone, rod, bend) = (&skeleton.bones[i], &structure.rods[i], balance.bends[i]);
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
    fn youngs_modulus(&mut self, mechanics: &Mechanics) -> Result<f64, Halt> {
        if let Some(known) = mechanics.stiffness.or(self.stiffness) {
            return Ok(known);
        }
        let mut weightless = Timeline::new(self.model.clone());
        (weightless.is_weightless, weightless.cancel) = (true, self.cancel.clone());
        weightless.set_budget(0);
        let mut finished = weightless.shown(self.model.derivation_length())?;
        let (skeleton, Palette { materials, .. }) =
            Walk::of(&self.model).over(&mut finished, &mut self.run(), Skeleton::new(&self.model.setup))?;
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
        Ok(*self.stiffness.insert(worst))
    }
}

/// The limb that each bone continues: of its module's predecessor, the next one that is as deep in brackets.
fn forebears(woods: &[Wood], skeleton: &Skeleton<'_>, lineage: &Lineage) -> Vec<Option<Wood>> {
    let (mut woods, mut bones, mut past) = (woods, &skeleton.bones[..], Vec::new());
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
