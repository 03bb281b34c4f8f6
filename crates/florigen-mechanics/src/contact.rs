//! Penalty forces between balls, and between balls and solids.
//!
//! The solver tries hundreds of shapes that differ little, and nearly all balls touch nothing in any of them. Two
//! tests pass over those balls cheaply:
//!
//! - The balls of one rod lie within a known reach of its tip. If a solid is farther from the tip, none touches it.
//! - Organs have a neighbour list, as in molecular dynamics. Each is given a margin, and the list has the pairs whose
//!   margins overlap. Only those pairs can touch until some organ leaves its margin, and the list is made again.

use glam::DVec3;

use crate::balance::Pose;
use crate::structure::{Ball, Structure};
use crate::sweep::{self, Sphere};

/// A twig or a young organ is far thinner than anything that shows, and would make contacts needlessly hard. So an
/// organ's depth is measured against at least this share of a rod's mean length.
const LEAST_ORGAN_SCALE: f64 = 0.1;
/// The same share for a ball that is not an organ.
const LEAST_STEM_SCALE: f64 = 0.5;

/// One of the two things that a contact pushes apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub rod: usize,
    /// The ball's centre, as seen from the rod's tip.
    pub arm: DVec3,
    /// The direction in which the ball is pushed.
    pub push: DVec3,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    pub first: Side,
    /// It is `None` for a solid.
    pub second: Option<Side>,
    pub depth: f64,
    /// The distance between two balls' centres.
    pub separation: f64,
    /// What the depth is measured against: the radius of the smaller ball.
    pub radius: f64,
    /// The force for each unit of depth.
    pub stiffness: f64,
}

impl Contact {
    pub fn sides(&self) -> impl Iterator<Item = Side> {
        std::iter::once(self.first).chain(self.second)
    }
}

/// Consecutive balls of one rod.
struct Cluster<'a> {
    balls: &'a [Ball],
    /// The distance from the rod's tip that holds them all.
    reach: f64,
}

/// A ball that pushes others.
struct Organ {
    ball: Ball,
    /// Where it is in the shape that is being searched.
    centre: DVec3,
    /// Where it was when the neighbour list was made. It is not finite before that.
    listed_centre: DVec3,
    /// How far it may move from there.
    margin: f64,
}

/// Finds the contacts in one shape of a structure after another.
pub(crate) struct ContactSearch<'a> {
    structure: &'a Structure,
    mean_length: f64,
    clusters: Vec<Cluster<'a>>,
    organs: Vec<Organ>,
    /// The pairs of positions in `organs` that may touch.
    neighbours: Vec<[usize; 2]>,
}

impl<'a> ContactSearch<'a> {
    /// `mean_length` is that of the rods of the whole, if this is one island of it.
    pub fn new(structure: &'a Structure, mean_length: f64) -> Self {
        let cluster = |balls: &'a [Ball]| {
            let farthest = balls.iter().map(|ball| ball.offset.length_squared()).fold(0.0, f64::max).sqrt();
            let largest = balls.iter().map(|ball| ball.radius).fold(0.0, f64::max);
            Cluster { balls, reach: farthest + largest }
        };
        let organ = |&ball: &Ball| Organ {
            ball,
            centre: DVec3::ZERO,
            listed_centre: DVec3::INFINITY,
            margin: ball.radius.max(LEAST_ORGAN_SCALE * mean_length),
        };
        Self {
            structure,
            mean_length,
            clusters: structure.balls.chunk_by(|a, b| a.rod == b.rod).map(cluster).collect(),
            organs: structure.balls.iter().filter(|ball| ball.is_organ).map(organ).collect(),
            neighbours: Vec::new(),
        }
    }

    /// Replaces `contacts` by those of the shape that has these `tips`. `hardness` is the force that sinks a ball by
    /// its radius.
    pub fn find(&mut self, tips: &[Pose], hardness: f64, contacts: &mut Vec<Contact>) {
        contacts.clear();
        self.find_with_solids(tips, hardness, contacts);
        self.find_between_organs(tips, hardness, contacts);
    }

    fn find_with_solids(&self, tips: &[Pose], hardness: f64, contacts: &mut Vec<Contact>) {
        for solid in &self.structure.solids {
            for cluster in &self.clusters {
                let rod = cluster.balls[0].rod as usize;
                let tip = &tips[rod];
                if solid.distance(tip.position) >= cluster.reach {
                    continue;
                }
                for ball in cluster.balls {
                    let arm = tip.rotation * ball.offset;
                    let centre = tip.position + arm;
                    let depth = ball.radius - solid.distance(centre);
                    if depth > 0.0 && centre.is_finite() {
                        let least_scale = if ball.is_organ { LEAST_ORGAN_SCALE } else { LEAST_STEM_SCALE };
                        let radius = ball.radius.max(least_scale * self.mean_length);
                        contacts.push(Contact {
                            first: Side { rod, arm, push: solid.normal(centre, radius) },
                            second: None,
                            depth,
                            separation: f64::INFINITY,
                            radius,
                            stiffness: hardness / radius,
                        });
                    }
                }
            }
        }
    }

    fn find_between_organs(&mut self, tips: &[Pose], hardness: f64, contacts: &mut Vec<Contact>) {
        let mut is_list_stale = false;
        for organ in &mut self.organs {
            organ.centre = organ.ball.centre(tips);
            let moved = organ.centre.distance_squared(organ.listed_centre);
            is_list_stale |= moved > organ.margin * organ.margin || moved.is_nan();
        }
        if is_list_stale {
            self.list_neighbours();
        }
        let side = |organ: &Organ, push: DVec3| {
            let rod = organ.ball.rod as usize;
            Side { rod, arm: tips[rod].rotation * organ.ball.offset, push }
        };
        for &[first, second] in &self.neighbours {
            let first = &self.organs[first];
            let second = &self.organs[second];
            let apart = first.centre - second.centre;
            let touching = first.ball.radius + second.ball.radius;
            if apart.length_squared() < touching * touching {
                let normal = apart.normalize_or(DVec3::X);
                let radius = first.ball.radius.min(second.ball.radius).max(LEAST_ORGAN_SCALE * self.mean_length);
                contacts.push(Contact {
                    first: side(first, normal),
                    second: Some(side(second, -normal)),
                    depth: touching - apart.length(),
                    separation: apart.length().max(radius),
                    radius,
                    stiffness: hardness / radius,
                });
            }
        }
    }

    fn list_neighbours(&mut self) {
        for organ in &mut self.organs {
            organ.listed_centre = organ.centre;
        }
        let with_margin = |organ: &Organ| Sphere {
            centre: organ.centre,
            radius: organ.ball.radius + organ.margin,
            rod: organ.ball.rod,
        };
        self.neighbours = sweep::overlaps(self.organs.iter().map(with_margin)).pairs;
    }
}
