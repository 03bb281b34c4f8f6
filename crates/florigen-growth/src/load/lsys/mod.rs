//! Loading a `.lsys` model.

mod blades;
mod materials;
mod organs;
mod plants;
mod settings;
mod shots;
mod slips;
mod staging;
mod values;
mod world;

use florigen_rewrite::{Alphabet, Compiler, Inputs};
use florigen_scene::{LineStyle, Shape, Staging};
use florigen_shapes as shapes;
use florigen_syntax::ast::{Declaration, DeclarationKind, Grammar};
use florigen_syntax::reader::Reader;
use florigen_syntax::{Diagnostic, FileId, lsys};

pub(super) use self::shots::{read_shots_file, replace_shots, seed_in_shots_file};
use self::values::Values;
use super::trial::{self, Overwide};
use crate::{Model, Options, Parameter, Playback};

const DEFAULTS: &str = include_str!("../../../../../assets/defaults.lsys");

/// The shapes that every `.lsys` model has: each name, with its declaration.
pub fn ready_shapes() -> impl Iterator<Item = (&'static str, &'static str)> {
    let declarations = DEFAULTS.lines().filter(|line| line.starts_with("blade ") || line.starts_with("solid "));
    declarations.filter_map(|line| Some((line.split(' ').nth(1)?, line)))
}

/// Loads the last of `chain`; the others are the models that place it.
pub(super) fn load(
    reader: &mut Reader<'_>,
    chain: &[FileId],
    options: &Options,
    parameters: &mut Vec<Parameter>,
) -> Model {
    let file = chain[chain.len() - 1];
    let grammar = lsys::parse(reader, file);
    let parsed_cleanly = !reader.has_errors();
    super::require_axiom(reader, file, grammar.systems[0].axiom.is_some(), "axiom: A");
    let layer = crate::layer::check(reader, &grammar);
    let defaults_file = reader.built_in("<built-in shapes>", DEFAULTS);
    let defaults = lsys::parse(reader, defaults_file);

    *parameters = grammar.params.iter().map(Parameter::new).collect();
    super::apply_settings(parameters, options);
    let overrides = parameters.iter().map(|parameter| (parameter.name.clone(), parameter.value)).collect();
    let mut compiler = Compiler::new(&grammar, Inputs { overrides, ..super::inputs(options) });
    let alphabet = compiler.alphabet().clone();

    let mut values = Values { compiler: &mut compiler, reader };
    let mut setup = materials::setup(&mut values, &grammar, &defaults);
    let mut shapes = shapes::standard();
    let plants = plants::add(&mut values, &grammar, chain, options, &mut setup, &mut shapes);
    organs::add(&mut values, &grammar, &defaults, &mut setup, &mut shapes);
    if of_kind(&grammar, DeclarationKind::Material).next().is_none() && !has_any(&alphabet, &[";", ",", "'"], 0..) {
        materials::colour_by_shape(&mut values, &defaults, &shapes, &mut setup);
    }
    if of_kind(&grammar, DeclarationKind::Mechanics).chain(of_kind(&grammar, DeclarationKind::Environment)).count() > 0
    {
        setup.stand_ins = Some(shapes.iter().map(Shape::stand_in).collect());
    }
    setup.shapes = shapes.into();
    let mut staging = Staging::default();
    settings::apply(&mut values, &grammar, &alphabet, &mut setup, &mut staging);
    settings::check_counts(&mut values, &grammar);
    blades::check_organ_fields(&mut values, &grammar);

    let shots = shots::read(&mut values, &grammar);

    let world = world::read(&mut values, &grammar, options, &mut staging);
    setup.tropism_at_birth = world.mechanics.is_some();

    // Lines that did not parse would make sound ones look unused or unreachable.
    let (program, diagnostics) = compiler.finish();
    reader.diagnostics.extend(diagnostics.into_iter().filter(|diagnostic| parsed_cleanly || diagnostic.is_error()));
    slips::name_true_causes(&mut reader.diagnostics, &grammar, &reader.sources);
    let playback = Playback::over(0..=program.derivation_length);
    let named_modules = grammar.modules.iter().map(|name| name.text.clone()).collect();
    let model = Model {
        named_modules,
        shots,
        plants,
        world,
        layer,
        ..Model::new(grammar.dialect, program, setup, staging, playback, options)
    };
    if !reader.has_errors() {
        // A slip is the likelier cause of whatever else was said of its place.
        let slips = slips::find(&grammar, &reader.sources);
        reader.diagnostics.retain(|other| slips.iter().all(|slip| slip.span != other.span));
        reader.diagnostics.extend(slips);
        reader
            .diagnostics
            .extend(missing_length(&grammar, options).into_iter().chain(overwide_warning(&grammar, &model)));
    }
    model
}

fn missing_length(grammar: &Grammar, options: &Options) -> Option<Diagnostic> {
    let system = &grammar.systems[0];
    let first = system.productions.first().filter(|_| system.derivation_length.is_none() && options.steps.is_none())?;
    let warning = Diagnostic::warning("there is no derivation length, so no production is applied").at(first.span);
    Some(warning.hint("add a line such as `derivation length: 5`"))
}

/// See [`trial::overwide`].
pub(super) fn overwide(model: &Model, steps: u32) -> Option<Overwide> {
    let is_solid = model.setup.line_style != LineStyle::Pixel && model.kind().has_stems();
    is_solid.then(|| trial::overwide(&model.program, steps, model.setup.length)).flatten()
}

fn overwide_warning(grammar: &Grammar, model: &Model) -> Option<Diagnostic> {
    let Overwide { greatest_width: width, reach } = overwide(model, model.derivation_length())?;
    let place = grammar.systems[0]
        .modules()
        .find(|module| matches!(&*module.name.text, "!" | "#") && !module.arguments.is_empty());
    let warning =
        Diagnostic::warning(format!("stems up to {width:.3} wide drown a plant that reaches only {reach:.3}"));
    Some(
        warning
            .at(place.map(|module| module.span))
            .hint("widths are in the same unit as lengths; make them smaller, or write `line style: pixel`"),
    )
}

fn of_kind(grammar: &Grammar, kind: DeclarationKind) -> impl Iterator<Item = &Declaration> {
    grammar.declarations.iter().filter(move |declaration| declaration.kind == kind)
}

/// Whether the model has a module of one of these names, with so many parameters.
fn has_any(alphabet: &Alphabet, names: &[&str], arities: impl std::ops::RangeBounds<usize>) -> bool {
    alphabet
        .symbols()
        .any(|symbol| names.contains(&alphabet.name(symbol)) && arities.contains(&alphabet.written_arity(symbol)))
}
