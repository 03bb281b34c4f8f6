//! What the pointer does in the text: asking about a word, dragging a number and picking a colour.

use std::ops::Range;

use egui::color_picker::{Alpha, color_picker_hsva_2d};
use egui::ecolor::Hsva;
use egui::text_edit::TextEditOutput;
use egui::{Area, CursorIcon, Frame, Id, Order, RichText, Sense, Ui};
use florigen_syntax::highlight::{Highlighting, Token};

use super::buffer::{Buffer, line_start};
use super::layout::{byte_under, rect_of};
use crate::hints;
use crate::panels::problems::Problem;
use crate::theme;

/// A drag this long changes a number's last digit by one.
const POINTS_PER_DIGIT: f32 = 5.0;

#[derive(Default)]
pub(super) struct Pointer {
    /// Counts drags, so that each is one step of undo.
    pub drags: u64,
    number: Option<Number>,
    colour: Option<Colour>,
}

/// A number as it was when its drag began, and where it is now.
struct Number {
    bytes: Range<usize>,
    value: f64,
    decimals: usize,
    may_be_negative: bool,
}

struct Colour {
    bytes: Range<usize>,
    /// What stands there. If something else changes it, the picker closes.
    text: String,
    colour: Hsva,
}

impl Number {
    /// A sign is part of it only where it cannot be a subtraction.
    fn at(text: &str, digits: Range<usize>, highlighting: &Highlighting) -> Option<Number> {
        let starts_value = |at: usize| {
            let before = text[..at].trim_end();
            before.ends_with(['(', ',', '=', ':', '<', '>', '*', '/', '?'])
                || highlighting.token_at(before.len().saturating_sub(1)) == Token::Keyword
        };
        let has_sign = text[..digits.start].ends_with('-') && starts_value(digits.start - 1);
        let bytes = digits.start - usize::from(has_sign)..digits.end;
        let written = text.get(bytes.clone()).filter(|written| !written.contains(['e', 'E']))?;
        let decimals = written.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        Some(Number { value: written.parse().ok()?, decimals, may_be_negative: starts_value(bytes.start), bytes })
    }

    fn dragged_by(&self, points: f32) -> String {
        let value = self.value + f64::from((points / POINTS_PER_DIGIT).round()) / 10f64.powi(self.decimals as i32);
        let is_zero = value.abs() * 10f64.powi(self.decimals as i32) < 0.5 || value < 0.0 && !self.may_be_negative;
        format!("{:.*}", self.decimals, if is_zero { 0.0 } else { value })
    }
}

impl Pointer {
    /// Says whether it has changed the text.
    pub fn handle(
        &mut self,
        ui: &Ui,
        output: &TextEditOutput,
        highlighting: &Highlighting,
        buffer: &mut Buffer,
    ) -> bool {
        self.drags += u64::from(ui.input(|input| input.pointer.any_pressed()));
        let place = ui.input(|input| input.pointer.press_origin().or(input.pointer.hover_pos()));
        let place = place.filter(|&place| ui.clip_rect().contains(place));
        let token = place.and_then(|place| highlighting.run_at(byte_under(output, place)?));
        if let Some((bytes, Token::Colour(rgba))) = token.clone().filter(|_| output.response.clicked()) {
            let text = buffer.text[bytes.clone()].to_owned();
            self.colour = Some(Colour { bytes, text, colour: Hsva::from_srgba_unmultiplied(rgba) });
            return false;
        }
        let number = token
            .filter(|(_, token)| *token == Token::Number)
            .and_then(|(bytes, _)| Number::at(&buffer.text, bytes, highlighting));
        self.drag_number(ui, output, number, buffer) | self.pick_colour(ui, output, buffer)
    }

