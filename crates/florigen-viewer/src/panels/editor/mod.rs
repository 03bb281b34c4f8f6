//! The model's text, as in a code editor.
//!
//! egui's text box does the typing and selecting. All else works on a [`Buffer`], before the box is shown or after.

mod actions;
mod buffer;
mod complete;
mod files;
mod find;
mod layout;
mod lines;
mod parsed;
mod pointer;
mod undo;

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::{TextEditOutput, TextEditState};
use egui::{Align, Event, EventFilter, Frame, Id, Margin, ScrollArea, TextEdit, TextStyle, Ui};
use florigen_syntax::highlight::Highlighting;
use florigen_syntax::written::{Definition, Edit, PointList};

use self::actions::Action;
use self::buffer::{Buffer, byte_of, character_of, line_start};
use self::complete::Completion;
pub(super) use self::files::Editors;
use self::find::Find;
use self::lines::Lines;
use self::parsed::Parsed;
use self::pointer::Pointer;
use self::undo::{Cause, Undo};
use super::problems::Problem;
use crate::command::{Command, TouchCommand};
use crate::other_files::Location;
use crate::overrides::NewText;
use crate::state::State;
use crate::{keys, theme};

const GUTTER: i8 = 40;

/// The editor of one file.
pub(super) struct Editor {
    id: Id,
    /// Bytes to select and scroll to.
    destination: Option<Range<usize>>,
    /// A definition in another file.
    wanted_elsewhere: Option<Location>,
    /// Where the cursor last was, while the text had the keyboard.
    cursor: Option<usize>,
    /// It is kept here, since the text box drops it whenever the find bar or a menu has the keyboard.
    selection: Range<usize>,
    wants_focus: bool,
    /// The actions that were chosen with the pointer in the last frame.
    chosen: Vec<Action>,
    /// Edits of the present text, from the shape and production panels.
    edits: Vec<Edit>,
    /// How high the view was in the last frame.
    height: f32,
    parsed: Parsed,
    lines: Lines,
    undo: Undo,
    find: Find,
    completion: Completion,
    pointer: Pointer,
}

impl Editor {
    fn new(id: Id, text: &str) -> Self {
        Self {
            id,
            destination: None,
            wanted_elsewhere: None,
            cursor: None,
            selection: 0..0,
            wants_focus: false,
            chosen: Vec::new(),
            edits: Vec::new(),
            height: 0.0,
            parsed: Parsed::default(),
            lines: Lines::default(),
            undo: Undo::starting_from(text),
            find: Find::default(),
            completion: Completion::default(),
            pointer: Pointer::default(),
        }
    }

    pub fn go_to(&mut self, bytes: Range<usize>) {
        self.destination = Some(bytes);
    }

    pub fn cursor(&self, text: &str) -> usize {
        text.floor_char_boundary(self.selection.end)
    }

    /// What the parser makes of the text. Unless it `must_be_whole`, a long text that is being typed in has no productions.
    pub fn highlighting(&mut self, state: &State, must_be_whole: bool) -> &Highlighting {
        let text = &state.shown().text;
        if must_be_whole { self.parsed.whole(text, state) } else { self.parsed.of(text, state) }
    }

    /// The shape on the cursor's line. A function or contour file is all shapes, and shows its last after their end.
    pub fn shape(&mut self, state: &State) -> Option<&PointList> {
        let text = &state.shown().text;
        let cursor = self.cursor(&state.shown().text);
        let shapes = self.parsed.of(text, state).shapes.iter();
        let mut started = shapes.take_while(|shape| line_start(text, shape.bytes.start) <= cursor).last();
        started.take_if(|shape| shape.is_spline() || !text[shape.bytes.end.min(cursor)..cursor].contains('\n'))
    }

    /// All the edits of one drag are one step of undo. The cursor stays by the first, which is the last in the text.
    pub fn edit(&mut self, edits: Vec<Edit>) {
        self.edits = edits;
    }

    /// Takes the keyboard, so that Ctrl+Z undoes a change of the text.
    pub fn take_focus(&mut self) {
        self.wants_focus = true;
    }

