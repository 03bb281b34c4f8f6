//! Penalty forces between balls, and between balls and solids.

use glam::DVec3;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::{Frame, Structure};

/// A pile of balls in one place would touch each other in every pair.
const MOST_NEIGHBOURS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    /// The rod that is pushed along the normal, and its ball's centre as seen from its tip.
    pub first: (usize, DVec3),
    /// The one that is pushed the other way, unless that is a solid.
    pub second: Option<(usize, DVec3)>,
    pub normal: DVec3,
    pub depth: f64,
    /// The distance between two balls' centres.
    pub separation: f64,
    /// What the depth is measured against: the radius of the smaller ball.
    pub radius: f64,
    /// The force for each unit of depth.
    pub stiffness: f64,
}

impl Contact {
    /// Each rod with its arm and the direction that it is pushed in.
    pub fn sides(&self) -> impl Iterator<Item = (usize, DVec3, DVec3)> {
        let second = self.second.map(|(rod, arm)| (rod, arm, -self.normal));
        [(self.first.0, self.first.1, self.normal)].into_iter().chain(second)
    }
}

/// `hardness` is the force that sinks a ball by its radius.
pub(crate) fn find(structure: &Structure, tips: &[Frame], hardness: f64, contacts: &mut Vec<Contact>) {
    contacts.clear();
    if structure.balls.is_empty() {
        return;
    }
    let placed = |index: usize| {
        let ball = &structure.balls[index];
        let tip = &tips[structure.balls[index].rod as usize];
        (ball, (ball.rod as usize, tip.rotation * ball.offset), tip.position + tip.rotation * ball.offset)
    };
    // A twig or a young organ is far thinner than anything that shows, and would make contacts needlessly hard.
    let usual_length = structure.rods.iter().map(|rod| rod.length).sum::<f64>() / structure.rods.len() as f64;
    let mut boxes = Vec::new();
    for (index, (ball, first, centre)) in
        (0..structure.balls.len()).map(placed).enumerate().filter(|(_, (.., centre))| centre.is_finite())
    {
        for solid in &structure.solids {
            let depth = ball.radius - solid.distance(centre);
            let radius = ball.radius.max(if ball.is_organ { 0.1 } else { 0.5 } * usual_length);
            if depth > 0.0 {
                contacts.push(Contact {
                    first,
                    second: None,
                    separation: f64::INFINITY,
                    normal: solid.normal(centre, radius),
                    depth,
                    radius,
                    stiffness: hardness / radius,
                });
            }
        }
        if ball.is_organ {
            boxes.push(GeomWithData::new(
                Rectangle::from_corners((centre - ball.radius).to_array(), (centre + ball.radius).to_array()),
                index,
            ));
        }
    }
    let index = RTree::bulk_load(boxes);
    for own in index.iter() {
        let (ball, first, centre) = placed(own.data);
        let later = index
            .locate_in_envelope_intersecting(rstar::RTreeObject::envelope(own))
            .filter(|other| other.data > own.data);
        // Organs on one rod cannot move apart.
        for (other, second, other_centre) in
            later.map(|other| placed(other.data)).filter(|(other, ..)| other.rod != ball.rod).take(MOST_NEIGHBOURS)
        {
            let depth = ball.radius + other.radius - centre.distance(other_centre);
            let radius = ball.radius.min(other.radius).max(0.1 * usual_length);
            if depth > 0.0 {
                let normal = (centre - other_centre).normalize_or(DVec3::X);
                contacts.push(Contact {
                    first,
                    second: Some(second),
                    separation: centre.distance(other_centre).max(radius),
                    normal,
                    depth,
                    radius,
                    stiffness: hardness / radius,
                });
            }
        }
    }
}
