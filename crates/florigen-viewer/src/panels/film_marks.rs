//! What a film puts on the timeline: its in and out marks, and a key for each shot.

use egui::{Color32, CursorIcon, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::timeline::Scale;
use crate::command::{Command, FilmCommand, TimeCommand};
use crate::state::State;
use crate::theme;

const HANDLE: egui::Vec2 = vec2(9.0, 26.0);

pub(super) fn in_and_out(ui: &Ui, state: &State, scale: Scale, strip: Rect, commands: &mut Vec<Command>) {
    let timing = &state.filming.form.timing;
    let [start, end] = [timing.from, timing.to].map(|time| scale.x(time).clamp(strip.left(), strip.right()));
    for outside in [strip.with_max_x(start.min(end)), strip.with_min_x(start.max(end))] {
        ui.painter().rect_filled(outside, 0.0, Color32::from_black_alpha(150));
    }
    for (x, is_out, name) in [(start, false, "In mark (I)"), (end, true, "Out mark (O)")] {
        let inwards = if is_out { -HANDLE.x } else { HANDLE.x } / 2.0;
        let handle = Rect::from_center_size(pos2(x + inwards, strip.center().y), HANDLE);
        let response = ui.interact(handle.expand(2.0), ui.scope_id().with(name), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
        ui.painter().vline(x, strip.y_range(), Stroke::new(2.0, theme::PANEL));
        ui.painter().rect(handle, 2.0, theme::TEXT, Stroke::new(1.5, theme::PANEL), egui::StrokeKind::Middle);
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.drag_delta().x != 0.0) {
            let time = (scale.time(pointer.x - inwards) * 10.0).round() / 10.0;
            commands.extend([TimeCommand::Seek(time).into(), FilmCommand::Mark { is_out }.into()]);
        }
        response.on_hover_cursor(CursorIcon::ResizeHorizontal).on_hover_text(name);
    }
}

/// A click goes to the shot, and a drag moves it.
pub(super) fn keys(ui: &Ui, state: &State, scale: Scale, strip: Rect, commands: &mut Vec<Command>) {
    for (index, shot) in state.shots().iter().enumerate() {
        let place = |time: f64| pos2(scale.x(time).clamp(strip.left(), strip.right()), strip.bottom() - 13.0);
        let description = format!("Shot at step {}", shot.step as f32);
        let area = Rect::from_center_size(place(shot.step), vec2(14.0, 14.0));
        let response = ui.interact(area, ui.scope_id().with(("shot", index)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &description));
        let dragged = response.interact_pointer_pos().filter(|_| response.dragged() || response.drag_stopped());
        let range = &state.clock.range;
        let time = dragged.map_or(shot.step, |pointer| scale.time(pointer.x).clamp(*range.start(), *range.end()));
        let key = Rect::from_center_size(place(time), vec2(11.0, 11.0));
        ui.painter().rect(key, 3.0, theme::SHOT, Stroke::new(1.0, theme::WELL), egui::StrokeKind::Middle);
        if response.drag_stopped() {
            commands.push(FilmCommand::MoveShot(index, time).into());
        } else if response.on_hover_text(description).clicked() {
            commands.push(TimeCommand::Seek(time).into());
        }
    }
}
