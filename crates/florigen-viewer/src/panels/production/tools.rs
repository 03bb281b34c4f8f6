//! The buttons that add pieces to a successor and remove them.

use egui::{Button, DragValue, Key, RichText, TextEdit, Ui};
use florigen_growth::Dialect;
use florigen_syntax::written::{Edit, Role, WrittenProduction};

use super::picture::{shortened, written};
use crate::panels::hint;
use crate::theme;

/// Each button's label and help, what it adds, and which byte of that starts the piece to select.
const ADDITIONS: [(&str, &str, &str, usize); 4] = [
    ("Segment", "Adds a piece of stem", "F", 0),
    ("Left branch", "Adds a branch, with one segment", "[+(45) F]", 7),
    ("Right branch", "Adds a branch, with one segment", "[-(45) F]", 7),
    ("Roll", "Turns what follows about the stem, as between one leaf and the next", "/(137.5)", 0),
];

const FLOWER: &str = "repeat(5)( [&(60) ~petal(0.5)] /(72) )";

/// What a tool has done.
#[derive(Default)]
pub(super) struct Outcome {
    pub edits: Vec<Edit>,
    /// How far into the production the piece to select then starts; `None` is the base.
    pub selects: Option<usize>,
    /// A place for the cursor.
    pub goes_to: Option<usize>,
}

pub(super) struct Tools<'a> {
    pub production: &'a WrittenProduction,
    pub text: &'a str,
    /// A position in the successor; `None` is the base.
    pub selected: Option<usize>,
    /// The shapes that can be added, with their `~`.
    pub shapes: Vec<String>,
    pub dialect: Dialect,
}

