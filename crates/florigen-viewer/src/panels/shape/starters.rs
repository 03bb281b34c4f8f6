//! The buttons that declare a new shape, for when the cursor is on none.

use egui::{RichText, Ui};
use florigen_syntax::written::{Definition, Edit};

use crate::theme;

/// Each keyword, with a plain example of all that follows the name.
const STARTERS: [(&str, &str); 5] = [
    ("blade", "(0, 0.02) (0.4, 0.2) (0.8, 0.12) (1, 0)\n    fold 10 cup 0 arch 30"),
    ("solid", "(0, 0) (0.2, 0.25) (0.7, 0.25) (1, 0)"),
    ("curve", "(0, 0) (4, 0.8) (10, 1)"),
    ("contour", "(1, 0) (0, 0.6) (-1, 0) (0, -0.6)"),
    (
        "patch",
        "(-0.1, 0, 0) (0, 0, 0) (0.05, 0, 0) (0.1, 0, 0)
    (-0.4, 0.3, 0) (-0.1, 0.3, 0.1) (0.1, 0.3, 0.1) (0.4, 0.3, 0)
    (-0.4, 0.7, 0) (-0.1, 0.7, 0.1) (0.1, 0.7, 0.1) (0.4, 0.7, 0)
    (-0.1, 1, 0) (0, 1, 0) (0.05, 1, 0) (0.1, 1, 0)",
    ),
];

/// `defined` has the model's own names. The result adds a declaration to the end of the text.
pub(super) fn show(ui: &mut Ui, text: &str, defined: &[Definition]) -> Option<Edit> {
    let is_free = |name: &str| defined.iter().all(|definition| definition.name != name);
    let mut declaration = None;
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new("New").color(theme::FAINT));
        for (keyword, example) in STARTERS {
            if ui.button(keyword).clicked() {
                let name = (1..).map(|number| format!("{keyword}{number}")).find(|name| is_free(name));
                declaration = name.map(|name| format!("{keyword} {name} = {example}"));
            }
        }
    });
    let is_drawn = |name: &str| {
        let mut after_signs = text.split('~').skip(1).filter_map(|rest| rest.strip_prefix(name));
        after_signs.any(|rest| !rest.starts_with(|ch: char| ch.is_alphanumeric() || ch == '_'))
    };
    let is_ready = |name: &str| {
        is_drawn(name) && !defined.iter().any(|definition| definition.is_shape() && definition.name == name)
    };
    ui.horizontal_wrapped(|ui| {
        for (name, line) in florigen_growth::internal::ready_shapes().filter(|(name, _)| is_ready(name)) {
            if ui.button(format!("Reshape ~{name}")).on_hover_text("Copies this ready shape into the model").clicked() {
                declaration = Some(line.to_owned());
            }
        }
    });
    let end = text.trim_end().len();
    declaration.map(|declaration| (end..end, format!("\n{declaration}")))
}
