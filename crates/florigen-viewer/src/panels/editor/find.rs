//! The bar that finds and replaces text. Letter case counts, since it does in a model.

use std::ops::Range;

use egui::{FocusDirection, Frame, Id, Key, Modifiers, RichText, TextEdit, Ui};

use super::buffer::Buffer;
use crate::theme;

#[derive(Default)]
pub(super) struct Find {
    is_open: bool,
    replaces: bool,
    wants_focus: bool,
    wanted: String,
    replacement: String,
}

impl Find {
    pub fn open(&mut self, replaces: bool, buffer: &Buffer) {
        if !buffer.selection.is_empty() && !buffer.spans_lines() {
            buffer.text[buffer.selection.clone()].clone_into(&mut self.wanted);
        }
        self.is_open = true;
        self.replaces = replaces;
        self.wants_focus = true;
    }

    pub fn matches(&self, text: &str) -> Vec<Range<usize>> {
        if !self.is_open || self.wanted.is_empty() {
            return Vec::new();
        }
        text.match_indices(&self.wanted).map(|(start, found)| start..start + found.len()).collect()
    }

    /// Says whether it has just been closed.
    pub fn show(&mut self, ui: &mut Ui, buffer: &mut Buffer) -> bool {
        if !self.is_open {
            return false;
        }
        Frame::new().fill(theme::PANEL).inner_margin(8).show(ui, |ui| {
            ui.set_width(ui.available_width());
            let width = (ui.available_width() - 270.0).max(80.0);
            if self.replaces {
                pass_tab_between_fields(ui, [&self.wanted, &self.replacement]);
            }
            ui.horizontal_wrapped(|ui| self.finding(ui, buffer, width));
            if self.replaces {
                ui.horizontal_wrapped(|ui| self.replacing(ui, buffer, width));
            }
        });
        self.is_open &= !ui.input(|input| input.key_pressed(Key::Escape));
        !self.is_open
    }

    fn finding(&mut self, ui: &mut Ui, buffer: &mut Buffer, width: f32) {
        let [id, _] = field_ids();
        if std::mem::take(&mut self.wants_focus) {
            ui.memory_mut(|memory| memory.request_focus(id));
            super::select(ui, id, &self.wanted, 0..self.wanted.len());
        }
        let (is_changed, is_entered) = field(ui, id, "Find", &mut self.wanted, width);
        let goes_back = ui.input(|input| input.modifiers.shift);
        if is_changed {
            self.go_on(buffer, buffer.selection.start);
        }
        if ui.button("Previous").on_hover_text("Shift+Enter").clicked() || is_entered && goes_back {
            let matches = self.matches(&buffer.text);
            let previous = matches.iter().rfind(|found| found.start < buffer.selection.start).or(matches.last());
            buffer.selection = previous.unwrap_or(&buffer.selection).clone();
        }
        if ui.button("Next").on_hover_text("Enter").clicked() || is_entered && !goes_back {
            self.go_on(buffer, buffer.selection.end);
        }
        self.is_open &= !ui.button("Close").on_hover_text("Esc").clicked();
        let matches = self.matches(&buffer.text);
        let count = match matches.iter().position(|found| *found == buffer.selection) {
            Some(index) => format!("{} of {}", index + 1, matches.len()),
            None if self.wanted.is_empty() => String::new(),
            None => format!("{} found", matches.len()),
        };
        ui.label(RichText::new(count).color(theme::FAINT));
    }

    fn replacing(&mut self, ui: &mut Ui, buffer: &mut Buffer, width: f32) {
        let [_, id] = field_ids();
        let (_, is_entered) = field(ui, id, "Replace with", &mut self.replacement, width);
        if ui.button("Replace").clicked() || is_entered {
            if self.matches(&buffer.text).contains(&buffer.selection) {
                buffer.replace(buffer.selection.clone(), &self.replacement);
            }
            self.go_on(buffer, buffer.selection.end);
        }
        if ui.button("Replace all").clicked()
            && let Some(first) = self.matches(&buffer.text).first()
        {
            buffer.text = buffer.text.replace(&self.wanted, &self.replacement);
            buffer.selection = first.start..first.start + self.replacement.len();
        }
    }

    /// Selects the first match from a position on, or else the first of all.
    fn go_on(&self, buffer: &mut Buffer, from: usize) {
        let matches = self.matches(&buffer.text);
        let next = matches.iter().find(|found| found.start >= from).or(matches.first());
        buffer.selection = next.unwrap_or(&buffer.selection).clone();
    }
}

/// The ids of the fields "Find" and "Replace with".
fn field_ids() -> [Id; 2] {
    ["find", "replace"].map(Id::unique)
}

/// Tab goes from one field straight to the other, past the buttons that stand between them, and Shift+Tab goes back.
fn pass_tab_between_fields(ui: &Ui, [wanted, replacement]: [&str; 2]) {
    let [find, replace] = field_ids();
    let goes_back = ui.input(|input| input.modifiers.shift);
    let (from, to, text) = if goes_back { (replace, find, wanted) } else { (find, replace, replacement) };
    let modifiers = if goes_back { Modifiers::SHIFT } else { Modifiers::NONE };
    if ui.memory(|memory| memory.has_focus(from)) && ui.input_mut(|input| input.consume_key(modifiers, Key::Tab)) {
        ui.memory_mut(|memory| {
            memory.move_focus(FocusDirection::None);
            memory.request_focus(to);
        });
        super::select(ui, to, text, 0..text.len());
    }
}

/// Says whether its text has changed, and whether Enter was pressed in it.
fn field(ui: &mut Ui, id: Id, label: &str, text: &mut String, width: f32) -> (bool, bool) {
    let edit = TextEdit::singleline(text).id(id).hint_text(label).font(egui::TextStyle::Monospace).return_key(None);
    let response = ui.add(edit.desired_width(width));
    ui.ctx().accesskit_node_builder(id, |node| node.set_label(label));
    (response.changed(), response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)))
}
