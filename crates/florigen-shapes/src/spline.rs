//! Catmull-Rom curves and surfaces through given points.

use glam::{Vec2, Vec3};

use super::Patch;

/// `pieces + 1` points along the Catmull-Rom curve through two or more `points`, with as many between each pair.
pub fn smooth_curve(points: &[Vec2], closed: bool, pieces: usize) -> Vec<Vec2> {
    let spans = points.len() - usize::from(!closed);
    (0..=pieces).map(|piece| at_position(points, closed, (piece * spans) as f32 / pieces as f32)).collect()
}

/// The point at a share of the way through the spans of that curve.
pub(super) fn point_on(points: &[Vec2], closed: bool, share: f32) -> Vec2 {
    at_position(points, closed, share * (points.len() - usize::from(!closed)) as f32)
}

fn at_position(points: &[Vec2], closed: bool, position: f32) -> Vec2 {
    let span = (position as usize).min(points.len() - usize::from(!closed) - 1);
    let [a, b, c, d] = window(span, points.len(), closed, |i| points[i].extend(0.0));
    let t = position - span as f32;
    (b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))).truncate()
}

/// The four points around a span; beyond an open end the curve goes straight on.
fn window(span: usize, count: usize, closed: bool, point: impl Fn(usize) -> Vec3) -> [Vec3; 4] {
    let b = point(span);
    let c = point((span + 1) % count);
    let a = if span > 0 || closed { point((span + count - 1) % count) } else { 2.0 * b - c };
    let d = if span + 2 < count || closed { point((span + 2) % count) } else { 2.0 * c - b };
    [a, b, c, d]
}

/// The Catmull-Rom patches through a grid, whose rows may be closed rings.
pub(super) fn through(grid: &[Vec<Vec3>], closed: bool, across: [f32; 2]) -> Vec<Patch> {
    let rows = grid.len() - 1;
    let columns = grid[0].len() - usize::from(!closed);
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
