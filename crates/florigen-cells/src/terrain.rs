//! Carpenter's subdivision: each triangle becomes four, and the midpoints of its edges rise or sink.

use glam::{Vec3, Vec3Swizzles};
use rustc_hash::FxHashMap;

/// A surface of triangles.
#[derive(Clone, Debug, Default)]
pub struct Terrain {
    /// The corners, which neighbouring triangles share.
    pub points: Vec<Vec3>,
    /// Positions in `points`, anticlockwise from above.
    pub triangles: Vec<[u32; 3]>,
}

/// A terrain's edges. One that two triangles share is listed once, so its midpoint cannot open a crack.
pub struct Edges {
    /// The points of each edge, the older first.
    pub ends: Vec<[u32; 2]>,
    /// For each triangle, the edge after each corner.
    of_triangles: Vec<[u32; 3]>,
}

impl Terrain {
    /// Adds a triangle so that it faces the sky, whatever the order of its corners.
    pub fn add_triangle(&mut self, [a, b, c]: [u32; 3]) {
        self.triangles.push(if normal(self.corners([a, b, c])).y < 0.0 { [a, c, b] } else { [a, b, c] });
    }

    /// Lists its edges.
    pub fn edges(&self) -> Edges {
        let mut ends = Vec::new();
        let mut known = FxHashMap::default();
        let mut number = |[a, b]: [u32; 2]| {
            *known.entry((a.min(b), a.max(b))).or_insert_with(|| {
                ends.push([a.min(b), a.max(b)]);
                ends.len() as u32 - 1
            })
        };
        let of_triangles = self.triangles.iter().map(|&[a, b, c]| [[a, b], [b, c], [c, a]].map(&mut number)).collect();
        Edges { ends, of_triangles }
    }

    /// The same surface in four times as many triangles: number i becomes 4i to 4i + 3.
    /// The midpoints follow the old points, in the order of the edges.
    pub fn subdivided(&self, edges: &Edges) -> Terrain {
        let midpoints = edges.ends.iter().map(|&[a, b]| self.points[a as usize].midpoint(self.points[b as usize]));
        let quarters = |(&[a, b, c], edges): (&[u32; 3], &[u32; 3])| {
            let [ab, bc, ca] = edges.map(|edge| self.points.len() as u32 + edge);
            [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
        };
        Terrain {
            points: self.points.iter().copied().chain(midpoints).collect(),
            triangles: self.triangles.iter().zip(&edges.of_triangles).flat_map(quarters).collect(),
        }
    }

    /// Lifts each new midpoint by a share of its edge's length on the ground.
    pub fn raise(&mut self, edges: &Edges, shares: &[f32]) {
        let first = self.points.len() - edges.ends.len();
        let (old, midpoints) = self.points.split_at_mut(first);
        for ((midpoint, &[a, b]), share) in midpoints.iter_mut().zip(&edges.ends).zip(shares) {
            midpoint.y += share * old[a as usize].xz().distance(old[b as usize].xz());
        }
    }

    /// A triangle's height, its slope in degrees, and its x and z, all at its centre.
    pub fn survey(&self, triangle: usize) -> [f32; 4] {
        let corners = self.corners(self.triangles[triangle]);
        let centre = corners.iter().sum::<Vec3>() / 3.0;
        [centre.y, normal(corners).y.clamp(-1.0, 1.0).acos().to_degrees(), centre.x, centre.z]
    }

    fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        triangle.map(|point| self.points[point as usize])
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.points) + size_of_val(&*self.triangles)
    }
}

pub(crate) fn normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a).normalize_or(Vec3::Y)
}
