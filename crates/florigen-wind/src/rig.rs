//! How readily each bone bends, from its length, its thickness and its load.
//!
//! At any point of an axis, the *load* is the area beyond that point, and the *reach* is twice that area's mean
//! distance along the axes: for a bare rod, the length that is left. An axis curves by `suppleness / reach`, so a twig
//! turns about as far over its short length as a stem does over its long one. These are all sums over area, so they
//! change smoothly as parts grow from nothing, and hardly at all when one segment divides in two.

use std::borrow::Cow;
use std::sync::Arc;

use florigen_scene::{Bounds, Scene, Tree};
use glam::Vec3;
use rayon::prelude::*;

use crate::air::Air;
use crate::skeleton::{Bone, Skeleton};
use crate::{LEAST_FOR_A_CORE, Pose, Wind};

/// The turn in radians, in a light breeze, of a usual stem over a length equal to its reach.
const USUAL_TURN: f32 = 0.08;
/// For the stem of a tall herb: its reach over its radius, and its load over that of a bare rod.
const USUAL_SLENDERNESS: f32 = 300.0;
const USUAL_BURDEN: f32 = 4.0;
/// A beam's turn goes by its burden times its slenderness cubed. Widths are chosen for looks, so lower powers serve here,
/// between these limits.
const SUPPLENESS: (f32, f32) = (0.3, 1.6);
/// Added to each reach, as a share of the plant's height, or tips would curl up.
const LEAST_REACH: f32 = 0.2;

/// A scene that is ready to sway.
pub struct Rig {
    given: Arc<Scene>,
    /// The same, with a tree that fits it.
    pub(crate) calm: Arc<Scene>,
    pub(crate) skeleton: Skeleton,
    /// For each bone.
    pub(crate) springs: Vec<Spring>,
    height: f32,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Spring {
    /// The middle of its load.
    pub centre: Vec3,
    pub reach: f32,
    /// Crossed with the wind's push, this is the turn from its start to its tip.
    pub lever: Vec3,
    /// The share of that by which the line between them turns.
    pub chord_share: f32,
    /// Of the bone, and of the organs and sheets on it.
    pub own_area: f32,
}

#[derive(Clone, Copy, Default)]
struct Load {
    area: f32,
    /// Sums of area times place, and of area times distance along the axes.
    places: Vec3,
    distances: f32,
}

impl Load {
    fn add(&mut self, area: f32, place: Vec3, distance: f32) {
        self.area += area;
        self.places += area * place;
        self.distances += area * distance;
    }

    /// The load at a share of the way back from a bone's tip, if this is the load there.
    fn along(mut self, bone: &Bone, length: f32, share: f32) -> Load {
        self.distances += self.area * length * share;
        self.add(side_area(bone, length) * share, bone.tip.lerp(bone.start, share / 2.0), length * share / 2.0);
        self
    }

    fn reach(&self) -> f32 {
        2.0 * self.distances / self.area.max(f32::MIN_POSITIVE)
    }
}

fn side_area(bone: &Bone, length: f32) -> f32 {
    2.0 * bone.radius * length
}

impl Rig {
    /// Works out how readily each node of the scene's tree bends.
    pub fn new(given: Arc<Scene>) -> Rig {
        let size = given.bounds.size();
        // A mat or a field is wider than any of its stems is long.
        let height = size.y.max(0.1 * size.max_element()).max(1e-9);
        let calm = match given.with_fitting_tree() {
            Cow::Borrowed(_) => given.clone(),
            Cow::Owned(fitted) => Arc::new(fitted),
        };
        let skeleton = Skeleton::of(&calm, height);
        // The walls of a layer of cells are no axes, and keep still with the cells.
        if given.is_jointed && given.tree.nodes().len() == 1 && !given.mesh.vertices.is_empty() {
            let springs = vec![Spring::default(); skeleton.bones.len()];
            return Rig { given, calm, skeleton, springs, height };
        }
        let mut loads = loads_at_tips(&calm, &skeleton);
        let own_areas: Vec<f32> = loads.iter().map(|load| load.area).collect();
        for (number, bone) in skeleton.bones.iter().enumerate().skip(1).rev() {
            let carried = loads[number].along(bone, bone.start.distance(bone.tip), 1.0);
            let parents = &mut loads[bone.parent as usize];
            parents.area += carried.area;
            parents.places += carried.places;
            parents.distances += carried.distances;
        }
        let bones = skeleton.bones.par_iter().zip(loads).zip(own_areas).with_min_len(LEAST_FOR_A_CORE);
        let springs = bones.map(|((bone, load), own_area)| {
            let length = bone.start.distance(bone.tip);
            Spring { own_area: own_area + side_area(bone, length), ..spring(bone, length, load, height) }
        });
        let mut springs: Vec<Spring> = springs.collect();
        springs[Tree::GROUND as usize] = Spring::default();
        Rig { given, calm, skeleton, springs, height }
    }

