//! One sketch's branches and stems, as the planner reads it.

use std::ops::Range;

use crate::blend::plan::{ABSENT, Mark, Stem};
use crate::blend::sketch::Sketch;
use crate::mark::Stroke;

/// What is known of one sketch, as far as it has been read.
pub(super) struct Side<'a> {
    pub sketch: &'a Sketch,
    /// The nodes that are drawn. Those before and after only lead to them and away.
    pub own: Range<usize>,
    pub strokes: &'a [Stroke],
    /// The width of the stem that ends here, or 0.
    pub width: f32,
    pub branches: Vec<Branch>,
    /// Stems that this side lacks, and that will hide in its next segment on the same axis.
    pub hiding: Vec<u32>,
    /// Where those of the present axis start.
    pub first_hiding: usize,
    /// The plan's number for each point.
    pub points: Vec<u32>,
}

/// A `[` whose `]` is still to come.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub slot: u32,
    pub is_on_both_sides: bool,
    pub width: f32,
    pub first_hiding: usize,
}

impl Branch {
    pub const NONE: Self = Self { slot: ABSENT, is_on_both_sides: false, width: 0.0, first_hiding: 0 };
}

impl<'a> Side<'a> {
    #[inline(always)]
    pub fn close_branch(&mut self) -> Branch {
        let branch = self.branches.pop().unwrap_or(Branch::NONE);
        self.hiding.truncate(self.first_hiding);
        (self.width, self.first_hiding) = (branch.width, branch.first_hiding);
        branch
    }

    /// Reads the next segment, in which the stems before it can hide.
    #[inline(always)]
    pub fn next_stroke(&mut self, stems: &mut [Mark<Stem>]) -> &'a Stroke {
        let (stroke, strokes) = (&self.strokes[0], &self.strokes[1..]);
        for &stem in &self.hiding[self.first_hiding..] {
            let hidden = &mut stems[stem as usize].what.hidden_width;
            *hidden = hidden.max(stroke.widths[0]);
        }
        self.hiding.truncate(self.first_hiding);
        (self.width, self.strokes) = (stroke.widths[1], strokes);
        stroke
    }
}
