//! How much of the sky each point sees, so that the inside of foliage is darker than its outside.
//!
//! Surfaces are spread over a coarse grid as a haze, and light is swept through it from several
//! sides. Unlike a screen-space method this does not change as the camera moves.

use glam::{IVec3, UVec3, Vec3, Vec3A};

use crate::{Bounds, LineStyle, Scene, Shape};

const CELLS: f32 = 28.0;
const POINTS_PER_SHAPE: usize = 6;
/// An organ that reaches farther than this is spread face by face.
const LARGE_ORGAN_CELLS: f32 = 4.0;
/// Beyond this many of a kind, an even sample stands for them all.
const MOST_SAMPLES: usize = 60_000;
const QUEUED: usize = 256;

/// Each direction towards the sky, with its share of the light.
const SWEEPS: [([i32; 3], f32); 9] = [
    ([0, 1, 0], 0.2),
    ([1, 1, 1], 0.125),
    ([-1, 1, 1], 0.125),
    ([1, 1, -1], 0.125),
    ([-1, 1, -1], 0.125),
    ([1, 0, 0], 0.075),
    ([-1, 0, 0], 0.075),
    ([0, 0, 1], 0.075),
    ([0, 0, -1], 0.075),
];

/// Cubic cells around a plant, for finding how much of the sky each sees.
#[derive(Clone, Copy, PartialEq)]
pub struct Grid {
    /// Its lowest corner.
    pub origin: Vec3,
    /// The side of a cell.
    pub cell: f32,
    /// How many cells it has along each axis.
    pub cells: UVec3,
}

impl Grid {
    /// One cell, for lighting that has no sky.
    pub const OPEN: Grid = Grid { origin: Vec3::ZERO, cell: 1.0, cells: UVec3::ONE };

    /// With room at the sides for the shelter that the plant gives the ground.
    pub fn around(space: Bounds) -> Grid {
        let cell = (space.size().max_element() / CELLS).max(1e-12);
        let cells = (space.size() / cell).ceil().as_uvec3() + UVec3::new(10, 2, 10);
        Grid { origin: space.centre() - cells.as_vec3() * cell / 2.0, cell, cells }
    }

    fn index(&self, cell: IVec3) -> Option<usize> {
        let size = self.cells.as_ivec3();
        (cell.cmpge(IVec3::ZERO).all() && cell.cmplt(size).all())
            .then(|| (cell.x + size.x * (cell.y + size.y * cell.z)) as usize)
    }

    /// One byte a cell, with x running fastest.
    pub fn visibility(&self, scene: &Scene) -> Vec<u8> {
        if *self == Grid::OPEN {
            return vec![u8::MAX];
        }
        let clearness: Vec<f32> =
            self.haze(scene).into_iter().map(|depth| 1.0 / (1.0 + depth + 0.5 * depth * depth)).collect();
        let mut total = vec![0.0; clearness.len()];
        let mut passed = vec![0.0; clearness.len()];
        let size = self.cells.as_ivec3();
        let width = self.cells.x as usize;
        let mut arriving = vec![1.0; width];
        for (towards, share) in SWEEPS {
            let towards = IVec3::from(towards);
            let order =
                |axis: usize| (0..size[axis]).map(move |i| if towards[axis] > 0 { size[axis] - 1 - i } else { i });
            for (z, y) in order(2).flat_map(|z| order(1).map(move |y| (z, y))) {
                let first = (size.x * (y + size.y * z)) as usize;
                let row = first..first + width;
                let clearness = &clearness[first..first + width];
                arriving.fill(1.0);
                match (self.index(IVec3::new(0, y + towards.y, z + towards.z)), towards.x) {
                    (None, _) => {}
                    (Some(lit), 1) if lit == first => pass_along(arriving.iter_mut().zip(clearness).rev()),
                    (Some(lit), _) if lit == first => pass_along(arriving.iter_mut().zip(clearness)),
                    (Some(lit), 1) => arriving[..width - 1].copy_from_slice(&passed[lit + 1..lit + width]),
                    (Some(lit), -1) => arriving[1..].copy_from_slice(&passed[lit..lit + width - 1]),
                    (Some(lit), _) => arriving.copy_from_slice(&passed[lit..lit + width]),
                }
                let cells = total[row.clone()].iter_mut().zip(&mut passed[row]);
                for ((total, passed), (arriving, clearness)) in cells.zip(arriving.iter().zip(clearness)) {
                    *total += share * arriving;
                    *passed = arriving * clearness;
                }
            }
        }
        total.into_iter().map(|open| (open * 255.0 + 0.5) as u8).collect()
    }

    /// The share of the sky that a point sees, given [`Grid::visibility`].
    pub fn sample(&self, visibility: &[u8], point: Vec3) -> f32 {
        let mut sum = 0.0;
        let open = |cell: Option<usize>| cell.map_or(1.0, |index| f32::from(visibility[index]) / 255.0);
        self.visit_corners(point, |cell, weight| sum += open(cell) * weight);
        sum
    }

    /// The eight cells around a point, each with its share of it.
    #[inline(always)]
    fn visit_corners(&self, point: Vec3, mut visit: impl FnMut(Option<usize>, f32)) {
        // Counted from one cell before the grid, so that cutting off the fraction rounds down.
        let place = (Vec3A::from(point) - Vec3A::from(self.origin)) / self.cell + 0.5;
        let place = place.clamp(Vec3A::ZERO, self.cells.as_vec3a() + 1.0);
        let high = place.as_ivec3();
        let within = place - high.as_vec3a();
        let shares = [1.0 - within, within];
        let corner = |number: usize| [number & 1, number >> 1 & 1, number >> 2];
        let share = |[x, y, z]: [usize; 3]| shares[x].x * shares[y].y * shares[z].z;
        // Nearly all points have their eight cells inside the grid, and need no test for each.
        if let Some(first) = self.index(high - 1).filter(|_| self.index(high).is_some()) {
            let [across, up, _] = self.cells.to_array().map(|cells| cells as usize);
            for [x, y, z] in std::array::from_fn::<_, 8, _>(corner) {
                visit(Some(first + x + across * (y + up * z)), share([x, y, z]));
            }
            return;
        }
        for [x, y, z] in (0..8).map(corner) {
            visit(self.index(high - 1 + IVec3::new(x as i32, y as i32, z as i32)), share([x, y, z]));
        }
    }