    fn drag_number(&mut self, ui: &Ui, output: &TextEditOutput, hovered: Option<Number>, buffer: &mut Buffer) -> bool {
        let id = Id::unique("dragged number");
        if !ui.ctx().is_being_dragged(id) || self.number.is_none() {
            self.number = hovered.filter(|_| ui.input(|input| input.modifiers.command));
        }
        let Some(number) = self.number.as_mut().filter(|number| buffer.text.get(number.bytes.clone()).is_some()) else {
            return false;
        };
        let response = ui.interact(rect_of(output, number.bytes.clone()), id, Sense::DRAG);
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        let Some(written) = response.total_drag_delta().map(|delta| number.dragged_by(delta.x)) else { return false };
        let is_new = buffer.text[number.bytes.clone()] != written;
        buffer.replace(number.bytes.clone(), &written);
        number.bytes.end = buffer.selection.end;
        is_new
    }

    fn pick_colour(&mut self, ui: &Ui, output: &TextEditOutput, buffer: &mut Buffer) -> bool {
        self.colour.take_if(|picked| buffer.text.get(picked.bytes.clone()) != Some(&picked.text));
        let Some(picked) = &mut self.colour else { return false };
        let corner = rect_of(output, picked.bytes.clone()).left_bottom();
        let has_alpha = picked.text.len() == "#rrggbbaa".len();
        let area =
            Area::new(Id::unique("colour picker")).order(Order::Foreground).fixed_pos(corner).show(ui.ctx(), |ui| {
                ui.spacing_mut().slider_width = 240.0;
                let alpha = if has_alpha { Alpha::OnlyBlend } else { Alpha::Opaque };
                Frame::popup(ui.style()).show(ui, |ui| color_picker_hsva_2d(ui, &mut picked.colour, alpha)).inner
            });
        if area.inner {
            let channels = picked.colour.to_srgba_unmultiplied().map(|channel| format!("{channel:02x}"));
            picked.text = format!("#{}", channels[..3 + usize::from(has_alpha)].concat());
            buffer.replace(picked.bytes.clone(), &picked.text);
            picked.bytes.end = buffer.selection.end;
        }
        let is_outside = |place| !area.response.rect.contains(place);
        let is_left = |input: &egui::InputState| {
            input.key_pressed(egui::Key::Escape)
                || input.pointer.any_pressed() && input.pointer.press_origin().is_some_and(is_outside)
        };
        if ui.input(is_left) {
            self.colour = None;
        }
        area.inner
    }

    /// Says what is under the pointer: a problem, a word of the language, or one of the model's own names.
    pub fn explain(&self, output: &TextEditOutput, highlighting: &Highlighting, problems: &[Problem<'_>]) {
        let response = &output.response.response;
        let hovered = response.hover_pos().filter(|_| self.colour.is_none());
        let Some(byte) = hovered.and_then(|place| byte_under(output, place)) else { return };
        let say = |heading: RichText, body: &str| {
            response.clone().on_hover_ui_at_pointer(|ui| {
                ui.label(heading);
                ui.label(RichText::new(body).color(theme::FAINT));
            });
        };
        let text = output.galley.text();
        let modifier = if response.ctx.os().is_mac() { "Cmd" } else { "Ctrl" };
        let is_hovered = |problem: &&Problem<'_>| problem.bytes().is_some_and(|bytes| bytes.contains(&byte));
        if let Some(problem) = problems.iter().find(is_hovered) {
            let hint = hints::for_window(problem.diagnostic).unwrap_or_default();
            say(RichText::new(&problem.diagnostic.message).color(problem.colour()), &hint);
        } else if let Some(definition) = highlighting
            .definition_at(text, byte)
            .filter(|definition| definition.file.is_some() || !definition.bytes.contains(&byte))
        {
            let line = match &definition.file {
                Some(path) => format!("{}, in {}", definition.name, path.file_name().unwrap_or_default().display()),
                None => text[line_start(text, definition.bytes.start)..].lines().next().unwrap_or_default().to_owned(),
            };
            say(RichText::new(line).monospace(), &format!("{modifier}+click goes to this {}", definition.kind));
        } else if let Some(help) = highlighting.help_at(byte) {
            say(RichText::new(help.usage).monospace().strong(), &help.text.replace('`', ""));
        } else if highlighting.token_at(byte) == Token::Number {
            response.clone().on_hover_text_at_pointer(format!("{modifier}+drag changes it"));
        }
    }
}
