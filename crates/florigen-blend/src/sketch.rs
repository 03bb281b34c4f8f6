//! The canvas that keeps a walk, so that it can be blended with another.

use std::ops::Range;

use florigen_turtle::internal::{
    Axis, Canvas, Corner, Figure, Motion, Organ, Origin, Paint, Pose, Ring, Section, Setup, Spot, Stroke,
};
use glam::{DQuat, DVec3, Quat, Vec3};

use super::Extent;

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
pub(super) struct Command {
    pub source: u32,
    pub kind: Kind,
    pub act: Act,
}

/// What must agree for a command to last from one step to the next: its sort, and a detail such as an organ's shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kind(u32);

#[derive(Clone, Copy)]
enum Sort {
    Rotation,
    Move,
    Shift,
    Place,
    Aim,
    Push,
    Pop,
    OpenPolygon,
    Point,
    // The sorts from here on draw something.
    Segment,
    Solid,
    /// Any other organ: a leaf, a petal, a disc.
    Blade,
    Ring,
    Label,
    Tube,
    Polygon,
    Span,
    Patch,
    Spline,
}

impl Kind {
    /// A move that draws.
    pub const SEGMENT: Kind = Kind::of(Sort::Segment);
    pub const SHIFT: Kind = Kind::of(Sort::Shift);
    /// The sort takes the low bits, and the detail the rest.
    const SORT_BITS: u32 = 5;

    const fn of(sort: Sort) -> Kind {
        Kind::detailed(sort, 0)
    }

    const fn detailed(sort: Sort, detail: usize) -> Kind {
        Kind(sort as u32 | (detail as u32) << Self::SORT_BITS)
    }

    pub fn number(self) -> u32 {
        self.0
    }

    fn sort(self) -> u32 {
        self.0 % (1 << Self::SORT_BITS)
    }

    fn is_any_of<const N: usize>(self, sorts: [Sort; N]) -> bool {
        sorts.into_iter().any(|sort| sort as u32 == self.sort())
    }

    pub fn draws(self) -> bool {
        self.sort() >= Sort::Segment as u32
    }

    pub fn is_sheet(self) -> bool {
        self.is_any_of([Sort::Blade, Sort::Polygon, Sort::Patch])
    }

    /// Whether one such command can become several.
    pub fn can_divide(self) -> bool {
        self.is_any_of([Sort::Segment, Sort::Move, Sort::Solid])
    }

    /// Its bit in a set of the kinds that draw, or 0 if it draws nothing. Rarely, two kinds share one.
    pub fn drawing_bit(self) -> u64 {
        u64::from(self.draws()) << (self.0 % 61)
    }
}

/// One step's walk, recorded as a list of commands.
#[derive(Default)]
pub struct Sketch {
    pub(super) commands: Vec<Command>,
    pub(super) strides: Vec<Stride>,
    /// One for each [`Kind::SEGMENT`], in order.
    pub(super) strokes: Vec<Stroke>,
    pub(super) poses: Vec<Pose>,
    pub(super) organs: Vec<Organ>,
    pub(super) rings: Vec<Ring>,
    pub(super) labels: Vec<(String, Paint)>,
    /// The points of tubes, each with the point that its span comes from.
    pub(super) tubes: Vec<(Section, Option<u32>)>,
    pub(super) polygons: Vec<Range<u32>>,
    /// The corners of polygons, each with its point.
    pub(super) spots: Vec<(Paint, u32)>,
    pub(super) figures: Vec<(Figure, Range<usize>)>,
    pub(super) corners: Vec<(Section, u32)>,
    pub(super) points: u32,
    pub(super) extent: Extent,
    pub(super) has_automatic_width: bool,
    last_advance: usize,
}

#[inline]
pub(super) fn add<T>(list: &mut Vec<T>, item: T) -> u32 {
    list.push(item);
    list.len() as u32 - 1
}

impl Stride {
    pub fn straight(length: f32) -> Self {
        Self { before: Quat::IDENTITY, offset: Vec3::Y * length, after: Quat::IDENTITY }
    }
}

impl Sketch {
    /// An empty sketch with room for this many commands.
    pub fn new(setup: &Setup, commands: usize) -> Self {
        let has_automatic_width = setup.automatic_width.is_some();
        Self {
            commands: Vec::with_capacity(commands),
            extent: Extent::new(setup),
            has_automatic_width,
            ..Self::default()
        }
    }

    /// How far a command moves the turtle.
    #[inline]
    pub(super) fn length(&self, command: &Command) -> f32 {
        match command.act {
            Act::Forward(length) => length.abs(),
            Act::Stride(index) => self.strides[index as usize].offset.length(),
            _ => 0.0,
        }
    }

