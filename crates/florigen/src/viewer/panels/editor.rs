//! The model's text, with highlighting, line numbers and faults marked in place.

use std::ops::Range;

use egui::text::{CCursor, CCursorRange, LayoutJob, TextFormat};
use egui::text_edit::TextEditOutput;
use egui::{
    Align, Align2, Color32, Frame, Id, Margin, RichText, ScrollArea, Stroke, TextEdit, TextStyle, Ui, pos2, vec2,
};
use florigen_growth::Dialect;
use florigen_syntax::highlight::{Highlighting, Token};

use super::problems::Problem;
use crate::hints::hint_of;
use crate::viewer::command::{Command, FileCommand, TouchCommand};
use crate::viewer::state::State;
use crate::viewer::theme;

const GUTTER: i8 = 44;
const CHARACTER_WIDTH: f32 = 8.0;

#[derive(Default)]
pub(super) struct Editor {
    /// Bytes to select and scroll to.
    destination: Option<Range<usize>>,
    /// The character that the cursor was last before.
    cursor: Option<usize>,
    parsed: Parsed,
}

/// The highlighting of the last text shown, since it is wanted in every frame.
#[derive(Default)]
struct Parsed {
    text: String,
    dialect: Option<Dialect>,
    modules: Vec<String>,
    highlighting: Highlighting,
}

impl Parsed {
    fn of(&mut self, text: &str, state: &State) -> &Highlighting {
        let dialect = state.document.dialect();
        let modules = state.growth.model.as_ref().map_or(&[][..], |model| model.declared_modules());
        if self.text != text || self.dialect != Some(dialect) || self.modules != modules {
            let highlighting = Highlighting::of(text, dialect, modules);
            *self = Self { text: text.to_owned(), dialect: Some(dialect), modules: modules.to_vec(), highlighting };
        }
        &self.highlighting
    }
}

