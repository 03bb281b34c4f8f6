//! The commands that set width, scale, colour and elasticity.

use super::Turtle;
use super::palette::Colour;
use super::state::State;
use crate::setup::WidthStep;

const MIN_WIDTH: f32 = 1e-7;

impl<C> Turtle<'_, C> {
    pub(super) fn set_width(&mut self, given: Option<f32>, widens: bool) {
        let State { width, scale, .. } = self.state;
        let width = match (given, self.setup.width_step) {
            (Some(given), _) => given * scale,
            (None, WidthStep::Add(step)) => width + if widens { step } else { -step } * scale,
            (None, WidthStep::Multiply(factor)) => width * if widens { factor } else { factor.recip() },
        };
        self.state.width = if width < MIN_WIDTH { MIN_WIDTH } else { width };
    }

    pub(super) fn rescale(&mut self, factor: f32) {
        self.state.scale *= factor;
        self.state.width *= factor;
    }

    pub(super) fn set_colour(&mut self, parameters: &[f32], back: bool, step: i32) {
        let setup = self.setup;
        let coat = self.coat();
        let before = if back { coat.back.unwrap_or(coat.front) } else { coat.front };
        let colour = match parameters {
            _ if back && coat.back.is_none() && setup.conventions.needs_initial_back_colour => return,
            [] => before.stepped(step.saturating_mul(setup.colour_steps[usize::from(back)]), setup),
            _ => Colour::selected(parameters, setup),
        };
        match back {
            true => self.settings_mut().back_colour = Some(colour),
            false => self.state.colour = colour,
        }
        self.state.paint = self.palette.paint(self.coat(), setup);
    }

    /// Sets an elasticity, or else changes it by `change` or by its own step.
    pub(super) fn set_elasticity(&mut self, index: usize, value: Option<f32>, sign: f32, change: Option<f32>) {
        if let Some(tropism) = self.setup.tropisms.get(index) {
            let elasticity = &mut self.settings_mut().elasticities[index];
            *elasticity = value.unwrap_or(*elasticity + sign * change.unwrap_or(tropism.step));
            self.state.bends = self.setup.bends_at_moves(&self.settings().elasticities);
        }
    }
}
