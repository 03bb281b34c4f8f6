//! What the editor can be asked to do, by a key or from its context menu.

use egui::{Button, Event, Key, KeyboardShortcut, Modifiers, Ui, ViewportCommand};
use florigen_growth::Dialect;

use super::buffer::{Buffer, indent_unit};
use super::undo::Undo;
use crate::keys;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    Undo,
    Redo,
    Find,
    Replace,
    ToggleComment,
    Indent,
    Outdent,
    GoToDefinition,
    Complete,
}

const fn shortcut(modifiers: Modifiers, key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(modifiers, key)
}

/// Each action with its label and its shortcut, in the menu's order.
const ACTIONS: [(Action, &str, KeyboardShortcut); 9] = [
    (Action::Undo, "Undo", keys::UNDO),
    (Action::Redo, "Redo", keys::REDO),
    (Action::Find, "Find…", shortcut(Modifiers::COMMAND, Key::F)),
    // Cmd+H hides a program on a Mac, so this is Ctrl everywhere.
    (Action::Replace, "Replace…", shortcut(Modifiers::CTRL, Key::H)),
    (Action::ToggleComment, "Toggle comment", shortcut(Modifiers::COMMAND, Key::Slash)),
    (Action::Indent, "Indent", shortcut(Modifiers::NONE, Key::Tab)),
    (Action::Outdent, "Outdent", shortcut(Modifiers::SHIFT, Key::Tab)),
    (Action::GoToDefinition, "Go to definition", shortcut(Modifiers::NONE, Key::F12)),
    (Action::Complete, "Complete", shortcut(Modifiers::CTRL, Key::Space)),
];

/// Takes the editor's keys from the input. Those that only insert text become that text, and so keep their place among
/// the other keys of the frame.
pub(super) fn take_keys(ui: &Ui, has_focus: bool, buffer: &Buffer, dialect: Dialect) -> Vec<Action> {
    let mut actions = Vec::new();
    let is_mac = ui.ctx().os().is_mac();
    let take = |event: &mut Event| {
        let &mut Event::Key { key, modifiers, pressed: true, .. } = event else { return true };
        // Some layouts need Shift for a slash.
        let modifiers = Modifiers { shift: modifiers.shift && key != Key::Slash, ..modifiers };
        let is_pressed = |keys: &KeyboardShortcut| keys.logical_key == key && modifiers.matches_exact(keys.modifiers);
        let action = match ACTIONS.iter().find(|(.., keys)| is_pressed(keys)) {
            None if modifiers.command && key == Key::Y => Some(Action::Redo),
            found => found.map(|&(action, ..)| action),
        };
        match action {
            Some(action @ (Action::Find | Action::Replace)) => actions.push(action),
            _ if !has_focus => return true,
            Some(Action::Indent) if !buffer.spans_lines() => {
                *event = Event::Paste(indent_unit(dialect).to_owned());
                return true;
            }
            Some(action) => actions.push(action),
            None if key == Key::Enter && modifiers.is_none() => {
                *event = Event::Paste(format!("\n{}", buffer.next_indentation(dialect)));
                return true;
            }
            // These delete text as in Emacs, which only a Mac's users expect.
            None => return is_mac || !(modifiers.ctrl && matches!(key, Key::K | Key::U | Key::W)),
        }
        false
    };
    ui.input_mut(|input| input.events.retain_mut(take));
    actions
}

/// The context menu's entries. True if one was chosen, after which the text should have the keyboard again.
pub(super) fn menu(ui: &mut Ui, undo: &Undo, has_selection: bool, actions: &mut Vec<Action>) -> bool {
    let mut entry = |label: &str, keys: KeyboardShortcut, is_enabled: bool| {
        let button = Button::new(label).shortcut_text(ui.ctx().format_shortcut(&keys));
        ui.add_enabled(is_enabled, button).clicked()
    };
    let clipboard = [
        ("Cut", Key::X, has_selection, ViewportCommand::RequestCut),
        ("Copy", Key::C, has_selection, ViewportCommand::RequestCopy),
        ("Paste", Key::V, true, ViewportCommand::RequestPaste),
    ];
    let mut request = None;
    for (label, key, is_enabled, command) in clipboard {
        if entry(label, shortcut(Modifiers::COMMAND, key), is_enabled) {
            request = Some(command);
        }
    }
    for (action, label, keys) in ACTIONS {
        let is_enabled = !matches!(action, Action::Undo | Action::Redo) || undo.can_step(action == Action::Redo);
        actions.extend(entry(label, keys, is_enabled).then_some(action));
    }
    let is_chosen = request.is_some() || !actions.is_empty();
    if let Some(request) = request {
        ui.ctx().send_viewport_cmd(request);
    }
    is_chosen
}
