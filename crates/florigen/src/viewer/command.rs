//! Everything that the user can ask of the viewer.

use std::path::PathBuf;

use florigen_render::{Camera, Quality};

use super::Purpose;
use super::jobs::Task;
use crate::look::Look;

#[derive(Clone, Debug)]
pub(super) enum Command {
    File(FileCommand),
    Time(TimeCommand),
    Edit(String),
    /// `None` goes back to the value in the text.
    SetParameter(String, Option<String>),
    ResetParameters,
    /// Writes the sliders' values into the text.
    KeepParameters,
    SetSeed(Option<u64>),
    Reroll,

    Resize([u32; 2], f32),
    MoveCamera(Camera),
    FramePlant,
    ResetCamera,
    SetLook(Look),
    /// `None` is automatic.
    SetQuality(Option<Quality>),

    Start(Task),
    CancelJob,
    DismissNotice,
}

#[derive(Clone, Debug)]
pub(super) enum FileCommand {
    /// Asks about unsaved text first.
    Leave(Departure),
    Resolve(Resolution),
    Choose(Purpose),
    Chosen(Purpose, PathBuf),
    Save,
    KeepEdits,
    LoadFromDisk,
    WriteModelFiles,
}

/// Something that would take the text out of the editor.
#[derive(Clone, Debug)]
pub(super) enum Departure {
    Open(PathBuf),
    Quit,
}

/// An answer to the question in hand.
#[derive(Clone, Copy, Debug)]
pub(super) enum Resolution {
    Save,
    Discard,
    Overwrite,
    Cancel,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum TimeCommand {
    Seek(f64),
    Step { forwards: bool },
    JumpToStage { forwards: bool },
    TogglePlay,
    SetLoop(bool),
    SetSpeed(f64),
}

impl From<FileCommand> for Command {
    fn from(command: FileCommand) -> Self {
        Command::File(command)
    }
}

impl From<TimeCommand> for Command {
    fn from(command: TimeCommand) -> Self {
        Command::Time(command)
    }
}
