//! The shapes and contours that a model declares or draws.

use std::sync::Arc;

use florigen_scene::Shape;
use florigen_shapes as shapes;
use florigen_shapes::{Mapping, Patch};
use florigen_syntax::ast::{Declaration, DeclarationKind as Kind, Grammar, Module, Value};
use florigen_syntax::companions::surface::SurfaceFile;
use florigen_syntax::reference::NamedFields;
use florigen_syntax::{Diagnostic, closest};
use florigen_turtle::internal::{Contour, Setup, Surface};
use glam::{Vec2, Vec3};

use super::values::{Values, flag};
use super::{blades, of_kind};

/// A module that draws a shape.
struct Drawn<'a> {
    shape: &'a str,
    fields: NamedFields,
    module: &'a Module,
}

/// What one shape's declaration is read against.
struct Context<'a> {
    /// The model's own shapes, and then the ready ones.
    declared: Vec<&'a Declaration>,
    drawn: Vec<Drawn<'a>>,
    has_images: bool,
}

fn is_shape(declaration: &&Declaration) -> bool {
    matches!(declaration.kind, Kind::Blade | Kind::Solid | Kind::Patch | Kind::Surface)
}

/// Builds the model's own shapes and contours, and those ready ones that it draws.
pub(super) fn add(
    values: &mut Values<'_, '_, '_>,
    grammar: &Grammar,
    defaults: &Grammar,
    setup: &mut Setup,
    shapes: &mut Vec<Shape>,
) {
    for (number, declaration) in (1..).zip(of_kind(grammar, Kind::Contour)) {
        setup.contours.extend(contour(values, declaration).map(|contour| (number, contour)));
    }
    let written = || grammar.declarations.iter().filter(is_shape);
    let ready = || defaults.declarations.iter().filter(is_shape);
    let drawn = grammar.systems[0]
        .modules()
        .filter_map(|module| NamedFields::of(&module.name.text).map(|(shape, fields)| Drawn { shape, fields, module }));
    let context = Context {
        declared: written().chain(ready()).collect(),
        drawn: drawn.collect(),
        has_images: !setup.textures.is_empty(),
    };
    let is_drawn = |declaration: &Declaration| context.drawn.iter().any(|drawn| drawn.shape == declaration.name.text);
    let is_named = |declaration: &Declaration| {
        let mut named = written().flat_map(|other| &other.fields).filter_map(|(_, value)| value.as_ref());
        named.any(|value| matches!(value, Value::Text(name, _) if *name == declaration.name.text))
    };
    let main_file = grammar.systems[0].modules().next().map(|module| module.name.span.file());

    for declaration in written() {
        let name = &declaration.name;
        let surface = surface(values, declaration, &context, shapes).unwrap_or_default();
        let is_unused = !is_drawn(declaration) && !is_named(declaration);
        if setup.surfaces.insert(name.text.clone(), surface).is_some() {
            let error = Diagnostic::error(format!("the shape `{}` is declared twice", name.text));
            values.reader.report(error.at(name.span).hint("rename one of them"));
        } else if is_unused && Some(name.span.file()) == main_file && !values.reader.has_errors() {
            let warning = Diagnostic::warning(format!("the shape `{}` is never used", name.text));
            values.reader.report(warning.at(name.span).hint(format!("draw it with `~{}`, or remove it", name.text)));
        }
    }
    for declaration in ready().filter(|declaration| is_drawn(declaration)) {
        let name = &declaration.name.text;
        if !setup.surfaces.contains_key(name) {
            setup
                .surfaces
                .extend(surface(values, declaration, &context, shapes).map(|surface| (name.clone(), surface)));
        }
    }
    for drawn in &context.drawn {
        if let Some(fault) = fault_in(drawn, &context, setup) {
            values.reader.report(fault.at(drawn.module.name.span));
        }
    }
}

