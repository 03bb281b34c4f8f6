//! Which nodes of the older sketch last into the newer one.

use std::ops::Range;

use super::Descent;
use super::sketch::{Act, FIRST_DRAWING_KIND, Sketch};

/// The largest table that an alignment fills; longer lists are matched from their two ends.
const MAX_CELLS: usize = 250_000;

pub(super) const ABSENT: u32 = u32::MAX;

/// A node's position in the older and the newer sketch; either may be [`ABSENT`].
pub(super) type Pair = [u32; 2];

/// One node, or a whole branch.
struct Item {
    nodes: Range<usize>,
    /// A bit for each drawing kind in it.
    draws: u64,
}

struct Aligner<'a> {
    sketches: [&'a Sketch; 2],
    same_kind: &'a dyn Fn(usize, usize) -> bool,
    /// For each `[`, the position after its `]` and what lies between.
    branches: [Vec<(u32, u64)>; 2],
    matches: Vec<[usize; 2]>,
    pending: Vec<[Range<usize>; 2]>,
    table: Vec<f32>,
}

/// Every node of both sketches, in an order that keeps the order of each.
pub(super) fn merge(
    sketches: [&Sketch; 2],
    descents: impl Iterator<Item = Descent>,
    same_kind: &dyn Fn(usize, usize) -> bool,
) -> Vec<Pair> {
    let branches = sketches.map(branches);
    let mut aligner =
        Aligner { sketches, same_kind, branches, matches: Vec::new(), pending: Vec::new(), table: Vec::new() };
    let mut merged = Vec::with_capacity(sketches[1].nodes.len());
    let mut next = [0, 0];
    for descent in descents.chain([Descent { parents: 0..usize::MAX, children: 0..usize::MAX }]) {
        let end_of = |side: usize, modules: &Range<usize>| {
            let own = sketches[side].nodes[next[side]..].iter().take_while(|node| (node.source as usize) < modules.end);
            next[side] + own.count()
        };
        let ends = [end_of(0, &descent.parents), end_of(1, &descent.children)];
        aligner.align([next[0]..ends[0], next[1]..ends[1]]);
        for pair in aligner.matches.drain(..).map(Some).chain([None]) {
            let [old, new] = pair.unwrap_or(ends);
            merged.extend((next[0]..old).map(|leaving| [leaving as u32, ABSENT]));
            merged.extend((next[1]..new).map(|entering| [ABSENT, entering as u32]));
            merged.extend(pair.map(|pair| pair.map(|node| node as u32)));
            next = pair.map_or(ends, |pair| pair.map(|node| node + 1));
        }
    }
    merged
}

fn drawing_bit(kind: u32) -> u64 {
    if kind < FIRST_DRAWING_KIND { 0 } else { 1 << (kind % 61) }
}

fn branches(sketch: &Sketch) -> Vec<(u32, u64)> {
    let mut branches = vec![(ABSENT, 0); sketch.nodes.len()];
    let mut open: Vec<usize> = Vec::new();
    for (i, node) in sketch.nodes.iter().enumerate() {
        let mut draws = drawing_bit(node.kind);
        match node.act {
            Act::Push => open.push(i),
            Act::Pop => {
                if let Some(push) = open.pop() {
                    (branches[push].0, draws) = (i as u32 + 1, branches[push].1);
                }
            }
            _ => {}
        }
        if let Some(&push) = open.last() {
            branches[push].1 |= draws;
        }
    }
    branches
}

