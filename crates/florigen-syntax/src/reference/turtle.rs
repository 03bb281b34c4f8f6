//! The turtle's commands. A new one needs a row here and an arm in the turtle's `walk/command.rs`.

use std::sync::LazyLock;

use super::Help;

/// What a command changes, for telling whether an edit to it can change how a plant grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// Where the turtle is, or what it draws.
    Form,
    /// The width of stems, or where their taper ends.
    Width,
    /// Only the material.
    Colour,
}

/// Makes the enum and its table from the same rows, so that neither can lack an entry.
macro_rules! commands {
    ($($variant:ident $name:literal $parameters:literal $aspect:ident $help:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TurtleCommand {
            $(#[doc = $help] $variant,)*
        }

        impl TurtleCommand {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub fn aspect(self) -> Aspect {
                match self {
                    $(Self::$variant => Aspect::$aspect,)*
                }
            }

            pub fn help(self) -> Help {
                match self {
                    $(Self::$variant => Help { usage: concat!($name, $parameters), text: $help },)*
                }
            }
        }
    };
}

commands! {
    Draw             "F"   "(length)"            Form   "Draws a segment. In a polygon, it also adds a corner";
    DrawOnly         "G"   "(length)"            Form   "Draws a segment, and adds no corner to a polygon";
    Move             "f"   "(length)"            Form   "Moves without drawing. In a polygon, it adds a corner";
    MoveOnly         "g"   "(length)"            Form   "Moves without drawing, and adds no corner to a polygon";
    TurnLeft         "+"   "(degrees)"           Form   "Turns left";
    TurnRight        "-"   "(degrees)"           Form   "Turns right";
    PitchDown        "&"   "(degrees)"           Form   "Pitches towards the up vector, as a leaf leaves its stem";
    PitchUp          "^"   "(degrees)"           Form   "Pitches away from the up vector";
    RollRight        "/"   "(degrees)"           Form   "Rolls about the heading";
    RollLeft         "\\"  "(degrees)"           Form   "Rolls about the heading, the other way";
    TurnAround       "|"   ""                    Form   "Turns around";
    Push             "["   ""                    Form   "Starts a branch";
    Pop              "]"   ""                    Form   "Goes back to where the branch started";
    Dollar           "$"   ""                    Form   "Rolls until left is level. In cpfg, ends a sub-L-system";
    Level            "@v"  ""                    Form   "Rolls until left is level, so that a blade faces the sky";
    MoveTo           "@M"  "(x, y, z)"           Form   "Goes to a point";
    SetHeading       "@R"  "(x, y, z)"           Form   "Sets the heading; three more numbers set the up vector";
    RecordFrame      "@Tf" ""                    Form   "Notes the present roll";
    Untwist          "@Tp" ""                    Form   "Undoes any roll since `@Tf` or the last segment";
    AskPosition      "?P"  "(x, y, z)"           Form   "Receives the turtle's position before each step";
    AskHeading       "?H"  "(x, y, z)"           Form   "Receives the turtle's heading before each step";
    AskLeft          "?L"  "(x, y, z)"           Form   "Receives the turtle's left vector before each step";
    AskUp            "?U"  "(x, y, z)"           Form   "Receives the turtle's up vector before each step";
    AskEnvironment   "?E"  "(answer, …)"         Form   "Receives the answer of each `environment:` before each step";
    Weight           "@W"  "(weight)"            Form   "Hangs a weight here, in a model with mechanics";
    Narrow           "!"   "(width)"             Width  "Sets the diameter of stems, or with no number narrows it";
    Widen            "#"   "(width)"             Width  "Sets the diameter of stems, or with no number widens it";
    Material         ";"   "(material)"          Colour "Selects a material, or with (a, b, t) a mix of two";
    NextMaterial     "'"   ""                    Colour "Goes on to the next material";
    PreviousMaterial ","   ""                    Colour "Goes back to the material before";
    BackMaterial     "@;"  "(material)"          Width  "Selects the material of undersides";
    PreviousBack     "@,"  ""                    Width  "Goes back to the material before, for undersides";
    Texture          "@Tx" "(number)"            Form   "Selects one of a cpfg view file's textures; 0 is none";
    SetScale         "@D"  "(scale)"             Form   "Sets the scale of lengths and widths";
    MultiplyScale    "@Di" "(factor)"            Form   "Multiplies the scale";
    DivideScale      "@Dd" "(factor)"            Form   "Divides the scale";
    Sides            "@!"  "(sides)"             Form   "Sets the sides of tubes, and of stems if 6 or fewer";
    Elasticity       "_"   "(elasticity)"        Form   "Sets the elasticity of the first tropism";
    SetElasticity    "@Ts" "(tropism, value)"    Form   "Sets the elasticity of a tropism or torque, counted from 1";
    RaiseElasticity  "@Ti" "(tropism, change)"   Form   "Raises the elasticity of a tropism or torque";
    LowerElasticity  "@Td" "(tropism, change)"   Form   "Lowers the elasticity of a tropism or torque";
    Sphere           "@O"  "(diameter)"          Form   "Draws a sphere";
    Disc             "@c"  "(diameter)"          Form   "Draws a disc in the plane of the heading and the left vector";
    UprightDisc      "@o"  "(diameter)"          Form   "Draws a disc parallel to the xy plane";
    Ring             "@bc" "(diameter)"          Form   "Draws a ring in the plane of the heading and the left vector";
    UprightRing      "@bo" "(diameter)"          Form   "Draws a ring parallel to the xy plane";
    Label            "@L"  "(\"format\", value)" Form   "Writes a label here";
    OpenPolygon      "{"   ""                    Form   "Opens a polygon, or with (kind, strips) a tube";
    Vertex           "."   ""                    Form   "Adds a corner to the open polygon";
    ClosePolygon     "}"   ""                    Form   "Fills the open polygon";
    StartPatch       "@PS" "(id, basis)"         Form   "Starts a bicubic patch: 1 Bézier, 2 B-spline, 3 Catmull-Rom";
    PatchPoint       "@PC" "(id, row, column)"   Form   "Puts one of a patch's 16 control points here";
    DrawPatch        "@PD" "(id, rows, columns)" Form   "Draws a patch";
    StartTube        "@Gs" ""                    Form   "Starts a tube here";
    ContinueTube     "@Gc" "(strips)"            Form   "Continues the tube to here";
    EndTube          "@Ge" "(strips)"            Form   "Continues the tube to here, and ends it";
    Contour          "@#"  "(contour)"           Form   "Selects the tube's cross-section; with none, the circle";
    AxisTangents     "@Gt" "(in, out)"           Form   "How far a tube follows the heading on each side of a point";
    RadiusTangents   "@Gr" "(a, p, b, q)"        Form   "The angle and length of a tube's profile, arriving and leaving";
}

impl TurtleCommand {
    /// The commands whose names are more than one character.
    pub fn long() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|command| command.name().len() > 1)
    }

    /// The long command with the longest name for which `starts_with` holds, so `@Di` rather than `@D`.
    pub fn longest(mut starts_with: impl FnMut(&str) -> bool) -> Option<Self> {
        Self::long().filter(|command| starts_with(command.name())).max_by_key(|command| command.name().len())
    }

    /// Whether the name of a command goes on after `letters`.
    pub fn is_prefix(letters: &str) -> bool {
        // The turtle asks this for each letter that a cpfg model spells, so it must not search the whole table.
        static PREFIXES: LazyLock<Vec<&str>> = LazyLock::new(|| {
            let names = TurtleCommand::long().map(TurtleCommand::name);
            let mut prefixes: Vec<&str> = names.flat_map(|name| (1..name.len()).map(|end| &name[..end])).collect();
            prefixes.sort_unstable();
            prefixes.dedup();
            prefixes
        });
        PREFIXES.iter().any(|prefix| prefix.bytes().eq(letters.bytes()))
    }
}
