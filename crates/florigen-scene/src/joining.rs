//! Joining the stretches of one plant that were drawn apart.

use crate::{Instance, Label, Planting, Scene, Segment, Vertex};

/// Makes room for all stretches at once, judging by the share of them that `list` and `items` hold.
fn extend<T>(list: &mut Vec<T>, items: impl ExactSizeIterator<Item = T>, progress: f32) {
    let needed = list.len() + items.len();
    if needed > list.capacity() {
        list.reserve(needed + (needed as f32 * 1.5 * (1.0 / progress - 1.0)) as usize - list.len());
    }
    list.extend(items);
}

impl Scene {
    /// Adds a later stretch of the same plant, which has the same shapes, and gives the number here of each of its nodes.
    ///
    /// Its tree starts with copies of nodes that are here already, and `shared` has their numbers. `paint` gives the
    /// number here of each of its materials. `progress` is the share of all stretches so far.
    pub fn append<'a, P: Fn(u32) -> u32>(
        &mut self,
        later: Scene,
        shared: &'a [u32],
        paint: P,
        progress: f32,
    ) -> impl Fn(u32) -> u32 + use<'a, P> {
        let first_node = self.tree.nodes.len() as u32;
        let node = move |number: u32| match shared.get(number as usize) {
            Some(&known) => known,
            None => number - shared.len() as u32 + first_node,
        };
        let nodes = later.tree.nodes[shared.len()..].iter().map(|&added| {
            let mut added = added;
            added.parent = node(added.parent);
            added
        });
        extend(&mut self.tree.nodes, nodes, progress);
        self.tree.organs += later.tree.organs;
        self.append_tubes_and_sheets(&later, 1.0, |point| point, node);

        let form = self.append_forms(&later);
        let first = self.mesh.vertices.len() as u32;
        let renumbered = |segment: &Segment| Segment {
            materials: segment.materials.map(&paint),
            node: node(segment.node),
            ..*segment
        };
        extend(&mut self.segments, later.segments.iter().map(renumbered), progress);
        let renumbered = |organ: &Instance| Instance {
            material: paint(organ.material),
            form: form(organ.form),
            node: node(organ.node),
            ..*organ
        };
        for (placed, added) in self.instances.iter_mut().zip(&later.instances) {
            extend(placed, added.iter().map(renumbered), progress);
        }
        let vertices = later.mesh.vertices.iter().map(|one| Vertex { material: paint(one.material), ..*one });
        extend(&mut self.mesh.vertices, vertices, progress);
        let triangles = later.mesh.triangles.iter().map(|triangle| triangle.map(|corner| first + corner));
        extend(&mut self.mesh.triangles, triangles, progress);
        self.labels.extend(later.labels.into_iter().map(|one| Label { material: paint(one.material), ..one }));
        self.plantings.extend(later.plantings.into_iter().map(|one| Planting { node: node(one.node), ..one }));
        self.bounds = self.bounds.union(later.bounds);
        self.turtle_bounds = self.turtle_bounds.union(later.turtle_bounds);
        self.drawn_segments += later.drawn_segments;
        self.non_finite = self.non_finite.or(later.non_finite);
        node
    }
}
