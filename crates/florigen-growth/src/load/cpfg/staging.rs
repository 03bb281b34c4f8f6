//! The camera and the lights of a view file.

use std::sync::Arc;

use florigen_scene::{Classic, Framing, Lamp, Projection, Staging};
use florigen_syntax::Diagnostic;
use florigen_syntax::companions::background;
use florigen_syntax::companions::view::{RenderMode, View};
use glam::Vec3;

use super::Folder;
use super::colours::{Colours, Origin};
use crate::load::scenery;

pub(super) fn staging(folder: &mut Folder<'_, '_>, view: &View, colours: &Colours) -> Staging {
    let mut staging = Staging::default();
    let viewpoint = &mut staging.viewpoint;
    let offset = view.viewpoint - view.reference_point;
    viewpoint.towards_eye = Some(offset.normalize_or(Vec3::Z));
    viewpoint.twist_degrees = view.twist_degrees;
    if view.perspective {
        viewpoint.field_degrees = view.viewing_angle.clamp(0.1, 170.0);
        let distance = (offset.length() / view.scale_factor.abs()).clamp(1e-6, 1e12);
        viewpoint.framing = Framing::Fixed { target: view.reference_point, distance };
    } else {
        viewpoint.projection = Projection::Parallel;
        viewpoint.zoom = view.scale_factor.abs().clamp(1e-6, 1e6);
        viewpoint.framing = match view.bounding_box {
            Some(corners) => Framing::Box(corners.into_iter().collect()),
            None if colours.origin == Origin::Florigen => Framing::Geometry,
            None => Framing::Turtle,
        };
    }
    staging.classic = (colours.origin != Origin::Florigen).then(|| classic(view, colours));
    if let Some(file) = view.background_scene.as_ref().and_then(|reference| folder.parse(reference, |_, file| Ok(file)))
    {
        let known = folder.reader.diagnostics.len();
        let objects = background::parse(folder.reader, file);
        for fault in &mut folder.reader.diagnostics[known..] {
            *fault = Diagnostic::into_warning(fault.clone());
        }
        staging.scenery = Some(Arc::new(scenery::scene(&objects)));
    }
    staging
}

fn classic(view: &View, colours: &Colours) -> Classic {
    let mut classic = Classic::default();
    let first = &colours.materials[0].front;
    classic.background = if colours.origin == Origin::Map { first.diffuse } else { first.emission };
    classic.lit = matches!(view.render_mode, RenderMode::Flat | RenderMode::Shaded | RenderMode::Shadows);
    classic.shadows = view.render_mode == RenderMode::Shadows;
    classic.wireframe = view.render_mode == RenderMode::Wireframe;
    classic.ignores_depth = !view.z_buffer;
    classic.reverses_depth = !view.perspective && view.front_distance > view.back_distance;
    classic.diffuse_reflection = view.diffuse_reflection;
    classic.surface_ambient = view.surface_ambient;
    if colours.origin == Origin::Map {
        classic.colour_map = colours.materials.iter().map(|material| material.front.diffuse).collect();
    }
    for light in &view.lights {
        let mut lamp = Lamp::towards(light.place);
        lamp.is_point = light.is_point;
        lamp.spot = light.spot;
        lamp.ambient = light.ambient;
        lamp.diffuse = light.diffuse;
        lamp.specular = light.specular;
        classic.lamps.push(lamp);
    }
    if classic.lamps.is_empty() {
        classic.lamps.push(Lamp::towards(view.light_direction));
    }
    classic
}
