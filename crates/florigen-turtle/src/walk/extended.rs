//! The commands that start with `@`.

use florigen_scene::Tree;
use florigen_shapes::{DISC, Form, SPHERE};
use glam::{DVec3, Vec2, Vec3};

use super::Turtle;
use super::command::Extended;
use super::tropism::untwisted;
use crate::mark::{Canvas, Motion, Organ, Ring};
use crate::pose::{PARALLEL, Pose, facing};

const MAX_SIDES: f32 = 256.0;

impl<C: Canvas> Turtle<'_, C> {
    pub(super) fn extended(&mut self, command: Extended, parameters: &[f32]) {
        self.end_taper();
        let first = parameters.first().copied();
        let second = parameters.get(1).copied();
        let vector =
            |at: usize| DVec3::from_array([0, 1, 2].map(|i| parameters.get(at + i).map_or(0.0, |&x| x.into())));
        let diameter = first.map_or(self.state.width, |diameter| diameter * self.state.scale);
        let tropism = (first.unwrap_or(0.0) as usize)
            .checked_sub(1)
            .and_then(|n| n.checked_add(self.setup.first_numbered_tropism));
        match command {
            Extended::Level => {
                let mut pose = self.state.pose;
                let heading = self.state.pose.heading();
                let left = DVec3::Y.cross(heading);
                if left.length() > PARALLEL {
                    pose.rotation = facing(heading, left.normalize().cross(heading));
                }
                self.shift(pose);
            }
            Extended::MoveTo if parameters.len() >= 2 => {
                self.state.pose.position = vector(0);
                self.state.arrival = Vec3::ZERO;
                self.state.node = Tree::GROUND;
                self.moved(Motion::Place);
            }
            Extended::SetHeading => self.set_heading(vector(0), vector(3)),
            Extended::RecordFrame => self.state.reference = self.state.pose.rotation,
            Extended::Untwist => {
                let pose = self.state.pose;
                self.shift(Pose { rotation: untwisted(pose.rotation, self.state.reference, pose.heading()), ..pose });
            }
            Extended::SetScale => self.state.scale = first.unwrap_or(self.state.scale),
            Extended::MultiplyScale(power) => {
                self.state.scale *= first.unwrap_or(self.setup.scale_multiplier).powi(power);
            }
            Extended::Sides => {
                self.settings_mut().sides = first.map_or(self.setup.sides, |n| (n.min(MAX_SIDES) as u16).max(3))
            }
            Extended::Sphere => self.round(SPHERE, diameter, false),
            Extended::Disc { upright } => self.round(DISC, diameter, upright),
            Extended::Ring { upright } => {
                let ring = Ring { diameter, width: self.state.width, paint: self.paint(), upright };
                self.canvas.ring(self.origin(), &self.state.pose, &ring);
            }
            Extended::Label if !parameters.is_empty() => {
                let text = (self.format)(parameters[0] as usize, &parameters[1..]);
                self.canvas.label(self.origin(), &self.state.pose, &text, self.paint());
            }
            Extended::Weight => self.canvas.load(self.origin(), &self.state.pose, first.unwrap_or(0.0)),
            Extended::Texture => {
                let number = first.unwrap_or(0.0) as u16;
                self.settings_mut().texture = if self.setup.texture(number).is_some() { number } else { 0 };
                self.state.paint = self.palette.paint(self.coat(), self.setup);
            }
            Extended::Colour { step } => self.set_colour(parameters, true, step),
            Extended::SetElasticity => {
                if let Some(index) = tropism {
                    self.set_elasticity(index, second, 0.0, None);
                }
            }
            Extended::StepElasticity(sign) => {
                if let Some(index) = tropism {
                    self.set_elasticity(index, None, sign, second);
                }
            }
            Extended::Contour => self.settings_mut().contour = first.unwrap_or(0.0) as u16,
            Extended::AxisTangents => {
                if let Some(arriving) = first {
                    self.settings_mut().axis_tangents = [arriving, second.unwrap_or(arriving)];
                }
            }
            Extended::RadiusTangents => self.set_radius_tangents(parameters),
            Extended::StartTube => self.start_tube(),
            Extended::ContinueTube { ends } => self.continue_tube(first, ends),
            Extended::StartPatch | Extended::PatchPoint | Extended::DrawPatch => self.patch(command, parameters),
            Extended::Nothing | Extended::MoveTo | Extended::Label => {}
        }
    }

    fn set_heading(&mut self, heading: DVec3, up: DVec3) {
        let Some(heading) = heading.try_normalize() else { return };
        self.state.pose.rotation = match up.try_normalize().filter(|up| up.dot(heading).abs() < PARALLEL) {
            Some(up) => facing(heading, up),
            None => untwisted(self.state.pose.rotation, self.state.reference, heading),
        };
        self.moved(Motion::Aim);
    }

    fn round(&mut self, shape: usize, diameter: f32, upright: bool) {
        let scale = Vec3::splat(diameter.abs() / 2.0);
        self.organ(Organ {
            shape,
            is_remapped: false,
            scale,
            paint: self.paint(),
            age: 0.0,
            form: Form::default(),
            upright,
        });
    }

    fn set_radius_tangents(&mut self, parameters: &[f32]) {
        let tangent = |degrees: f32, length: f32| Vec2::from_angle(degrees.to_radians()) * length;
        match *parameters {
            [a, p, b, q, ..] => self.settings_mut().radius_tangents = [tangent(a, p), tangent(b, q)],
            [a, p, ..] => self.settings_mut().radius_tangents = [tangent(a, p); 2],
            [switch] => self.settings_mut().tangents_scale = switch != 0.0,
            [] => {}
        }
    }
}
