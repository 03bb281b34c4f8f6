//! Moving forward: tropism, mechanics, and the segment that is drawn.

use std::f32::consts::FRAC_PI_2;

use glam::{DQuat, DVec3, Vec3};

use super::Turtle;
use super::state::State;
use super::tropism::Pull;
use crate::mark::{Canvas, Limb, Motion, Origin, Paint, Stroke};
use crate::pose::Pose;
use crate::setup::Setup;

/// A segment that waits to learn the width of its tip.
pub(super) struct Tapering {
    origin: Origin,
    start: Pose,
    end: DVec3,
    stroke: Stroke,
    has_its_tip: bool,
}

impl<C: Canvas> Turtle<'_, C> {
    #[inline(always)]
    pub(super) fn forward(&mut self, length: f32, draws: bool) {
        self.end_taper();
        if self.state.bends || !self.limbs.is_empty() && (draws || self.state.is_in_tube) && length > 0.0 {
            return self.advance(length, draws);
        }
        let start = self.state.pose;
        let heading = self.state.pose.heading();
        self.offer_limb(length, draws);
        self.state.pose.position += heading * f64::from(length);
        self.arrive(start, heading, length, draws.then(|| (None, self.paint())));
        self.moved(Motion::Forward(length));
    }

    /// Whether the move is part of an axis.
    #[inline(always)]
    fn offer_limb(&mut self, length: f32, draws: bool) -> bool {
        let origin = self.origin();
        let State { pose, width, paint, settings, is_in_tube, node, .. } = &mut self.state;
        let is_limb = (draws || *is_in_tube) && length > 0.0;
        if is_limb && let Some(settings) = self.settings.get(*settings as usize) {
            *node = self.canvas.limb(origin, pose, length, *width, *paint, &settings.elasticities);
        }
        is_limb
    }

    /// A move that tropism or mechanics bends.
    #[inline(never)]
    fn advance(&mut self, length: f32, draws: bool) {
        let from = self.state.pose;
        let mut paint = self.paint();
        let in_force = self.state.settings as usize;
        let tropisms = &self.setup.tropisms;
        if self.state.bends {
            let pull = Pull { tropisms, elasticities: &self.settings[in_force].elasticities };
            self.state.pose.rotation = pull.before_move(&from, &mut self.state.reference);
        }
        let mut limb: Option<&Limb> = None;
        if self.offer_limb(length, draws) {
            limb = self.limbs.split_off_first();
            paint = self.limb_tints.split_off_first().map_or(paint, |&tint| self.first_tint + Paint::from(tint));
        }
        let state = &mut self.state;
        let start = limb.map_or(state.pose, |limb| limb.start);
        let heading = start.heading();
        state.pose = Pose {
            position: start.position + heading * f64::from(length),
            rotation: limb.map_or(start.rotation, |limb| limb.tip),
        };
        if state.bends {
            let pull = Pull { tropisms, elasticities: &self.settings[in_force].elasticities };
            state.pose.rotation = pull.after_move(state.pose).normalize();
        }
        let widths = limb.and_then(|limb| limb.widths);
        state.width = widths.map_or(state.width, |[_, tip]| tip);
        self.arrive(start, heading, length, draws.then_some((widths, paint)));
        self.moved(Motion::Advance { from: &from, bent: start.rotation });
    }

    /// A move that draws comes with its paint, and with its widths if the pipe model decides them.
    #[inline(always)]
    fn arrive(&mut self, start: Pose, heading: DVec3, length: f32, look: Option<(Option<[f32; 2]>, Paint)>) {
        if let Some((widths, paint)) = look {
            self.draw(start, heading.as_vec3() * length.signum(), length, widths, paint);
        } else if length != 0.0 {
            self.state.arrival = Vec3::ZERO;
        }
    }

    #[inline(always)]
    fn draw(&mut self, start: Pose, direction: Vec3, length: f32, widths: Option<[f32; 2]>, paint: Paint) {
        self.state.node = self.canvas.node(self.origin(), &start, self.state.pose.position);
        let origin = self.origin();
        let sides = self.settings().sides;
        let mut along = [self.settings().along; 2];
        if !self.setup.textures.is_empty() {
            let texture = self.palette.materials[paint as usize].mapped_texture();
            along[1] += texture_advance(self.setup, texture, length, self.state.width);
            self.settings_mut().along = along[1];
        }
        let state = &mut self.state;
        let joint = match state.arrival {
            _ if self.setup.conventions.open_segments => -1.0,
            Vec3::ZERO => 0.0,
            // The chord is cheaper than the angle; the factor makes it no smaller up to a right angle.
            arrival => (1.111 * arrival.distance(direction)).min(FRAC_PI_2),
        };
        let stroke = Stroke { widths: widths.unwrap_or([state.width; 2]), paints: [paint; 2], joint, sides, along };
        self.tapering =
            Some(Tapering { origin, start, end: state.pose.position, stroke, has_its_tip: widths.is_some() });
        state.reference = state.pose.rotation;
        if length != 0.0 {
            state.arrival = direction;
        }
    }

    #[inline(always)]
    pub(super) fn end_taper(&mut self) {
        if self.tapering.is_some() {
            self.finish_segment();
        }
    }

    fn finish_segment(&mut self) {
        if let Some(Tapering { origin, start, end, stroke, has_its_tip }) = &mut self.tapering {
            if self.setup.tapered && !*has_its_tip {
                stroke.widths[1] = self.state.width;
            }
            if self.setup.interpolates_colours && self.tints.is_none() {
                stroke.paints[1] = self.state.paint;
            }
            self.canvas.segment(*origin, start, *end, stroke);
            self.tapering = None;
        }
    }
}

impl Setup {
    pub(super) fn bends_at_moves(&self, elasticities: &[f32]) -> bool {
        !self.tropism_at_birth && elasticities.iter().any(|&elasticity| elasticity != 0.0)
    }

    /// The rotation, in its own frame, that the tropisms give a new limb that starts out with `rotation`.
    pub fn tropic_turn(&self, rotation: DQuat, elasticities: &[f32]) -> DQuat {
        let pull = Pull { tropisms: &self.tropisms, elasticities };
        let mut reference = rotation;
        let turned = pull.before_move(&Pose { position: DVec3::ZERO, rotation }, &mut reference);
        rotation.inverse() * pull.after_move(Pose { position: DVec3::ZERO, rotation: turned })
    }
}

/// How far a texture moves on along `length` of a stem that it wraps once.
pub(super) fn texture_advance(setup: &Setup, texture: u16, length: f32, width: f32) -> f32 {
    setup.texture(texture).map_or(0.0, |texture| {
        length * texture.size[0] as f32 / (std::f32::consts::PI * width * texture.size[1] as f32 * texture.ratio)
    })
}
