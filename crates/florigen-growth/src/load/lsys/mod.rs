//! Loading a `.lsys` model.

mod blades;
mod materials;
mod organs;
mod plants;
mod settings;
mod shots;
mod staging;
mod values;
mod world;

use florigen_rewrite::{Alphabet, Compiler, Inputs};
use florigen_syntax::ast::{Declaration, DeclarationKind, Grammar};
use florigen_syntax::reader::Reader;
use florigen_syntax::{FileId, lsys};
use florigen_turtle::{Staging, shapes};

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
    organs::add(&mut values, &grammar, &defaults, &mut setup, &mut shapes);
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
