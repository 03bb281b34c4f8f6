//! What the turtle does, with every default, tropism and state change already worked out.

use florigen_shapes::Form;
use glam::{DQuat, DVec3, FloatExt, Vec2, Vec3};

use crate::pose::{Axis, Pose};

/// A position in the palette of one walk.
pub type Paint = u32;

/// Where a mark comes from, in the word and in the plant's tree.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// The position in the word of the module being read.
    pub source: u32,
    /// The node that carries it, by the number that the canvas gave that node, or else the ground.
    pub node: u32,
    /// How many brackets are open.
    pub depth: u32,
}

/// How the turtle's pose follows from the pose before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion<'a> {
    Rotate(Axis, f32),
    /// So far along the heading.
    Forward(f32),
    /// A move that tropism or mechanics bends, with the turtle's rotation while it moved.
    Advance {
        from: &'a Pose,
        bent: DQuat,
    },
    /// Any other change that is made relative to the turtle.
    Shift {
        from: &'a Pose,
    },
    /// To a fixed position.
    Place,
    /// To a fixed orientation.
    Aim,
    Push,
    Pop,
    OpenPolygon,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    /// At the base and the tip.
    pub widths: [f32; 2],
    pub paints: [Paint; 2],
    pub joint: f32,
    pub sides: u16,
    /// The texture coordinate at the base and the tip.
    pub along: [f32; 2],
}

impl Stroke {
    /// Stems with more sides than this are drawn round.
    const MOST_ANGULAR_SIDES: u16 = 6;

    /// Whether it has neither corners nor a texture, and so looks the same however the turtle is rolled.
    #[inline(always)]
    pub fn is_round(&self) -> bool {
        self.sides > Self::MOST_ANGULAR_SIDES && self.along[0] == self.along[1]
    }

