//! Blending the normals of polygons that share a corner, so that a framework looks like one surface.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::ops::Range;

use florigen_scene::{Mesh, Vertex};
use glam::Vec3;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Faces that meet at less than 50° are shaded as one smooth surface.
const CREASE_COSINE: f32 = 0.64;
/// The size of the filter that finds shared corners. With more, fewer lone ones pass, but it leaves the cache.
const BITS_PER_CORNER: usize = 8;

/// The polygons of a mesh.
#[derive(Default)]
pub(super) struct Facets {
    polygons: Vec<Facet>,
    /// A hash of the place of each of their vertices.
    hashes: Vec<u32>,
    /// Where in `hashes` each part ends that has been smoothed by itself.
    part_ends: Vec<usize>,
}

struct Facet {
    vertices: Range<u32>,
    /// Its normal before any smoothing.
    normal: Vec3,
    area: f32,
}

/// A bit for each hash that has come once, and one for each that has come again.
struct Filter(Vec<[u32; 2]>);

impl Filter {
    fn new(hashes: usize) -> Self {
        Self(vec![[0; 2]; (hashes * BITS_PER_CORNER).div_ceil(32).next_power_of_two()])
    }

    #[inline]
    fn bits(&mut self, hash: u32) -> (&mut [u32; 2], u32) {
        let word = (hash >> 5) as usize & (self.0.len() - 1);
        (&mut self.0[word], 1 << (hash & 31))
    }

    /// Hashes count as coming again only in a later group.
    #[inline]
    fn add(&mut self, group: &[u32]) {
        for &hash in group {
            let ([once, twice], bit) = self.bits(hash);
            *twice |= *once & bit;
        }
        for &hash in group {
            let ([once, _], bit) = self.bits(hash);
            *once |= bit;
        }
    }
}

struct SharedCorner {
    /// The sum of the normals of the polygons that meet there, weighted by their areas.
    normal: Vec3,
    is_shared: bool,
}

/// A key that is equal for positions that differ only by rounding.
#[inline]
fn place(vertex: &Vertex) -> [u32; 3] {
    vertex.position.to_array().map(|x| (x + 0.0).to_bits().wrapping_add(8) >> 4)
}

#[inline]
fn hash([x, y, z]: [u32; 3]) -> u32 {
    FxBuildHasher.hash_one((u64::from(x) << 32 | u64::from(y), z)) as u32
}

impl Facets {
    /// The polygon has the mesh's vertices from `first` on.
    pub fn add(&mut self, mesh: &Mesh, first: usize, area: f32) {
        let Some(Vertex { normal, .. }) = mesh.vertices.get(first) else { return };
        self.polygons.push(Facet { vertices: first as u32..mesh.vertices.len() as u32, normal: *normal, area });
        self.hashes.extend(mesh.vertices[first..].iter().map(|vertex| hash(place(vertex))));
    }

    pub fn append(&mut self, other: &Facets, first: u32) {
        let moved = |one: &Facet| Facet { vertices: first + one.vertices.start..first + one.vertices.end, ..*one };
        self.polygons.extend(other.polygons.iter().map(moved));
        self.part_ends.extend(other.part_ends.iter().map(|end| self.hashes.len() + end));
        self.hashes.extend_from_slice(&other.hashes);
    }

    /// Among parts that have been smoothed, only the corners that two of them share are left to do.
    pub fn smooth(&mut self, mesh: &mut Mesh) {
        let mut filter = Filter::new(self.hashes.len());
        let mut start = 0;
        for end in self.part_ends.drain(..) {
            filter.add(&self.hashes[std::mem::replace(&mut start, end)..end]);
        }
        self.hashes[start..].chunks_exact(1).for_each(|alone| filter.add(alone));
        self.part_ends.push(self.hashes.len());
        // Most corners are alone, and end here. The rest are gathered, so that the mesh leaves the cache to the map.
        let mut shared = Vec::new();
        let mut hashes = self.hashes.iter();
        for Facet { vertices, normal, area } in &self.polygons {
            for (index, &hash) in vertices.clone().zip(&mut hashes) {
                let ([_, twice], bit) = filter.bits(hash);
                if *twice & bit != 0 {
                    shared.push((index, [0; 3], *normal, *area));
                }
            }
        }
        for (index, key, ..) in shared.iter_mut() {
            *key = place(&mesh.vertices[*index as usize]);
        }
        let mut known = FxHashMap::with_capacity_and_hasher(shared.len() / 2, FxBuildHasher);
        let mut places: Vec<SharedCorner> = Vec::new();
        let add = |&(_, key, normal, area): &(u32, [u32; 3], Vec3, f32)| match known.entry(key) {
            Entry::Occupied(number) => {
                let sum = &mut places[*number.get() as usize];
                *sum = SharedCorner {
                    normal: sum.normal + normal * area * sum.normal.dot(normal).signum(),
                    is_shared: true,
                };
                *number.get()
            }
            Entry::Vacant(number) => {
                number.insert(places.len() as u32);
                places.push(SharedCorner { normal: normal * area, is_shared: false });
                places.len() as u32 - 1
            }
        };
        let numbers: Vec<u32> = shared.iter().map(add).collect();
        places
            .iter_mut()
            .filter(|place| place.is_shared)
            .for_each(|place| place.normal = place.normal.normalize_or_zero());
        for (&(index, _, normal, _), number) in shared.iter().zip(numbers) {
            let SharedCorner { normal: common, is_shared: true, .. } = places[number as usize] else { continue };
            let agreement = common.dot(normal);
            let share = ((agreement.abs() - CREASE_COSINE) * 6.0).clamp(0.0, 1.0);
            if share == 0.0 {
                mesh.vertices[index as usize].normal = normal;
                continue;
            }
            mesh.vertices[index as usize].normal = normal.lerp(common * agreement.signum(), share).normalize_or(normal);
        }
    }
}
