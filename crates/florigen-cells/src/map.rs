//! A planar map: cells bounded by straight, directed walls.

use std::f64::consts::TAU;

use glam::DVec2;

/// A layer of cells in the plane.
#[derive(Clone, Debug, Default)]
pub struct Map {
    /// The places where walls meet.
    pub points: Vec<DVec2>,
    /// Where each wall starts and ends, as positions in `points`.
    pub walls: Vec<[u32; 2]>,
    /// The sides of each cell, anticlockwise.
    pub cells: Vec<Vec<Side>>,
}

/// A wall as one cell sees it. The cell lies on the wall's left, or on its right if it is reversed.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// A position in the map's walls.
    pub wall: u32,
    /// Whether the wall runs clockwise about the cell.
    pub is_reversed: bool,
}

impl Map {
    /// One regular cell that stands on its first corner. `reversed` says which of its walls run clockwise.
    pub fn polygon(reversed: &[bool]) -> Self {
        let count = reversed.len() as u32;
        let corner = |i: u32| DVec2::Y + DVec2::from_angle(TAU * f64::from(i) / f64::from(count)).rotate(-DVec2::Y);
        let sides: Vec<Side> = (0..).zip(reversed).map(|(wall, &is_reversed)| Side { wall, is_reversed }).collect();
        let ends = |side: &Side| {
            let from = side.wall;
            let to = (side.wall + 1) % count;
            if side.is_reversed { [to, from] } else { [from, to] }
        };
        Self { points: (0..count).map(corner).collect(), walls: sides.iter().map(ends).collect(), cells: vec![sides] }
    }

    /// The points that a side runs between, anticlockwise about its cell.
    pub(crate) fn ends(&self, side: Side) -> [usize; 2] {
        let [from, to] = self.walls[side.wall as usize].map(|point| point as usize);
        if side.is_reversed { [to, from] } else { [from, to] }
    }

    /// A cell's signed area.
    fn area(&self, cell: &[Side]) -> f64 {
        let points = &self.points;
        cell.iter().map(|&side| self.ends(side)).map(|[from, to]| points[from].perp_dot(points[to])).sum::<f64>() / 2.0
    }

    /// The first cell that is inside out, or has no area.
    pub fn inverted_cell(&self) -> Option<usize> {
        self.cells.iter().map(|cell| self.area(cell)).position(|area| area <= 0.0 || area.is_nan())
    }

    /// Moves the first point to the origin, and turns the map until its middle is straight above that.
    pub fn stand_upright(&mut self) {
        let base = self.points[0];
        let up = self.points.iter().map(|&point| point - base).sum::<DVec2>().normalize_or(DVec2::Y);
        for point in &mut self.points {
            *point = DVec2::new(up.y, up.x).rotate(*point - base);
        }
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        let sides: usize = self.cells.iter().map(|cell| size_of_val(&**cell)).sum();
        size_of_val(&*self.points) + size_of_val(&*self.walls) + size_of_val(&*self.cells) + sides
    }
}
