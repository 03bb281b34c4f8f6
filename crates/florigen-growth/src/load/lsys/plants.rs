//! `plant` declarations: other models, placed as if they were organs.

use std::path::Path;
use std::sync::Arc;

use florigen_scene::{PlantOffsets, Shape};
use florigen_syntax::FileId;
use florigen_syntax::ast::{Declaration, DeclarationKind, Grammar, Value};
use florigen_turtle::internal::{Setup, Surface};

use super::of_kind;
use super::values::Values;
use crate::location::has_extension;
use crate::model::Planted;
use crate::{Model, Options, gallery};

/// These limits on placed models ensure that a few files cannot multiply into millions of loads.
const MAX_DEPTH: usize = 3;
const MAX_PLANTS: usize = 16;

pub(super) fn add(
    values: &mut Values<'_, '_, '_>,
    grammar: &Grammar,
    chain: &[FileId],
    options: &Options,
    setup: &mut Setup,
    shapes: &mut Vec<Shape>,
) -> Vec<Planted> {
    let mut plants = Vec::new();
    for (count, declaration) in of_kind(grammar, DeclarationKind::Plant).enumerate() {
        let marker = shapes.len();
        shapes.push(Shape::default());
        setup.surfaces.insert(
            declaration.name.text.clone(),
            Surface { shape: marker, whole_shape: marker, ..Surface::default() },
        );
        let model = match count < MAX_PLANTS {
            true => load(values, declaration, chain, options),
            false => values.fault(
                declaration.name.span,
                &format!("a model places at most {MAX_PLANTS} others"),
                "draw each several times",
            ),
        };
        if let Some(model) = model {
            let offsets = PlantOffsets {
                shapes: shapes.len(),
                textures: setup.textures.len() as u16,
                material_names: setup.material_names.len().try_into().unwrap_or(u16::MAX),
            };
            setup.plant_shapes.push(marker);
            shapes.extend(model.setup.shapes.iter().cloned());
            setup.textures = setup.textures.iter().chain(&*model.setup.textures).cloned().collect();
            let names = model.setup.material_names.iter().map(|name| format!("{}-{name}", declaration.name.text));
            setup.material_names = setup.material_names.iter().cloned().chain(names).collect();
            plants.push(Planted { model: Arc::new(model), offsets });
        }
    }
    plants
}

fn load(
    values: &mut Values<'_, '_, '_>,
    declaration: &Declaration,
    chain: &[FileId],
    options: &Options,
) -> Option<Model> {
    let value = values.only(declaration, "plant campion = \"rose-campion\"")?;
    let is_named = |entry: &gallery::Entry| matches!(value, Value::Text(name, _) if name == entry.name);
    let path =
        gallery::entries().into_iter().find(is_named).map(|entry| entry.path()).or_else(|| values.path(value))?;
    if has_extension(Path::new(&path), "l") {
        return values.fault(value.span(), "a cpfg model cannot be placed", "name a .lsys file or a gallery model");
    }
    let file = values.reader.text(&path).map_err(|fault| fault.at(value.span()));
    let file = values.reader.accept(file)?;
    if chain.contains(&file) || chain.len() >= MAX_DEPTH {
        return values.fault(
            value.span(),
            &format!("models are placed in themselves, or more than {MAX_DEPTH} deep"),
            "remove this `plant`",
        );
    }
    let declared_seed = values.number_field(declaration, "seed").map(|seed| seed as u64);
    // Re-rolling the whole scene re-rolls every plant in it.
    let seed = declared_seed.map(|seed| seed.wrapping_add(options.seed.unwrap_or(0))).or(options.seed);
    let options =
        Options { seed, limits: options.limits, extensions: options.extensions.clone(), ..Options::default() };
    Some(super::load(values.reader, &[chain, &[file]].concat(), &options, &mut Vec::new()))
}
