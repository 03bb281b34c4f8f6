//! The fields of `blade` and `solid` declarations.

use florigen_shapes::{Blade, Form, Pattern, Solid};
use florigen_syntax::ast::{Declaration, DeclarationKind as Kind, Grammar, Value};
use florigen_syntax::reference::{NamedFields, form_range};
use florigen_syntax::{Diagnostic, closest};
use glam::Vec2;

use super::values::{Values, field, flag};

fn outline(values: &mut Values<'_, '_, '_>, declaration: &Declaration) -> Option<Vec<Vec2>> {
    let points: Vec<Vec2> = values.points(declaration, 2)?.into_iter().map(Vec2::from).collect();
    if let Some((point, value)) = points.iter().zip(&declaration.values).find(|(point, _)| point.y < 0.0) {
        let measure = if declaration.kind == Kind::Blade { "half-width" } else { "radius" };
        let warning = Diagnostic::warning(format!("the {measure} at this point is {}, which is negative", point.y));
        let hint = "give a number of at least 0; the other side is its mirror image";
        values.reader.report(warning.at(value.span()).hint(hint));
    }
    Some(points)
}

/// Warns of plain numbers outside their ranges among the fields that one organ sets, as in `~leaf(ruffle = -1)`.
pub(super) fn check_organ_fields(values: &mut Values<'_, '_, '_>, grammar: &Grammar) {
    for module in grammar.systems[0].modules() {
        let Some((_, fields)) = NamedFields::of(&module.name.text) else { continue };
        let sizes = module.arguments.len().saturating_sub(fields.numbers().len());
        for (name, value) in fields.names().zip(&module.arguments[sizes..]) {
            if let Some(number) = value.literal() {
                values.check_range(name, number as f32, form_range(name), value.span);
            }
        }
    }
}

/// The other shape of the same kind that a field names.
fn named<'d>(
    values: &mut Values<'_, '_, '_>,
    declaration: &Declaration,
    name: &str,
    declared: &[&'d Declaration],
) -> Option<&'d Declaration> {
    let value = field(declaration, name)?;
    let kind = if declaration.kind == Kind::Blade { "blade" } else { "solid" };
    let Value::Text(wanted, span) = value else {
        return values.fault(value.span(), "expected a shape's name", &format!("name another {kind}"));
    };
    let alike = || declared.iter().copied().filter(|other| other.kind == declaration.kind);
    alike().find(|other| other.name.text == *wanted).or_else(|| {
        let meant = closest(wanted, alike().map(|other| &*other.name.text));
        let hint = meant
            .map_or(format!("declare it with `{kind} {wanted} = …`"), |meant| format!("did you mean `{meant}`?"));
        values.fault(*span, &format!("there is no {kind} `{wanted}`"), &hint)
    })
}

/// Reads a blade. `declared` holds all the shapes that it may name.
pub(super) fn blade(
    values: &mut Values<'_, '_, '_>,
    declaration: &Declaration,
    declared: &[&Declaration],
) -> Option<Blade> {
    let mut blade = blade_alone(values, declaration)?;
    blade.young =
        named(values, declaration, "young", declared).and_then(|young| blade_alone(values, young)).map(Box::new);
    if let Some(young) = &blade.young {
        blade.may_ripple |= young.may_ripple;
        blade.may_ruffle |= young.may_ruffle;
    }
    Some(blade)
}

fn blade_alone(values: &mut Values<'_, '_, '_>, declaration: &Declaration) -> Option<Blade> {
    let outline = outline(values, declaration)?;
    let [fold, cup, arch, curl, twist, wave] = ["fold", "cup", "arch", "curl", "twist", "wave"]
        .map(|name| values.number_field(declaration, name).unwrap_or(0.0));
    let [waves, ribs, areoles] = ["waves", "ribs", "areoles"].map(|name| values.number_field(declaration, name));
    let mut clamped = |name: &str| values.clamped_field(declaration, name);
    let ruffle = clamped("ruffle").unwrap_or(0.0);
    let mut blade = Blade::default();
    blade.outline = outline;
    blade.form = Form { fold, cup, arch, curl, twist, wave, ruffle, maturity: 1.0 };
    blade.may_ruffle = ruffle > 0.0;
    blade.may_ripple = wave != 0.0;
    blade.waves = waves.unwrap_or(3.0);
    blade.teeth = (clamped("teeth").unwrap_or(0.0) as u32, clamped("notch").unwrap_or(0.1));
    blade.lobes = (clamped("lobes").unwrap_or(0.0) as u32, clamped("depth").unwrap_or(0.5));
    blade.pattern = flag(declaration).map(|pattern| match pattern {
        "palmate" => Pattern::Palmate,
        "parallel" => Pattern::Parallel,
        "fan" => Pattern::Fan,
        _ => Pattern::Pinnate,
    });
    blade.ribs = ribs.map(|ribs| ribs as u32);
    blade.areoles = areoles;
    blade.loops = clamped("loops");
    blade.packed = clamped("packed").filter(|&thickness| thickness > 0.0);
    blade.yielding = clamped("yielding").filter(|&margin| margin > 0.0);
    Some(blade)
}

pub(super) fn solid(
    values: &mut Values<'_, '_, '_>,
    declaration: &Declaration,
    declared: &[&Declaration],
) -> Option<Solid> {
    let mut solid = solid_alone(values, declaration, declared)?;
    let young = named(values, declaration, "young", declared);
    solid.young = young.and_then(|young| solid_alone(values, young, declared)).map(Box::new);
    Some(solid)
}

fn solid_alone(values: &mut Values<'_, '_, '_>, declaration: &Declaration, declared: &[&Declaration]) -> Option<Solid> {
    let lower = named(values, declaration, "lower", declared).and_then(|lower| outline(values, lower));
    let outline = outline(values, declaration)?;
    let [petals, parted, lips, ruffle] =
        ["petals", "parted", "lips", "ruffle"].map(|name| values.clamped_field(declaration, name));
    let mut number = |name: &str, usual: f32| values.number_field(declaration, name).unwrap_or(usual);
    let lips = lips.unwrap_or(0.0);
    let mut solid = Solid::default();
    solid.outline = outline;
    solid.ribs = number("ribs", 0.0) as u32;
    solid.depth = number("depth", 0.12);
    solid.flatten = number("flatten", 0.0);
    solid.arch = number("arch", 0.0);
    solid.twist = number("twist", 0.0);
    solid.petals = petals.unwrap_or(if lips > 0.0 { 2.0 } else { 0.0 }) as u32;
    solid.parted = parted.unwrap_or(0.15);
    solid.lips = lips;
    solid.lower = lower;
    solid.ruffle = ruffle.unwrap_or(0.0);
    solid.waves = number("waves", 3.0);
    Some(solid)
}
