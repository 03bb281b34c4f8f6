//! Loading a `.lsys` model.

mod materials;
mod organs;
mod plants;
mod settings;
mod shots;
mod staging;
mod values;
mod world;

use florigen_rewrite::{Alphabet, Compiler, Inputs};
use florigen_syntax::ast::{Declaration, DeclarationKind, Grammar, Module};
use florigen_syntax::reader::Reader;
use florigen_syntax::{Diagnostic, FileId, closest, lsys};
use florigen_turtle::{Setup, Shape, Staging, shapes};

pub(super) use self::shots::{read_shots_file, replace_shots};
use self::values::Values;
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
    add_organs(&mut values, &grammar, &defaults, &mut setup, &mut shapes);
    if of_kind(&grammar, DeclarationKind::Material).next().is_none() && !has_any(&alphabet, &[";", ",", "'"], 0..) {
        materials::colour_by_shape(&mut values, &defaults, &shapes, &mut setup);
    }
    setup.shapes = shapes.into();
    let mut staging = Staging::default();
    settings::apply(&mut values, &grammar, &alphabet, &mut setup, &mut staging);

    let shots = shots::read(&mut values, &grammar);

    let world = world::read(&mut values, &grammar, options, &mut staging);
    setup.tropism_at_birth = world.mechanics.is_some();

    // Lines that did not parse would make sound ones look unused or unreachable.
    let (program, diagnostics) = compiler.finish();
    reader.diagnostics.extend(diagnostics.into_iter().filter(|diagnostic| parsed_cleanly || diagnostic.is_error()));
    let playback = Playback::over(0..=program.derivation_length);
    let named_modules = grammar.modules.iter().map(|name| name.text.clone()).collect();
    Model {
        named_modules,
        shots,
        plants,
        world,
        layer,
        ..Model::new(grammar.dialect, program, setup, staging, playback, options)
    }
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

/// Builds the model's own shapes and contours, and those ready ones that it draws.
fn add_organs(
    values: &mut Values<'_, '_, '_>,
    grammar: &Grammar,
    defaults: &Grammar,
    setup: &mut Setup,
    shapes: &mut Vec<Shape>,
) {
    for (number, declaration) in (1..).zip(of_kind(grammar, DeclarationKind::Contour)) {
        setup.contours.extend(organs::contour(values, declaration).map(|contour| (number, contour)));
    }
    let drawn: Vec<(&str, &Module)> =
        grammar.systems[0].modules().filter_map(|module| Some((module.name.text.strip_prefix('~')?, module))).collect();
    let is_drawn = |declaration: &Declaration| drawn.iter().any(|(name, _)| *name == declaration.name.text);
    let own = || grammar.declarations.iter().filter(|declaration| organs::is_shape(declaration));
    let ready = || defaults.declarations.iter().filter(|declaration| organs::is_shape(declaration));
    let main_file = grammar.systems[0].modules().next().map(|module| module.name.span.file());

    for declaration in own() {
        let name = &declaration.name;
        let surface = organs::surface(values, declaration, shapes).unwrap_or_default();
        if setup.surfaces.insert(name.text.clone(), surface).is_some() {
            let error = Diagnostic::error(format!("the shape `{}` is declared twice", name.text));
            values.reader.report(error.at(name.span).hint("rename one of them"));
        } else if !is_drawn(declaration) && Some(name.span.file()) == main_file && !values.reader.has_errors() {
            let warning = Diagnostic::warning(format!("the shape `{}` is never used", name.text));
            values.reader.report(warning.at(name.span).hint(format!("draw it with `~{}`, or remove it", name.text)));
        }
    }
    for declaration in ready().filter(|declaration| is_drawn(declaration)) {
        if !setup.surfaces.contains_key(&declaration.name.text) {
            setup
                .surfaces
                .extend(organs::surface(values, declaration, shapes).map(|s| (declaration.name.text.clone(), s)));
        }
    }
    for (name, module) in drawn.iter().filter(|(name, _)| !setup.surfaces.contains_key(*name)) {
        let known: Vec<&str> = own().chain(ready()).map(|declaration| &*declaration.name.text).collect();
        let hint = match closest(name, known.iter().copied()) {
            Some(meant) => format!("did you mean `~{meant}`?"),
            None => format!("declare it with `blade`, `solid` or `patch`, or use one of: {}", known.join(", ")),
        };
        values.reader.report(Diagnostic::error(format!("there is no shape `{name}`")).at(module.name.span).hint(hint));
    }
}
