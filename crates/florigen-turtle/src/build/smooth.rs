//! Blending the normals of polygons that share a corner, so that a framework looks like one surface.

use std::hash::BuildHasher;
use std::ops::Range;

use glam::Vec3;
use rustc_hash::FxBuildHasher;

use crate::{Mesh, Vertex};

/// Faces that meet at less than 50° are shaded as one smooth surface.
const CREASE_COSINE: f32 = 0.64;
/// The size of the filter that finds shared corners. With more, fewer lone ones pass, but it leaves the cache.
const BITS_PER_CORNER: usize = 8;

/// The polygons of a mesh.
#[derive(Default)]
pub(super) struct Facets {
    /// Each one's vertices, and its area.
    polygons: Vec<(Range<u32>, f32)>,
    /// A hash of the place of each of those vertices.
    hashes: Vec<u32>,
}

struct Place {
    key: [u32; 3],
    /// The sum over the corners there, by area.
    normal: Vec3,
    is_shared: bool,
}

/// Equal for positions that differ only by rounding.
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
        self.polygons.push((first as u32..mesh.vertices.len() as u32, area));
        self.hashes.extend(mesh.vertices[first..].iter().map(|vertex| hash(place(vertex))));
    }

    pub fn append(&mut self, other: &Facets, first: u32) {
        self.polygons.extend(other.polygons.iter().map(|(own, area)| (first + own.start..first + own.end, *area)));
        self.hashes.extend_from_slice(&other.hashes);
    }

    pub fn smooth(&self, mesh: &mut Mesh) {
        // Gathered first, so that reading the mesh does not push the table out of the cache.
        let gather = |(index, area): (u32, f32)| {
            let vertex = &mesh.vertices[index as usize];
            (index, place(vertex), vertex.normal, area)
        };
        let shared: Vec<_> = self.maybe_shared().into_iter().map(gather).collect();
        // An open table of positions in `places`, which is a quarter the size of a map.
        let mut table = vec![u32::MAX; (shared.len() + shared.len() / 4 + 1).next_power_of_two()];
        let mut places: Vec<Place> = Vec::with_capacity(shared.len());
        let add = |&(_, key, normal, area): &(u32, [u32; 3], Vec3, f32)| {
            let (weighted, mask) = (normal * area, table.len() - 1);
            let mut slot = hash(key).swap_bytes() as usize & mask;
            while let Some(known) = places.get_mut(table[slot] as usize) {
                if known.key == key {
                    (known.normal, known.is_shared) =
                        (known.normal + weighted * known.normal.dot(normal).signum(), true);
                    return table[slot];
                }
                slot = (slot + 1) & mask;
            }
            table[slot] = places.len() as u32;
            places.push(Place { key, normal: weighted, is_shared: false });
            places.len() as u32 - 1
        };
        let numbers: Vec<u32> = shared.iter().map(add).collect();
        places
            .iter_mut()
            .filter(|place| place.is_shared)
            .for_each(|place| place.normal = place.normal.normalize_or_zero());
        for (&(index, ..), number) in shared.iter().zip(numbers) {
            let Place { normal: common, is_shared: true, .. } = places[number as usize] else { continue };
            let normal = &mut mesh.vertices[index as usize].normal;
            let agreement = common.dot(*normal);
            let share = ((agreement.abs() - CREASE_COSINE) * 6.0).clamp(0.0, 1.0);
            *normal = normal.lerp(common * agreement.signum(), share).normalize_or(*normal);
        }
    }

    /// The vertices whose hash comes twice, each with its polygon's area. Most corners are alone, and end here.
    fn maybe_shared(&self) -> Vec<(u32, f32)> {
        let words = (self.hashes.len() * BITS_PER_CORNER).div_ceil(32).next_power_of_two();
        let locate = |hash: u32| ((hash >> 5) as usize & (words - 1), hash & 31);
        // A bit for each hash that has come once, and one for each that has come again.
        let mut filter = vec![[0u32; 2]; words];
        for (word, bit) in self.hashes.iter().map(|&hash| locate(hash)) {
            let [once, twice] = filter[word];
            filter[word] = [once | 1 << bit, twice | once & 1 << bit];
        }
        let (mut shared, mut hashes) = (Vec::new(), self.hashes.iter());
        for (vertices, area) in &self.polygons {
            for (index, &hash) in vertices.clone().zip(&mut hashes) {
                let (word, bit) = locate(hash);
                if filter[word][1] >> bit & 1 != 0 {
                    shared.push((index, *area));
                }
            }
        }
        shared
    }
}