fn fault_in(&Drawn { shape, fields, .. }: &Drawn<'_>, context: &Context<'_>, setup: &Setup) -> Option<Diagnostic> {
    if !setup.surfaces.contains_key(shape) {
        let known: Vec<&str> = context.declared.iter().map(|declaration| &*declaration.name.text).collect();
        let hint = match closest(shape, known.iter().copied()) {
            Some(meant) => format!("did you mean `~{meant}`?"),
            None => format!("declare it with `blade`, `solid` or `patch`, or use one of: {}", known.join(", ")),
        };
        return Some(Diagnostic::error(format!("there is no shape `{shape}`")).hint(hint));
    }
    let declaration = context.declared.iter().find(|declaration| declaration.name.text == shape);
    let has_young = declaration.is_some_and(|shape| shape.fields.iter().any(|(field, _)| field.text == "young"));
    fields.names().find_map(|field| match (field, declaration.map(|declaration| declaration.kind)) {
        ("maturity", Some(Kind::Blade | Kind::Solid)) if !has_young => Some(
            Diagnostic::warning(format!("`{shape}` has no young form, so its maturity changes nothing"))
                .hint("declare a second shape, and name it after `young` in this one's declaration"),
        ),
        ("maturity", Some(Kind::Solid)) | (_, Some(Kind::Blade)) => None,
        _ => Some(
            Diagnostic::error(format!("`~{shape}` cannot set `{field}`"))
                .hint("a `blade` can set any field, and a `solid` only `maturity`"),
        ),
    })
}

fn surface(
    values: &mut Values<'_, '_, '_>,
    declaration: &Declaration,
    context: &Context<'_>,
    shapes: &mut Vec<Shape>,
) -> Option<Surface> {
    let name = &declaration.name.text;
    let set = || context.drawn.iter().filter(|drawn| drawn.shape == name).flat_map(|drawn| drawn.fields.names());
    let sets_form = set().next().is_some();
    let first = shapes.len();
    match declaration.kind {
        Kind::Surface => return from_file(values, declaration, shapes),
        Kind::Patch => {
            shapes.push(shapes::surface(name, &patches(values, declaration)?, [8, 8], true, Mapping::Extent))
        }
        Kind::Solid => {
            shapes.push(shapes::solid(name, blades::solid(values, declaration, &context.declared)?, sets_form))
        }
        _ => {
            let mut blade = blades::blade(values, declaration, &context.declared)?;
            blade.may_ripple |= set().any(|field| field == "wave");
            blade.may_ruffle |= set().any(|field| field == "ruffle");
            let for_images = context.has_images.then(|| {
                let mut stretched = blade.clone();
                stretched.stretches_image = true;
                stretched
            });
            shapes.extend([blade].into_iter().chain(for_images).map(|blade| shapes::blade(name, blade, sets_form)));
        }
    }
    Some(Surface { shape: first, whole_shape: shapes.len() - 1, ..Surface::default() })
}

fn patches(values: &mut Values<'_, '_, '_>, declaration: &Declaration) -> Option<Vec<Patch>> {
    let points: Vec<Vec3> = values.points(declaration, 1)?.into_iter().map(Vec3::from).collect();
    if !points.len().is_multiple_of(16) {
        let message = format!("a patch has 16 points, and this has {}", points.len());
        return values.fault(
            declaration.name.span,
            &message,
            "give four rows of four, and 16 more for each further patch",
        );
    }
    Some(
        points
            .chunks_exact(16)
            .map(|points| Patch::new([0, 4, 8, 12].map(|row| [0, 1, 2, 3].map(|i| points[row + i]))))
            .collect(),
    )
}

fn from_file(values: &mut Values<'_, '_, '_>, declaration: &Declaration, shapes: &mut Vec<Shape>) -> Option<Surface> {
    let value = values.only(declaration, "surface leaf = \"leaf.s\"")?;
    let path = values.path(value)?;
    let file = values.reader.text(&path).map_err(|fault| fault.at(value.span()));
    let parsed = file.and_then(|file| SurfaceFile::parse(&values.reader.sources, file));
    let file = values.reader.accept(parsed)?;
    let size = values.number_field(declaration, "size").unwrap_or(1.0);
    Some(crate::load::surface::add(shapes, &declaration.name.text, &file, size, [8, 8], |_| None))
}

fn contour(values: &mut Values<'_, '_, '_>, declaration: &Declaration) -> Option<Contour> {
    let closed = flag(declaration) != Some("open");
    // The user's x is the turtle's right and y its up; a tube's rings have them the other way round.
    let points: Vec<Vec2> =
        values.points(declaration, 2 + usize::from(closed))?.into_iter().map(|[x, y]| Vec2::new(y, x)).collect();
    Some(Contour { closed, outline: Arc::new(move |pieces| shapes::smooth_curve(&points, closed, pieces)) })
}
