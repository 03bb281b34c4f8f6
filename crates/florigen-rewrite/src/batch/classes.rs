//! The kind of each module's nearest neighbours, in one byte for each side.

use std::hint::select_unpredictable;

use super::counts::BATCH;
use super::plan::{Case, Plan};
use crate::Symbol;
use crate::alphabet::{CLOSE, OPEN};
use crate::program::{Probe, Rule, System};

/// In place of a class, for a symbol that contexts look past.
const IGNORED: u8 = u8::MAX;

/// The symbols that one side's contexts ask for. Class 0 is any other, or none.
#[derive(Default)]
pub(super) struct Side {
    symbols: Vec<Symbol>,
    /// By symbol.
    classes: Vec<u8>,
}

/// The symbol that a production needs next to it on the left and on the right, where that is a plain module.
pub(super) fn nearest(rule: &Rule) -> [Option<Symbol>; 2] {
    let right =
        rule.right.first().and_then(|probe| if let Probe::Module(binding) = probe { Some(binding) } else { None });
    [rule.left.first(), right].map(|binding| binding.map(|binding| binding.symbol).filter(|&symbol| symbol > CLOSE))
}

impl Side {
    /// `None` if a byte cannot tell the neighbours apart, or they are not those of a plain tree.
    pub fn both(system: &System) -> Option<[Side; 2]> {
        let side = |side: usize| {
            let mut symbols: Vec<Symbol> = system.productions.iter().filter_map(|rule| nearest(rule)[side]).collect();
            symbols.sort_unstable();
            symbols.dedup();
            let is_plain = !system.ring && !system.ignored[usize::from(OPEN)] && !system.ignored[usize::from(CLOSE)];
            let mut neighbours = (symbols.is_empty() || is_plain && symbols.len() < IGNORED.into())
                .then_some(Side { symbols, classes: Vec::new() })?;
            let class = |(symbol, &is_ignored): (Symbol, &bool)| {
                if is_ignored { IGNORED } else { neighbours.class(symbol) as u8 }
            };
            neighbours.classes = (0..).zip(&system.ignored).map(class).collect();
            Some(neighbours)
        };
        Some([side(0)?, side(1)?])
    }

    pub fn count(&self) -> usize {
        self.symbols.len() + 1
    }

    pub fn class(&self, symbol: Symbol) -> usize {
        self.symbols.binary_search(&symbol).map_or(0, |found| found + 1)
    }

    /// A branch sees its parent on the left, and nothing beyond its end on the right.
    #[inline(never)]
    fn scan<'a, const ENTERS: Symbol>(&self, modules: impl Iterator<Item = (&'a Symbol, &'a mut u8)>) {
        let mut nearest = 0;
        let mut saved = Vec::new();
        let classes = &self.classes[..];
        for (&symbol, class) in modules {
            *class = nearest;
            if symbol > CLOSE {
                let symbol_class = classes.get(usize::from(symbol)).copied().unwrap_or(0);
                nearest = select_unpredictable(symbol_class == IGNORED, nearest, symbol_class);
            } else if symbol == ENTERS {
                saved.push(nearest);
                nearest = if ENTERS == OPEN { nearest } else { 0 };
            } else {
                nearest = saved.pop().unwrap_or(0);
            }
        }
    }
}

/// For each side, the class of each module's neighbour; empty if no context looks that way.
#[derive(Default)]
pub(super) struct Contexts([Vec<u8>; 2]);

impl Contexts {
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    /// The cases of a batch of modules from `first` on: their symbols, or with contexts what is left in `cases`.
    #[inline(never)]
    pub fn cases<'a>(&self, plan: &Plan, first: usize, symbols: &'a [Symbol], cases: &'a mut [Case]) -> &'a [Case] {
        if self.is_empty() {
            return symbols;
        }
        let [lefts, rights] = self.0.each_ref().map(|side| if side.is_empty() { &[0; BATCH] } else { &side[first..] });
        let across = plan.classes[1].count() as u16;
        let entries = plan.entries.lookup();
        // Two loops, since the first can be vectorised.
        for ((case, &left), &right) in cases.iter_mut().zip(lefts).zip(rights) {
            *case = u16::from(left) * across + u16::from(right);
        }
        for (case, &symbol) in cases.iter_mut().zip(symbols) {
            let entry = entries(symbol);
            *case = entry.first + (*case & entry.mask);
        }
        cases
    }

    pub fn found(mut self, sides: &[Side; 2], symbols: &[Symbol]) -> Contexts {
        let [left, right] = &mut self.0;
        let length = |side: &Side| if side.count() > 1 { symbols.len() } else { 0 };
        let mut leftwards = || {
            left.resize(length(&sides[0]), 0);
            sides[0].scan::<OPEN>(symbols.iter().zip(&mut *left));
        };
        let mut rightwards = || {
            right.resize(length(&sides[1]), 0);
            sides[1].scan::<CLOSE>(symbols.iter().zip(&mut *right).rev());
        };
        if sides.iter().all(|side| length(side) > super::CHUNK_MODULES) {
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| rightwards());
                leftwards();
            });
        } else {
            leftwards();
            rightwards();
        }
        self
    }
}
