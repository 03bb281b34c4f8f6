//! The bones of a calm scene, and which of them each vertex of its mesh follows. [`Sway`](crate::Sway) lists them.

use std::borrow::Cow;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use crate::{Scene, Tree, Tube};

/// The point on a bone that a vertex is fixed to.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct Anchor {
    /// A position in [`Sway::bones`](crate::Sway::bones).
    pub bone: u32,
    /// How far along the bone it is, from 0 to 1.
    pub share: f32,
}

fn within<'a>(anchors: &'a mut [Anchor], range: &Range<u32>) -> &'a mut [Anchor] {
    anchors.get_mut(range.start as usize..range.end as usize).unwrap_or_default()
}

impl Scene {
    /// For each vertex of the mesh, what it follows in the wind. A vertex that is in no tube or sheet keeps still.
    pub fn anchors(&self) -> Cow<'_, [Anchor]> {
        if self.copied_anchors.len() == self.mesh.vertices.len() {
            return Cow::Borrowed(&self.copied_anchors);
        }
        let mut anchors = vec![Anchor { bone: Tree::GROUND, share: 1.0 }; self.mesh.vertices.len()];
        for (tube, bone) in self.tubes.iter().zip(self.bones_of_tubes()) {
            // Each ring turns a little further than the one before, so the end rings fit those of the tube's neighbours.
            let rings = within(&mut anchors, &tube.vertices).chunks_exact_mut(tube.ring_vertices.max(1) as usize);
            let last = rings.len().saturating_sub(1).max(1) as f32;
            for (index, ring) in rings.enumerate() {
                ring.fill(Anchor { bone, share: index as f32 / last });
            }
        }
        for (bone, sheet) in (self.first_sheet_bone()..).zip(&self.sheets) {
            within(&mut anchors, &sheet.vertices).fill(Anchor { bone, share: 1.0 });
        }
        Cow::Owned(anchors)
    }

    /// Lets a mesh that was picked from another scene's vertices sway with that scene, by giving each vertex the anchor
    /// that it had there.
    pub fn set_anchors(&mut self, anchors: Vec<Anchor>) {
        self.copied_anchors = anchors;
    }

    /// The ends of each bone.
    pub fn bones(&self) -> impl Iterator<Item = [Vec3; 2]> {
        (self.tree.nodes().iter().map(|node| [node.start, node.end]))
            .chain(self.sheets.iter().map(|sheet| [sheet.base; 2]))
            .chain(self.labels.iter().map(|label| [label.position; 2]))
            .chain(self.long_tubes().map(|tube| [tube.start, tube.end]))
    }

    pub(super) fn first_sheet_bone(&self) -> u32 {
        self.tree.nodes().len() as u32
    }

    pub(super) fn first_label_bone(&self) -> u32 {
        self.first_sheet_bone() + self.sheets.len() as u32
    }

    pub(super) fn first_tube_bone(&self) -> u32 {
        self.first_label_bone() + self.labels.len() as u32
    }

    /// The tubes that span several nodes.
    pub(super) fn long_tubes(&self) -> impl Iterator<Item = &Tube> {
        self.tubes.iter().filter(|tube| self.is_long(tube))
    }

    /// The bone of each tube.
    pub(super) fn bones_of_tubes(&self) -> impl Iterator<Item = u32> {
        let mut unused = self.first_tube_bone()..;
        self.tubes.iter().filter_map(move |tube| if self.is_long(tube) { unused.next() } else { Some(tube.node) })
    }

    fn is_long(&self, tube: &Tube) -> bool {
        self.tree.nodes().get(tube.node as usize).is_some_and(|node| node.parent != tube.start_node)
    }
}
