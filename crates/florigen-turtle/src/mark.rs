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
    /// A turn about one of its own axes, in degrees.
    Rotate(Axis, f32),
    /// A straight move of this length along the heading.
    Forward(f32),
    /// A move that tropism or mechanics bends, with the turtle's rotation while it moved.
    Advance {
        /// Its pose before the move.
        from: &'a Pose,
        /// Its rotation while it moved.
        bent: DQuat,
    },
    /// Any other change that is made relative to the turtle.
    Shift {
        /// Its pose before the change.
        from: &'a Pose,
    },
    /// A jump to a fixed position.
    Place,
    /// A turn to a fixed orientation.
    Aim,
    /// A branch opens, and the pose stays as it is.
    Push,
    /// A branch closes, and the turtle goes back to where that opened.
    Pop,
    /// A polygon or another figure opens, and the pose stays as it is.
    OpenPolygon,
}

/// How a segment looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    /// Its widths at the base and the tip.
    pub widths: [f32; 2],
    /// Its paints at the base and the tip.
    pub paints: [Paint; 2],
    /// The bend from the segment before, as a scene's segment has it.
    pub joint: f32,
    /// How many sides it has.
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

/// A shape that is placed at the turtle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Organ {
    /// A position in the model's shapes.
    pub shape: usize,
    /// Whether `shape` is a [`Surface::whole_shape`](crate::setup::Surface::whole_shape) that differs from the plain one.
    pub is_remapped: bool,
    /// Its size along the turtle's left, heading and up.
    pub scale: Vec3,
    /// Its paint, wherever the shape has none of its own.
    pub paint: Paint,
    /// For a whole plant that is placed as an organ, how much of its life it has lived.
    pub age: f32,
    /// Its form, which counts only if the shape is pliant.
    pub form: Form,
    /// Whether it is parallel to the world's axes rather than the turtle's.
    pub upright: bool,
}

impl Organ {
    /// Its shape without an image. An organ stays the same one when it gets an image or loses it.
    pub fn plain_shape(&self) -> usize {
        self.shape - usize::from(self.is_remapped)
    }
}

/// The outline of a circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ring {
    /// The diameter of the middle of its line.
    pub diameter: f32,
    /// The width of its line.
    pub width: f32,
    /// The paint of its line.
    pub paint: Paint,
    /// Whether it is parallel to the world's axes rather than the turtle's.
    pub upright: bool,
}

/// A tube's control point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// The factor on the contour.
    pub radius: f32,
    /// The paint of the ring here.
    pub paint: Paint,
    /// The number of the cross-section, or 0 for a circle.
    pub contour: u16,
    /// How many sides the ring has.
    pub sides: u16,
    /// The strips of the span that arrives here.
    pub strips: u16,
    /// The roll from the turtle's frame to the ring's.
    pub roll: f32,
    /// The lengths of the axis's tangents, arriving and leaving, as shares of the span's length.
    pub axis_tangents: [f32; 2],
    /// The tangents of the profile, arriving and leaving.
    pub radius_tangents: [Vec2; 2],
    /// Whether the radius tangents grow with the span's length.
    pub tangents_scale: bool,
    /// The texture coordinate along the tube.
    pub along: f32,
}

impl Section {
    /// The control point `t` of the way to another.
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
    /// Where it is.
    pub position: DVec3,
    /// The polygon's paint there.
    pub paint: Paint,
    /// What [`Canvas::point`] returned for it.
    pub point: u32,
}

/// A point that a tube or a figure passes through.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    /// The turtle's pose there.
    pub pose: Pose,
    /// The cross-section there.
    pub section: Section,
    /// What [`Canvas::point`] or [`Canvas::tube`] named it.
    pub point: u32,
    /// The node that carries it.
    pub node: u32,
}

impl Corner {
    /// The rotation of the ring there, which may be rolled from the turtle's.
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
    Spline {
        /// Whether it joins its own start.
        closed: bool,
    },
    /// Sixteen corners, row by row.
    Patch {
        /// cpfg's number for the kind of spline.
        basis: u8,
        /// How many cells it is drawn with, in each direction.
        steps: [u8; 2],
    },
}

/// Where mechanics has put a move that is part of an axis.
#[derive(Clone, Copy, Debug)]
pub struct Limb {
    /// Its base, and the direction of the line to its tip.
    pub start: Pose,
    /// The turtle's rotation at its tip.
    pub tip: DQuat,
    /// Its widths at the base and the tip, if the pipe model decides them.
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

/// The canvas for a walk that only answers queries.
pub struct Nothing;

impl Canvas for Nothing {}
