//! A plot of how many of each chosen module there are over time.

use std::collections::BTreeSet;

use egui::{RichText, Ui};
use egui_plot::{Line, PlotPoints, VLine};
use florigen_growth::Colouring;

use super::plant::colour;
use crate::viewer::command::{Command, FileCommand, TimeCommand};
use crate::viewer::state::State;
use crate::viewer::{Purpose, theme};

#[derive(Default)]
pub(in crate::viewer) struct Plot {
    hidden: BTreeSet<String>,
}

impl Plot {
    pub fn shows(&self, name: &str) -> bool {
        !self.hidden.contains(name)
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        let Some(model) = &state.growth.model else { return };
        // The colours that the plant has when it is coloured by module, lightened for a dark panel.
        let legend = Colouring::Module.legend(model);
        let colour_of = |name: &str| {
            legend.iter().find(|(own, _)| own == name).map_or(theme::TEXT, |(_, srgb)| colour(srgb * 0.75 + 0.25))
        };
        let series: Vec<_> = state.growth.census.series().take(40).collect();
        ui.horizontal_wrapped(|ui| {
            for (name, _) in &series {
                let mut shown = self.shows(name);
                if ui.checkbox(&mut shown, RichText::new(*name).color(colour_of(name))).changed()
                    && !self.hidden.remove(*name)
                {
                    self.hidden.insert((*name).to_owned());
                }
            }
            commands.extend(ui.button("Save CSV…").clicked().then_some(FileCommand::Choose(Purpose::Counts).into()));
        });
        let plot = egui_plot::Plot::new("counts")
            .height(130.0)
            .include_y(0.0)
            .allow_drag(false)
            .allow_zoom(false)
            .allow_scroll(false);
        plot.allow_boxed_zoom(false).grid_spacing(14.0..=60.0).grid_color(theme::FAINT.gamma_multiply(0.25)).show(
            ui,
            |plot| {
                for (name, counts) in series.iter().filter(|(name, _)| self.shows(name)) {
                    let points: PlotPoints<'_> =
                        (0u32..).zip(*counts).map(|(step, &count)| [step.into(), count.into()]).collect();
                    plot.line(Line::new(*name, points).color(colour_of(name)).width(1.8));
                }
                plot.vline(VLine::new("", state.clock.time()).color(theme::ACCENT));
                let pressed = plot.pointer_coordinate().filter(|_| plot.response().is_pointer_button_down_on());
                commands.extend(pressed.map(|point| TimeCommand::Seek(point.x).into()));
            },
        );
    }
}
