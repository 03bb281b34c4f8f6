//! The list of names that could finish the one being typed.

use std::ops::Range;

use egui::{Area, Button, Frame, Id, Key, Modifiers, Order, Pos2, RichText, Ui};
use florigen_growth::Dialect;
use florigen_syntax::highlight::{Highlighting, Token};
use florigen_syntax::reference::{DECLARATIONS, FUNCTIONS, KEYWORDS, TurtleCommand};

use super::buffer::{Buffer, line_start, name_at};
use crate::theme;

const MOST_SHOWN: usize = 8;
/// A single letter is usually a module.
const LEAST_LETTERS: usize = 2;

/// What would be inserted, and a few words about it.
type Suggestion = (String, String);

#[derive(Default)]
pub(super) struct Completion {
    /// The start of the name, up to the cursor.
    typed: Range<usize>,
    suggestions: Vec<Suggestion>,
    chosen: usize,
}

impl Completion {
    pub fn is_open(&self) -> bool {
        !self.suggestions.is_empty()
    }

    pub fn close(&mut self) {
        self.suggestions.clear();
    }

    /// Closes if the cursor has left the name.
    pub fn follow(&mut self, buffer: &Buffer) {
        if buffer.selection != (self.typed.end..self.typed.end) {
            self.close();
        }
    }

    /// Unless it `is_asked` for, it waits for a few letters, and keeps out of the way of a name that is whole.
    pub fn suggest(&mut self, buffer: &Buffer, highlighting: &Highlighting, dialect: Option<Dialect>, is_asked: bool) {
        let text = &buffer.text;
        let cursor = buffer.selection.end;
        let name = name_at(text, cursor);
        let has_sign = text[..name.start].ends_with(['@', '~']);
        let typed = name.start - usize::from(has_sign)..cursor;
        let start = &text[typed.clone()];
        let is_prose =
            matches!(highlighting.token_at(cursor.saturating_sub(1)), Token::Comment | Token::Text | Token::Colour(_));
        let is_wanted =
            is_asked || !is_prose && name.end == cursor && (has_sign || start.chars().count() >= LEAST_LETTERS);
        let mut suggestions = Vec::new();
        if let Some(dialect) = dialect.filter(|_| is_wanted) {
            suggestions = candidates(&text[line_start(text, typed.start)..typed.start], highlighting, dialect);
            suggestions.retain(|(whole, _)| whole.starts_with(start));
            suggestions.sort_by_key(|(whole, _)| whole.len());
            suggestions.dedup_by(|a, b| a.0 == b.0);
        }
        let is_whole = !is_asked && suggestions.first().is_some_and(|(whole, _)| whole == start);
        suggestions.truncate(if is_whole { 0 } else { MOST_SHOWN });
        *self = Self { typed, suggestions, chosen: 0 };
    }

    /// Takes the keys that work the list, and says whether a suggestion was accepted.
    pub fn take_keys(&mut self, ui: &Ui, buffer: &mut Buffer) -> bool {
        // Letters of the same frame would come after the suggestion, instead of narrowing it.
        let is_typing = ui.input(|input| input.events.iter().any(|event| matches!(event, egui::Event::Text(_))));
        if !self.is_open() || is_typing {
            return false;
        }
        let pressed = |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let count = self.suggestions.len();
        self.chosen = (self.chosen + pressed(Key::ArrowDown) + (count - 1) * pressed(Key::ArrowUp)) % count;
        if pressed(Key::Escape) > 0 {
            self.close();
            return false;
        }
        pressed(Key::Tab) + pressed(Key::Enter) > 0 && self.accept(buffer)
    }

    /// Says whether a suggestion was clicked.
    pub fn show(&mut self, ui: &Ui, corner: Pos2, buffer: &mut Buffer) -> bool {
        let mut clicked = None;
        Area::new(Id::unique("completion")).order(Order::Foreground).fixed_pos(corner).fade_in(false).show(
            ui.ctx(),
            |ui| {
                Frame::popup(ui.style()).show(ui, |ui| {
                    ui.set_width(460.0);
                    ui.spacing_mut().item_spacing.y = 0.0;
                    for (index, (whole, about)) in self.suggestions.iter().enumerate() {
                        let button = Button::selectable(index == self.chosen, RichText::new(whole).monospace());
                        let about = RichText::new(about.replace('`', "")).color(theme::FAINT).small();
                        let button =
                            button.right_text(about).truncate().min_size(egui::vec2(ui.available_width(), 0.0));
                        clicked = clicked.or(ui.add(button).clicked().then_some(index));
                    }
                });
            },
        );
        self.chosen = clicked.unwrap_or(self.chosen);
        clicked.is_some() && self.accept(buffer)
    }

    fn accept(&mut self, buffer: &mut Buffer) -> bool {
        let suggestions = std::mem::take(&mut self.suggestions);
        let chosen = suggestions.get(self.chosen).filter(|_| buffer.text.get(self.typed.clone()).is_some());
        if let Some((whole, _)) = chosen {
            buffer.replace(self.typed.clone(), whole);
        }
        chosen.is_some()
    }
}

/// All that may come after `before` on a line.
fn candidates(before: &str, highlighting: &Highlighting, dialect: Dialect) -> Vec<Suggestion> {
    let suggestion = |whole: &str, about: &str| (whole.to_owned(), about.to_owned());
    let mut all: Vec<Suggestion> =
        highlighting.definitions.iter().map(|definition| suggestion(&definition.usage(), definition.kind)).collect();
    all.extend(TurtleCommand::long().map(|command| suggestion(command.name(), command.help().text)));
    if dialect != Dialect::Lsys {
        return all;
    }
    all.extend(
        florigen_growth::internal::ready_shapes().map(|(name, _)| suggestion(&format!("~{name}"), "ready shape")),
    );
    if before.is_empty() {
        let opener = |word: &str, has_colon: bool, about| {
            suggestion(&format!("{word}{}", if has_colon { ": " } else { "" }), about)
        };
        all.extend(KEYWORDS.iter().map(|syntax| opener(syntax.word, syntax.has_colon, syntax.help.text)));
        all.extend(DECLARATIONS.iter().map(|syntax| opener(syntax.keyword, !syntax.is_named, syntax.help.text)));
    } else if let Some(syntax) = DECLARATIONS.iter().find(|syntax| before.starts_with(syntax.keyword)) {
        all.extend(syntax.fields.iter().map(|field| suggestion(field.name, field.help.text)));
    }
    if !before.is_empty() {
        all.push(suggestion("age", "The steps for which the module has had its name"));
        all.extend(FUNCTIONS.iter().map(|(name, help)| suggestion(name, help.usage)));
    }
    all
}
