//! The window's layout. Each panel reads the state and adds commands; none changes the state itself.

mod console;
mod counts;
mod editor;
mod embedded;
mod events;
mod film_marks;
mod gallery;
mod help;
mod inspector;
mod menu;
mod notation;
mod parameters;
mod plant;
mod preview;
mod problems;
mod production;
mod prompts;
mod record;
mod shape;
mod status;
mod timeline;
mod tools;
mod transport;

use std::ops::RangeInclusive;

use egui::{CentralPanel, Frame, Label, Margin, Panel, RichText, ScrollArea, Ui};

use super::command::Command;
use super::settings::Layout;
use super::state::State;
use super::theme;

type Buttons = fn(&mut Ui, &State, &mut Vec<Command>);

/// The optional parts that are showing.
#[derive(Default)]
pub(super) struct OpenPanels {
    pub gallery: bool,
    pub help: bool,
    pub layout: Layout,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Tab {
    #[default]
    Parameters,
    Shape,
    Production,
    Inspector,
    Events,
    Word,
    Console,
}

/// What only the panels care about: which are open, and what is half filled in.
#[derive(Default)]
pub(super) struct Panels {
    pub open: OpenPanels,
    pub counts: counts::Plot,
    editors: editor::Editors,
    gallery: gallery::Gallery,
    prompts: prompts::Prompts,
    help: help::Help,
    shape: shape::ShapePanel,
    production: production::ProductionPanel,
    /// Whether the last frame had room for a picture under the editor.
    had_canvas: bool,
    /// While the cursor is on a shape, the tab to go back to.
    tab_before_shape: Option<Tab>,
    pub tab: Tab,
    /// The space for panels in the last frame.
    room: egui::Vec2,
}

/// One faint line that says what to do.
fn hint(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).color(theme::FAINT)).truncate());
}

fn padded() -> Frame {
    Frame::new().fill(theme::PANEL).inner_margin(Margin::symmetric(12, 8))
}

/// A small window squeezes a panel, but it has the size that is `wanted` again as soon as there is room. Also gives
/// the size that it will have unless it is dragged.
fn sized(panel: Panel, wanted: f32, range: RangeInclusive<f32>, is_window_resized: bool) -> (Panel, f32) {
    let size = wanted.clamp(*range.start(), *range.end());
    let panel = panel.resizable(true).default_size(size);
    (if is_window_resized { panel.exact_size(size) } else { panel.size_range(range) }, size)
}

