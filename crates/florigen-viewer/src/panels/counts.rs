//! A plot of how many of each chosen stage or module there are over time.

use std::collections::BTreeMap;

use egui::{Align2, Color32, FontId, Frame, Margin, RichText, Role, Ui, WidgetInfo, vec2};
use egui_plot::{Line, PlotPoints, PlotUi, VLine};
use florigen_film::counts;
use florigen_film::preview::steps_of;
use florigen_growth::{Census, Colouring};

use super::plant::colour;
use super::timeline::STRIP_MARGIN;
use crate::command::{Command, FileCommand, TimeCommand};
use crate::state::State;
use crate::{Purpose, theme};

const STAGE_COLOURS: [Color32; 5] =
    [theme::ACCENT, Color32::from_rgb(240, 130, 190), theme::WARNING, theme::EVENT, Color32::from_rgb(190, 160, 250)];

#[derive(Default)]
pub(crate) struct Plot {
    /// What the user has ticked or unticked.
    chosen: BTreeMap<String, bool>,
}

impl Plot {
    /// A model that names its stages is counted by those, until the user chooses otherwise.
    pub fn shows(&self, census: &Census, name: &str) -> bool {
        let is_usual = || census.named_stages().count() == 0 || census.named_stages().any(|(listed, _)| listed == name);
        self.chosen.get(name).copied().unwrap_or_else(is_usual)
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        let Some(model) = &state.growth.model else { return };
        // The colours that the plant has when it is coloured by module, lightened for a dark panel.
        let legend = Colouring::Module.legend(model);
        let census = &state.growth.census;
        let colour_of = |name: &str| match census.named_stages().position(|(listed, _)| listed == name) {
            Some(stage) => STAGE_COLOURS[stage % STAGE_COLOURS.len()],
            None => legend
                .iter()
                .find(|(listed, _)| listed == name)
                .map_or(theme::TEXT, |(_, srgb)| colour(srgb * 0.75 + 0.25)),
        };
        let series: Vec<_> = counts::series(census).take(40).collect();
        ui.horizontal_wrapped(|ui| {
            for (name, _) in &series {
                let mut shown = self.shows(census, name);
                if ui.checkbox(&mut shown, RichText::new(*name).color(colour_of(name))).changed() {
                    self.chosen.insert((*name).to_owned(), shown);
                }
            }
            commands.extend(ui.button("Save CSV…").clicked().then_some(FileCommand::Choose(Purpose::Counts).into()));
        });
        let shown: Vec<_> = series.into_iter().filter(|(name, _)| self.shows(census, name)).collect();
        let most = shown.iter().flat_map(|(_, counts)| *counts).copied().max().unwrap_or(0).max(1);
        let steps = steps_of(model);
        let across = f64::from(*steps.start())..=f64::from((*steps.end()).max(steps.start() + 1));
        // With no axes and the filmstrip's margins, each step lies under its place on the timeline.
        let plot =
            egui_plot::Plot::new("counts").height(130.0).show_axes(false).grid_color(theme::FAINT.gamma_multiply(0.25));
        let plot = plot.allow_drag(false).allow_zoom(false).allow_scroll(false).allow_boxed_zoom(false);
        let draw = |plot: &mut PlotUi<'_>| {
            plot.set_plot_bounds_x(across);
            plot.set_plot_bounds_y(0.0..=1.05 * f64::from(most));
            for (name, counts) in shown {
                let points: PlotPoints<'_> =
                    (0u32..).zip(counts).map(|(step, &count)| [step.into(), count.into()]).collect();
                plot.line(Line::new(name, points).color(colour_of(name)).width(1.8));
            }
            plot.vline(VLine::new("", state.clock.time()).color(theme::ACCENT));
            let pressed = plot.response().interact_pointer_pos().map(|place| plot.plot_from_screen(place));
            commands.extend(pressed.map(|point| TimeCommand::Seek(point.x).into()));
        };
        let frame = Frame::new().inner_margin(Margin::symmetric(STRIP_MARGIN, 0));
        let response = frame.show(ui, |ui| plot.grid_spacing(14.0..=60.0).show(ui, draw).response).inner;
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Plot of counts"));
        let font = FontId::proportional(11.5);
        ui.painter().text(response.rect.left_top() + vec2(5.0, 3.0), Align2::LEFT_TOP, most, font, theme::FAINT);
    }
}
