//! The canvas that turns marks into a [`Scene`].

mod finish;
mod packing;
mod polygon;
mod smooth;
mod stunting;
mod tube;

use std::f32::consts::TAU;

use florigen_scene::{Instance, Label, LineStyle, Node, OrganForm, Planting, Scene, Segment, Vertex};
use florigen_shapes::{Patch, SPHERE};
use glam::{DQuat, DVec3, Mat3, Vec2, Vec3};

pub use self::finish::Lengths;
use self::polygon::Polygons;
use self::smooth::Facets;
use self::tube::Outlines;
use crate::mark::{Canvas, Corner, Figure, Motion, Organ, Origin, Paint, Ring, Section, Spot, Stroke};
use crate::pose::Pose;
use crate::setup::Setup;

/// Beyond this, squares and sums of coordinates overflow.
const MAX_COORDINATE: f32 = 1e15;

/// The canvas that makes a scene.
pub struct Builder<'a> {
    setup: &'a Setup,
    scene: Scene,
    polygons: Polygons,
    outlines: Outlines,
    facets: Facets,
    /// How many of the mesh's vertices the scene's bounds hold.
    bounded_vertices: usize,
    /// How many of the first nodes are only copies, of the ground and of nodes that earlier parts draw.
    shared_nodes: usize,
    /// For automatic widths, in place of that of the segments that are drawn.
    pub typical_length: Option<f32>,
}

impl<'a> Builder<'a> {
    /// It starts with an empty scene.
    pub fn new(setup: &'a Setup) -> Self {
        let mut scene = Scene::default();
        scene.line_style = setup.line_style;
        scene.is_jointed = setup.is_jointed;
        scene.shapes = setup.shapes.clone();
        scene.instances = vec![Vec::new(); setup.shapes.len()];
        scene.material_names = setup.material_names.clone();
        scene.textures = setup.textures.clone();
        scene.turtle_bounds = [Vec3::ZERO].into_iter().collect();
        Self {
            setup,
            scene,
            polygons: Polygons::default(),
            outlines: Outlines::default(),
            facets: Facets::default(),
            bounded_vertices: 0,
            shared_nodes: 1,
            typical_length: None,
        }
    }

    /// Forgets what has been drawn, which was only the way to this part. The nodes stay, for the part to hang from.
    pub fn start_part(&mut self) {
        let tree = std::mem::take(&mut self.scene.tree);
        *self = Self::new(self.setup);
        self.shared_nodes = tree.nodes().len();
        self.scene.tree = tree.into_bare();
    }

    /// Geometry that is not finite is left out, and its module remembered.
    #[inline]
    fn accept(&mut self, source: u32, magnitude: f32) -> bool {
        let finite = magnitude < MAX_COORDINATE;
        if !finite {
            self.scene.non_finite.get_or_insert(source);
        }
        finite
    }

    #[inline(always)]
    fn add_segment(&mut self, segment: Segment) {
        self.set_radius(segment.node, 0.5 * (segment.start_radius.abs() + segment.end_radius.abs()));
        self.scene.segments.push(segment);
    }

    #[inline(always)]
    fn set_radius(&mut self, node: u32, radius: f32) {
        self.scene.tree.nodes_mut()[node as usize].radius = radius;
    }

    fn accept_corners<'c>(&mut self, source: u32, corners: impl IntoIterator<Item = &'c Corner>) -> bool {
        let magnitude = |corner: &Corner| {
            let Section { radius, axis_tangents, radius_tangents, .. } = corner.section;
            let tangents = Vec2::from(axis_tangents).abs() + radius_tangents[0].abs() + radius_tangents[1].abs();
            magnitude(&corner.pose) + radius.abs() + tangents.element_sum()
        };
        self.accept(source, corners.into_iter().map(magnitude).sum::<f32>())
    }
}

