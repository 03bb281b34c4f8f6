//! The line at the foot of the window: the running job, the latest notice, and the plant's size.

use egui::{Align, Label, Layout, ProgressBar, RichText, Ui};

use crate::command::Command;
use crate::hints::one_line;
use crate::state::{Notice, State};
use crate::theme;

const USUAL_HINT: &str =
    "Drag to turn, right-drag to pan, scroll to zoom. Space plays, F frames the selection, F1 helps.";

pub(super) fn show(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    if let Some(fault) = &state.draft_failure {
        let warning = format!("Your changes would not outlive a crash, so save them: {}", fault.message);
        ui.label(RichText::new(warning).color(theme::WARNING));
    }
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(plant) = &state.growth.plant {
                let plural = if plant.modules == 1 { "" } else { "s" };
                ui.label(
                    RichText::new(format!("{} module{plural}", indicatif::HumanCount(plant.modules as u64)))
                        .color(theme::FAINT),
                );
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| message(ui, state, commands));
        });
    });
}

fn message(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    if let Some(progress) = state.job {
        let text = if progress.total == 0 {
            "Working…".to_owned()
        } else {
            format!("{} {} of {}", progress.task, progress.done, progress.total)
        };
        ui.add(ProgressBar::new(progress.done as f32 / progress.total.max(1) as f32).desired_width(320.0).text(text));
        let stop = ui.button("Stop").on_hover_text("Cancel, leaving any older file as it was");
        commands.extend(stop.clicked().then_some(Command::CancelJob));
        if state.notice.is_none() {
            return;
        }
    }
    let (text, colour) = match &state.notice {
        Some(Notice::Done(text)) => (text.clone(), theme::ACCENT),
        Some(Notice::Warning(text)) => (text.clone(), theme::WARNING),
        Some(Notice::Failed(fault)) => (one_line(fault), theme::ERROR),
        None => (super::tools::use_of(state.interaction.tool).unwrap_or(USUAL_HINT).to_owned(), theme::FAINT),
    };
    if state.notice.is_some() && ui.button("OK").clicked() {
        commands.push(Command::DismissNotice);
    }
    let label = Label::new(RichText::new(text).color(colour));
    ui.add(if state.notice.is_some() { label.wrap() } else { label.truncate() });
}
