//! The `name: value` lines that set up the turtle.

use florigen_rewrite::Alphabet;
use florigen_scene::{LineStyle, Staging};
use florigen_syntax::Diagnostic;
use florigen_syntax::ast::{Declaration, DeclarationKind as Kind, Grammar};
use florigen_syntax::reference::{KEYWORDS, Keyword};
use florigen_turtle::internal::{Setup, Tropism, TropismKind, WidthStep};
use glam::{DVec3, Vec3};

use super::staging::{self, word};
use super::values::Values;
use super::{has_any, of_kind};

pub(super) fn apply(
    values: &mut Values<'_, '_, '_>,
    grammar: &Grammar,
    alphabet: &Alphabet,
    setup: &mut Setup,
    staging: &mut Staging,
) {
    for declaration in &grammar.declarations {
        match declaration.kind {
            Kind::Angle => setup.angle = values.number_setting(declaration).unwrap_or(setup.angle),
            Kind::Width => setup.width = values.number_setting(declaration).unwrap_or(setup.width).max(0.0),
            Kind::Length => setup.length = values.number_setting(declaration).unwrap_or(setup.length),
            Kind::WidthIncrement => {
                setup.width_step = values.number_setting(declaration).map_or(setup.width_step, WidthStep::Add)
            }
            Kind::Tropism | Kind::Torque => setup.tropisms.extend(tropism(values, declaration)),
            Kind::LineStyle => {
                let style = word(values, declaration);
                setup.is_jointed = style == Some("jointed");
                setup.line_style = match style {
                    Some("ribbon") => LineStyle::Ribbon,
                    Some("pixel") => LineStyle::Pixel,
                    _ => LineStyle::Cylinder,
                }
            }
            _ => staging::apply(values, declaration, staging),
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

/// Warns of numbers outside their ranges in the lines that the compiler reads for itself.
pub(super) fn check_counts(values: &mut Values<'_, '_, '_>, grammar: &Grammar) {
    let system = &grammar.systems[0];
    let lines = [
        (Keyword::DerivationLength, &system.derivation_length),
        (Keyword::Seed, &system.seed),
        (Keyword::MaximumDepth, &system.decomposition.maximum_depth),
        (Keyword::MaximumDepth, &system.homomorphism.maximum_depth),
    ];
    for (keyword, expr) in lines {
        if let Some(expr) = expr
            && let Some(number) = values.compiler.constant(expr)
            && let Some(syntax) = KEYWORDS.iter().find(|syntax| syntax.keyword == keyword)
        {
            values.check_range(syntax.word, number as f32, syntax.range, expr.span);
        }
    }
}

/// Chooses the width for a model that gives none. A grammar from a book sets no width, and may be of any size.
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
