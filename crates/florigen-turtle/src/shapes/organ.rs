//! Leaves, petals, buds and fruits, as patches through a few points of an outline.

use std::f32::consts::TAU;

use glam::{Quat, Vec2, Vec3};

use super::Patch;

/// A flat organ. Its upper side faces away from the turtle's up vector, which is skywards after `&`.
#[derive(Clone, Debug, Default)]
pub struct Blade {
    /// Points of one edge: the distance along the midrib, and the distance from it.
    pub outline: Vec<Vec2>,
    /// How far each half is raised about the midrib.
    pub fold_degrees: f32,
    /// How much further each half has curled up by its edge.
    pub cup_degrees: f32,
    /// How far the midrib bends down over its length.
    pub arch_degrees: f32,
    pub twist_degrees: f32,
    /// The height of ripples in the edge, as a share of the width there.
    pub wave: f32,
    pub waves: f32,
}

/// An organ that is round about the heading.
#[derive(Clone, Debug, Default)]
pub struct Solid {
    /// Points of its side: the distance along the axis, and the radius.
    pub outline: Vec<Vec2>,
    pub ribs: u32,
    /// How deep the grooves between ribs are, as a share of the radius.
    pub depth: f32,
    /// How much thinner it is along the turtle's up vector, from 0 to 1.
    pub flatten: f32,
}

impl Blade {
    pub fn patches(&self) -> Vec<Patch> {
        let rows =
            (self.outline.len() + 2).max(6).max(if self.wave == 0.0 { 0 } else { (4.0 * self.waves) as usize }).min(64);
        let outline = smooth_curve(&self.outline, false, rows);
        let length = outline.iter().map(|point| point.x.abs()).fold(1e-6, f32::max);
        let point = |row: usize, side: f32, share: f32| {
            let (along, half_width) = (outline[row].x, outline[row].y.max(0.0));
            // Both the midrib and the cross-section are circular arcs.
            let arc = |length: f32, start: f32, bend: f32| {
                Vec2::from_angle(start + bend / 2.0)
                    * length
                    * if bend == 0.0 { 1.0 } else { (bend / 2.0).sin() / (bend / 2.0) }
            };
            let section =
                arc(half_width * share, self.fold_degrees.to_radians(), self.cup_degrees.to_radians() * share);
            let ripple = self.wave * half_width * share * share * (TAU * self.waves * along / length + side).sin();
            let bend = self.arch_degrees.to_radians() * along / length;
            let midrib = arc(along, 0.0, bend);
            let frame =
                Quat::from_rotation_x(bend) * Quat::from_rotation_y(self.twist_degrees.to_radians() * along / length);
            Vec3::new(0.0, midrib.x, midrib.y) + frame * Vec3::new(side * section.x, 0.0, ripple - section.y)
        };
        let half = |side: f32, shares: [f32; 3], across: [f32; 2]| {
            let grid: Vec<Vec<Vec3>> =
                (0..=rows).map(|row| shares.map(|share| point(row, side, share)).into()).collect();
            through(&grid, false, across)
        };
        // Two sheets, so that the midrib stays a crease.
        [half(1.0, [1.0, 0.5, 0.0], [0.0, 0.5]), half(-1.0, [0.0, 0.5, 1.0], [0.5, 1.0])].concat()
    }
}

impl Solid {
    pub fn patches(&self) -> Vec<Patch> {
        let columns = if self.ribs > 1 { 2 * self.ribs.min(32) * if self.ribs < 4 { 2 } else { 1 } } else { 8 };
        let ring = |point: &Vec2| {
            let around = |column: u32| {
                let angle = TAU * column as f32 / columns as f32;
                let radius = point.y.max(0.0) * (1.0 - self.depth * (0.5 - 0.5 * (angle * self.ribs as f32).cos()));
                Vec3::new(radius * angle.cos(), point.x, -radius * angle.sin() * (1.0 - self.flatten))
            };
            (0..columns).map(around).collect()
        };
        through(&self.outline.iter().map(ring).collect::<Vec<_>>(), true, [0.0, 1.0])
    }
}

/// `pieces + 1` points along the Catmull-Rom curve through `points`, as many between each pair.
pub fn smooth_curve(points: &[Vec2], closed: bool, pieces: usize) -> Vec<Vec2> {
    let spans = points.len() - usize::from(!closed);
    let at = |piece: usize| {
        let position = (piece * spans) as f32 / pieces as f32;
        let span = (position as usize).min(spans - 1);
        let [a, b, c, d] = window(span, points.len(), closed, |i| points[i].extend(0.0));
        let t = position - span as f32;
        (b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))).truncate()
    };
    (0..=pieces).map(at).collect()
}

/// The four points around a span; beyond an open end the curve goes straight on.
fn window(span: usize, count: usize, closed: bool, point: impl Fn(usize) -> Vec3) -> [Vec3; 4] {
    let (b, c) = (point(span), point((span + 1) % count));
    let a = if span > 0 || closed { point((span + count - 1) % count) } else { 2.0 * b - c };
    let d = if span + 2 < count || closed { point((span + 2) % count) } else { 2.0 * c - b };
    [a, b, c, d]
}

/// The Catmull-Rom patches through a grid, whose rows may be closed rings.
fn through(grid: &[Vec<Vec3>], closed: bool, across: [f32; 2]) -> Vec<Patch> {
    let (rows, columns) = (grid.len() - 1, grid[0].len() - usize::from(!closed));
    let patch = |row: usize, column: usize| {
        let in_row = |row: usize| window(column, grid[row].len(), closed, |column| grid[row][column]);
        let by_column = [0, 1, 2, 3].map(|i| window(row, grid.len(), false, |row| in_row(row)[i]));
        let uv = |row: usize, column: usize| {
            Vec2::new(across[0] + (across[1] - across[0]) * column as f32 / columns as f32, row as f32 / rows as f32)
        };
        let points = [0, 1, 2, 3].map(|i| by_column.map(|column| column[i]));
        Patch { uv: [uv(row, column), uv(row + 1, column + 1)], ..Patch::from_basis(points, 3) }
    };
    (0..rows)
        .flat_map(|row| (0..columns).map(move |column| (row, column)))
        .map(|(row, column)| patch(row, column))
        .collect()
}
