//! Bringing the tree up to date in a scene that a program has edited or made by hand.
//!
//! Such a program may move, remove, copy or add segments, organs and vertices, and need not know of the tree. So the
//! tree is made anew:
//!
//! 1. Tubes and sheets follow their vertices, and those that have no triangle left are dropped.
//! 2. Each segment keeps the node that it names, unless another has claimed that node, and the node follows it. Any
//!    other segment gets a new node.
//! 3. Whatever is new, or has left its parent, hangs from the segment or tube at whose end it starts. Only here, where
//!    no turtle has said what carries what, does geometry decide.
//! 4. A node that draws nothing any more passes on what it carries, and is dropped.

use std::borrow::Cow;
use std::ops::Range;

use glam::{Quat, Vec3};
use rustc_hash::FxHashMap;

use crate::segment::point_key;
use crate::{Node, Scene, Sheet, Tree, Tube};

/// Whether an offset leads from a vertex to a point, but for rounding.
fn leads_to(vertex: Vec3, offset: Vec3, point: Vec3) -> bool {
    (vertex + offset).distance(point) <= 1e-4 * point.length() + 1e-2 * offset.length()
}

/// Where an offset leads from a vertex. A point that is there already keeps its exact value, since that is how whatever
/// starts there finds it.
fn followed(vertex: Vec3, offset: Vec3, point: Vec3) -> Vec3 {
    if leads_to(vertex, offset, point) { point } else { vertex + offset }
}

