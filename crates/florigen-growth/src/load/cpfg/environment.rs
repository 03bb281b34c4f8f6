//! The environment programs that are built in. None is ever run.

use std::path::Path;

use florigen_syntax::Diagnostic;
use florigen_syntax::companions::environment::Lines;
use florigen_syntax::reader::{Reader, folder_of};
use glam::Vec3;

use crate::model::{Foliage, Sense, World};

const MOST_SAMPLES: f32 = 1000.0;

/// The world that a `.e` file describes. `settings` is the path of that file, if the model has one.
pub(super) fn read(reader: &mut Reader<'_>, settings: Option<&Path>) -> World {
    let text_of = |reader: &mut Reader<'_>, path: &Path| {
        let file = reader.text(path).map_err(Diagnostic::into_warning);
        reader.accept(file).map(|file| reader.sources.text(file).to_owned())
    };
    let Some((path, text)) = settings.and_then(|path| Some((path, text_of(reader, path)?))) else {
        return World::default();
    };
    let (program, file) = Lines(&text).program().unwrap_or(("", None));
    if !["honda81", "ecosystem", "chiba"].contains(&program) {
        let message =
            format!("this model needs the outside environment program `{program}`, which Florigen does not run");
        let hint = "its `?E` modules keep their values; only honda81, ecosystem and chiba are built in";
        reader.report(Diagnostic::warning(message).hint(hint));
        return World::default();
    }
    let options_text = file.and_then(|name| text_of(reader, &folder_of(path).join(name))).unwrap_or_default();
    let options = Lines(&options_text);
    let is_flat = !options.is_on("3d case");
    let sense = match program {
        "honda81" => Sense::Rivals { radius: options.number("radius").unwrap_or(0.0), is_flat },
        "ecosystem" => Sense::Dominance { is_flat, by_vigour: options.is_on("vigor") },
        _ => Sense::Foliage(foliage(&options)),
    };
    World { senses: vec![sense], rounding: Some(Lines(&text).rounding()), ..World::default() }
}

fn foliage(options: &Lines<'_>) -> Foliage {
    let source = |numbers: Vec<f32>| {
        Some((
            Vec3::from_slice(numbers.get(..3)?).try_normalize()?,
            numbers.get(3).map_or(1.0, |strength| strength.max(0.0)),
        ))
    };
    let sources: Vec<(Vec3, f32)> =
        options.numbers("source direction").filter_map(source).take(MOST_SAMPLES as usize).collect();
    let samples = options
        .number("number of samples")
        .map_or(Foliage::USUAL_SAMPLES, |count| count.clamp(1.0, MOST_SAMPLES) as u32);
    let sky = || Foliage::sky(samples, options.number("lower to upper ratio").unwrap_or(0.7));
    Foliage {
        sources: if sources.is_empty() { sky() } else { sources },
        transmittance: options.number("transmittance").unwrap_or(0.6).clamp(0.0, 1.0),
        usual_radius: options.number("radius").unwrap_or(25.0),
        beam: (!options.is_on("estimate intersection area"))
            .then(|| options.number("beam radius").unwrap_or(0.0).max(0.0)),
    }
}
