//! The segments that moves draw: their widths and paints on each side.

use florigen_turtle::internal::Stroke;

use super::{Change, Planner};
use crate::plan::{Presence, Stem, Step, Wipe};
use crate::sketch::{Command, Kind, add};

/// In degrees. A stem that leaves at a sharper angle cannot start as thick as its neighbours without showing.
const SHARPEST_HIDDEN_BEND: f32 = 30.0;

impl Planner<'_> {
    /// Whether the next move looks the same however the turtle is rolled.
    pub(super) fn is_round(&self, command: &Command, change: Change) -> bool {
        command.kind != Kind::SEGMENT || change.sides().iter().all(|&side| self.sides[side].peek_stroke().is_round())
    }

    /// Notes a move, and says whether it has added a stem.
    #[inline(always)]
    pub(super) fn advance(&mut self, newer: &Command, change: Change) -> bool {
        if newer.kind != Kind::SEGMENT {
            self.each_side(change, |side| side.leave_stem());
            return false;
        }
        let [first, last] = change.sides();
        let old = self.sides[first].next_stroke(&mut self.plan.stems);
        let new = if first == last { old } else { self.sides[last].next_stroke(&mut self.plan.stems) };
        self.add_stem([old, new], newer, change)
    }

    #[inline(always)]
    pub(super) fn add_stem(&mut self, [old, new]: [&Stroke; 2], newer: &Command, change: Change) -> bool {
        if !change.draws {
            self.extend_axis(newer, change);
            return false;
        }
        let mut hidden_width = 0.0;
        if change.presence != Presence::Lasting && !change.is_rigid && self.turning.bend() < SHARPEST_HIDDEN_BEND {
            let other = &mut self.sides[1 - change.presence as usize];
            other.hiding.push(self.plan.stems.len() as u32);
            hidden_width = other.width.max(0.0);
        }
        let stem = Stem {
            widths: [old.widths, new.widths],
            along: [old.along, new.along],
            joints: [old.joint, new.joint],
            sides: [old.sides, new.sides],
            paints: [
                self.paint_pair([old.paints[0], new.paints[0]], change),
                self.paint_pair([old.paints[1], new.paints[1]], change),
            ],
            hidden_width,
        };
        self.plan.stems.push(self.mark(stem, newer, change));
        self.extend_axis(newer, change);
        true
    }

    /// Comes before a lasting segment, which may be one that a signal passes through.
    #[inline(never)]
    pub(super) fn note_front(&mut self, command: usize, change: Change) {
        self.fronts = &self.fronts[self.fronts.iter().take_while(|front| front.command < command).count()..];
        let Some((front, rest)) = self.fronts.split_first().filter(|(front, _)| front.command == command) else {
            return;
        };
        self.fronts = rest;
        if change.draws {
            let [old, new] = [0, 1].map(|side| self.sides[side].peek_stroke().paints);
            let old = old.map(|paint| self.plan.paints.number([Some(paint), None]));
            let new = new.map(|paint| self.plan.paints.number([None, Some(paint)]));
            let wipe = Wipe { paints: [old, new], window: front.window, is_upwards: front.is_upwards };
            self.plan.steps.push(Step::Wipe(add(&mut self.plan.wipes, wipe)));
        }
    }
}
