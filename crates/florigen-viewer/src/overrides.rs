//! Moved sliders and a re-rolled seed, which override the text until they are written into it.
//!
//! An override belongs to the words that it overrides. If the user replaces those words, it gives way. If another
//! program does, it is first written into the text here, and so becomes an unsaved edit that the user is asked about.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use florigen_growth::gallery::WithGallery;
use florigen_growth::{Loaded, Options, Parameter, Sources};
use florigen_syntax::written::{Edit, seed_edits, seed_lines};
use serde::{Deserialize, Serialize};

use super::document::Document;
use super::overlay::Overlay;
use super::state::State;

/// So many of the latest edits that made overrides give way can be undone with their overrides.
const MOST_DISPLACED: usize = 32;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Overrides {
    /// Each slider's name and value.
    pub sliders: Vec<(String, String)>,
    pub seed: Option<u64>,
}

impl Overrides {
    pub fn of(options: &Options) -> Self {
        Self { sliders: options.settings.clone(), seed: options.seed }
    }

    pub fn is_empty(&self) -> bool {
        self.sliders.is_empty() && self.seed.is_none()
    }

    /// Removes those that override the same things as `others`.
    pub fn remove(&mut self, others: &Overrides) {
        self.sliders.retain(|(name, _)| others.sliders.iter().all(|(other, _)| other != name));
        self.seed = self.seed.filter(|_| others.seed.is_none());
    }

    /// The overrides that are not among `others` with the same values.
    fn differing_from(&self, others: &Overrides) -> Overrides {
        Overrides {
            sliders: self.sliders.iter().filter(|slider| !others.sliders.contains(slider)).cloned().collect(),
            seed: self.seed.filter(|_| self.seed != others.seed),
        }
    }
}

/// A parameter, with the texts that it was read from.
pub(super) struct Declaration {
    pub parameter: Parameter,
    sources: Arc<Sources>,
}

impl Declaration {
    fn path(&self) -> &Path {
        self.sources.path(self.parameter.span.file())
    }

    /// Where its value stands in a later version of its text. That text may have errors, so it is not parsed but
    /// searched for the start of the line, as in `param spread = 30`.
    fn value_in(&self, text: &str) -> Option<Range<usize>> {
        let original = self.sources.text(self.parameter.span.file());
        let value = self.parameter.span.range();
        let line_start = original[..value.start].rfind('\n').map_or(0, |end| end + 1);
        let wanted = original[line_start..value.end].trim_start();
        // In a translated grammar, a parameter may be named otherwise than in the text, or have no number there.
        let is_default = self.parameter.parse(&original[value.clone()]) == Some(self.parameter.default);
        if !is_default && !wanted.contains(&self.parameter.name) {
            return None;
        }
        let ends_in = |text| matches_ending_a_word(text, wanted);
        // The same line may also stand in a comment, or in another branch of an `#if`.
        let earlier_twins = ends_in(original).take_while(|&end| end < value.end).count();
        let end = ends_in(text).nth(earlier_twins)?;
        Some(end - value.len()..end)
    }
}

/// The end of each occurrence of `wanted` that is not the start of a longer name or number.
fn matches_ending_a_word<'a>(text: &'a str, wanted: &'a str) -> impl Iterator<Item = usize> + 'a {
    let ends = text.match_indices(wanted).map(|(start, _)| start + wanted.len());
    ends.filter(|&end| !text[end..].starts_with(|next: char| next.is_alphanumeric() || matches!(next, '_' | '.')))
}

/// Overrides that gave way to an edit. They return if it is undone.
pub(super) struct Displaced {
    path: PathBuf,
    /// The hash of the text before the edit.
    text_hash: u64,
    overrides: Overrides,
}

