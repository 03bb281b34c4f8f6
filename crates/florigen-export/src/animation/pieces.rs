//! A scene as pieces that each move as one: a mesh of about unit size, and where it is.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};

use florigen_scene::{Bounds, Girth, Instance, LineStyle, Mesh, OrganMeshes, Scene, Tree, Vertex};
use glam::{Mat3, Quat, Vec2, Vec3};
use rustc_hash::FxBuildHasher;

use super::families::Sample;
use crate::groups::{drawn_organs, extract};
use crate::palette::Ground;
use crate::stems::{Stem, stems};
use crate::surface::{area, decompose, place};

/// A bend that is always filled keeps a stem's triangles the same as it straightens.
const LEAST_JOINT: f32 = 0.01;
const TINY: f32 = 1e-20;
/// An organ's form is judged by so many of its vertices, which may stray by this share of its size.
const SAMPLED_VERTICES: usize = 96;
const ORGAN_SLACK: f32 = 0.012;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Stem,
    /// With its position in the scene's shapes.
    Organ(usize),
    /// All the polygons, patches and tubes of one module.
    Loose,
}

#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub origin: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
}

pub(super) struct Piece<'a> {
    pub source: u32,
    /// A stem's own node in the scene's tree, or the node that carries an organ. Tubes and sheets name their own.
    pub node: u32,
    pub kind: Kind,
    pub placement: Placement,
    content: Content<'a>,
}

enum Content<'a> {
    Stem(Stem),
    Organ(usize, &'a Instance),
    /// Where it is in the scene.
    Placed(Mesh),
}

