//! What is drawn, with no trace of how it grew.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use florigen_shapes::{Bounds, Lift, Mesh, Shape, Vertex};
use glam::{Mat3, Vec3};

use crate::{Anchor, Material, OrganForm, Planting, Segment, Sheet, Texture, Tree, Tube};

/// A plant at one moment, in the model's coordinates, with y up.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scene {
    /// Tapered cylinders, or lines, as [`Scene::line_style`] says.
    pub segments: Vec<Segment>,
    /// How the segments are drawn.
    pub line_style: LineStyle,
    /// The forms that organs share: the sphere, the disc, blades, solids, and surfaces of bicubic patches.
    pub shapes: Arc<[Shape]>,
    /// For each shape, where it is drawn.
    pub instances: Vec<Vec<Instance>>,
    /// Polygons, tubes, and everything else that has a form of its own.
    pub mesh: Mesh,
    /// Text at points in space.
    pub labels: Vec<Label>,
    /// What the `material` numbers refer to.
    pub materials: Vec<Material>,
    /// What [`Material::name`] refers to.
    pub material_names: Arc<[String]>,
    /// What [`Material::texture`] refers to.
    pub textures: Arc<[Texture]>,
    /// The bounds of all geometry.
    pub bounds: Bounds,
    /// What cpfg frames: the turtle's positions and the organs' control points, without line widths.
    pub turtle_bounds: Bounds,
    /// How many `F` and `G` were drawn, as segments or as part of the mesh.
    pub drawn_segments: usize,
    /// A module whose geometry was left out because it was not finite.
    pub non_finite: Option<u32>,
    /// Other models that are still to be grown and added.
    pub plantings: Vec<Planting>,
    /// What carries what. A program that edits the geometry need not keep this up to date; see
    /// [`Scene::with_fitting_tree`].
    pub tree: Tree,
    /// The stretches of the mesh that are axes, in the order of their vertices.
    pub tubes: Vec<Tube>,
    /// The stretches of the mesh that are polygons, rings and patches, in the order of their vertices.
    pub sheets: Vec<Sheet>,
    /// What [`Instance::form`] refers to; see [`Scene::organ_meshes`].
    pub forms: Vec<OrganForm>,
    /// What [`OrganForm::lift`] refers to.
    pub lifts: Vec<Lift>,
    /// Whether segments are drawn as plain cones, and not joined into smooth axes.
    pub is_jointed: bool,
    /// See [`Scene::set_anchors`].
    pub(crate) copied_anchors: Vec<Anchor>,
}

/// How segments are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineStyle {
    /// Solid, with a radius in the model's units.
    #[default]
    Cylinder,
    /// Flat and turned to the camera, with a radius in the model's units.
    Ribbon,
    /// Unlit, with a radius in pixels.
    Pixel,
}

/// One placing of a [`Shape`].
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct Instance {
    /// Where the shape's x, y and z axes point, and how long they are.
    pub axes: Mat3,
    /// Where the shape's origin lies.
    pub position: Vec3,
    /// A position in [`Scene::materials`].
    pub material: u32,
    /// The position in the word of the module that drew it.
    pub source: u32,
    /// A position in the scene's forms counted from 1, or 0 if it has its shape's.
    pub form: u32,
    /// The node of [`Scene::tree`] that carries it.
    pub node: u32,
}

impl Instance {
    /// An organ that has the form of its shape.
    #[inline]
    pub fn new(axes: Mat3, position: Vec3, material: u32, source: u32) -> Self {
        Self { axes, position, material, source, form: 0, node: Tree::GROUND }
    }

    /// The length of its longest axis.
    #[inline]
    pub fn size(&self) -> f32 {
        let Mat3 { x_axis, y_axis, z_axis } = self.axes;
        x_axis.length_squared().max(y_axis.length_squared()).max(z_axis.length_squared()).sqrt()
    }

    /// A vertex of the shape, in the scene's coordinates.
    pub fn place(&self, vertex: &Vertex) -> Vertex {
        let Mat3 { x_axis: x, y_axis: y, z_axis: z } = self.axes;
        let normal = Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * vertex.normal;
        Vertex {
            position: self.position + self.axes * vertex.position,
            normal: normal.normalize_or(Vec3::Y),
            uv: vertex.uv,
            material: if vertex.material == Vertex::INHERITED { self.material } else { vertex.material },
            source: self.source,
        }
    }
}

