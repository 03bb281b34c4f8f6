//! Veins as a tree of short pieces, and the further pieces that close its loops.

use fastrand::Rng;
use glam::Vec2;

/// Murray's law has a third. Leaves taper a little faster.
const TAPER: f32 = 0.42;

/// A point on a vein.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Node {
    /// Where it is, across the blade and along it.
    pub place: Vec2,
    /// The node that it drains into, which comes earlier. The first is the blade's base, and names itself.
    pub parent: usize,
    /// How far the base is, along the veins.
    pub path: f32,
    /// The width of the vein from its parent to it.
    pub width: f32,
}

/// The veins of one blade, as [`Venation::grow`](crate::Venation::grow) gives them.
pub struct Network {
    /// Every node, each after its parent.
    pub nodes: Vec<Node>,
    /// Pairs of nodes that are joined, though neither drains into the other.
    pub loops: Vec<[usize; 2]>,
    /// The length of a piece.
    pub(super) step: f32,
    pub(super) chance: Rng,
}

impl Network {
    pub(super) fn new(step: f32) -> Self {
        let base = Node { place: Vec2::ZERO, parent: 0, path: 0.0, width: 0.0 };
        Self { nodes: vec![base], loops: Vec::new(), step, chance: Rng::with_seed(1988) }
    }

    /// A random number from -1 to 1.
    pub(super) fn jitter(&mut self) -> f32 {
        2.0 * self.chance.f32() - 1.0
    }

    pub(super) fn add(&mut self, parent: usize, place: Vec2) -> usize {
        let path = self.nodes[parent].path + self.nodes[parent].place.distance(place);
        self.nodes.push(Node { place, parent, path, width: 0.0 });
        self.nodes.len() - 1
    }

    /// Grows a vein to a source, and gives its last node. The source has moved by `drift` while the vein grew, as the
    /// tissue round it did, and this bends the vein.
    pub(super) fn draw(&mut self, mut node: usize, source: Vec2, drift: Vec2) -> usize {
        let start = self.nodes[node].place;
        let pieces = (start.distance(source) / self.step).ceil().clamp(1.0, 400.0) as usize;
        for piece in 1..=pieces {
            let share = piece as f32 / pieces as f32;
            node = self.add(node, start.lerp(source - drift * (1.0 - share), share));
        }
        node
    }

    /// Each piece drains the tissue beside it, and a vein's width follows the sum over all beyond it.
    pub(super) fn thicken(&mut self, at_base: f32) {
        let mut drained = vec![0.0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().skip(1).rev() {
            drained[index] += node.path - self.nodes[node.parent].path;
            drained[node.parent] += drained[index];
        }
        let whole = drained[0].max(f32::MIN_POSITIVE);
        for (node, drained) in self.nodes.iter_mut().zip(drained) {
            node.width = at_base * (drained / whole).powf(TAPER);
        }
    }
}
