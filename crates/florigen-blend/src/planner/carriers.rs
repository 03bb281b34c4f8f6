//! What carries what in a plan. It is decided as the turtle does it, but for the two steps at once.

use florigen_turtle::internal::Origin;

use super::{Change, Planner};
use crate::plan::Mark;
use crate::sketch::Command;

impl Planner<'_> {
    /// What a command of the sketches draws, hung from the present carrier.
    #[inline(always)]
    pub(super) fn mark<T>(&self, what: T, newer: &Command, change: Change) -> Mark<T> {
        let depth = self.sides[change.sides()[1]].depth();
        let origin = Origin { source: change.source(newer), node: self.carrier, depth };
        Mark { what, origin, presence: change.presence, is_rigid: change.is_rigid }
    }

    /// Notes a stem or a span of a tube, which carries what follows it.
    #[inline(always)]
    pub(super) fn extend_axis(&mut self, newer: &Command, change: Change) {
        let plan = &mut self.plan;
        if change.draws {
            plan.drawn_nodes.push(change.source(newer));
        } else if plan.drawn_nodes.is_empty() {
            plan.shared_nodes.push(change.source(newer));
        } else {
            // It comes after this part, and so carries nothing that the part draws.
            return;
        }
        self.carrier = (plan.shared_nodes.len() + plan.drawn_nodes.len()) as u32;
    }
}
