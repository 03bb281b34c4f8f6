//! A copy of a plant with fewer parts, for when the whole would take too long to draw.
//!
//! Space is cut into cells, and all points in a cell become the first that was met there. A segment or triangle that
//! collapses is dropped, and so is one that repeats another. What was joined stays joined, and parts smaller than a
//! cell survive in proportion to their size, so foliage keeps its density. Organs cannot be deformed: one in each cell
//! stands for the others, enlarged to their area.
//!
//! ```text
//! cells     |     |     |     |
//! before     a-b-c-d-e-f-g-h-i      eight segments
//! after      a-----d-----g          two
//! ```
//!
//! What is kept still names its node or its anchor, so the whole plant's `Sway` moves the copy too.
//!
//! Segments, organs and triangles each get a share of the budget, and the finest cells that keep within it. The cells'
//! sides come from a fixed series, so that a growing plant seldom changes them.

use std::collections::hash_map::Entry;
use std::f32::consts::SQRT_2;

use florigen_scene::{Anchor, Bounds, Instance, Mesh, Scene, Segment, Shape};
use glam::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::batch::INSTANCE_COST;
use crate::proxy::proxy_triangles;

const SEGMENT_COST: usize = 2 + INSTANCE_COST;
/// Finer cells would be smaller than a pixel.
const MOST_CELLS_ACROSS: f32 = 2048.0;
const PARTS_BETWEEN_CHECKS: usize = 1 << 14;

fn organ_cost(shape: &Shape) -> usize {
    proxy_triangles(shape) + INSTANCE_COST
}

/// The costs of the segments, of the organs and of the loose triangles.
fn costs(scene: &Scene) -> [usize; 3] {
    let organs = scene.shapes.iter().zip(&scene.instances).map(|(shape, placed)| organ_cost(shape) * placed.len());
    [SEGMENT_COST * scene.segments.len(), organs.sum(), scene.mesh.triangles.len()]
}

/// What a scene costs to draw, in triangles, when it is too far away for any detail.
pub fn least_triangles(scene: &Scene) -> usize {
    costs(scene).iter().sum()
}

/// Makes coarse copies. It starts from the cells that suited the last plant, which saves most tries while one grows.
#[derive(Default)]
pub struct Coarsener {
    /// For the segments, the organs and the loose triangles. A cell's side is √2 to the power of its level.
    levels: [Option<i32>; 3],
}

impl Coarsener {
    /// A copy whose [`least_triangles`] are within a budget. `None` if it was cancelled.
    pub fn coarsen(&mut self, scene: &Scene, budget: usize, is_cancelled: &dyn Fn() -> bool) -> Option<Scene> {
        let costs = costs(scene);
        let shares = share_out(budget, costs);
        let search = |kind: usize| Search { budget: shares[kind], bounds: scene.bounds, is_cancelled };
        let fits = |kind: usize| costs[kind] <= shares[kind];
        let [segment_level, organ_level, triangle_level] = &mut self.levels;

        let mut copy = without_parts(scene);
        copy.segments = match fits(0) {
            true => scene.segments.clone(),
            false => search(0).run(segment_level, |attempt| segments(scene, attempt))?,
        };
        copy.instances = match fits(1) {
            true => scene.instances.clone(),
            false => search(1).run(organ_level, |attempt| organs(scene, attempt))?,
        };
        let all_anchors = scene.anchors();
        let (mesh, anchors) = match fits(2) {
            true => (scene.mesh.clone(), all_anchors.into_owned()),
            false => search(2).run(triangle_level, |attempt| triangles(&scene.mesh, &all_anchors, attempt))?,
        };
        copy.mesh = mesh;
        copy.set_anchors(anchors);
        Some(copy)
    }
}

/// A copy whose loose triangles are joined in cells of one side. With cells of about a pixel, it looks the same.
pub fn simplified(scene: &Scene, side: f32) -> Option<Scene> {
    let search = Search { budget: usize::MAX, bounds: scene.bounds, is_cancelled: &|| false };
    let side = side.max(scene.bounds.size().max_element() / (1 << 20) as f32);
    let mut copy = without_parts(scene);
    let (mesh, anchors) = triangles(&scene.mesh, &scene.anchors(), &mut Attempt::new(&search, side)).ok()?;
    copy.mesh = mesh;
    copy.set_anchors(anchors);
    copy.segments = scene.segments.clone();
    copy.instances = scene.instances.clone();
    Some(copy)
}

