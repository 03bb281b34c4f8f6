//! The user's events: their menu, their list, and their marks on the timeline.

use egui::{Button, Pos2, RichText, ScrollArea, Shape, Stroke, Ui, vec2};

use crate::command::{Command, FileCommand, TimeCommand, TouchCommand};
use crate::state::State;
use crate::{Purpose, keys, theme};

pub(super) fn menu(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let history = &state.history;
    let has_any = !state.history.events.as_slice().is_empty();
    let items: [(_, _, _, Command); 6] = [
        ("Undo", Some(keys::UNDO), history.can_undo(), TouchCommand::Undo.into()),
        ("Redo", Some(keys::REDO), history.can_redo(), TouchCommand::Redo.into()),
        ("Delete all", None, has_any, TouchCommand::ClearEvents.into()),
        ("Open events…", None, true, FileCommand::Choose(Purpose::OpenEvents).into()),
        ("Save events", None, has_any || history.is_unsaved(), FileCommand::SaveEvents.into()),
        ("Save events as…", None, has_any, FileCommand::Choose(Purpose::SaveEvents).into()),
    ];
    super::menu::items(ui, items, commands);
    if let Some(path) = &state.events_beside
        && ui.button(format!("Replay {}", path.file_name().unwrap_or_default().display())).clicked()
    {
        commands.push(FileCommand::Chosen(Purpose::OpenEvents, path.clone()).into());
    }
}

pub(super) fn list(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let events = state.history.events.as_slice();
    if events.is_empty() {
        ui.label(RichText::new("Pruning, bending, deriving and moving an input are listed here.").color(theme::FAINT));
    }
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ui.spacing().interact_size.y, events.len(), |ui, rows| {
        for index in rows {
            let event = &events[index];
            ui.horizontal(|ui| {
                commands.extend(
                    ui.add(Button::new("Delete").small()).clicked().then_some(TouchCommand::DeleteEvent(index).into()),
                );
                let seek = TimeCommand::Seek(event.step.into());
                commands.extend(ui.link(format!("step {}", event.step)).clicked().then_some(seek.into()));
                ui.label(event.action.summary());
                if state.growth.lost_events.contains(&index) {
                    ui.label(RichText::new("skipped: its target is gone").color(theme::WARNING));
                }
            });
        }
    });
}

/// A diamond for each step that has events.
pub(super) fn marks(ui: &Ui, state: &State, place: impl Fn(f64) -> Pos2, commands: &mut Vec<Command>) {
    let mut first = 0;
    for group in state.history.events.as_slice().chunk_by(|a, b| a.step == b.step) {
        let step = group[0].step;
        let is_lost = state.growth.lost_events.range(first..first + group.len()).next().is_some();
        first += group.len();
        let centre = place(step.into());
        let corners = [vec2(0.0, -7.0), vec2(6.0, 0.0), vec2(0.0, 7.0), vec2(-6.0, 0.0)].map(|corner| centre + corner);
        let colour = if is_lost { theme::ERROR } else { theme::EVENT };
        ui.painter().add(Shape::convex_polygon(corners.into(), colour, Stroke::new(1.0, theme::WELL)));
        let summaries: Vec<String> = group.iter().take(12).map(|event| event.action.summary()).collect();
        let area = egui::Rect::from_center_size(centre, vec2(12.0, 14.0));
        let description = format!("Step {step}: {}", summaries.join(", "));
        super::timeline::marker(ui, area, ("event", first), &description, step.into(), commands);
    }
}
