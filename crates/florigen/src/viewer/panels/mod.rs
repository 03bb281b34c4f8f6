//! The window's layout. Each panel reads the state and adds commands; none changes the state itself.

mod console;
mod counts;
mod editor;
mod gallery;
mod menu;
mod parameters;
mod plant;
mod problems;
mod prompts;
mod record;
mod status;
mod timeline;
mod transport;

use egui::{CentralPanel, Frame, Margin, Panel, ScrollArea, Ui};

use super::command::Command;
use super::state::State;
use super::theme;

/// The optional parts that are showing.
#[derive(Default)]
pub(super) struct Open {
    pub gallery: bool,
    pub record: bool,
    pub counts: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Parameters,
    Console,
}

/// What only the panels care about: which are open, and what is half filled in.
#[derive(Default)]
pub(super) struct Panels {
    pub open: Open,
    pub record: record::Form,
    pub counts: counts::Plot,
    editor: editor::Editor,
    gallery: gallery::Gallery,
    prompts: prompts::Prompts,
    tab: Tab,
}

fn padded() -> Frame {
    Frame::new().fill(theme::PANEL).inner_margin(Margin::symmetric(12, 8))
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        Panel::top("menu").show(ui, |ui| menu::show(ui, state, &mut self.open, commands));
        Panel::bottom("status").show(ui, |ui| status::show(ui, state, commands));
        let width = ui.available_width();
        let side = Panel::left("model").frame(Frame::new().fill(theme::WELL)).resizable(true);
        side.default_size((0.46 * width).min(700.0))
            .size_range(240.0..=(width - 420.0).max(240.0))
            .show(ui, |ui| self.model(ui, state, commands));
        Panel::bottom("timeline").frame(padded()).show(ui, |ui| {
            transport::show(ui, state, &mut self.open, commands);
            timeline::show(ui, state, commands);
            if self.open.counts {
                self.counts.show(ui, state, commands);
            }
        });
        CentralPanel::no_frame().show(ui, |ui| plant::show(ui, state, commands));
        self.gallery.show(ui.ctx(), &mut self.open.gallery, commands);
        self.record.show(ui.ctx(), state, &mut self.open.record, commands);
        self.prompts.show(ui.ctx(), state, commands);
    }

    fn model(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        let most = 0.6 * ui.available_height();
        Panel::bottom("tabs")
            .frame(padded())
            .resizable(true)
            .default_size(200.0)
            .size_range(44.0..=most.max(44.0))
            .show(ui, |ui| {
                ui.horizontal(|ui| {
                    ui.selectable_value(&mut self.tab, Tab::Parameters, "Parameters");
                    let has_news = !state.growth.console.is_empty() || state.growth.model_files.names().is_some();
                    ui.selectable_value(&mut self.tab, Tab::Console, if has_news { "Console •" } else { "Console" });
                    if self.tab == Tab::Parameters {
                        parameters::buttons(ui, state, commands);
                    }
                });
                match self.tab {
                    Tab::Parameters => {
                        _ = ScrollArea::vertical()
                            .auto_shrink(false)
                            .show(ui, |ui| parameters::show(ui, state, commands))
                    }
                    Tab::Console => console::show(ui, state, commands),
                }
            });
        let problems = problems::of(state);
        if !problems.is_empty() {
            Panel::bottom("problems")
                .frame(padded())
                .resizable(false)
                .show(ui, |ui| self.editor.go_to(problems::show(ui, &problems)));
        }
        CentralPanel::no_frame().show(ui, |ui| self.editor.show(ui, state, &problems, commands));
    }
}
