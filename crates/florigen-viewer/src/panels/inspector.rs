//! The selected module and its history, and the word that it is part of.

use egui::{Grid, Label, RichText, Ui};
use florigen_growth::{Ancestor, Span};

use crate::command::{Command, TimeCommand, TouchCommand};
use crate::focus::Intent;
use crate::other_files::Location;
use crate::state::State;
use crate::theme;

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
pub(super) fn show(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) -> Option<Location> {
    let selection = &state.interaction.selection;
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
    if !inspection.drawn_by.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.label("Drawn by");
            for &production in &inspection.drawn_by {
                wanted = link(ui, state, production).or(wanted.take());
            }
        });
    }
    ui.spacing_mut().interact_size.y = 16.0;
    Grid::new("ancestors").num_columns(3).spacing([16.0, 2.0]).show(ui, |ui| {
        for run in inspection.ancestors.chunk_by(is_same_run).take(MOST_ANCESTORS) {
            let last = &run[0];
            let first = &run[run.len() - 1];
            let steps = match first.step == last.step {
                true => format!("step {}", first.step),
                false => format!("steps {} to {}", first.step, last.step),
            };
            commands.extend(ui.link(steps).clicked().then_some(TimeCommand::Seek(first.step.into()).into()));
            ui.monospace(match first.module == last.module {
                true => first.module.clone(),
                false => format!("{} … {}", first.module, last.module),
            });
            wanted = first.written_by.and_then(|production| link(ui, state, production)).or(wanted.take());
            ui.end_row();
        }
    });
    wanted
}

/// Whether a module only ages from one step to the next: it keeps its name, and the same production or none does it.
fn is_same_run(later: &Ancestor, earlier: &Ancestor) -> bool {
    let [later_name, earlier_name] = [later, earlier].map(|ancestor| ancestor.module.split('(').next());
    later_name == earlier_name && (later.written_by == earlier.written_by || later.written_by.is_none())
}

fn link(ui: &mut Ui, state: &State, production: Span) -> Option<Location> {
    let sources = state.growth.plant.as_ref()?.model.sources();
    let path = sources.path(production.file());
    let line = sources.line(production);
    let written = RichText::new(sources.text(production.file()).get(production.range())?).monospace();
    let label = match path == state.document.path {
        true => format!("line {line}"),
        false => format!("{}, line {line}", path.file_name()?.display()),
    };
    let place = state.location_of(production, sources);
    let response = if place.is_some() { ui.link(label) } else { ui.label(label) };
    let is_clicked = response.on_hover_text(written).clicked();
    place.filter(|_| is_clicked)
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
