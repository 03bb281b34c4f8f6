//! Everything that the user can ask of the viewer.

use std::path::PathBuf;

use florigen_film::Look;
use florigen_growth::Forces;
use florigen_render::{Camera, Quality};
use glam::{Vec2, Vec3};

use super::filming::RecordingForm;
use super::focus::Intent;
use super::jobs::Task;
use super::overrides::NewText;
use super::templates::Template;
use super::touch::Tool;

#[derive(Clone, Debug)]
pub(super) enum Command {
    File(FileCommand),
    Time(TimeCommand),
    Touch(TouchCommand),
    Camera(CameraCommand),
    Film(FilmCommand),
    Edit(NewText),
    /// `None` goes back to the value in the text.
    SetParameter(String, Option<String>),
    /// Goes back to the text's values and seed.
    ResetOverrides,
    /// Writes the sliders' values and the seed into the text.
    KeepOverrides,
    SetSeed(u64),
    /// Chooses an L-system in a file that holds several.
    SetSystem(String),
    Reroll,
    SetForces(Option<Forces>),

    Resize([u32; 2], f32),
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
    SaveEvents,
    /// Puts one of the model's files in the editor.
    Show(PathBuf),
    KeepEdits,
    LoadFromDisk,
    WriteModelFiles,
}

/// What a file is being chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A model to open.
    Open,
    /// A vlab object to open.
    OpenFolder,
    /// A copy of the model.
    SaveAs,
    /// A still or a film.
    Recording,
    /// The plant on show, in the format that has this extension.
    Export(&'static str),
    /// An animation of the plant's growth, for another program.
    ExportGrowth,
    /// A table of the counts of modules.
    Counts,
    /// Events to replay.
    OpenEvents,
    /// The user's events.
    SaveEvents,
}

impl Purpose {
    pub(super) fn title(self) -> &'static str {
        match self {
            Purpose::Open => "Open a model",
            Purpose::OpenFolder => "Open a vlab object",
            Purpose::SaveAs => "Save the model as",
            Purpose::Recording => "Record to",
            Purpose::Export(_) => "Export the plant as",
            Purpose::ExportGrowth => "Export the growth as",
            Purpose::Counts => "Save the counts as",
            Purpose::OpenEvents => "Open events",
            Purpose::SaveEvents => "Save the events as",
        }
    }

    pub(super) fn writes(self) -> bool {
        !matches!(self, Purpose::Open | Purpose::OpenFolder | Purpose::OpenEvents)
    }
}

/// Something that would take the text out of the editor.
#[derive(Clone, Debug)]
pub(super) enum Departure {
    Open(PathBuf),
    New(&'static Template),
    Quit,
}

/// An answer to the question in hand.
#[derive(Clone, Copy, Debug)]
pub(super) enum Resolution {
    Save,
    Discard,
    Overwrite,
    Recover,
    DropDraft,
    QuitAfterJob,
    AbandonJob,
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

#[derive(Clone, Copy, Debug)]
pub(super) enum CameraCommand {
    Move(Camera),
    FramePlant,
    /// Frames the whole plant if nothing is selected.
    FrameSelection,
    Follow(bool),
    Reset,
}

/// Shots are numbered as in [`Model::shots`](florigen_growth::Model::shots).
#[derive(Clone, Debug)]
pub(super) enum FilmCommand {
    /// Enters the recording mode, or leaves it.
    Toggle,
    Fill(Box<RecordingForm>),
    /// Sets the in or the out mark to the time on show.
    Mark {
        is_out: bool,
    },
    SetLens {
        aperture: f32,
        focus: Option<Vec3>,
    },
    SetShot,
    MoveShot(usize, f64),
    DeleteShot(usize),
    SaveView,
    /// It goes into the text when the slider is let go.
    SetWind {
        strength: f32,
        is_released: bool,
    },
}

/// Positions are measured as in [`Interaction`](super::touch::Interaction).
#[derive(Clone, Debug)]
pub(super) enum TouchCommand {
    SetTool(Tool),
    Point(Option<Vec2>),
    PlaceCursor(Option<usize>),
    Click { at: Vec2, adds: bool },
    Grab(Vec2),
    Drag { to: Vec2, is_released: bool },
    Deselect,
    ActOnSelection(Intent),
    SetInput(String, f64),
    DeleteEvent(usize),
    ClearEvents,
    Undo,
    Redo,
}

impl From<TouchCommand> for Command {
    fn from(command: TouchCommand) -> Self {
        Command::Touch(command)
    }
}

impl From<CameraCommand> for Command {
    fn from(command: CameraCommand) -> Self {
        Command::Camera(command)
    }
}

impl From<FilmCommand> for Command {
    fn from(command: FilmCommand) -> Self {
        Command::Film(command)
    }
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
