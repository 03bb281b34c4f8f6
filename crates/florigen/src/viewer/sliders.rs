//! Writing the values of moved sliders into the texts that declare them.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use florigen_growth::Parameter;

use super::document::Document;
use super::state::State;

/// A slider's value, and the bytes that it replaces.
struct Written {
    name: String,
    bytes: Range<usize>,
    value: String,
}

impl State {
    pub fn has_moved_sliders(&self) -> bool {
        self.options.settings.iter().any(|setting| !self.saved_sliders.contains(setting))
    }

    /// A document's text as saving would leave it.
    pub fn text_with_sliders<'a>(&self, document: &'a Document) -> Cow<'a, str> {
        let mut text = Cow::from(&document.text);
        if self.has_moved_sliders() {
            for slider in self.sliders_in(document) {
                text.to_mut().replace_range(slider.bytes, &slider.value);
            }
        }
        text
    }

    /// Those that have no place in a file that may change stay as they are.
    pub fn keep_sliders(&mut self, may_change: impl Fn(&Path) -> bool) {
        let sliders: Vec<Vec<Written>> = self.documents().map(|document| self.sliders_in(document)).collect();
        let mut kept = Vec::new();
        for (document, sliders) in self.documents_mut().zip(sliders).filter(|(own, _)| may_change(&own.path)) {
            for slider in sliders {
                document.text.replace_range(slider.bytes, &slider.value);
                kept.push(slider.name);
            }
        }
        self.options.settings.retain(|(name, _)| !kept.contains(name));
    }

    /// The last in the text comes first, so that writing one does not move the others.
    fn sliders_in(&self, document: &Document) -> Vec<Written> {
        let Some(loaded) = self.growth.loaded.as_ref().filter(|loaded| loaded.model.is_some()) else {
            return Vec::new();
        };
        let written = |parameter: &Parameter| {
            let (_, setting) = self.options.settings.iter().rfind(|(name, _)| *name == parameter.name)?;
            let place = self.place_of(parameter.span, &loaded.sources).filter(|place| place.path == document.path)?;
            let value = parameter.format(parameter.parse(setting)?);
            Some(Written { name: parameter.name.clone(), bytes: place.bytes, value })
        };
        let mut sliders: Vec<Written> = loaded.parameters.iter().filter_map(written).collect();
        sliders.sort_by_key(|slider| std::cmp::Reverse(slider.bytes.start));
        sliders
    }
}
