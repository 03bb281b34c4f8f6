//! Which commands of the older sketch last into the newer one.
//!
//! Each descent is aligned by itself. Most have the same kinds of command on both sides, and need no search; `matching`
//! does the others.

mod matching;

use std::ops::Range;

use self::matching::Matcher;
use super::kinship::{Descent, Kinship};
use super::plan::Presence;
use super::sketch::{Act, Command, Kind, Sketch};

/// Every command of both sketches, in an order that keeps the order of each. The other lists are in that order too.
#[derive(Default)]
pub(super) struct Alignment {
    pub runs: Vec<Run>,
    /// The newer commands that [`Fate::Divided`] refers to.
    pub pieces: Vec<u32>,
    /// The older commands of each descent in which something new is drawn while something old goes, and whether any of the
    /// new is a sheet.
    pub replaced: Vec<(Range<usize>, bool)>,
    pub fronts: Vec<Front>,
    /// The position reached in each sketch.
    next: [usize; 2],
}

/// Commands in a row with the same fate.
#[derive(Clone)]
pub(super) struct Run {
    /// The position reached in the older and the newer sketch.
    pub first: [usize; 2],
    /// How many the newer sketch has, or the older if they leave.
    pub commands: usize,
    pub fate: Fate,
}

#[derive(Clone, PartialEq)]
pub(super) enum Fate {
    /// They last one for one, or only one sketch has them.
    Plain(Presence),
    /// One older command becomes these [`Alignment::pieces`]. The run's other commands enter.
    Divided(Range<u32>),
    /// A traveller's drawing, by its position among the [`Cargo`](super::travel::Cargo).
    Carried(u32),
}

/// A lasting segment that a signal passes through, so that its new colour spreads from one end.
#[derive(Clone, Copy)]
pub(super) struct Front {
    /// In the newer sketch.
    pub command: usize,
    /// The share of the step in which the front crosses it.
    pub window: [f32; 2],
    pub is_upwards: bool,
}

pub(super) fn align(
    sketches: [&Sketch; 2],
    descents: impl Iterator<Item = Descent>,
    kinship: Kinship<'_>,
) -> Alignment {
    let mut matcher = Matcher::new(sketches, kinship);
    let mut alignment = Alignment::default();
    let [older, newer] = sketches.map(|sketch| &sketch.commands[..]);
    let before = |commands: &[Command], end: usize| {
        commands.iter().take_while(|command| (command.source as usize) < end).count()
    };
    for descent in descents {
        let starts = alignment.next;
        let old = &older[starts[0]..];
        let new = &newer[starts[1]..];
        let old = &old[..before(old, descent.parents.end)];
        let new = &new[..before(new, descent.children.end)];
        let ends = [starts[0] + old.len(), starts[1] + new.len()];
        if old.is_empty() || new.is_empty() {
            alignment.skip_to(ends);
            continue;
        }
        let is_upwards = if kinship.has_travellers { kinship.is_passed_upwards(&descent) } else { None };
        if old.len() == new.len() && old.iter().zip(new).all(|(old, new)| old.kind == new.kind) {
            alignment.add(Presence::Lasting, old.len());
            if let Some(is_upwards) = is_upwards {
                alignment.add_fronts(newer, starts[1]..ends[1], is_upwards);
            }
            continue;
        }
        let matches = matcher.matches([starts[0]..ends[0], starts[1]..ends[1]]);
        alignment.add_matches(matches, newer);
        alignment.skip_to(ends);
        if matches.chunk_by(|a, b| a[0] == b[0]).count() < old.len() {
            alignment.note_replacement(matches, newer, starts);
        }
        if let Some(is_upwards) = is_upwards {
            let undivided = matches.chunk_by(|a, b| a[0] == b[0]).filter(|pieces| pieces.len() == 1);
            alignment.add_fronts(newer, undivided.map(|pieces| pieces[0][1]), is_upwards);
        }
    }
    alignment.skip_to([older.len(), newer.len()]);
    alignment
}

impl Alignment {
    #[inline(always)]
    fn add(&mut self, presence: Presence, commands: usize) {
        match self.runs.last_mut() {
            _ if commands == 0 => return,
            Some(last) if last.fate == Fate::Plain(presence) => last.commands += commands,
            _ => self.runs.push(Run { first: self.next, commands, fate: Fate::Plain(presence) }),
        }
        self.next[0] += if presence == Presence::Entering { 0 } else { commands };
        self.next[1] += if presence == Presence::Leaving { 0 } else { commands };
    }

    /// The commands before these have no match.
    #[inline(always)]
    fn skip_to(&mut self, [old, new]: [usize; 2]) {
        self.add(Presence::Leaving, old - self.next[0]);
        self.add(Presence::Entering, new - self.next[1]);
    }

    fn add_matches(&mut self, matches: &[[usize; 2]], newer: &[Command]) {
        for pieces in matches.chunk_by(|a, b| a[0] == b[0]) {
            let [old, first] = pieces[0];
            if pieces.len() == 1 {
                self.skip_to([old, first]);
                self.add(Presence::Lasting, 1);
                continue;
            }
            // In `F -> +F--F+` the first turn is part of the new shape, and must not swing it.
            let turns =
                newer[self.next[1]..first].iter().rev().take_while(|command| matches!(command.act, Act::Rotate(..)));
            self.skip_to([old, first - turns.count()]);
            let end = pieces[pieces.len() - 1][1] + 1;
            let listed = self.pieces.len() as u32;
            self.pieces.extend(pieces.iter().map(|&[_, piece]| piece as u32));
            let fate = Fate::Divided(listed..self.pieces.len() as u32);
            self.runs.push(Run { first: self.next, commands: end - self.next[1], fate });
            self.next = [old + 1, end];
        }
    }

    /// For the descent that has just been added, from `starts` on.
    fn note_replacement(&mut self, matches: &[[usize; 2]], newer: &[Command], starts: [usize; 2]) {
        let mut matched = matches.iter().map(|&[_, new]| new).peekable();
        let entering = (starts[1]..self.next[1]).filter(|command| matched.next_if_eq(command).is_none());
        let drawn = entering.map(|command| newer[command].kind).filter(|kind| kind.draws());
        if let Some(has_sheets) = drawn.map(Kind::is_sheet).max() {
            self.replaced.push((starts[0]..self.next[0], has_sheets));
        }
    }

    /// The front crosses the segments among `lasting` one after another.
    fn add_fronts(&mut self, newer: &[Command], lasting: impl Iterator<Item = usize>, is_upwards: bool) {
        let segments: Vec<usize> = lasting.filter(|&command| newer[command].kind == Kind::SEGMENT).collect();
        for (rank, &command) in segments.iter().enumerate() {
            let turn = if is_upwards { rank } else { segments.len() - 1 - rank };
            let window = [turn, turn + 1].map(|end| end as f32 / segments.len() as f32);
            self.fronts.push(Front { command, window, is_upwards });
        }
    }
}
