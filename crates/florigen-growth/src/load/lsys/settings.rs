//! The `name: value` lines that set up the turtle and the picture.

use florigen_rewrite::Alphabet;
use florigen_syntax::Diagnostic;
use florigen_syntax::ast::{Declaration, DeclarationKind as Kind, Grammar};
use florigen_turtle::{Backdrop, LineStyle, Projection, Setup, Staging, Tropism, TropismKind, WidthStep};
use glam::{DVec3, Vec3};

use super::values::{Values, flag};
use super::{has_any, of_kind};

pub(super) fn apply(
    values: &mut Values<'_, '_, '_>,
    grammar: &Grammar,
    alphabet: &Alphabet,
    setup: &mut Setup,
    staging: &mut Staging,
) {
    for declaration in &grammar.declarations {
        let number = |values: &mut Values<'_, '_, '_>| {
            let value = values.only(declaration, &format!("{}: 1", declaration.name.text))?;
            values.number(value)
        };
        match declaration.kind {
            Kind::Angle => setup.angle = number(values).unwrap_or(setup.angle),
            Kind::Width => setup.width = number(values).unwrap_or(setup.width).max(0.0),
            Kind::Length => setup.length = number(values).unwrap_or(setup.length),
            Kind::WidthIncrement => setup.width_step = number(values).map_or(setup.width_step, WidthStep::Add),
            Kind::Tropism | Kind::Torque => setup.tropisms.extend(tropism(values, declaration)),
            Kind::LineStyle | Kind::Camera | Kind::Light | Kind::Backdrop | Kind::Ground => {
                picture(values, declaration, setup, staging);
            }
            _ => {}
        }
    }
    if of_kind(grammar, Kind::Width).chain(of_kind(grammar, Kind::Mechanics)).next().is_none() {
        choose_width(alphabet, setup);
    }
    let elastic = grammar.systems[0].modules().find(|module| module.name.text == "_");
    if let Some(module) = elastic.filter(|_| of_kind(grammar, Kind::Tropism).next().is_none()) {
        let warning = Diagnostic::warning("there is no tropism for this elasticity to act on").at(module.name.span);
        values.reader.report(warning.hint("declare one, as in `tropism: (0, -1, 0)`"));
    }
}

/// A grammar from a book sets no width, and may be of any size.
fn choose_width(alphabet: &Alphabet, setup: &mut Setup) {
    let needs_true_width = has_any(alphabet, &["!", "#"], 1..)
        || has_any(alphabet, &["@O", "@c", "@o"], ..1)
        || has_any(alphabet, &["@Gs", "@bc", "@bo", "@!"], ..)
        || has_any(alphabet, &["{"], 1..)
        || !setup.textures.is_empty()
        || matches!(setup.width_step, WidthStep::Add(_));
    if setup.line_style == LineStyle::Pixel {
        setup.width = 1.0;
    } else if !needs_true_width {
        // Stems that thin out towards their tips can start thicker.
        setup.width = 1.0;
        setup.automatic_width = Some(if has_any(alphabet, &["!"], ..) { 7.0 } else { 1.0 });
    }
}

fn tropism(values: &mut Values<'_, '_, '_>, declaration: &Declaration) -> Option<Tropism> {
    let value = values.only(declaration, &format!("{}: (0, -1, 0) elasticity 0.2", declaration.name.text))?;
    let Some(vector) = DVec3::from(Vec3::from(values.point(value)?)).try_normalize() else {
        return values.fault(value.span(), "this vector has no direction", "(0, -1, 0) points down, and (0, 1, 0) up");
    };
    Some(Tropism {
        kind: if declaration.kind == Kind::Torque { TropismKind::Torque } else { TropismKind::Bend },
        vector,
        degrees: values.number_field(declaration, "angle").unwrap_or(0.0).into(),
        elasticity: values.number_field(declaration, "elasticity").unwrap_or(0.1),
        step: 0.0,
    })
}

fn picture(values: &mut Values<'_, '_, '_>, declaration: &Declaration, setup: &mut Setup, staging: &mut Staging) {
    if !declaration.values.is_empty() || declaration.fields.is_empty() {
        let span = declaration.values.first().map_or(declaration.name.span, |value| value.span());
        let hint = "write it as in `camera: azimuth 30 elevation 10`, `backdrop: paper` or `ground: off`";
        values.fault::<()>(span, &format!("`{}:` takes words", declaration.name.text), hint);
    }
    let [azimuth, elevation] = ["azimuth", "elevation"].map(|name| values.number_field(declaration, name));
    let direction = |default_azimuth: f32, default_elevation: f32| {
        let (sin, cos) = azimuth.unwrap_or(default_azimuth).to_radians().sin_cos();
        let (height, reach) = elevation.unwrap_or(default_elevation).clamp(-90.0, 90.0).to_radians().sin_cos();
        azimuth.or(elevation).map(|_| Vec3::new(sin * reach, height, cos * reach))
    };
    match (declaration.kind, flag(declaration)) {
        (Kind::LineStyle, Some("ribbon")) => setup.line_style = LineStyle::Ribbon,
        (Kind::LineStyle, Some("pixel")) => setup.line_style = LineStyle::Pixel,
        (Kind::LineStyle, _) => setup.line_style = LineStyle::Cylinder,
        (Kind::Backdrop, Some("paper")) => staging.backdrop = Backdrop::Paper,
        (Kind::Backdrop, Some("black")) => staging.backdrop = Backdrop::Black,
        (Kind::Backdrop, _) => staging.backdrop = Backdrop::Studio,
        (Kind::Ground, word) => staging.ground = Some(word == Some("on")),
        (Kind::Light, _) => {
            staging.sun = direction(-35.0, 50.0);
            staging.sun_strength = values.number_field(declaration, "strength").unwrap_or(1.0).max(0.0);
        }
        (_, word) => {
            let viewpoint = &mut staging.viewpoint;
            viewpoint.towards_eye = direction(0.0, 10.0);
            viewpoint.zoom = values.number_field(declaration, "zoom").unwrap_or(1.0).clamp(1e-3, 1e3);
            viewpoint.projection =
                if word == Some("parallel") { Projection::Parallel } else { Projection::Perspective };
        }
    }
}
