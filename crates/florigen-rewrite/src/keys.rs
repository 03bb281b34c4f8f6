//! Which modules of a word carry keys, and where each one's key is.
//!
//! Events and selections need a key on every module. Chance needs few: a random number is a hash of the key of the
//! module that draws it, and a key is a hash of its parent's. So only the kinds of module that can draw, or have a
//! descendant that can, need one. A word then stores just their keys, in order, with the same values as if all had one:
//!
//! ```text
//! A(l) -> F(l) [ &(ran(40)) A(l/2) ] A(l)
//!
//! word    F   [   &   A    ]   A
//! keys                k1       k2         The key of `&` is worked out for its one draw, and not stored.
//! ```

use std::fmt;
use std::ops::Range;

use crate::program::Rule;
use crate::{Program, Symbol, Word};

/// It has an entry for every possible symbol, so that looking one up needs no bounds check.
#[derive(PartialEq)]
pub(crate) struct SymbolSet(Box<[bool; 1 << Symbol::BITS]>);

impl SymbolSet {
    /// `members` is by symbol. It gives `None` if there are none.
    fn non_empty(mut members: Vec<bool>) -> Option<Self> {
        members.contains(&true).then_some(())?;
        members.resize(1 << Symbol::BITS, false);
        members.try_into().ok().map(Self)
    }

    #[inline]
    fn contains(&self, symbol: Symbol) -> bool {
        self.0[usize::from(symbol)]
    }
}

impl fmt::Debug for SymbolSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries((0..=Symbol::MAX).filter(|&symbol| self.contains(symbol))).finish()
    }
}

/// The modules that are given keys.
#[derive(Clone, Copy)]
pub(crate) enum Keying<'a> {
    None,
    Only(&'a SymbolSet),
    All,
}

impl Keying<'_> {
    pub fn all_if(is_keyed: bool) -> Self {
        if is_keyed { Keying::All } else { Keying::None }
    }

    #[inline]
    pub fn includes(self, symbol: Symbol) -> bool {
        match self {
            Keying::None => false,
            Keying::Only(symbols) => symbols.contains(symbol),
            Keying::All => true,
        }
    }

    #[inline]
    pub fn is_none(self) -> bool {
        matches!(self, Keying::None)
    }
}

/// The symbols whose keys a random number can depend on.
#[derive(Debug, Default)]
pub(crate) struct KeyNeeds {
    /// For a number that is drawn while the homomorphism maps the module.
    of_homomorphism: Option<SymbolSet>,
    /// For any number, then or in a later step. Symbols that no derived word can hold are left out.
    of_derivation: Option<SymbolSet>,
}

impl KeyNeeds {
    pub fn of(program: &Program) -> KeyNeeds {
        if !program.needs_keys {
            return KeyNeeds::default();
        }
        let systems = || program.systems.iter();
        let mut needed = vec![false; program.alphabet.symbols().len()];
        mark_leading_to_draws(systems().flat_map(|system| system.homomorphism.rules.iter()), &mut needed);
        let of_homomorphism = SymbolSet::non_empty(needed.clone());

        let productions =
            systems().flat_map(|system| system.productions.iter().chain(system.decomposition.rules.iter()));
        let stage_tests = program.stages.iter().flat_map(|stage| &stage.tests);
        mark_leading_to_draws(productions.chain(stage_tests), &mut needed);
        let mut can_occur = program.derivable();
        program.axiom.symbols.iter().for_each(|&symbol| can_occur[usize::from(symbol)] = true);
        let derived = needed.iter().zip(can_occur).map(|(&is_needed, occurs)| is_needed && occurs);
        KeyNeeds { of_homomorphism, of_derivation: SymbolSet::non_empty(derived.collect()) }
    }

    /// For the words of a derivation. One that `is_keyed` has been asked for every module's key.
    pub fn keying(&self, is_keyed: bool) -> Keying<'_> {
        match &self.of_derivation {
            Some(symbols) if !is_keyed => Keying::Only(symbols),
            _ => Keying::all_if(is_keyed),
        }
    }

    pub fn homomorphism_draws(&self) -> bool {
        self.of_homomorphism.is_some()
    }

    #[inline]
    pub fn homomorphism_draws_for(&self, symbol: Symbol) -> bool {
        self.of_homomorphism.as_ref().is_some_and(|symbols| symbols.contains(symbol))
    }
}

