//! The drawn parts of a plant, each with an identity that lasts and the part that carries it.

use std::ops::Range;
use std::sync::Arc;

use florigen_rewrite::{Halt, Symbol, Word};
use rustc_hash::FxHashSet;

use super::Timeline;
use crate::Model;
use crate::drawing::colouring::depths;

/// A module that draws something: an internode, a leaf, a flower, or a cell or wall of a layer.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    /// How many branches deep its module lies in the word.
    pub order: u32,
    /// The step since which it has had its name, if [`Timeline::keep_births`] asked for that.
    pub born: Option<u32>,
    /// Its module's parameters. Between two steps they are the later one's, unless it is being shed.
    pub parameters: &'a [f32],
}

/// The parts of one scene; see [`Timeline::parts`].
#[derive(Clone)]
pub struct Parts {
    model: Arc<Model>,
    /// They are sorted by `source`.
    entries: Vec<Entry>,
    parameters: Vec<f32>,
}

#[derive(Clone)]
struct Entry {
    source: u32,
    symbol: Symbol,
    id: u64,
    parent: Option<u64>,
    order: u32,
    born: Option<u32>,
    /// Its range in the list of all parts' parameters.
    parameters: Range<usize>,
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
        let Entry { source, id, parent, order, born, .. } = *entry;
        Part { source, name, id, parent, order, born, parameters: &self.parameters[entry.parameters.clone()] }
    }
}

/// The parameters that the model wrote, for each module in turn.
fn written_parameters<'w>(model: &'w Model, word: &'w Word) -> impl Iterator<Item = &'w [f32]> {
    let alphabet = &model.program.alphabet;
    word.symbols.iter().scan(0, |next, &symbol| {
        let first = std::mem::replace(next, *next + alphabet.arity(symbol));
        Some(&word.parameters[first..first + alphabet.written_arity(symbol)])
    })
}

impl Timeline {
    /// Makes later calls of [`Timeline::parts`] give the step of each part's birth. The plant is derived again.
    pub fn keep_births(&mut self) {
        self.wants_births = true;
        self.derivation.keep_births(true);
    }

    /// The parts of the scene at `time`. Between two steps these are the parts of both.
    ///
    /// They need keys, so the first call may derive the plant again.
    pub fn parts(&mut self, time: f64) -> Result<Parts, Halt> {
        self.derivation.need_keys();
        // Drawing first makes a time that cannot be drawn an error here too.
        self.scene(time)?;
        let model = self.model().clone();
        let mut entries = Vec::new();
        let mut parameters = Vec::new();
        let mut seen = FxHashSet::default();
        for (checkpoint, added) in self.drawn_at(time)? {
            let word = checkpoint.state.word.clone();
            let drawn = model.kind().parts(&model, &checkpoint, self.derivation.run())?;
            let mut modules = (0..).zip(written_parameters(&model, &word).zip(depths(&model, word.symbols.iter())));
            entries.extend(drawn.into_iter().map(|(module, parent)| {
                let (_, (written, depth)) = modules.find(|&(place, _)| place == module).unwrap_or_default();
                parameters.extend(written);
                let id = word.keys[module as usize];
                Entry {
                    source: added + module,
                    symbol: word.symbols[module as usize],
                    id,
                    parent: parent.map(|parent| word.keys[parent as usize]),
                    order: depth.max(0) as u32,
                    born: checkpoint
                        .births
                        .as_ref()
                        .filter(|_| self.wants_births)
                        .map(|births| births[module as usize]),
                    parameters: parameters.len() - written.len()..parameters.len(),
                    is_repeated: !seen.insert(id),
                }
            }));
        }
        Ok(Parts { model, entries, parameters })
    }
}
