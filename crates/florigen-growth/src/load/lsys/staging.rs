//! The `name: value` lines that set up the picture.

use florigen_scene::{Backdrop, Framing, Projection, Staging};
use florigen_syntax::ast::{Declaration, DeclarationKind as Kind};
use glam::Vec3;

use super::values::{Values, field, flag};

/// Applies one line to the staging. It does nothing for a line that is not about the picture.
pub(super) fn apply(values: &mut Values<'_, '_, '_>, declaration: &Declaration, staging: &mut Staging) {
    match declaration.kind {
        Kind::Camera => camera(values, declaration, staging),
        Kind::Backdrop => backdrop(values, declaration, staging),
        Kind::Ground => staging.ground = Some(word(values, declaration) == Some("on")),
        Kind::Light => {
            word(values, declaration);
            staging.sun = direction(values, declaration, [-35.0, 50.0]);
            staging.sun_strength = values.clamped_field(declaration, "strength").unwrap_or(1.0);
        }
        Kind::Wind => staging.wind = values.number_setting(declaration).unwrap_or(0.0).max(0.0),
        _ => {}
    }
}

/// The last word that stands alone, on a line that may have only fields.
pub(super) fn word<'d>(values: &mut Values<'_, '_, '_>, declaration: &'d Declaration) -> Option<&'d str> {
    if !declaration.values.is_empty() || declaration.fields.is_empty() {
        let span = declaration.values.first().map_or(declaration.name.span, |value| value.span());
        let hint = "write it as in `camera: azimuth 30 elevation 10`, `backdrop: paper` or `ground: off`";
        values.fault::<()>(span, &format!("`{}:` takes words", declaration.name.text), hint);
    }
    flag(declaration)
}

/// The direction that a line's azimuth and elevation give, or `None` if it has neither.
fn direction(values: &mut Values<'_, '_, '_>, declaration: &Declaration, usual_degrees: [f32; 2]) -> Option<Vec3> {
    let [azimuth, elevation] = ["azimuth", "elevation"].map(|name| values.clamped_field(declaration, name));
    let (sin, cos) = azimuth.unwrap_or(usual_degrees[0]).to_radians().sin_cos();
    let (height, reach) = elevation.unwrap_or(usual_degrees[1]).to_radians().sin_cos();
    azimuth.or(elevation).map(|_| Vec3::new(sin * reach, height, cos * reach))
}

fn camera(values: &mut Values<'_, '_, '_>, declaration: &Declaration, staging: &mut Staging) {
    let viewpoint = &mut staging.viewpoint;
    let is_parallel = word(values, declaration) == Some("parallel");
    viewpoint.projection = if is_parallel { Projection::Parallel } else { Projection::Perspective };
    viewpoint.towards_eye = direction(values, declaration, [0.0, 10.0]);
    viewpoint.zoom = values.clamped_field(declaration, "zoom").unwrap_or(1.0);
    let fixed = match ["target", "distance"].map(|name| field(declaration, name)) {
        [Some(target), Some(_)] => values.point(target).zip(values.unsigned_field(declaration, "distance")),
        [Some(alone), None] | [None, Some(alone)] => values.fault(
            alone.span(),
            "a camera's `target` and `distance` go together",
            "give both, as in `target (0, 5, 0) distance 12`",
        ),
        [None, None] => None,
    };
    viewpoint.framing =
        fixed.map_or(Framing::Geometry, |(target, distance)| Framing::Fixed { target: target.into(), distance });
}

fn backdrop(values: &mut Values<'_, '_, '_>, declaration: &Declaration, staging: &mut Staging) {
    if let ([colour], []) = (&declaration.values[..], &declaration.fields[..]) {
        staging.backdrop_colour = values.colour(colour).map(|colour| colour.truncate());
        return;
    }
    staging.backdrop_colour = None;
    staging.backdrop = match word(values, declaration) {
        Some("paper") => Backdrop::Paper,
        Some("black") => Backdrop::Black,
        _ => Backdrop::Studio,
    };
}