impl Editor {
    pub fn go_to(&mut self, bytes: Option<Range<usize>>) {
        self.destination = bytes.or(self.destination.take());
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, problems: &[Problem<'_>], commands: &mut Vec<Command>) {
        disk_banner(ui, state, commands);
        let document = &state.document;
        let id = Id::unique(("editor", state.document_number));
        let mut text = document.text.clone();
        ScrollArea::vertical().id_salt(id).auto_shrink(false).show(ui, |ui| {
            let mut layouter = |ui: &Ui, buffer: &dyn egui::TextBuffer, wrap_width: f32| {
                let marks = if buffer.as_str() == document.text { problems } else { &[] };
                let mut job = layout(ui, buffer.as_str(), self.parsed.of(buffer.as_str(), state), marks);
                job.wrap.max_width = wrap_width;
                ui.fonts_mut(|fonts| fonts.layout_job(job))
            };
            let frame = Frame::new().inner_margin(Margin { left: GUTTER, right: 10, top: 8, bottom: 8 });
            let editor = TextEdit::multiline(&mut text).id(id).code_editor().frame(frame).desired_width(f32::INFINITY);
            let mut output = editor.min_size(ui.available_size()).layouter(&mut layouter).show(ui);
            ui.ctx().accesskit_node_builder(id, |node| node.set_label("Model text"));
            number_lines(ui, &output, problems);
            explain_hovered(&output, &self.parsed, problems);
            let cursor = output
                .cursor_range
                .filter(|_| output.response.has_focus())
                .map(|range| usize::from(range.primary.index));
            // A cursor that moves by typing tints nothing, or colours could not be judged while they are edited.
            if std::mem::replace(&mut self.cursor, cursor) != cursor && !output.response.changed() {
                commands.push(TouchCommand::PlaceCursor(cursor.map(|index| byte_of(&document.text, index))).into());
            }
            if let Some(bytes) = self.destination.take() {
                let [start, end] = [bytes.start, bytes.end]
                    .map(|byte| CCursor::new(document.text.get(..byte).map_or(0, |before| before.chars().count())));
                ui.scroll_to_rect(
                    output.galley.pos_from_cursor(start).translate(output.galley_pos.to_vec2()),
                    Some(Align::Center),
                );
                output.state.cursor.set_char_range(Some(CCursorRange::two(start, end)));
                output.state.store(ui.ctx(), id);
                output.response.request_focus();
            }
        });
        if text != document.text {
            commands.push(Command::Edit(text.replace("\r\n", "\n")));
        }
    }
}

fn byte_of(text: &str, character: usize) -> usize {
    text.char_indices().nth(character).map_or(text.len(), |(byte, _)| byte)
}

fn disk_banner(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let document = &state.document;
    if !document.has_rival() && !document.is_missing() {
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

fn layout(ui: &Ui, text: &str, highlighting: &Highlighting, problems: &[Problem<'_>]) -> LayoutJob {
    let mut marks: Vec<(&Range<usize>, Color32)> =
        problems.iter().filter_map(|p| Some((p.bytes.as_ref()?, p.colour()))).collect();
    marks.sort_by_key(|(bytes, _)| bytes.start);
    let mut marks = marks.into_iter().peekable();
    let mut job = LayoutJob::default();
    for (mut range, token) in highlighting.tokens.iter().cloned() {
        while !range.is_empty() {
            while marks.next_if(|(bytes, _)| bytes.end <= range.start).is_some() {}
            let mut format = format_of(ui, token);
            let end = match marks.peek() {
                Some((bytes, colour)) if bytes.start <= range.start => {
                    format.underline = Stroke::new(1.5, *colour);
                    format.background = colour.gamma_multiply(0.2);
                    bytes.end
                }
                Some((bytes, _)) => bytes.start,
                None => range.end,
            };
            job.append(&text[range.start..end.min(range.end)], 0.0, format);
            range.start = end;
        }
    }
    if text.is_empty() {
        job.append("", 0.0, format_of(ui, Token::Plain));
    }
    job
}

fn format_of(ui: &Ui, token: Token) -> TextFormat {
    let colour = match token {
        Token::Plain => theme::TEXT,
        Token::Comment => theme::FAINT,
        Token::Keyword => Color32::from_rgb(204, 156, 226),
        Token::Arrow => Color32::from_rgb(244, 150, 120),
        Token::Module => Color32::from_rgb(160, 214, 124),
        Token::Turtle => Color32::from_rgb(120, 190, 232),
        Token::Bracket => Color32::from_rgb(236, 208, 116),
        Token::Number | Token::Text => Color32::from_rgb(226, 184, 140),
        Token::Colour([r, g, b, _]) if 2 * u32::from(r) + 5 * u32::from(g) + u32::from(b) > 1000 => Color32::BLACK,
        Token::Colour(_) => Color32::WHITE,
    };
    let background =
        if let Token::Colour([r, g, b, _]) = token { Color32::from_rgb(r, g, b) } else { Color32::TRANSPARENT };
    TextFormat {
        background,
        line_height: Some(18.0),
        valign: Align::Center,
        ..TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), colour)
    }
}

fn number_lines(ui: &Ui, output: &TextEditOutput, problems: &[Problem<'_>]) {
    let (mut line, mut starts_line) = (0, true);
    for row in &output.galley.rows {
        let place = pos2(output.galley_pos.x - 12.0, output.galley_pos.y + row.rect().center().y);
        line += usize::from(starts_line);
        if starts_line && ui.clip_rect().y_range().expand(12.0).contains(place.y) {
            let worst = problems
                .iter()
                .filter(|problem| problem.bytes.is_some() && problem.line == Some(line))
                .min_by_key(|p| p.diagnostic.severity);
            let colour = worst.map_or(theme::FAINT.gamma_multiply(0.6), Problem::colour);
            ui.painter().text(place, Align2::RIGHT_CENTER, line.to_string(), egui::FontId::monospace(11.5), colour);
        }
        starts_line = row.ends_with_newline;
    }
}

fn explain_hovered(output: &TextEditOutput, parsed: &Parsed, problems: &[Problem<'_>]) {
    let Some(pointer) = output.response.hover_pos() else { return };
    // The cursor goes to the nearest gap, and the character under the pointer starts up to a whole width before it.
    let point = pointer - output.galley_pos - vec2(CHARACTER_WIDTH / 2.0, 0.0);
    let cursor = output.galley.cursor_from_pos(point);
    let is_on_text =
        output.galley.pos_from_cursor(cursor).expand2(vec2(CHARACTER_WIDTH, 0.0)).contains(point.to_pos2());
    let byte = byte_of(&parsed.text, usize::from(cursor.index));
    let is_hovered =
        |problem: &&Problem<'_>| problem.bytes.as_ref().is_some_and(|bytes| (bytes.start..=bytes.end).contains(&byte));
    if let Some(problem) = problems.iter().find(is_hovered) {
        output.response.response.clone().on_hover_ui_at_pointer(|ui| {
            ui.label(RichText::new(&problem.diagnostic.message).color(problem.colour()));
            if let Some(hint) = hint_of(problem.diagnostic) {
                ui.label(hint);
            }
        });
    } else if let Some(help) = parsed.highlighting.help_at(byte).filter(|_| is_on_text) {
        output.response.response.clone().on_hover_ui_at_pointer(|ui| {
            ui.label(RichText::new(help.usage).monospace().strong());
            ui.label(help.text.replace('`', ""));
        });
    }
}
