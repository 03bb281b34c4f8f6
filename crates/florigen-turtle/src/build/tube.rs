//! Generalized cylinders: a contour swept along a curved axis.

use std::f32::consts::{PI, TAU};
use std::ops::{Add, Mul};

use florigen_scene::{LineStyle, Segment, Tube, Vertex};
use glam::{DQuat, DVec3, FloatExt, Vec2, Vec3, Vec3A};
use rustc_hash::FxHashMap;

use super::Builder;
use crate::mark::{Canvas, Corner, Origin, Paint, Section, Stroke};
use crate::pose::{Axis, Pose, roll_between, swung_to};
use crate::setup::Setup;

const MIN_SPAN: f64 = 1e-5;

/// A contour's points, each with its outward normal.
type Outline = Vec<(Vec2, Vec2)>;

#[derive(Default)]
pub(super) struct Outlines {
    all: Vec<Outline>,
    numbers: FxHashMap<(u16, u16), usize>,
}

impl Outlines {
    fn number(&mut self, setup: &Setup, contour: u16, sides: u16) -> usize {
        let make = || {
            let last = usize::from(sides);
            let (points, closed): (Vec<Vec2>, bool) = match setup.contours.get(&contour) {
                Some(contour) => ((contour.outline)(last), contour.closed),
                None => ((0..=last).map(|side| Vec2::from_angle(side as f32 * TAU / last as f32)).collect(), true),
            };
            let normal = |i: usize| {
                let (before, after) =
                    if closed { ((i + last - 1) % last, (i + 1) % last) } else { (i.max(1) - 1, last.min(i + 1)) };
                (points[before] - points[after]).perp().normalize_or(Vec2::X)
            };
            self.all.push((0..=last).map(|i| (points[i], normal(i))).collect());
            self.all.len() - 1
        };
        *self.numbers.entry((contour, sides)).or_insert_with(make)
    }
}

/// One cross-section of a span.
struct Hoop {
    centre: DVec3,
    rotation: DQuat,
    radius: f32,
    /// The change of radius per unit of length.
    flare: f32,
    /// How far along the span it lies.
    t: f32,
}

/// The value and the derivative of a cubic Hermite curve.
fn hermite<V: Copy + Add<Output = V> + Mul<f64, Output = V>>([p0, m0, p1, m1]: [V; 4], t: f64) -> (V, V) {
    let s = 1.0 - t;
    let value = p0 * (s * s * (1.0 + 2.0 * t)) + m0 * (t * s * s) + p1 * (t * t * (3.0 - 2.0 * t)) + m1 * (-t * t * s);
    let slope = p0 * (-6.0 * t * s) + m0 * (s * (1.0 - 3.0 * t)) + p1 * (6.0 * t * s) + m1 * (t * (3.0 * t - 2.0));
    (value, slope)
}

/// The area round a straight segment. One that only its texture keeps from being round counts as round.
fn lateral_area(stroke: &Stroke, length: f32) -> f32 {
    let [base, tip] = stroke.widths.map(|width| width.abs() / 2.0);
    let untextured = Stroke { along: [0.0; 2], ..*stroke };
    if untextured.is_round() {
        return PI * (base + tip) * length.hypot(base - tip);
    }
    let sides = f32::from(stroke.sides);
    let (half_side, apothem) = (PI / sides).sin_cos();
    sides * half_side * (base + tip) * length.hypot(apothem * (base - tip))
}

