//! The turtle's state.

use glam::{DQuat, Vec2, Vec3};

use super::Turtle;
use super::palette::{Coat, Colour};
use crate::mark::{Corner, Paint};
use crate::pose::Pose;

/// What `[` saves and `]` restores.
#[derive(Clone, Copy, PartialEq)]
#[repr(C, align(16))]
pub(super) struct State {
    /// The frame that untwisting goes back to.
    pub reference: DQuat,
    pub pose: Pose,
    /// The direction of the segment that ends here, or zero.
    pub arrival: Vec3,
    pub width: f32,
    pub scale: f32,
    /// The node that carries whatever is drawn next.
    pub node: u32,
    pub paint: Paint,
    /// A position in the turtle's list of [`Settings`].
    pub settings: u32,
    pub colour: Colour,
    /// Whether a tropism acts at each move.
    pub bends: bool,
    pub is_in_tube: bool,
}

// Each bracket copies the state, and the compiler would call `memcpy` for anything larger.
const _: () = assert!(size_of::<State>() <= 128);

/// The part of the state that seldom changes. A branch shares its parent's until it does, which keeps brackets cheap.
#[derive(Clone)]
pub(super) struct Settings {
    pub elasticities: Vec<f32>,
    pub back_colour: Option<Colour>,
    pub texture: u16,
    /// The texture's coordinate along the axis.
    pub along: f32,
    pub sides: u16,
    pub contour: u16,
    pub axis_tangents: [f32; 2],
    pub radius_tangents: [Vec2; 2],
    pub tangents_scale: bool,
    /// The last point of the tube that is being drawn.
    pub tube: Option<Corner>,
}

/// Equal for two turtles that will draw the rest of a word alike, if they came by the same path.
#[derive(PartialEq)]
pub struct Bookmark(Vec<State>);

impl<C> Turtle<'_, C> {
    #[inline]
    pub(super) fn settings(&self) -> &Settings {
        &self.settings[self.state.settings as usize]
    }

    pub(super) fn coat(&self) -> Coat {
        let Settings { back_colour, texture, .. } = *self.settings();
        Coat { front: self.state.colour, back: back_colour, texture, on_surface: false }
    }

    pub(super) fn settings_mut(&mut self) -> &mut Settings {
        if self.saved.last().is_some_and(|outer| outer.settings == self.state.settings) {
            self.state.settings += 1;
            match self.settings.split_at_mut(self.state.settings as usize) {
                ([.., shared], [spare, ..]) => {
                    let mut elasticities = std::mem::take(&mut spare.elasticities);
                    elasticities.clone_from(&shared.elasticities);
                    *spare = Settings { elasticities, ..*shared };
                }
                _ => self.settings.extend_from_within(self.settings.len() - 1..),
            }
        }
        &mut self.settings[self.state.settings as usize]
    }

    /// `None` while it holds something that brackets do not restore.
    pub fn bookmark(&self) -> Option<Bookmark> {
        let is_clear = self.prefix.is_empty()
            && self.figures.is_empty()
            && self.patches.is_empty()
            && self.system_scales.is_empty();
        // Each walk numbers its paints and its nodes in its own way.
        let states = self.saved.iter().chain([&self.state]).map(|&state| State { paint: 0, node: 0, ..state });
        is_clear.then(|| Bookmark(states.collect()))
    }
}