/// Marks the predecessor of each production that draws, and of each that makes a marked symbol.
fn mark_leading_to_draws<'a>(rules: impl Iterator<Item = &'a Rule>, marked: &mut [bool]) {
    let mut makers = vec![Vec::new(); marked.len()];
    for rule in rules {
        let predecessor = usize::from(rule.predecessor[0].symbol);
        marked[predecessor] |= rule.draws;
        rule.successor.symbols.iter().for_each(|&child| makers[usize::from(child)].push(predecessor));
    }
    let mut pending: Vec<usize> = (0..marked.len()).filter(|&symbol| marked[symbol]).collect();
    while let Some(symbol) = pending.pop() {
        pending.extend(makers[symbol].iter().filter(|&&maker| !std::mem::replace(&mut marked[maker], true)));
    }
}

impl Program {
    /// Whether chance needs the keys of the same symbols in both. Only then can one go on from the other's states,
    /// unless those have every key.
    pub fn needs_same_keys(&self, other: &Program) -> bool {
        self.key_needs.of_derivation == other.key_needs.of_derivation
    }
}

const BLOCK: usize = u64::BITS as usize;

/// [`BLOCK`] modules of a word.
struct Block {
    keys_before: usize,
    /// One bit for each module, the first lowest.
    has_key: u64,
}

/// Finds a module's key in the word that it was made for. The default serves one in which all have keys, or none.
#[derive(Default)]
pub(crate) struct KeyIndex {
    blocks: Vec<Block>,
}

impl KeyIndex {
    pub fn new(program: &Program, word: &Word) -> Self {
        if word.keys.is_empty() || word.keys.len() == word.len() {
            return Self::default();
        }
        let Some(is_keyed) = &program.key_needs.of_derivation else { return Self::default() };
        let mut keys_before = 0;
        let block = |symbols: &[Symbol]| {
            let has_key = bits(symbols, is_keyed);
            let block = Block { keys_before, has_key };
            keys_before += has_key.count_ones() as usize;
            block
        };
        Self { blocks: word.symbols.chunks(BLOCK).map(block).collect() }
    }

    #[inline]
    pub fn key(&self, word: &Word, module: usize) -> Option<u64> {
        match self.blocks.get(module / BLOCK) {
            None => word.keys.get(module).copied(),
            Some(block) => (block.has_key >> (module % BLOCK) & 1 == 1).then(|| word.keys[self.before(word, module)]),
        }
    }

    /// How many keys come before a module.
    #[inline]
    fn before(&self, word: &Word, module: usize) -> usize {
        let Some(block) = self.blocks.get(module / BLOCK) else { return module.min(word.keys.len()) };
        let earlier = block.has_key & ((1 << (module % BLOCK)) - 1);
        block.keys_before + earlier.count_ones() as usize
    }

    /// The keys of a stretch of modules that starts at a multiple of [`BLOCK`], and ends at one or with the word.
    pub fn stretch<'a>(&'a self, word: &'a Word, modules: Range<usize>) -> StretchKeys<'a> {
        debug_assert!(modules.start.is_multiple_of(BLOCK));
        StretchKeys {
            stored: &word.keys[self.before(word, modules.start)..self.before(word, modules.end)],
            blocks: self.blocks.get(modules.start / BLOCK..modules.end.div_ceil(BLOCK)).unwrap_or_default(),
        }
    }
}

/// One bit for each of up to 64 symbols, the first lowest.
fn bits(symbols: &[Symbol], set: &SymbolSet) -> u64 {
    let bits_of =
        |symbols: &[Symbol]| symbols.iter().rfold(0, |bits, &symbol| 2 * bits + u64::from(set.contains(symbol)));
    // Loops of a known length are unrolled, and the processor works on several of them at once.
    let (bytes, rest) = symbols.as_chunks::<8>();
    bytes.iter().rfold(bits_of(rest), |bits, byte| bits << 8 | bits_of(byte))
}

/// The keys of some consecutive modules.
#[derive(Clone, Copy)]
pub(crate) struct StretchKeys<'a> {
    pub stored: &'a [u64],
    blocks: &'a [Block],
}

impl<'a> StretchKeys<'a> {
    /// Visits each key with its module's position in the stretch.
    #[inline]
    pub fn for_each(self, mut visit: impl FnMut(usize, u64)) {
        if self.blocks.is_empty() {
            return self.stored.iter().enumerate().for_each(|(position, &key)| visit(position, key));
        }
        let mut keys = self.stored.iter();
        for (number, block) in self.blocks.iter().enumerate() {
            let mut left = block.has_key;
            while left != 0
                && let Some(&key) = keys.next()
            {
                visit(number * BLOCK + left.trailing_zeros() as usize, key);
                left &= left - 1;
            }
        }
    }

    /// The keys by position, in `room` if they must be spread out. A module without one gets an arbitrary number.
    pub fn by_position(self, room: &'a mut [u64]) -> &'a [u64] {
        if self.blocks.is_empty() {
            return self.stored;
        }
        self.for_each(|position, key| room[position] = key);
        room
    }
}
