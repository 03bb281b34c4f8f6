//! The canvas that keeps a walk, so that it can be blended with another.

use std::ops::Range;

use glam::{DQuat, DVec3, Quat, Vec3};

use crate::mark::{Canvas, Corner, Figure, Motion, Organ, Paint, Ring, Section, Spot, Stroke};
use crate::pose::{Axis, Pose};

/// A change of pose: a bend, a move, and another bend, all in the turtle's own frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stride {
    pub before: Quat,
    pub offset: Vec3,
    pub after: Quat,
}

/// Each whole number is a position in the sketch's list for that kind.
#[derive(Clone, Copy, Debug)]
pub(super) enum Act {
    Rotate(Axis, f32),
    Forward(f32),
    Stride(u32),
    Place(u32),
    Aim(u32),
    Push,
    Pop,
    OpenPolygon,
    Point,
    Organ(u32),
    Ring(u32),
    Label(u32),
    Tube(u32),
    Polygon(u32),
    Figure(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub source: u32,
    /// Nodes can last from one step to the next only if their kinds are equal.
    pub kind: u32,
    pub act: Act,
}

/// Kinds from this one up draw something.
pub(super) const FIRST_DRAWING_KIND: u32 = 16;
/// The kind of a move that draws.
pub(super) const SEGMENT: u32 = drawing_kind(0, 0);

#[derive(Default)]
pub struct Sketch {
    pub(super) nodes: Vec<Node>,
    pub(super) strides: Vec<Stride>,
    /// One for each [`SEGMENT`], in order.
    pub(super) strokes: Vec<Stroke>,
    pub(super) poses: Vec<Pose>,
    pub(super) organs: Vec<Organ>,
    pub(super) rings: Vec<Ring>,
    pub(super) labels: Vec<(String, Paint)>,
    /// Each with the point that its span comes from.
    pub(super) tubes: Vec<(Section, Option<u32>)>,
    pub(super) polygons: Vec<Range<u32>>,
    /// Those of polygons, each with its point.
    pub(super) spots: Vec<(Paint, u32)>,
    pub(super) figures: Vec<(Figure, Range<usize>)>,
    pub(super) corners: Vec<(Section, u32)>,
    points: u32,
    last_advance: usize,
}

#[inline]
pub(super) fn add<T>(list: &mut Vec<T>, item: T) -> u32 {
    list.push(item);
    list.len() as u32 - 1
}

/// A drawing kind, from what sort of mark it is and what must not change within it.
const fn drawing_kind(sort: u32, detail: usize) -> u32 {
    FIRST_DRAWING_KIND + sort + 8 * (detail as u32 & 0xff_ffff)
}

impl Stride {
    pub fn straight(length: f32) -> Self {
        Self { before: Quat::IDENTITY, offset: Vec3::Y * length, after: Quat::IDENTITY }
    }
}

impl Sketch {
    pub fn with_capacity(nodes: usize) -> Self {
        Self { nodes: Vec::with_capacity(nodes), ..Self::default() }
    }

    #[inline(always)]
    fn node(&mut self, source: u32, kind: u32, act: Act) {
        self.nodes.push(Node { source, kind, act });
    }

    #[inline]
    fn next_point(&mut self) -> u32 {
        self.points += 1;
        self.points - 1
    }

