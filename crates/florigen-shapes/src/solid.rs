//! Buds, fruits and bells, and corollas whose petals are joined into a tube or lips.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Quat, Vec2, Vec3};

use super::form::{RUFFLE_CORRECTION, arc};
use super::spline::point_on;
use crate::{Mesh, Pattern, Venation, Vertex};

/// The share of a corolla's outline at which its ruffles begin.
const RUFFLES_FROM: f32 = 0.6;
/// Radians over which the lower lip's outline gives way to the upper's, on each side of where they part.
const LIP_BLEND: f32 = 0.5;

/// An organ that is round about the heading.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solid {
    /// At least two points of its side, each as its distance along the axis and its radius.
    pub outline: Vec<Vec2>,
    /// The number of ridges that run along it.
    pub ribs: u32,
    /// How deep the grooves between ribs are, as a share of the radius.
    pub depth: f32,
    /// How much thinner it is along the turtle's up vector, from 0 to 1.
    pub flatten: f32,
    /// How far its axis bends over its length, in degrees.
    pub arch: f32,
    /// How far it turns about its axis over its length, in degrees.
    pub twist: f32,
    /// The number of petals. If it has any, its far end is parted between them, and its front is its inside.
    pub petals: u32,
    /// The share of the outline over which the petals are free of each other.
    pub parted: f32,
    /// The share of the outline over which the upper lip is free of the lower one.
    pub lips: f32,
    /// The outline on the side of the turtle's up vector, which is below after `&`.
    pub lower: Option<Vec<Vec2>>,
    /// The share by which its rim is longer than a smooth one.
    pub ruffle: f32,
    /// The number of ruffles in each petal.
    pub waves: f32,
    /// What it is at a maturity of 0.
    pub young: Option<Box<Solid>>,
}

impl Solid {
    /// The angle from the middle of the lowest petal to where the lips part.
    fn corner_of_mouth(&self) -> f32 {
        ((self.petals / 4) as f32 + 0.5) * TAU / self.petals.max(2) as f32
    }

    /// The point at a share of the way along the outline. `angle` is counted from the lowest petal, if it has any.
    fn point(&self, angle: f32, share: f32, has_petals: bool) -> Vec3 {
        let mut profile = point_on(&self.outline, false, share);
        if let Some(lower) = &self.lower {
            let from_below = (angle + PI).rem_euclid(TAU) - PI;
            let within = ((self.corner_of_mouth() - from_below.abs()) / LIP_BLEND).clamp(-1.0, 1.0);
            profile = profile.lerp(point_on(lower, false, share), 0.5 + 0.5 * (within * FRAC_PI_2).sin());
        }
        let grooved = 1.0 - self.depth * (0.5 - 0.5 * (angle * self.ribs as f32).cos());
        let Vec2 { x: along, y: radius } = profile + self.ruffle_at(angle, share);
        let turn = angle + self.twist.to_radians() * share - if has_petals { FRAC_PI_2 } else { 0.0 };
        let offset = Vec3::new(turn.cos(), 0.0, -turn.sin() * (1.0 - self.flatten)) * radius.max(0.0) * grooved;
        let bend = self.arch.to_radians() * along / self.outline.iter().fold(1e-6, |most, point| point.x.max(most));
        let axis = arc(along, 0.0, bend);
        Vec3::new(0.0, axis.x, axis.y) + Quat::from_rotation_x(bend) * offset
    }

    fn ruffle_count(&self) -> f32 {
        (self.waves.clamp(1.0, 8.0) * self.petals.max(1) as f32).round()
    }

    /// How far ruffles move a point, at right angles to the outline. As on a blade, long waves carry shorter ones.
    fn ruffle_at(&self, angle: f32, share: f32) -> Vec2 {
        if self.ruffle == 0.0 {
            return Vec2::ZERO;
        }
        let [before, rim] = [0.9, 1.0].map(|share| point_on(&self.outline, false, share));
        let count = self.ruffle_count();
        let out = ((share - RUFFLES_FROM) / (1.0 - RUFFLES_FROM - 0.5 * self.parted).max(0.05)).clamp(0.0, 1.3);
        let long = (count * angle + 1.1 * (3.0 * angle).sin()).sin() * out * out;
        let short = 0.3 * ((2.0 * count + 1.0) * angle + 1.5 * (4.0 * angle).sin()).sin() * out.powi(4);
        let height = 1.65 * self.ruffle.sqrt() * (1.0 + RUFFLE_CORRECTION * self.ruffle) * rim.y / count;
        (rim - before).normalize_or_zero().perp() * height * (long + short)
    }

    /// The angle of a column, and the share of the outline that it reaches. Columns crowd where a petal's edge is steep.
    fn column(&self, share: f32) -> (f32, f32) {
        if self.petals == 0 {
            return (TAU * share, 1.0);
        }
        let petals = self.petals as f32;
        let place = share * self.petals as f32;
        let (sin, cos) = ((place - place.round()) * PI).sin_cos();
        let sinus = (place.floor() + 0.5) * TAU / petals;
        let is_corner = (sinus.min(TAU - sinus) - self.corner_of_mouth()).abs() < 1e-3;
        let depth = if is_corner { self.parted.max(self.lips) } else { self.parted };
        ((place.round() + 0.5 * sin) * TAU / petals, 1.0 - depth * (1.0 - cos))
    }

    /// Its triangles at a level of detail, which is 0 for the usual mesh. Each maturity has the same ones.
    pub(super) fn mesh(&self, level: i32, is_young: bool) -> Mesh {
        let young = self.young.as_deref().unwrap_or(self);
        let scaled = |count: usize, least: usize| ((count as f32 * 2f32.powi(level)) as usize).max(least);
        let spans = self.outline.len().max(young.outline.len()) - 1;
        let rows = scaled(4 * spans.max(2), spans.max(2)).min(1024);
        let ribs = self.ribs.max(young.ribs).min(32) as usize;
        let ruffles = if self.ruffle > 0.0 { self.ruffle_count() as usize } else { 0 };
        let columns = scaled((4 * ribs).max(16).max(8 * self.petals as usize).max(10 * ruffles), 6).min(2048);
        let columns =
            columns.next_multiple_of(if self.petals > 0 { 2 * self.petals as usize } else { 2 * ribs.max(1) });

        let has_petals = self.petals > 0;
        let at_age = Solid { petals: self.petals, young: None, ..if is_young { young } else { self }.clone() };
        let mut mesh = Mesh::default();
        mesh.add_grid(rows, columns, |row, column| {
            let around = if has_petals { columns - column } else { column } as f32 / columns as f32;
            let (angle, reach) = at_age.column(around);
            let share = reach * row as f32 / rows as f32;
            // The normal is found a little way in, since an end that shrinks to a point has none.
            let near = |turn: f32, on: f32| at_age.point(angle + turn, share.clamp(0.004, 0.996) + on, has_petals);
            let round = near(0.004, 0.0) - near(-0.004, 0.0);
            let along = near(0.0, 0.003) - near(0.0, -0.003);
            let outwards = round.normalize_or_zero().cross(along.normalize_or_zero()).normalize_or(Vec3::Y);
            let u = if has_petals { angle / TAU * self.petals as f32 + 0.5 } else { around };
            Vertex::new(
                at_age.point(angle, share, has_petals),
                if has_petals { -outwards } else { outwards },
                Vec2::new(u, share),
            )
        });
        mesh
    }

    /// The veins of each petal, or of the whole of a solid that has none.
    pub(super) fn venation(&self) -> Venation {
        Venation::of_strip(if self.petals > 0 { Pattern::Pinnate } else { Pattern::Parallel })
    }
}
