//! From files to a [`Model`], with everything that was found wrong on the way.

mod cpfg;
mod lsys;
mod scenery;
mod surface;
mod texture;
mod translated;
mod trial;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use florigen_rewrite::Inputs;
use florigen_syntax::cpfg::foreign_language;
use florigen_syntax::notation::{Translation, is_not_cpfg};
use florigen_syntax::reader::{Reader, TextLimits};
use florigen_syntax::{Diagnostic, FileId, Files, MemoryFiles, Sources, closest, screen};

pub use self::lsys::ready_shapes;
use crate::gallery::{self, WithGallery};
use crate::location::has_extension;
use crate::{Model, Options, Parameter};

const MOST_DIAGNOSTICS: usize = 500;

/// The outcome of [`load`].
#[non_exhaustive]
pub struct Loaded {
    /// The model, unless there were errors.
    pub model: Option<Arc<Model>>,
    /// Errors and warnings, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// Faults in [`Options::settings`]. Those settings were left out, and do not stop the model.
    pub rejected_settings: Vec<Diagnostic>,
    /// The model's parameters, as far as they could be read.
    pub parameters: Vec<Parameter>,
    /// The texts that the diagnostics point into.
    pub sources: Arc<Sources>,
    /// Every file whose change, or whose appearance, would change the model.
    pub watched: Vec<PathBuf>,
    /// What was read, if the file is in another notation.
    pub(crate) translation: Option<Translation>,
}

impl Loaded {
    /// The model, or its first error.
    pub fn into_model(self) -> Result<Arc<Model>, Diagnostic> {
        let first = self.diagnostics.into_iter().find(Diagnostic::is_error);
        self.model.ok_or_else(|| first.unwrap_or_else(|| Diagnostic::error("the model did not load")))
    }
}

/// See [`crate::load()`].
pub(crate) fn load(files: &dyn Files, path: &Path, options: &Options) -> Loaded {
    let files = WithGallery(files);
    let mut reader = Reader::new(&files);
    let crate::Limits { macro_characters, include_depth, nesting, .. } = options.limits;
    reader.limits = TextLimits { macro_characters, include_depth, nesting };
    reader.unsaved_folder = path.parent().filter(|_| gallery::holds(path));
    let mut parameters = Vec::new();
    let file = open(&mut reader, path);
    let file = reader.accept(file);
    let is_cpfg = has_extension(path, "l") && file.is_some_and(|file| !is_not_cpfg(reader.sources.text(file)));
    let (mut model, translation) = match file {
        Some(file) if is_cpfg => (Some(cpfg::load(&mut reader, file, options, &mut parameters)), None),
        Some(file) => translated::load(&mut reader, file, options, &mut parameters),
        None => (None, None),
    };
    if let Some(model) = &mut model {
        if is_cpfg {
            lsys::read_shots_file(&mut reader, &path.with_extension("shots"), model);
        }
        lsys::replace_shots(&mut reader, &options.shots, model);
    }
    let mut model = model.filter(|_| !reader.has_errors());
    if let Some((model, forces)) = model.as_mut().filter(|model| model.kind().has_stems()).zip(options.forces) {
        model.world.mechanics.get_or_insert_default().forces = forces;
    }
    let Reader { sources, mut diagnostics, watched, .. } = reader;
    diagnostics.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
    diagnostics.dedup();
    keep_within_limit(&mut diagnostics);

    let sources = Arc::new(sources);
    model.iter_mut().for_each(|model| model.set_sources(&sources));
    let model = model.map(Arc::new);
    let rejected_settings =
        options.settings.iter().filter_map(|(name, value)| rejection(&parameters, name, value)).collect();
    Loaded { model, diagnostics, rejected_settings, parameters, sources, watched, translation }
}

/// Reads a model's own file, unless it is plainly something else.
fn open(reader: &mut Reader<'_>, path: &Path) -> Result<FileId, Diagnostic> {
    let file = reader.text(path)?;
    let text = reader.sources.text(file);
    screen::refusal_to_open(path, text).or_else(|| foreign_language(path, text)).map_or(Ok(file), Err)
}

/// Keeps the first errors, then the first warnings, and says how many others there were.
fn keep_within_limit(diagnostics: &mut Vec<Diagnostic>) {
    if diagnostics.len() <= MOST_DIAGNOSTICS {
        return;
    }
    let left_out = diagnostics.len() - MOST_DIAGNOSTICS;
    diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
    diagnostics.truncate(MOST_DIAGNOSTICS);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    let warning = Diagnostic::warning(format!("{left_out} more errors and warnings are not listed"));
    diagnostics.push(warning.hint(format!("only {MOST_DIAGNOSTICS} are; mend these first")));
}

impl Model {
    /// Loads `.lsys` text that needs no other file. The error is its first fault.
    pub fn from_text(text: &str) -> Result<Arc<Model>, Diagnostic> {
        let path = Path::new("model.lsys");
        crate::load(&MemoryFiles::default().with(path, text), path, &Options::default()).into_model()
    }
}

fn inputs(options: &Options) -> Inputs {
    let seed = options.seed;
    let derivation_length = options.steps;
    let limits = options.limits;
    let host_functions = options.extensions.functions.clone();
    Inputs {
        host_functions,
        seed,
        derivation_length,
        limits,
        resumes_after_stop: options.animating,
        ..Inputs::default()
    }
}

fn apply_settings(parameters: &mut [Parameter], options: &Options) {
    for (name, text) in &options.settings {
        for parameter in parameters.iter_mut().filter(|parameter| parameter.name == *name) {
            parameter.value = parameter.parse(text).unwrap_or(parameter.value);
        }
    }
}

fn rejection(parameters: &[Parameter], name: &str, value: &str) -> Option<Diagnostic> {
    let names = || parameters.iter().map(|parameter| parameter.name.as_str());
    let Some(parameter) = parameters.iter().find(|parameter| parameter.name == name) else {
        return Some(Diagnostic::error(format!("the model has no parameter `{name}`")).hint(
            match closest(name, names()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None if parameters.is_empty() => "only a `param`, or a #define of one number, can be set".to_owned(),
                None => format!("it has: {}", names().collect::<Vec<_>>().join(", ")),
            },
        ));
    };
    let hint = match &parameter.choices[..] {
        [] => "give a number, with a point for decimals".to_owned(),
        choices => format!("give one of: {}", choices.join(", ")),
    };
    parameter.parse(value).is_none().then(|| Diagnostic::error(format!("`{name}` cannot be `{value}`")).hint(hint))
}

/// A missing axiom is reported only if nothing else is wrong, since a faulty axiom is missing too.
fn require_axiom(reader: &mut Reader<'_>, file: FileId, present: bool, example: &str) {
    if !present && !reader.has_errors() {
        let message = format!("{} has no axiom", reader.sources.path(file).display());
        reader.report(Diagnostic::error(message).hint(format!("say what the plant starts from, as in `{example}`")));
    }
}
