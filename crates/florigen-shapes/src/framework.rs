//! Stand-ins: what a plant feels of its blades and solids, when it bears their weight or stands in their shade.
//!
//! A stand-in is a *framework* of patches through a few points. It is never drawn, so the way that a shape is drawn can
//! improve without changing how any plant grows. Growth depends on every corner of a framework, so they must not change.

use std::f32::consts::TAU;

use glam::{Quat, Vec2, Vec3};

use super::form::arc;
use super::spline::{smooth_curve, through};
use crate::{Blade, Mapping, Mesh, Patches, Shape, Solid, Source, shape};

/// The cells of each patch, across and along.
const STEPS: [usize; 2] = [3, 2];

impl Shape {
    /// What a plant feels in place of this shape: its framework if it has one, and otherwise the shape itself.
    pub fn stand_in(&self) -> Shape {
        self.framework().unwrap_or_else(|| self.clone())
    }

    fn framework(&self) -> Option<Shape> {
        let (control_points, source) = match self.source.as_deref().filter(|_| !self.is_pliant)? {
            Source::Blade(blade) => {
                let patches = blade.framework()?;
                (patches.control_points(), Source::Framework(patches, blade.clone()))
            }
            Source::Solid(solid) => {
                let patches = solid.framework()?;
                (patches.control_points(), Source::Patches(patches))
            }
            _ => return None,
        };
        Some(Shape { is_solid: self.is_solid, ..shape(&self.name, control_points, source, Patches::LEVELS) })
    }
}

impl Blade {
    /// `None` if it has teeth, lobes, curl or ruffles, which a framework lacks, or if it yields to stems.
    fn framework(&self) -> Option<Patches> {
        let form = &self.form;
        if self.teeth.0 + self.lobes.0 > 0 || form.curl != 0.0 || form.ruffle != 0.0 || self.yielding.is_some() {
            return None;
        }
        let rows_for_ripples = if form.wave == 0.0 { 0 } else { (4.0 * self.waves) as usize };
        let rows = (self.outline.len() + 2).max(rows_for_ripples).clamp(6, 64);
        let outline = smooth_curve(&self.outline, false, rows);
        let length = outline.iter().map(|point| point.x.abs()).fold(1e-6, f32::max);
        let point = |row: usize, side: f32, share: f32| {
            let along = outline[row].x;
            let half_width = outline[row].y.max(0.0);
            let section = arc(half_width * share, form.fold.to_radians(), form.cup.to_radians() * share);
            let ripple = form.wave * half_width * share * share * (TAU * self.waves * along / length + side).sin();
            let bend = form.arch.to_radians() * along / length;
            let midrib = arc(along, 0.0, bend);
            let frame = Quat::from_rotation_x(bend) * Quat::from_rotation_y(form.twist.to_radians() * along / length);
            Vec3::new(0.0, midrib.x, midrib.y) + frame * Vec3::new(side * section.x, 0.0, ripple - section.y)
        };
        let half = |side: f32, shares: [f32; 3], across: [f32; 2]| {
            let grid: Vec<Vec<Vec3>> =
                (0..=rows).map(|row| shares.map(|share| point(row, side, share)).into()).collect();
            through(&grid, false, across)
        };
        // Each half is a sheet of its own, so that the midrib stays a crease.
        let all = [half(1.0, [1.0, 0.5, 0.0], [0.0, 0.5]), half(-1.0, [0.0, 0.5, 1.0], [0.5, 1.0])].concat();
        Some(Patches { all, steps: STEPS, joined: false, mapping: Mapping::Patches })
    }

    /// Gives a mesh of the framework the texture coordinates that the veins need.
    pub(super) fn with_flat_mapping(&self, mut mesh: Mesh) -> Mesh {
        let length = self.size().y;
        let [low, high] = self.venation().frame().map(|corner| corner * length);
        for vertex in mesh.vertices.iter_mut().filter(|_| !self.stretches_image) {
            let place = self.edge(vertex.uv.y) * Vec2::new(1.0 - 2.0 * vertex.uv.x, 1.0);
            vertex.uv = (place - low) / (high - low);
        }
        mesh
    }
}

impl Solid {
    /// `None` if it has petals, lips, arch, twist or ruffles, which a framework lacks.
    fn framework(&self) -> Option<Patches> {
        if self.petals > 0 || self.lower.is_some() || [self.arch, self.twist, self.ruffle] != [0.0; 3] {
            return None;
        }
        let columns = match self.ribs {
            0 | 1 => 8,
            2 | 3 => 4 * self.ribs,
            _ => 2 * self.ribs.min(32),
        };
        let ring = |point: &Vec2| {
            let around = |column: u32| {
                let angle = TAU * column as f32 / columns as f32;
                let radius = point.y.max(0.0) * (1.0 - self.depth * (0.5 - 0.5 * (angle * self.ribs as f32).cos()));
                Vec3::new(radius * angle.cos(), point.x, -radius * angle.sin() * (1.0 - self.flatten))
            };
            (0..columns).map(around).collect()
        };
        let all = through(&self.outline.iter().map(ring).collect::<Vec<_>>(), true, [0.0, 1.0]);
        Some(Patches { all, steps: STEPS, joined: true, mapping: Mapping::Patches })
    }
}
