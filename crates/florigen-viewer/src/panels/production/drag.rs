//! Dragging the tip of a limb, which changes the turn before it and its length.

use florigen_syntax::written::{Edit, Role, WrittenProduction};
use glam::Vec2;

use super::picture::Scale;
use super::tree::{Limb, Origin};

/// Smaller movements change nothing, so that a length can be dragged without its angle, and the other way round.
const SLACK_DEGREES: f32 = 6.0;
const SLACK_SHARE: f32 = 0.1;
const ANGLE_STEP: f64 = 5.0;

/// Each moment of a drag is an edit of the text as it was at the start.
pub(super) struct Drag {
    production: WrittenProduction,
    text: String,
    limb: Limb,
    /// These stay as they are, or the tip would run from the pointer.
    pub scales: [Scale; 2],
    pub unit: f32,
}

/// Whether the drag of a limb would change its angle, and its length.
pub(super) fn freedoms(production: &WrittenProduction, limb: &Limb) -> [bool; 2] {
    let Origin::Successor(index) = limb.origin else { return [false; 2] };
    let is_free = production.is_editable && limb.start != limb.end;
    let has_length = limb.piece.has_length() && production.is_adjustable(index);
    [is_free && limb.turn.is_none_or(|turn| production.is_adjustable(turn)), is_free && has_length]
}

impl Drag {
    pub fn new(production: &WrittenProduction, text: &str, limb: &Limb, scales: [Scale; 2], unit: f32) -> Self {
        Self { production: production.clone(), text: text.to_owned(), limb: limb.clone(), scales, unit }
    }

    /// What the production becomes with the tip at a point, and where the limb's piece then starts within it.
    pub fn to(&self, tip: Vec2) -> (String, usize) {
        let [can_turn, can_stretch] = freedoms(&self.production, &self.limb);
        let stretched = self.stretched(tip).filter(|_| can_stretch);
        let turned = self.turned(tip).filter(|_| can_turn);
        let bytes = &self.production.bytes;
        let grown = turned.as_ref().map_or(0, |(old, new)| new.len() as isize - old.len() as isize);
        let mut text = self.text[bytes.clone()].to_owned();
        for (old, new) in stretched.into_iter().chain(turned) {
            text.replace_range(old.start - bytes.start..old.end - bytes.start, &new);
        }
        (text, (self.limb.piece.bytes.start - bytes.start).saturating_add_signed(grown))
    }

    fn stretched(&self, tip: Vec2) -> Option<Edit> {
        let Origin::Successor(index) = self.limb.origin else { return None };
        let share = tip.distance(self.limb.start) / self.limb.end.distance(self.limb.start);
        let old = self.production.amount(&self.limb.piece)?;
        let step = f64::from(self.unit) / 20.0;
        let length =
            if old == 0.0 { f64::from(self.unit * tip.distance(self.limb.start)) } else { old * f64::from(share) };
        let steps = (length.abs() / step).round().max(1.0).copysign(length);
        ((share - 1.0).abs() > SLACK_SHARE).then(|| self.production.set_argument(index, 0, steps * step))
    }

    fn turned(&self, tip: Vec2) -> Option<Edit> {
        let Limb { start, end, origin: Origin::Successor(index), turn, handedness, splay, .. } = self.limb else {
            return None;
        };
        let moved = (end - start).angle_to((tip - start).try_normalize()?).to_degrees();
        let leftwards = f64::from((moved + splay) * handedness);
        let rounded = |degrees: f64| (degrees / ANGLE_STEP).round() * ANGLE_STEP;
        (moved.abs() > SLACK_DEGREES).then_some(())?;
        let Some(turn) = turn else { return Some(self.production.turn_before(index, rounded(leftwards))) };
        let piece = &self.production.successor[turn];
        let Role::Turn(sign) = piece.role else { return None };
        Some(self.production.set_angle(turn, rounded(self.production.amount(piece)? + f64::from(sign) * leftwards)))
    }
}
