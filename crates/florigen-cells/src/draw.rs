//! Maps and terrains as scenes, at any moment of their move from where a step began.

use std::f32::consts::FRAC_PI_2;

use bytemuck::Zeroable;
use florigen_scene::{Material, Mesh, Scene, Segment, Vertex};
use florigen_shapes::Filler;
use glam::{DVec2, Vec2, Vec3, Vec3Swizzles};

use crate::terrain::normal;
use crate::{Map, Terrain};

/// How a wall is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Stroke {
    /// A position in the scene's materials.
    pub material: u32,
    /// Its diameter.
    pub width: f32,
    /// The share of it that is there. Like a cell plate, it spreads from the middle.
    pub extent: f32,
}

impl Map {
    /// Cells as polygons and walls as rods, `progress` of the way from `start` to the map's own points.
    /// `fills` and `strokes` refer to `materials`.
    pub fn scene(
        &self,
        start: &[DVec2],
        progress: f32,
        fills: &[u32],
        strokes: &[Stroke],
        materials: Vec<Material>,
    ) -> Scene {
        let place = |(from, to): (&DVec2, &DVec2)| from.lerp(*to, progress.into()).as_vec2().extend(0.0);
        let points: Vec<Vec3> = start.iter().zip(&self.points).map(place).collect();
        let mut mesh = Mesh::default();
        let mut polygons = Filler::default();
        for ((source, cell), &material) in (0..).zip(&self.cells).zip(fills) {
            let corners = cell.iter().map(|&side| points[self.ends(side)[0]]);
            let hub = mesh.vertices.len() as u32;
            let centre = corners.clone().sum::<Vec3>() / cell.len() as f32;
            let fan = [centre].into_iter().chain(corners);
            mesh.vertices.extend(fan.map(|position| vertex(position, Vec3::Z, position.xy(), material, source)));
            let triangles = fill(&mesh.vertices[hub as usize..], &mut polygons);
            mesh.triangles.extend(triangles.into_iter().map(|triangle| triangle.map(|corner| hub + corner)));
        }
        let mut scene = Scene::from_mesh(mesh, materials);
        let walls = (self.cells.len() as u32..).zip(&self.walls).zip(strokes);
        for ((source, ends), stroke) in walls.filter(|(_, stroke)| stroke.width > 0.0) {
            let [from, to] = ends.map(|point| points[point as usize]);
            let missing = (to - from) * (1.0 - stroke.extent) / 2.0;
            let radius = stroke.width / 2.0;
            let mut rod = Segment::zeroed();
            rod.start = from + missing;
            rod.end = to - missing;
            rod.start_radius = radius;
            rod.end_radius = radius;
            rod.joint = FRAC_PI_2;
            rod.materials = [stroke.material; 2];
            rod.source = source;
            for end in [rod.start, rod.end] {
                scene.bounds.include(end, Vec3::splat(radius));
            }
            scene.segments.push(rod);
        }
        scene.drawn_segments = scene.segments.len();
        scene.is_jointed = true;
        scene
    }
}

impl Terrain {
    /// Flat facets, `progress` of the way from `start` to the terrain's own points. `fills` refers to `materials`.
    pub fn scene(&self, start: &[Vec3], progress: f32, fills: &[u32], materials: Vec<Material>) -> Scene {
        let mut mesh = Mesh::default();
        mesh.vertices.reserve_exact(3 * self.triangles.len());
        for ((source, triangle), &material) in (0..).zip(&self.triangles).zip(fills) {
            let corners = triangle.map(|point| start[point as usize].lerp(self.points[point as usize], progress));
            let normal = normal(corners);
            mesh.add_fan(corners.map(|position| vertex(position, normal, position.xz(), material, source)));
        }
        Scene::from_mesh(mesh, materials)
    }
}

/// The triangles of a cell, given its centre and then its corners: a fan, unless that would fold over.
fn fill(cell: &[Vertex], polygons: &mut Filler) -> Vec<[u32; 3]> {
    let count = cell.len() as u32 - 1;
    let fan: Vec<[u32; 3]> = (1..=count).map(|corner| [0, corner, corner % count + 1]).collect();
    if fan.iter().all(|triangle| normal(triangle.map(|corner| cell[corner as usize].position)).z >= 0.0) {
        return fan;
    }
    // The tessellator makes its own vertices, but keeps their sources.
    let number = |(corner, old): (u32, &Vertex)| vertex(old.position, old.normal, old.uv, old.material, corner);
    let outline: Vec<Vertex> = (1..).zip(&cell[1..]).map(number).collect();
    polygons.tessellate(&outline, Vec3::Z, false).map_or(fan, |filled| {
        filled.triangles.iter().map(|triangle| triangle.map(|corner| filled.vertices[corner as usize].source)).collect()
    })
}

fn vertex(position: Vec3, normal: Vec3, uv: Vec2, material: u32, source: u32) -> Vertex {
    let mut vertex = Vertex::new(position, normal, uv);
    vertex.material = material;
    vertex.source = source;
    vertex
}
