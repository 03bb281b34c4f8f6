//! An editor for each of the model's files, and the tabs that choose among them.

use std::collections::HashMap;
use std::path::PathBuf;

use egui::{Color32, Frame, Margin, RichText, ScrollArea, Ui};
use florigen_syntax::highlight::Highlighting;
use florigen_syntax::written::Definition;

use super::Editor;
use crate::command::{Command, FileCommand};
use crate::document::Document;
use crate::other_files::Location;
use crate::panels::problems::Problem;
use crate::state::State;
use crate::theme;

#[derive(Default)]
pub(in crate::panels) struct Editors {
    /// The number of the document that all this is about.
    document: u64,
    /// The model's own file has `None`, so that it keeps its undo under a new name.
    by_file: HashMap<Option<PathBuf>, Editor>,
    /// The names that each file defines, with the text that they were found in.
    defined: HashMap<PathBuf, (String, Vec<Definition>)>,
    destination: Option<Location>,
    /// Whether the model's first problems have been seen.
    has_loaded: bool,
}

impl Editors {
    fn of(&mut self, state: &State, document: &Document) -> &mut Editor {
        if self.document != state.document_number {
            *self = Self { document: state.document_number, ..Self::default() };
        }
        let key = (document.path != state.document.path).then(|| document.path.clone());
        let id = egui::Id::unique(("editor", state.document_number, &key));
        self.by_file.entry(key).or_insert_with(|| Editor::new(id, &document.text))
    }

    pub fn shown(&mut self, state: &State) -> &mut Editor {
        self.of(state, state.shown())
    }

    pub fn go_to(&mut self, place: Option<Location>) {
        self.destination = place.or(self.destination.take());
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, problems: &[Problem<'_>], commands: &mut Vec<Command>) {
        tabs(ui, state, problems, commands);
        disk_banner(ui, state, commands);
        let elsewhere = self.defined_elsewhere(state);
        let in_shown_file: Vec<Problem<'_>> =
            problems.iter().filter(|problem| problem.lies_in(state.shown())).cloned().collect();
        let wanted = self.shown(state).show(ui, state, &in_shown_file, elsewhere, commands);
        self.go_to(wanted);
        // A model that opens with an error in another file shows that file.
        if state.growth.loaded.is_some() && !std::mem::replace(&mut self.has_loaded, true) {
            let first = problems.iter().find(|first| first.diagnostic.is_error() && !first.lies_in(&state.document));
            self.go_to(first.and_then(|problem| problem.location.clone()));
        }
        if let Some(Location { path, bytes }) = self.destination.take()
            && let Some(document) = state.documents().find(|document| document.path == path)
        {
            self.of(state, document).go_to(bytes);
            commands.push(FileCommand::Show(path).into());
        }
    }

    fn defined_elsewhere(&mut self, state: &State) -> Vec<Definition> {
        let mut all = Vec::new();
        let modules = state.growth.model.as_ref().map_or(&[][..], |model| model.declared_modules());
        for document in state.documents().filter(|document| document.path != state.shown().path) {
            let Some(dialect) = state.dialect_of(document) else { continue };
            let (text, definitions) = self.defined.entry(document.path.clone()).or_default();
            if *text != document.text {
                text.clone_from(&document.text);
                *definitions = Highlighting::of(text, dialect, modules).definitions;
                definitions.iter_mut().for_each(|definition| definition.file = Some(document.path.clone()));
            }
            all.extend_from_slice(definitions);
        }
        all
    }
}

fn tabs(ui: &mut Ui, state: &State, problems: &[Problem<'_>], commands: &mut Vec<Command>) {
    if state.other_files.is_empty() {
        return;
    }
    let tab = |ui: &mut Ui, document: &Document| {
        let worst = problems.iter().find(|problem| problem.lies_in(document));
        let name = format!("{}{}", document.name(), if document.is_unsaved() { " *" } else { "" });
        let name = RichText::new(name).color(worst.map_or(theme::TEXT, Problem::colour));
        let tab = ui.selectable_label(document.path == state.shown().path, name);
        tab.on_hover_text(document.path.display().to_string())
            .clicked()
            .then(|| FileCommand::Show(document.path.clone()))
    };
    Frame::new().fill(theme::PANEL).inner_margin(Margin::symmetric(8, 4)).show(ui, |ui| {
        ScrollArea::vertical().id_salt("files").max_height(76.0).auto_shrink([false, true]).show(ui, |ui| {
            ui.spacing_mut().item_spacing = egui::vec2(2.0, 2.0);
            ui.horizontal_wrapped(|ui| {
                commands.extend(state.documents().filter_map(|document| tab(ui, document)).map(Command::from));
            });
        });
    });
}

fn disk_banner(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let document = state.shown();
    if document.outside_version().is_none() && !document.is_missing() {
        return;
    }
    Frame::new().fill(Color32::from_rgb(74, 60, 26)).inner_margin(10).show(ui, |ui| {
        ui.set_width(ui.available_width());
        if document.is_missing() {
            ui.label("The file is gone from the disk. Save to put it back.");
            return;
        }
        ui.label("The file changed on disk, and there are unsaved edits here.");
        ui.horizontal(|ui| {
            commands.extend(ui.button("Keep my edits").clicked().then_some(FileCommand::KeepEdits.into()));
            let load = ui.button("Load from disk").on_hover_text("Undo brings your edits back");
            commands.extend(load.clicked().then_some(FileCommand::LoadFromDisk.into()));
        });
    });
}
