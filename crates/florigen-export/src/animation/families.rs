//! Unit meshes that have the same triangles, as one mesh with morph targets.
//!
//! A mesh is a vector of its positions and normals. The first of a family is its base, and each later one is that plus
//! some multiple of each target. When those cannot come close enough, what is left over becomes one more target, as in
//! Gram and Schmidt's method. So all the petals of a flower, at all ages, share a few targets.
//!
//! An organ may have thousands of vertices and another form at each moment. So the weights are found from a sample of
//! the vertices, and the whole mesh is made only when it becomes a base or a target.

use std::cell::LazyCell;

use florigen_scene::{Mesh, Vertex};
use glam::{Vec3, Vec3A};
use rustc_hash::FxHashMap;

/// A mesh that would need more goes to another family.
const MOST_TARGETS: usize = 20;
/// Before a mesh starts a family, so many of the latest of its kind are tried.
const MOST_TRIED: usize = 8;
/// What a change of normal counts for, in slacks of position.
const NORMAL_WEIGHT: f32 = 2.5;

pub(super) struct Family {
    pub base: Mesh,
    /// What its members have in common; see [`Sample::kind`].
    kind: u64,
    targets: Vec<Target>,
    normal_weight: f32,
}

/// For each of some vertices: a change of position, and a weighted change of normal.
type Changes = Vec<[Vec3A; 2]>;

struct Target {
    /// Its largest number is 1.
    changes: Changes,
    /// Those of the vertices in a sample, and their squared length.
    sampled: Changes,
    squared_length: f32,
    /// How far it moves any vertex along each axis.
    reach: Vec3,
    /// The least and the greatest weight that it has been given.
    extremes: [f32; 2],
}

/// The vertices of a unit mesh by which it is fitted.
pub(super) struct Sample {
    /// A hash that is the same for meshes that may be of one family. They have the same triangles and `indices`.
    pub kind: u64,
    /// Where its vertices are among the mesh's.
    pub indices: Vec<usize>,
    pub vertices: Vec<Vertex>,
    /// How far they may stray along each axis.
    pub slack: Vec3,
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
        let [position, normal] = self.family.targets[self.target].changes[vertex];
        [position, normal / self.family.normal_weight].map(|change| Vec3::from(change) * self.extreme)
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
            self.targets.iter().enumerate().flat_map(|(target, morph)| morph.extremes.map(|extreme| (target, extreme)));
        extremes.filter(|(_, extreme)| extreme.abs() > 1e-5).map(|(target, extreme)| Blend {
            family: self,
            target,
            extreme,
        })
    }

    fn change(&self, index: usize, vertex: &Vertex) -> [Vec3A; 2] {
        let base = &self.base.vertices[index];
        [(vertex.position - base.position).into(), ((vertex.normal - base.normal) * self.normal_weight).into()]
    }

    /// The weights of as few targets as bring the base close to a sample. If all cannot, the error has the best.
    fn weights(&self, sample: &Sample) -> Result<Vec<f32>, Vec<f32>> {
        let vertices = sample.indices.iter().zip(&sample.vertices);
        let mut left: Changes = vertices.map(|(&index, vertex)| self.change(index, vertex)).collect();
        // The other half of the slack is for thinning the keys.
        let allowed = [Vec3A::from(0.5 * sample.slack), Vec3A::splat(self.normal_weight / NORMAL_WEIGHT)];
        let is_far =
            |[position, normal]: &[Vec3A; 2]| (position.abs().cmpgt(allowed[0]) | normal.abs().cmpgt(allowed[1])).any();
        let mut weights = Vec::new();
        for target in &self.targets {
            if !left.iter().any(is_far) {
                return Ok(weights);
            }
            let weight = dot(&left, &target.sampled) / target.squared_length;
            subtract(&mut left, weight, &target.sampled);
            weights.push(weight);
        }
        if left.iter().any(is_far) { Err(weights) } else { Ok(weights) }
    }

    /// Makes a target of what `weights` leave of a mesh, and gives the mesh's weight for it.
    fn add_target(&mut self, mesh: &Mesh, weights: &[f32], sample: &Sample) -> f32 {
        let vertices = mesh.vertices.iter().enumerate();
        let mut changes: Changes = vertices.map(|(index, vertex)| self.change(index, vertex)).collect();
        for (target, &weight) in self.targets.iter().zip(weights) {
            subtract(&mut changes, weight, &target.changes);
        }
        let peak = changes.as_flattened().iter().map(|change| change.abs().max_element()).fold(0.0, f32::max);
        changes.as_flattened_mut().iter_mut().for_each(|change| *change /= peak);
        let sampled: Changes = sample.indices.iter().map(|&index| changes[index]).collect();
        let squared_length = dot(&sampled, &sampled);
        let reach = changes.iter().fold(Vec3A::ZERO, |reach, [position, _]| reach.max(position.abs())).into();
        self.targets.push(Target { changes, sampled, squared_length, reach, extremes: [0.0; 2] });
        peak
    }

    fn note_extremes(&mut self, weights: &[f32]) {
        for (Target { extremes: [least, greatest], .. }, weight) in self.targets.iter_mut().zip(weights) {
            *least = weight.min(*least);
            *greatest = weight.max(*greatest);
        }
    }
}

fn dot(one: &Changes, other: &Changes) -> f32 {
    let mut sum = Vec3A::ZERO;
    for (one, other) in one.iter().zip(other) {
        sum += one[0] * other[0] + one[1] * other[1];
    }
    sum.element_sum()
}

fn subtract(from: &mut Changes, weight: f32, changes: &Changes) {
    for (from, change) in from.iter_mut().zip(changes) {
        from[0] -= weight * change[0];
        from[1] -= weight * change[1];
    }
}

#[derive(Default)]
pub(super) struct Families {
    pub all: Vec<Family>,
    of_kinds: FxHashMap<u64, Vec<usize>>,
    /// What they take in the file, about.
    pub bytes: usize,
}

impl Families {
    /// `whole` makes the mesh that the sample is of. `former` is the family to stay in if it can.
    pub fn fit(&mut self, sample: &Sample, whole: impl FnOnce() -> Mesh, former: Option<usize>) -> Fit {
        let whole = LazyCell::new(whole);
        let slack = sample.slack;
        let reach = sample.vertices.iter().map(|vertex| vertex.position.length()).fold(0.0, f32::max);
        // A target is in the file twice, at each of its extremes.
        let target_bytes = || 2 * size_of::<[Vec3; 2]>() * whole.vertices.len();

        let former = former.filter(|&family| self.all[family].kind == sample.kind);
        let of_kind = self.of_kinds.entry(sample.kind).or_default();
        let others = of_kind.iter().rev().take(MOST_TRIED).copied().filter(|&family| Some(family) != former);
        for number in former.into_iter().chain(others) {
            let family = &mut self.all[number];
            let weights = match family.weights(sample) {
                Ok(weights) => weights,
                Err(_) if family.targets.len() == MOST_TARGETS => continue,
                Err(mut weights) => {
                    weights.push(family.add_target(&whole, &weights, sample));
                    self.bytes += target_bytes();
                    weights
                }
            };
            family.note_extremes(&weights);
            return Fit { family: number, weights, slack, reach };
        }

        self.bytes += target_bytes();
        of_kind.push(self.all.len());
        let normal_weight = (NORMAL_WEIGHT * 0.5 * slack.max_element()).max(1e-9);
        self.all.push(Family { base: whole.clone(), kind: sample.kind, targets: Vec::new(), normal_weight });
        Fit { family: self.all.len() - 1, weights: Vec::new(), slack, reach }
    }
}
