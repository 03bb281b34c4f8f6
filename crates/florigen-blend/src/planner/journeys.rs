//! Planning the travellers that `travel` has paired.
//!
//! While a plan has any, its replay keeps a *trail*: the poses along the path from the root. A route is the end of it.

use super::Planner;
use super::side::Cursor;
use crate::plan::{Presence, Step};
use crate::sketch::{Act, Kind};
use crate::travel::Cargo;

/// The earlier of a pair, as the planner found it.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    cursor: Cursor,
    /// Its place on the trail.
    mark: u32,
    is_taken: bool,
}

impl Planner<'_> {
    pub(super) fn extend_trail(&mut self) {
        self.plan.steps.push(Step::Trail(self.trail));
        self.trail += 1;
    }

    pub(super) fn carry(&mut self, cargoes: &[Cargo], index: usize, starts: &mut [Start]) {
        let cargo = &cargoes[index];
        self.settle_for(Presence::Lasting);
        self.extend_trail();
        let Some(partner) = cargo.partner.map(|partner| partner as usize) else {
            starts[index] = Start { cursor: self.sides[cargo.side].cursor, mark: self.trail - 1, is_taken: false };
            return self.skip(cargo);
        };
        let earlier = &cargoes[partner];
        let start = &mut starts[partner];
        let slot = self.save();
        self.plan.steps.push(Step::Travel { from: start.mark, is_upwards: cargo.side == 1 });
        let mut first = [cargo.commands.start; 2];
        first[earlier.side] = earlier.commands.start;
        let within = 0..cargo.commands.len();
        // Where a signal forks, the further copies grow on their way; where it merges, they shrink.
        match (std::mem::replace(&mut start.is_taken, true), cargo.side) {
            (true, 0) => self.read::<{ Presence::Leaving as u8 }>(first, within, true),
            (true, _) => self.read::<{ Presence::Entering as u8 }>(first, within, true),
            (false, _) => {
                let cursor = std::mem::replace(&mut self.sides[earlier.side].cursor, start.cursor);
                self.read::<{ Presence::Lasting as u8 }>(first, within, false);
                self.sides[earlier.side].cursor = cursor;
            }
        }
        self.plan.steps.push(Step::Restore(slot));
        self.free_slots.push(slot);
    }

    fn skip(&mut self, cargo: &Cargo) {
        let side = &mut self.sides[cargo.side];
        for command in &side.sketch.commands[cargo.commands.clone()] {
            side.cursor.stroke += usize::from(command.kind == Kind::SEGMENT);
            side.cursor.point += usize::from(matches!(command.act, Act::Point));
        }
    }
}
