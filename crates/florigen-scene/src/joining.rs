//! Joining the stretches of one plant that were drawn apart.

use crate::{Instance, Label, Scene, Segment, Vertex};

/// Makes room for all stretches at once, judging by the share of them that `list` and `items` hold.
fn extend<T>(list: &mut Vec<T>, items: impl ExactSizeIterator<Item = T>, progress: f32) {
    let needed = list.len() + items.len();
    if needed > list.capacity() {
        list.reserve(needed + (needed as f32 * 1.5 * (1.0 / progress - 1.0)) as usize - list.len());
    }
    list.extend(items);
}

impl Scene {
    /// Adds a later stretch of the same plant, which has the same shapes. `paint` gives the number here of each of its
    /// materials, and `progress` is the share of all stretches so far.
    pub fn append(&mut self, later: Scene, paint: impl Fn(u32) -> u32, progress: f32) {
        self.append_order(&later, 0, 1.0, |point| point);
        let form = self.append_forms(&later);
        let first = self.mesh.vertices.len() as u32;
        let segments = later.segments.iter().map(|one| Segment { materials: one.materials.map(&paint), ..*one });
        extend(&mut self.segments, segments, progress);
        for (placed, added) in self.instances.iter_mut().zip(&later.instances) {
            extend(
                placed,
                added.iter().map(|one| Instance { material: paint(one.material), form: form(one.form), ..*one }),
                progress,
            );
        }
        let vertices = later.mesh.vertices.iter().map(|one| Vertex { material: paint(one.material), ..*one });
        extend(&mut self.mesh.vertices, vertices, progress);
        let triangles = later.mesh.triangles.iter().map(|triangle| triangle.map(|corner| first + corner));
        extend(&mut self.mesh.triangles, triangles, progress);
        self.labels.extend(later.labels.into_iter().map(|one| Label { material: paint(one.material), ..one }));
        self.plantings.extend(later.plantings);
        self.bounds = self.bounds.union(later.bounds);
        self.turtle_bounds = self.turtle_bounds.union(later.turtle_bounds);
        self.drawn_segments += later.drawn_segments;
        self.non_finite = self.non_finite.or(later.non_finite);
    }
}
