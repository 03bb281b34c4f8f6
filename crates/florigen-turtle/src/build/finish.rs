//! Joining the parts of a scene, and what can be worked out only for the whole.

use florigen_scene::{Bounds, Instance, LineStyle, Material, Scene, Segment, Tree};
use florigen_shapes::SPHERE;
use glam::Vec3;

use super::{Builder, packing, stunting};
use crate::mark::Paint;

/// Organs are measured in this many rounds, each spread over the whole plant.
const ROUNDS: usize = 16;
const MOST_BENT: usize = 200;

impl Builder<'_> {
    /// Measures what has been drawn, while it is still in the processor's cache.
    pub fn measure(&mut self) {
        let added = &self.scene.mesh.vertices[self.bounded_vertices..];
        self.scene.bounds = self.scene.bounds.union(added.iter().map(|vertex| vertex.position).collect());
        self.bounded_vertices += added.len();
    }

    /// Blends the normals of the polygons so far. For a part, this is best done before it is added to the whole.
    pub fn smooth(&mut self) {
        self.facets.smooth(&mut self.scene.mesh);
    }

    /// The number here of each node that a later part of the same word shares with this one.
    ///
    /// Both have read those nodes' modules whole, so a node is known by its module and its rank among that module's.
    pub fn nodes_shared_with(&self, part: &Builder<'_>) -> Vec<u32> {
        let known = &self.scene.tree.nodes()[1..];
        let mut numbers = vec![Tree::GROUND];
        for of_module in part.scene.tree.nodes()[1..part.shared_nodes].chunk_by(|a, b| a.source == b.source) {
            let first = 1 + known.partition_point(|node| node.source < of_module[0].source) as u32;
            numbers.extend(first..first + of_module.len() as u32);
        }
        numbers
    }

    /// Adds a later part; see [`Scene::append`].
    pub fn append<'s, P: Fn(Paint) -> Paint>(
        &mut self,
        mut part: Builder<'_>,
        shared: &'s [u32],
        paint: P,
        progress: f32,
    ) -> impl Fn(u32) -> u32 + use<'s, P> {
        self.measure();
        part.measure();
        self.facets.append(&part.facets, self.scene.mesh.vertices.len() as u32);
        let node = self.scene.append(part.scene, shared, paint, progress);
        self.typical_length = part.typical_length;
        self.bounded_vertices = self.scene.mesh.vertices.len();
        node
    }

    /// Makes it the scene that the plant itself feels, in which each organ has the shape of its stand-in.
    pub fn with_stand_ins(mut self) -> Self {
        self.scene.shapes = self.setup.felt_shapes().clone();
        self
    }

    /// The scene, with the materials that its paints refer to.
    pub fn finish(mut self, materials: Vec<Material>) -> Scene {
        self.smooth();
        packing::settle(&mut self.scene);
        let mut scene = self.finish_faceted(materials);
        // Last, since automatic widths are known only now.
        stunting::stunt(&mut scene);
        scene
    }

    /// Leaves each polygon with a normal of its own and no blade packed or stunted, for a scene that nobody will look at.
    pub fn finish_faceted(mut self, materials: Vec<Material>) -> Scene {
        self.measure();
        self.measure_organs();
        let scene = &mut self.scene;
        scene.materials = materials;
        if let Some(share) = self.setup.automatic_width {
            let factor = share * suitable_width(scene, self.typical_length);
            for segment in &mut scene.segments {
                segment.start_radius *= factor;
                segment.end_radius *= factor;
                scene.tree.nodes_mut()[segment.node as usize].radius *= factor;
            }
        }
        scene.bounds = segment_bounds(&scene.segments, scene.line_style, scene.bounds);
        self.scene
    }

    /// Most organs lie well inside the bounds of those before, and need no closer look.
    fn measure_organs(&mut self) {
        let Scene { shapes, instances, .. } = &self.scene;
        let meshes = self.scene.organ_meshes();
        let mut bounds = self.scene.bounds;
        let mut turtle_bounds = self.scene.turtle_bounds;
        for (index, (shape, placed)) in shapes.iter().zip(instances).enumerate() {
            // A pliant organ has a form of its own, which may leave its shape's box.
            let rigid_box = (!shape.is_pliant && !placed.is_empty()).then(|| shape.mesh.bounds());
            for organ in (0..ROUNDS).flat_map(|round| placed.iter().skip(round).step_by(ROUNDS)) {
                let reach = 1.0001 * shape.reach * organ.size();
                let place = |point| organ.position + organ.axes * point;
                let is_inside = bounds.holds(organ.position, reach)
                    || rigid_box.is_some_and(|rigid_box| holds_box(bounds, organ, rigid_box));
                if index != SPHERE && !is_inside {
                    // Bending each of a field of leaves in full detail would take too long.
                    let coarseness = if shape.is_pliant && placed.len() > MOST_BENT { 2 } else { 0 };
                    bounds = bounds.union(meshes.positions(index, organ, coarseness).into_iter().map(place).collect());
                }
                if self.setup.conventions.bounds_control_points && !turtle_bounds.holds(organ.position, reach) {
                    turtle_bounds = turtle_bounds.union(shape.control_points.iter().copied().map(place).collect());
                }
            }
        }
        self.scene.bounds = bounds;
        self.scene.turtle_bounds = turtle_bounds;
    }
}

