//! One step of a map L-system: every wall is replaced, then matching markers join into new walls.
//!
//! Labels are the caller's own numbers, and are only handed back.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Map, Side};

/// What replaces a wall. It has at least one segment.
#[derive(Clone, Debug, Default)]
pub struct Successor {
    /// The walls that take its place, from its start to its end.
    pub segments: Vec<WallSegment>,
    /// The places between them where new walls may attach.
    pub markers: Vec<Marker>,
}

/// One of the walls that replace another.
#[derive(Clone, Copy, Debug)]
pub struct WallSegment {
    /// Its label.
    pub label: usize,
    /// Whether it runs against the wall that it is a segment of.
    pub is_reversed: bool,
}

/// A place where a new wall may attach.
#[derive(Clone, Copy, Debug)]
pub struct Marker {
    /// How many segments come before it.
    pub after: usize,
    /// Whether it points into the cell on the wall's left.
    pub is_left: bool,
    /// Whether the new wall would end here, rather than start.
    pub is_end: bool,
    /// A start joins only an end of the same kind.
    pub kind: usize,
    /// The new wall's label.
    pub label: usize,
    /// Labels for the cells on the new wall's left and right.
    pub daughters: Option<[usize; 2]>,
}

/// Where a wall of the next map comes from.
#[derive(Clone, Copy, Debug)]
pub struct WallOrigin {
    /// Its label.
    pub label: usize,
    /// The wall that it is a segment of; `None` if it has just divided a cell.
    pub parent: Option<usize>,
}

/// The next map, still in the shape of the old one.
pub struct Division {
    /// Cells keep their places, as left daughters. Right daughters follow them.
    pub map: Map,
    /// The origin of each of that map's walls.
    pub walls: Vec<WallOrigin>,
    /// Each cell that has divided, with the labels that its marker gave its daughters.
    pub mothers: Vec<(usize, Option<[usize; 2]>)>,
}

impl Map {
    /// The next map, given one successor for each wall. A cell divides at most once.
    pub fn divide(&self, successors: &[Successor]) -> Division {
        let map = Map { points: self.points.clone(), ..Map::default() };
        let mut next = Division { map, walls: Vec::new(), mothers: Vec::new() };
        let first_segments: Vec<u32> = successors
            .iter()
            .enumerate()
            .map(|(wall, successor)| next.split(self, wall, &successor.segments))
            .collect();
        let mut joined: FxHashSet<[u32; 2]> = next.map.walls.iter().map(|&ends| unordered(ends)).collect();
        let mut right_daughters = Vec::new();
        for (mother, cell) in self.cells.iter().enumerate() {
            let (mut sides, markers) = outline(cell, successors, &first_segments);
            if let Some((marker, [start, end])) = next.pair(&sides, &markers, &mut joined) {
                let wall = next.map.walls.len() as u32;
                next.map.walls.push([start, end].map(|corner| next.map.ends(sides[corner])[0] as u32));
                next.walls.push(WallOrigin { label: marker.label, parent: None });
                next.mothers.push((mother, marker.daughters));
                sides.rotate_left(end);
                let mut right = sides.split_off((start + sides.len() - end) % sides.len());
                sides.push(Side { wall, is_reversed: false });
                right.push(Side { wall, is_reversed: true });
                right_daughters.push(right);
            }
            next.map.cells.push(sides);
        }
        next.map.cells.append(&mut right_daughters);
        next
    }
}

impl Division {
    /// Lays a wall's segments evenly along it, and gives the number of the first.
    fn split(&mut self, old: &Map, wall: usize, segments: &[WallSegment]) -> u32 {
        let [start, end] = old.walls[wall];
        let first = self.map.walls.len() as u32;
        let mut from = start;
        for (count, segment) in (1..).zip(segments) {
            let mut to = end;
            if count < segments.len() {
                to = self.map.points.len() as u32;
                let share = count as f64 / segments.len() as f64;
                self.map.points.push(old.points[start as usize].lerp(old.points[end as usize], share));
            }
            self.map.walls.push(if segment.is_reversed { [to, from] } else { [from, to] });
            self.walls.push(WallOrigin { label: segment.label, parent: Some(wall) });
            from = to;
        }
        first
    }

    /// The first start marker that has an end, with both their corners. Two points are never joined twice,
    /// since straight walls would then enclose nothing.
    fn pair(
        &self,
        sides: &[Side],
        markers: &[(usize, Marker)],
        joined: &mut FxHashSet<[u32; 2]>,
    ) -> Option<(Marker, [usize; 2])> {
        let mut ends: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (corner, marker) in markers.iter().filter(|(_, marker)| marker.is_end) {
            ends.entry(marker.kind).or_default().push(*corner);
        }
        ends.values_mut().for_each(Vec::dedup);
        let point = |corner: usize| self.map.ends(sides[corner])[0] as u32;
        markers.iter().filter(|(_, marker)| !marker.is_end).find_map(|&(start, marker)| {
            let is_free = |&&end: &&usize| end != start && joined.insert(unordered([start, end].map(point)));
            Some((marker, [start, *ends.get(&marker.kind)?.iter().find(is_free)?]))
        })
    }
}

/// A cell's new sides, and the markers that point into it, each with the side that starts at it.
fn outline(cell: &[Side], successors: &[Successor], first_segments: &[u32]) -> (Vec<Side>, Vec<(usize, Marker)>) {
    let mut sides = Vec::new();
    let mut markers = Vec::new();
    for side in cell {
        let successor = &successors[side.wall as usize];
        let before = sides.len();
        let segments = (first_segments[side.wall as usize]..).zip(&successor.segments);
        sides.extend(
            segments.map(|(wall, segment)| Side { wall, is_reversed: segment.is_reversed != side.is_reversed }),
        );
        if side.is_reversed {
            sides[before..].reverse();
        }
        for &marker in successor.markers.iter().filter(|marker| marker.is_left != side.is_reversed) {
            markers.push((if side.is_reversed { sides.len() - marker.after } else { before + marker.after }, marker));
        }
    }
    markers.iter_mut().for_each(|(corner, _)| *corner %= sides.len());
    markers.sort_by_key(|(corner, _)| *corner);
    (sides, markers)
}

fn unordered([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}