    /// The optical depth of each cell.
    fn haze(&self, scene: &Scene) -> Vec<f32> {
        let mut haze = vec![0.0; self.cells.element_product() as usize];
        // Points wait in a short queue: two simple loops overlap their divisions, where one long one cannot.
        let mut queue: Vec<(Vec3, f32)> = Vec::with_capacity(QUEUED);
        let mut settle = |queue: &mut Vec<(Vec3, f32)>| {
            for (point, area) in queue.drain(..) {
                // A sheet at a random slant blocks half its area.
                let depth = 0.5 * area / (self.cell * self.cell);
                self.visit_corners(point, |cell, weight| {
                    if let Some(cell) = cell {
                        haze[cell] += depth * weight;
                    }
                });
            }
        };
        self.visit_surfaces(scene, |point, area| {
            queue.push((point, area));
            if queue.len() == QUEUED {
                settle(&mut queue);
            }
        });
        settle(&mut queue);
        haze
    }

    /// Points that share the scene's area between them, about one for each cell that a surface crosses.
    fn visit_surfaces(&self, scene: &Scene, mut spread: impl FnMut(Vec3, f32)) {
        let stride = |count: usize| count.div_ceil(MOST_SAMPLES).max(1);
        // Those of large organs, each with how many it stands for.
        let mut faces: Vec<([Vec3; 3], usize)> = Vec::new();
        let mesh_every = stride(scene.mesh.triangles.len());
        let room = MOST_SAMPLES.saturating_sub(scene.mesh.triangles.len().div_ceil(mesh_every));
        let every = stride(scene.segments.len());
        for segment in scene.segments.iter().step_by(every).filter(|_| scene.line_style != LineStyle::Pixel) {
            let length = segment.start.distance(segment.end);
            let pieces = (length / self.cell).ceil().clamp(1.0, 2.0 * CELLS);
            let area = 1.5 * length * (segment.start_radius + segment.end_radius) * every as f32 / pieces;
            for piece in 0..pieces as u32 {
                spread(segment.start.lerp(segment.end, (piece as f32 + 0.5) / pieces), area);
            }
        }
        for (shape, instances) in
            scene.shapes.iter().zip(&scene.instances).filter(|(_, instances)| !instances.is_empty())
        {
            let samples = samples(shape);
            let every = stride(instances.len() * POINTS_PER_SHAPE);
            for instance in instances.iter().step_by(every) {
                let x = instance.axes.x_axis.length();
                let y = instance.axes.y_axis.length();
                let z = instance.axes.z_axis.length();
                if shape.reach * x.max(y).max(z) > LARGE_ORGAN_CELLS * self.cell && faces.len() < room {
                    let coarse = shape.coarser.last().unwrap_or(&shape.mesh).faces();
                    faces.extend(
                        coarse.map(|face| (face.map(|corner| instance.position + instance.axes * corner), every)),
                    );
                    continue;
                }
                let scale = (x * y + y * z + z * x) / 3.0 * every as f32;
                for &(point, area) in samples.iter() {
                    spread(instance.position + instance.axes * point, area * scale);
                }
            }
        }
        for ([a, b, c], every) in scene.mesh.faces().step_by(mesh_every).map(|face| (face, mesh_every)).chain(faces) {
            // A face that spans many cells is spread along a well-mixed sequence of points within it.
            let cells = a.distance(b).max(a.distance(c)) / self.cell;
            let pieces = if cells <= 1.0 { 1.0 } else { cells.ceil().clamp(1.0, CELLS).powi(2).min(200.0) };
            let area = centre_and_area([a, b, c]).1 * every as f32 / pieces;
            for piece in (0..pieces as u32).map(|piece| piece as f32 + 0.5) {
                let turns = piece * 0.618_034 + 0.19;
                spread(a.lerp(b.lerp(c, turns - turns as i32 as f32), (piece / pieces).sqrt()), area);
            }
        }
    }
}

/// The light that reaches each cell of a row from its end, given each one's clearness.
fn pass_along<'a>(cells: impl Iterator<Item = (&'a mut f32, &'a f32)>) {
    let mut light = 1.0;
    for (arriving, clearness) in cells {
        *arriving = light;
        light *= clearness;
    }
}

fn centre_and_area([a, b, c]: [Vec3; 3]) -> (Vec3, f32) {
    ((a + b + c) / 3.0, (b - a).cross(c - a).length() / 2.0)
}

/// A few points that share a shape's area between them.
fn samples(shape: &Shape) -> Vec<(Vec3, f32)> {
    let faces: Vec<_> = shape.coarser.last().unwrap_or(&shape.mesh).faces().map(centre_and_area).collect();
    let merged = |faces: &[(Vec3, f32)]| {
        let area: f32 = faces.iter().map(|(_, area)| area).sum();
        (faces.iter().map(|&(centre, area)| centre * area).sum::<Vec3>() / area.max(1e-30), area)
    };
    faces.chunks(faces.len().div_ceil(POINTS_PER_SHAPE).max(1)).map(merged).collect()
}