    fn stride(&mut self, from: &Pose, bent: DQuat, to: &Pose) -> Act {
        let turn = |from: DQuat, to: DQuat| if from == to { Quat::IDENTITY } else { (from.inverse() * to).as_quat() };
        let offset = (bent.inverse() * (to.position - from.position)).as_vec3();
        let stride = Stride { before: turn(from.rotation, bent), offset, after: turn(bent, to.rotation) };
        Act::Stride(add(&mut self.strides, stride))
    }
}

impl Canvas for Sketch {
    #[inline(always)]
    fn motion(&mut self, source: u32, motion: Motion<'_>, pose: &Pose) {
        if matches!(motion, Motion::Forward(_) | Motion::Advance { .. }) {
            self.last_advance = self.nodes.len();
        }
        let (kind, act) = match motion {
            Motion::Rotate(axis, degrees) => (axis as u32, Act::Rotate(axis, degrees)),
            Motion::Forward(length) => (3, Act::Forward(length)),
            Motion::Advance { from, bent } => (3, self.stride(from, bent, pose)),
            Motion::Shift { from } => (4, self.stride(from, pose.rotation, pose)),
            Motion::Place => (5, Act::Place(add(&mut self.poses, *pose))),
            Motion::Aim => (6, Act::Aim(add(&mut self.poses, *pose))),
            Motion::Push => (7, Act::Push),
            Motion::Pop => (8, Act::Pop),
            Motion::OpenPolygon => (9, Act::OpenPolygon),
        };
        self.node(source, kind, act);
    }

    #[inline]
    fn segment(&mut self, _: u32, _: &Pose, _: DVec3, stroke: &Stroke) {
        self.nodes[self.last_advance].kind = SEGMENT;
        self.strokes.push(*stroke);
    }

    fn organ(&mut self, source: u32, _: &Pose, organ: &Organ) {
        let act = Act::Organ(add(&mut self.organs, *organ));
        self.node(source, drawing_kind(1, 2 * organ.shape + usize::from(organ.upright)), act);
    }

    fn ring(&mut self, source: u32, _: &Pose, ring: &Ring) {
        let act = Act::Ring(add(&mut self.rings, *ring));
        self.node(source, drawing_kind(2, ring.upright.into()), act);
    }

    fn label(&mut self, source: u32, _: &Pose, text: &str, paint: Paint) {
        let act = Act::Label(add(&mut self.labels, (text.to_owned(), paint)));
        self.node(source, drawing_kind(3, 0), act);
    }

    #[inline]
    fn point(&mut self, source: u32) -> u32 {
        self.node(source, 10, Act::Point);
        self.next_point()
    }

    fn tube(&mut self, source: u32, from: Option<&Corner>, to: &Corner) -> u32 {
        let act = Act::Tube(add(&mut self.tubes, (to.section, from.map(|from| from.point))));
        self.node(source, drawing_kind(4, 2 * usize::from(to.section.contour) + usize::from(from.is_some())), act);
        self.next_point()
    }

    fn polygon(&mut self, source: u32, _: DQuat, corners: &[Spot]) {
        let first = self.spots.len() as u32;
        self.spots.extend(corners.iter().map(|corner| (corner.paint, corner.point)));
        let act = Act::Polygon(add(&mut self.polygons, first..self.spots.len() as u32));
        self.node(source, drawing_kind(5, 0), act);
    }

    fn figure(&mut self, source: u32, figure: Figure, corners: &[Corner]) {
        let first = self.corners.len();
        self.corners.extend(corners.iter().map(|corner| (corner.section, corner.point)));
        // Unlike a polygon, a spline cannot gain a corner without changing its form at once.
        let detail = match figure {
            Figure::Span => 1,
            Figure::Patch { basis, .. } => 2 + usize::from(basis),
            Figure::Spline { closed } => 300 + 2 * corners.len() + usize::from(closed),
        };
        let act = Act::Figure(add(&mut self.figures, (figure, first..self.corners.len())));
        self.node(source, drawing_kind(5, detail), act);
    }

    fn bytes(&self) -> usize {
        let motions = size_of_val(&*self.nodes) + size_of_val(&*self.strides) + size_of_val(&*self.poses);
        let marks = size_of_val(&*self.strokes) + size_of_val(&*self.organs) + size_of_val(&*self.tubes);
        let corners = size_of_val(&*self.spots) + size_of_val(&*self.corners);
        motions + marks + corners + size_of_val(&*self.rings) + 2 * size_of_val(&*self.labels)
    }
}
