//! The production under the editor's cursor, as a small tree before and after.
//!
//! The text is the only truth: this draws what it says, and answers each gesture with an edit of it.

mod drag;
mod picture;
mod tools;
mod tree;

use std::ops::Range;

use egui::{
    Align2, Color32, CursorIcon, FontId, Rect, RichText, ScrollArea, Sense, Stroke, Ui, WidgetInfo, pos2, vec2,
};
use florigen_growth::Dialect;
use florigen_syntax::highlight::Highlighting;
use florigen_syntax::written::WrittenProduction;

use self::drag::{Drag, freedoms};
use self::picture::{Labels, Scale, shortened, written};
use self::tools::{Outcome, Tools};
use self::tree::{Limb, Origin, Tree, unit_of};
use super::editor::Editor;
use super::hint;
use crate::state::State;
use crate::theme;

const HANDLE_RADIUS: f32 = 4.0;
/// How near the pointer must be to a handle or a limb, in points.
const REACH: f32 = 8.0;
const ARROW_WIDTH: f32 = 50.0;
/// More would make no picture that can be read.
const MOST_PIECES: usize = 200;

#[derive(Default)]
pub(super) struct ProductionPanel {
    /// How far into the production the selected piece starts; `None` is the base.
    selected: Option<usize>,
    /// Where the production on show starts; `None` if an edit from here may have moved it.
    shown: Option<usize>,
    drag: Option<Drag>,
    new_name: String,
}

impl ProductionPanel {
    pub fn show(&mut self, ui: &mut Ui, state: &State, editor: &mut Editor) {
        let text = &state.shown().text;
        let cursor = editor.cursor(text);
        let highlighting = editor.highlighting(state, ui.ui_contains_pointer() || self.drag.is_some());
        let outcome = match highlighting.production_at(text, cursor) {
            Some(production) => self.production(ui, state, highlighting, &production),
            None => {
                self.drag = None;
                hint(ui, "Put the cursor on a production, or choose one:");
                list(ui, text, highlighting).map(|start| Outcome { goes_to: Some(start), ..Outcome::default() })
            }
        };
        let Some(Outcome { edits, selects, goes_to }) = outcome else { return };
        self.selected = selects;
        self.shown = None;
        editor.edit(edits);
        if let Some(start) = goes_to {
            editor.go_to(start..start);
        }
    }

    fn production(
        &mut self,
        ui: &mut Ui,
        state: &State,
        highlighting: &Highlighting,
        production: &WrittenProduction,
    ) -> Option<Outcome> {
        let text = &state.shown().text;
        let start = production.bytes.start;
        if self.shown.replace(start).is_some_and(|before| before != start) {
            self.selected = None;
        }
        let selected = production
            .successor
            .iter()
            .position(|piece| Some(piece.bytes.start) == self.selected.map(|offset| start + offset));
        let dialect = state.document.dialect();
        let defined = highlighting
            .definitions
            .iter()
            .filter(|definition| definition.is_shape())
            .map(|definition| definition.usage());
        let ready = florigen_growth::internal::ready_shapes()
            .filter(|_| dialect == Dialect::Lsys)
            .map(|(name, _)| format!("~{name}"));
        let mut shapes: Vec<String> = defined.chain(ready).collect();
        shapes.sort();
        shapes.dedup();
        let tools = Tools { production, text, selected, shapes, dialect };

        let mut outcome = None;
        ui.spacing_mut().item_spacing.x = 5.0;
        ui.horizontal_wrapped(|ui| {
            let chosen = ui.menu_button("Go to…", |ui| list(ui, text, highlighting)).inner.flatten();
            outcome = chosen.map(|start| Outcome { goes_to: Some(start), ..Outcome::default() });
            ui.separator();
            if production.is_editable {
                outcome = tools.additions(ui, &mut self.new_name).or(outcome.take());
            } else {
                hint(ui, "A macro writes some of this, so it is changed in the text.");
            }
        });
        if production.is_editable {
            outcome = ui.horizontal(|ui| tools.selection(ui)).inner.or(outcome);
        }
        if [&production.left, &production.predecessor, &production.right, &production.successor]
            .iter()
            .any(|pieces| pieces.len() > MOST_PIECES)
        {
            hint(ui, "This is too long to draw.");
            return outcome;
        }
        self.canvas(ui, text, production, selected).or(outcome)
    }

