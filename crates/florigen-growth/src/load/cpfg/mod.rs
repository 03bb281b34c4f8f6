//! Loading a cpfg model with its companion files.

mod colours;
mod companions;
mod conventions;
mod environment;
mod staging;
mod turtle;

use florigen_rewrite::{Compiler, Inputs, Vocabulary};
use florigen_syntax::ast::Grammar;
use florigen_syntax::companions::animation::Animation;
use florigen_syntax::companions::contour::SpaceCurve;
use florigen_syntax::companions::function::Function;
use florigen_syntax::companions::panel;
use florigen_syntax::companions::view::{Reference, View};
use florigen_syntax::cpfg::{self, Predefined};
use florigen_syntax::reader::{Reader, folder_of};
use florigen_syntax::{Diagnostic, FileId, Sources};
use std::path::{Path, PathBuf};

pub(super) use self::colours::from_record;
use crate::model::parse_number;
use crate::{Model, Options, Parameter, Playback};

pub(super) fn load(reader: &mut Reader<'_>, file: FileId, options: &Options, parameters: &mut Vec<Parameter>) -> Model {
    let path = reader.sources.path(file).to_owned();
    let found = companions::find(reader, &path, &options.companions);
    let view = found.view.as_ref().and_then(|path| optional_text(reader, path)).map(|file| View::parse(reader, file));
    // Nothing in a companion should keep the model from opening.
    reader.diagnostics.iter_mut().for_each(|fault| *fault = fault.clone().into_warning());
    let view = view.unwrap_or_default();
    let mut folder = Folder { reader, path: folder_of(&path) };

    let (functions, names) = functions(&mut folder, &view);
    let curve = |(reference, samples): &(Reference, usize)| {
        folder
            .parse(reference, |sources, file| SpaceCurve::parse(sources, file, *samples))
            .unwrap_or_else(SpaceCurve::upright)
    };
    let space_curves = view.curves.iter().map(curve).collect();
    let colours = colours::read(folder.reader, &found);
    let setup = turtle::setup(&mut folder, &view, &colours);
    let staging = staging::staging(&mut folder, &view, &colours);

    let overrides: Vec<_> =
        options.settings.iter().filter_map(|(name, text)| Some((name.clone(), parse_number(text)?))).collect();
    let grammar = cpfg::parse(folder.reader, file, &Predefined { functions: &names, overrides: &overrides });
    super::require_axiom(
        folder.reader,
        file,
        grammar.systems.first().is_some_and(|system| system.axiom.is_some()),
        "Axiom: A",
    );
    let readable = readable_files(&mut folder, &grammar);
    let conventions = conventions::REWRITING;
    let vocabulary = Vocabulary::CPFG;
    let seed = options.seed.or_else(|| kept_seed(reader, &path, &grammar));
    let inputs = Inputs { conventions, vocabulary, functions, space_curves, readable, seed, ..super::inputs(options) };
    let (program, diagnostics) = Compiler::new(&grammar, inputs).finish();
    reader.diagnostics.extend(diagnostics);
    let mut world = environment::read(reader, found.environment.as_deref());
    world.answers_shown_word = view.answers_shown_word && !world.senses.is_empty();
    warn_of_outside_programs(reader, &grammar, found.environment.is_some());

    *parameters = grammar.params.iter().map(Parameter::new).collect();
    super::apply_settings(parameters, options);
    found.panels.iter().for_each(|panel| apply_panel(reader, panel, parameters));
    let animation = found
        .animation
        .and_then(|path| optional_text(reader, &path))
        .map(|file| Animation::parse(reader.sources.text(file)));
    let playback = playback(animation, program.derivation_length, options.limits.steps);
    let skips_cut = !view.interpret_past_cut;
    let answers_printed_queries = view.bounding_box.is_none();
    Model {
        world,
        skips_cut,
        answers_printed_queries,
        ..Model::new(grammar.dialect, program, setup, staging, playback, options)
    }
}

/// The seed that a `.shots` file keeps for the model, which replaces its own.
fn kept_seed(reader: &mut Reader<'_>, model: &Path, grammar: &Grammar) -> Option<u64> {
    let (seed, place) = super::lsys::seed_in_shots_file(reader, &model.with_extension("shots"))?;
    let written_seed = grammar.systems.first().and_then(|system| system.seed.as_ref());
    if let Some(written_seed) = written_seed.filter(|written_seed| written_seed.literal() != Some(seed as f64)) {
        let warning = Diagnostic::warning("this seed has no effect, since the model's .shots file gives another");
        reader.report(
            warning.at(written_seed.span).related(place, "this one counts").hint("change that one, or remove it"),
        );
    }
    Some(seed)
}

