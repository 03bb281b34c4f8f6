//! How readily each node bends, from its length, its thickness and its load.
//!
//! At any point of an axis, the *load* is the area beyond that point, and the *reach* is twice that area's mean
//! distance along the axes: for a bare rod, the length that is left. An axis curves by `suppleness / reach`, so a twig
//! turns about as far over its short length as a stem does over its long one. These are all sums over area, so they
//! change smoothly as parts grow from nothing, and hardly at all when one segment divides in two.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use florigen_scene::{BonePose, Bounds, Node, Scene, Sway, Tree};
use glam::{Vec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::air::{Air, band};
use crate::pose::Trunk;
use crate::skeleton::{Mount, Skeleton};
use crate::{LEAST_FOR_A_CORE, Pose, Wind};

/// The turn in radians, in a light breeze, of a usual stem over a length equal to its reach.
const USUAL_TURN: f32 = 0.08;
/// The reach of a tall herb's stem over its radius.
const USUAL_SLENDERNESS: f32 = 300.0;
/// The load of that stem over the load of a bare rod.
const USUAL_BURDEN: f32 = 4.0;
/// A beam's turn goes by its burden times its slenderness cubed. Widths are chosen for looks, so lower powers serve here,
/// between these limits.
const LEAST_SUPPLENESS: f32 = 0.3;
const MOST_SUPPLENESS: f32 = 1.6;
/// This share of the plant's height is added to each reach, or tips would curl up.
const LEAST_REACH: f32 = 0.2;
/// A film has one table being drawn and one waiting, and makes two more to measure its motion.
const MOST_TABLES_KEPT: usize = 4;

/// A scene that is ready to sway.
pub struct Rig {
    calm: Arc<Scene>,
    /// The same, with a tree that fits it.
    pub(crate) fitted: Arc<Scene>,
    pub(crate) skeleton: Skeleton,
    pub(crate) trunk: Trunk,
    /// For each node.
    pub(crate) springs: Vec<Spring>,
    /// For each node, the area of its side and of the organs and sheets on it.
    pub(crate) areas: Vec<f32>,
    height: f32,
    /// The latest tables. Touching fresh memory for each frame would cost more than posing does.
    recent: Mutex<Vec<Arc<Sway>>>,
}

/// What posing needs to know of a node.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spring {
    /// Where it is fixed to its parent.
    pub mount: Mount,
    /// The middle of its load.
    pub centre: Vec3,
    /// See [`band`].
    pub band: f32,
    /// Crossed with the wind's push, this is the turn from its start to its tip.
    pub lever: Vec3,
    /// The share of that turn by which its chord turns.
    pub chord_share: f32,
    /// The way from its start to its tip.
    pub chord: Vec3,
}

#[derive(Clone, Copy, Default)]
struct Load {
    area: f32,
    /// The sum of area times place.
    places: Vec3,
    /// The sum of area times distance along the axes.
    distances: f32,
}

impl Load {
    #[inline]
    fn add(&mut self, area: f32, place: Vec3, distance: f32) {
        self.area += area;
        self.places += area * place;
        self.distances += area * distance;
    }

    /// The load at a share of the way back from a rod's tip, if this is the load there.
    #[inline]
    fn along(mut self, rod: &Rod, share: f32) -> Load {
        let length = rod.length * share;
        self.distances += self.area * length;
        self.add(rod.side_area(length), rod.tip.lerp(rod.start, share / 2.0), length / 2.0);
        self
    }

    #[inline]
    fn reach(&self) -> f32 {
        2.0 * self.distances / self.area.max(f32::MIN_POSITIVE)
    }
}

/// The size and place of a node.
struct Rod {
    start: Vec3,
    tip: Vec3,
    length: f32,
    radius: f32,
}

impl Rod {
    #[inline]
    fn new(node: &Node, skeleton: &Skeleton) -> Rod {
        Rod { start: node.start, tip: node.end, length: node.length(), radius: skeleton.radius(node) }
    }

    /// The area that the wind meets on a stretch of this length.
    #[inline]
    fn side_area(&self, length: f32) -> f32 {
        2.0 * self.radius * length
    }
}

