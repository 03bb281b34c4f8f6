//! Surfaces and other organs, which are placed at the turtle.

use florigen_shapes::Form;
use florigen_syntax::reference::{FORM_FIELDS, NamedFields};
use glam::Vec3;

use super::Turtle;
use super::palette::Coat;
use crate::mark::{Canvas, Organ, Paint};
use crate::setup::Surface;

// A named field is set by its position.
const _: () = assert!(FORM_FIELDS.len() == Form::FIELDS);

impl<C: Canvas> Turtle<'_, C> {
    /// The paint for a bicubic surface, which may bring its own texture.
    pub(super) fn surface_paint(&mut self, texture: u16) -> Paint {
        let texture = if texture == 0 { self.settings().texture } else { texture };
        match self.tints {
            Some(_) => self.paint(),
            None => self.palette.paint(Coat { texture, on_surface: true, ..self.coat() }, self.setup),
        }
    }

    pub(super) fn organ(&mut self, organ: Organ) {
        let paint = self
            .setup
            .shape_paints
            .get(&organ.shape)
            .filter(|_| self.tints.is_none())
            .map_or(organ.paint, |&paint| paint);
        self.canvas.organ(self.origin(), &self.state.pose, &Organ { paint, ..organ });
    }

    /// What is not named is as the shape has it at that maturity.
    fn form(&self, shape: usize, fields: NamedFields, values: &[f32]) -> Form {
        let shape = &self.setup.shapes[shape];
        if !shape.is_pliant {
            return Form::default();
        }
        let named = || fields.numbers().iter().copied().zip(values.iter().copied());
        let maturity =
            named().find(|&(field, _)| field == Form::MATURITY).map_or(1.0, |(_, value)| value.clamp(0.0, 1.0));
        let mut form = shape.blade().map_or_else(Form::default, |blade| blade.form_at(maturity));
        named().for_each(|(field, value)| form.fields_mut()[usize::from(field)] = value);
        form.limited()
    }

    pub(super) fn surface(&mut self, surface: &Surface, fields: NamedFields, parameters: &[f32]) {
        self.end_taper();
        let (parameters, named) = parameters.split_at(parameters.len().saturating_sub(fields.numbers().len()));
        let factors = match *parameters {
            [size, ..] if self.setup.plant_shapes.contains(&surface.shape) => Vec3::splat(size),
            [a, b, c, ..] => Vec3::new(a, b, c),
            [width, length] if !self.setup.conventions.scales_surfaces_strictly => Vec3::new(width, length, length),
            [a, ..] => Vec3::splat(a),
            [] => Vec3::ONE,
        };
        let paint = self.surface_paint(surface.texture);
        let texture = self.setup.texture(self.palette.materials[paint as usize].mapped_texture());
        let whole = texture.is_some_and(|texture| texture.whole_surface);
        let shape = if whole { surface.whole_shape } else { surface.shape };
        let hidden = self.setup.conventions.scales_surfaces_strictly && factors.cmpeq(Vec3::ZERO).any();
        let scale = if hidden { Vec3::ZERO } else { factors * self.state.scale };
        let age = parameters.get(1).copied().unwrap_or(1.0);
        let form = self.form(shape, fields, named);
        self.organ(Organ { shape, is_remapped: shape != surface.shape, scale, paint, age, form, upright: false });
        if surface.end != Vec3::ZERO {
            let offset = (surface.end * factors.x * self.state.scale).as_dvec3();
            let mut pose = self.state.pose;
            pose.position += pose.left() * offset.x + pose.heading() * offset.y + pose.up() * offset.z;
            self.state.arrival = Vec3::ZERO;
            self.shift(pose);
        }
    }
}
