//! Matching the commands of one module with those of its successors.
//!
//! This is sequence alignment, as of two texts or genes. The *items* are the commands on one axis, where a whole branch
//! counts as one; two branches that match are then aligned in turn. One thing is added: a move or a solid organ may
//! match several in a row, which is a division.
//!
//! ```text
//! older    F               +(30)  [ ~leaf ]
//! newer    F  [ + F ]  F   +(35)  [ ~leaf ]
//!          └─ pieces ──┘
//! ```
//!
//! Scores come in tiers, so that a lower one only breaks the ties of a higher: keeping what is drawn, then dividing it,
//! then keeping turns and moves, and last spreading the pieces evenly.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::kinship::Kinship;
use crate::plan::ABSENT;
use crate::sketch::{Act, Command, Kind, Sketch};

/// The largest table that an alignment fills; longer lists are matched from their two ends.
const MOST_CELLS: usize = 250_000;

/// A plant has few kinds of descent, many times over. So many are remembered, each of up to so many commands.
const MOST_REMEMBERED: usize = 1024;

const DRAWN_MATCH: f32 = 200_000.0;
const DRAWN_PIECE: u32 = 4_000;
const UNDRAWN_MATCH: f32 = 400.0;
const UNDRAWN_PIECE: u32 = 200;
const EVENNESS: f32 = 64.0;

/// One command, or a whole branch.
struct Item {
    commands: Range<usize>,
    /// A bit for each drawing kind in it.
    draws: u64,
    /// Those of its first command.
    command: Command,
}

impl Item {
    fn is_branch(&self) -> bool {
        self.commands.len() > 1
    }

    /// Whether it can be born between the pieces of a division, and leave them where they were.
    fn can_part_pieces(&self) -> bool {
        let is_barrier = matches!(
            self.command.act,
            Act::Push | Act::Pop | Act::Place(_) | Act::Aim(_) | Act::OpenPolygon | Act::Polygon(_)
        );
        self.is_branch() || !is_barrier && self.command.kind != Kind::SHIFT
    }
}

/// The best totals from one pair of positions onwards.
#[derive(Clone, Copy, Default)]
struct Cell {
    /// If the older item has no match yet.
    free: u32,
    /// If it has pieces, but not yet the main one, which earns the full score. 0 if none can follow.
    owed: u32,
    /// If it has its main piece, and may take more.
    paid: u32,
}

/// Aligns one descent after another, and keeps its memory from each to the next.
pub(super) struct Matcher<'a> {
    sketches: [&'a Sketch; 2],
    kinship: Kinship<'a>,
    /// The first command of the lists that are being aligned.
    origins: [usize; 2],
    /// For each `[` in those lists, the position after its `]` and what lies between.
    branches: [Vec<(u32, u64)>; 2],
    open: Vec<usize>,
    items: [Vec<Item>; 2],
    matches: Vec<[usize; 2]>,
    pending: Vec<[Range<usize>; 2]>,
    table: Vec<Cell>,
    /// All that the last descent's matches depend on: the length of its older list, then each command's traits.
    traits: Vec<u64>,
    /// Matches, counted from the start of each list.
    remembered: FxHashMap<Vec<u64>, Vec<[usize; 2]>>,
}

/// Angles are compared in steps of ten degrees, so that descents which differ only by chance are alike.
#[inline]
fn rough_angle(command: &Command) -> i16 {
    if let Act::Rotate(_, degrees) = command.act { (degrees * 0.1) as i16 } else { 0 }
}

fn find_branches(commands: &[Command], branches: &mut Vec<(u32, u64)>, open: &mut Vec<usize>) {
    open.clear();
    branches.clear();
    branches.resize(commands.len(), (ABSENT, 0));
    for (i, command) in commands.iter().enumerate() {
        let mut draws = command.kind.drawing_bit();
        match command.act {
            Act::Push => open.push(i),
            Act::Pop => {
                if let Some(push) = open.pop() {
                    branches[push].0 = i as u32 + 1;
                    draws = branches[push].1;
                }
            }
            _ => {}
        }
        if let Some(&push) = open.last() {
            branches[push].1 |= draws;
        }
    }
}