/// In the order of the word.
pub(super) fn pieces(scene: &Scene, towards_eye: Vec3, plant_size: f32) -> Vec<Piece<'_>> {
    let stems = stems(scene, towards_eye, plant_size).into_iter().map(Piece::of_stem);
    let mut loose = BTreeMap::<u32, Vec<[u32; 3]>>::new();
    for &triangle in &scene.mesh.triangles {
        loose.entry(scene.mesh.vertices[triangle[0] as usize].source).or_default().push(triangle);
    }
    let loose = loose
        .into_iter()
        .map(|(source, triangles)| Piece::of_mesh(source, Tree::GROUND, Kind::Loose, extract(&scene.mesh, &triangles)));
    let meshes = scene.organ_meshes();
    let organs = drawn_organs(scene).map(|(shape, organ)| Piece::of_organ(shape, organ, &meshes));
    let mut pieces: Vec<Piece> = stems.chain(loose).chain(organs).collect();
    pieces.sort_by_key(|piece| piece.source);
    pieces
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl<'a> Piece<'a> {
    fn of_stem(mut stem: Stem) -> Self {
        let segment = &mut stem.segment;
        if segment.joint >= 0.0 {
            segment.joint = segment.joint.max(LEAST_JOINT);
        }
        let length = segment.start.distance(segment.end);
        let radius = segment.start_radius.abs().max(segment.end_radius.abs());
        let scale =
            if stem.ground == Ground::Line { Vec3::splat(length) } else { Vec3::new(radius, length + radius, radius) };
        let placement = Placement { origin: segment.start, rotation: stem.rotation, scale };
        Self { source: segment.source, node: segment.node, kind: Kind::Stem, placement, content: Content::Stem(stem) }
    }

    fn of_organ(shape: usize, organ: &'a Instance, meshes: &OrganMeshes<'_>) -> Self {
        let Some((rotation, scale)) = decompose(organ) else {
            let mut mesh = Mesh::default();
            place(&meshes.of(shape, organ, 0), organ, &mut mesh);
            return Self::of_mesh(organ.source, organ.node, Kind::Organ(shape), mesh);
        };
        let placement = Placement { origin: organ.position, rotation, scale };
        Self {
            source: organ.source,
            node: organ.node,
            kind: Kind::Organ(shape),
            placement,
            content: Content::Organ(shape, organ),
        }
    }

    /// Any frame would do that moves with the mesh.
    fn of_mesh(source: u32, node: u32, kind: Kind, mesh: Mesh) -> Self {
        let Vertex { position: origin, normal, .. } = mesh.vertices[0];
        let offsets = || mesh.vertices.iter().map(|vertex| vertex.position - origin);
        // Weighted, since the plain sum is nothing for a fan round its centre.
        let along =
            offsets().enumerate().map(|(index, offset)| offset * index as f32).sum::<Vec3>().normalize_or(Vec3::Y);
        let across = along.cross(normal);
        let across = if across.length() > 1e-3 { across.normalize() } else { along.any_orthonormal_vector() };
        let rotation = Quat::from_mat3(&Mat3::from_cols(across, along, across.cross(along))).normalize();
        let scale = Vec3::splat(offsets().map(Vec3::length).fold(0.0, f32::max));
        Self { source, node, kind, placement: Placement { origin, rotation, scale }, content: Content::Placed(mesh) }
    }

    pub fn stem(&self) -> Option<&Stem> {
        if let Content::Stem(stem) = &self.content { Some(stem) } else { None }
    }

    pub fn ground(&self) -> Ground {
        match (self.stem(), self.kind) {
            (Some(stem), _) => stem.ground,
            (_, Kind::Organ(shape)) => Ground::Sheet(Some(shape)),
            _ => Ground::Sheet(None),
        }
    }

    /// The scene's materials that it has, in the order of their first use. `of_shapes` has the same for each shape.
    pub fn materials(&self, of_shapes: &[Vec<u32>]) -> Vec<u32> {
        match &self.content {
            Content::Stem(stem) => vec![stem.segment.materials[0]],
            Content::Organ(shape, organ) => of_shapes[*shape]
                .iter()
                .map(|&known| if known == Vertex::INHERITED { organ.material } else { known })
                .collect(),
            Content::Placed(mesh) => materials_of(mesh),
        }
    }

    /// The same for pieces whose unit meshes are as good as the same. `None` if only the mesh can tell.
    pub fn fingerprint(&self, scene: &Scene) -> Option<u64> {
        match &self.content {
            Content::Stem(stem @ Stem { segment, .. }) => {
                let Vec3 { x: radius, y: length, .. } = self.placement.scale.max(Vec3::splat(TINY));
                let shares = [segment.start_radius / radius, segment.end_radius / radius, 0.25 * segment.joint];
                let slenderness = (length / radius).log2();
                let rounded = |share: f32| (64.0 * share).floor() as i32;
                let ring = |girth: Girth| {
                    // A ring's place matters by its distance from the nearer end, in radii.
                    let from_end = girth.share.min(1.0 - girth.share) * length / radius;
                    (girth.share < 0.5, rounded(from_end / 16.0), rounded(girth.radius / radius))
                };
                let girths: Vec<_> = stem.girths().into_iter().map(ring).collect();
                Some(hash((shares.map(rounded), girths, (24.0 * slenderness) as i32)))
            }
            Content::Organ(shape, organ) => {
                let bent = scene.form_of(organ);
                Some(hash((shape, bent.map(|(form, lift)| (bytemuck::bytes_of(form), lift.map(bytemuck::bytes_of))))))
            }
            Content::Placed(_) => None,
        }
    }

    /// Its materials are positions in [`Piece::materials`]. A line has two vertices and no triangles.
    pub fn unit_mesh(&self, style: LineStyle, meshes: &OrganMeshes<'_>) -> Mesh {
        let Placement { origin, rotation, scale } = self.placement;
        let mut mesh = Mesh::default();
        let scale = scale.max(Vec3::splat(TINY));
        match &self.content {
            Content::Stem(stem) if stem.ground == Ground::Line => {
                mesh.vertices.extend([Vec3::ZERO, Vec3::Y].map(|end| Vertex::new(end, Vec3::Z, Vec2::ZERO)));
            }
            Content::Stem(stem) => {
                stem.upright(style, &stem.girths(), &mut mesh);
                mesh.vertices.iter_mut().for_each(|vertex| vertex.position /= scale);
            }
            Content::Organ(shape, organ) => mesh = meshes.of(*shape, organ, 0).into_owned(),
            Content::Placed(placed) => {
                mesh = placed.clone();
                for vertex in &mut mesh.vertices {
                    vertex.position = rotation.inverse() * (vertex.position - origin) / scale;
                    vertex.normal = rotation.inverse() * vertex.normal;
                }
            }
        }
        let materials = materials_of(&mesh);
        for vertex in &mut mesh.vertices {
            vertex.material = materials.iter().position(|&known| known == vertex.material).unwrap_or(0) as u32;
        }
        mesh
    }

    /// For an organ: some vertices from all over its unit mesh, which need not be made for that.
    pub fn organ_sample(&self, scene: &Scene, meshes: &OrganMeshes<'_>) -> Option<Sample> {
        let Content::Organ(shape, organ) = self.content else { return None };
        let indices = scattered(scene.shapes[shape].mesh.vertices.len());
        let vertices = meshes.vertices(shape, organ, &indices);
        let bounds: Bounds = vertices.iter().map(|vertex| vertex.position).collect();
        let slack = Vec3::splat(ORGAN_SLACK * bounds.size().max_element());
        Some(Sample { kind: hash(self.kind), indices, vertices, slack })
    }

    /// For any other piece: all the vertices of its unit mesh.
    pub fn whole_sample(&self, scene: &Scene, unit_mesh: &Mesh) -> Sample {
        let Mesh { vertices, triangles, .. } = unit_mesh;
        let slack = if self.kind == Kind::Stem {
            let scale = self.placement.scale.max(Vec3::splat(TINY));
            Vec3::new(0.05, (0.15 * scale.x / scale.y).clamp(1e-4, 0.03), 0.05)
        } else {
            // A sliver may stray less, and so may whatever shares its edges with another module's polygons.
            Vec3::splat((0.02 * unit_mesh.faces().map(area).sum::<f32>()).clamp(3e-4, 4e-3))
        };
        // Morph targets leave texture coordinates as they are.
        let is_textured = |&material: &u32| scene.materials[material as usize].mapped_texture() > 0;
        let has_image = match &self.content {
            Content::Placed(mesh) if self.kind == Kind::Loose => materials_of(mesh).iter().any(is_textured),
            _ => false,
        };
        let places = vertices.iter().filter(|_| has_image).map(|vertex| (4.0 * vertex.uv).round().as_ivec2());
        let materials: Vec<u32> = triangles.iter().map(|&[corner, ..]| vertices[corner as usize].material).collect();
        let kind = hash((self.kind, places.collect::<Vec<_>>(), vertices.len(), triangles, materials));
        Sample { kind, indices: (0..vertices.len()).collect(), vertices: vertices.clone(), slack }
    }
}

/// Some positions below `count`. Steps of the golden ratio favour no row or column of a grid.
fn scattered(count: usize) -> Vec<usize> {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
    if count <= SAMPLED_VERTICES {
        return (0..count).collect();
    }
    (0..SAMPLED_VERTICES).map(|index| ((index as f64 * GOLDEN_RATIO).fract() * count as f64) as usize).collect()
}

/// Those of its triangles, in the order of their first use.
pub(super) fn materials_of(mesh: &Mesh) -> Vec<u32> {
    let mut materials = Vec::new();
    for triangle in &mesh.triangles {
        let material = mesh.vertices[triangle[0] as usize].material;
        if !materials.contains(&material) {
            materials.push(material);
        }
    }
    materials
}
