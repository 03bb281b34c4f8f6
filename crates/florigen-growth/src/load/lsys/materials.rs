//! `material` declarations, and the colours of a model that has none.

use florigen_scene::{Finish, Material, Shape, Texture};
use florigen_syntax::ast::{Declaration, DeclarationKind, Grammar};
use florigen_turtle::internal::{Conventions, Setup};
use glam::{Vec3, Vec4};

use super::of_kind;
use super::values::{Values, field, flag};
use crate::layer::CELL_MATERIAL;
use crate::load::texture;

const DEFAULT_GLOSS: f32 = 0.3;
/// The ready colour of stems in a model that chooses none.
const STEM_SHADE: u16 = 2;
/// Materials of these names have bark without asking.
const WOODY_NAMES: [&str; 3] = ["bark", "wood", "trunk"];

pub(super) fn setup(values: &mut Values<'_, '_, '_>, grammar: &Grammar, defaults: &Grammar) -> Setup {
    let mut declarations: Vec<_> = of_kind(grammar, DeclarationKind::Material).take(u16::MAX.into()).collect();
    if declarations.is_empty() {
        declarations
            .extend(of_kind(defaults, DeclarationKind::Material).filter(|shade| shade.name.text.starts_with("shade")));
    }
    let mut textures = Vec::new();
    let materials = declarations.iter().map(|declaration| material(values, declaration, &mut textures)).collect();
    let mut setup = Setup { textures: textures.into(), ..Setup::new(Conventions::default(), materials) };
    setup.name_materials(declarations.iter().map(|declaration| declaration.name.text.clone()));
    if grammar.systems[0].topology.is_some() {
        setup.add_material_name(CELL_MATERIAL);
    }
    setup
}

/// Gives leaves, petals and fruits their natural colours.
pub(super) fn colour_by_shape(
    values: &mut Values<'_, '_, '_>,
    defaults: &Grammar,
    shapes: &[Shape],
    setup: &mut Setup,
) {
    let mut paint = |name: &str| {
        let declaration = of_kind(defaults, DeclarationKind::Material).find(|material| material.name.text == name)?;
        let mut material = material(values, declaration, &mut Vec::new());
        material.name = setup.add_material_name(name);
        setup.materials.push(material);
        Some(setup.materials.len() as u32 - 1)
    };
    let polygon = paint("polygon");
    let of_shapes =
        shapes.iter().enumerate().filter_map(|(index, shape)| Some((index, paint(&shape.name).or(polygon)?)));
    setup.shape_paints = of_shapes.collect();
    setup.polygon_paint = polygon;
    // With no colour commands, the stems need not be the first of a series.
    setup.colours.0 = STEM_SHADE;
    setup.materials[usize::from(STEM_SHADE)].name = setup.add_material_name("stem");
}

fn material(values: &mut Values<'_, '_, '_>, declaration: &Declaration, textures: &mut Vec<Texture>) -> Material {
    let colour =
        values.only(declaration, "material stem = #4f7d32").and_then(|value| values.colour(value)).unwrap_or(Vec4::ONE);
    let [gloss, glow, translucency, veins] =
        ["gloss", "glow", "translucency", "veins"].map(|name| values.clamped_field(declaration, name));
    let finish = |colour: Vec4| {
        let mut finish = Finish::new(colour.truncate(), gloss.unwrap_or(DEFAULT_GLOSS));
        finish.alpha = colour.w;
        finish.emission = colour.truncate() * glow.unwrap_or(0.0);
        finish
    };
    let mut material = Material::new(finish(colour));
    material.translucency = translucency.unwrap_or(material.translucency);
    [material.stiffness, material.density] =
        ["stiffness", "density"].map(|name| values.clamped_field(declaration, name).unwrap_or(1.0));
    material.veins = veins.unwrap_or(0.0);
    if let Some(vein) = field(declaration, "vein").and_then(|value| values.colour(value)) {
        material.vein_colour = vein.truncate();
    }
    let bark_width = values.unsigned_field(declaration, "bark");
    material.bark_width = bark_width.unwrap_or(0.0);
    material.bark = match flag(declaration) {
        Some("smooth") => Vec3::X,
        Some("papery") => Vec3::Z,
        Some(_) => Vec3::Y,
        None if bark_width.is_some() || WOODY_NAMES.contains(&&*declaration.name.text) => Vec3::Y,
        None => Vec3::ZERO,
    };
    if let Some(back) = field(declaration, "back").and_then(|value| values.colour(value)) {
        material.back = finish(back);
    }
    if let Some(base) = field(declaration, "base").and_then(|value| values.colour(value)) {
        material.base = base.truncate();
        material.base_strength = base.w;
    }
    if let Some((value, path)) = field(declaration, "texture").and_then(|value| Some((value, values.path(value)?))) {
        textures.push(texture::read(values.reader, &path, value.span()));
        material.texture = textures.len() as u16;
    }
    material
}
