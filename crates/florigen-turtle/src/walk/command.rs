//! What each module means to the turtle.

use florigen_syntax::reference::{NamedFields, TurtleCommand};

use crate::pose::Axis;
use crate::setup::{Setup, Surface};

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
    Surface(Surface, NamedFields),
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
    /// Whether some command starts with `@` and each symbol's letter.
    pub(super) may_follow_at: Vec<bool>,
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
    pub fn is_command(&self, symbol: u16) -> bool {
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
        let may_ask = by_symbol.iter().zip(&letters).map(may_ask).collect();
        let after_at = |command: TurtleCommand| command.name().strip_prefix('@')?.chars().next();
        let after_at: Vec<char> = TurtleCommand::long().filter_map(after_at).collect();
        let may_follow_at = letters.iter().map(|letter| after_at.contains(letter)).collect();
        Self { may_ask, may_follow_at, by_symbol, letters, shortcuts }
    }
}

pub(super) fn named(name: &str, arity: usize, setup: &Setup) -> Command {
    if let Some(spelt) = spelt(name, arity).filter(|_| setup.conventions.spells_commands) {
        return spelt;
    }
    if let Some(command) = TurtleCommand::named(name) {
        return behaviour(command);
    }
    match NamedFields::of(name).and_then(|(shape, fields)| Some((setup.surfaces.get(shape)?, fields))) {
        Some((surface, fields)) => Command::Surface(*surface, fields),
        None if name.starts_with(['@', '~']) => Command::Extended(Extended::Nothing),
        None => Command::Nothing,
    }
}

/// What differs where every module is one letter, and longer commands are spelt out.
fn spelt(letters: &str, arity: usize) -> Option<Command> {
    Some(match letters {
        "'" => Command::Nothing,
        "?" if arity > 0 => Command::EnterSystem,
        "$" => Command::LeaveSystem,
        "~" => Command::Prefix,
        // `@D(k)` is a whole command, and a bare `@D` goes on to `@Di` or `@Dd`.
        "@D" if arity > 0 => return None,
        _ if TurtleCommand::is_prefix(letters) => Command::Prefix,
        _ => return None,
    })
}

fn behaviour(command: TurtleCommand) -> Command {
    use TurtleCommand as Named;
    let extended = Command::Extended;
    match command {
        Named::Draw => Command::Forward { draws: true, adds_vertex: true },
        Named::DrawOnly => Command::Forward { draws: true, adds_vertex: false },
        Named::Move => Command::Forward { draws: false, adds_vertex: true },
        Named::MoveOnly => Command::Forward { draws: false, adds_vertex: false },
        Named::TurnLeft => Command::Rotate(Axis::Turn, 1.0),
        Named::TurnRight => Command::Rotate(Axis::Turn, -1.0),
        Named::PitchDown => Command::Rotate(Axis::Pitch, 1.0),
        Named::PitchUp => Command::Rotate(Axis::Pitch, -1.0),
        Named::RollRight => Command::Rotate(Axis::Roll, 1.0),
        Named::RollLeft => Command::Rotate(Axis::Roll, -1.0),
        Named::TurnAround => Command::TurnAround,
        Named::Push => Command::Push,
        Named::Pop => Command::Pop,
        Named::Widen => Command::Width { widens: true },
        Named::Narrow => Command::Width { widens: false },
        Named::Material | Named::NextMaterial => Command::Colour { back: false, step: 1 },
        Named::PreviousMaterial => Command::Colour { back: false, step: -1 },
        Named::Elasticity => Command::Elasticity,
        Named::OpenPolygon => Command::OpenPolygon,
        Named::Vertex => Command::Vertex,
        Named::ClosePolygon => Command::ClosePolygon,
        Named::AskPosition => Command::Query('P'),
        Named::AskHeading => Command::Query('H'),
        Named::AskLeft => Command::Query('L'),
        Named::AskUp => Command::Query('U'),
        // The environment answers it, once the turtle has said where it is.
        Named::AskEnvironment => Command::Nothing,
        Named::Level | Named::Dollar => extended(Extended::Level),
        Named::MoveTo => extended(Extended::MoveTo),
        Named::SetHeading => extended(Extended::SetHeading),
        Named::RecordFrame => extended(Extended::RecordFrame),
        Named::Untwist => extended(Extended::Untwist),
        Named::SetScale => extended(Extended::SetScale),
        Named::MultiplyScale => extended(Extended::MultiplyScale(1)),
        Named::DivideScale => extended(Extended::MultiplyScale(-1)),
        Named::Sides => extended(Extended::Sides),
        Named::Sphere => extended(Extended::Sphere),
        Named::Disc => extended(Extended::Disc { upright: false }),
        Named::UprightDisc => extended(Extended::Disc { upright: true }),
        Named::Ring => extended(Extended::Ring { upright: false }),
        Named::UprightRing => extended(Extended::Ring { upright: true }),
        Named::Weight => extended(Extended::Weight),
        Named::Label => extended(Extended::Label),
        Named::Texture => extended(Extended::Texture),
        Named::BackMaterial => extended(Extended::Colour { step: 1 }),
        Named::PreviousBack => extended(Extended::Colour { step: -1 }),
        Named::SetElasticity => extended(Extended::SetElasticity),
        Named::RaiseElasticity => extended(Extended::StepElasticity(1.0)),
        Named::LowerElasticity => extended(Extended::StepElasticity(-1.0)),
        Named::Contour => extended(Extended::Contour),
        Named::StartTube => extended(Extended::StartTube),
        Named::ContinueTube => extended(Extended::ContinueTube { ends: false }),
        Named::EndTube => extended(Extended::ContinueTube { ends: true }),
        Named::AxisTangents => extended(Extended::AxisTangents),
        Named::RadiusTangents => extended(Extended::RadiusTangents),
        Named::StartPatch => extended(Extended::StartPatch),
        Named::PatchPoint => extended(Extended::PatchPoint),
        Named::DrawPatch => extended(Extended::DrawPatch),
    }
}