impl Tools<'_> {
    fn offset_of(&self, index: usize) -> usize {
        self.production.successor[index].bytes.start - self.production.bytes.start
    }

    fn adding(&self, modules: &str, selected_byte: usize) -> Outcome {
        let (edit, start) = self.production.insert(self.text, self.selected, modules);
        Outcome { edits: vec![edit], selects: Some(start + selected_byte - self.production.bytes.start), goes_to: None }
    }

    pub fn additions(&self, ui: &mut Ui, new_name: &mut String) -> Option<Outcome> {
        let mut outcome = None;
        ui.label(RichText::new("Add").color(theme::FAINT));
        for (label, help, modules, selected_byte) in ADDITIONS {
            if ui.button(label).on_hover_text(format!("{help}, after what is selected")).clicked() {
                outcome = Some(self.adding(modules, selected_byte));
            }
        }
        let config =
            egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        egui::containers::menu::MenuButton::new("Module").config(config).ui(ui, |ui| {
            if let Some(chosen) = self.modules(ui, new_name) {
                outcome = Some(chosen);
                ui.close();
            }
        });
        outcome
    }

    fn modules(&self, ui: &mut Ui, new_name: &mut String) -> Option<Outcome> {
        let mut outcome = None;
        ui.set_max_width(340.0);
        ui.spacing_mut().button_padding.x = 6.0;
        let model_modules: Vec<&str> = self.production.choices.iter().map(|choice| &*choice.written).collect();
        let shapes: Vec<&str> = self.shapes.iter().map(String::as_str).chain(["@O(0.3)"]).collect();
        for (heading, modules) in [("The model's modules", model_modules), ("Shapes", shapes)] {
            ui.label(RichText::new(heading).color(theme::FAINT));
            ui.horizontal_wrapped(|ui| {
                for module in modules {
                    let button = Button::new(RichText::new(module).monospace())
                        .fill(theme::WELL)
                        .wrap_mode(egui::TextWrapMode::Extend);
                    let response = ui.add(button);
                    response
                        .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Add {module}")));
                    outcome = response.clicked().then(|| self.adding(module, 0)).or(outcome.take());
                }
            });
        }
        if self.dialect == Dialect::Lsys && ui.button("A flower of five petals").clicked() {
            outcome = Some(self.adding(FLOWER, 0));
        }
        ui.separator();
        let hint = if self.dialect == Dialect::Cpfg { "A new letter, then Enter" } else { "A new name, then Enter" };
        let field = ui.add(TextEdit::singleline(new_name).hint_text(hint));
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("New module"));
        let name = new_name.trim();
        if !name.is_empty() && !self.production.is_good_name(name) {
            ui.label(RichText::new("That cannot be a module's name.").color(theme::WARNING));
        } else if !name.is_empty() && field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            let mut added = self.adding(name, 0);
            added.edits.extend(self.production.declare(self.text, name));
            outcome = Some(added);
            new_name.clear();
        }
        outcome
    }

    /// The selected piece's numbers, and what else can be done with it.
    pub fn selection(&self, ui: &mut Ui) -> Option<Outcome> {
        let Some(index) = self.selected else {
            hint(ui, "Click a part to add after it. Drag a tip to turn or stretch it.");
            return None;
        };
        let production = self.production;
        let piece = &self.production.successor[index];
        ui.label(RichText::new(shortened(&written(self.text, piece), 24)).monospace().color(theme::ACCENT));
        let mut outcome = self.numbers(ui, index).map(|edit| Outcome {
            edits: vec![edit],
            selects: Some(self.offset_of(index)),
            goes_to: None,
        });
        if ui.button("Remove").clicked() {
            outcome = Some(self.removing(production.remove(self.text, index)));
        }
        if let Some(branch) = production.branch_of(index)
            && ui.button("Remove branch").clicked()
        {
            outcome = Some(self.removing(production.remove_all(self.text, branch)));
        }
        let chosen = production.choices.iter().find(|choice| choice.name == piece.name);
        match chosen.map(|choice| choice.production) {
            Some(Some(start)) if start != production.bytes.start && ui.button("Go to its production").clicked() => {
                outcome = Some(Outcome { goes_to: Some(start), ..Outcome::default() });
            }
            Some(None) if ui.button("Give it a production").clicked() => {
                outcome =
                    Some(Outcome { edits: vec![production.production_for(self.text, index)], ..Outcome::default() });
            }
            _ => {}
        }
        outcome
    }

    /// Selects the limb that bore what is removed, so that something else can take its place.
    fn removing(&self, edit: Edit) -> Outcome {
        let mut depth = 0;
        let mut earlier = self.production.successor.iter().filter(|piece| piece.bytes.end <= edit.0.start);
        let bearer = earlier.rfind(|piece| {
            depth = (depth + i32::from(piece.role == Role::Close) - i32::from(piece.role == Role::Open)).max(0);
            depth == 0 && !matches!(piece.role, Role::Open | Role::Other | Role::EndRepeat)
        });
        let selects = bearer.map(|piece| piece.bytes.start - self.production.bytes.start);
        Outcome { edits: vec![edit], selects, goes_to: None }
    }

    fn numbers(&self, ui: &mut Ui, index: usize) -> Option<Edit> {
        let piece = &self.production.successor[index];
        let is_angle = matches!(piece.role, Role::Turn(_) | Role::Roll(_));
        let literals = piece.arguments.iter().map(|argument| argument.value.filter(|_| argument.is_literal));
        let mut values: Vec<Option<f64>> = literals.take(4).collect();
        if values.is_empty() && (is_angle || piece.has_length()) {
            values.push(self.production.amount(piece));
        }
        let mut edit = None;
        for (argument, mut value) in values.into_iter().enumerate().filter_map(|(at, value)| Some((at, value?))) {
            let speed = if is_angle {
                0.5
            } else if piece.role == Role::Repeat {
                0.05
            } else {
                0.01
            };
            let decimals = if piece.role == Role::Repeat { 0 } else { 3 };
            let field =
                ui.add(DragValue::new(&mut value).speed(speed).max_decimals(decimals).update_while_editing(false));
            ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(format!("Number {}", argument + 1)));
            edit = field.changed().then(|| self.production.set_argument(index, argument, value)).or(edit);
        }
        edit
    }
}
