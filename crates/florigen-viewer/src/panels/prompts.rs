//! Questions that must be answered before anything else.

use std::path::{Path, PathBuf};

use egui::{Id, Key, Modal, RichText, TextEdit, Ui};

use crate::command::{Command, FileCommand, Resolution};
use crate::state::{Prompt, State};
use crate::{Purpose, theme};

#[derive(Default)]
pub(super) struct Prompts {
    /// The path that was suggested, and what the user has made of it.
    typed_path: Option<(PathBuf, String)>,
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl Prompts {
    pub fn show(&mut self, ctx: &egui::Context, state: &State, commands: &mut Vec<Command>) {
        let Some(prompt) = &state.prompt else { return self.typed_path = None };
        let name = state.document.name();
        let resolve = FileCommand::Resolve;
        let modal = Modal::new(Id::unique("prompt")).show(ctx, |ui| {
            ui.set_width(440.0);
            let choices = match prompt {
                Prompt::Unsaved => {
                    let what = if state.is_model_unsaved() { "changes to" } else { "events of" };
                    ui.heading(format!("Save the {what} {name}?"));
                    vec![("Save changes", resolve(Resolution::Save)), ("Discard changes", resolve(Resolution::Discard))]
                }
                Prompt::Recover(path) => {
                    ui.heading("Recover unsaved changes?");
                    ui.label(format!("Florigen ended before your changes to {path} were saved."));
                    vec![("Recover", resolve(Resolution::Recover)), ("Discard them", resolve(Resolution::DropDraft))]
                }
                Prompt::Overwrite(conflicts) => {
                    let names: Vec<String> = conflicts.iter().map(|(path, _)| file_name(path)).collect();
                    ui.heading(format!("Another program has changed {}", names.join(" and ")));
                    ui.label("A copy keeps both its version and yours.");
                    vec![
                        ("Save a copy…", FileCommand::Choose(Purpose::SaveAs)),
                        ("Replace its version", resolve(Resolution::Overwrite)),
                    ]
                }
                Prompt::Unfinished(path) => {
                    ui.heading(format!("{} is not finished", file_name(path)));
                    ui.label("If you quit now, none of it is kept.");
                    vec![
                        ("Quit when it is done", resolve(Resolution::QuitAfterJob)),
                        ("Quit now", resolve(Resolution::AbandonJob)),
                    ]
                }
                Prompt::Path(purpose, suggested) => vec![self.path(ui, *purpose, suggested, commands)],
            };
            ui.add_space(10.0);
            ui.horizontal(|ui| {
                for (label, command) in choices.into_iter().chain([("Cancel", resolve(Resolution::Cancel))]) {
                    commands.extend(ui.button(label).clicked().then_some(command.into()));
                }
            });
        });
        commands.extend(modal.should_close().then_some(resolve(Resolution::Cancel).into()));
    }

    fn path(
        &mut self,
        ui: &mut Ui,
        purpose: Purpose,
        suggested: &Path,
        commands: &mut Vec<Command>,
    ) -> (&'static str, FileCommand) {
        let heading = ui.heading(purpose.title());
        // The question may come again at once, with the extension added.
        self.typed_path.take_if(|(known, _)| known != suggested);
        let is_new = self.typed_path.is_none();
        let (_, typed) = self.typed_path.get_or_insert_with(|| (suggested.to_owned(), suggested.display().to_string()));
        let field = ui.add(TextEdit::singleline(typed).desired_width(f32::INFINITY)).labelled_by(heading.id);
        if is_new {
            field.request_focus();
        }
        let path = PathBuf::from(typed.trim());
        // The same file as was suggested may be meant, without its extension.
        let path = if purpose.writes() && suggested.with_extension("") == path { suggested.to_owned() } else { path };
        let replaces = purpose.writes() && crate::system::files::is_file(&path);
        if replaces {
            ui.label(RichText::new("This file exists.").color(theme::WARNING));
        } else if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            commands.push(FileCommand::Chosen(purpose, path.clone()).into());
        }
        (if replaces { "Replace" } else { "Choose" }, FileCommand::Chosen(purpose, path))
    }
}