impl Rig {
    /// Works out how readily each node of the scene's tree bends.
    pub fn new(calm: Arc<Scene>) -> Rig {
        let size = calm.bounds.size();
        // A mat or a field is wider than any of its stems is long.
        let height = size.y.max(0.1 * size.max_element()).max(1e-9);
        let fitted = match calm.with_fitting_tree() {
            Cow::Borrowed(_) => calm.clone(),
            Cow::Owned(fitted) => Arc::new(fitted),
        };
        // The walls of a layer of cells are no axes, and keep still with the cells.
        let is_layer = calm.is_jointed && calm.tree.nodes().len() == 1 && !calm.mesh.vertices.is_empty();
        let skeleton = Skeleton::of(&fitted, height);
        let nodes = fitted.tree.nodes();

        let mut loads = organs_and_sheets(&fitted);
        let mut areas: Vec<f32> = loads.iter().map(|load| load.area).collect();
        for (number, node) in nodes.iter().enumerate().skip(1).rev() {
            let rod = Rod::new(node, &skeleton);
            areas[number] += rod.side_area(rod.length);
            let carried = loads[number].along(&rod, 1.0);
            let on_parent = &mut loads[skeleton.parents[number] as usize];
            on_parent.area += carried.area;
            on_parent.places += carried.places;
            on_parent.distances += carried.distances;
        }
        areas[Tree::GROUND as usize] = 0.0;

        let spring = |(number, (node, &load)): (usize, (&Node, &Load))| {
            let parent = &nodes[skeleton.parents[number] as usize];
            let mount = Mount::new(parent, skeleton.base_of(&fitted.tree, number));
            let stiff = Spring { mount, chord: node.end - node.start, ..Spring::default() };
            let may_bend = !is_layer && !skeleton.is_webbed(number as u32);
            may_bend.then(|| stiff.loaded(&Rod::new(node, &skeleton), load, height)).flatten().unwrap_or(stiff)
        };
        let springs = nodes.par_iter().zip(&loads).enumerate().with_min_len(LEAST_FOR_A_CORE).map(spring).collect();
        let trunk = Trunk::of(&skeleton.parents);
        Rig { calm, fitted, skeleton, trunk, springs, areas, height, recent: Mutex::default() }
    }

    /// The scene that it was made from.
    pub fn calm(&self) -> &Arc<Scene> {
        &self.calm
    }

    /// The plant in a wind, so many seconds after that began.
    pub fn pose(&self, wind: &Wind, seconds: f64) -> Pose<'_> {
        Pose::new(self, &Air::new(wind, seconds, self.height))
    }

    /// A table that nobody uses any more, or else an empty one.
    pub(crate) fn spare_table(&self) -> Vec<BonePose> {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let unused = recent.iter().rposition(|sway| Arc::strong_count(sway) == 1);
        unused.and_then(|position| Arc::into_inner(recent.remove(position))).map(Sway::into_bones).unwrap_or_default()
    }

    pub(crate) fn keep_for_reuse(&self, sway: Arc<Sway>) {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if recent.len() == MOST_TABLES_KEPT {
            recent.remove(0);
        }
        recent.push(sway);
    }
}

/// The load that organs and sheets put on the tip of each node.
fn organs_and_sheets(scene: &Scene) -> Vec<Load> {
    let mut loads = vec![Load::default(); scene.tree.nodes().len()];
    let mut add = |node: u32, area: f32, place: Vec3| {
        loads[node as usize].add(area, place, place.distance(scene.tree.node(node).end));
    };
    for (shape, organs) in scene.shapes.iter().zip(&scene.instances) {
        if organs.is_empty() {
            continue;
        }
        let bounds = shape.coarser.last().unwrap_or(&shape.mesh).bounds();
        let middle = bounds.centre();
        let area = 0.6 * (bounds.size() * bounds.size().yzx()).max_element();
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

impl Spring {
    /// The same node, bending under a load at its tip. `None` if it is too small for the wind to move.
    #[inline]
    fn loaded(self, rod: &Rod, at_tip: Load, height: f32) -> Option<Spring> {
        let at_middle = at_tip.along(rod, 0.5);
        let reach = at_middle.reach();
        if reach < 1e-9 * height {
            return None;
        }
        let centre = at_middle.places / at_middle.area;
        let slenderness = reach / (rod.radius * USUAL_SLENDERNESS);
        let burden = at_middle.area / (rod.side_area(reach) * USUAL_BURDEN);
        let suppleness = (burden * slenderness * slenderness.sqrt()).sqrt().clamp(LEAST_SUPPLENESS, MOST_SUPPLENESS);

        // Simpson's rule gives the turn of the tip, and the mean turn on the way there, from three curvatures.
        let curvature = |reach: f32| (reach + LEAST_REACH * height).recip();
        let start_curvature = curvature(at_tip.along(rod, 1.0).reach());
        let whole_turn = start_curvature + 4.0 * curvature(reach) + curvature(at_tip.reach());
        let mean_turn = start_curvature + 2.0 * curvature(reach);
        // This has length 1 on a straight axis. A line that meanders, like a Koch curve, hardly bends.
        let arm = (centre - rod.start.midpoint(rod.tip)) * (2.0 / reach);
        let lever = arm * (arm.length() * (USUAL_TURN / 6.0) * suppleness * rod.length * whole_turn);
        let spring = Spring { centre, band: band(reach, height), lever, chord_share: mean_turn / whole_turn, ..self };
        (lever.is_finite() && centre.is_finite()).then_some(spring)
    }
}
