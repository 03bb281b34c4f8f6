//! A model's shapes on the device, at each level of detail. They are shared by every scene of its life.

use std::ops::Range;
use std::sync::OnceLock;

use florigen_scene::{Mesh, Shape, Vertex};
use florigen_shapes::{FlatMapping, FlatPoint, Pliant, Venation};
use glam::{Vec2, Vec4};

use crate::buffers::IndexedMesh;
use crate::gpu::Gpu;
use crate::pipelines::Primitive;
use crate::proxy::proxy;

/// A level of detail serves until its triangles would be about this many pixels across.
const TRIANGLE_PIXELS: f32 = 4.0;
/// The same for a shape's own mesh, since smooth shading hides its triangles for longer than a coarse one's.
const FULL_TRIANGLE_PIXELS: f32 = 14.0;
/// A shape's own mesh, and the finer ones.
pub(crate) const CLOSE_LEVELS: usize = 4;

/// A `FlatPoint` or a `SolidPoint` of `shaders/organ.wgsl`.
pub(crate) type PliantCorner = [Vec4; 5];

pub(crate) struct Level {
    pub mesh: IndexedMesh,
    /// The largest instance that it serves, for a pixel of size 1.
    pub largest: f32,
    /// The pictures that it is for, by their [`detail`](crate::Picture::detail).
    pub details: Range<f32>,
}

pub(crate) struct ShapeLevels {
    pub primitive: Primitive,
    /// From coarse to its own mesh.
    pub levels: Vec<Level>,
    /// These are made when the camera first comes near enough.
    finer: [OnceLock<Option<IndexedMesh>>; CLOSE_LEVELS - 1],
    /// What it covers at size 1.
    pub area: f32,
    pub venation: Option<Venation>,
    mapping: Option<FlatMapping>,
}

impl ShapeLevels {
    pub fn new(gpu: &Gpu, shape: &Shape) -> Self {
        let level = |mesh: IndexedMesh, details: Range<f32>, pixels: f32| Level {
            largest: pixels * (mesh.triangles as f32 / 8.0).sqrt() / shape.reach.max(1e-12),
            mesh,
            details,
        };
        let mapping = shape.flat_mapping();
        let rigid = |mesh: &Mesh| rigid(gpu, mesh, mapping.as_ref());
        let pliant = |mesh: &Pliant| pliant(gpu, mesh, mapping.as_ref());
        // A mesh through the corners of patches can lose a bud's bulge, which shows once it is drawn larger.
        let keeps_bulk = |mesh: &Mesh| covered_area(mesh) > 0.6 * covered_area(&shape.mesh);
        let mut levels = Vec::new();
        let (primitive, full) = match shape.pliant_at(0) {
            Some(full) => {
                let coarser = (-3..0).filter_map(|level| shape.pliant_at(level));
                levels.extend(coarser.map(|mesh| level(pliant(&mesh), 0.0..f32::INFINITY, TRIANGLE_PIXELS)));
                let is_packed = shape.is_packed();
                (if shape.is_solid { Primitive::PliantSolid } else { Primitive::Blade { is_packed } }, pliant(&full))
            }
            None => {
                levels.extend(proxy(shape).map(|mesh| level(rigid(&mesh), 0.0..1.0, TRIANGLE_PIXELS)));
                for mesh in shape.coarser.iter().rev() {
                    levels.push(level(rigid(mesh), f32::from(!keeps_bulk(mesh))..f32::INFINITY, TRIANGLE_PIXELS));
                }
                (if mapping.is_some() { Primitive::PliantSolid } else { Primitive::Mesh }, rigid(&shape.mesh))
            }
        };
        levels.push(level(full, 0.0..f32::INFINITY, FULL_TRIANGLE_PIXELS));
        Self {
            primitive,
            levels,
            finer: Default::default(),
            area: covered_area(&shape.mesh),
            venation: shape.flat_venation(),
            mapping,
        }
    }

    /// The level of the shape's usual mesh, which is the finest that is always kept.
    pub fn full(&self) -> &Level {
        &self.levels[self.levels.len() - 1]
    }

    /// One of the [`CLOSE_LEVELS`].
    pub fn close(&self, gpu: &Gpu, shape: &Shape, level: usize) -> &IndexedMesh {
        let make = || match shape.pliant_at(level as i32) {
            Some(mesh) => Some(pliant(gpu, &mesh, self.mapping.as_ref())),
            None => shape.mesh_at(level as i32).map(|mesh| rigid(gpu, &mesh, self.mapping.as_ref())),
        };
        level.checked_sub(1).and_then(|finer| self.finer[finer].get_or_init(make).as_ref()).unwrap_or(&self.full().mesh)
    }
}

/// A blade under an image has two pairs of texture coordinates, for which only the corners of pliant shapes have room.
/// So it is drawn as a solid that is the same young and grown.
fn rigid(gpu: &Gpu, mesh: &Mesh, mapping: Option<&FlatMapping>) -> IndexedMesh {
    match mapping {
        Some(_) => pliant(gpu, &Pliant::Solid([mesh.clone(), mesh.clone()]), mapping),
        None => IndexedMesh::new(gpu, &mesh.vertices, &mesh.triangles),
    }
}

fn pliant(gpu: &Gpu, mesh: &Pliant, mapping: Option<&FlatMapping>) -> IndexedMesh {
    let uvs = |uv: Vec2| Vec4::from((mapping.map_or(uv, |mapping| mapping.at(uv)), uv));
    let (corners, triangles): (Vec<PliantCorner>, _) = match mesh {
        Pliant::Blade(flat) => {
            let corner = |&FlatPoint { places: [young, grown], uv, ripple, side, ruffle }: &FlatPoint| {
                let sizes = (flat.sizes[0], flat.sizes[1]).into();
                [(young, grown).into(), uvs(uv), ripple.extend(side), ruffle.extend(0.0), sizes]
            };
            (flat.points.iter().map(corner).collect(), &flat.triangles)
        }
        Pliant::Solid([young, grown]) => {
            let corner = |(young, grown): (&Vertex, &Vertex)| {
                let [young_place, grown_place, young_normal, grown_normal] =
                    [young.position, grown.position, young.normal, grown.normal].map(|one| one.extend(0.0));
                [young_place, grown_place, young_normal, grown_normal, uvs(grown.uv)]
            };
            (young.vertices.iter().zip(&grown.vertices).map(corner).collect(), &grown.triangles)
        }
    };
    IndexedMesh::new(gpu, &corners, triangles)
}

/// About how much a mesh covers from any side, judged by a sample of its triangles.
pub(crate) fn covered_area(mesh: &Mesh) -> f32 {
    const SAMPLES: usize = 500;
    let every = mesh.triangles.len().div_ceil(SAMPLES).max(1);
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| mesh.vertices[corner as usize].position);
        (b - a).cross(c - a).length() / 2.0
    };
    // A sheet at a random slant shows half its area.
    0.5 * every as f32 * mesh.triangles.iter().step_by(every).map(area).sum::<f32>()
}