impl Aligner<'_> {
    /// Leaves the matched pairs in `matches`, in order.
    fn align(&mut self, lists: [Range<usize>; 2]) {
        let kinds = |side: usize| self.sketches[side].nodes[lists[side].clone()].iter().map(|node| node.kind);
        if kinds(0).eq(kinds(1)) {
            let [old, new] = lists;
            return self.matches.extend(old.zip(new).map(<[usize; 2]>::from));
        }
        self.pending.push(lists);
        while let Some(lists) = self.pending.pop() {
            if !lists.iter().any(Range::is_empty) {
                let items = [0, 1].map(|side| self.items(side, lists[side].clone()));
                self.align_items(&items[0], &items[1]);
            }
        }
        self.matches.sort_unstable();
    }

    fn items(&self, side: usize, mut list: Range<usize>) -> Vec<Item> {
        let mut items = Vec::new();
        while !list.is_empty() {
            let (end, draws) = self.branches[side][list.start];
            items.push(match end as usize {
                end if end <= list.end => Item { nodes: list.start..end, draws },
                _ => Item {
                    nodes: list.start..list.start + 1,
                    draws: drawing_bit(self.sketches[side].nodes[list.start].kind),
                },
            });
            list.start = items[items.len() - 1].nodes.end;
        }
        items
    }

    /// How good a match two items make; 0 forbids it.
    fn score(&self, old: &Item, new: &Item) -> f32 {
        let [a, b] = [&self.sketches[0].nodes[old.nodes.start], &self.sketches[1].nodes[new.nodes.start]];
        let sizes = [old.nodes.len() as f32, new.nodes.len() as f32];
        if a.kind != b.kind
            || (sizes[0] > 1.0) != (sizes[1] > 1.0)
            || old.draws & new.draws == 0 && old.draws | new.draws != 0
        {
            return 0.0;
        }
        let likeness = match (a.act, b.act) {
            (Act::Rotate(_, from), Act::Rotate(_, to)) => 1.0 / (1.0 + (from - to).abs().min(360.0) / 30.0),
            _ => sizes[0].min(sizes[1]) / sizes[0].max(sizes[1]) + f32::from(old.draws == new.draws),
        };
        // An apex that stays an apex should carry its geometry on, rather than hand it to a new internode.
        let heir = f32::from((self.same_kind)(a.source as usize, b.source as usize));
        (if old.draws == 0 { 1.0 } else { 4.0 }) * (1.0 + likeness + 2.0 * heir)
    }

    fn accept(&mut self, old: &Item, new: &Item) {
        self.matches.push([old.nodes.start, new.nodes.start]);
        if old.nodes.len() > 1 {
            self.matches.push([old.nodes.end - 1, new.nodes.end - 1]);
            self.pending.push([old, new].map(|item| item.nodes.start + 1..item.nodes.end - 1));
        }
    }

    fn align_items(&mut self, old: &[Item], new: &[Item]) {
        if old.len() * new.len() > MAX_CELLS {
            let head = old.iter().zip(new).take_while(|(a, b)| self.score(a, b) > 0.0).count();
            let tails = || old[head..].iter().rev().zip(new[head..].iter().rev());
            let tail = tails().take_while(|(a, b)| self.score(a, b) > 0.0).count();
            return old.iter().zip(new).take(head).chain(tails().take(tail)).for_each(|(a, b)| self.accept(a, b));
        }
        // The best total from each pair of positions onwards.
        let stride = new.len() + 1;
        let mut best = std::mem::take(&mut self.table);
        best.clear();
        best.resize((old.len() + 1) * stride, 0.0);
        for (i, a) in old.iter().enumerate().rev() {
            for (j, b) in new.iter().enumerate().rev() {
                let at = i * stride + j;
                best[at] = (best[at + stride + 1] + self.score(a, b)).max(best[at + 1]).max(best[at + stride]);
            }
        }
        let (mut i, mut j) = (0, 0);
        while i < old.len() && j < new.len() {
            let (at, score) = (i * stride + j, self.score(&old[i], &new[j]));
            if score > 0.0 && best[at + stride + 1] + score >= best[at] * (1.0 - 1e-6) {
                self.accept(&old[i], &new[j]);
                (i, j) = (i + 1, j + 1);
            } else if best[at + 1] >= best[at + stride] {
                j += 1;
            } else {
                i += 1;
            }
        }
        self.table = best;
    }
}
