//! The bones at one moment. Everything only turns, so nothing stretches.
//!
//! A node's pose follows from its parent's, so the work seems to be serial. But nodes come in the order in which they
//! were drawn, and most have their parent close before them. So the nodes are cut into chunks. The *trunk* is the nodes
//! that carry anything in a later chunk than their own. It is posed first, and then the chunks are posed on every core.
//!
//! ```text
//! nodes    T t t . . T . . | . . . T T . . . | . . . . . . .
//! chunks   0               | 1               | 2                 T: has a child in a later chunk;  t: carries a T
//! ```

use std::sync::Arc;

use florigen_scene::{BonePose, Scene, Sway, Transform, Tree};
use glam::{Quat, Vec3, Vec3A, Vec4};
use rayon::prelude::*;

use crate::air::Air;
use crate::rig::Spring;
use crate::skeleton::{Mount, Role};
use crate::{LEAST_FOR_A_CORE, Rig};

const CHUNK_NODES: usize = 4096;
/// A label goes with what lies within this share of the plant's size.
const LABEL_RADIUS: f32 = 0.01;

/// A plant in the wind; see [`Rig::pose`].
pub struct Pose<'a> {
    rig: &'a Rig,
    sway: Arc<Sway>,
}

impl<'a> Pose<'a> {
    pub(crate) fn new(rig: &'a Rig, air: &Air) -> Self {
        let scene = &rig.fitted;
        let node_count = rig.springs.len();
        let mut bones = rig.spare_table();
        bones.resize(node_count + scene.sheets.len() + scene.labels.len(), BonePose::STILL);
        let (nodes, others) = bones.split_at_mut(node_count);
        let (sheets, labels) = others.split_at_mut(scene.sheets.len());
        pose_nodes(rig, air, nodes);

        let hinges = rig.skeleton.sheet_hinges.par_iter().zip(&scene.sheets);
        sheets.par_iter_mut().zip(hinges).with_min_len(LEAST_FOR_A_CORE).for_each(|(pose, (hinge, sheet))| {
            let mut transform = hinge.mount.on(&nodes[sheet.node as usize]);
            if !rig.skeleton.is_webbed(sheet.node) {
                transform = transform.turned(air.sheet_flutter(hinge.pivot.into()));
            }
            let base = transform.at_offset((sheet.base - hinge.pivot).into());
            *pose = BonePose::new(base, base);
        });
        for (pose, label) in labels.iter_mut().zip(&scene.labels) {
            let shift = drift(rig, nodes, label.position, LABEL_RADIUS * scene.bounds.size().length());
            let transform = Transform::new(Quat::IDENTITY, shift.into());
            *pose = BonePose::new(transform, transform);
        }

        let sway = Arc::new(Sway::new(rig.calm().clone(), scene.clone(), bones, air.flutter));
        rig.keep_for_reuse(sway.clone());
        Pose { rig, sway }
    }

    /// The table of transforms, with which a renderer draws the calm scene in the wind.
    pub fn sway(&self) -> Arc<Sway> {
        self.sway.clone()
    }

    /// The swayed scene. Its bounds are those of the calm one, so that the ground and the light keep still.
    ///
    /// This copies the whole scene. To draw it, [`Pose::sway`] is much quicker.
    pub fn scene(&self) -> Scene {
        self.sway.applied_to(&self.rig.fitted)
    }

    /// How far the wind has carried whatever lies within about `radius` of a point of the calm plant.
    pub fn drift(&self, point: Vec3, radius: f32) -> Vec3 {
        drift(self.rig, self.sway.bones(), point, radius)
    }
}

/// The mean of what each node's tip would do to the point, weighted by its area and its nearness.
fn drift(rig: &Rig, poses: &[BonePose], point: Vec3, radius: f32) -> Vec3 {
    let mut sum = Vec3A::ZERO;
    let mut total = f32::MIN_POSITIVE;
    for ((node, pose), area) in rig.fitted.tree.nodes().iter().zip(poses).zip(&rig.areas) {
        let offset = point - node.end;
        let weight = area / (1.0 + offset.length_squared() / (radius * radius)).powi(4);
        sum += weight * pose.end.at_offset(offset.into()).shift();
        total += weight;
    }
    Some(Vec3::from(sum / total)).filter(|drift| drift.is_finite()).unwrap_or_default()
}

/// The nodes that must be posed before the chunks can be, in order.
pub(crate) struct Trunk {
    nodes: Vec<u32>,
    /// Those of them that have a child in a later chunk.
    shared: Vec<u32>,
    /// For each node of the plant, whether it is among them.
    holds: Vec<bool>,
}

