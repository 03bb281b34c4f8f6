//! The menu bar.

use egui::{Button, KeyboardShortcut, Ui};
use florigen_growth::Colouring;
use florigen_render::{Quality, Stereo};
use florigen_scene::{Backdrop, Projection};

use super::OpenPanels;
use crate::command::{CameraCommand, Command, Departure, FileCommand, FilmCommand};
use crate::state::State;
use crate::templates::TEMPLATES;
use crate::{Purpose, keys};

pub(super) fn show(ui: &mut Ui, state: &State, open: &mut OpenPanels, commands: &mut Vec<Command>) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file(ui, state, commands));
        ui.menu_button("View", |ui| view(ui, state, open, commands));
        ui.menu_button("Events", |ui| super::events::menu(ui, state, commands));
        let shortcut = |keys: &KeyboardShortcut| ui.ctx().format_shortcut(keys);
        let gallery = shortcut(&keys::GALLERY);
        let record = shortcut(&keys::RECORD);
        open.gallery ^= ui.button("Gallery").on_hover_text(gallery).clicked();
        let record = ui.add(Button::new("Record…").selected(state.filming.is_open)).on_hover_text(record);
        commands.extend(record.clicked().then_some(FilmCommand::Toggle.into()));
        open.help ^= ui.button("Help").on_hover_text("F1").clicked();
    });
}

fn file(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let has_model = state.growth.model.is_some();
    let entries = [
        ("Open…", Some(keys::OPEN), true, FileCommand::Choose(Purpose::Open)),
        ("Open a vlab object…", None, true, FileCommand::Choose(Purpose::OpenFolder)),
        ("Save", Some(keys::SAVE), true, FileCommand::Save),
        ("Save as…", Some(keys::SAVE_AS), true, FileCommand::Choose(Purpose::SaveAs)),
        ("Export growth as glTF…", None, has_model, FileCommand::Choose(Purpose::ExportGrowth)),
        ("Export as glTF…", None, has_model, FileCommand::Choose(Purpose::Export("glb"))),
        ("Export as OBJ…", None, has_model, FileCommand::Choose(Purpose::Export("obj"))),
        ("Export as SVG…", None, has_model, FileCommand::Choose(Purpose::Export("svg"))),
        ("Export parts as CSV…", None, has_model, FileCommand::Choose(Purpose::Export("csv"))),
        ("Quit", Some(keys::QUIT), true, FileCommand::Leave(Departure::Quit)),
    ];
    ui.menu_button("New", |ui| {
        for template in TEMPLATES {
            commands.extend(
                ui.button(template.title).clicked().then_some(FileCommand::Leave(Departure::New(template)).into()),
            );
        }
    });
    items(ui, entries, commands);
    ui.separator();
    for path in &state.recent {
        let button =
            ui.button(path.file_name().unwrap_or_default().to_string_lossy()).on_hover_text(path.to_string_lossy());
        commands.extend(button.clicked().then(|| FileCommand::Leave(Departure::Open(path.clone())).into()));
    }
    if state.recent.is_empty() {
        ui.weak("No recent files");
    }
}

/// Entries of a menu: a label, a shortcut, whether it is enabled, and what it does.
pub(super) fn items<'a>(
    ui: &mut Ui,
    entries: impl IntoIterator<Item = (&'a str, Option<KeyboardShortcut>, bool, impl Into<Command>)>,
    commands: &mut Vec<Command>,
) {
    for (label, shortcut, enabled, command) in entries {
        let shortcut = shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
        if ui.add_enabled(enabled, Button::new(label).shortcut_text(shortcut)).clicked() {
            commands.push(command.into());
        }
    }
}

/// A submenu of which one entry is chosen; the result is the one just clicked.
fn choice<T: Copy + PartialEq>(ui: &mut Ui, title: &str, current: T, entries: &[(T, &str)]) -> Option<T> {
    let list = |ui: &mut Ui| {
        entries
            .iter()
            .filter(|(value, label)| ui.radio(*value == current, *label).clicked())
            .last()
            .map(|(value, _)| *value)
    };
    ui.menu_button(title, list).inner.flatten()
}

fn view(ui: &mut Ui, state: &State, open: &mut OpenPanels, commands: &mut Vec<Command>) {
    let f_with = |modifiers| Some(KeyboardShortcut::new(modifiers, egui::Key::F));
    let has_selection = !state.interaction.selection.is_empty();
    let f = f_with(egui::Modifiers::NONE);
    let entries: [(_, _, _, Command); 4] = [
        ("Frame the plant", f.filter(|_| !has_selection), true, CameraCommand::FramePlant.into()),
        ("Frame the selection", f.filter(|_| has_selection), has_selection, CameraCommand::FrameSelection.into()),
        ("The model's own view", f_with(egui::Modifiers::SHIFT), true, CameraCommand::Reset.into()),
        ("Make this the model's view", None, true, FilmCommand::SaveView.into()),
    ];
    items(ui, entries, commands);
    ui.separator();
    let mut look = state.view.look.clone();
    let colourings = [
        (Colouring::Materials, "Materials"),
        (Colouring::Age, "Age"),
        (Colouring::Order, "Branch order"),
        (Colouring::Module, "Module"),
        (Colouring::Stress, "Bending stress"),
    ];
    look.colouring = choice(ui, "Colour by", look.colouring, &colourings).unwrap_or(look.colouring);
    let backdrops = [
        (None, "The model's own"),
        (Some(Backdrop::Studio), "Studio"),
        (Some(Backdrop::Paper), "Paper white"),
        (Some(Backdrop::Black), "Black"),
    ];
    if let Some(backdrop) = choice(ui, "Backdrop", look.backdrop, &backdrops) {
        look.backdrop = backdrop;
        look.backdrop_colour = None;
    }
    let projections = [(Some(Projection::Perspective), "Perspective"), (Some(Projection::Parallel), "Parallel")];
    let projection = state.picture().map(|picture| picture.camera.projection);
    look.projection = choice(ui, "Projection", projection, &projections).unwrap_or(look.projection);
    let stereos = [(None, "Off"), (Some(Stereo::Anaglyph), "Red and cyan"), (Some(Stereo::SideBySide), "Side by side")];
    look.stereo = choice(ui, "Stereo", look.stereo, &stereos).unwrap_or(look.stereo);
    let qualities = [
        (None, "Automatic"),
        (Some(Quality::Draft), "Draft"),
        (Some(Quality::Normal), "Normal"),
        (Some(Quality::High), "High"),
    ];
    commands.extend(choice(ui, "Quality", state.view.quality, &qualities).map(Command::SetQuality));
    ui.separator();
    ui.checkbox(&mut open.layout.shows_statistics, "Statistics").on_hover_text("F3");
    ui.checkbox(&mut look.whole_steps, "Whole steps only");
    if state.growth.model.as_ref().is_some_and(|model| model.staging().classic.is_some()) {
        ui.checkbox(&mut look.natural_light, "Natural light")
            .on_hover_text("Sun and sky, instead of the view file's lights");
    }
    if look != state.view.look {
        commands.push(Command::SetLook(look));
    }
}