/// Only a size that the user has chosen is remembered.
fn note_drag(ui: &Ui, remembered: &mut Option<f32>, expected: f32, shown: f32) {
    if (shown - expected).abs() > 1.0 && ui.input(|input| input.pointer.is_decidedly_dragging()) {
        *remembered = Some(shown);
    }
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        Panel::top("menu").show(ui, |ui| menu::show(ui, state, &mut self.open, commands));
        Panel::bottom("status").show(ui, |ui| status::show(ui, state, commands));
        if state.filming.is_open {
            let side = Panel::left("record").frame(Frame::new().fill(theme::PANEL)).resizable(false);
            side.exact_size(record::WIDTH.min(0.6 * ui.available_width()))
                .show(ui, |ui| record::show(ui, state, commands));
        } else {
            self.text_side(ui, state, commands);
        }
        Panel::bottom("timeline").frame(padded()).show(ui, |ui| {
            transport::show(ui, state, &mut self.open, commands);
            timeline::show(ui, state, commands);
            if self.open.layout.shows_counts {
                self.counts.show(ui, state, commands);
            }
        });
        Panel::top("tools")
            .frame(padded().inner_margin(Margin::symmetric(8, 4)))
            .show(ui, |ui| tools::bar(ui, state, commands));
        CentralPanel::no_frame().show(ui, |ui| plant::show(ui, state, self.open.layout.shows_statistics, commands));
        self.help.show(ui.ctx(), state, &mut self.open.help);
        self.gallery.show(ui.ctx(), &mut self.open.gallery, commands);
        self.prompts.show(ui.ctx(), state, commands);
    }

    fn text_side(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        let width = ui.available_width();
        let is_resized = std::mem::replace(&mut self.room, ui.available_size()) != ui.available_size();
        let side = Panel::left("model").frame(Frame::new().fill(theme::WELL));
        let wanted = self.open.layout.editor_width.unwrap_or((0.48 * width).min(700.0));
        let (side, size) = sized(side, wanted, 240.0..=(width - 420.0).max(240.0), is_resized);
        let shown = side.show(ui, |ui| self.model(ui, state, is_resized, commands)).response.rect.width();
        note_drag(ui, &mut self.open.layout.editor_width, size, shown);
    }

    pub fn show_inspector(&mut self) {
        self.tab = Tab::Inspector;
    }

    /// The shape's tab comes up when the cursor reaches a shape, and goes when it leaves.
    fn follow_cursor(&mut self, state: &State) {
        match (self.editors.shown(state).shape(state).is_some(), self.tab_before_shape) {
            (true, None) => self.tab_before_shape = Some(std::mem::replace(&mut self.tab, Tab::Shape)),
            (false, Some(before)) => {
                self.tab = if self.tab == Tab::Shape { before } else { self.tab };
                self.tab_before_shape = None;
            }
            _ => {}
        }
    }

    fn tabs(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        // Without this, the panel would shrink to a tab with little in it.
        ui.set_min_height(ui.available_height());
        self.follow_cursor(state);
        let has_printed = !state.growth.console.is_empty() || state.growth.model_files.names().is_some();
        let tabs = [
            (Tab::Parameters, "Parameters"),
            (Tab::Shape, "Shape"),
            (Tab::Production, "Production"),
            (Tab::Inspector, "Inspector"),
            (Tab::Events, if state.history.events.as_slice().is_empty() { "History" } else { "History •" }),
            (Tab::Word, "Word"),
            (Tab::Console, if has_printed { "Console •" } else { "Console" }),
        ];
        // The number is the room that the buttons need beside the tabs. Without that room they get a row of their own,
        // even while it is empty, or sliders would move under the pointer.
        let mut buttons: Option<(Buttons, f32)> = match self.tab {
            Tab::Parameters => Some((parameters::buttons, 115.0)),
            Tab::Inspector if !state.interaction.selection.is_empty() => Some((inspector::buttons, 200.0)),
            _ => None,
        };
        let mut at_right = |ui: &mut Ui, buttons: Buttons| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| buttons(ui, state, commands));
        };
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 7.0;
            for (tab, name) in tabs {
                ui.selectable_value(&mut self.tab, tab, name);
            }
            if let Some((buttons, _)) = buttons.take_if(|(_, width)| ui.available_size_before_wrap().x > *width) {
                at_right(ui, buttons);
            }
        });
        if let Some((buttons, _)) = buttons {
            ui.horizontal(|ui| at_right(ui, buttons));
        }
        let scrolled = ScrollArea::vertical().id_salt(self.tab as u8).auto_shrink(false);
        match self.tab {
            Tab::Parameters => scrolled.show(ui, |ui| parameters::show(ui, state, commands)).inner,
            Tab::Inspector => self.editors.go_to(scrolled.show(ui, |ui| inspector::show(ui, state, commands)).inner),
            Tab::Shape => self.shape.show(ui, state, self.editors.shown(state)),
            Tab::Production => self.production.show(ui, state, self.editors.shown(state)),
            Tab::Events => events::list(ui, state, commands),
            Tab::Word => scrolled.show(ui, |ui| inspector::word(ui, state)).inner,
            Tab::Console => console::show(ui, state, commands),
        }
    }

    fn model(&mut self, ui: &mut Ui, state: &State, is_resized: bool, commands: &mut Vec<Command>) {
        // The Shape tab comes up by itself, and must not move the text under the pointer as it does.
        let has_canvas = self.tab == Tab::Production || self.had_canvas && self.tab == Tab::Shape;
        let is_resized = is_resized | (std::mem::replace(&mut self.had_canvas, has_canvas) != has_canvas);
        let Layout { tabs_height, canvas_height, .. } = self.open.layout;
        let wanted = if has_canvas { canvas_height.unwrap_or(380.0) } else { tabs_height.unwrap_or(218.0) };
        let most = 0.6 * ui.available_height();
        let (tabs, size) = sized(Panel::bottom("tabs").frame(padded()), wanted, 44.0..=most.max(44.0), is_resized);
        let shown = tabs.show(ui, |ui| self.tabs(ui, state, commands)).response.rect.height();
        let Layout { tabs_height, canvas_height, .. } = &mut self.open.layout;
        note_drag(ui, if has_canvas { canvas_height } else { tabs_height }, size, shown);
        if let Some(translation) = notation::of(state) {
            let strip = Panel::bottom("notation").frame(padded()).resizable(false);
            if strip.show(ui, |ui| notation::show(ui, state, translation, commands)).inner {
                self.editors.shown(state).take_focus();
            }
        }
        let problems = problems::of(state);
        if !problems.is_empty() {
            Panel::bottom("problems")
                .frame(padded())
                .resizable(false)
                .show(ui, |ui| self.editors.go_to(problems::show(ui, state, &problems)));
        }
        CentralPanel::no_frame().show(ui, |ui| self.editors.show(ui, state, &problems, commands));
    }
}
