//! A scene's parts, sorted by the name of the module that drew them.

use std::collections::{BTreeMap, HashMap};

use florigen_scene::{Instance, Mesh, Scene};
use glam::Vec3;

use crate::stems::{Stem, stems};

/// The group of whatever has no name.
pub(crate) const UNNAMED: &str = "plant";
/// If the organs of one shape must be written out and have more triangles than this, they get coarser ones.
const MOST_TRIANGLES: usize = 1_000_000;

/// From a `source` number to its module's name.
pub(crate) type Names<'a> = Box<dyn Fn(u32) -> Option<&'a str> + 'a>;

#[derive(Default)]
pub(crate) struct Group<'a> {
    pub stems: Vec<Stem>,
    /// Each with its position in [`Scene::shapes`].
    pub organs: Vec<(usize, &'a Instance)>,
    /// Those of [`Scene::mesh`].
    triangles: Vec<[u32; 3]>,
}

impl Group<'_> {
    /// Its share of the scene's own mesh.
    pub fn mesh(&self, scene: &Scene) -> Mesh {
        extract(&scene.mesh, &self.triangles)
    }
}

pub(crate) fn groups<'a>(scene: &'a Scene, towards_eye: Vec3, names: &Names<'a>) -> BTreeMap<&'a str, Group<'a>> {
    let mut groups = BTreeMap::<&str, Group>::new();
    let name = |source| names(source).filter(|name| !name.is_empty()).unwrap_or(UNNAMED);
    for stem in stems(scene, towards_eye, scene.bounds.size().max_element()) {
        groups.entry(name(stem.segment.source)).or_default().stems.push(stem);
    }
    for (shape, instance) in drawn_organs(scene) {
        groups.entry(name(instance.source)).or_default().organs.push((shape, instance));
    }
    for triangle in &scene.mesh.triangles {
        let source = scene.mesh.vertices[triangle[0] as usize].source;
        groups.entry(name(source)).or_default().triangles.push(*triangle);
    }
    groups
}

pub(crate) fn drawn_organs(scene: &Scene) -> impl Iterator<Item = (usize, &Instance)> {
    scene.numbered_organs().filter(|&(shape, _)| !scene.shapes[shape].mesh.triangles.is_empty())
}

/// For writing out each organ of a shape; see [`OrganMeshes::of`](florigen_scene::OrganMeshes::of).
pub(crate) fn coarseness(scene: &Scene, shape: usize) -> usize {
    let count = scene.instances[shape].len();
    let levels = [&scene.shapes[shape].mesh].into_iter().chain(&scene.shapes[shape].coarser);
    levels.take_while(|mesh| mesh.triangles.len() * count > MOST_TRIANGLES).count()
}

/// A mesh for each material. A triangle has the material of its first corner.
pub(crate) fn by_material(mesh: &Mesh) -> impl Iterator<Item = (u32, Mesh)> {
    let mut shares = BTreeMap::<u32, Vec<[u32; 3]>>::new();
    for triangle in &mesh.triangles {
        shares.entry(mesh.vertices[triangle[0] as usize].material).or_default().push(*triangle);
    }
    shares.into_iter().map(|(material, triangles)| (material, extract(mesh, &triangles)))
}

/// Some of a mesh's triangles, with only the vertices that they use.
pub(crate) fn extract(mesh: &Mesh, triangles: &[[u32; 3]]) -> Mesh {
    let mut part = Mesh::default();
    let mut renumbered = HashMap::new();
    for triangle in triangles {
        part.triangles.push(triangle.map(|corner| {
            *renumbered.entry(corner).or_insert_with(|| {
                part.vertices.push(mesh.vertices[corner as usize]);
                part.vertices.len() as u32 - 1
            })
        }));
    }
    part
}
