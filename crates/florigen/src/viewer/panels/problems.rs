//! The list of errors and warnings under the editor.

use std::ops::Range;

use egui::{Color32, CursorIcon, Label, RichText, ScrollArea, Sense, Ui};
use florigen_growth::{Diagnostic, Sources};

use crate::hints::hint_of;
use crate::viewer::state::State;
use crate::viewer::theme;

const MOST_LISTED: usize = 100;

pub(super) struct Problem<'a> {
    pub diagnostic: &'a Diagnostic,
    /// Its place in the editor, if it lies in the text that is there now.
    pub bytes: Option<Range<usize>>,
    pub line: Option<usize>,
    /// The file's name, if it is not the one being edited.
    file: Option<String>,
}

impl<'a> Problem<'a> {
    fn new(diagnostic: &'a Diagnostic, sources: &Sources, state: &State) -> Self {
        let document = &state.document;
        let path = diagnostic.span.map(|span| sources.path(span.file()));
        let is_current =
            diagnostic.span.filter(|span| path == Some(&document.path) && sources.text(span.file()) == document.text);
        let file = path
            .filter(|path| *path != document.path)
            .and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
        Self {
            diagnostic,
            bytes: is_current.map(|span| span.range()),
            line: diagnostic.span.map(|span| sources.line(span)),
            file,
        }
    }

    pub fn colour(&self) -> Color32 {
        if self.diagnostic.is_error() { theme::ERROR } else { theme::WARNING }
    }
}

/// Those of the text, then those met while it grew; errors first.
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
pub(super) fn show(ui: &mut Ui, problems: &[Problem<'_>]) -> Option<Range<usize>> {
    let mut clicked = None;
    ScrollArea::vertical().max_height(150.0).min_scrolled_height(150.0).auto_shrink([false, true]).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for problem in problems {
            let place = match (&problem.file, problem.line) {
                (Some(file), Some(line)) => format!("{file}, line {line}: "),
                (_, line) => line.map(|line| format!("Line {line}: ")).unwrap_or_default(),
            };
            let text = RichText::new(place + &problem.diagnostic.message).color(problem.colour());
            if ui.add(Label::new(text).sense(Sense::click())).on_hover_cursor(CursorIcon::PointingHand).clicked() {
                clicked = problem.bytes.clone();
            }
            if let Some(hint) = hint_of(problem.diagnostic) {
                ui.label(RichText::new(hint).color(theme::FAINT));
            }
            ui.add_space(4.0);
        }
    });
    clicked
}