fn without_parts(scene: &Scene) -> Scene {
    let mut copy = Scene::default();
    copy.line_style = scene.line_style;
    copy.shapes = scene.shapes.clone();
    copy.is_jointed = scene.is_jointed;
    copy.forms = scene.forms.clone();
    copy.lifts = scene.lifts.clone();
    copy.labels = scene.labels.clone();
    copy.materials = scene.materials.clone();
    copy.material_names = scene.material_names.clone();
    copy.textures = scene.textures.clone();
    copy.bounds = scene.bounds;
    copy.turtle_bounds = scene.turtle_bounds;
    copy
}

/// Equal shares, with what the cheaper kinds do not need passed on to the dearer.
fn share_out(mut budget: usize, costs: [usize; 3]) -> [usize; 3] {
    let mut kinds = [0, 1, 2];
    let mut shares = [0; 3];
    kinds.sort_by_key(|&kind| costs[kind]);
    for (done, kind) in kinds.into_iter().enumerate() {
        shares[kind] = costs[kind].min(budget / (3 - done));
        budget -= shares[kind];
    }
    shares
}

struct Search<'a> {
    budget: usize,
    bounds: Bounds,
    is_cancelled: &'a dyn Fn() -> bool,
}

enum Stop {
    /// The budget ran out after this share of the parts.
    TooFine(f32),
    Cancelled,
}

impl Search<'_> {
    /// Tries cells until they use the budget well, and leaves their level in `level`. If none will do, the kind of
    /// part is left out.
    fn run<T: Default>(
        &self,
        level: &mut Option<i32>,
        try_with: impl Fn(&mut Attempt<'_>) -> Result<T, Stop>,
    ) -> Option<T> {
        let level_of = |side: f32| (2.0 * side.clamp(1e-20, 1e30).log2()) as i32;
        let extent = self.bounds.size().max_element();
        let mut finest = level_of(extent / MOST_CELLS_ACROSS);
        let coarsest = level_of(4.0 * extent);
        let level = level.insert(level.unwrap_or(finest).clamp(finest, coarsest));
        while *level <= coarsest {
            let mut attempt = Attempt::new(self, SQRT_2.powi(*level));
            match try_with(&mut attempt) {
                Ok(coarse) if *level == finest || 3 * attempt.spent >= self.budget => return Some(coarse),
                Ok(_) => *level -= 1,
                Err(Stop::Cancelled) => return None,
                Err(Stop::TooFine(share)) => {
                    finest = *level + 1;
                    // A plant fills space at most, so its parts fall no faster than with the cube of the cell.
                    *level += (-share.log2() / 1.5).round().clamp(1.0, 4.0) as i32;
                }
            }
        }
        Some(T::default())
    }
}

/// A cell's place along each axis, in 21 bits each.
type Cell = u64;

/// One try at one size of cell.
struct Attempt<'a> {
    search: &'a Search<'a>,
    side: f32,
    /// The place, in cells, of a corner below the whole plant.
    first: Vec3,
    spent: usize,
    points: FxHashMap<Cell, Vec3>,
}

impl<'a> Attempt<'a> {
    fn new(search: &'a Search<'a>, side: f32) -> Self {
        // The corner is offset, so that a drawing in a plane of the axes lies within cells and not between them.
        let first = (search.bounds.min / side).floor() - 1.37;
        Self { search, side, first, spent: 0, points: FxHashMap::default() }
    }

    fn cell_of(&self, point: Vec3) -> Cell {
        let place = (point / self.side - self.first).as_uvec3().as_u64vec3();
        place.x | place.y << 21 | place.z << 42
    }

    fn snap(&mut self, cell: Cell, point: Vec3) -> Vec3 {
        *self.points.entry(cell).or_insert(point)
    }

    fn check(&self, done: usize, total: usize) -> Result<(), Stop> {
        if self.spent > self.search.budget {
            Err(Stop::TooFine(done as f32 / total as f32))
        } else if done.is_multiple_of(PARTS_BETWEEN_CHECKS) && (self.search.is_cancelled)() {
            Err(Stop::Cancelled)
        } else {
            Ok(())
        }
    }
}