fn hash_of(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

/// A new text for one of the model's files.
#[derive(Clone, Debug)]
pub(super) struct NewText {
    pub path: PathBuf,
    pub text: String,
    /// The bytes of the old text that were typed or pasted over. The new text may well have the same ones there.
    pub overwritten: Range<usize>,
    pub is_undo: bool,
}

impl NewText {
    /// Describes a change that is neither typed nor undone.
    pub fn of(path: &Path, text: String) -> Self {
        Self { path: path.to_owned(), text, overwritten: 0..0, is_undo: false }
    }
}

impl State {
    pub fn overrides(&self) -> Overrides {
        Overrides::of(&self.options)
    }

    pub fn set_overrides(&mut self, overrides: Overrides) {
        self.options.settings = overrides.sliders;
        self.options.seed = overrides.seed;
    }

    fn remove_overrides(&mut self, removed: &Overrides) {
        let mut overrides = self.overrides();
        overrides.remove(removed);
        self.set_overrides(overrides);
    }

    pub fn has_unsaved_overrides(&self) -> bool {
        !self.overrides().differing_from(&self.saved_overrides).is_empty()
    }

    /// Takes up the parameters of a load, and drops the sliders of those that the model no longer has.
    pub fn note_declarations(&mut self, loaded: &Loaded) {
        let declare =
            |parameter: &Parameter| Declaration { parameter: parameter.clone(), sources: loaded.sources.clone() };
        let fresh = |name: &str| loaded.parameters.iter().find(|parameter| parameter.name == name);
        if loaded.model.is_none() && !self.growth.declarations.is_empty() {
            // While the text is broken, sliders neither come nor go.
            for old in &mut self.growth.declarations {
                if let Some(parameter) = fresh(&old.parameter.name) {
                    *old = declare(parameter);
                }
            }
            return;
        }
        self.growth.declarations = loaded.parameters.iter().map(declare).collect();
        // The text may have changed again since, and have them back.
        let is_current = |document: &Document| {
            let mut texts = loaded.sources.paths().zip(loaded.sources.texts());
            texts.all(|(path, text)| path != document.path || text == document.text)
        };
        if loaded.model.is_some() && self.documents().all(is_current) {
            let sliders = self.options.settings.iter().filter(|(name, _)| fresh(name).is_none()).cloned().collect();
            self.displace(Overrides { sliders, seed: None });
        }
    }

    /// Applies an edit by the user.
    pub fn edit(&mut self, NewText { path, text, overwritten, is_undo }: NewText) {
        let Some(document) = self.documents().find(|document| document.path == path) else { return };
        let overrides = self.contradicted_by(document, &text, &overwritten);
        if !overrides.is_empty() {
            let text_hash = hash_of(&document.text);
            self.displace(overrides.clone());
            self.displaced.drain(..self.displaced.len().saturating_sub(MOST_DISPLACED));
            self.displaced.push(Displaced { path: path.clone(), text_hash, overrides });
        }
        let is_undone = |displaced: &Displaced| displaced.path == path && displaced.text_hash == hash_of(&text);
        if is_undo && let Some(index) = self.displaced.iter().rposition(is_undone) {
            let returning = self.displaced.remove(index).overrides;
            self.remove_overrides(&returning);
            self.options.settings.extend(returning.sliders);
            self.options.seed = returning.seed.or(self.options.seed);
        }
        if let Some(document) = self.documents_mut().find(|document| document.path == path) {
            document.text = text;
        }
    }

    /// It must be called before a document takes up a text that another program wrote.
    pub fn protect_overrides(&mut self, path: &Path, on_disk: &str) {
        let Some(document) = self.documents().find(|document| document.path == path) else { return };
        let contradicted = self.contradicted_by(document, on_disk, &(0..0));
        let unsaved = contradicted.differing_from(&self.saved_overrides);
        if !document.has_edits() {
            self.remove_overrides(&contradicted.differing_from(&unsaved));
        }
        self.keep_overrides(&unsaved);
    }

    /// Undoing the moves of other sliders must not bring these back to a text that they do not belong to.
    fn displace(&mut self, overrides: Overrides) {
        if !overrides.is_empty() {
            self.remove_overrides(&overrides);
            self.history.forget_overrides(&overrides);
        }
    }

    /// The overrides whose words in a document would not outlast its change to `new`.
    fn contradicted_by(&self, document: &Document, new: &str, overwritten: &Range<usize>) -> Overrides {
        let is_contradicted = |declaration: &Declaration| {
            let Some(value) = declaration.value_in(&document.text) else { return false };
            let is_overwritten = overwritten.start < value.end && value.start < overwritten.end;
            is_overwritten || declaration.value_in(new).is_none()
        };
        let sliders = self.options.settings.iter().filter(|(name, _)| {
            self.declaration_of(name)
                .is_some_and(|declaration| declaration.path() == document.path && is_contradicted(declaration))
        });
        let is_another_model = document.path == self.document.path
            && !overwritten.is_empty()
            && document.text.get(overwritten.clone()).map(str::trim) == Some(document.text.trim());
        let seed = self.options.seed.filter(|_| is_another_model || !seed_lines(&document.text).eq(seed_lines(new)));
        Overrides { sliders: sliders.cloned().collect(), seed }
    }

    fn declaration_of(&self, name: &str) -> Option<&Declaration> {
        self.growth.declarations.iter().find(|declaration| declaration.parameter.name == name)
    }

    /// Writes some overrides into the texts. Those that have no place there stay in force.
    pub fn keep_overrides(&mut self, overrides: &Overrides) {
        if overrides.is_empty() {
            return;
        }
        let (documents, unwritten) = self.documents_with(overrides);
        self.set_documents(documents);
        self.remove_overrides(&overrides.differing_from(&unwritten));
    }

    /// The documents as saving would leave them, and the overrides that it would leave out. Those that came from the
    /// command line are written only along with a change of the user's.
    pub fn documents_as_saved(&self) -> (Vec<Document>, Overrides) {
        match self.has_unsaved_overrides() {
            true => self.documents_with(&self.overrides()),
            false => (self.documents().cloned().collect(), self.overrides()),
        }
    }

    /// Copies of the documents with some overrides written in, and those that have no place in them.
    fn documents_with(&self, overrides: &Overrides) -> (Vec<Document>, Overrides) {
        let mut documents: Vec<Document> = self.documents().cloned().collect();
        let mut unwritten = Overrides::default();
        let mut edits = Vec::new();
        for (index, (name, value)) in overrides.sliders.iter().enumerate() {
            // The command line may name one twice, and the last counts.
            if overrides.sliders[index + 1..].iter().any(|(later, _)| later == name) {
                continue;
            }
            match self.slider_edit(name, value) {
                Some(edit) => edits.push(edit),
                None => unwritten.sliders.push((name.clone(), value.clone())),
            }
        }
        edits.sort_by_key(|(_, (bytes, _))| std::cmp::Reverse(bytes.start));
        apply(&mut documents, edits);
        unwritten.seed = overrides.seed.filter(|&seed| !write_seed(&mut documents, seed));
        (documents, unwritten)
    }

    fn slider_edit(&self, name: &str, value: &str) -> Option<(PathBuf, Edit)> {
        let declaration = self.declaration_of(name)?;
        let document = self.documents().find(|document| document.path == declaration.path())?;
        let written = declaration.parameter.format(declaration.parameter.parse(value)?);
        Some((document.path.clone(), (declaration.value_in(&document.text)?, written)))
    }
}

/// False, with nothing changed, if the seed has no place. It may open or start a document that is not yet among them.
fn write_seed(documents: &mut Vec<Document>, seed: u64) -> bool {
    let mut overlay = Overlay::default();
    documents.iter().for_each(|document| overlay.insert(&document.path, document.text.clone().into_bytes()));
    let model = &documents[0];
    let edits = seed_edits(&WithGallery(&overlay), &model.path, model.dialect(), seed);
    let Some(edits) = edits else { return false };
    let mut added: Vec<Document> = Vec::new();
    for (path, _) in &edits {
        if documents.iter().chain(&added).all(|document| document.path != *path) {
            added.push(Document::open_or_blank(path.clone()));
        }
    }
    if added.iter().any(Document::is_built_in) {
        return false;
    }
    documents.extend(added);
    apply(documents, edits);
    true
}

fn apply(documents: &mut [Document], edits: Vec<(PathBuf, Edit)>) {
    for (path, (bytes, new)) in edits {
        if let Some(document) = documents.iter_mut().find(|document| document.path == path) {
            document.text.replace_range(bytes, &new);
        }
    }
}
