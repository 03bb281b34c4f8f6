//! Finding where a model ends itself with `stop`, so that its timeline, its films and its measures end there.

use std::path::Path;
use std::sync::Arc;

use florigen_syntax::Files;

use crate::{Loaded, Options, Playback, Timeline};

/// The search is given up after so many modules in all, which takes a second or two.
const MOST_MODULES: usize = 20_000_000;

/// Reads a model and the files that it uses. A `.l` file is cpfg's dialect, and any other is `.lsys`, unless it holds
/// a grammar in another notation.
pub fn load(files: &dyn Files, path: &Path, options: &Options) -> Loaded {
    let mut loaded = crate::load::load(files, path, options);
    let stop = loaded.model.as_ref().filter(|model| model.program.may_stop).and_then(|model| {
        let last = model.derivation_length().max(*model.playback.steps.end());
        Timeline::new(model.clone()).stop_within(last, MOST_MODULES)
    });
    if let Some((model, stop)) = loaded.model.as_mut().and_then(Arc::get_mut).zip(stop) {
        let (first, last) = model.playback.steps.clone().into_inner();
        let steps = if first < stop { first..=last.min(stop) } else { 0..=stop };
        // A pace that came from the length alone would rush through what is left.
        let is_usual = model.playback == Playback::over(first..=last);
        model.playback = if is_usual { Playback::over(steps) } else { Playback { steps, ..model.playback.clone() } };
        model.stops_at = Some(stop);
    }
    loaded
}