/// A number that is equal for sizes within a factor of four, so that a twig never stands for a trunk.
fn magnitude(size: f32) -> u8 {
    (size.abs().to_bits() >> 24) as u8
}

fn segments(scene: &Scene, attempt: &mut Attempt<'_>) -> Result<Vec<Segment>, Stop> {
    let mut kept = Vec::new();
    let mut seen = FxHashSet::default();
    for (done, &(mut segment)) in (1..).zip(&scene.segments) {
        let start = attempt.cell_of(segment.start);
        let end = attempt.cell_of(segment.end);
        if start != end && seen.insert((start, end, magnitude(segment.start_radius))) {
            segment.start = attempt.snap(start, segment.start);
            segment.end = attempt.snap(end, segment.end);
            kept.push(segment);
            attempt.spent += SEGMENT_COST;
        }
        attempt.check(done, scene.segments.len())?;
    }
    Ok(kept)
}

fn organs(scene: &Scene, attempt: &mut Attempt<'_>) -> Result<Vec<Vec<Instance>>, Stop> {
    let mut all = Vec::new();
    let mut done = 0;
    let total = scene.instances.iter().map(Vec::len).sum();
    for (shape, placed) in scene.shapes.iter().zip(&scene.instances) {
        let middle = if placed.is_empty() { Vec3::ZERO } else { shape.mesh.bounds().centre() };
        // Each organ is kept with the sum of the squared sizes of those that it stands for.
        let mut kept: Vec<(Instance, f32)> = Vec::new();
        let mut positions = FxHashMap::default();
        for instance in placed {
            let cell = attempt.cell_of(instance.position + instance.axes * middle);
            let size = instance.size();
            let position = *positions.entry((cell, magnitude(size))).or_insert_with(|| {
                attempt.spent += organ_cost(shape);
                kept.push((*instance, 0.0));
                kept.len() - 1
            });
            kept[position].1 += size * size;
            done += 1;
            attempt.check(done, total)?;
        }
        // Beyond filling its cell, an organ would only blur the outline.
        let filling = attempt.side * 1.5 / (2.0 * (shape.reach - middle.length())).max(1e-12);
        let enlarged = |(mut instance, squares): (Instance, f32)| {
            let factor = (squares.sqrt().min(filling) / instance.size().max(1e-30)).max(1.0);
            instance.position -= instance.axes * middle * (factor - 1.0);
            instance.axes *= factor;
            instance
        };
        all.push(kept.into_iter().map(enlarged).collect());
    }
    Ok(all)
}

/// Gives the coarse mesh, and the anchors of its vertices.
fn triangles(mesh: &Mesh, anchors: &[Anchor], attempt: &mut Attempt<'_>) -> Result<(Mesh, Vec<Anchor>), Stop> {
    let mut coarse = Mesh::default();
    let mut coarse_anchors = Vec::new();
    let mut seen = FxHashSet::default();
    let mut corners = FxHashMap::default();
    let vertex_cells: Vec<Cell> = mesh.vertices.iter().map(|vertex| attempt.cell_of(vertex.position)).collect();
    for (done, triangle) in (1..).zip(&mesh.triangles) {
        let cells @ [a, b, c] = triangle.map(|corner| vertex_cells[corner as usize]);
        if a != b && b != c && c != a && seen.insert(cells) {
            coarse.triangles.push([0, 1, 2].map(|corner| {
                let mut vertex = mesh.vertices[triangle[corner] as usize];
                let anchor = anchors[triangle[corner] as usize];
                // The two sides of a thin thing share a place, but not a normal. Two bones may part in the wind.
                match corners.entry((cells[corner], vertex.material, vertex.normal.is_negative_bitmask(), anchor.bone))
                {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => {
                        vertex.position = attempt.snap(cells[corner], vertex.position);
                        coarse.vertices.push(vertex);
                        coarse_anchors.push(anchor);
                        *new.insert(coarse.vertices.len() as u32 - 1)
                    }
                }
            }));
            attempt.spent += 1;
        }
        attempt.check(done, mesh.triangles.len())?;
    }
    Ok((coarse, coarse_anchors))
}
