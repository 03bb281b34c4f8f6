mod cpfg;
mod growth;
mod looks;
mod measures;
mod meshes;
mod player;
mod svg;
mod tree;

use std::sync::Arc;

use florigen_growth::{Model, ModuleNames, Scene, Timeline};

fn grow(text: &str, time: f64) -> (Arc<Scene>, ModuleNames) {
    let mut timeline = Timeline::new(Model::from_text(text).unwrap());
    (timeline.scene(time).unwrap(), timeline.module_names(time).unwrap())
}
