//! The syntax tree that both dialects parse into.

mod expr;

pub use self::expr::{Expr, ExprKind, Operator, operand_array};
use crate::{Dialect, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Grammar {
    pub dialect: Dialect,
    /// The first is the main one; the others are cpfg's sub-L-systems.
    pub systems: Vec<System>,
    /// Quoted literals in file order. An expression refers to one by its position.
    pub texts: Vec<String>,
    pub params: Vec<Param>,
    pub definitions: Vec<Definition>,
    pub modules: Vec<Name>,
    pub declarations: Vec<Declaration>,
    /// What the lines that did not parse would have declared.
    pub faulty_names: Vec<String>,
}

impl Grammar {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            systems: Vec::new(),
            texts: Vec::new(),
            params: Vec::new(),
            definitions: Vec::new(),
            modules: Vec::new(),
            declarations: Vec::new(),
            faulty_names: Vec::new(),
        }
    }
}

/// A number that the user may set from outside: a `param`, or a numeric `#define`.
#[derive(Clone, Debug)]
pub struct Param {
    pub name: Name,
    pub value: f64,
    pub value_span: Span,
    pub range: Option<(f64, f64)>,
    pub step: Option<f64>,
    /// Whether every number in the declaration was written as a whole number.
    pub whole: bool,
    /// Names for the values 0, 1, 2…
    pub choices: Vec<Name>,
    /// An `input`: a variable that events can change while the plant grows.
    pub is_live: bool,
}

/// A `const`, or a `function` if it has formals.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub formals: Option<Vec<Name>>,
    pub body: Expr,
}

/// A `.lsys` line that describes appearance or data: `material stem = #4f7d32 gloss 0.2`.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    /// The declared name, or the keyword for a setting such as `camera:`.
    pub name: Name,
    pub values: Vec<Value>,
    pub fields: Vec<(Name, Option<Value>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Material,
    Curve,
    Contour,
    Patch,
    Blade,
    Solid,
    Surface,
    Plant,
    Obstacle,
    Enclosure,
    Environment,
    Mechanics,
    Angle,
    Width,
    WidthIncrement,
    Length,
    LineStyle,
    Tropism,
    Torque,
    Camera,
    Light,
    Backdrop,
    Ground,
    Shot,
    Wind,
}

#[derive(Clone, Debug)]
pub enum Value {
    Number(Expr),
    Point(Vec<Expr>, Span),
    Colour([u8; 4], Span),
    Text(String, Span),
}

impl Value {
    pub fn span(&self) -> Span {
        match self {
            Value::Number(expr) => expr.span,
            Value::Point(_, span) | Value::Colour(_, span) | Value::Text(_, span) => *span,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct System {
    pub label: Option<Name>,
    pub derivation_length: Option<Expr>,
    pub seed: Option<Expr>,
    pub filter: Option<Filter>,
    pub ring: bool,
    /// What it rewrites, if not a string, and the line that says so.
    pub topology: Option<(Topology, Span)>,
    pub context_first: bool,
    pub variables: Vec<Variable>,
    pub start: Vec<Statement>,
    pub start_each: Vec<Statement>,
    pub end_each: Vec<Statement>,
    pub end: Vec<Statement>,
    pub axiom: Option<Vec<Module>>,
    pub tables: Vec<Name>,
    pub table_choice: Option<Expr>,
    pub productions: Vec<Production>,
    pub decomposition: Section,
    pub homomorphism: Section,
    /// Productions for the modules that the user selects.
    pub interaction: Vec<Production>,
    pub stages: Vec<Stage>,
}

/// `stage buds = Flower : age < 4`
#[derive(Clone, Debug)]
pub struct Stage {
    pub name: Name,
    /// What a module must match, as a production with no successor.
    pub test: Production,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topology {
    Map,
    Triangles,
}

impl System {
    pub fn all_productions(&self) -> impl Iterator<Item = &Production> {
        [&self.productions, &self.decomposition.productions, &self.homomorphism.productions, &self.interaction]
            .into_iter()
            .flatten()
    }

    /// Every module of the axiom and of the successors.
    pub fn modules(&self) -> impl Iterator<Item = &Module> {
        self.axiom.iter().flatten().chain(self.all_productions().flat_map(|production| &production.successor))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Section {
    pub maximum_depth: Option<Expr>,
    pub seed: Option<Expr>,
    pub warnings: bool,
    pub productions: Vec<Production>,
}

/// An `ignore:` or a `consider:` list.
#[derive(Clone, Debug)]
pub struct Filter {
    pub consider: bool,
    pub modules: Vec<Name>,
}

/// A declared global: a scalar, or an array if it has dimensions.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub dimensions: Vec<Expr>,
    pub initial: Vec<Expr>,
    pub external: bool,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub left: Vec<Pattern>,
    pub predecessor: Vec<Pattern>,
    pub right: Vec<Pattern>,
    pub before: Vec<Statement>,
    pub condition: Option<Expr>,
    pub after: Vec<Statement>,
    pub successor: Vec<Module>,
    pub weight: Option<Expr>,
    /// The position in [`System::tables`]; `None` applies under every table.
    pub table: Option<usize>,
    /// Everything before the arrow.
    pub span: Span,
    pub whole_span: Span,
}

impl Production {
    /// Its predecessor and its contexts.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.predecessor.iter().chain(&self.left).chain(&self.right)
    }
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub name: Name,
    pub formals: Vec<Name>,
    /// The place of its name and its formals.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Name,
    pub arguments: Vec<Expr>,
    /// The place of its name and its arguments.
    pub span: Span,
}

impl Module {
    /// These two enclose the modules of a `repeat`; the first has its count and its counter as arguments.
    pub const REPEAT: &str = "(";
    pub const END_REPEAT: &str = ")";

    /// The name that counts the rounds, if this starts a `repeat` that has one.
    pub fn counter(&self) -> Option<&Name> {
        match &self.arguments.get(1)?.kind {
            ExprKind::Variable(name, _) if self.name.text == Self::REPEAT => Some(name),
            _ => None,
        }
    }
}

/// A block is a flat list, in which an `If` or a `While` governs the statements up to its `End`.
#[derive(Clone, Debug)]
pub enum Statement {
    Assign {
        target: Name,
        subscripts: Vec<Expr>,
        value: Expr,
    },
    Evaluate(Expr),
    If(Expr),
    Else,
    /// A `do … while` too has its condition before its body.
    While {
        condition: Expr,
        at_least_once: bool,
    },
    End,
}
