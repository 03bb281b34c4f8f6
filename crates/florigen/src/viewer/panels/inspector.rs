//! The selected module and its history, and the word that it is part of.

use std::ops::Range;

use egui::{Grid, Label, RichText, Ui};
use florigen_growth::Span;

use crate::viewer::command::{Command, TimeCommand, TouchCommand};
use crate::viewer::focus::Intent;
use crate::viewer::state::State;
use crate::viewer::theme;

/// A long life would otherwise lay out thousands of rows.
const MOST_ANCESTORS: usize = 300;

pub(super) fn buttons(ui: &mut Ui, _: &State, commands: &mut Vec<Command>) {
    for (label, key, intent) in [("Prune these", "Delete", Intent::Prune), ("Derive these", "D", Intent::Derive)] {
        if ui.button(label).on_hover_text(key).clicked() {
            commands.push(TouchCommand::ActOnSelection(intent).into());
        }
    }
}

/// The result is the text of a production that the user wants to see.
pub(super) fn show(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) -> Option<Range<usize>> {
    let selection = &state.hand.selection;
    let inspection = state.growth.details.inspection.as_ref();
    let Some(inspection) = inspection.filter(|_| !selection.is_empty()) else {
        let text = match selection.last() {
            None => "Click a part of the plant to see its module and where that came from.".to_owned(),
            Some(target) if state.clock.is_playing => format!("Pause to inspect the selected {}.", target.name),
            Some(target) => format!("The selected {} is not in this step.", target.name),
        };
        ui.label(RichText::new(text).color(theme::FAINT));
        return None;
    };
    let mut wanted = None;
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(&inspection.ancestors[0].module).monospace().color(theme::ACCENT));
        ui.label(format!("{} step{} old, from", inspection.age, if inspection.age == 1 { "" } else { "s" }));
        match inspection.made_by {
            Some(production) => wanted = link(ui, state, production),
            None => _ = ui.label("the axiom"),
        }
        if selection.len() > 1 {
            ui.label(RichText::new(format!("(the last of {} selected)", selection.len())).color(theme::FAINT));
        }
    });
    ui.spacing_mut().interact_size.y = 16.0;
    Grid::new("ancestors").num_columns(3).spacing([16.0, 2.0]).show(ui, |ui| {
        for ancestor in inspection.ancestors.iter().take(MOST_ANCESTORS) {
            let seek = TimeCommand::Seek(ancestor.step.into());
            commands.extend(ui.link(format!("step {}", ancestor.step)).clicked().then_some(seek.into()));
            ui.monospace(&ancestor.module);
            wanted = ancestor.written_by.and_then(|production| link(ui, state, production)).or(wanted.take());
            ui.end_row();
        }
    });
    wanted
}

fn link(ui: &mut Ui, state: &State, production: Span) -> Option<Range<usize>> {
    let sources = state.growth.plant.as_ref()?.model.sources();
    let text = sources.text(production.file());
    let line = sources.line(production);
    let written = RichText::new(text.get(production.range())?).monospace();
    if text != state.document.text {
        ui.label(format!("{}, line {line}", sources.path(production.file()).file_name()?.display()))
            .on_hover_text(written);
        return None;
    }
    ui.link(format!("line {line}")).on_hover_text(written).clicked().then(|| production.range())
}

pub(super) fn word(ui: &mut Ui, state: &State) {
    let (word, is_cut) = &state.growth.details.word;
    let layout = |ui: &Ui| {
        let mut job = egui::text::LayoutJob::simple(
            word.clone(),
            egui::FontId::monospace(13.0),
            theme::TEXT,
            ui.available_width(),
        );
        job.wrap.break_anywhere = true;
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    ui.add(Label::new(layout(ui)).selectable(true));
    if *is_cut {
        ui.label(RichText::new("The word goes on; `florigen derive` prints all of it.").color(theme::FAINT));
    }
}
