//! The list of errors and warnings under the editor.

use std::ops::Range;
use std::path::Path;

use egui::{Color32, CursorIcon, Label, RichText, ScrollArea, Sense, Ui};
use florigen_growth::{Diagnostic, Sources};

use crate::document::Document;
use crate::hints;
use crate::other_files::Location;
use crate::state::State;
use crate::theme;

const MOST_LISTED: usize = 100;

#[derive(Clone)]
pub(super) struct Problem<'a> {
    pub diagnostic: &'a Diagnostic,
    /// It is `None` if the text has changed since the problem was found.
    pub location: Option<Location>,
    pub line: Option<usize>,
    path: Option<&'a Path>,
}

impl<'a> Problem<'a> {
    fn new(diagnostic: &'a Diagnostic, sources: &'a Sources, state: &State) -> Self {
        Self {
            diagnostic,
            location: diagnostic.span.and_then(|span| state.location_of(span, sources)),
            line: diagnostic.span.map(|span| sources.line(span)),
            path: diagnostic.span.map(|span| sources.path(span.file())),
        }
    }

    pub fn lies_in(&self, document: &Document) -> bool {
        self.path == Some(&document.path)
    }

    pub fn bytes(&self) -> Option<&Range<usize>> {
        self.location.as_ref().map(|location| &location.bytes)
    }

    pub fn colour(&self) -> Color32 {
        if self.diagnostic.is_error() { theme::ERROR } else { theme::WARNING }
    }
}

/// The text's problems, then those that were met while the plant grew. Errors come first.
pub(super) fn of(state: &State) -> Vec<Problem<'_>> {
    let growth = &state.growth;
    let of_text = growth
        .loaded
        .iter()
        .flat_map(|loaded| loaded.diagnostics.iter().map(|diagnostic| (diagnostic, &loaded.sources)));
    let met = growth.stopped.iter().map(|(_, fault)| fault).chain(&growth.warnings);
    let of_growth = met
        .filter_map(|diagnostic| Some((diagnostic, growth.model.as_ref()?.sources())))
        .filter(|_| !state.has_errors());
    let mut all: Vec<_> = of_text.chain(of_growth).collect();
    all.sort_by_key(|(diagnostic, _)| diagnostic.severity);
    all.into_iter().take(MOST_LISTED).map(|(diagnostic, sources)| Problem::new(diagnostic, sources, state)).collect()
}

/// The result is the place of the one that was clicked.
pub(super) fn show(ui: &mut Ui, state: &State, problems: &[Problem<'_>]) -> Option<Location> {
    let mut clicked = None;
    ScrollArea::vertical().max_height(150.0).min_scrolled_height(150.0).auto_shrink([false, true]).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for problem in problems {
            let file = problem.path.filter(|_| !problem.lies_in(state.shown())).and_then(Path::file_name);
            let location = match (file, problem.line) {
                (Some(file), Some(line)) => format!("{}, line {line}: ", file.display()),
                (_, line) => line.map(|line| format!("Line {line}: ")).unwrap_or_default(),
            };
            let text = RichText::new(location + &problem.diagnostic.message).color(problem.colour());
            if ui.add(Label::new(text).sense(Sense::click())).on_hover_cursor(CursorIcon::PointingHand).clicked() {
                clicked = problem.location.clone();
            }
            if let Some(hint) = hints::for_window(problem.diagnostic) {
                ui.label(RichText::new(hint).color(theme::FAINT));
            }
            ui.add_space(4.0);
        }
    });
    clicked
}
