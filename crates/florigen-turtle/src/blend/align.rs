//! Which nodes of the older sketch last into the newer one.

use std::ops::Range;

use super::Descent;
use super::plan::{ABSENT, Presence};
use super::sketch::{Act, Node, Sketch};

/// The largest table that an alignment fills; longer lists are matched from their two ends.
const MAX_CELLS: usize = 250_000;

/// Nodes in a row that last, or that only one sketch has.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// The position reached in the older and the newer sketch.
    pub first: [usize; 2],
    pub nodes: usize,
    pub presence: Presence,
}

/// One node, or a whole branch.
struct Item {
    nodes: Range<usize>,
    /// A bit for each drawing kind in it.
    draws: u64,
}

struct Aligner<'a> {
    sketches: [&'a Sketch; 2],
    same_kind: &'a dyn Fn(usize, usize) -> bool,
    /// The first node of the lists that are being aligned.
    origins: [usize; 2],
    /// For each `[` in those lists, the position after its `]` and what lies between.
    branches: [Vec<(u32, u64)>; 2],
    open: Vec<usize>,
    items: [Vec<Item>; 2],
    matches: Vec<[usize; 2]>,
    pending: Vec<[Range<usize>; 2]>,
    table: Vec<f32>,
}

#[derive(Default)]
struct Merged {
    runs: Vec<Run>,
    next: [usize; 2],
}

impl Merged {
    #[inline(always)]
    fn add(&mut self, presence: Presence, nodes: usize) {
        match self.runs.last_mut() {
            _ if nodes == 0 => return,
            Some(last) if last.presence == presence => last.nodes += nodes,
            _ => self.runs.push(Run { first: self.next, nodes, presence }),
        }
        self.next[0] += if presence == Presence::Entering { 0 } else { nodes };
        self.next[1] += if presence == Presence::Leaving { 0 } else { nodes };
    }

    /// The nodes before these have no match.
    #[inline(always)]
    fn skip_to(&mut self, [old, new]: [usize; 2]) {
        self.add(Presence::Leaving, old - self.next[0]);
        self.add(Presence::Entering, new - self.next[1]);
    }
}

/// Every node of both sketches, in an order that keeps the order of each.
pub(super) fn merge(
    sketches: [&Sketch; 2],
    descents: impl Iterator<Item = Descent>,
    same_kind: &dyn Fn(usize, usize) -> bool,
) -> Vec<Run> {
    let mut aligner = Aligner {
        sketches,
        same_kind,
        origins: Default::default(),
        branches: Default::default(),
        open: Vec::new(),
        items: Default::default(),
        matches: Vec::new(),
        pending: Vec::new(),
        table: Vec::new(),
    };
    let mut merged = Merged::default();
    let [older, newer] = sketches.map(|sketch| &sketch.nodes[..]);
    let before = |nodes: &[Node], end: usize| nodes.iter().take_while(|node| (node.source as usize) < end).count();
    for descent in descents {
        let (old, new) = (&older[merged.next[0]..], &newer[merged.next[1]..]);
        let old = &old[..before(old, descent.parents.end)];
        let new = &new[..before(new, descent.children.end)];
        if old.len() == new.len() && old.iter().zip(new).all(|(old, new)| old.kind == new.kind) {
            merged.add(Presence::Lasting, old.len());
            continue;
        }
        let ends = [merged.next[0] + old.len(), merged.next[1] + new.len()];
        if !old.is_empty() && !new.is_empty() {
            aligner.align([merged.next[0]..ends[0], merged.next[1]..ends[1]]);
            for pair in aligner.matches.drain(..) {
                merged.skip_to(pair);
                merged.add(Presence::Lasting, 1);
            }
        }
        merged.skip_to(ends);
    }
    merged.skip_to([older.len(), newer.len()]);
    merged.runs
}

fn find_branches(nodes: &[Node], branches: &mut Vec<(u32, u64)>, open: &mut Vec<usize>) {
    open.clear();
    branches.clear();
    branches.resize(nodes.len(), (ABSENT, 0));
    for (i, node) in nodes.iter().enumerate() {
        let mut draws = node.kind.drawing_bit();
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
}

impl Aligner<'_> {
    /// Leaves the matched pairs in `matches`, in order.
    #[inline(never)]
    fn align(&mut self, lists: [Range<usize>; 2]) {
        for (side, list) in lists.iter().enumerate() {
            self.origins[side] = list.start;
            find_branches(&self.sketches[side].nodes[list.clone()], &mut self.branches[side], &mut self.open);
        }
        let mut items = std::mem::take(&mut self.items);
        self.pending.push(lists);
        while let Some(lists) = self.pending.pop() {
            if !lists.iter().any(Range::is_empty) {
                (0..2).for_each(|side| self.list_items(side, lists[side].clone(), &mut items[side]));
                self.align_items(&items[0], &items[1]);
            }
        }
        self.items = items;
        self.matches.sort_unstable();
    }

    fn list_items(&self, side: usize, mut list: Range<usize>, items: &mut Vec<Item>) {
        items.clear();
        while !list.is_empty() {
            let (origin, first) = (self.origins[side], list.start);
            let (end, draws) = match self.branches[side][first - origin] {
                (ABSENT, _) => (first + 1, self.sketches[side].nodes[first].kind.drawing_bit()),
                (end, draws) => (origin + end as usize, draws),
            };
            items.push(Item { nodes: first..end, draws });
            list.start = end;
        }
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
