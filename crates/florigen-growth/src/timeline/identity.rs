//! The drawn parts of a plant, each with an identity that lasts and the part that carries it.

use std::sync::Arc;

use florigen_rewrite::{Halt, Symbol};
use rustc_hash::FxHashSet;

use super::Timeline;
use crate::Model;
use crate::drawing::attachment::Attachments;
use crate::drawing::walk::Walk;

/// A module that draws something: an internode, a leaf, a flower, or a cell or wall of a layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part<'a> {
    /// The `source` number of its segments, instances and vertices, in the scene of the time that was asked for.
    pub source: u32,
    /// Its module's name, before the homomorphism.
    pub name: &'a str,
    /// The same at every time, for as long as the module keeps its name. It is the key of its
    /// [`Target`](crate::Target), so it also survives most edits.
    pub id: u64,
    /// The `id` of the stem that it is attached to; `None` at the root, and in a layer.
    pub parent: Option<u64>,
}

/// The parts of one scene; see [`Timeline::parts`].
#[derive(Clone)]
pub struct Parts {
    model: Arc<Model>,
    /// By rising `source`.
    entries: Vec<Entry>,
}

#[derive(Clone)]
struct Entry {
    source: u32,
    symbol: Symbol,
    id: u64,
    parent: Option<u64>,
    /// Between two steps a module can both gain and lose geometry, and then has a second `source` number.
    is_repeated: bool,
}

impl Parts {
    /// The part that drew the geometry with this `source` number.
    pub fn get(&self, source: u32) -> Option<Part<'_>> {
        let position = self.entries.binary_search_by_key(&source, |entry| entry.source).ok()?;
        Some(self.part(&self.entries[position]))
    }

    /// Every part once, each after its parent.
    pub fn iter(&self) -> impl Iterator<Item = Part<'_>> {
        self.entries.iter().filter(|entry| !entry.is_repeated).map(|entry| self.part(entry))
    }

    fn part(&self, entry: &Entry) -> Part<'_> {
        let name = self.model.program.alphabet.name(entry.symbol);
        Part { source: entry.source, name, id: entry.id, parent: entry.parent }
    }
}

impl Timeline {
    /// The parts of the scene at `time`. Between two steps these are the parts of both.
    ///
    /// They need keys, so the first call may derive the plant again.
    pub fn parts(&mut self, time: f64) -> Result<Parts, Halt> {
        self.derivation.need_keys();
        // So that a time which cannot be drawn is an error here too.
        self.scene(time)?;
        let model = self.model().clone();
        let mut entries = Vec::new();
        let mut seen = FxHashSet::default();
        for (mut checkpoint, added) in self.drawn_at(time)? {
            let word = checkpoint.state.word.clone();
            let drawn = match model.layer {
                Some(_) => (0..word.len() as u32).map(|module| (module, None)).collect(),
                None => {
                    Walk::of(&model).over(&mut checkpoint, &mut self.derivation.run(), Attachments::default())?.0.drawn
                }
            };
            entries.extend(drawn.into_iter().map(|(module, parent)| {
                let id = word.keys[module as usize];
                Entry {
                    source: added + module,
                    symbol: word.symbols[module as usize],
                    id,
                    parent: parent.map(|parent| word.keys[parent as usize]),
                    is_repeated: !seen.insert(id),
                }
            }));
        }
        Ok(Parts { model, entries })
    }
}
