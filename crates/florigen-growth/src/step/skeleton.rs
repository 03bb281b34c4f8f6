//! The canvas that reads a plant as rods, with the weights and balls that they carry.

use std::f64::consts::PI;

use florigen_scene::Bounds;
use florigen_turtle::internal::{Canvas, Organ, Origin, Pose, Setup, Spot};
use glam::{DQuat, DVec3};

/// A sheet is this thick, as a share of its size.
const SHEET_THICKNESS: f64 = 0.01;

/// A limb as the turtle draws it, with no weight on it.
pub(super) struct Bone {
    pub source: u32,
    pub depth: u32,
    pub parent: Option<u32>,
    pub start: Pose,
    pub length: f64,
    pub radius: f64,
    pub paint: u32,
}

/// Something that a bone's tip carries, at a place in that tip's frame.
pub(super) struct Burden {
    pub bone: u32,
    pub offset: DVec3,
    pub kind: BurdenKind,
}

pub(super) enum BurdenKind {
    Tissue { volume: f64, paint: u32 },
    Weight(f64),
    Ball { radius: f64, is_organ: bool },
}

pub(super) struct Skeleton<'a> {
    setup: &'a Setup,
    shape_bounds: Vec<Bounds>,
    pub bones: Vec<Bone>,
    /// For each bone, one for each tropism.
    pub elasticities: Vec<f32>,
    pub burdens: Vec<Burden>,
    pub is_finite: bool,
}

/// The bone that carries a mark. A bone's node is its position counted from 1, since 0 is the ground.
fn carrier(origin: Origin) -> Option<u32> {
    origin.node.checked_sub(1)
}

impl Bone {
    /// A point, in the frame of this bone's tip.
    pub fn local(&self, point: DVec3) -> DVec3 {
        self.start.rotation.inverse() * (point - self.start.position) - DVec3::Y * self.length
    }
}

impl<'a> Skeleton<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let shape_bounds = setup.felt_shapes().iter().map(|shape| shape.mesh.bounds()).collect();
        Self { setup, shape_bounds, bones: Vec::new(), elasticities: Vec::new(), burdens: Vec::new(), is_finite: true }
    }

    fn carry(&mut self, origin: Origin, point: DVec3, amount: f64, kind: BurdenKind) {
        if let Some(bone) = carrier(origin).filter(|_| point.is_finite() && amount.is_finite() && amount != 0.0) {
            self.burdens.push(Burden { bone, offset: self.bones[bone as usize].local(point), kind });
        }
    }

    fn carry_sheet(&mut self, origin: Origin, centre: DVec3, area: f64, paint: u32) {
        self.carry(origin, centre, area, BurdenKind::Tissue { volume: SHEET_THICKNESS * area * area.sqrt(), paint });
    }
}

impl Canvas for Skeleton<'_> {
    fn limb(&mut self, origin: Origin, start: &Pose, length: f32, width: f32, paint: u32, elasticities: &[f32]) -> u32 {
        self.is_finite &= start.position.is_finite() && start.rotation.is_finite() && (length + width).is_finite();
        self.bones.push(Bone {
            source: origin.source,
            depth: origin.depth,
            parent: carrier(origin),
            start: *start,
            length: length.into(),
            radius: f64::from(width) / 2.0,
            paint,
        });
        self.elasticities.extend(elasticities);
        self.bones.len() as u32
    }

    fn load(&mut self, origin: Origin, pose: &Pose, weight: f32) {
        self.carry(origin, pose.position, weight.into(), BurdenKind::Weight(weight.into()));
    }

    fn organ(&mut self, origin: Origin, pose: &Pose, organ: &Organ) {
        let bounds = self.shape_bounds[organ.shape];
        let scale = organ.scale.as_dvec3();
        let place = |point: DVec3| pose.position + pose.rotation * (point * scale * DVec3::new(-1.0, 1.0, -1.0));
        let centre = bounds.centre().as_dvec3();
        let size = (bounds.size().as_dvec3() * scale).abs();
        if self.setup.shapes[organ.shape].is_solid {
            let volume = PI / 6.0 * size.element_product();
            let radius = size.x.max(size.z) / 2.0;
            self.carry(origin, place(centre), volume, BurdenKind::Tissue { volume, paint: organ.paint });
            self.carry(origin, place(centre), radius, BurdenKind::Ball { radius, is_organ: true });
        } else {
            self.carry_sheet(origin, place(centre), 0.7 * size.x * size.y, organ.paint);
            let radius = 0.04 * size.y;
            self.carry(
                origin,
                place(bounds.max.as_dvec3().with_x(centre.x)),
                radius,
                BurdenKind::Ball { radius, is_organ: false },
            );
        }
    }

    fn polygon(&mut self, origin: Origin, _: DQuat, corners: &[Spot]) {
        let [first, ..] = corners else { return };
        let arm = |corner: &Spot| corner.position - first.position;
        let area = corners.windows(2).map(|edge| arm(&edge[0]).cross(arm(&edge[1]))).sum::<DVec3>().length() / 2.0;
        self.carry_sheet(
            origin,
            first.position + corners.iter().map(arm).sum::<DVec3>() / corners.len() as f64,
            area,
            first.paint,
        );
    }

    /// The solver takes several times the memory of what it is given.
    fn bytes(&self) -> usize {
        8 * size_of_val(&*self.bones) + 3 * size_of_val(&*self.burdens)
    }
}
