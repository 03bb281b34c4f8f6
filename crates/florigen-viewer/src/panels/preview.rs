//! The film's frame around the view, and what is written on and under it.

use egui::{Align2, Color32, FontId, Rect, RichText, Ui, vec2};
use florigen_film::preview::Caption;
use florigen_render::Picture;

use super::plant::{card, colour};
use crate::state::State;
use crate::theme;

const MARGIN: f32 = 10.0;
const FOOT: f32 = 18.0;

/// The largest part of the `room` that has the film's shape.
pub(super) fn frame(ui: &Ui, room: Rect, state: &State) -> Rect {
    let filming = &state.filming;
    ui.painter().rect_filled(room, 0.0, theme::WELL);
    let inside = room.with_max_y(room.bottom() - FOOT).shrink(MARGIN);
    let size = egui::Vec2::from(filming.form.size.map(|side| side as f32));
    let frame = Rect::from_center_size(inside.center(), size * (inside.size() / size).min_elem().max(0.0));
    let frame = egui::emath::GuiRounding::round_to_pixels(frame, ui.pixels_per_point());
    if filming.form.transparent {
        ui.painter().rect_filled(frame, 0.0, Color32::GRAY);
    }
    let mut text = format!("{} × {}", size.x, size.y);
    if filming.shows_film() {
        let timing = filming.form.timing();
        let now = filming.frame / f64::from(timing.fps);
        let total = timing.total_seconds();
        text += &match timing.covers(state.clock.time()) {
            true => format!("  ·  {now:.1} of {total:.1} s"),
            false => format!("  ·  {total:.1} s  ·  this step is not in the film"),
        };
    }
    let foot = frame.center_bottom() + vec2(0.0, 6.0);
    ui.painter().text(foot, Align2::CENTER_TOP, text, FontId::proportional(12.5), theme::FAINT);
    frame
}

pub(super) fn overlay(ui: &Ui, frame: Rect, state: &State, picture: &Picture) {
    if let Some(director) = state.filming.director().filter(|_| state.filming.form.captions) {
        let caption = Caption::new(state.clock.time(), &director.rehearsal.stages, picture);
        let points = frame.height() / picture.size[1] as f32;
        let painter = ui.painter_at(frame);
        let font = FontId::monospace(0.86 * caption.pixels * points);
        let outline = caption.outline_pens().map(|pen| (pen, caption.outline));
        for (pen, ink) in outline.chain([(caption.pen, caption.ink)]) {
            let foot = frame.min + vec2(pen.x, pen.y + 0.2 * caption.pixels) * points;
            painter.text(foot, Align2::LEFT_BOTTOM, &caption.text, font.clone(), colour(ink));
        }
    }
    if state.filming.is_off_shots {
        card(ui, frame, Align2::LEFT_TOP, |ui| {
            ui.label(RichText::new("Press K to keep this view as a shot").color(theme::SHOT));
        });
    }
}
