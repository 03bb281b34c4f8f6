//! The fields of `blade` and `solid` declarations.

use florigen_syntax::ast::{Declaration, DeclarationKind as Kind, Value};
use florigen_syntax::closest;
use florigen_turtle::shapes::{Blade, Form, Pattern, Solid};
use glam::Vec2;

use super::values::{Values, field, flag};

const MOST_TEETH: f32 = 120.0;
const MOST_LOBES: f32 = 24.0;
const MOST_PETALS: f32 = 24.0;

fn outline(values: &mut Values<'_, '_, '_>, declaration: &Declaration) -> Option<Vec<Vec2>> {
    Some(values.points(declaration, 2)?.into_iter().map(Vec2::from).collect())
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

/// `declared` holds all the shapes that it may name.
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
    let mut number = |name: &str| values.number_field(declaration, name);
    let [fold, cup, arch, curl, twist, wave] =
        ["fold", "cup", "arch", "curl", "twist", "wave"].map(|name| number(name).unwrap_or(0.0));
    let ruffle = number("ruffle").unwrap_or(0.0).clamp(0.0, 2.0);
    Some(Blade {
        outline,
        form: Form { fold, cup, arch, curl, twist, wave, ruffle, maturity: 1.0 },
        young: None,
        may_ruffle: ruffle > 0.0,
        may_ripple: wave != 0.0,
        waves: number("waves").unwrap_or(3.0),
        teeth: (number("teeth").unwrap_or(0.0).min(MOST_TEETH) as u32, number("notch").unwrap_or(0.1).clamp(0.0, 1.0)),
        lobes: (number("lobes").unwrap_or(0.0).min(MOST_LOBES) as u32, number("depth").unwrap_or(0.5).clamp(0.0, 0.98)),
        pattern: flag(declaration).map(|pattern| match pattern {
            "palmate" => Pattern::Palmate,
            "parallel" => Pattern::Parallel,
            "fan" => Pattern::Fan,
            _ => Pattern::Pinnate,
        }),
        ribs: number("ribs").map(|ribs| ribs as u32),
        areoles: number("areoles"),
        loops: number("loops").map(|loops| loops.clamp(0.0, 1.0)),
        packed: number("packed").filter(|&thickness| thickness > 0.0).map(|thickness| thickness.min(0.2)),
        yielding: number("yielding").filter(|&margin| margin > 0.0).map(|margin| margin.min(1.0)),
        stretches_image: false,
    })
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
    let mut number = |name: &str, usual: f32| values.number_field(declaration, name).unwrap_or(usual);
    let lips = number("lips", 0.0).clamp(0.0, 0.95);
    Some(Solid {
        outline,
        ribs: number("ribs", 0.0) as u32,
        depth: number("depth", 0.12),
        flatten: number("flatten", 0.0),
        arch: number("arch", 0.0),
        twist: number("twist", 0.0),
        petals: number("petals", if lips > 0.0 { 2.0 } else { 0.0 }).min(MOST_PETALS) as u32,
        parted: number("parted", 0.15).clamp(0.0, 0.95),
        lips,
        lower,
        ruffle: number("ruffle", 0.0).clamp(0.0, 2.0),
        waves: number("waves", 3.0),
        young: None,
    })
}
