//! The bones at one moment, and the scene that follows them. Everything only turns, so nothing stretches.

use std::ops::Range;

use florigen_scene::{Instance, Scene, Tube, Vertex};
use glam::{Mat3, Quat, Vec3};
use rayon::prelude::*;

use crate::air::Air;
use crate::{LEAST_FOR_A_CORE, Rig};

/// Radians, in a light breeze.
const FLAP: f32 = 0.035;
const TWIST: f32 = 0.06;

/// A plant in the wind; see [`Rig::pose`].
pub struct Pose<'a> {
    rig: &'a Rig,
    air: Air,
    /// For each bone.
    starts: Vec<Joint>,
    tips: Vec<Joint>,
}

/// Where a point has gone, and how far its surroundings have turned.
#[derive(Clone, Copy)]
struct Joint {
    turn: Quat,
    calm: Vec3,
    now: Vec3,
}

impl Joint {
    const STILL: Joint = Joint { turn: Quat::IDENTITY, calm: Vec3::ZERO, now: Vec3::ZERO };

    #[inline]
    fn place(&self, point: Vec3) -> Vec3 {
        self.now + self.turn * (point - self.calm)
    }

    #[inline]
    fn lerp(&self, other: &Joint, share: f32) -> Joint {
        Joint {
            turn: self.turn.lerp(other.turn, share),
            calm: self.calm.lerp(other.calm, share),
            now: self.now.lerp(other.now, share),
        }
    }

    #[inline]
    fn carry(&self, vertex: &mut Vertex) {
        vertex.position = self.place(vertex.position);
        vertex.normal = self.turn * vertex.normal;
    }
}

/// The rotation about a vector by its length, as long as that is small. It is not normalised.
#[inline]
fn small_turn(by: Vec3) -> Quat {
    Quat::from_vec4((0.5 * by).extend(1.0))
}

fn within<'v>(vertices: &'v mut [Vertex], range: &Range<u32>) -> &'v mut [Vertex] {
    vertices.get_mut(range.start as usize..range.end as usize).unwrap_or_default()
}

impl<'a> Pose<'a> {
    pub(crate) fn new(rig: &'a Rig, air: Air) -> Self {
        let springs = rig.springs.par_iter().with_min_len(LEAST_FOR_A_CORE);
        let bends: Vec<Vec3> =
            springs.map(|spring| spring.lever.cross(air.push(spring.centre, spring.reach))).collect();
        let mut pose =
            Pose { rig, air, starts: Vec::with_capacity(bends.len()), tips: Vec::with_capacity(bends.len()) };
        pose.starts.push(Joint::STILL);
        pose.tips.push(Joint::STILL);
        for ((bone, spring), bend) in rig.skeleton.bones.iter().zip(&rig.springs).zip(bends).skip(1) {
            let base = if bone.is_webbed {
                pose.hinge(bone.parent, rig.skeleton.pivot(bone.parent, bone.start))
            } else {
                pose.joint(bone.parent, bone.start)
            };
            let start = Joint { turn: base.turn, calm: bone.start, now: base.place(bone.start) };
            let chord = (base.turn * small_turn(bend * spring.chord_share)).normalize();
            let now = start.now + chord * (bone.tip - bone.start);
            pose.starts.push(start);
            pose.tips.push(Joint { turn: (base.turn * small_turn(bend)).normalize(), calm: bone.tip, now });
        }
        pose
    }

    /// The place on a bone that is nearest to a point.
    #[inline]
    fn joint(&self, bone: u32, point: Vec3) -> Joint {
        let tip = self.tips[bone as usize];
        if point == tip.calm { tip } else { self.along(bone, self.rig.skeleton.bones[bone as usize].share_at(point)) }
    }

    fn along(&self, bone: u32, share: f32) -> Joint {
        self.starts[bone as usize].lerp(&self.tips[bone as usize], share)
    }

    /// What a web or a sheet on a bone moves with, as it flutters about a point.
    fn hinge(&self, bone: u32, pivot: Vec3) -> Joint {
        if self.rig.skeleton.bones[bone as usize].is_webbed {
            return self.tips[bone as usize];
        }
        let joint = self.joint(bone, pivot);
        let [flap, twist] = self.air.flutter(pivot, Vec3::ZERO);
        let flutter = small_turn(FLAP * Vec3::new(flap, twist, 0.7 * (twist - flap)));
        Joint { turn: (joint.turn * flutter).normalize(), calm: pivot, now: joint.place(pivot) }
    }