impl<'a> Matcher<'a> {
    pub fn new(sketches: [&'a Sketch; 2], kinship: Kinship<'a>) -> Self {
        Self {
            sketches,
            kinship,
            origins: [0; 2],
            branches: Default::default(),
            open: Vec::new(),
            items: Default::default(),
            matches: Vec::new(),
            pending: Vec::new(),
            table: Vec::new(),
            traits: Vec::new(),
            remembered: FxHashMap::default(),
        }
    }

    /// Pairs of an older and a newer command, in order. An older command that divides is in several.
    #[inline(never)]
    pub fn matches(&mut self, lists: [Range<usize>; 2]) -> &[[usize; 2]] {
        self.traits.clear();
        self.traits.push(lists[0].len() as u64);
        for (side, list) in lists.iter().enumerate() {
            self.traits.extend(self.sketches[side].commands[list.clone()].iter().map(|command| {
                let name = self.kinship.role(side, command.source).name;
                u64::from(command.kind.number()) << 32 | u64::from(name) << 16 | u64::from(rough_angle(command) as u16)
            }));
        }
        let [old, new] = lists.each_ref().map(|list| list.start);
        self.matches.clear();
        if let Some(known) = self.remembered.get(&self.traits) {
            self.matches.extend(known.iter().map(|pair| [old + pair[0], new + pair[1]]));
            return &self.matches;
        }
        self.search(lists);
        if self.remembered.len().max(self.traits.len()) < MOST_REMEMBERED {
            let counted = self.matches.iter().map(|pair| [pair[0] - old, pair[1] - new]);
            self.remembered.insert(self.traits.clone(), counted.collect());
        }
        &self.matches
    }

    fn search(&mut self, lists: [Range<usize>; 2]) {
        for (side, list) in lists.iter().enumerate() {
            self.origins[side] = list.start;
            find_branches(&self.sketches[side].commands[list.clone()], &mut self.branches[side], &mut self.open);
        }
        let mut items = std::mem::take(&mut self.items);
        self.pending.push(lists);
        while let Some(lists) = self.pending.pop() {
            if !lists.iter().any(Range::is_empty) {
                for side in 0..2 {
                    self.list_items(side, lists[side].clone(), &mut items[side]);
                }
                self.match_items(&items[0], &items[1]);
            }
        }
        self.items = items;
        self.matches.sort_unstable();
    }

    fn list_items(&self, side: usize, mut list: Range<usize>, items: &mut Vec<Item>) {
        items.clear();
        while !list.is_empty() {
            let origin = self.origins[side];
            let first = list.start;
            let command = self.sketches[side].commands[first];
            let (end, draws) = match self.branches[side][first - origin] {
                (ABSENT, _) => (first + 1, command.kind.drawing_bit()),
                (end, draws) => (origin + end as usize, draws),
            };
            items.push(Item { commands: first..end, draws, command });
            list.start = end;
        }
    }

    /// How good a match two items make; 0 forbids it.
    #[inline]
    fn score(&self, old: &Item, new: &Item) -> u32 {
        let has_nothing_in_common = old.draws & new.draws == 0 && old.draws | new.draws != 0;
        if old.command.kind != new.command.kind || old.is_branch() != new.is_branch() || has_nothing_in_common {
            return 0;
        }
        let sizes = [old.commands.len() as f32, new.commands.len() as f32];
        let likeness = match old.command.act {
            Act::Rotate(..) => {
                3.0 / f32::from(3 + rough_angle(&old.command).abs_diff(rough_angle(&new.command)).min(36))
            }
            _ => sizes[0].min(sizes[1]) / sizes[0].max(sizes[1]) + f32::from(old.draws == new.draws),
        };
        // An apex that stays an apex should carry its organs on, rather than hand them to a new internode.
        let heir = f32::from(self.kinship.same_name(old.command.source, new.command.source));
        ((if old.draws == 0 { UNDRAWN_MATCH } else { DRAWN_MATCH }) * (1.0 + likeness + 2.0 * heir)) as u32
    }

    fn accept(&mut self, old: &Item, new: &Item) {
        self.matches.push([old.commands.start, new.commands.start]);
        if old.is_branch() {
            self.matches.push([old.commands.end - 1, new.commands.end - 1]);
            self.pending.push([old, new].map(|item| item.commands.start + 1..item.commands.end - 1));
        }
    }

    fn match_ends(&mut self, old: &[Item], new: &[Item]) {
        let head = old.iter().zip(new).take_while(|(a, b)| self.score(a, b) > 0).count();
        let tails = || old[head..].iter().rev().zip(new[head..].iter().rev());
        let tail = tails().take_while(|(a, b)| self.score(a, b) > 0).count();
        for (a, b) in old.iter().zip(new).take(head).chain(tails().take(tail)) {
            self.accept(a, b);
        }
    }

    /// Whether the newer item is a traveller's, which has come from next door rather than out of the older.
    fn is_visitor(&self, old: &Item, new: &Item) -> bool {
        self.kinship.role(1, new.command.source).passage.is_some()
            && !self.kinship.same_name(old.command.source, new.command.source)
    }

    /// What two items earn as a main match, and as a further piece; 0 forbids either.
    #[inline]
    fn scores(&self, [old, new]: [&[Item]; 2], i: usize, j: usize) -> (u32, u32) {
        let main = self.score(&old[i], &new[j]);
        if main == 0 || !old[i].command.kind.can_divide() {
            return (main, 0);
        }
        if self.kinship.has_travellers && self.is_visitor(&old[i], &new[j]) {
            return (main, 0);
        }
        let offset = (i as f32 + 0.5) / old.len() as f32 - (j as f32 + 0.5) / new.len() as f32;
        let evenness = (EVENNESS * (1.0 - offset.abs())) as u32;
        (main + evenness, evenness + if old[i].draws == 0 { UNDRAWN_PIECE } else { DRAWN_PIECE })
    }

    fn match_items(&mut self, old: &[Item], new: &[Item]) {
        if old.len() * new.len() > MOST_CELLS {
            return self.match_ends(old, new);
        }
        let mut table = std::mem::take(&mut self.table);
        self.fill(&mut table, old, new);
        self.trace(&table, old, new);
        self.table = table;
    }

    fn fill(&self, table: &mut Vec<Cell>, old: &[Item], new: &[Item]) {
        let stride = new.len() + 1;
        table.clear();
        table.resize((old.len() + 1) * stride, Cell::default());
        for i in (0..old.len()).rev() {
            let can_divide = old[i].command.kind.can_divide();
            for j in (0..new.len()).rev() {
                let at = i * stride + j;
                let next = table[at + 1];
                let done = table[at + stride].free;
                let (main, piece) = self.scores([old, new], i, j);
                let mut owed = if main > 0 { main + next.paid } else { 0 };
                let mut paid = done;
                if piece > 0 {
                    owed = owed.max(if next.owed > 0 { piece + next.owed } else { 0 });
                    paid = paid.max(piece + next.paid);
                }
                let free = owed.max(next.free).max(done);
                if can_divide && new[j].can_part_pieces() {
                    owed = owed.max(next.owed);
                    paid = paid.max(next.paid);
                }
                table[at] = Cell { free, owed, paid };
            }
        }
    }

    /// Follows the choices that gave the best total.
    fn trace(&mut self, table: &[Cell], old: &[Item], new: &[Item]) {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            Free,
            Owed,
            Paid,
        }
        let stride = new.len() + 1;
        let mut i = 0;
        let mut j = 0;
        let mut state = State::Free;
        while i < old.len() && j < new.len() {
            let at = i * stride + j;
            let here = table[at];
            let next = table[at + 1];
            let done = table[at + stride].free;
            let (main, piece) = self.scores([old, new], i, j);
            let best = [here.free, here.owed, here.paid][state as usize];
            let matched = match state {
                State::Paid => (piece > 0 && piece + next.paid == best).then_some(State::Paid),
                _ if main > 0 && main + next.paid == best => Some(State::Paid),
                _ => (piece > 0 && next.owed > 0 && piece + next.owed == best).then_some(State::Owed),
            };
            match (matched, state) {
                (Some(after), _) => {
                    self.accept(&old[i], &new[j]);
                    j += 1;
                    state = after;
                }
                (None, State::Paid) if done == best => {
                    i += 1;
                    state = State::Free;
                }
                (None, State::Free) if next.free < done => i += 1,
                (None, _) => j += 1,
            }
        }
    }
}
