//! What every fuzz target does with its files.

use std::path::Path;

use florigen_growth::{Events, MemoryFiles, Options, Timeline, load};

/// Loads a model, shows its diagnostics, and draws a few times of it. Any outcome but a panic or a hang will do.
pub fn grow(files: &MemoryFiles, name: &str) {
    let mut options = Options::default();
    let limits = &mut options.limits;
    (limits.modules, limits.memory_bytes, limits.statements) = (10_000, 8 << 20, 20_000);
    let loaded = load(files, Path::new(name), &options);
    loaded.diagnostics.iter().for_each(|diagnostic| _ = diagnostic.render(&loaded.sources, false));
    let Some(model) = loaded.model else { return };
    let mut timeline = Timeline::new(model);
    timeline.keep_census();
    timeline.set_events(&Events::read(files, Path::new("m.events")).unwrap_or_default());
    _ = [0.0, 2.5, 3.0].map(|time| timeline.scene(time));
    _ = timeline.word(3);
}