    /// The swayed scene. Its bounds are those of the calm one, so that the ground and the light keep still.
    pub fn scene(&self) -> Scene {
        let calm = &self.rig.calm;
        let mut scene = Scene::clone(calm);
        for ((node, start), tip) in scene.tree.nodes_mut().iter_mut().zip(&self.starts).zip(&self.tips) {
            node.start = start.now;
            node.end = tip.now;
            node.set_rotation(start.turn.lerp(tip.turn, 0.5) * node.rotation());
        }
        scene.segments.par_iter_mut().with_min_len(LEAST_FOR_A_CORE).for_each(|segment| {
            segment.start = self.starts[segment.node as usize].now;
            segment.end = self.tips[segment.node as usize].now;
        });
        for (shape, organs) in calm.shapes.iter().zip(&mut scene.instances) {
            // Blades that lie on each other hold each other still.
            let flutters = !shape.is_solid && !shape.is_packed();
            organs.par_iter_mut().with_min_len(LEAST_FOR_A_CORE).for_each(|organ| self.carry_organ(organ, flutters));
        }
        let vertices = &mut scene.mesh.vertices;
        for tube in &mut scene.tubes {
            self.bend_tube(tube, within(vertices, &tube.vertices));
        }
        for (sheet, &pivot) in scene.sheets.iter_mut().zip(&self.rig.skeleton.sheet_pivots) {
            let hinge = self.hinge(sheet.node, pivot);
            sheet.base = hinge.place(sheet.base);
            within(vertices, &sheet.vertices).iter_mut().for_each(|vertex| hinge.carry(vertex));
        }
        for label in &mut scene.labels {
            label.position += self.drift(label.position, 0.01 * scene.bounds.size().length());
        }
        scene
    }

    #[inline]
    fn carry_organ(&self, organ: &mut Instance, flutters: bool) {
        let joint = self.joint(organ.node, organ.position);
        let mut turn = joint.turn;
        if flutters {
            let [left, heading] = [organ.axes.x_axis, organ.axes.y_axis].map(Vec3::normalize_or_zero);
            let [flap, twist] = self.air.flutter(organ.position, heading);
            turn = (turn * small_turn(left * (FLAP * flap) + heading * (TWIST * twist))).normalize();
        }
        organ.position = joint.place(organ.position);
        organ.axes = Mat3::from_quat(turn) * organ.axes;
    }

    /// Each ring turns a little further than the one before, so the end rings fit those of the tube's neighbours.
    fn bend_tube(&self, tube: &mut Tube, vertices: &mut [Vertex]) {
        let is_one_bone = self.rig.calm.tree.node(tube.node).parent == tube.start_node;
        let start = if is_one_bone { self.starts[tube.node as usize] } else { self.joint(tube.start_node, tube.start) };
        let start = Joint { turn: start.turn, calm: tube.start, now: start.place(tube.start) };
        let end = self.tips[tube.node as usize];
        tube.start = start.now;
        tube.end = end.place(tube.end);
        let rings = vertices.chunks_exact_mut(tube.ring_vertices.max(1) as usize);
        let last = rings.len().saturating_sub(1).max(1) as f32;
        for (index, ring) in rings.enumerate() {
            let joint = start.lerp(&end, index as f32 / last);
            ring.iter_mut().for_each(|vertex| joint.carry(vertex));
        }
    }

    /// How far the wind has carried whatever lies within about `radius` of a point of the calm plant.
    pub fn drift(&self, point: Vec3, radius: f32) -> Vec3 {
        let (mut sum, mut total) = (Vec3::ZERO, f32::MIN_POSITIVE);
        for (tip, spring) in self.tips.iter().zip(&self.rig.springs) {
            let weight = spring.own_area / (1.0 + tip.calm.distance_squared(point) / (radius * radius)).powi(4);
            sum += weight * (tip.place(point) - point);
            total += weight;
        }
        Some(sum / total).filter(|drift| drift.is_finite()).unwrap_or_default()
    }
}
