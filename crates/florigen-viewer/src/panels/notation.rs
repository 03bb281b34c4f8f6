//! The strip under the editor that says a text is in another notation, and offers its translation.

use egui::{Button, ComboBox, Ui};
use florigen_syntax::notation::Translation;

use crate::command::Command;
use crate::overrides::NewText;
use crate::state::State;

/// The translation of the text as it was last loaded.
pub(super) fn of(state: &State) -> Option<&Translation> {
    florigen_growth::internal::translation(state.growth.loaded.as_ref()?)
}

/// Says whether the text was converted.
pub(super) fn show(ui: &mut Ui, state: &State, translation: &Translation, commands: &mut Vec<Command>) -> bool {
    let loaded_text = state.growth.loaded.as_ref().and_then(|loaded| loaded.sources.texts().next());
    ui.horizontal_wrapped(|ui| {
        ui.label(format!("Read as {}.", translation.notation));
        if translation.systems.len() > 1 {
            let chosen = ComboBox::from_id_salt("system").selected_text(&translation.systems[translation.chosen]);
            let response = chosen.height(420.0).show_ui(ui, |ui| {
                for (index, name) in translation.systems.iter().enumerate() {
                    if ui.selectable_label(index == translation.chosen, name).clicked() {
                        commands.push(Command::SetSystem(name.clone()));
                    }
                }
            });
            response.response.on_hover_text(format!("The file has {} systems", translation.systems.len()));
        }
        let convert = ui.add_enabled(loaded_text == Some(&state.document.text), Button::new("Convert to .lsys"));
        let is_clicked = convert.on_hover_text("Replaces the text with its translation. Undo brings it back").clicked();
        if is_clicked {
            commands.push(Command::Edit(NewText::of(&state.document.path, translation.text())));
        }
        is_clicked
    })
    .inner
}
