//! `obstacle:`, `enclosure:`, `environment:` and `mechanics:`.

use std::sync::Arc;

use florigen_mechanics::Solid;
use florigen_scene::Staging;
use florigen_syntax::Diagnostic;
use florigen_syntax::ast::{Declaration, DeclarationKind as Kind, Grammar, Value};
use florigen_syntax::companions::background::{Object, Primitive};
use florigen_syntax::companions::colours::MaterialRecord;
use glam::{Mat4, Quat, Vec3, Vec4};

use super::of_kind;
use super::values::{Values, field, flag};
use crate::Options;
use crate::load::scenery;
use crate::model::{Foliage, Mechanics, Sense, World};

const STONE: Vec4 = Vec4::new(0.66, 0.64, 0.6, 1.0);
const GLASS: Vec4 = Vec4::new(0.6, 0.75, 0.85, 0.08);

pub(super) fn read(
    values: &mut Values<'_, '_, '_>,
    grammar: &Grammar,
    options: &Options,
    staging: &mut Staging,
) -> World {
    let mut objects = Vec::new();
    let mut solids_of = |kind, colour| {
        let (solids, drawn): (Vec<_>, Vec<_>) =
            of_kind(grammar, kind).filter_map(|declaration| solid(values, declaration, colour)).unzip();
        objects.extend(drawn.into_iter().filter(|object: &Object| object.material.alpha > 0.0));
        solids
    };
    let mut solids = solids_of(Kind::Obstacle, STONE);
    let enclosures = solids_of(Kind::Enclosure, GLASS);
    solids.extend((!enclosures.is_empty()).then_some(Solid::Outside(enclosures)));
    staging.scenery = (!objects.is_empty()).then(|| Arc::new(scenery::scene(&objects)));

    let senses: Vec<Sense> =
        of_kind(grammar, Kind::Environment).filter_map(|declaration| sense(values, declaration, options)).collect();
    if let Some(query) = grammar.systems[0].modules().find(|module| module.name.text == "?E" && senses.is_empty()) {
        let warning = Diagnostic::warning("no environment answers this `?E`").at(query.name.span);
        values
            .reader
            .report(warning.hint("add `environment: clearance`, `environment: crowding 2` or `environment: light`"));
    }
    let mechanics = of_kind(grammar, Kind::Mechanics).last().map(|declaration| mechanics(values, declaration));
    World { solids, senses, mechanics, ..World::default() }
}

fn solid(values: &mut Values<'_, '_, '_>, declaration: &Declaration, colour: Vec4) -> Option<(Solid, Object)> {
    let points: Vec<Vec3> =
        declaration.values.iter().map(|value| values.point(value).map(Vec3::from)).collect::<Option<_>>()?;
    let [radius, top] = ["radius", "top"].map(|name| values.number_field(declaration, name).map(f32::abs));
    let (solid, primitive, world_from_object) = match (&points[..], radius) {
        (&[centre], Some(radius)) => {
            (Solid::Sphere(centre.into(), radius.into()), Primitive::Sphere { radius }, Mat4::from_translation(centre))
        }
        (&[a, b], None) => {
            (Solid::Box(a.into(), b.into()), Primitive::Box { size: (b - a).abs() }, Mat4::from_translation(a.min(b)))
        }
        (&[base, tip], Some(base_radius)) => {
            let top_radius = top.unwrap_or(base_radius);
            let upright = Quat::from_rotation_arc(Vec3::Y, (tip - base).normalize_or(Vec3::Y));
            let cone = Solid::Cone([(base.into(), base_radius.into()), (tip.into(), top_radius.into())]);
            (
                cone,
                Primitive::Cone { base_radius, top_radius, height: base.distance(tip) },
                Mat4::from_rotation_translation(upright, base),
            )
        }
        _ => {
            let hint = "give a sphere's centre and `radius`, a box's two corners, or a cone's two ends with `radius` and `top`";
            return values.fault(declaration.name.span, "this is not a shape", hint);
        }
    };
    let colour = field(declaration, "colour").and_then(|value| values.colour(value)).unwrap_or(colour);
    let material = MaterialRecord {
        alpha: colour.w,
        diffuse: colour.truncate(),
        specular: Vec3::splat(0.2),
        shininess: 20.0,
        ..Default::default()
    };
    Some((solid, Object { primitive, world_from_object, material }))
}

fn sense(values: &mut Values<'_, '_, '_>, declaration: &Declaration, options: &Options) -> Option<Sense> {
    match (&declaration.values[..], declaration.fields.len(), flag(declaration)) {
        ([], 1, Some("clearance")) => Some(Sense::Clearance),
        ([], 1, Some("dominance")) => Some(Sense::Dominance { is_flat: true, by_vigour: false }),
        ([], 1, Some(_)) => Some(Sense::Light(declaration.fields[0].0.span)),
        ([], 1, None) => {
            let name = &*declaration.fields[0].0.text;
            let number = values.number_field(declaration, name)?;
            Some(match name {
                "rivals" => Sense::Rivals { radius: number, is_flat: false },
                "foliage" => {
                    let sources = Foliage::sky(Foliage::USUAL_SAMPLES, 0.0);
                    let transmittance = number.clamp(0.0, 1.0);
                    Sense::Foliage(Foliage { sources, transmittance, usual_radius: 1.0, beam: None })
                }
                _ => Sense::Crowding(number),
            })
        }
        ([Value::Text(name, span)], 0, _) => {
            match options.extensions.environments.iter().rfind(|(lent, _)| lent == name) {
                Some((_, environment)) => Some(Sense::Host(environment.clone())),
                None => values.fault(
                    *span,
                    &format!("there is no environment {name:?}"),
                    "the program that loads this model must register it",
                ),
            }
        }
        _ => values.fault(
            declaration.name.span,
            "this names one environment",
            "write one such as `clearance`, `crowding 2` or `light` on each line",
        ),
    }
}

fn mechanics(values: &mut Values<'_, '_, '_>, declaration: &Declaration) -> Mechanics {
    if let Some(value) = declaration.values.first() {
        values.fault::<()>(
            value.span(),
            "this number needs a name",
            "write it as in `mechanics: stiffness 500 gravity 1`",
        );
    }
    let mut number = |name: &str| values.unsigned_field(declaration, name).map(f64::from);
    let plain = Mechanics::default();
    let has = |word: &str| declaration.fields.iter().any(|(name, _)| name.text == word);
    Mechanics {
        gravity: number("gravity").unwrap_or(plain.gravity),
        density: number("density").unwrap_or(plain.density),
        stiffness: number("stiffness"),
        shear: number("shear"),
        pipes: number("pipes"),
        memory: number("memory").unwrap_or(plain.memory),
        has_ground: has("ground"),
        has_contact: has("contact"),
        is_declared: true,
        ..plain
    }
}
