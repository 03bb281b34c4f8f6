//! Which modules of one step became which of the next, as the turtle's crate wants it.

use std::ops::Range;

use florigen_rewrite::{Broods, Lineage};
use florigen_turtle::Descent;

use crate::Model;
use crate::checkpoint::Checkpoint;

/// Whether a module of one step has the name of a module of the next.
pub(crate) fn same_kind(model: &Model, ends: [&Checkpoint; 2]) -> impl Fn(usize, usize) -> bool {
    let ([old, new], alphabet) = (ends.map(|end| &end.state.word.symbols), &model.program.alphabet);
    move |parent, child| old[parent] == new[child] || alphabet.name(old[parent]) == alphabet.name(new[child])
}

/// Each predecessor with its successor.
pub(crate) fn descents(lineage: &Lineage) -> impl Iterator<Item = Descent> {
    descents_of(&lineage.broods, 0..lineage.parents())
}

pub(crate) fn descents_of(broods: &Broods, parents: Range<usize>) -> impl Iterator<Item = Descent> {
    broods.predecessors(parents).map(|parents| Descent { children: broods.children(parents.clone()), parents })
}