    /// The stretch between two shares of its length.
    pub fn between(&self, shares: [f32; 2]) -> Stroke {
        let at_shares = |[base, tip]: [f32; 2]| shares.map(|share| base.lerp(tip, share));
        Stroke {
            widths: at_shares(self.widths),
            along: at_shares(self.along),
            paints: shares.map(|share| self.paints[usize::from(share > 0.5)]),
            joint: if shares[0] == 0.0 { self.joint } else { self.joint.min(0.0) },
            sides: self.sides,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Organ {
    pub shape: usize,
    /// Whether `shape` is a [`Surface::whole_shape`](crate::Surface::whole_shape) that differs from the plain one.
    pub is_remapped: bool,
    pub scale: Vec3,
    pub paint: Paint,
    /// For a whole plant that is placed as an organ, how much of its life it has lived.
    pub age: f32,
    /// It counts only if the shape is pliant.
    pub form: Form,
    /// Parallel to the world's axes rather than the turtle's.
    pub upright: bool,
}

impl Organ {
    /// Its shape without an image. An organ stays the same one when it gets an image or loses it.
    pub fn plain_shape(&self) -> usize {
        self.shape - usize::from(self.is_remapped)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ring {
    pub diameter: f32,
    pub width: f32,
    pub paint: Paint,
    pub upright: bool,
}

/// A tube's control point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    pub radius: f32,
    pub paint: Paint,
    pub contour: u16,
    pub sides: u16,
    /// The strips of the span that arrives here.
    pub strips: u16,
    /// The roll from the turtle's frame to the ring's.
    pub roll: f32,
    /// Arriving and leaving.
    pub axis_tangents: [f32; 2],
    pub radius_tangents: [Vec2; 2],
    /// Whether the radius tangents grow with the span's length.
    pub tangents_scale: bool,
    pub along: f32,
}

impl Section {
    pub fn mix(&self, other: &Section, t: f32) -> Section {
        let roll =
            (other.roll - self.roll + std::f32::consts::PI).rem_euclid(std::f32::consts::TAU) - std::f32::consts::PI;
        Section {
            radius: self.radius.lerp(other.radius, t),
            strips: self.strips.max(other.strips),
            sides: self.sides.max(other.sides),
            roll: self.roll + roll * t,
            axis_tangents: [0, 1].map(|i| self.axis_tangents[i].lerp(other.axis_tangents[i], t)),
            radius_tangents: [0, 1].map(|i| self.radius_tangents[i].lerp(other.radius_tangents[i], t)),
            along: self.along.lerp(other.along, t),
            ..*if t < 0.5 { self } else { other }
        }
    }
}

/// A corner of a polygon.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub position: DVec3,
    pub paint: Paint,
    /// What [`Canvas::point`] returned for it.
    pub point: u32,
    /// The node that carries it.
    pub node: u32,
}

/// A point that a tube or a figure passes through.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub pose: Pose,
    pub section: Section,
    /// What [`Canvas::point`] or [`Canvas::tube`] named it.
    pub point: u32,
    /// The node that carries it.
    pub node: u32,
}

impl Corner {
    pub fn ring_rotation(&self) -> DQuat {
        Axis::Roll.rotate_by(self.pose.rotation, self.section.roll.into())
    }
}

/// A curved surface that is drawn through several corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Figure {
    /// The span of a tube between two corners.
    Span,
    /// A uniform B-spline tube, with the corners as its control polygon.
    Spline { closed: bool },
    /// Sixteen corners, row by row.
    Patch { basis: u8, steps: [u8; 2] },
}

/// Where mechanics has put a move that is part of an axis.
#[derive(Clone, Copy, Debug)]
pub struct Limb {
    pub start: Pose,
    pub tip: DQuat,
    /// At the base and the tip, if the pipe model decides them.
    pub widths: Option<[f32; 2]>,
}

/// Receives a walk. `source` is always the position in the word of the module being read.
///
/// The turtle alone knows what carries what. A canvas gives a number to each stretch of an axis that matters to it, and
/// gets that number back in the [`Origin`] of all that the stretch carries.
#[expect(unused_variables, reason = "a canvas ignores what it has no use for")]
pub trait Canvas {
    /// The turtle has changed to `pose`.
    fn motion(&mut self, source: u32, motion: Motion<'_>, pose: &Pose) {}

    /// A move that draws. It gives the number of its node.
    fn node(&mut self, origin: Origin, start: &Pose, end: DVec3) -> u32 {
        origin.node
    }

    /// What the last such move draws, with its own node in `origin`. Its taper may be known only a few motions later.
    fn segment(&mut self, origin: Origin, start: &Pose, end: DVec3, stroke: &Stroke) {}

    /// A move that mechanics can bend: one that draws, or lies within a tube. It gives the number of its node.
    fn limb(
        &mut self,
        origin: Origin,
        start: &Pose,
        length: f32,
        width: f32,
        paint: Paint,
        elasticities: &[f32],
    ) -> u32 {
        origin.node
    }

    /// A weight that hangs here.
    fn load(&mut self, origin: Origin, pose: &Pose, weight: f32) {}

    /// A blade, a solid or another shape, placed at the turtle.
    fn organ(&mut self, origin: Origin, pose: &Pose, organ: &Organ) {}

    /// The outline of a circle round the turtle.
    fn ring(&mut self, origin: Origin, pose: &Pose, ring: &Ring) {}

    /// Text at the turtle.
    fn label(&mut self, origin: Origin, pose: &Pose, text: &str, paint: Paint) {}

    /// A corner of a polygon or a figure that is still open. The result names it.
    fn point(&mut self, source: u32) -> u32 {
        0
    }

    /// A tube reaches `to`, or starts there. The canvas may name that corner, and give it a new node.
    fn tube(&mut self, origin: Origin, from: Option<&Corner>, to: &mut Corner) {}

    /// `frame` is the turtle's rotation at the first corner.
    fn polygon(&mut self, origin: Origin, frame: DQuat, corners: &[Spot]) {}

    /// A curved surface through its corners.
    fn figure(&mut self, origin: Origin, figure: Figure, corners: &[Corner]) {}

    /// The memory used so far.
    fn bytes(&self) -> usize {
        0
    }
}

/// For a walk that only answers queries.
pub struct Nothing;

impl Canvas for Nothing {}
