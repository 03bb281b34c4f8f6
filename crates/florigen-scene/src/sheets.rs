//! What the stretches of a scene's mesh are: tubes and sheets.

use std::ops::Range;

use glam::Vec3;
use rustc_hash::FxHashMap;

use crate::segment::point_key;
use crate::{Scene, Vertex};

/// A stretch of an axis that is part of the mesh.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tube {
    /// Its positions among the mesh's vertices, ring by ring from its start to its end.
    pub vertices: Range<u32>,
    /// How many vertices each ring has.
    pub ring_vertices: u32,
    /// Where it is attached.
    pub start: Vec3,
    /// The centre of its last ring.
    pub end: Vec3,
    /// The mean of its radii at both ends.
    pub radius: f32,
    /// The radius of its first ring.
    pub start_radius: f32,
    /// The area round it, if it is one straight segment. Its triangles have more, since they also fill its joint.
    pub area: Option<f32>,
    /// The node of the scene's tree that it ends on.
    pub node: u32,
    /// The node that it starts from. This is the parent of `node`, unless segments are drawn within the tube.
    pub start_node: u32,
    /// The ways from its first vertex to its start, and from its last to its end. With these, its ends can follow
    /// vertices that a program has moved.
    pub(crate) offsets: [Vec3; 2],
}

/// A polygon, ring or patch that is part of the mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sheet {
    /// Its positions among the mesh's vertices.
    pub vertices: Range<u32>,
    /// Where the turtle began it.
    pub base: Vec3,
    /// The node of the scene's tree that carries it.
    pub node: u32,
    /// The way from its first vertex to its base, with which that can follow vertices that a program has moved.
    pub(crate) offset: Vec3,
}

impl Scene {
    /// The vertices of a tube or a sheet. There are none if a program has taken them out of the mesh.
    #[inline]
    pub fn vertices_in(&self, range: &Range<u32>) -> &[Vertex] {
        self.mesh.vertices.get(range.start as usize..range.end as usize).unwrap_or_default()
    }

    /// The tube that one of the mesh's vertices belongs to, if any does.
    pub fn tube_with(&self, vertex: u32) -> Option<&Tube> {
        let first_not_before = self.tubes.partition_point(|tube| tube.vertices.end <= vertex);
        self.tubes.get(first_not_before).filter(|tube| tube.vertices.contains(&vertex))
    }

    /// The pairs of nodes that a sheet is stretched between, as a blade is between its veins: the sheet's own node, and
    /// one whose tip touches a corner. A model may draw veins and polygons apart, so the tree alone cannot tell.
    ///
    /// The scene must fit its tree; see [`Scene::with_fitting_tree`].
    pub fn ties(&self) -> Vec<[u32; 2]> {
        let mut ties = Vec::new();
        if self.sheets.is_empty() {
            return ties;
        }
        let mut tips = FxHashMap::with_capacity_and_hasher(self.tree.nodes().len(), Default::default());
        for (number, node) in (1..).zip(&self.tree.nodes()[1..]) {
            tips.entry(point_key(node.end)).or_insert(number);
        }
        for sheet in &self.sheets {
            let tip = self.tree.node(sheet.node).end;
            let corners = self.vertices_in(&sheet.vertices).iter().map(|vertex| vertex.position);
            let outer_corners = corners.filter(|&corner| corner != sheet.base && corner != tip);
            let veins = outer_corners.filter_map(|corner| tips.get(&point_key(corner)).copied());
            let tied = veins.chain([self.stalk_of(sheet)]).filter(|&node| node != sheet.node);
            ties.extend(tied.map(|node| [sheet.node, node]));
        }
        ties
    }

    /// The node that a sheet's base hangs from. A polygon whose edges are segments names the last of them as its node,
    /// and its stalk is then the parent of the first.
    pub(crate) fn stalk_of(&self, sheet: &Sheet) -> u32 {
        let corners = self.vertices_in(&sheet.vertices);
        let is_outer_corner =
            |point: Vec3| point != sheet.base && corners.iter().any(|corner| corner.position == point);
        let mut edges = self.tree.path_to_ground(sheet.node).take(corners.len()).map(|edge| self.tree.node(edge));
        let first_edge = edges.find(|edge| edge.start == sheet.base && is_outer_corner(edge.end));
        first_edge.map_or(sheet.node, |edge| edge.parent)
    }

    /// Makes one sheet of the mesh's vertices from `first` on.
    #[inline]
    pub fn add_sheet(&mut self, first: usize, base: Vec3, node: u32) {
        let vertices = first as u32..self.mesh.vertices.len() as u32;
        let [first, _] = self.outer_vertices(&vertices).unwrap_or([base; 2]);
        self.sheets.push(Sheet { vertices, base, node, offset: base - first });
    }

    /// Adds a tube whose vertices are in the mesh already.
    #[inline]
    pub fn add_tube(&mut self, mut tube: Tube) {
        let [first, last] = self.outer_vertices(&tube.vertices).unwrap_or([tube.start, tube.end]);
        tube.offsets = [tube.start - first, tube.end - last];
        self.tubes.push(tube);
    }

    /// The positions of the first and the last vertex of a tube or a sheet, if it has any.
    #[inline]
    pub(crate) fn outer_vertices(&self, range: &Range<u32>) -> Option<[Vec3; 2]> {
        let vertices = self.vertices_in(range);
        Some([vertices.first()?.position, vertices.last()?.position])
    }

    /// Measures the offsets of the tubes and sheets again, once both they and their vertices have moved.
    pub(crate) fn renew_offsets(&mut self) {
        for tube in std::mem::take(&mut self.tubes) {
            self.add_tube(tube);
        }
        for mut sheet in std::mem::take(&mut self.sheets) {
            sheet.offset = self.outer_vertices(&sheet.vertices).map_or(Vec3::ZERO, |[first, _]| sheet.base - first);
            self.sheets.push(sheet);
        }
    }

    /// Takes on the tubes and sheets of a scene whose mesh is added next, through `place`, which magnifies by `scale`.
    /// `node` gives the number here of each of that scene's nodes.
    pub(crate) fn append_tubes_and_sheets(
        &mut self,
        later: &Scene,
        scale: f32,
        place: impl Fn(Vec3) -> Vec3,
        node: impl Fn(u32) -> u32,
    ) {
        let first = self.mesh.vertices.len() as u32;
        let moved = |vertices: &Range<u32>| first + vertices.start..first + vertices.end;
        let turned = |point: Vec3, offset: Vec3| place(point) - place(point - offset);
        self.tubes.extend(later.tubes.iter().map(|tube| Tube {
            vertices: moved(&tube.vertices),
            ring_vertices: tube.ring_vertices,
            start: place(tube.start),
            end: place(tube.end),
            radius: tube.radius * scale,
            start_radius: tube.start_radius * scale,
            area: tube.area.map(|area| area * scale * scale),
            node: node(tube.node),
            start_node: node(tube.start_node),
            offsets: [turned(tube.start, tube.offsets[0]), turned(tube.end, tube.offsets[1])],
        }));
        self.sheets.extend(later.sheets.iter().map(|sheet| Sheet {
            vertices: moved(&sheet.vertices),
            base: place(sheet.base),
            node: node(sheet.node),
            offset: turned(sheet.base, sheet.offset),
        }));
    }
}
