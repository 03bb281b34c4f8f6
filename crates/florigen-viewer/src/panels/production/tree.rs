//! Laying a word out as a small flat tree.
//!
//! A turtle walks the pieces in the plane, y up. It is a diagram and no projection: a pitch is drawn as a turn, and a
//! roll only decides to which side later turns go, so that `[&A] /(180) [&A]` has a branch on each side. Every module
//! takes up a stretch of its own, and branches that would lie on each other are spread apart.

use std::ops::Range;

use florigen_syntax::written::{Role, WrittenModule, WrittenProduction};
use glam::Vec2;

/// The length of a module, in units of a typical segment.
const MODULE_LENGTH: f32 = 0.8;
const DRAWN_LENGTHS: Range<f32> = 0.3..4.0;
/// The angle of a branch that has no turn of its own, or one whose angle is not known.
const USUAL_DEGREES: f32 = 45.0;
const LEAST_DEGREES_APART: f32 = 22.0;

/// Which part of the production a piece is in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Origin {
    Context,
    Predecessor,
    /// The number is the piece's position in the successor.
    Successor(usize),
}

/// A piece with its place. One that takes up no room starts where it ends.
#[derive(Clone)]
pub(super) struct Limb {
    pub piece: WrittenModule,
    pub origin: Origin,
    pub start: Vec2,
    pub end: Vec2,
    /// The direction before a turn, or else of the limb; 0 is up, and left is positive.
    pub degrees: f32,
    /// How far a turn turns.
    pub turns_by: f32,
    /// The last turn since the limb before, by its position in the successor.
    pub turn: Option<usize>,
    /// 1 if a `+` before it turns it to the left in the picture, and -1 if a roll has turned that round.
    pub handedness: f32,
    /// How much of its direction only keeps it off its parent.
    pub splay: f32,
}

pub(super) struct Tree {
    pub limbs: Vec<Limb>,
    /// Where the predecessor or the successor starts.
    pub base: Vec2,
    /// The pieces that it cannot show.
    pub undrawn: Vec<WrittenModule>,
}

#[derive(Clone, Copy, Default)]
struct Turtle {
    place: Vec2,
    degrees: f32,
    roll_degrees: f32,
    turn: Option<usize>,
    /// Whether it is in a branch that has not yet left its parent's direction.
    is_in_line: bool,
}

pub(super) fn direction(degrees: f32) -> Vec2 {
    Vec2::from_angle(degrees.to_radians()).rotate(Vec2::Y)
}

/// The length that is drawn as 1: a power of ten, so that small changes show as they are.
pub(super) fn unit_of(production: &WrittenProduction) -> f32 {
    let moves = production.successor.iter().filter(|piece| piece.has_length());
    let longest = moves.filter_map(|piece| production.amount(piece)).fold(0.0, |a, b: f64| b.abs().max(a));
    if longest > 0.0 { 10f64.powf(longest.log10().round()) as f32 } else { 1.0 }
}

impl Tree {
    /// The predecessor in its context, and the successor in the same.
    pub fn before_and_after(production: &WrittenProduction, unit: f32) -> [Tree; 2] {
        let predecessor = production.predecessor.iter().map(|piece| (piece, Origin::Predecessor)).collect();
        let successor = production.successor.iter().zip((0..).map(Origin::Successor)).collect();
        [predecessor, successor].map(|pieces: Vec<(&WrittenModule, Origin)>| {
            let tree = Tree { limbs: Vec::new(), base: Vec2::ZERO, undrawn: Vec::new() };
            let mut walk = Walk { production, unit, tree, turtle: Turtle::default(), stack: Vec::new() };
            production.left.iter().for_each(|piece| walk.read(piece, Origin::Context));
            walk.tree.base = walk.turtle.place;
            pieces.into_iter().for_each(|(piece, origin)| walk.read(piece, origin));
            production.right.iter().for_each(|piece| walk.read(piece, Origin::Context));
            walk.tree
        })
    }

    /// The lowest and the highest corner.
    pub fn bounds(&self) -> [Vec2; 2] {
        let ends = self.limbs.iter().map(|limb| limb.end);
        ends.fold([Vec2::ZERO, Vec2::Y * MODULE_LENGTH], |[low, high], end| [low.min(end), high.max(end)])
    }
}

struct Walk<'a> {
    production: &'a WrittenProduction,
    unit: f32,
    tree: Tree,
    turtle: Turtle,
    stack: Vec<Turtle>,
}