    fn canvas(
        &mut self,
        ui: &mut Ui,
        text: &str,
        production: &WrittenProduction,
        selected: Option<usize>,
    ) -> Option<Outcome> {
        self.drag.take_if(|_| !ui.input(|input| input.pointer.primary_down()));
        let unit = self.drag.as_ref().map_or_else(|| unit_of(production), |drag| drag.unit);
        let trees = Tree::before_and_after(production, unit);
        let whole = ui.allocate_space(ui.available_size().max(vec2(120.0, 60.0))).1;
        let painter = ui.painter_at(whole);
        painter.rect_filled(whole, 4.0, theme::WELL);
        let room = notes(ui, whole, text, production, &trees);
        let is_axiom = production.predecessor.is_empty();
        let (before, rest) = room.split_left_right_at_x(room.left() + if is_axiom { 0.0 } else { 0.27 * room.width() });
        let (arrow, after) = rest.split_left_right_at_x(rest.left() + if is_axiom { 0.0 } else { ARROW_WIDTH });
        let scales = self
            .drag
            .as_ref()
            .map_or_else(|| Scale::fitting(&trees, [if is_axiom { after } else { before }, after]), |drag| drag.scales);
        if !is_axiom {
            let stroke = Stroke::new(2.0, theme::TEXT);
            painter.arrow(arrow.left_center() + vec2(6.0, 0.0), vec2(ARROW_WIDTH - 12.0, 0.0), stroke);
        }

        let id = ui.scope_id().with("production");
        let canvas = ui.interact(whole, id, Sense::CLICK);
        canvas.widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, "Picture of the production"));
        let mut clicked = canvas
            .interact_pointer_pos()
            .filter(|_| canvas.clicked())
            .map(|place| limb_at(&trees[1], scales[1], place));
        for (side, rect) in [before, after].into_iter().enumerate() {
            let tree = &trees[side];
            let scale = scales[side];
            let is_selected = |limb: &Limb| Some(limb.origin) == selected.map(Origin::Successor);
            tree.limbs.iter().for_each(|limb| picture::paint(&painter, scale, limb, is_selected(limb)));
            // Limbs that have a length get the first choice of room for their labels.
            let mut labels = Labels::new(tree, scale, rect);
            let mut limbs = tree.limbs.iter().enumerate().collect::<Vec<_>>();
            limbs.sort_by_key(|(_, limb)| limb.start == limb.end);
            for (number, limb) in limbs {
                let label = written(text, &limb.piece);
                let response = ui.interact(
                    labels.paint(&painter, scale, limb, &label, is_selected(limb)),
                    id.with((side, number)),
                    Sense::CLICK,
                );
                let name = match limb.origin {
                    Origin::Context => format!("Context {label}"),
                    Origin::Predecessor => format!("Predecessor {label}"),
                    Origin::Successor(_) => format!("Part {label}"),
                };
                response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, &name));
                if response.on_hover_text(name).clicked()
                    && let Origin::Successor(index) = limb.origin
                {
                    clicked = Some(Some(index));
                }
            }
        }
        let base = scales[1].place(trees[1].base);
        painter.circle(
            base,
            HANDLE_RADIUS,
            if selected.is_none() { Color32::WHITE } else { theme::WELL },
            Stroke::new(1.5, theme::TEXT),
        );
        let response = ui.interact(Rect::from_center_size(base, vec2(2.0, 2.0) * REACH), id.with("base"), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, "Base"));
        clicked = response.on_hover_text("The base: add before all else").clicked().then_some(None).or(clicked);

        let mut outcome = None;
        // Handles are counted without the turns, which a drag may add.
        for (number, limb) in trees[1].limbs.iter().filter(|limb| limb.start != limb.end).enumerate() {
            let Origin::Successor(index) = limb.origin else { continue };
            if freedoms(production, limb) == [false; 2] {
                continue;
            }
            let tip = scales[1].place(limb.end);
            let handle = ui.interact(
                Rect::from_center_size(tip, vec2(2.0, 2.0) * REACH),
                id.with(number),
                Sense::CLICK | Sense::DRAG,
            );
            handle.widget_info(|| {
                WidgetInfo::labeled(egui::Role::Button, true, format!("Tip of {}", written(text, &limb.piece)))
            });
            let colour = if handle.hovered() || handle.dragged() { Color32::WHITE } else { theme::WARNING };
            painter.circle(tip, HANDLE_RADIUS, colour, Stroke::new(1.0, theme::WELL));
            clicked = handle.clicked().then_some(Some(index)).or(clicked);
            if let Some(pointer) =
                handle.interact_pointer_pos().filter(|_| handle.dragged_by(egui::PointerButton::Primary))
            {
                let drag = self.drag.get_or_insert_with(|| Drag::new(production, text, limb, scales, unit));
                let (new, offset) = drag.to(scales[1].point(pointer));
                let edits = (text[production.bytes.clone()] != new).then(|| (production.bytes.clone(), new));
                outcome = Some(Outcome { edits: edits.into_iter().collect(), selects: Some(offset), goes_to: None });
            }
            handle.on_hover_and_drag_cursor(CursorIcon::Move);
        }
        let offset_of = |index: usize| production.successor[index].bytes.start - production.bytes.start;
        outcome.or(clicked.map(|index| Outcome { selects: index.map(offset_of), ..Outcome::default() }))
    }
}