    /// The scene that it was made from.
    pub fn calm(&self) -> &Arc<Scene> {
        &self.given
    }

    /// The plant in a wind, so many seconds after that began.
    pub fn pose(&self, wind: &Wind, seconds: f64) -> Pose<'_> {
        Pose::new(self, Air::new(wind, seconds, self.height))
    }
}

/// What organs and sheets put on each bone.
fn loads_at_tips(scene: &Scene, skeleton: &Skeleton) -> Vec<Load> {
    let mut loads = vec![Load::default(); skeleton.bones.len()];
    let mut add = |bone: u32, area: f32, place: Vec3| {
        loads[bone as usize].add(area, place, place.distance(skeleton.bones[bone as usize].tip));
    };
    for (shape, organs) in scene.shapes.iter().zip(&scene.instances) {
        if organs.is_empty() {
            continue;
        }
        let bounds = shape.coarser.last().unwrap_or(&shape.mesh).bounds();
        let (size, middle) = (bounds.size(), bounds.centre());
        let area = 0.6 * (size * Vec3::new(size.y, size.z, size.x)).max_element();
        for organ in organs {
            add(organ.node, area * organ.size().powi(2), organ.position + organ.axes * middle);
        }
    }
    for sheet in &scene.sheets {
        let bounds: Bounds = scene.vertices_in(&sheet.vertices).iter().map(|vertex| vertex.position).collect();
        add(sheet.node, 0.2 * bounds.size().length_squared(), bounds.centre());
    }
    loads
}

fn spring(bone: &Bone, length: f32, at_tip: Load, height: f32) -> Spring {
    let loads = [at_tip.along(bone, length, 1.0), at_tip.along(bone, length, 0.5), at_tip];
    let middle = loads[1];
    let reach = middle.reach();
    if bone.is_webbed || reach < 1e-9 * height {
        return Spring::default();
    }
    let centre = middle.places / middle.area;
    let slenderness = reach / bone.radius / USUAL_SLENDERNESS;
    let burden = middle.area / side_area(bone, reach) / USUAL_BURDEN;
    let suppleness = (burden * slenderness * slenderness.sqrt()).sqrt().clamp(SUPPLENESS.0, SUPPLENESS.1);
    // Simpson's rule gives the turn of the tip, and the mean turn on the way there.
    let [at_start, at_middle, at_tip] = loads.map(|load| (load.reach() + LEAST_REACH * height).recip());
    let (whole, mean) = (at_start + 4.0 * at_middle + at_tip, at_start + 2.0 * at_middle);
    // This has length 1 on a straight axis. A line that meanders, like a Koch curve, hardly bends.
    let arm = (centre - bone.start.midpoint(bone.tip)) * (2.0 / reach);
    let lever = arm * (arm.length() * USUAL_TURN * suppleness * length * whole / 6.0);
    let spring = Spring { centre, reach, lever, chord_share: mean / whole, own_area: 0.0 };
    if lever.is_finite() && centre.is_finite() { spring } else { Spring::default() }
}
