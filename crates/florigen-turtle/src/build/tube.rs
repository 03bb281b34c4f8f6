//! Generalized cylinders: a contour swept along a curved axis.

use std::f32::consts::{PI, TAU};
use std::ops::{Add, Mul};

use florigen_scene::{LineStyle, Segment, Tube, Vertex};
use glam::{DQuat, DVec3, FloatExt, Vec2, Vec3, Vec3A};
use rustc_hash::FxHashMap;

use super::Builder;
use crate::mark::{Corner, Paint, Section, Stroke};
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
    pub(super) fn span(&mut self, source: u32, from: &Corner, to: &Corner) {
        let (start, end) = (&from.section, &to.section);
        let length = from.pose.position.distance(to.pose.position);
        if length < MIN_SPAN {
            return;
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
        self.sweep(source, &(0..=end.strips).map(hoop).collect::<Vec<_>>(), [start, end]);
    }

    pub(super) fn spline(&mut self, source: u32, corners: &[Corner], closed: bool) {
        let spans = if closed && corners.len() >= 3 { corners.len() } else { corners.len().saturating_sub(3) };
        let Some(mut rotation) = corners.first().map(|corner| corner.pose.rotation) else { return };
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
            self.sweep(source, &(0..=b.section.strips).map(hoop).collect::<Vec<_>>(), [&b.section, &c.section]);
        }
    }

    /// A segment that has few sides or a texture, and so needs triangles of its own.
    pub(super) fn prism(&mut self, source: u32, start: &Pose, end: DVec3, stroke: &Stroke) {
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
        self.skin(source, start.position, &hoops, [outline; 2], stroke.paints, stroke.along);
        if let Some(tube) = self.scene.order.tubes.last_mut() {
            tube.area = Some(lateral_area(stroke, length));
        }
    }

    pub(super) fn polyline(&mut self, source: u32, points: &[(Vec3, f32)], paint: Paint) {
        self.scene.segments.extend(points.windows(2).map(|pair| {
            let [(start, start_radius), (end, end_radius)] = [pair[0], pair[1]];
            let mut segment = Segment::new(start, end, [start_radius, end_radius], paint, source);
            segment.joint = -1.0;
            segment
        }));
    }

    fn sweep(&mut self, source: u32, hoops: &[Hoop], [start, end]: [&Section; 2]) {
        if self.setup.line_style != LineStyle::Cylinder {
            let points: Vec<_> = hoops.iter().map(|hoop| (hoop.centre.as_vec3(), hoop.radius)).collect();
            for &(point, _) in points.iter() {
                self.scene.turtle_bounds.include(point, Vec3::ZERO);
            }
            return self.polyline(source, &points, start.paint);
        }
        let outlines = [start, end].map(|section| self.outlines.number(self.setup, section.contour, end.sides));
        let first = self.scene.mesh.vertices.len();
        let paint = if self.setup.spans_take_first_colour { start.paint } else { end.paint };
        self.skin(source, hoops[0].centre, hoops, outlines, [paint; 2], [start.along, end.along]);
        let added = self.scene.mesh.vertices[first..].iter().map(|vertex| vertex.position);
        self.scene.turtle_bounds = self.scene.turtle_bounds.union(added.collect());
    }

    /// `start` is where it is attached, which may lie beyond its first hoop.
    fn skin(
        &mut self,
        source: u32,
        start: DVec3,
        hoops: &[Hoop],
        outlines: [usize; 2],
        paints: [Paint; 2],
        along: [f32; 2],
    ) {
        let outlines = outlines.map(|number| &self.outlines.all[number]);
        let sides = outlines[0].len() - 1;
        // A negative radius turns the contour half way round.
        let outward = hoops.iter().map(|hoop| hoop.radius).sum::<f32>().signum();
        let (first, last) = (self.scene.mesh.vertices.len() as u32, &hoops[hoops.len() - 1]);
        self.scene.order.tubes.push(Tube {
            vertices: first..first + (hoops.len() * (sides + 1)) as u32,
            ring_vertices: sides as u32 + 1,
            start: start.as_vec3(),
            end: last.centre.as_vec3(),
            radius: hoops[0].radius.abs().midpoint(last.radius.abs()),
            start_radius: hoops[0].radius.abs(),
            area: None,
            segments_before: self.scene.segments.len() as u32,
        });
        let mesh = &mut self.scene.mesh;
        mesh.add_cells(hoops.len() - 1, sides);
        for (row, hoop) in hoops.iter().enumerate() {
            let pose = Pose { position: hoop.centre, rotation: hoop.rotation };
            let [centre, x, y, z] =
                [hoop.centre, pose.up(), -pose.left(), pose.heading()].map(|vector| Vec3A::from(vector.as_vec3()));
            let (material, flare) = (paints[usize::from(row > 0)], z * hoop.flare);
            let v = if along[0] == along[1] { 1.0 } else { along[0].lerp(along[1], hoop.t) };
            // The contour runs clockwise about the heading, so it is read backwards.
            let contour = outlines[0].iter().rev().zip(outlines[1].iter().rev()).enumerate();
            mesh.vertices.extend(contour.map(|(side, (&(p0, n0), &(p1, n1)))| {
                let (point, normal) = (p0.lerp(p1, hoop.t), n0.lerp(n1, hoop.t) * outward);
                Vertex {
                    position: (centre + (x * point.x + y * point.y) * hoop.radius).into(),
                    normal: (x * normal.x + y * normal.y - flare * normal.dot(point)).normalize_or(x).into(),
                    uv: Vec2::new(side as u16 as f32 / sides as f32, v),
                    material,
                    source,
                }
            }));
        }
    }
}
