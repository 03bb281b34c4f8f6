//! What the model prints, and its request to write files.

use egui::{Label, RichText, ScrollArea, TextStyle, Ui};

use crate::command::{Command, FileCommand};
use crate::state::State;
use crate::theme;

pub(super) fn show(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    if let Some(names) = state.growth.model_files.names() {
        ui.horizontal_wrapped(|ui| {
            ui.label(RichText::new(format!("The model asks to write {names} in its folder.")).color(theme::WARNING));
            commands.extend(ui.button("Allow once").clicked().then_some(FileCommand::WriteModelFiles.into()));
        });
    }
    let lines: Vec<&str> = state.growth.console.lines().collect();
    if lines.is_empty() {
        ui.label(RichText::new("What the model prints with printf appears here.").color(theme::FAINT));
    }
    ui.spacing_mut().item_spacing.y = 2.0;
    let height = ui.text_style_height(&TextStyle::Monospace);
    ScrollArea::both().auto_shrink(false).stick_to_bottom(true).show_rows(ui, height, lines.len(), |ui, rows| {
        for line in &lines[rows] {
            ui.add(
                Label::new(RichText::new(&line[..line.floor_char_boundary(2000)]).monospace())
                    .extend()
                    .selectable(true),
            );
        }
    });
}
