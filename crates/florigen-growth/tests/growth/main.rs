mod ageing;
mod blades;
mod competition;
mod continuity;
mod cpfg;
mod depth;
mod diagnostics;
mod edits;
mod environment;
mod events;
mod gallery;
mod geometry;
mod identity;
mod language;
mod layers;
mod manual;
mod maps;
mod mechanics;
mod motion;
mod mountains;
mod notations;
mod packing;
mod papers;
mod parts;
mod randomness;
mod shots;
mod slips;
mod stages;
mod stand_ins;
mod stunting;
mod timeline;
mod turtle;
mod wood;

use std::path::Path;
use std::sync::Arc;

use florigen_growth::{Loaded, MemoryFiles, Model, Options, Scene, Timeline, load};
use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1988), failure_persistence: None, ..Config::default() }
}

fn loaded(name: &str, text: &str, options: &Options) -> Loaded {
    load(&MemoryFiles::default().with(name, text), Path::new(name), options)
}

fn grown(text: &str) -> Timeline {
    Timeline::new(Model::from_text(text).unwrap_or_else(|fault| panic!("{fault} in:\n{text}")))
}

fn with_settings(settings: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    options.settings = settings.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    options
}

fn from_gallery(name: &str, settings: &[(&str, &str)]) -> Timeline {
    let files = MemoryFiles::default();
    let loaded = load(&files, &florigen_growth::locate(&files, Path::new(name)).unwrap(), &with_settings(settings));
    assert_eq!(loaded.rejected_settings, []);
    Timeline::new(loaded.into_model().unwrap())
}

fn words(text: &str, steps: u32) -> Vec<String> {
    let mut timeline = grown(text);
    (0..=steps).map(|step| timeline.word(step).unwrap()).collect()
}

fn word(text: &str, step: u32) -> String {
    grown(text).word(step).unwrap()
}

fn interpreted(timeline: &mut Timeline, step: u32) -> String {
    let mut text = Vec::new();
    timeline.write_word(step, true, &mut text).unwrap().unwrap();
    String::from_utf8(text).unwrap()
}

fn drawn(text: &str) -> Arc<Scene> {
    grown(text).scene(0.0).unwrap()
}

/// The parameters of each module of a name, in order.
fn parameters(word: &str, name: &str) -> Vec<Vec<f64>> {
    let numbers = |rest: &str| rest.split(')').next().unwrap().split(',').map(|n| n.parse().unwrap()).collect();
    word.split(&format!("{name}(")).skip(1).map(numbers).collect()
}
