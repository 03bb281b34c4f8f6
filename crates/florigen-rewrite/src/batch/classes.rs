//! The kind of each module's nearest neighbours, in one byte for each side.

use crate::Symbol;
use crate::alphabet::{CLOSE, OPEN};
use crate::program::{Probe, Rule, System};

/// How a symbol changes the neighbour that a scan carries.
#[derive(Clone, Copy, Default)]
struct Effect {
    /// What it puts in that neighbour's place, once `keeps` has masked it.
    class: u8,
    keeps: u8,
    /// A mask on the neighbour that was last set aside.
    restores: u8,
    depth: i8,
}

/// The symbols that one side's contexts ask for. Class 0 is any other, or none.
#[derive(Default)]
pub(super) struct Side {
    symbols: Vec<Symbol>,
    effects: Vec<Effect>,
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
        let side = |side: usize, opens: Symbol| {
            let mut symbols: Vec<Symbol> = system.productions.iter().filter_map(|rule| nearest(rule)[side]).collect();
            symbols.sort_unstable();
            symbols.dedup();
            let is_plain = !system.ring && !system.ignored[usize::from(OPEN)] && !system.ignored[usize::from(CLOSE)];
            let mut own = (symbols.is_empty() || is_plain && symbols.len() < 256)
                .then_some(Side { symbols, effects: Vec::new() })?;
            let effect = |(symbol, &is_ignored): (Symbol, &bool)| match symbol {
                // A branch sees its parent on the left, and nothing beyond its end on the right.
                OPEN | CLOSE if symbol == opens => {
                    Effect { keeps: if side == 0 { 0xff } else { 0 }, depth: 1, ..Effect::default() }
                }
                OPEN | CLOSE => Effect { restores: 0xff, depth: -1, ..Effect::default() },
                _ if is_ignored => Effect { keeps: 0xff, ..Effect::default() },
                _ => Effect { class: own.class(symbol) as u8, ..Effect::default() },
            };
            own.effects = (0..).zip(&system.ignored).map(effect).collect();
            Some(own)
        };
        Some([side(0, OPEN)?, side(1, CLOSE)?])
    }

    pub fn count(&self) -> usize {
        self.symbols.len() + 1
    }

    pub fn class(&self, symbol: Symbol) -> usize {
        self.symbols.binary_search(&symbol).map_or(0, |found| found + 1)
    }

    /// Without a branch on the symbol, which no processor could predict.
    fn scan<'a>(&self, modules: impl Iterator<Item = (&'a Symbol, &'a mut u8)>) {
        let (mut nearest, mut depth, mut saved) = (0, 0, vec![0u8; 64]);
        for (&symbol, class) in modules {
            let effect = self.effects[usize::from(symbol)];
            if depth + 1 >= saved.len() {
                saved.resize(2 * saved.len(), 0);
            }
            (*class, saved[depth + 1]) = (nearest, nearest);
            nearest = nearest & effect.keeps | saved[depth] & effect.restores | effect.class;
            depth = depth.saturating_add_signed(effect.depth.into());
        }
    }
}

/// For each side, the class of each module's neighbour; empty if no context looks that way.
#[derive(Default)]
pub(super) struct Contexts(pub [Vec<u8>; 2]);

impl Contexts {
    pub fn found(mut self, sides: &[Side; 2], symbols: &[Symbol]) -> Contexts {
        let ([left, right], length) = (&mut self.0, |side: &Side| if side.count() > 1 { symbols.len() } else { 0 });
        let mut leftwards = || {
            left.resize(length(&sides[0]), 0);
            sides[0].scan(symbols.iter().zip(&mut *left));
        };
        let mut rightwards = || {
            right.resize(length(&sides[1]), 0);
            sides[1].scan(symbols.iter().zip(&mut *right).rev());
        };
        match sides.iter().all(|side| length(side) > super::CHUNK_MODULES) {
            true => rayon::join(leftwards, rightwards),
            false => (leftwards(), rightwards()),
        };
        self
    }
}