/// Whether the bounds hold a box that is given in an organ's own coordinates, with room for rounding.
fn holds_box(bounds: Bounds, organ: &Instance, inner: Bounds) -> bool {
    let centre = organ.position + organ.axes * inner.centre();
    let reach = organ.axes.abs() * inner.size() * 0.501 + 1e-6 * (centre.abs() + organ.position.abs()).max_element();
    (centre - reach).cmpge(bounds.min).all() && (centre + reach).cmple(bounds.max).all()
}

/// The sums that give the typical length of some segments.
#[derive(Clone, Copy, Default)]
pub struct Lengths {
    sum: f64,
    squares: f64,
}

impl Lengths {
    /// Takes in the sums of other segments.
    pub fn add(&mut self, other: Lengths) {
        self.sum += other.sum;
        self.squares += other.squares;
    }

    /// Their mean, weighted by length, so that a crowd of specks does not count.
    pub fn typical(&self) -> f32 {
        (self.squares / (self.sum + 1e-30)) as f32
    }
}

impl FromIterator<f32> for Lengths {
    fn from_iter<I: IntoIterator<Item = f32>>(lengths: I) -> Self {
        let mut all = Self::default();
        for length in lengths.into_iter().map(f64::from) {
            all.add(Lengths { sum: length, squares: length * length });
        }
        all
    }
}

/// A stem width that suits a model which sets none.
fn suitable_width(scene: &Scene, typical_length: Option<f32>) -> f32 {
    let lengths = scene.segments.iter().map(|segment| segment.start.distance(segment.end));
    let typical_length = typical_length.unwrap_or_else(|| lengths.collect::<Lengths>().typical());
    let size = scene.bounds.union(axis_bounds(&scene.segments)).size().max_element();
    (0.05 * typical_length).max(0.003 * size)
}

fn axis_bounds(segments: &[Segment]) -> Bounds {
    segments.iter().flat_map(|segment| [segment.start, segment.end]).collect()
}

fn segment_bounds(segments: &[Segment], style: LineStyle, mut bounds: Bounds) -> Bounds {
    if style == LineStyle::Pixel {
        return bounds.union(axis_bounds(segments));
    }
    for segment in segments {
        if bounds.holds(segment.start, segment.start_radius) & bounds.holds(segment.end, segment.end_radius) {
            continue;
        }
        let axis = (segment.end - segment.start).normalize_or(Vec3::Y);
        let rim = (1.0 - axis * axis).max(Vec3::ZERO).map(f32::sqrt);
        bounds.include(segment.start, rim * segment.start_radius);
        bounds.include(segment.end, rim * segment.end_radius);
    }
    bounds
}
