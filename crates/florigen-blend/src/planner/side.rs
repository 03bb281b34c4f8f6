//! One sketch's branches and stems, as the planner reads it.

use std::ops::Range;

use florigen_turtle::internal::{Lengths, Stroke};

use crate::plan::{ABSENT, Mark, Stem};
use crate::sketch::{Kind, Sketch};

/// What is known of one sketch, as far as it has been read.
pub(super) struct Side<'a> {
    pub sketch: &'a Sketch,
    /// The commands that are drawn. Those before and after only lead to them and away.
    pub drawn: Range<usize>,
    pub cursor: Cursor,
    /// The width of the stem that ends here on this axis, or 0.
    pub width: f32,
    branches: Vec<Branch>,
    /// Stems that this side lacks, and that will hide in its next segment on the same axis.
    pub hiding: Vec<u32>,
    /// The position in `hiding` of the first stem of the present axis.
    first_hiding: usize,
    /// The plan's number for each point.
    pub points: Vec<u32>,
}

/// The next of a sketch's strokes and points.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub stroke: usize,
    pub point: usize,
}

/// A `[` whose `]` is still to come.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub slot: u32,
    pub is_on_both_sides: bool,
    width: f32,
    first_hiding: usize,
}

impl Branch {
    pub const NONE: Self = Self { slot: ABSENT, is_on_both_sides: false, width: 0.0, first_hiding: 0 };
}

impl<'a> Side<'a> {
    /// `drawn` is the range of modules that this part draws.
    pub fn new(sketch: &'a Sketch, drawn: Range<usize>) -> Self {
        let command_at = |module: usize| sketch.commands.partition_point(|command| (command.source as usize) < module);
        Self {
            sketch,
            drawn: command_at(drawn.start)..command_at(drawn.end),
            cursor: Cursor::default(),
            width: 0.0,
            branches: Vec::new(),
            hiding: Vec::new(),
            first_hiding: 0,
            points: vec![0; sketch.points as usize],
        }
    }

    /// The lengths of the segments that it draws, if the width of stems depends on them.
    pub fn lengths(&self) -> Lengths {
        let commands = if self.sketch.has_automatic_width { &self.sketch.commands[self.drawn.clone()] } else { &[] };
        let segments = commands.iter().filter(|command| command.kind == Kind::SEGMENT);
        segments.map(|command| self.sketch.length(command)).filter(|length| length.is_finite()).collect()
    }

    /// How many branches are open.
    #[inline(always)]
    pub fn depth(&self) -> u32 {
        self.branches.len() as u32
    }

    #[inline(always)]
    pub fn open_branch(&mut self, slot: u32, is_on_both_sides: bool) {
        // A shoot that started as thick as the stem that bears it would be a stump.
        let width = std::mem::take(&mut self.width);
        self.branches.push(Branch { slot, is_on_both_sides, width, first_hiding: self.first_hiding });
        self.first_hiding = self.hiding.len();
    }

    #[inline(always)]
    pub fn close_branch(&mut self) -> Branch {
        let branch = self.branches.pop().unwrap_or(Branch::NONE);
        self.hiding.truncate(self.first_hiding);
        self.width = branch.width;
        self.first_hiding = branch.first_hiding;
        branch
    }

    /// Notes a move that does not draw, after which nothing can hide in the stem.
    #[inline(always)]
    pub fn leave_stem(&mut self) {
        self.hiding.truncate(self.first_hiding);
        self.width = 0.0;
    }

    #[inline(always)]
    pub fn peek_stroke(&self) -> &'a Stroke {
        &self.sketch.strokes[self.cursor.stroke]
    }

    /// Reads the next segment, in which the stems before it can hide.
    #[inline(always)]
    pub fn next_stroke(&mut self, stems: &mut [Mark<Stem>]) -> &'a Stroke {
        let stroke = self.peek_stroke();
        for &stem in &self.hiding[self.first_hiding..] {
            let hidden = &mut stems[stem as usize].what.hidden_width;
            *hidden = hidden.max(stroke.widths[0]);
        }
        self.hiding.truncate(self.first_hiding);
        self.width = stroke.widths[1];
        self.cursor.stroke += 1;
        stroke
    }

    #[inline(always)]
    pub fn number_point(&mut self, number: u32) {
        self.points[self.cursor.point] = number;
        self.cursor.point += 1;
    }
}
