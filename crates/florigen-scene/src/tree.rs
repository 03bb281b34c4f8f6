//! What carries what.

use glam::{Quat, Vec3};

use crate::nearest_share;

/// Two points that are nearer than this share of a node's radius differ only by rounding.
const ROUNDING: f32 = 1e-3;

/// A stretch of an axis: what one `F` draws, or one span of a tube.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The node that carries it, which is always an earlier one. The ground is its own parent.
    pub parent: u32,
    /// The position in the word of the module that drew it.
    pub source: u32,
    /// How many brackets deep it was drawn, counting those of the homomorphism. A node that is deeper than its parent
    /// starts a branch.
    pub depth: u32,
    /// The origin of its frame. It is the end of its parent, unless the turtle moved on without drawing.
    pub start: Vec3,
    /// Its tip.
    pub end: Vec3,
    /// The mean of its radii at both ends, in the units of the scene's segments.
    pub radius: f32,
    /// A `Quat` would pad each node to a multiple of 16 bytes.
    rotation: [f32; 4],
}

impl Node {
    /// A node of no thickness, which is in no bracket.
    #[inline]
    pub fn new(parent: u32, source: u32, start: Vec3, end: Vec3, rotation: Quat) -> Self {
        Self { parent, source, depth: 0, start, end, radius: 0.0, rotation: rotation.to_array() }
    }

    /// The rotation of its frame. It takes y to the turtle's heading, −x to its left, and −z to its up vector.
    #[inline]
    pub fn rotation(&self) -> Quat {
        Quat::from_array(self.rotation)
    }

    /// Turns its frame, and leaves its ends where they are.
    #[inline]
    pub fn set_rotation(&mut self, rotation: Quat) {
        self.rotation = rotation.to_array();
    }

    /// The distance between its ends.
    #[inline]
    pub fn length(&self) -> f32 {
        self.start.distance(self.end)
    }

    /// How far along it the place nearest to a point is, from 0 to 1. It is 1 if the node has no length.
    #[inline]
    pub fn share_at(&self, point: Vec3) -> f32 {
        1.0 - nearest_share(self.end, self.start, point)
    }

    /// Whether a point is its tip, but for rounding.
    #[inline]
    pub fn ends_at(&self, point: Vec3) -> bool {
        self.end.distance_squared(point) <= (ROUNDING * self.radius).powi(2)
    }
}

/// A plant's axes, as the turtle drew them. Each segment, organ, tube and sheet of a scene names one of its nodes.
///
/// Whatever is drawn is carried by the last stretch of an axis on the turtle's way from the root. So in `F [~leaf] f F`
/// the first `F` carries both the leaf and the second `F`. After a jump with `@M`, the turtle starts from the ground.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub(crate) nodes: Vec<Node>,
    /// How many organs the scene had when they were given their nodes.
    pub(crate) organs: usize,
}

impl Default for Tree {
    fn default() -> Self {
        let ground = Node::new(Tree::GROUND, 0, Vec3::ZERO, Vec3::ZERO, Quat::IDENTITY);
        Self { nodes: vec![ground], organs: 0 }
    }
}

impl Tree {
    /// The number of the first node, which draws nothing. It carries each root, and all that stands by itself.
    pub const GROUND: u32 = 0;

    /// Every node, each after its parent. A node's number is its position here.
    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node with this number.
    ///
    /// # Panics
    /// If there is none.
    #[inline]
    pub fn node(&self, number: u32) -> &Node {
        &self.nodes[number as usize]
    }

    /// The same nodes, for moving them. Each must keep an earlier node as its parent.
    #[inline]
    pub fn nodes_mut(&mut self) -> &mut [Node] {
        &mut self.nodes
    }

    /// Adds a node whose parent is there already, and gives its number.
    #[inline]
    pub fn add(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// A node, its parent, and so on down to a root. The ground is not among them.
    pub fn path_to_ground(&self, node: u32) -> impl Iterator<Item = u32> {
        let parent = |&node: &u32| Some(self.node(node).parent);
        std::iter::successors(Some(node), parent).take_while(|&node| node != Self::GROUND)
    }

    /// The same nodes with no organs on them, for a scene that will go on from them.
    pub fn into_bare(self) -> Tree {
        Tree { organs: 0, ..self }
    }
}
