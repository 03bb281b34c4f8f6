//! The turtle's settings from a view file.

use std::sync::Arc;

use florigen_scene::{LineStyle, Mesh, Texture, TextureMode, Vertex};
use florigen_shapes as shapes;
use florigen_syntax::companions::contour::Contour as ContourFile;
use florigen_syntax::companions::surface::SurfaceFile;
use florigen_syntax::companions::triangles;
use florigen_syntax::companions::view::{self, RenderMode, View};
use florigen_turtle::internal::{Contour, Setup, Surface, Tropism, TropismKind, WidthStep};
use glam::Vec3;

use super::Folder;
use super::colours::{Colours, Origin};
use crate::load::{surface, texture};

pub(super) fn setup(folder: &mut Folder<'_, '_>, view: &View, colours: &Colours) -> Setup {
    let mut setup = Setup {
        angle: view.angle_increment,
        width: view.initial_width,
        width_step: WidthStep::Add(view.width_increment),
        tapered: view.tapered,
        line_style: match view.line_style {
            view::LineStyle::Pixel => LineStyle::Pixel,
            view::LineStyle::Polygon => LineStyle::Ribbon,
            view::LineStyle::Cylinder => LineStyle::Cylinder,
        },
        sides: view.sides as u16,
        scale: view.initial_scale,
        scale_multiplier: view.scale_multiplier,
        colours: view.initial_colour,
        colour_steps: view.colour_increment,
        interpolates_colours: view.render_mode == RenderMode::Interpolated,
        twists_tubes: view.twist_cylinders,
        spans_take_first_colour: colours.origin == Origin::Map,
        concave_polygons: view.concave_polygons,
        tropisms: tropisms(view),
        first_numbered_tropism: 1,
        surface_diffuse: (colours.origin == Origin::Map).then_some(view.surface_diffuse),
        textures: view.textures.iter().map(|declared| read_texture(folder, declared)).collect(),
        ..Setup::new(super::conventions::TURTLE, colours.materials.clone())
    };
    setup.name_materials((0..setup.colour_count).map(|number| format!("colour{number}")));
    if view.render_mode == RenderMode::Shadows {
        // cpfg's shadow shader has no transparency.
        for material in &mut setup.materials {
            material.front.alpha = 1.0;
            material.back.alpha = 1.0;
        }
    }
    for (id, reference) in &view.contours {
        if let Some(file) = folder.parse(reference, ContourFile::parse) {
            setup
                .contours
                .insert(*id, Contour { closed: file.closed, outline: Arc::new(move |pieces| file.outline(pieces)) });
        }
    }
    add_surfaces(folder, view, &mut setup);
    setup
}

fn tropisms(view: &View) -> Vec<Tropism> {
    let old = Tropism {
        kind: TropismKind::Old,
        vector: view.tropism_direction.as_dvec3().normalize_or_zero(),
        degrees: 0.0,
        elasticity: view.initial_elasticity,
        step: view.elasticity_increment,
    };
    let new = view.tropisms.iter().map(|tropism| Tropism {
        kind: if tropism.is_torque { TropismKind::Torque } else { TropismKind::New },
        vector: tropism.vector.as_dvec3(),
        degrees: tropism.angle.into(),
        elasticity: tropism.elasticity,
        step: tropism.step,
    });
    [old].into_iter().chain(new).collect()
}

fn read_texture(folder: &mut Folder<'_, '_>, declared: &view::Texture) -> Texture {
    let mut texture = texture::read(folder.reader, &folder.path_of(&declared.file), declared.file.span);
    texture.smooth = declared.smooth;
    texture.ratio = declared.ratio;
    texture.whole_surface = declared.whole_surface;
    texture.mode = match declared.mode {
        'd' => TextureMode::Decal,
        'b' => TextureMode::Blend,
        _ => TextureMode::Modulate,
    };
    texture
}

fn add_surfaces(folder: &mut Folder<'_, '_>, view: &View, setup: &mut Setup) {
    let mut shapes = shapes::standard();
    for declared in &view.surfaces {
        let Some(file) = folder.parse(&declared.file, SurfaceFile::parse) else { continue };
        let texture = if usize::from(declared.texture) <= setup.textures.len() { declared.texture } else { 0 };
        // A patch's own colours count only under map shading.
        let patch_material = |patch: usize| {
            let [(top, diffuse), (bottom, _)] = file.patches[patch].colours;
            let shared = setup.surface_diffuse.filter(|_| top != 0)?;
            let mut material = setup.materials[usize::from(top) % setup.colour_count];
            if bottom != 0 {
                material.back = setup.materials[usize::from(bottom) % setup.colour_count].front;
            }
            material.surface_diffuse = Some(if diffuse == 0.0 { shared } else { diffuse });
            material.texture = texture;
            setup.materials.push(material);
            Some(setup.materials.len() as u32 - 1)
        };
        let name = declared.letter.to_string();
        let steps = declared.precision.or(file.precision).unwrap_or([5, 5]);
        let mut surface = surface::add(&mut shapes, &name, &file, declared.size, steps, patch_material);
        surface.texture = texture;
        setup.surfaces.insert(name, surface);
    }
    for declared in &view.triangle_surfaces {
        let Some(triangles) = folder.parse(&declared.file, triangles::parse) else { continue };
        let name = declared.letter.to_string();
        let mut mesh = Mesh::default();
        for corners in &triangles {
            let [a, b, c] = corners.each_ref().map(|corner| corner.position);
            let flat = (b - a).cross(c - a).normalize_or(Vec3::Z);
            mesh.add_fan(
                corners.iter().map(|corner| {
                    Vertex::new(corner.position * declared.size, corner.normal.unwrap_or(flat), corner.uv)
                }),
            );
        }
        let texture = if usize::from(declared.texture) <= setup.textures.len() { declared.texture } else { 0 };
        let surface = Surface { shape: shapes.len(), whole_shape: shapes.len(), texture, ..Surface::default() };
        shapes.push(shapes::of_triangles(&name, mesh));
        setup.surfaces.insert(name, surface);
    }
    setup.shapes = shapes.into();
}
