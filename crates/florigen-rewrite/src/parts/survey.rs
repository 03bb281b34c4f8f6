//! Running totals over a word, from which those before any module are quickly found.

use std::ops::Range;

use crate::alphabet::OPEN;
use crate::word::Position;
use crate::{Program, Symbol, Word};

const BLOCK: usize = 32;

/// What some modules add up to.
#[derive(Clone, Copy, Default)]
struct Totals {
    parameters: usize,
    /// Roughly how many modules the homomorphism makes of them.
    drawn: u64,
    open_polygons: isize,
}

/// [`Totals`] in one number, with room to sum a block: 32 bits of drawn modules, 16 of parameters, and 8 for each brace.
#[derive(Clone, Copy, Debug)]
pub(super) struct Packed(u64);

impl Packed {
    pub const MOST_DRAWN: u32 = 1 << 20;

    pub fn new(name: &str, arity: usize, drawn: u32) -> Self {
        Self(u64::from(drawn) << 32 | (arity as u64) << 16 | u64::from(name == "{") << 8 | u64::from(name == "}"))
    }
}

impl Totals {
    #[inline]
    fn with(self, symbols: &[Symbol], packed: &[Packed]) -> Totals {
        let sum: u64 = symbols.iter().map(|&symbol| packed[usize::from(symbol)].0).sum();
        Totals {
            parameters: self.parameters + usize::from((sum >> 16) as u16),
            drawn: self.drawn + (sum >> 32),
            open_polygons: self.open_polygons + isize::from((sum >> 8) as u8) - isize::from(sum as u8),
        }
    }
}

/// The running totals of one word.
pub struct Survey<'a> {
    pub(super) symbols: &'a [Symbol],
    packed: &'a [Packed],
    /// Before each block, and after the last whole one.
    blocks: Vec<Totals>,
}

impl<'a> Survey<'a> {
    /// `None` if the program's words must be read in order.
    pub fn new(program: &'a Program, word: &'a Word) -> Option<Self> {
        let packed = &program.parts.as_ref()?.packed[..];
        let whole_blocks = word.symbols.as_chunks::<BLOCK>().0;
        let mut blocks = Vec::with_capacity(whole_blocks.len() + 1);
        let mut totals = Totals::default();
        blocks.push(totals);
        blocks.extend(whole_blocks.iter().map(|block| {
            totals = totals.with(block, packed);
            totals
        }));
        Some(Self { symbols: &word.symbols, packed, blocks })
    }

    #[inline]
    fn before(&self, module: usize) -> Totals {
        self.blocks[module / BLOCK].with(&self.symbols[module / BLOCK * BLOCK..module], self.packed)
    }

    /// The place just before a module.
    pub fn position(&self, module: usize) -> Position {
        Position { module, parameter: self.before(module).parameters }
    }

    /// Roughly how many modules the homomorphism makes of those before this one.
    pub fn drawn_before(&self, module: usize) -> u64 {
        self.before(module).drawn
    }

    pub(super) fn first_branch_outside_polygons(&self, mut modules: Range<usize>) -> Option<usize> {
        modules.find(|&module| self.symbols[module] == OPEN && self.before(module).open_polygons == 0)
    }
}