impl Walk<'_> {
    fn handedness(&self) -> f32 {
        if self.turtle.roll_degrees.to_radians().cos() > -0.01 { 1.0 } else { -1.0 }
    }

    fn read(&mut self, piece: &WrittenModule, origin: Origin) {
        let amount = self.production.amount(piece).map(|amount| amount as f32);
        let mut limb = Limb {
            piece: piece.clone(),
            origin,
            start: self.turtle.place,
            end: self.turtle.place,
            degrees: self.turtle.degrees,
            turns_by: 0.0,
            turn: self.turtle.turn,
            handedness: self.handedness(),
            splay: 0.0,
        };
        match piece.role {
            Role::Open => {
                self.stack.push(self.turtle);
                self.turtle = Turtle { turn: None, is_in_line: true, ..self.turtle };
                return;
            }
            Role::Close => return self.turtle = self.stack.pop().unwrap_or(self.turtle),
            Role::EndRepeat => return,
            Role::Other => return self.tree.undrawn.extend((origin != Origin::Context).then(|| piece.clone())),
            Role::Repeat => {}
            Role::Roll(sign) => self.turtle.roll_degrees += sign * amount.unwrap_or(180.0),
            Role::TurnAround => self.turn(&mut limb, 180.0),
            Role::Turn(sign) => {
                self.turn(&mut limb, sign * self.handedness() * amount.unwrap_or(USUAL_DEGREES));
                self.turtle.turn = if let Origin::Successor(index) = origin { Some(index) } else { None };
            }
            _ if piece.has_length() => {
                let length = amount
                    .filter(|_| matches!(origin, Origin::Successor(_)))
                    .map_or(1.0, |amount| amount.abs() / self.unit);
                self.advance(&mut limb, length.clamp(DRAWN_LENGTHS.start, DRAWN_LENGTHS.end));
            }
            Role::Internode => self.advance(&mut limb, 1.0),
            Role::Sphere => self.advance(&mut limb, MODULE_LENGTH / 2.0),
            _ => self.advance(&mut limb, MODULE_LENGTH),
        }
        self.tree.limbs.push(limb);
    }

    fn turn(&mut self, limb: &mut Limb, degrees: f32) {
        limb.turns_by = degrees;
        self.turtle.degrees += degrees;
        self.turtle.is_in_line = false;
    }

    fn advance(&mut self, limb: &mut Limb, length: f32) {
        let place = self.turtle.place;
        let before = self.turtle.degrees;
        let side = match self.stack.last() {
            Some(parent) if parent.place == place && parent.degrees != before => (before - parent.degrees).signum(),
            _ => -self.handedness(),
        };
        let is_free = |degrees: &f32| {
            let mut siblings = self.tree.limbs.iter().filter(|other| other.start == place && other.end != place);
            siblings.all(|other| {
                direction(other.degrees).angle_to(direction(*degrees)).abs().to_degrees() > 0.5 * LEAST_DEGREES_APART
            })
        };
        // Only a branch gives way, and one with no turn of its own tries both sides.
        let tries: Vec<f32> =
            match (self.turtle.is_in_line, self.stack.last().is_some_and(|parent| parent.place == place)) {
                (true, _) => [1.0, -1.0, 1.7, -1.7, 2.4, -2.4].map(|share| share * side * USUAL_DEGREES).into(),
                (false, true) => (0..6).map(|count| count as f32 * side * LEAST_DEGREES_APART).collect(),
                (false, false) => Vec::new(),
            };
        let degrees = tries.into_iter().map(|splay| before + splay).find(is_free).unwrap_or(before);
        limb.splay = degrees - before;
        limb.degrees = degrees;
        limb.end = place + length * direction(degrees);
        self.turtle = Turtle { place: limb.end, degrees, turn: None, is_in_line: false, ..self.turtle };
    }
}

#[cfg(test)]
mod tests {
    use florigen_growth::Dialect;
    use florigen_syntax::highlight::Highlighting;

    use super::*;

    fn tips(text: &str) -> Vec<Vec2> {
        let production = Highlighting::of(text, Dialect::Lsys, &[]).production_at(text, text.len()).unwrap();
        let [_, after] = Tree::before_and_after(&production, unit_of(&production));
        after.limbs.iter().filter(|limb| limb.start != limb.end).map(|limb| limb.end).collect()
    }

    #[test]
    fn segments_have_their_lengths_and_angles_after_their_context() {
        let wanted = [[0.0, 1.0], [0.0, 3.0], [-1.0, 3.0], [0.5, 3.0], [0.0, 4.0]];
        let found = tips("const a = 45\nF < A > F -> F(20) [+(2*a) F(10)] [-(90) F(5)]");
        assert!(found.len() == 5 && found.iter().zip(wanted).all(|(a, b)| a.abs_diff_eq(b.into(), 1e-5)), "{found:?}");
    }

    #[test]
    fn no_branch_hides_another() {
        for text in ["A -> F [B] [B] [B] A", "A -> [&B] /(72) [&B] /(72) [&B] /(72) [&B] A"] {
            let found = tips(text);
            assert!(
                (0..found.len()).all(|i| found[..i].iter().all(|other| other.distance(found[i]) > 0.2)),
                "{found:?}"
            );
        }
    }
}