/// Text that faces the viewer and keeps its size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Label {
    /// Where its baseline starts.
    pub position: Vec3,
    /// What it says.
    pub text: String,
    /// A position in [`Scene::materials`].
    pub material: u32,
}

impl Label {
    /// `material` is a position in [`Scene::materials`].
    pub fn new(position: Vec3, text: String, material: u32) -> Self {
        Self { position, text, material }
    }
}

impl Scene {
    /// Between two steps, `source` numbers refer to the later step's word; those of parts that
    /// are being shed refer to the earlier one's, and have this added.
    pub const LEAVING: u32 = 1 << 31;

    /// A scene of triangles alone.
    pub fn from_mesh(mesh: Mesh, materials: Vec<Material>) -> Scene {
        let bounds = mesh.bounds();
        Scene { mesh, materials, bounds, turtle_bounds: bounds, ..Scene::default() }
    }

    /// Whether there is nothing to see.
    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty() && self.labels.is_empty()
    }

    /// Adds an organ that names its node. `shape` is a position in [`Scene::shapes`].
    #[inline]
    pub fn add_organ(&mut self, shape: usize, organ: Instance) {
        self.instances[shape].push(organ);
        self.tree.organs += 1;
    }

    /// Each shape with each of its instances.
    pub fn organs(&self) -> impl Iterator<Item = (&Shape, &Instance)> {
        self.shapes.iter().zip(&self.instances).flat_map(|(shape, placed)| placed.iter().map(move |one| (shape, one)))
    }

    /// Whether its segments are drawn as [`Scene::wood`]. More than a million are not, since joining them would take
    /// longer than drawing them.
    pub fn is_smooth(&self) -> bool {
        self.line_style == LineStyle::Cylinder && !self.is_jointed && self.segments.len() <= 1_000_000
    }

    /// The triangles of the whole scene at full detail, with each segment as a plain cone. An export has more, for
    /// undersides and for smooth wood.
    pub fn triangles(&self) -> usize {
        let of_shapes =
            self.shapes.iter().zip(&self.instances).map(|(shape, placed)| shape.mesh.triangles.len() * placed.len());
        let of_segments = self.segments.iter().map(|segment| segment.triangles(self.line_style));
        self.mesh.triangles.len() + of_shapes.sum::<usize>() + of_segments.sum::<usize>()
    }

    /// The positions in [`Scene::materials`] of those that any geometry has, in order.
    pub fn used_materials(&self) -> Vec<u32> {
        let mut used = vec![false; self.materials.len()];
        let drawn = self.shapes.iter().zip(&self.instances).filter(|(_, placed)| !placed.is_empty());
        let vertices =
            drawn.flat_map(|(shape, _)| &shape.mesh.vertices).chain(&self.mesh.vertices).map(|vertex| vertex.material);
        let placed = self.instances.iter().flatten().map(|instance| instance.material);
        for material in self.segments.iter().flat_map(|segment| segment.materials).chain(placed).chain(vertices) {
            if let Some(used) = used.get_mut(material as usize) {
                *used = true;
            }
        }
        (0..).zip(used).filter_map(|(material, used)| used.then_some(material)).collect()
    }

    /// The memory that the geometry takes. The tree, with the segments' numbers in it, is not counted.
    pub fn bytes(&self) -> usize {
        let instances: usize = self.instances.iter().map(|placed| size_of_val(&**placed)).sum();
        let mesh = size_of_val(&*self.mesh.vertices) + size_of_val(&*self.mesh.triangles);
        self.segments.len() * (size_of::<Segment>() - size_of::<u32>())
            + size_of_val(&*self.plantings)
            + size_of_val(&*self.tubes)
            + size_of_val(&*self.sheets)
            + size_of_val(&*self.copied_anchors)
            + size_of_val(&*self.forms)
            + size_of_val(&*self.lifts)
            + instances
            + mesh
            + size_of_val(&*self.materials)
            + 2 * size_of_val(&*self.labels)
    }
}