impl Scene {
    /// The scene itself, or, if a program has edited it by hand, a copy whose [`Scene::tree`] fits its geometry again.
    ///
    /// In the result each segment has a node of its own with the same ends, the nodes of tubes have followed their
    /// vertices, and those of removed stems are gone. Whatever reads a scene's tree starts here.
    pub fn with_fitting_tree(&self) -> Cow<'_, Scene> {
        if self.fits_its_tree() {
            return Cow::Borrowed(self);
        }
        let mut scene = self.clone();
        scene.follow_the_mesh();
        scene.give_each_segment_a_node();
        let is_drawn = scene.drawn_nodes();
        let ends = scene.graft_loose_nodes(&is_drawn);
        scene.hang_organs(&ends, &is_drawn);
        scene.renumber_nodes(&is_drawn);
        Cow::Owned(scene)
    }

    /// For each node, whether a segment or a tube draws it.
    fn drawn_nodes(&self) -> Vec<bool> {
        let mut is_drawn = vec![false; self.tree.nodes.len()];
        for node in self.segments.iter().map(|segment| segment.node).chain(self.tubes.iter().map(|tube| tube.node)) {
            if let Some(is_drawn) = is_drawn.get_mut(node as usize).filter(|_| node != Tree::GROUND) {
                *is_drawn = true;
            }
        }
        is_drawn
    }

    fn fits_its_tree(&self) -> bool {
        let nodes = self.tree.nodes();
        let mut is_drawn = vec![false; nodes.len()];
        is_drawn[Tree::GROUND as usize] = true;
        for segment in &self.segments {
            let number = segment.node as usize;
            let fits = nodes.get(number).is_some_and(|node| node.start == segment.start && node.end == segment.end);
            if !fits || std::mem::replace(&mut is_drawn[number], true) {
                return false;
            }
        }
        let mut named = (self.instances.iter().flatten().map(|organ| organ.node))
            .chain(self.tubes.iter().flat_map(|tube| [tube.node, tube.start_node]))
            .chain(self.sheets.iter().map(|sheet| sheet.node));
        if !named.all(|node| (node as usize) < nodes.len()) {
            return false;
        }
        for tube in &self.tubes {
            is_drawn[tube.node as usize] = true;
        }
        // The ground is never drawn. It was marked only so that no segment could claim it.
        is_drawn[Tree::GROUND as usize] = false;
        self.tree.organs == self.instances.iter().map(Vec::len).sum::<usize>()
            && (1..).zip(&nodes[1..]).all(|(number, node)| node.parent < number)
            // The turtle leaves a node without a radius if it draws nothing there.
            && nodes.iter().zip(is_drawn).all(|(node, is_drawn)| is_drawn || node.radius == 0.0)
            && self.tubes.iter().all(|tube| self.fits_tube(tube))
            && self.sheets.iter().all(|sheet| self.fits_sheet(sheet))
    }

    fn fits_tube(&self, tube: &Tube) -> bool {
        let node_end = self.tree.node(tube.node).end;
        self.outer_vertices(&tube.vertices).is_some_and(|[first, last]| {
            leads_to(first, tube.offsets[0], tube.start)
                && leads_to(last, tube.offsets[1], tube.end)
                && leads_to(last, tube.offsets[1], node_end)
        })
    }

    fn fits_sheet(&self, sheet: &Sheet) -> bool {
        let first = self.outer_vertices(&sheet.vertices).map(|[first, _]| first);
        first.map_or(sheet.vertices.is_empty(), |first| leads_to(first, sheet.offset, sheet.base))
    }

    fn follow_the_mesh(&mut self) {
        let mut is_used = vec![false; self.mesh.vertices.len()];
        for &corner in self.mesh.triangles.as_flattened() {
            if let Some(is_used) = is_used.get_mut(corner as usize) {
                *is_used = true;
            }
        }
        let has_triangles = |range: &Range<u32>| {
            is_used.get(range.start as usize..range.end as usize).is_some_and(|is_used| is_used.contains(&true))
        };
        let mut tubes = std::mem::take(&mut self.tubes);
        tubes.retain(|tube| has_triangles(&tube.vertices));
        for tube in &mut tubes {
            let [first, last] = self.outer_vertices(&tube.vertices).unwrap_or_default();
            tube.start = followed(first, tube.offsets[0], tube.start);
            tube.end = followed(last, tube.offsets[1], tube.end);
            if let Some(node) = self.tree.nodes.get_mut(tube.node as usize).filter(|_| tube.node != Tree::GROUND) {
                node.start = if node.start == node.end { tube.end } else { tube.start };
                node.end = tube.end;
            }
        }
        self.tubes = tubes;
        let mut sheets = std::mem::take(&mut self.sheets);
        sheets.retain(|sheet| has_triangles(&sheet.vertices));
        for sheet in &mut sheets {
            let [first, _] = self.outer_vertices(&sheet.vertices).unwrap_or_default();
            sheet.base = followed(first, sheet.offset, sheet.base);
        }
        self.sheets = sheets;
    }

    fn give_each_segment_a_node(&mut self) {
        let tree = &mut self.tree;
        let recorded = tree.nodes.len() as u32;
        // For each recorded node, the position of the segment that has it.
        let mut claimants = vec![None; tree.nodes.len()];
        // A segment that is still in its place has the first claim, and a copy of it the second.
        for needs_same_place in [true, false] {
            for (position, segment) in self.segments.iter().enumerate() {
                let Some(node) = tree.nodes.get(segment.node as usize) else { continue };
                let is_in_place = node.start == segment.start && node.end == segment.end;
                if segment.node != Tree::GROUND && (is_in_place || !needs_same_place) {
                    claimants[segment.node as usize].get_or_insert(position);
                }
            }
        }
        for (position, segment) in self.segments.iter_mut().enumerate() {
            if segment.node >= recorded || claimants[segment.node as usize] != Some(position) {
                segment.node = tree.add(Node::new(Tree::GROUND, segment.source, Vec3::NAN, Vec3::NAN, Quat::IDENTITY));
            }
            let node = &mut tree.nodes[segment.node as usize];
            let heading = node.rotation() * Vec3::Y;
            let turn = Quat::from_rotation_arc(heading, (segment.end - segment.start).normalize_or(heading));
            node.set_rotation(turn * node.rotation());
            node.radius = segment.start_radius.abs().midpoint(segment.end_radius.abs());
            node.start = segment.start;
            node.end = segment.end;
        }
    }

    /// Hangs each node that does not start at its parent's end from the node whose end it does start at, if there is one.
    /// Gives the node that ends at each point.
    fn graft_loose_nodes(&mut self, is_drawn: &[bool]) -> FxHashMap<[u32; 3], u32> {
        let nodes = &mut self.tree.nodes;
        let mut ends = FxHashMap::default();
        for (number, node) in (0..).zip(&*nodes) {
            if is_drawn[number as usize] && node.start != node.end {
                ends.entry(point_key(node.end)).or_insert(number);
            }
        }
        for number in 1..nodes.len() {
            let Node { parent, start, .. } = nodes[number];
            let Some(parent) = nodes.get(parent as usize) else {
                nodes[number].parent = Tree::GROUND;
                continue;
            };
            let is_attached = is_drawn[nodes[number].parent as usize] && parent.ends_at(start);
            if let Some(&carrier) = ends.get(&point_key(start)).filter(|_| is_drawn[number] && !is_attached) {
                nodes[number].parent = carrier;
            }
        }
        ends
    }

    fn hang_organs(&mut self, ends: &FxHashMap<[u32; 3], u32>, is_drawn: &[bool]) {
        let nodes = &self.tree.nodes;
        let carrier = |named: u32, base: Vec3| match nodes.get(named as usize) {
            Some(node) if is_drawn[named as usize] && node.ends_at(base) => named,
            Some(_) => ends.get(&point_key(base)).copied().unwrap_or(named),
            None => ends.get(&point_key(base)).copied().unwrap_or(Tree::GROUND),
        };
        for organ in self.instances.iter_mut().flatten() {
            organ.node = carrier(organ.node, organ.position);
        }
        self.tree.organs = self.instances.iter().map(Vec::len).sum();
    }

    /// Numbers the drawn nodes anew, each after its parent. Where segments form a closed ring, one of them is left
    /// standing on the ground, and so is whatever names a node that does not exist.
    fn renumber_nodes(&mut self, is_drawn: &[bool]) {
        let nodes = std::mem::replace(&mut self.tree.nodes, Tree::default().nodes);
        // A node counts as the ground from when it is met until it has its new number, which opens any ring.
        let mut numbers: Vec<Option<u32>> = vec![None; nodes.len()];
        numbers[Tree::GROUND as usize] = Some(Tree::GROUND);
        let mut path = Vec::new();
        for first in 0..nodes.len() {
            let mut next = first;
            while numbers[next].is_none() {
                numbers[next] = Some(Tree::GROUND);
                path.push(next);
                next = nodes[next].parent as usize;
            }
            while let Some(old) = path.pop() {
                let mut node = nodes[old];
                node.parent = numbers[node.parent as usize].unwrap_or(Tree::GROUND);
                numbers[old] = Some(if is_drawn[old] { self.tree.add(node) } else { node.parent });
            }
        }
        let names = (self.segments.iter_mut().map(|segment| &mut segment.node))
            .chain(self.instances.iter_mut().flatten().map(|organ| &mut organ.node))
            .chain(self.tubes.iter_mut().flat_map(|tube| [&mut tube.node, &mut tube.start_node]))
            .chain(self.sheets.iter_mut().map(|sheet| &mut sheet.node));
        for name in names {
            *name = numbers.get(*name as usize).copied().flatten().unwrap_or(Tree::GROUND);
        }
    }
}