    /// `elsewhere` has the names that the model's other files define. The result is a place in one that is wanted.
    fn show(
        &mut self,
        ui: &mut Ui,
        state: &State,
        problems: &[Problem<'_>],
        elsewhere: Vec<Definition>,
        commands: &mut Vec<Command>,
    ) -> Option<Location> {
        let document = state.shown();
        let id = self.id;
        self.parsed.set_elsewhere(elsewhere);
        let now = ui.input(|input| input.time);
        self.parsed.catch_up(ui.ctx(), now);
        // Sliders and other programs change the text too.
        self.undo.note(&document.text, Cause::Other, now);

        let mut buffer = Buffer { text: document.text.clone(), selection: within(&document.text, &self.selection) };
        // A panel that grows must not cover the cursor that it is about.
        let is_squeezed = std::mem::replace(&mut self.height, ui.available_height()) > ui.available_height() + 100.0;
        let is_edited = !self.edits.is_empty();
        if is_edited {
            buffer.apply(self.edits.drain(..));
            // The panel that is dragging reads its shape back in the next frame.
            self.parsed.whole(&buffer.text, state);
            self.undo.note(&buffer.text, Cause::Drag(self.pointer.drags), now);
            select(ui, id, &buffer.text, buffer.selection.clone());
            self.take_focus();
        }
        let undoable_steps = self.undo.steps();
        let must_show = self.act(ui, id, state, &mut buffer) || is_edited || is_squeezed;
        let is_undo = self.undo.steps() < undoable_steps;
        self.undo.note(&buffer.text, Cause::Other, now);
        let selected = if buffer.text == document.text { buffer.selection.clone() } else { 0..0 };
        let mut overwritten = 0..0;
        ScrollArea::vertical().id_salt(id).auto_shrink(false).show(ui, |ui| {
            let output = self.text_box(ui, id, state, problems, &mut buffer);
            if must_show {
                let place = layout::rect_of(&output, buffer.selection.clone());
                ui.scroll_to_rect(place, (!ui.clip_rect().contains_rect(place)).then_some(Align::Center));
            }
            if output.response.changed() {
                self.undo.note(&buffer.text, Cause::Typing, now);
                overwritten = selected;
            }
            let cursor = output.response.has_focus().then_some(buffer.selection.end);
            // A cursor that moves by typing tints nothing, or colours could not be judged while they are edited.
            if std::mem::replace(&mut self.cursor, cursor) != cursor && buffer.text == document.text {
                commands.push(TouchCommand::PlaceCursor(cursor).into());
            }
            layout::number_lines(ui, &output, problems);
            if self.assist(ui, &output, state, problems, &mut buffer) {
                select(ui, id, &buffer.text, buffer.selection.clone());
                self.undo.note(&buffer.text, Cause::Drag(self.pointer.drags), now);
            }
        });
        self.selection = buffer.selection;
        if buffer.text != document.text {
            let text = buffer.text.replace("\r\n", "\n");
            commands.push(Command::Edit(NewText { path: document.path.clone(), text, overwritten, is_undo }));
        }
        self.wanted_elsewhere.take()
    }

    /// Carries out keys, menu entries and the find bar. Says whether the selection has moved, and must be shown.
    fn act(&mut self, ui: &mut Ui, id: Id, state: &State, buffer: &mut Buffer) -> bool {
        let dialect = state.document.dialect();
        let before = buffer.clone();
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let mut actions = std::mem::take(&mut self.chosen);
        if state.prompt.is_none() {
            if has_focus {
                self.completion.take_keys(ui, buffer);
            }
            actions.extend(actions::take_keys(ui, has_focus, buffer, dialect));
            if has_focus && state.dialect_of(state.shown()).is_some() {
                keys::separate_accents(ui, &buffer.text, buffer.selection.start);
            }
        }
        for action in actions {
            match action {
                Action::Undo | Action::Redo => self.undo.step(action == Action::Redo, buffer),
                Action::Find | Action::Replace => self.find.open(action == Action::Replace, buffer),
                Action::ToggleComment => buffer.toggle_comment(),
                Action::Indent => buffer.indent(dialect),
                Action::Outdent => buffer.outdent(),
                Action::Complete => {
                    let highlighting = self.parsed.of(&buffer.text, state);
                    self.completion.suggest(buffer, highlighting, state.dialect_of(state.shown()), true);
                }
                Action::GoToDefinition => {
                    let highlighting = self.parsed.of(&buffer.text, state);
                    let cursor = buffer.selection.start;
                    let mut touched = [cursor, cursor.saturating_sub(1)].into_iter();
                    let found = touched.find_map(|byte| highlighting.definition_at(&buffer.text, byte));
                    match found.cloned() {
                        Some(Definition { file: Some(path), bytes, .. }) => {
                            self.wanted_elsewhere = Some(Location { path, bytes })
                        }
                        found => self.destination = found.map(|definition| definition.bytes),
                    }
                }
            }
        }
        let has_closed = self.find.show(ui, buffer);
        let destination = self.destination.take().filter(|bytes| buffer.text.get(bytes.clone()).is_some());
        self.wants_focus |= has_closed || destination.is_some();
        buffer.selection = destination.clone().unwrap_or(buffer.selection.clone());
        let has_moved = *buffer != before || destination.is_some();
        if has_moved {
            select(ui, id, &buffer.text, buffer.selection.clone());
        }
        has_moved
    }

    fn text_box(
        &mut self,
        ui: &mut Ui,
        id: Id,
        state: &State,
        problems: &[Problem<'_>],
        buffer: &mut Buffer,
    ) -> TextEditOutput {
        let font = TextStyle::Monospace.resolve(ui.style());
        let seen = ui.clip_rect().translate(-ui.cursor().min.to_vec2()).y_range().expand(40.0);
        let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            let text = text.as_str();
            let problems = if text == state.shown().text { problems } else { &[] };
            let highlighting = self.parsed.of(text, state);
            self.lines
                .lay_out(ui, text, width, seen, |line| layout::coloured(&font, text, line, highlighting, problems))
        };
        let frame = Frame::new().inner_margin(Margin { left: GUTTER, right: 4, top: 8, bottom: 8 });
        // Escape closes the list of suggestions before it gives up the keyboard.
        let keys = EventFilter {
            tab: true,
            horizontal_arrows: true,
            vertical_arrows: true,
            escape: self.completion.is_open(),
        };
        let editor = TextEdit::multiline(&mut buffer.text).id(id).code_editor().event_filter(keys).frame(frame);
        let output = editor.desired_width(f32::INFINITY).min_size(ui.available_size()).layouter(&mut layouter).show(ui);
        ui.ctx().accesskit_node_builder(id, |node| node.set_label("Model text"));
        // The context menu is for the selection, which the click that opens it would otherwise end.
        let opens_menu = ui.input(|input| input.pointer.secondary_down() || input.pointer.secondary_released());
        if output.response.has_focus() && (!opens_menu || buffer.selection.is_empty()) {
            buffer.selection = selection(ui, id, &buffer.text);
        } else {
            buffer.selection = within(&buffer.text, &buffer.selection);
            select(ui, id, &buffer.text, buffer.selection.clone());
        }
        if std::mem::take(&mut self.wants_focus) {
            output.response.request_focus();
        }
        output
    }

    /// All that is shown over the text. Says whether that has changed it.
    fn assist(
        &mut self,
        ui: &Ui,
        output: &TextEditOutput,
        state: &State,
        problems: &[Problem<'_>],
        buffer: &mut Buffer,
    ) -> bool {
        let response = &output.response.response;
        let highlighting = self.parsed.of(&buffer.text, state);
        layout::outline(ui, output, &self.find.matches(&buffer.text), theme::WARNING);
        if !response.has_focus() && !buffer.selection.is_empty() && !buffer.spans_lines() {
            layout::outline(ui, output, std::slice::from_ref(&buffer.selection), theme::ACCENT);
        }
        if let Some(pair) =
            highlighting.brackets_at(&buffer.text, buffer.selection.end).filter(|_| response.has_focus())
        {
            layout::outline(ui, output, &pair.map(|byte| byte..byte + 1), theme::FAINT);
        }
        self.pointer.explain(output, highlighting, if buffer.text == state.shown().text { problems } else { &[] });
        if response.clicked() && ui.input(|input| input.modifiers.command) {
            self.chosen.push(Action::GoToDefinition);
        }
        response.context_menu(|ui| {
            if actions::menu(ui, &self.undo, !buffer.selection.is_empty(), &mut self.chosen) {
                response.request_focus();
            }
        });
        if !self.chosen.is_empty() {
            ui.ctx().request_repaint();
        }

        let has_typed = ui.input(|input| input.events.iter().any(|event| matches!(event, Event::Text(_))));
        if response.changed() && (has_typed || self.completion.is_open()) {
            self.completion.suggest(buffer, highlighting, state.dialect_of(state.shown()), false);
        }
        self.completion.follow(buffer);
        if self.completion.is_open() {
            let corner = layout::rect_of(output, buffer.selection.clone()).left_bottom();
            if self.completion.show(ui, corner, buffer) {
                response.request_focus();
                return true;
            }
            if !response.has_focus() && !ui.input(|input| input.pointer.any_down()) {
                self.completion.close();
            }
        }
        self.pointer.handle(ui, output, highlighting, buffer)
    }
}

fn within(text: &str, bytes: &Range<usize>) -> Range<usize> {
    text.floor_char_boundary(bytes.start)..text.floor_char_boundary(bytes.end)
}

/// The bytes that are selected in a text box.
fn selection(ui: &Ui, id: Id, text: &str) -> Range<usize> {
    let range = TextEditState::load(ui.ctx(), id).and_then(|state| state.cursor.char_range()).unwrap_or_default();
    let [start, end] = range.sorted_cursors().map(|cursor| byte_of(text, cursor.index.into()));
    start..end
}

fn select(ui: &Ui, id: Id, text: &str, bytes: Range<usize>) {
    let [start, end] = [bytes.start, bytes.end].map(|byte| CCursor::new(character_of(text, byte)));
    let mut state = TextEditState::load(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(start, end)));
    state.store(ui.ctx(), id);
}
