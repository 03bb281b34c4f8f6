//! Which modules of one step became which of the next, as the turtle's crate wants it.

use std::ops::Range;

use florigen_rewrite::{Lineage, Offspring};
use florigen_turtle::Descent;

use crate::Model;
use crate::checkpoint::Checkpoint;

/// Whether a module of one step has the name of a module of the next.
pub(crate) fn same_kind(model: &Model, ends: [&Checkpoint; 2]) -> impl Fn(usize, usize) -> bool {
    let [old, new] = ends.map(|end| &end.state.word.symbols);
    let alphabet = &model.program.alphabet;
    move |parent, child| old[parent] == new[child] || alphabet.name(old[parent]) == alphabet.name(new[child])
}

/// Each predecessor with its successor.
pub(crate) fn descents(lineage: &Lineage) -> impl Iterator<Item = Descent> {
    descents_of(&lineage.offspring, 0..lineage.parents())
}

pub(crate) fn descents_of(offspring: &Offspring, parents: Range<usize>) -> impl Iterator<Item = Descent> {
    offspring.predecessors(parents).map(|parents| Descent { children: offspring.children(parents.clone()), parents })
}