#[inline]
fn magnitude(pose: &Pose) -> f32 {
    (pose.position.abs().element_sum() + pose.rotation.length_squared()) as f32
}

/// The turtle's left, heading and up.
fn axes(pose: &Pose, upright: bool) -> Mat3 {
    let Mat3 { x_axis, y_axis, z_axis } =
        if upright { Mat3::IDENTITY } else { Mat3::from_quat(pose.rotation.as_quat()) };
    Mat3::from_cols(-x_axis, y_axis, -z_axis)
}

impl Canvas for Builder<'_> {
    #[inline(always)]
    fn motion(&mut self, _: u32, motion: Motion<'_>, pose: &Pose) {
        if matches!(motion, Motion::Forward(_) | Motion::Advance { .. } | Motion::Shift { .. } | Motion::Place) {
            let position = pose.position.as_vec3();
            if !self.scene.turtle_bounds.holds(position, 0.0) && magnitude(pose) < MAX_COORDINATE {
                self.scene.turtle_bounds.include(position, Vec3::ZERO);
            }
        }
    }

    #[inline(always)]
    fn node(&mut self, origin: Origin, start: &Pose, end: DVec3) -> u32 {
        let from = start.position.as_vec3();
        let to = end.as_vec3();
        if !self.accept(origin.source, (from.abs() + to.abs()).element_sum()) {
            return origin.node;
        }
        let mut node = Node::new(origin.node, origin.source, from, to, start.rotation.as_quat());
        node.depth = origin.depth;
        self.scene.tree.add(node)
    }

    #[inline(always)]
    fn segment(&mut self, origin: Origin, start: &Pose, end: DVec3, stroke: &Stroke) {
        let source = origin.source;
        let [start_radius, end_radius] = stroke.widths.map(|width| width / 2.0);
        let from = start.position.as_vec3();
        let to = end.as_vec3();
        if !self.accept(source, (from.abs() + to.abs()).element_sum() + start_radius.abs() + end_radius.abs()) {
            return;
        }
        self.scene.drawn_segments += 1;
        if !stroke.is_round() && self.setup.line_style == LineStyle::Cylinder && self.setup.automatic_width.is_none() {
            return self.prism(origin, start, end, stroke);
        }
        let end_radius = if self.setup.line_style == LineStyle::Pixel { start_radius } else { end_radius };
        let mut segment = Segment::new(from, to, [start_radius, end_radius], 0, source);
        segment.joint = stroke.joint;
        segment.materials = stroke.paints;
        segment.node = origin.node;
        self.add_segment(segment);
    }

    fn organ(&mut self, origin: Origin, pose: &Pose, organ: &Organ) {
        let Origin { source, node, .. } = origin;
        if organ.scale == Vec3::ZERO || !self.accept(source, magnitude(pose) + organ.scale.abs().element_sum()) {
            return;
        }
        let position = pose.position.as_vec3();
        let shape = &self.setup.shapes[organ.shape];
        let axes = axes(pose, organ.upright) * Mat3::from_diagonal(organ.scale);
        if let Some(plant) = self.setup.plant_shapes.iter().position(|&shape| shape == organ.shape) {
            let rotation = pose.rotation.as_quat();
            let scale = organ.scale.x.abs();
            return self.scene.plantings.push(Planting {
                plant,
                age: organ.age,
                position,
                rotation,
                scale,
                source,
                node,
            });
        }
        let reach = shape.reach * organ.scale.abs().max_element();
        let Scene { bounds, turtle_bounds, .. } = &mut self.scene;
        if organ.shape == SPHERE {
            bounds.include(position, Vec3::splat(reach));
        }
        if shape.control_points.is_empty() {
            turtle_bounds.include(position, Vec3::splat(reach));
        }
        let mut instance = Instance::new(axes, position, organ.paint, source);
        if shape.is_pliant {
            self.scene.forms.push(OrganForm { form: organ.form, lift: 0 });
            instance.form = self.scene.forms.len() as u32;
        }
        instance.node = node;
        self.scene.add_organ(organ.shape, instance);
    }

    fn ring(&mut self, origin: Origin, pose: &Pose, ring: &Ring) {
        const SIDES: usize = 32;
        let Origin { source, node, .. } = origin;
        if !self.accept(source, magnitude(pose) + ring.diameter.abs() + ring.width.abs()) {
            return;
        }
        let centre = pose.position.as_vec3();
        let axes = axes(pose, ring.upright);
        let rim = |side: usize| axes * Vec2::from_angle(side as f32 * TAU / SIDES as f32).extend(0.0) / 2.0;
        self.scene.turtle_bounds.include(centre, Vec3::splat(ring.diameter.abs() / 2.0));
        if self.setup.line_style == LineStyle::Pixel {
            let points: Vec<_> =
                (0..=SIDES).map(|side| ((centre + rim(side) * ring.diameter).as_dvec3(), ring.width / 2.0)).collect();
            self.polyline(origin, &points, pose.rotation, ring.paint);
            return;
        }
        let first = self.scene.mesh.vertices.len();
        self.scene.mesh.add_grid(1, SIDES, |row, side| Vertex {
            position: centre + rim(side) * (ring.diameter + (2.0 * row as f32 - 1.0) * ring.width).max(0.0),
            normal: -axes.z_axis,
            uv: Vec2::new(side as f32 / SIDES as f32, row as f32),
            material: ring.paint,
            source,
        });
        self.scene.add_sheet(first, centre, node);
    }

    fn label(&mut self, origin: Origin, pose: &Pose, text: &str, paint: Paint) {
        if self.accept(origin.source, magnitude(pose)) {
            self.scene.labels.push(Label::new(pose.position.as_vec3(), text.to_owned(), paint));
        }
    }

    fn tube(&mut self, origin: Origin, from: Option<&Corner>, to: &mut Corner) {
        if let Some(from) = from
            && self.accept_corners(origin.source, [from, to])
        {
            to.node = self.span(origin, from, to);
        }
    }

    fn polygon(&mut self, origin: Origin, frame: DQuat, corners: &[Spot]) {
        let Origin { source, node, .. } = origin;
        let is_sound = |corner: &Spot| magnitude(&Pose { position: corner.position, rotation: frame }) < MAX_COORDINATE;
        if !corners.iter().all(is_sound) {
            self.scene.non_finite.get_or_insert(source);
        } else if corners.len() >= 3 {
            let first = self.scene.mesh.vertices.len();
            let area = self.polygons.fill(self.setup, source, frame, corners, &mut self.scene.mesh);
            self.scene.add_sheet(first, corners[0].position.as_vec3(), node);
            if !self.setup.conventions.flat_polygons {
                self.facets.add(&self.scene.mesh, first, area);
            }
        }
    }

    fn figure(&mut self, origin: Origin, figure: Figure, corners: &[Corner]) {
        let Origin { source, node, .. } = origin;
        if !corners.iter().all(|corner| self.accept_corners(source, [corner])) {
            return;
        }
        match figure {
            Figure::Span => _ = self.span(Origin { node: corners[1].node, ..origin }, &corners[0], &corners[1]),
            Figure::Spline { closed } => self.spline(origin, corners, closed),
            Figure::Patch { basis, steps } => {
                let points =
                    [0, 4, 8, 12].map(|row| [0, 1, 2, 3].map(|column| corners[row + column].pose.position.as_vec3()));
                let mut patch = Patch::from_basis(points, basis);
                patch.material = corners[0].section.paint;
                let first = self.scene.mesh.vertices.len();
                patch.tessellate(steps.map(usize::from), source, &mut self.scene.mesh);
                self.scene.add_sheet(first, points[0][0], node);
            }
        }
    }

    fn bytes(&self) -> usize {
        self.scene.bytes()
    }
}