impl Trunk {
    /// `parents` has the parent of each node.
    pub fn of(parents: &[u32]) -> Trunk {
        let mut trunk = Trunk { nodes: Vec::new(), shared: Vec::new(), holds: vec![false; parents.len()] };
        trunk.holds[Tree::GROUND as usize] = true;
        for (number, &parent) in parents.iter().enumerate().skip(1).rev() {
            let is_in_earlier_chunk = parent as usize / CHUNK_NODES < number / CHUNK_NODES;
            if is_in_earlier_chunk && trunk.shared.last() != Some(&parent) {
                trunk.shared.push(parent);
            }
            if trunk.holds[number] {
                trunk.nodes.push(number as u32);
            }
            if is_in_earlier_chunk || trunk.holds[number] {
                trunk.holds[parent as usize] = true;
            }
        }
        trunk.nodes.reverse();
        trunk.shared.sort_unstable();
        trunk.shared.dedup();
        trunk
    }
}

fn pose_nodes(rig: &Rig, air: &Air, poses: &mut [BonePose]) {
    let Rig { trunk, skeleton, springs, .. } = rig;
    poses[Tree::GROUND as usize] = BonePose::STILL;
    // A long unbranched line is all trunk, and its bends are still shared among the cores.
    let numbers = trunk.nodes.par_iter().with_min_len(LEAST_FOR_A_CORE);
    let bends: Vec<Vec3A> = numbers.map(|&number| bend_of(&springs[number as usize], air)).collect();
    for (&number, bend) in trunk.nodes.iter().zip(bends) {
        let number = number as usize;
        poses[number] = pose_node(rig, air, number, bend, &poses[skeleton.parents[number] as usize]);
    }
    // A chunk cannot read another while that is written, so it reads copies.
    let shared: Vec<BonePose> = trunk.shared.iter().map(|&number| poses[number as usize]).collect();
    let chunks = poses.par_chunks_mut(CHUNK_NODES).enumerate().with_min_len(LEAST_FOR_A_CORE / CHUNK_NODES);
    chunks.for_each(|(index, chunk)| {
        let first = index * CHUNK_NODES;
        for number in (first..first + chunk.len()).filter(|&number| !trunk.holds[number]) {
            let parent = skeleton.parents[number];
            let parent_pose = match (parent as usize).checked_sub(first) {
                Some(position) => &chunk[position],
                None => &shared[trunk.shared.partition_point(|&known| known < parent)],
            };
            chunk[number - first] = pose_node(rig, air, number, bend_of(&springs[number], air), parent_pose);
        }
    });
}

/// The small rotation from a node's start to its tip.
#[inline(always)]
fn bend_of(spring: &Spring, air: &Air) -> Vec3A {
    Vec3A::from(spring.lever).cross(air.push(spring.centre.into(), spring.band))
}

#[inline(always)]
fn pose_node(rig: &Rig, air: &Air, number: usize, bend: Vec3A, parent: &BonePose) -> BonePose {
    let spring = &rig.springs[number];
    let base = spring.mount.on(parent);
    if rig.skeleton.roles[number] == Role::Hinged {
        return fluttering_web(rig, air, number, base);
    }
    bent(spring, bend, base)
}

/// The first node of a web flutters about its pivot, which has moved by `base`.
#[cold]
fn fluttering_web(rig: &Rig, air: &Air, number: usize, base: Transform) -> BonePose {
    let node = &rig.fitted.tree.nodes()[number];
    let pivot = rig.skeleton.base_of(&rig.fitted.tree, number);
    let start = base.turned(air.sheet_flutter(pivot.into())).at_offset((node.start - pivot).into());
    BonePose::new(start, start.at_offset((node.end - node.start).into()))
}

#[inline(always)]
fn bent(spring: &Spring, bend: Vec3A, start: Transform) -> BonePose {
    // As in `Transform::turned`, but the product is linear in the bend, so one serves for the tip and for the chord.
    let change = Vec4::from(start.turn * Quat::from_vec4((0.5 * bend).extend(0.0)));
    let turned = |share: f32| Quat::from_vec4((Vec4::from(start.turn) + change * share).normalize());
    let chord = Transform::new(turned(spring.chord_share), start.shift());
    BonePose::new(start, Transform::new(turned(1.0), chord.at_offset(spring.chord.into()).shift()))
}

impl Mount {
    /// The motion of the mounted point, when its node has this pose.
    #[inline(always)]
    fn on(&self, pose: &BonePose) -> Transform {
        pose.at(self.share).at_offset(self.offset.into())
    }
}