/// The piece of the successor that is drawn at a place.
fn limb_at(tree: &Tree, scale: Scale, place: egui::Pos2) -> Option<usize> {
    let distance = |limb: &Limb| {
        let start = scale.place(limb.start);
        let along = scale.place(limb.end) - scale.place(limb.start);
        place.distance(start + along * ((place - start).dot(along) / along.length_sq()).clamp(0.0, 1.0))
    };
    let near = tree.limbs.iter().filter(|limb| limb.start != limb.end && distance(limb) < 1.5 * REACH);
    match near.min_by(|a, b| distance(a).total_cmp(&distance(b)))?.origin {
        Origin::Successor(index) => Some(index),
        _ => None,
    }
}

/// Writes what the trees cannot show at the foot of the picture, and gives the room that is left.
fn notes(ui: &Ui, whole: Rect, text: &str, production: &WrittenProduction, trees: &[Tree; 2]) -> Rect {
    let part = |heading: &str, bytes: &Option<Range<usize>>| Some(format!("{heading} {}", text.get(bytes.clone()?)?));
    let undrawn: Vec<String> = trees.iter().flat_map(|tree| &tree.undrawn).map(|piece| written(text, piece)).collect();
    let notes = [
        part("Only if", &production.condition),
        part("Weight", &production.weight),
        (!undrawn.is_empty()).then(|| format!("Not drawn: {}", undrawn.join(" "))),
    ];
    let notes = notes.into_iter().flatten().map(|note| note.split_whitespace().collect::<Vec<_>>().join(" "));
    let line = notes.collect::<Vec<_>>().join("      ");
    if line.is_empty() {
        return whole;
    }
    let painter = ui.painter_at(whole);
    let galley = painter.layout(shortened(&line, 200), FontId::proportional(12.5), theme::FAINT, whole.width() - 16.0);
    let place = Align2::LEFT_BOTTOM.anchor_size(pos2(whole.left() + 8.0, whole.bottom() - 5.0), galley.size());
    painter.galley(place.min, galley, theme::FAINT);
    let response = ui.interact(place, ui.scope_id().with("notes"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, &line));
    whole.with_max_y(place.top().max(whole.top() + 1.0))
}

/// The axiom and the productions. The result is the start of the one that was clicked.
fn list(ui: &mut Ui, text: &str, highlighting: &Highlighting) -> Option<usize> {
    let productions = highlighting.productions(text);
    let mut chosen = None;
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().max_height(400.0).show_rows(
        ui,
        ui.spacing().interact_size.y,
        productions.len(),
        |ui, rows| {
            for bytes in &productions[rows] {
                let line = text.get(bytes.clone()).unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" ");
                let row = egui::Button::selectable(false, RichText::new(shortened(&line, 64)).monospace());
                chosen = ui.add(row.wrap_mode(egui::TextWrapMode::Extend)).clicked().then_some(bytes.start).or(chosen);
            }
        },
    );
    chosen
}
