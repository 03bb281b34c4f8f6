//! What each module means to the turtle.

use crate::pose::Axis;
use crate::{Setup, Surface};

#[derive(Clone, Copy, Debug)]
pub(super) enum Command {
    Nothing,
    /// In cpfg, the start of a command that is spelt with several modules.
    Prefix,
    Forward {
        draws: bool,
        adds_vertex: bool,
    },
    Rotate(Axis, f32),
    TurnAround,
    Push,
    Pop,
    Width {
        widens: bool,
    },
    Colour {
        back: bool,
        step: i32,
    },
    Elasticity,
    OpenPolygon,
    Vertex,
    ClosePolygon,
    Surface(Surface),
    Query(char),
    EnterSystem,
    LeaveSystem,
    /// One that starts with `@`, or an undeclared surface. All of these end a taper.
    Extended(Extended),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Extended {
    Nothing,
    Level,
    MoveTo,
    SetHeading,
    RecordFrame,
    Untwist,
    SetScale,
    MultiplyScale(i32),
    Sides,
    Sphere,
    Disc { upright: bool },
    Ring { upright: bool },
    Label,
    Weight,
    Texture,
    Colour { step: i32 },
    SetElasticity,
    StepElasticity(f32),
    Contour,
    StartTube,
    ContinueTube { ends: bool },
    AxisTangents,
    RadiusTangents,
    StartPatch,
    PatchPoint,
    DrawPatch,
}

/// The meaning of each symbol of one model.
pub struct Commands {
    pub(super) by_symbol: Vec<Command>,
    /// Each symbol's first letter, for spelling out cpfg's commands.
    pub(super) letters: Vec<char>,
    /// Whether each symbol is a query, or in cpfg could end one.
    pub(super) may_ask: Vec<bool>,
    pub(super) shortcuts: Vec<Shortcut>,
}

/// What the most common commands need, in one small read. At most one flag is set.
#[derive(Clone, Copy)]
pub(super) struct Shortcut {
    pub flags: u8,
    pub axis: Axis,
    pub sign: f32,
}

impl Shortcut {
    pub const ROTATES: u8 = 1;
    pub const PUSHES: u8 = 2;
    pub const POPS: u8 = 4;
    pub const IS_IDLE: u8 = 8;
    pub const NONE: Self = Self { flags: 0, axis: Axis::Turn, sign: 1.0 };

    fn of(command: &Command) -> Self {
        match *command {
            Command::Rotate(axis, sign) => Self { flags: Self::ROTATES, axis, sign },
            Command::Push => Self { flags: Self::PUSHES, ..Self::NONE },
            Command::Pop => Self { flags: Self::POPS, ..Self::NONE },
            Command::Nothing | Command::Query(_) => Self { flags: Self::IS_IDLE, ..Self::NONE },
            _ => Self::NONE,
        }
    }
}

impl Commands {
    /// Whether the turtle does anything with this symbol's parameters.
    pub(super) fn is_command(&self, symbol: u16) -> bool {
        !matches!(self.by_symbol[usize::from(symbol)], Command::Nothing | Command::Query(_))
    }

    /// `modules` gives each symbol's name and number of parameters, in order.
    pub fn new<'a>(modules: impl Iterator<Item = (&'a str, usize)>, setup: &Setup) -> Self {
        let (by_symbol, letters): (Vec<Command>, Vec<char>) =
            modules.map(|(name, arity)| (named(name, arity, setup), name.chars().next().unwrap_or_default())).unzip();
        let shortcuts = by_symbol.iter().map(Shortcut::of).collect();
        let may_ask = |(command, &letter)| {
            matches!(command, &Command::Query(_)) || setup.conventions.spells_commands && "PHLUQs".contains(letter)
        };
        Self { may_ask: by_symbol.iter().zip(&letters).map(may_ask).collect(), by_symbol, letters, shortcuts }
    }
}

pub(super) fn named(name: &str, arity: usize, setup: &Setup) -> Command {
    let is_spelt = setup.conventions.spells_commands;
    match name {
        "F" => Command::Forward { draws: true, adds_vertex: true },
        "G" => Command::Forward { draws: true, adds_vertex: false },
        "f" => Command::Forward { draws: false, adds_vertex: true },
        "g" => Command::Forward { draws: false, adds_vertex: false },
        "+" => Command::Rotate(Axis::Turn, 1.0),
        "-" => Command::Rotate(Axis::Turn, -1.0),
        "&" => Command::Rotate(Axis::Pitch, 1.0),
        "^" => Command::Rotate(Axis::Pitch, -1.0),
        "/" => Command::Rotate(Axis::Roll, 1.0),
        "\\" => Command::Rotate(Axis::Roll, -1.0),
        "|" => Command::TurnAround,
        "[" => Command::Push,
        "]" => Command::Pop,
        "#" => Command::Width { widens: true },
        "!" => Command::Width { widens: false },
        ";" => Command::Colour { back: false, step: 1 },
        "'" if !is_spelt => Command::Colour { back: false, step: 1 },
        "," => Command::Colour { back: false, step: -1 },
        "_" => Command::Elasticity,
        "{" => Command::OpenPolygon,
        "." => Command::Vertex,
        "}" => Command::ClosePolygon,
        "?" if is_spelt && arity > 0 => Command::EnterSystem,
        "$" if is_spelt => Command::LeaveSystem,
        "$" => Command::Extended(Extended::Level),
        "@" | "~" | "?" | "@G" | "@T" | "@P" | "@b" if is_spelt => Command::Prefix,
        "@D" if is_spelt && arity == 0 => Command::Prefix,
        "?P" | "?H" | "?L" | "?U" | "?Q" => Command::Query(name.chars().last().unwrap_or_default()),
        _ => match name.strip_prefix('~').and_then(|surface| setup.surfaces.get(surface)) {
            Some(surface) => Command::Surface(*surface),
            None if name.starts_with(['@', '~']) => Command::Extended(extended(name)),
            None => Command::Nothing,
        },
    }
}

fn extended(name: &str) -> Extended {
    match name {
        "@v" => Extended::Level,
        "@M" => Extended::MoveTo,
        "@R" => Extended::SetHeading,
        "@Tf" => Extended::RecordFrame,
        "@Tp" => Extended::Untwist,
        "@D" => Extended::SetScale,
        "@Di" => Extended::MultiplyScale(1),
        "@Dd" => Extended::MultiplyScale(-1),
        "@!" => Extended::Sides,
        "@O" => Extended::Sphere,
        "@c" => Extended::Disc { upright: false },
        "@o" => Extended::Disc { upright: true },
        "@bc" => Extended::Ring { upright: false },
        "@bo" => Extended::Ring { upright: true },
        "@W" => Extended::Weight,
        "@L" => Extended::Label,
        "@Tx" => Extended::Texture,
        "@;" => Extended::Colour { step: 1 },
        "@," => Extended::Colour { step: -1 },
        "@Ts" => Extended::SetElasticity,
        "@Ti" => Extended::StepElasticity(1.0),
        "@Td" => Extended::StepElasticity(-1.0),
        "@#" => Extended::Contour,
        "@Gs" => Extended::StartTube,
        "@Gc" => Extended::ContinueTube { ends: false },
        "@Ge" => Extended::ContinueTube { ends: true },
        "@Gt" => Extended::AxisTangents,
        "@Gr" => Extended::RadiusTangents,
        "@PS" => Extended::StartPatch,
        "@PC" => Extended::PatchPoint,
        "@PD" => Extended::DrawPatch,
        _ => Extended::Nothing,
    }
}
