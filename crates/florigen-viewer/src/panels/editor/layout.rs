//! How the text looks: its colours and line numbers, and what is marked in it.

use std::ops::Range;

use egui::text::{CCursor, LayoutJob, TextFormat};
use egui::text_edit::TextEditOutput;
use egui::{Align, Align2, Color32, FontId, Pos2, Rect, Stroke, StrokeKind, Ui, pos2};
use florigen_syntax::highlight::{Highlighting, Token};

use super::buffer::{byte_of, character_of};
use crate::panels::problems::Problem;
use crate::theme;

/// Some bytes of the text, in their colours and with their problems marked.
pub(super) fn coloured(
    font: &FontId,
    text: &str,
    line: Range<usize>,
    highlighting: &Highlighting,
    problems: &[Problem<'_>],
) -> LayoutJob {
    let all = problems.iter().filter_map(|problem| Some((problem.bytes()?, problem.colour())));
    let mut marks: Vec<(&Range<usize>, Color32)> =
        all.filter(|(bytes, _)| bytes.start < line.end && line.start < bytes.end).collect();
    marks.sort_by_key(|(bytes, _)| bytes.start);
    let mut marks = marks.into_iter().peekable();
    let mut job = LayoutJob::default();
    let tokens = &highlighting.tokens[highlighting.tokens.partition_point(|(bytes, _)| bytes.end <= line.start)..];
    for &(ref bytes, token) in tokens.iter().take_while(|(bytes, _)| bytes.start < line.end) {
        let mut range = bytes.start.max(line.start)..bytes.end.min(line.end);
        while !range.is_empty() {
            while marks.next_if(|(bytes, _)| bytes.end <= range.start).is_some() {}
            let mut format = format_of(font, token);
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
    if line.is_empty() {
        job.append("", 0.0, format_of(font, Token::Plain));
    }
    job
}

fn format_of(font: &FontId, token: Token) -> TextFormat {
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
        ..TextFormat::simple(font.clone(), colour)
    }
}

/// The character at a point on the screen, if there is one.
pub(super) fn byte_under(output: &TextEditOutput, point: Pos2) -> Option<usize> {
    let galley = &output.galley;
    let point = point - output.galley_pos;
    // A cursor goes to the nearest gap, which may be the one after the character.
    let gap = galley.cursor_from_pos(point);
    let character = usize::from(gap.index).checked_sub(usize::from(galley.pos_from_cursor(gap).left() > point.x))?;
    let [left, right] = [character, character + 1].map(|gap| galley.pos_from_cursor(CCursor::new(gap)));
    (left.top() == right.top() && left.union(right).contains(point.to_pos2()))
        .then(|| byte_of(galley.text(), character))
}

/// Where some bytes of one row are on the screen.
pub(super) fn rect_of(output: &TextEditOutput, bytes: Range<usize>) -> Rect {
    let place = |byte| output.galley.pos_from_cursor(CCursor::new(character_of(output.galley.text(), byte)));
    let start = place(bytes.start);
    let end = place(bytes.end);
    start.with_max_x(end.right().max(start.right())).translate(output.galley_pos.to_vec2())
}

/// Outlines those of some ranges that can be seen.
pub(super) fn outline(ui: &Ui, output: &TextEditOutput, ranges: &[Range<usize>], colour: Color32) {
    if ranges.is_empty() {
        return;
    }
    let byte_at = |corner: Pos2| {
        byte_of(output.galley.text(), output.galley.cursor_from_pos(corner - output.galley_pos).index.into())
    };
    let seen = byte_at(ui.clip_rect().left_top())..=byte_at(ui.clip_rect().right_bottom());
    for bytes in ranges.iter().filter(|bytes| seen.contains(&bytes.start)) {
        let rect = rect_of(output, bytes.clone());
        ui.painter().rect(rect, 2.0, colour.gamma_multiply(0.15), Stroke::new(1.0, colour), StrokeKind::Inside);
    }
}

pub(super) fn number_lines(ui: &Ui, output: &TextEditOutput, problems: &[Problem<'_>]) {
    let mut line = 0;
    let mut starts_line = true;
    for row in &output.galley.rows {
        let place = pos2(output.galley_pos.x - 10.0, output.galley_pos.y + row.rect().center().y);
        line += usize::from(starts_line);
        if starts_line && ui.clip_rect().y_range().expand(12.0).contains(place.y) {
            let worst = problems
                .iter()
                .filter(|problem| problem.location.is_some() && problem.line == Some(line))
                .min_by_key(|p| p.diagnostic.severity);
            let colour = worst.map_or(theme::FAINT.gamma_multiply(0.6), Problem::colour);
            ui.painter().text(place, Align2::RIGHT_CENTER, line.to_string(), FontId::monospace(11.5), colour);
        }
        starts_line = row.ends_with_newline;
    }
}
