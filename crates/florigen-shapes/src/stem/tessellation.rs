//! Wood as triangles, with rings and sides only where its surface needs them.
//!
//! The side is sampled at places that crowd towards its ends, where its bends, collar and tip are. Douglas and Peucker's
//! method then keeps as rings just those samples that a straight line between their neighbours would miss by more than
//! the tolerance. So a straight, even segment has no ring between its ends.

use std::f32::consts::PI;

use glam::{FloatExt, Vec2, Vec3};

use super::wood::{BUTTRESS_SHIFT, BUTTRESSES, DOME_LATITUDE};
use super::{Ring, WoodSurface};
use crate::{Mesh, Vertex};

/// The numbers of sides are powers of two between these, so that neighbours along an axis mostly share their corners.
const FEWEST_SIDES: usize = 8;
const MOST_SIDES: usize = 64;
/// Each sample is this share as far from the nearer end as the one before.
const CROWDING: f32 = 0.8;
/// No sample is nearer to an end than so many radii.
const NEAREST_SAMPLE: f32 = 0.2;
/// On each half of the side.
const MOST_SAMPLES: usize = 40;
/// A joint that is smaller than this, in radians, leaves no gap worth filling.
const STRAIGHT: f32 = 0.02;
const MOST_DOME_RINGS: f32 = 8.0;

/// A ring of the side, without its buttresses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// Its share of the way from the start to the end.
    pub along: f32,
    /// Its centre, on the curved axis.
    pub centre: Vec3,
    /// Its radius, with the swelling and the tip.
    pub radius: f32,
}

impl Section {
    /// How far it is from the cone that joins two others.
    fn distance_from(&self, before: &Section, after: &Section) -> f32 {
        let share = (self.along - before.along) / (after.along - before.along);
        self.centre.distance(before.centre.lerp(after.centre, share))
            + (self.radius - before.radius.lerp(after.radius, share)).abs()
    }
}

impl WoodSurface {
    fn section(&self, along: f32) -> Section {
        Section { along, centre: self.axis_at(along).0, radius: self.swollen_radius_at(along) }
    }

    /// Sections from its start to its end, between which cones follow its side to within about `tolerance`.
    pub fn sections(&self, tolerance: f32) -> Vec<Section> {
        let samples: Vec<Section> = self.sampled_shares().into_iter().map(|along| self.section(along)).collect();
        let mut kept = vec![samples[0]];
        simplify(&samples, tolerance, &mut kept);
        kept
    }

    /// Adds it to `mesh` as a closed body. Its rings follow the surface to within about `tolerance`, and so do its sides,
    /// of which it has from 8 to 64. A vertex's `uv` is its share of a turn and its share of the way along.
    ///
    /// Where the plant goes on, the end is a low cone in place of the dome, which is hidden there.
    pub fn tessellate(&self, tolerance: f32, mesh: &mut Mesh) {
        let rings = self.rings(tolerance);
        let sides = self.sides(tolerance);
        let vertex = |ring: Ring, side: usize| {
            let turn = side as f32 / sides as f32;
            let point = self.point(ring, turn);
            Vertex::new(point.position, point.normal, Vec2::new(turn, ring.along()))
        };
        mesh.add_grid(rings.len() - 1, sides, |row, side| vertex(rings[row], side));

        let tip = mesh.vertices.len() as u32;
        let last_ring = tip - 1 - sides as u32..tip - 1;
        mesh.vertices.push(vertex(Ring::TipCentre, sides / 2));
        mesh.triangles.extend(last_ring.map(|corner| [corner, corner + 1, tip]));

        let normal = self.point(Ring::BaseCentre, 0.0).normal;
        mesh.add_fan((0..sides).rev().map(|side| Vertex { normal, ..vertex(rings[0], side) }));
    }

    /// The number of triangles that [`WoodSurface::tessellate`] adds.
    pub fn triangles(&self, tolerance: f32) -> usize {
        let sides = self.sides(tolerance);
        2 * sides * (self.rings(tolerance).len() - 1) + sides + (sides - 2)
    }

    /// In rising order, with both ends and the places where the outline changes its course.
    fn sampled_shares(&self) -> Vec<f32> {
        let length = self.length();
        let nearest = NEAREST_SAMPLE * self.cone.start_radius.abs().min(self.cone.end_radius.abs()) / length;
        let from_end = std::iter::successors(Some(0.5 * CROWDING), |share| Some(share * CROWDING));
        let crowded = from_end.take(MOST_SAMPLES).take_while(|&share| share > nearest.min(0.1));

        let mut shares = vec![0.0, 0.5, 1.0, self.tip_start(), self.swelling.fades_from / length];
        shares.extend(crowded.flat_map(|share| [share, 1.0 - share]));
        shares.retain(|share| (0.0..=1.0).contains(share));
        shares.sort_by(f32::total_cmp);
        shares.dedup();
        shares
    }

    fn rings(&self, tolerance: f32) -> Vec<Ring> {
        // The chord of an angle `a` misses a circle by about r a² / 8.
        let dome_shares = |latitude: f32, radius: f32| {
            let count = (latitude * (radius.abs() / (8.0 * tolerance)).sqrt()).ceil().clamp(1.0, MOST_DOME_RINGS);
            (1..=count as u32).map(move |ring| ring as f32 / count)
        };
        let sections = self.sections(tolerance);
        let end_radius = sections[sections.len() - 1].radius;
        let mut rings = Vec::new();
        if self.cone.joint > STRAIGHT {
            rings.extend(dome_shares(self.cone.joint, sections[0].radius).rev().map(Ring::Base));
        }
        rings.extend(sections.iter().map(|section| Ring::Side(section.along)));
        if self.beyond < end_radius {
            rings.extend(dome_shares(DOME_LATITUDE, end_radius).map(Ring::Tip));
        }
        rings
    }

    /// A collar does not count, or it would double the sides of a whole twig.
    fn sides(&self, tolerance: f32) -> usize {
        // A wave adds to the outline's curvature by the square of its frequency.
        let frequency = BUTTRESSES + 2.0 * BUTTRESS_SHIFT;
        let radius = self.cone.start_radius.abs().max(self.cone.end_radius.abs());
        let bending = radius + self.ring_radius(0.0).buttress.abs() * frequency * frequency;
        let sides = (PI * (bending / (2.0 * tolerance)).sqrt()).ceil() as usize;
        sides.clamp(FEWEST_SIDES, MOST_SIDES).next_power_of_two()
    }
}

/// Adds those of the `samples` after the first that are needed to stay within the tolerance of them all.
fn simplify(samples: &[Section], tolerance: f32, kept: &mut Vec<Section>) {
    let [first, between @ .., last] = samples else { return };
    let distances = between.iter().map(|sample| sample.distance_from(first, last));
    match (1..).zip(distances).max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((farthest, distance)) if distance > tolerance => {
            simplify(&samples[..=farthest], tolerance, kept);
            simplify(&samples[farthest..], tolerance, kept);
        }
        _ => kept.push(*last),
    }
}
