//! What the turtle cannot see for itself: which modules became which, and which of them contexts pass along.

use std::ops::Range;

/// Modules of the older word, and the modules of the newer one that they became.
pub struct Descent {
    /// Positions in the older word.
    pub parents: Range<usize>,
    /// Positions in the newer word.
    pub children: Range<usize>,
}

/// The way along a stem that productions can pass a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    /// By a left context, away from the root.
    Up,
    /// By a right context.
    Down,
    /// By contexts on both sides.
    Either,
}

/// What a blend needs to know of one symbol.
#[derive(Clone, Copy, Debug)]
pub struct Role {
    /// The same for symbols that differ only in their number of parameters.
    pub name: u16,
    /// The way that it travels, if it is a traveller.
    pub passage: Option<Passage>,
}

/// The role of each module of two consecutive words.
#[derive(Clone, Copy)]
pub struct Kinship<'a> {
    /// The symbols of the older and the newer word.
    words: [&'a [u16]; 2],
    /// The role of each symbol.
    roles: &'a [Role],
    pub(super) has_travellers: bool,
}

impl<'a> Kinship<'a> {
    /// `words` are the symbols of the older and the newer word, and `roles` has an entry for each symbol.
    pub fn new(words: [&'a [u16]; 2], roles: &'a [Role]) -> Self {
        Self { words, roles, has_travellers: roles.iter().any(|role| role.passage.is_some()) }
    }

    #[inline]
    pub(super) fn role(&self, side: usize, module: u32) -> Role {
        self.roles[usize::from(self.words[side][module as usize])]
    }

    #[inline]
    pub(super) fn same_name(&self, parent: u32, child: u32) -> bool {
        self.role(0, parent).name == self.role(1, child).name
    }

    /// Whether a traveller arrives in a descent or leaves it, and if so whether on its way up.
    pub(super) fn is_passed_upwards(&self, descent: &Descent) -> Option<bool> {
        let roles = |side: usize| {
            let modules = [&descent.parents, &descent.children][side].clone();
            self.words[side][modules].iter().map(|&symbol| self.roles[usize::from(symbol)])
        };
        let only_on = |side: usize| {
            roles(side).find_map(|role| role.passage.filter(|_| roles(1 - side).all(|other| other.name != role.name)))
        };
        match only_on(1).or_else(|| only_on(0))? {
            Passage::Up => Some(true),
            Passage::Down => Some(false),
            Passage::Either => None,
        }
    }
}
