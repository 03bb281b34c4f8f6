//! Unit meshes that have the same triangles, as one mesh with morph targets.
//!
//! A mesh is a vector of its positions and normals. The first of a family is its base, and each later one is that plus
//! some multiple of each target. When those cannot come close enough, what is left over becomes one more target, as in
//! Gram and Schmidt's method. So all the petals of a flower, at all ages, share a few targets.

use florigen_turtle::Mesh;
use glam::Vec3;
use rustc_hash::FxHashMap;

use super::pieces::hash;

/// A mesh that would need more starts a new family.
const MOST_TARGETS: usize = 20;
/// What a change of normal counts for, in slacks of position.
const NORMAL_WEIGHT: f32 = 2.5;

pub(super) struct Family {
    pub base: Mesh,
    targets: Vec<Target>,
    normal_weight: f32,
}

struct Target {
    /// For each vertex, a position and a weighted normal. Its largest number is 1.
    vector: Vec<Vec3>,
    squared_length: f32,
    /// How far it moves any vertex along each axis.
    reach: Vec3,
    /// The least and the greatest weight that it has been given.
    extremes: [f32; 2],
}

/// A target at one of its extremes. Blender and game engines keep weights between 0 and 1, so the file has these.
pub(super) struct Blend<'a> {
    family: &'a Family,
    target: usize,
    extreme: f32,
}

impl Blend<'_> {
    pub fn weight(&self, fit: &Fit) -> f32 {
        fit.weights.get(self.target).map_or(0.0, |weight| (weight / self.extreme).max(0.0))
    }

    pub fn reach(&self) -> Vec3 {
        self.family.targets[self.target].reach * self.extreme.abs()
    }

    /// The changes that it makes to a vertex's position and normal.
    pub fn change(&self, vertex: usize) -> [Vec3; 2] {
        let vector = &self.family.targets[self.target].vector;
        [vector[2 * vertex], vector[2 * vertex + 1] / self.family.normal_weight].map(|change| change * self.extreme)
    }
}

/// One mesh, as a member of a family.
pub(super) struct Fit {
    pub family: usize,
    /// For the family's first targets; the rest have 0.
    weights: Vec<f32>,
    /// How far its vertices may stray along each axis, and how far they reach from the origin.
    pub slack: Vec3,
    pub reach: f32,
}

impl Family {
    pub fn blends(&self) -> impl Iterator<Item = Blend<'_>> {
        let extremes =
            self.targets.iter().enumerate().flat_map(|(target, own)| own.extremes.map(|extreme| (target, extreme)));
        extremes.filter(|(_, extreme)| extreme.abs() > 1e-5).map(|(target, extreme)| Blend {
            family: self,
            target,
            extreme,
        })
    }

    /// `None` if it is full.
    fn weights(&mut self, mesh: &Mesh, slack: Vec3) -> Option<Vec<f32>> {
        let changes =
            mesh.vertices.iter().zip(&self.base.vertices).flat_map(|(own, base)| {
                [own.position - base.position, (own.normal - base.normal) * self.normal_weight]
            });
        let (mut left, mut weights): (Vec<Vec3>, _) = (changes.collect(), Vec::new());
        // The other half of the slack is for thinning the keys.
        let allowed = [0.5 * slack, Vec3::splat(self.normal_weight / NORMAL_WEIGHT)];
        let is_close = |left: &[Vec3]| {
            left.as_chunks::<2>()
                .0
                .iter()
                .all(|own| !own[0].abs().cmpgt(allowed[0]).any() && !own[1].abs().cmpgt(allowed[1]).any())
        };
        for target in &self.targets {
            if is_close(&left) {
                return Some(weights);
            }
            let weight = left.iter().zip(&target.vector).map(|(a, b)| a.dot(*b)).sum::<f32>() / target.squared_length;
            left.iter_mut().zip(&target.vector).for_each(|(left, own)| *left -= weight * *own);
            weights.push(weight);
        }
        if !is_close(&left) {
            if self.targets.len() == MOST_TARGETS {
                return None;
            }
            let peak = left.iter().map(|own| own.abs().max_element()).fold(0.0, f32::max);
            left.iter_mut().for_each(|own| *own /= peak);
            let squared_length = left.iter().map(|own| own.length_squared()).sum();
            let reach = left.iter().step_by(2).fold(Vec3::ZERO, |reach, own| reach.max(own.abs()));
            self.targets.push(Target { vector: left, squared_length, reach, extremes: [0.0; 2] });
            weights.push(peak);
        }
        Some(weights)
    }
}

#[derive(Default)]
pub(super) struct Families {
    pub all: Vec<Family>,
    /// For each family, a hash of what its members have in common.
    kinds: Vec<u64>,
    latest: FxHashMap<u64, usize>,
    /// What they take in the file, about.
    pub bytes: usize,
}

impl Families {
    /// `kin` tells apart meshes that must not share texture coordinates. `former` is the family to stay in if it can.
    pub fn fit(&mut self, mesh: Mesh, slack: Vec3, kin: u64, former: Option<usize>) -> Fit {
        let materials: Vec<u32> = mesh.triangles.iter().map(|own| mesh.vertices[own[0] as usize].material).collect();
        let kind = hash((kin, mesh.vertices.len(), &mesh.triangles, materials));
        let reach = mesh.vertices.iter().map(|vertex| vertex.position.length()).fold(0.0, f32::max);
        let former = former.filter(|&family| self.kinds[family] == kind);
        let vector_bytes = size_of::<[Vec3; 2]>() * mesh.vertices.len();
        for family in former.into_iter().chain(self.latest.get(&kind).copied()) {
            let known = self.all[family].targets.len();
            if let Some(weights) = self.all[family].weights(&mesh, slack) {
                for (Target { extremes: [least, greatest], .. }, weight) in
                    self.all[family].targets.iter_mut().zip(&weights)
                {
                    (*least, *greatest) = (weight.min(*least), weight.max(*greatest));
                }
                self.bytes += 2 * vector_bytes * (self.all[family].targets.len() - known);
                return Fit { family, weights, slack, reach };
            }
        }
        self.bytes += 2 * vector_bytes;
        self.latest.insert(kind, self.all.len());
        self.kinds.push(kind);
        let normal_weight = (NORMAL_WEIGHT * 0.5 * slack.max_element()).max(1e-9);
        self.all.push(Family { base: mesh, targets: Vec::new(), normal_weight });
        Fit { family: self.all.len() - 1, weights: Vec::new(), slack, reach }
    }
}