impl Builder<'_> {
    /// `origin` has the node that carries its end. The result is the node that goes on from there.
    pub(super) fn span(&mut self, origin: Origin, from: &Corner, to: &Corner) -> u32 {
        let start = &from.section;
        let end = &to.section;
        let length = from.pose.position.distance(to.pose.position);
        if length < MIN_SPAN {
            return origin.node;
        }
        let tangent = |corner: &Corner, side: usize| {
            corner.pose.heading() * length * f64::from(corner.section.axis_tangents[side])
        };
        let axis = [from.pose.position, tangent(from, 1), to.pose.position, tangent(to, 0)];
        let radius_tangent = |section: &Section, side: usize| match section.radius_tangents[side] {
            Vec2::ZERO => Vec2::new(1.0, end.radius - start.radius),
            given => given * Vec2::new(1.0, if section.tangents_scale { length as f32 } else { 1.0 }),
        };
        let profile = [
            Vec2::new(0.0, start.radius),
            radius_tangent(start, 1),
            Vec2::new(1.0, end.radius),
            radius_tangent(end, 0),
        ];
        let first = from.ring_rotation();
        let twist = roll_between(swung_to(first, to.pose.heading()), to.ring_rotation());
        let hoop = |strip: u16| {
            let (point, slope) =
                hermite(profile.map(|point| point.as_dvec2()), f64::from(strip) / f64::from(end.strips));
            let (centre, direction) = hermite(axis, point.x);
            let heading = direction.try_normalize().unwrap_or((to.pose.position - from.pose.position) / length);
            let rotation = Axis::Roll.rotate_by(swung_to(first, heading), twist * point.x);
            let flare = slope.y / (slope.x * direction.length()).max(1e-3 * length);
            Hoop { centre, rotation, radius: point.y as f32, flare: flare as f32, t: point.x as f32 }
        };
        self.sweep(origin, from.node, &(0..=end.strips).map(hoop).collect::<Vec<_>>(), [start, end])
    }

    pub(super) fn spline(&mut self, origin: Origin, corners: &[Corner], closed: bool) {
        let spans = if closed && corners.len() >= 3 { corners.len() } else { corners.len().saturating_sub(3) };
        let Some(mut rotation) = corners.first().map(|corner| corner.pose.rotation) else { return };
        let mut start_node = corners.get(1).map_or(origin.node, |corner| corner.node);
        for span in 0..spans {
            let [a, b, c, d] = [0, 1, 2, 3].map(|i| &corners[(span + i) % corners.len()]);
            let [p, q, r, s] = [a, b, c, d].map(|corner| corner.pose.position.extend(corner.section.radius.into()));
            let curve = [(p + 4.0 * q + r) / 6.0, (r - p) / 2.0, (q + 4.0 * r + s) / 6.0, (s - q) / 2.0];
            let hoop = |strip: u16| {
                let t = f64::from(strip) / f64::from(b.section.strips);
                let (point, slope) = hermite(curve, t);
                rotation = slope.truncate().try_normalize().map_or(rotation, |heading| swung_to(rotation, heading));
                let flare = slope.w / slope.truncate().length().max(MIN_SPAN);
                Hoop { centre: point.truncate(), rotation, radius: point.w as f32, flare: flare as f32, t: t as f32 }
            };
            let hoops: Vec<Hoop> = (0..=b.section.strips).map(hoop).collect();
            // Unless segments lead from one control point to the next, each span carries the one after it.
            let node = if b.node == c.node { start_node } else { c.node };
            start_node = self.sweep(Origin { node, ..origin }, start_node, &hoops, [&b.section, &c.section]);
        }
    }

    /// A segment that has few sides or a texture, and so needs triangles of its own.
    pub(super) fn prism(&mut self, origin: Origin, start: &Pose, end: DVec3, stroke: &Stroke) {
        let length = start.position.distance(end).max(MIN_SPAN) as f32;
        let flare = (stroke.widths[1] - stroke.widths[0]) / 2.0 / length;
        let hoop = |i: usize, centre| Hoop {
            centre,
            rotation: start.rotation,
            radius: stroke.widths[i] / 2.0,
            flare,
            t: i as f32,
        };
        // A closed stem reaches back into the one before it, to fill the joint.
        let overlap = start.heading() * f64::from(stroke.widths[0] / 2.0 * (stroke.joint.max(0.0) / 2.0).tan());
        let outline = self.outlines.number(self.setup, 0, stroke.sides);
        let hoops = [hoop(0, start.position - overlap), hoop(1, end)];
        let mut tube = self.skin(origin.source, &hoops, [outline; 2], stroke.paints, stroke.along);
        tube.start = start.position.as_vec3();
        tube.area = Some(lateral_area(stroke, length));
        self.add_tube(tube, self.scene.tree.node(origin.node).parent, origin.node);
    }

    /// Segments from each point to the next, with a radius at each point. The result is the last one's node.
    pub(super) fn polyline(&mut self, mut origin: Origin, points: &[(DVec3, f32)], frame: DQuat, paint: Paint) -> u32 {
        for &[(start, start_radius), (end, end_radius)] in points.array_windows() {
            let rotation = (end - start).try_normalize().map_or(frame, |heading| swung_to(frame, heading));
            origin.node = self.node(origin, &Pose { position: start, rotation }, end);
            let radii = [start_radius, end_radius];
            let mut segment = Segment::new(start.as_vec3(), end.as_vec3(), radii, paint, origin.source);
            segment.joint = -1.0;
            segment.node = origin.node;
            self.add_segment(segment);
        }
        origin.node
    }

    fn add_tube(&mut self, mut tube: Tube, start_node: u32, node: u32) {
        tube.start_node = start_node;
        tube.node = node;
        self.set_radius(node, tube.radius);
        self.scene.add_tube(tube);
    }

    /// Draws a span from `start_node` to the node in `origin`, and gives the node that goes on from its end.
    fn sweep(&mut self, origin: Origin, start_node: u32, hoops: &[Hoop], [start, end]: [&Section; 2]) -> u32 {
        let first_hoop = &hoops[0];
        let last_hoop = &hoops[hoops.len() - 1];
        // Segments that are drawn within a span are the axis there, so the span's own node only marks its end.
        let has_segments = origin.node != start_node;
        let base = if has_segments { last_hoop } else { first_hoop };
        let base = Pose { position: base.centre, rotation: base.rotation };
        if self.setup.line_style != LineStyle::Cylinder {
            let points: Vec<_> = hoops.iter().map(|hoop| (hoop.centre, hoop.radius)).collect();
            for (point, _) in &points {
                self.scene.turtle_bounds.include(point.as_vec3(), Vec3::ZERO);
            }
            let last = self.polyline(Origin { node: start_node, ..origin }, &points, first_hoop.rotation, start.paint);
            return if has_segments { self.node(origin, &base, last_hoop.centre) } else { last };
        }
        let outlines = [start, end].map(|section| self.outlines.number(self.setup, section.contour, end.sides));
        let paint = if self.setup.spans_take_first_colour { start.paint } else { end.paint };
        let tube = self.skin(origin.source, hoops, outlines, [paint; 2], [start.along, end.along]);
        let added = self.scene.vertices_in(&tube.vertices).iter().map(|vertex| vertex.position);
        self.scene.turtle_bounds = self.scene.turtle_bounds.union(added.collect());
        let node = self.node(origin, &base, last_hoop.centre);
        self.add_tube(tube, start_node, node);
        node
    }

    /// Adds the triangles over some hoops to the mesh. The tube that they make has no nodes yet.
    fn skin(&mut self, source: u32, hoops: &[Hoop], outlines: [usize; 2], paints: [Paint; 2], along: [f32; 2]) -> Tube {
        let outlines = outlines.map(|number| &self.outlines.all[number]);
        let sides = outlines[0].len() - 1;
        // A negative radius turns the contour half way round.
        let outward = hoops.iter().map(|hoop| hoop.radius).sum::<f32>().signum();
        let first = self.scene.mesh.vertices.len() as u32;
        let last_hoop = &hoops[hoops.len() - 1];
        let mut tube = Tube::default();
        tube.vertices = first..first + (hoops.len() * (sides + 1)) as u32;
        tube.ring_vertices = sides as u32 + 1;
        tube.start = hoops[0].centre.as_vec3();
        tube.end = last_hoop.centre.as_vec3();
        tube.start_radius = hoops[0].radius.abs();
        tube.radius = tube.start_radius.midpoint(last_hoop.radius.abs());
        let mesh = &mut self.scene.mesh;
        mesh.add_cells(hoops.len() - 1, sides);
        for (row, hoop) in hoops.iter().enumerate() {
            let pose = Pose { position: hoop.centre, rotation: hoop.rotation };
            let [centre, x, y, z] =
                [hoop.centre, pose.up(), -pose.left(), pose.heading()].map(|vector| Vec3A::from(vector.as_vec3()));
            let material = paints[usize::from(row > 0)];
            let flare = z * hoop.flare;
            let v = if along[0] == along[1] { 1.0 } else { along[0].lerp(along[1], hoop.t) };
            // The contour runs clockwise about the heading, so it is read backwards.
            let contour = outlines[0].iter().rev().zip(outlines[1].iter().rev()).enumerate();
            mesh.vertices.extend(contour.map(|(side, (&(p0, n0), &(p1, n1)))| {
                let point = p0.lerp(p1, hoop.t);
                let normal = n0.lerp(n1, hoop.t) * outward;
                Vertex {
                    position: (centre + (x * point.x + y * point.y) * hoop.radius).into(),
                    normal: (x * normal.x + y * normal.y - flare * normal.dot(point)).normalize_or(x).into(),
                    uv: Vec2::new(side as u16 as f32 / sides as f32, v),
                    material,
                    source,
                }
            }));
        }
        tube
    }
}
