//! The keyboard.

mod accents;

use egui::{Key, KeyboardShortcut, Modifiers};

pub(super) use self::accents::separate_accents;
use super::Purpose;
use super::command::{CameraCommand, Command, Departure, FileCommand, FilmCommand, TimeCommand, TouchCommand};
use super::focus::Intent;
use super::panels::OpenPanels;
use super::state::State;

const fn with_command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

pub(super) const OPEN: KeyboardShortcut = with_command(Key::O);
pub(super) const SAVE: KeyboardShortcut = with_command(Key::S);
pub(super) const SAVE_AS: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::S);
pub(super) const GALLERY: KeyboardShortcut = with_command(Key::G);
pub(super) const RECORD: KeyboardShortcut = with_command(Key::R);
pub(super) const UNDO: KeyboardShortcut = with_command(Key::Z);
pub(super) const REDO: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z);
pub(super) const QUIT: KeyboardShortcut = with_command(Key::Q);

pub(super) fn read(ctx: &egui::Context, state: &State, open: &mut OpenPanels, commands: &mut Vec<Command>) {
    if state.prompt.is_some() {
        return;
    }
    let plain = |key| KeyboardShortcut::new(Modifiers::NONE, key);
    let shifted = |key| KeyboardShortcut::new(Modifiers::SHIFT, key);
    // A shortcut with Shift comes before the same one without, which would match it too.
    let anywhere: [(KeyboardShortcut, Command); 5] = [
        (SAVE_AS, FileCommand::Choose(Purpose::SaveAs).into()),
        (SAVE, FileCommand::Save.into()),
        (OPEN, FileCommand::Choose(Purpose::Open).into()),
        (RECORD, FilmCommand::Toggle.into()),
        (QUIT, FileCommand::Leave(Departure::Quit).into()),
    ];
    let outside_text: [(KeyboardShortcut, Command); 18] = [
        (REDO, TouchCommand::Redo.into()),
        (with_command(Key::Y), TouchCommand::Redo.into()),
        (UNDO, TouchCommand::Undo.into()),
        (plain(Key::Delete), TouchCommand::ActOnSelection(Intent::Prune).into()),
        (plain(Key::D), TouchCommand::ActOnSelection(Intent::Derive).into()),
        (shifted(Key::ArrowLeft), TimeCommand::JumpToStage { forwards: false }.into()),
        (shifted(Key::ArrowRight), TimeCommand::JumpToStage { forwards: true }.into()),
        (shifted(Key::F), CameraCommand::Reset.into()),
        (plain(Key::Space), TimeCommand::TogglePlay.into()),
        (plain(Key::ArrowLeft), TimeCommand::Step { forwards: false }.into()),
        (plain(Key::ArrowRight), TimeCommand::Step { forwards: true }.into()),
        (plain(Key::Home), TimeCommand::Seek(0.0).into()),
        (plain(Key::End), TimeCommand::Seek(f64::INFINITY).into()),
        (plain(Key::F), CameraCommand::FrameSelection.into()),
        (plain(Key::K), FilmCommand::SetShot.into()),
        (plain(Key::I), FilmCommand::Mark { is_out: false }.into()),
        (plain(Key::O), FilmCommand::Mark { is_out: true }.into()),
        (plain(Key::R), Command::Reroll),
    ];
    // The key that a Mac calls delete is Backspace.
    let mac_delete =
        ctx.os().is_mac().then(|| (plain(Key::Backspace), TouchCommand::ActOnSelection(Intent::Prune).into()));
    let outside_text = outside_text.into_iter().chain(mac_delete);
    let outside_text =
        outside_text.filter(|(_, command)| state.filming.is_open || !matches!(command, Command::Film(_)));
    let is_typing = ctx.egui_wants_keyboard_input();
    ctx.input_mut(|input| {
        for (shortcut, command) in anywhere.into_iter().chain(outside_text.filter(|_| !is_typing)) {
            commands.extend(std::iter::repeat_n(
                command,
                input.count_and_consume_key(shortcut.modifiers, shortcut.logical_key),
            ));
        }
        open.gallery ^= input.consume_shortcut(&GALLERY);
        open.help ^= input.consume_shortcut(&plain(Key::F1));
        open.layout.shows_statistics ^= input.consume_shortcut(&plain(Key::F3));
        // Escape is not consumed, since it also closes menus.
        commands.extend(input.key_pressed(Key::Escape).then_some(TouchCommand::Deselect.into()));
    });
    // Otherwise an arrow would also move the focus to a widget, which would take the next key.
    if !is_typing && commands.iter().any(|command| matches!(command, Command::Time(_))) {
        ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    }
}