/// The model's folder, which the names in a view file are relative to.
struct Folder<'a, 'files> {
    reader: &'a mut Reader<'files>,
    path: &'a Path,
}

impl Folder<'_, '_> {
    fn path_of(&self, reference: &Reference) -> PathBuf {
        self.path.join(&reference.name)
    }

    /// Reads a companion file. One that is missing or faulty gets a warning.
    fn parse<T>(
        &mut self,
        reference: &Reference,
        parse: impl FnOnce(&Sources, FileId) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let file = self.reader.text(&self.path_of(reference)).map_err(|fault| fault.at(reference.span));
        let parsed = file.and_then(|file| parse(&self.reader.sources, file));
        self.reader.accept(parsed.map_err(Diagnostic::into_warning))
    }
}

fn optional_text(reader: &mut Reader<'_>, path: &Path) -> Option<FileId> {
    let file =
        reader.text(path).map_err(|fault| fault.into_warning().hint("the model opens with default settings instead"));
    reader.accept(file)
}

/// The functions in the order of their numbers, and the names of those that come from a set.
fn functions(folder: &mut Folder<'_, '_>, view: &View) -> (Vec<Function>, Vec<String>) {
    let mut functions =
        view.function_set.as_ref().and_then(|set| folder.parse(set, Function::parse_set)).unwrap_or_default();
    let names = functions.iter().map(|function| function.name.clone()).collect();
    for (reference, samples) in &view.functions {
        let function = folder.parse(reference, |sources, file| Function::parse(sources, file, *samples));
        functions.push(function.unwrap_or_else(Function::identity));
    }
    (functions, names)
}

/// The files that a model reads. `fopen` takes two literals, so what a model may read is known before it runs.
fn readable_files(folder: &mut Folder<'_, '_>, grammar: &Grammar) -> Vec<(String, String)> {
    let opened = grammar.texts.windows(2).filter(|pair| matches!(&*pair[1], "r" | "rb" | "rt" | "r+"));
    let read = |pair: &[String]| {
        let file = folder.reader.text(&folder.path.join(&pair[0])).map_err(Diagnostic::into_warning);
        folder.reader.accept(file).map(|file| (pair[0].clone(), folder.reader.sources.text(file).to_owned()))
    };
    opened.filter_map(read).collect()
}

fn warn_of_outside_programs(reader: &mut Reader<'_>, grammar: &Grammar, has_environment: bool) {
    let first = |spelling: [&str; 2]| {
        let modules: Vec<_> =
            grammar.systems.iter().flat_map(|system| system.modules()).map(|module| &module.name).collect();
        modules
            .windows(2)
            .find(|pair| [&*pair[0].text, &*pair[1].text] == spelling)
            .map(|pair| pair[0].span.to(pair[1].span))
    };
    if let Some(span) = first(["@", "S"]) {
        let warning = Diagnostic::warning("`@S` asks to run a system command, which Florigen never does");
        reader.report(warning.at(span).hint("the rest of the model is unaffected"));
    }
    if !has_environment && first(["?", "E"]).is_some() {
        let warning = Diagnostic::warning("this model asks an environment, but no `.e` file says which");
        reader.report(
            warning
                .at(first(["?", "E"]))
                .hint("its `?E` modules keep their values, so it grows as if nothing were around it"),
        );
    }
}

fn apply_panel(reader: &mut Reader<'_>, path: &Path, parameters: &mut [Parameter]) {
    let Ok(file) = reader.text(path) else { return };
    for slider in panel::sliders(reader.sources.text(file)) {
        if let Some(parameter) = parameters.iter_mut().find(|parameter| parameter.name == slider.define) {
            parameter.range = slider.range.0..=slider.range.1;
            parameter.step = Some(slider.step);
            parameter.label = Some(slider.label);
        }
    }
}

fn playback(animation: Option<Animation>, length: u32, limit: u32) -> Playback {
    let Some(animation) = animation else { return Playback::over(0..=length) };
    let last = animation.last_frame.unwrap_or(length).min(limit);
    let mut playback =
        Playback::over(if animation.first_frame < last { animation.first_frame..=last } else { 0..=length });
    // cpfg's shortest delays meant "as fast as the machine can".
    if animation.frame_delay_secs > 0.02 {
        playback.steps_per_second = f64::from(animation.steps_per_frame) / f64::from(animation.frame_delay_secs);
    }
    playback.follows_growth = animation.scale_between_frames;
    playback
}