    #[inline(always)]
    fn record(&mut self, source: u32, kind: Kind, act: Act) {
        self.commands.push(Command { source, kind, act });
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
            self.last_advance = self.commands.len();
        }
        let (kind, act) = match motion {
            Motion::Rotate(axis, degrees) => {
                (Kind::detailed(Sort::Rotation, axis as usize), Act::Rotate(axis, degrees))
            }
            Motion::Forward(length) => (Kind::of(Sort::Move), Act::Forward(length)),
            Motion::Advance { from, bent } => (Kind::of(Sort::Move), self.stride(from, bent, pose)),
            Motion::Shift { from } => (Kind::of(Sort::Shift), self.stride(from, pose.rotation, pose)),
            Motion::Place => (Kind::of(Sort::Place), Act::Place(add(&mut self.poses, *pose))),
            Motion::Aim => (Kind::of(Sort::Aim), Act::Aim(add(&mut self.poses, *pose))),
            Motion::Push => (Kind::of(Sort::Push), Act::Push),
            Motion::Pop => (Kind::of(Sort::Pop), Act::Pop),
            Motion::OpenPolygon => (Kind::of(Sort::OpenPolygon), Act::OpenPolygon),
        };
        self.record(source, kind, act);
    }

    #[inline]
    fn segment(&mut self, origin: Origin, start: &Pose, end: DVec3, stroke: &Stroke) {
        self.extent.segment(origin, start, end, stroke);
        self.commands[self.last_advance].kind = Kind::SEGMENT;
        self.strokes.push(*stroke);
    }

    fn organ(&mut self, origin: Origin, pose: &Pose, organ: &Organ) {
        self.extent.organ(origin, pose, organ);
        let act = Act::Organ(add(&mut self.organs, *organ));
        let sort = if self.extent.shapes[organ.shape].is_solid { Sort::Solid } else { Sort::Blade };
        self.record(origin.source, Kind::detailed(sort, 2 * organ.plain_shape() + usize::from(organ.upright)), act);
    }

    fn ring(&mut self, origin: Origin, _: &Pose, ring: &Ring) {
        let act = Act::Ring(add(&mut self.rings, *ring));
        self.record(origin.source, Kind::detailed(Sort::Ring, ring.upright.into()), act);
    }

    fn label(&mut self, origin: Origin, _: &Pose, text: &str, paint: Paint) {
        let act = Act::Label(add(&mut self.labels, (text.to_owned(), paint)));
        self.record(origin.source, Kind::of(Sort::Label), act);
    }

    #[inline]
    fn point(&mut self, source: u32) -> u32 {
        self.record(source, Kind::of(Sort::Point), Act::Point);
        self.next_point()
    }

    fn tube(&mut self, origin: Origin, from: Option<&Corner>, to: &mut Corner) {
        self.extent.tube(origin, from, to);
        let act = Act::Tube(add(&mut self.tubes, (to.section, from.map(|from| from.point))));
        self.record(
            origin.source,
            Kind::detailed(Sort::Tube, 2 * usize::from(to.section.contour) + usize::from(from.is_some())),
            act,
        );
        to.point = self.next_point();
    }

    fn polygon(&mut self, origin: Origin, frame: DQuat, corners: &[Spot]) {
        self.extent.polygon(origin, frame, corners);
        let first = self.spots.len() as u32;
        self.spots.extend(corners.iter().map(|corner| (corner.paint, corner.point)));
        let act = Act::Polygon(add(&mut self.polygons, first..self.spots.len() as u32));
        self.record(origin.source, Kind::of(Sort::Polygon), act);
    }

    fn figure(&mut self, origin: Origin, figure: Figure, corners: &[Corner]) {
        let first = self.corners.len();
        self.corners.extend(corners.iter().map(|corner| (corner.section, corner.point)));
        // Unlike a polygon, a spline cannot gain a corner without changing its form at once.
        let kind = match figure {
            Figure::Span => Kind::of(Sort::Span),
            Figure::Patch { basis, .. } => Kind::detailed(Sort::Patch, basis.into()),
            Figure::Spline { closed } => Kind::detailed(Sort::Spline, 2 * corners.len() + usize::from(closed)),
        };
        let act = Act::Figure(add(&mut self.figures, (figure, first..self.corners.len())));
        self.record(origin.source, kind, act);
    }

    fn bytes(&self) -> usize {
        let motions = size_of_val(&*self.commands) + size_of_val(&*self.strides) + size_of_val(&*self.poses);
        let marks = size_of_val(&*self.strokes) + size_of_val(&*self.organs) + size_of_val(&*self.tubes);
        let corners = size_of_val(&*self.spots) + size_of_val(&*self.corners);
        motions + marks + corners + size_of_val(&*self.rings) + 2 * size_of_val(&*self.labels)
    }
}
