//! `blade`, `solid`, `patch`, `surface` and `contour` declarations.

use std::sync::Arc;

use florigen_syntax::ast::{Declaration, DeclarationKind as Kind};
use florigen_syntax::companions::surface::SurfaceFile;
use florigen_turtle::shapes::{self, Blade, Mapping, Patch, Solid};
use florigen_turtle::{Contour, Shape, Surface};
use glam::{Vec2, Vec3};

use super::values::{Values, flag};

pub(super) fn is_shape(declaration: &Declaration) -> bool {
    matches!(declaration.kind, Kind::Blade | Kind::Solid | Kind::Patch | Kind::Surface)
}

pub(super) fn surface(
    values: &mut Values<'_, '_, '_>,
    declaration: &Declaration,
    shapes: &mut Vec<Shape>,
) -> Option<Surface> {
    let name = &declaration.name.text;
    if declaration.kind == Kind::Surface {
        return from_file(values, declaration, shapes);
    }
    let mut shape = if declaration.kind == Kind::Patch {
        shapes::surface(name, &patches(values, declaration)?, [8, 8], true, Mapping::Extent)
    } else {
        let outline = values.points(declaration, 2)?.into_iter().map(Vec2::from).collect();
        let mut number = |name: &str| values.number_field(declaration, name);
        if declaration.kind == Kind::Blade {
            let [fold_degrees, cup_degrees, arch_degrees, twist_degrees, wave] =
                ["fold", "cup", "arch", "twist", "wave"].map(|name| number(name).unwrap_or(0.0));
            let waves = number("waves").unwrap_or(3.0);
            let blade = Blade { outline, fold_degrees, cup_degrees, arch_degrees, twist_degrees, wave, waves };
            shapes::surface(name, &blade.patches(), [3, 2], false, Mapping::Patches)
        } else {
            let ribs = number("ribs").unwrap_or(0.0) as u32;
            let flatten = number("flatten").unwrap_or(0.0);
            let solid = Solid { outline, ribs, depth: number("depth").unwrap_or(0.12), flatten };
            shapes::surface(name, &solid.patches(), [3, 2], true, Mapping::Patches)
        }
    };
    shape.is_solid = declaration.kind == Kind::Solid;
    shapes.push(shape);
    Some(Surface { shape: shapes.len() - 1, whole_shape: shapes.len() - 1, ..Surface::default() })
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

pub(super) fn contour(values: &mut Values<'_, '_, '_>, declaration: &Declaration) -> Option<Contour> {
    let closed = flag(declaration) != Some("open");
    // The user's x is the turtle's right and y its up; a tube's rings have them the other way round.
    let points: Vec<Vec2> =
        values.points(declaration, 2 + usize::from(closed))?.into_iter().map(|[x, y]| Vec2::new(y, x)).collect();
    Some(Contour { closed, outline: Arc::new(move |pieces| shapes::smooth_curve(&points, closed, pieces)) })
}
