//! `environment: light`, and the warning that its grid is too coarse.
//!
//! The grid has a fixed number of cells across everything, and is read one cell above each query, so that an organ does
//! not stand in its own shade. It therefore misses shade that comes from within a cell or two. In a crown that is a
//! small part of the whole, but one far bead can make a cell larger than the plant. To tell the two apart, the shade of
//! the organs near some queries is found again without a grid, and set beside what the grid saw.

use std::f32::consts::PI;

use florigen_scene::{Bounds, Mesh, Scene, SkyGrid};
use florigen_syntax::Diagnostic;
use glam::Vec3;

/// The grid may miss shade from within so many cells.
const BLIND_CELLS: f32 = 2.0;
const MOST_CHECKED_QUERIES: usize = 64;
/// A grid that finds this much shade on average is doing its work, and is not checked.
const AMPLE_SHADE: f32 = 0.25;
/// Less than this share of the sky's light is not worth a warning.
const NOTABLE_SHADE: f32 = 0.05;
/// The share of all the shade that a grid may miss. In a full crown it misses about a tenth.
const MOST_MISSED: f32 = 1.0 / 3.0;
/// The optical depth of one layer of leaves.
const OPTICAL_DEPTH: f32 = 0.5;

/// The share of the sky that each of `places` sees, with a warning if the grid found it poorly. The grid covers the
/// scene and `sensor_bounds`.
pub(super) fn measure(scene: &Scene, sensor_bounds: Bounds, places: &[Vec3]) -> (Vec<f32>, Option<Diagnostic>) {
    let space = scene.bounds.union(sensor_bounds);
    let grid = SkyGrid::around(space);
    let visibility = grid.visibility(scene);
    // It is read a cell higher, or an organ would stand in its own shade.
    let light: Vec<f32> = places.iter().map(|place| grid.sample(&visibility, place + Vec3::Y * grid.cell)).collect();
    let warning = misses_much_shade(scene, grid.cell, places, &light).then(|| {
        let message = format!(
            "the grid of `light` is too coarse for these organs, so they get too much light: \
             everything spans {:.1} units, and shade from within about {:.1} is missed",
            space.size().max_element(),
            grid.cell
        );
        Diagnostic::warning(message)
            .hint("bring far parts nearer, or use `environment: foliage 0.6`, which has no grid")
    });
    (light, warning)
}

fn misses_much_shade(scene: &Scene, cell: f32, places: &[Vec3], light: &[f32]) -> bool {
    let checked: Vec<usize> = (0..places.len()).step_by(places.len().div_ceil(MOST_CHECKED_QUERIES).max(1)).collect();
    let found: f32 = checked.iter().map(|&query| 1.0 - light[query]).sum();
    if found >= AMPLE_SHADE * checked.len() as f32 {
        return false;
    }
    let organs = organs(scene);
    let missed_at = |&query: &usize| {
        let is_near = |organ: &&Organ| organ.centre.distance(places[query]) < BLIND_CELLS * cell;
        let layers: f32 = organs.iter().filter(is_near).map(|organ| organ.share_of_sky(places[query])).sum();
        (light[query] - (-OPTICAL_DEPTH * layers).exp()).max(0.0)
    };
    let missed: Vec<f32> = checked.iter().map(missed_at).collect();
    let all_missed: f32 = missed.iter().sum();
    missed.iter().any(|&shade| shade > NOTABLE_SHADE) && all_missed > MOST_MISSED * (found + all_missed)
}

/// A shape or a polygon, as far as its shade goes.
struct Organ {
    /// Where it is attached.
    base: Vec3,
    centre: Vec3,
    area: f32,
}

impl Organ {
    /// How much of the sky it covers for a level sensor, if it is taken for a disc.
    fn share_of_sky(&self, sensor: Vec3) -> f32 {
        // A sheet at a random slant shows half its area.
        let radius_squared = 0.5 * self.area / PI;
        let is_attached_at_sensor = self.base.distance_squared(sensor) < radius_squared;
        let offset = self.centre - sensor;
        if is_attached_at_sensor || offset.y <= 0.0 {
            return 0.0;
        }
        offset.normalize_or_zero().y * radius_squared / (radius_squared + offset.length_squared())
    }
}

fn organs(scene: &Scene) -> Vec<Organ> {
    let mut organs = Vec::new();
    for (shape, instances) in scene.shapes.iter().zip(&scene.instances).filter(|(_, placed)| !placed.is_empty()) {
        let (centre, area) = centre_and_area(&shape.mesh, &shape.mesh.triangles);
        organs.extend(instances.iter().map(|instance| {
            let scale = Vec3::from([0, 1, 2].map(|axis| instance.axes.col(axis).length()));
            // A blade lies in the plane of its first two axes, and a solid is round about the second.
            let area = area * scale.x * scale.y;
            Organ { base: instance.position, centre: instance.position + instance.axes * centre, area }
        }));
    }
    // Triangles are added in the order of their sheets and tubes.
    let triangles = &scene.mesh.triangles;
    for sheet in &scene.sheets {
        let [first, end] = [sheet.vertices.start, sheet.vertices.end]
            .map(|vertex| triangles.partition_point(|triangle| triangle[0] < vertex));
        let (centre, area) = centre_and_area(&scene.mesh, &triangles[first..end]);
        organs.push(Organ { base: sheet.base, centre, area });
    }
    organs
}

fn centre_and_area(mesh: &Mesh, triangles: &[[u32; 3]]) -> (Vec3, f32) {
    let mut moment = Vec3::ZERO;
    let mut total = 0.0;
    for triangle in triangles {
        let [a, b, c] = triangle.map(|corner| mesh.vertices[corner as usize].position);
        let area = (b - a).cross(c - a).length() / 2.0;
        moment += area * (a + b + c) / 3.0;
        total += area;
    }
    (moment / total.max(f32::MIN_POSITIVE), total)
}
