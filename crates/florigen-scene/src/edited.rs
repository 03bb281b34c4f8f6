//! Bringing the tree up to date in a scene that a program has edited or made by hand.
//!
//! Such a program may move, remove, copy or add segments and organs, and need not know of the tree. So the tree is made
//! anew. Each segment keeps the node that it names, unless another has claimed that node, and the node follows it.
//! Any other segment gets a new node. Whatever is new, or has lost its parent, hangs from the segment at whose end it
//! starts. Only here, where no turtle has said what carries what, does geometry decide.

use std::borrow::Cow;

use glam::{Quat, Vec3};
use rustc_hash::FxHashMap;

use crate::segment::point_key;
use crate::{Node, Scene, Segment, Tree};

impl Scene {
    /// The scene itself, or, if a program has edited it by hand, a copy whose [`Scene::tree`] fits its geometry again.
    ///
    /// In the result each segment has a node of its own with the same ends, and every node that is named exists.
    /// Whatever reads a scene's tree starts here.
    pub fn with_fitting_tree(&self) -> Cow<'_, Scene> {
        if self.fits_its_tree() {
            return Cow::Borrowed(self);
        }
        let mut scene = self.clone();
        let claimants = scene.give_each_segment_a_node();
        let ends = scene.graft_loose_nodes(&claimants);
        scene.hang_organs_and_sheets(&ends);
        scene.put_parents_first();
        Cow::Owned(scene)
    }

    fn fits_its_tree(&self) -> bool {
        let nodes = self.tree.nodes();
        let mut is_claimed = vec![false; nodes.len()];
        is_claimed[Tree::GROUND as usize] = true;
        let claims_its_node = |segment: &Segment| {
            let number = segment.node as usize;
            let fits = nodes.get(number).is_some_and(|node| node.start == segment.start && node.end == segment.end);
            fits && !std::mem::replace(&mut is_claimed[number], true)
        };
        let mut named = (self.instances.iter().flatten().map(|organ| organ.node))
            .chain(self.tubes.iter().flat_map(|tube| [tube.node, tube.start_node]))
            .chain(self.sheets.iter().map(|sheet| sheet.node));
        self.segments.iter().all(claims_its_node)
            && self.tree.organs == self.instances.iter().map(Vec::len).sum::<usize>()
            && named.all(|node| (node as usize) < nodes.len())
            && (1..).zip(&nodes[1..]).all(|(number, node)| node.parent < number)
    }

    /// Gives, for each node, the position of the segment that has it.
    fn give_each_segment_a_node(&mut self) -> Vec<Option<usize>> {
        let tree = &mut self.tree;
        let recorded = tree.nodes.len() as u32;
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
                claimants.push(Some(position));
            }
            let node = &mut tree.nodes[segment.node as usize];
            let heading = node.rotation() * Vec3::Y;
            let turn = Quat::from_rotation_arc(heading, (segment.end - segment.start).normalize_or(heading));
            node.set_rotation(turn * node.rotation());
            node.radius = segment.start_radius.abs().midpoint(segment.end_radius.abs());
            node.start = segment.start;
            node.end = segment.end;
        }
        claimants
    }

    /// Hangs each segment that does not start at its parent's end from the segment whose end it does start at, if there
    /// is one. Gives the node that ends at each point.
    fn graft_loose_nodes(&mut self, claimants: &[Option<usize>]) -> FxHashMap<[u32; 3], u32> {
        let nodes = &mut self.tree.nodes;
        let mut ends = FxHashMap::default();
        for segment in self.segments.iter().filter(|segment| segment.start != segment.end) {
            ends.entry(point_key(segment.end)).or_insert(segment.node);
        }
        for number in 1..nodes.len() {
            let Node { parent, start, .. } = nodes[number];
            let Some(parent) = nodes.get(parent as usize) else {
                nodes[number].parent = Tree::GROUND;
                continue;
            };
            let is_attached = nodes[number].parent != Tree::GROUND && parent.ends_at(start);
            if let Some(&carrier) = ends.get(&point_key(start)).filter(|_| claimants[number].is_some() && !is_attached)
            {
                nodes[number].parent = carrier;
            }
        }
        ends
    }

    fn hang_organs_and_sheets(&mut self, ends: &FxHashMap<[u32; 3], u32>) {
        let nodes = &self.tree.nodes;
        let carrier = |named: u32, base: Vec3| match nodes.get(named as usize) {
            Some(node) if named != Tree::GROUND && node.ends_at(base) => named,
            Some(_) => ends.get(&point_key(base)).copied().unwrap_or(named),
            None => ends.get(&point_key(base)).copied().unwrap_or(Tree::GROUND),
        };
        for organ in self.instances.iter_mut().flatten() {
            organ.node = carrier(organ.node, organ.position);
        }
        let existing = |named: u32| if (named as usize) < nodes.len() { named } else { Tree::GROUND };
        for sheet in &mut self.sheets {
            sheet.node = existing(sheet.node);
        }
        for tube in &mut self.tubes {
            tube.node = existing(tube.node);
            tube.start_node = existing(tube.start_node);
        }
        self.tree.organs = self.instances.iter().map(Vec::len).sum();
    }

    /// Numbers the nodes anew. Where segments form a closed ring, one of them is left standing on the ground.
    fn put_parents_first(&mut self) {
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
                numbers[old] = Some(self.tree.add(node));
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
