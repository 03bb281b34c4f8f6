//! Which modules of one step became which of the next, as the turtle's crate wants it.

use std::ops::Range;

use florigen_blend::{Descent, Passage, Role};
use florigen_rewrite::{Lineage, Offspring};
use rustc_hash::FxHashMap;

use crate::Model;

/// The role of each of a model's symbols.
pub(crate) fn roles(model: &Model) -> Vec<Role> {
    let alphabet = &model.program.alphabet;
    let [rising, sinking] = model.program.travellers();
    let mut first_of_name = FxHashMap::default();
    let role = |symbol| {
        let name = alphabet.name(symbol);
        let passage = match (rising.contains(name), sinking.contains(name)) {
            (true, true) => Some(Passage::Either),
            (true, false) => Some(Passage::Up),
            (false, true) => Some(Passage::Down),
            (false, false) => None,
        };
        Role { name: *first_of_name.entry(name).or_insert(symbol), passage }
    };
    alphabet.symbols().map(role).collect()
}

/// Each predecessor with its successor.
pub(crate) fn descents(lineage: &Lineage) -> impl Iterator<Item = Descent> {
    descents_of(&lineage.offspring, 0..lineage.parents())
}

pub(crate) fn descents_of(offspring: &Offspring, parents: Range<usize>) -> impl Iterator<Item = Descent> {
    offspring.predecessors(parents).map(|parents| Descent { children: offspring.children(parents.clone()), parents })
}
