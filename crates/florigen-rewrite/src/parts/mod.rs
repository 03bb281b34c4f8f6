//! Dividing a word into parts that can be drawn at the same time.
//!
//! A finished branch leaves the turtle as it was. So the state at the start of a part follows from the path that leads
//! there from the root, which in a branching plant is a small share of the word.

mod divisibility;
mod survey;

use std::ops::Range;

pub(crate) use self::divisibility::Divisibility;
pub use self::survey::Survey;
use crate::Symbol;
use crate::alphabet::{CLOSE, OPEN};

/// About so many interpreted modules make a part, whose drawing then stays in the processor's cache.
const PART_SIZE: u64 = 1 << 13;
const MOST_PARTS: u64 = 256;
/// A word that would have fewer parts than this gets smaller ones, down to the least size, so that no core waits long.
const ENOUGH_PARTS: u64 = 12;
const LEAST_PART_SIZE: u64 = 1 << 11;

/// Stretches of a word, in order.
pub type Path = Vec<Range<usize>>;

/// A stretch of a word that can be drawn alone. On both of its paths, side branches are emptied but keep their brackets.
#[derive(Default)]
pub struct WordPart {
    /// The way from the root to this part.
    pub before: Path,
    /// The modules that the part draws. The first is a `[`, unless it starts the word.
    pub modules: Range<usize>,
    /// The rest of every axis that is unfinished at its end, if that was asked for.
    pub after: Path,
}

impl WordPart {
    /// Everything that must be read to draw the part, in order.
    pub fn stretches(&self) -> impl Iterator<Item = Range<usize>> {
        self.before.iter().chain([&self.modules]).chain(&self.after).cloned()
    }
}

impl Survey<'_> {
    /// `None` if the word is short or has too few branches. `cost` is that of drawing all before a module.
    /// The parts depend on nothing else, such as the number of threads.
    pub fn parts(&self, cost: impl Fn(usize) -> u64, looks_ahead: bool) -> Option<Vec<WordPart>> {
        let symbols = self.symbols;
        let total = cost(self.symbols.len());
        let first_count = (total / PART_SIZE).clamp(ENOUGH_PARTS, MOST_PARTS).min(total / LEAST_PART_SIZE);
        let mut counts =
            std::iter::successors(Some(first_count), |count| Some((count + 1) / 3)).take_while(|&count| count > 1);
        counts.find_map(|count| {
            let ranges = self.ranges(&cost, count);
            // Paths are read over and over, which may add a quarter to the work.
            let mut allowance = total / 4;
            let mut afford = |path: &Path| {
                let price = path.iter().map(|stretch| cost(stretch.end) - cost(stretch.start)).sum();
                allowance.checked_sub(price).map(|left| allowance = left)
            };
            let mut parts: Vec<WordPart> =
                ranges.into_iter().map(|modules| WordPart { modules, ..WordPart::default() }).collect();
            let mut trail = Trail::default();
            for next in 1..parts.len() {
                let passed = parts[next - 1].modules.clone();
                trail.pass(symbols[passed.clone()].iter().rev(), passed.end, [OPEN, CLOSE])?;
                parts[next].before.clone_from(&trail.path);
                afford(&parts[next].before)?;
            }
            // The paths after the parts are found in the same way, with the word read backwards.
            let mut trail = Trail::default();
            let mirror = |stretch: &Range<usize>| symbols.len() - stretch.end..symbols.len() - stretch.start;
            for next in (0..parts.len() - 1).rev().filter(|_| looks_ahead) {
                let passed = parts[next + 1].modules.clone();
                trail.pass(symbols[passed.clone()].iter(), mirror(&passed).end, [CLOSE, OPEN])?;
                parts[next].after = trail.path.iter().rev().map(mirror).collect();
                afford(&parts[next].after)?;
            }
            (parts.len() > 1).then_some(parts)
        })
    }

    /// Up to `count` ranges of like cost that cover the word.
    fn ranges(&self, cost: impl Fn(usize) -> u64, count: u64) -> Vec<Range<usize>> {
        let length = self.symbols.len();
        let total = cost(self.symbols.len());
        let reaching = |share: u64| {
            let mut low = 1;
            let mut high = length;
            while low < high {
                let middle = low.midpoint(high);
                if cost(middle) < total * share / count {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            low
        };
        let marks: Vec<usize> = (1..count).map(reaching).chain([length]).collect();
        let cuts = marks.array_windows().filter_map(|&[from, to]| self.first_branch_outside_polygons(from..to));
        let ends: Vec<usize> = [0].into_iter().chain(cuts).chain([length]).collect();
        ends.array_windows().map(|&[start, end]| start..end).collect()
    }
}

/// The path from the root to a place that moves along the word.
#[derive(Default)]
struct Trail {
    path: Path,
    /// The brackets on it that are still open.
    open: Vec<usize>,
}

impl Trail {
    /// Moves on to `end`, past modules that are given last first. `None` if they close a branch that never opened.
    fn pass<'a>(
        &mut self,
        mut backwards: impl Iterator<Item = &'a Symbol>,
        end: usize,
        [open, close]: [Symbol; 2],
    ) -> Option<()> {
        let mut added = Path::new();
        let mut opened = Vec::new();
        let mut depth: usize = 0;
        let mut add = |module: usize| match added.last_mut() {
            Some(stretch) if stretch.start == module + 1 => stretch.start = module,
            _ => added.push(module..module + 1),
        };
        let mut module = end;
        while let Some(&symbol) = backwards.next() {
            module -= 1;
            add(module);
            if symbol == open {
                opened.push(module);
            } else if symbol == close {
                depth = 1;
                let closes_branch = |&symbol: &Symbol| {
                    depth = depth + usize::from(symbol == close) - usize::from(symbol == open);
                    depth == 0
                };
                let Some(inner) = backwards.position(closes_branch) else { break };
                module -= inner + 1;
                add(module);
            }
        }
        if depth > 0 {
            let outermost = self.open.drain(self.open.len().checked_sub(depth)?..).next()?;
            self.path.truncate(self.path.partition_point(|stretch| stretch.start <= outermost));
            self.path.last_mut()?.end = outermost + 1;
        }
        self.open.extend(opened.into_iter().rev());
        self.path.extend(added.into_iter().rev());
        Some(())
    }
}
