//! A compiled model: productions indexed by symbol, with no names left in them.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use florigen_syntax::Span;
use florigen_syntax::companions::contour::SpaceCurve;
use florigen_syntax::companions::function::Function;

use crate::curve::Curve;
use crate::keys::KeyNeeds;
use crate::machine::code::{Array, Expr, Routine, Slot, Statement};
use crate::parts::Divisibility;
use crate::stages::{Form, NamedStage};
use crate::word::Position;
use crate::{Alphabet, Conventions, Symbol};

/// A compiled model, which any number of threads may run at once.
#[derive(Debug)]
pub struct Program {
    /// Its kinds of module.
    pub alphabet: Alphabet,
    pub(crate) conventions: Conventions,
    /// The number of steps that it takes, unless it stops itself.
    pub derivation_length: u32,
    /// The seed of its random numbers.
    pub seed: u64,
    /// Its quoted literals, which expressions refer to by position.
    pub texts: Vec<String>,
    /// The names of its tables of productions.
    pub tables: Vec<String>,
    /// Whether the turtle must walk the word before each step, to answer queries.
    pub has_queries: bool,
    /// Whether the model reads the drawing's bounds.
    pub reads_view: bool,
    /// Whether the seed matters.
    pub is_stochastic: bool,
    /// Where each production stands, by its number.
    pub production_spans: Vec<Span>,
    /// Where each production stands, with its successor and its weight.
    pub production_lines: Vec<Span>,
    /// Whether it draws random numbers that are hashes of keys.
    pub(crate) needs_keys: bool,
    pub(crate) key_needs: KeyNeeds,
    /// Whether `.l` random functions start from `seed` rather than from cpfg's fixed state.
    pub(crate) reseeded: bool,
    pub(crate) resumes_after_stop: bool,
    /// Whether it calls `stop`, and so may take fewer steps than it declares.
    pub may_stop: bool,
    pub(crate) axiom: Successor,
    pub(crate) systems: Vec<System>,
    /// By symbol; empty unless there are sub-L-systems.
    pub(crate) markers: Vec<Marker>,
    /// By symbol: its number of parameters, if a walk passes it to the turtle as it is.
    pub(crate) unmapped_arities: Vec<Option<u8>>,
    pub(crate) variables: usize,
    pub(crate) library: Library,
    /// `None` if its words must be read in order.
    pub(crate) parts: Option<Divisibility>,
    pub(crate) stages: Vec<NamedStage>,
    /// One for each production of a homomorphism.
    pub forms: Vec<Form>,
}

impl Program {
    /// Whether a homomorphism has a production for it.
    pub fn has_form(&self, symbol: Symbol) -> bool {
        self.systems.iter().any(|system| !system.homomorphism.rules.of(symbol).is_empty())
    }

    #[inline]
    pub(crate) fn marker(&self, symbol: Symbol) -> Marker {
        self.markers.get(usize::from(symbol)).copied().unwrap_or(Marker::None)
    }
}

/// What expressions refer to by number.
#[derive(Debug, Default)]
pub(crate) struct Library {
    pub arrays: Vec<Array>,
    pub routines: Vec<Routine>,
    pub curves: Vec<Curve>,
    pub functions: Vec<Function>,
    pub space_curves: Vec<SpaceCurve>,
    pub host_functions: Vec<HostFunction>,
    /// The content of each file that `fscanf` may read, by name.
    pub readable: Vec<(String, String)>,
    /// The places that run-time faults point to.
    pub sites: Vec<Span>,
}

/// A function that the program which runs a model lends it.
#[derive(Clone)]
pub struct HostFunction {
    /// The name that the model calls it by.
    pub name: String,
    /// Gives the value for a list of arguments.
    pub function: Arc<Lent>,
}

type Lent = dyn Fn(&[f64]) -> f64 + Send + Sync;

/// A function is known only by its address.
impl Hash for HostFunction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { name, function } = self;
        (name, Arc::as_ptr(function).cast::<()>()).hash(state);
    }
}

impl std::fmt::Debug for HostFunction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} at {:p}", self.name, Arc::as_ptr(&self.function).cast::<()>())
    }
}

/// A symbol's part in switching between sub-L-systems.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Marker {
    None,
    Enter,
    Leave,
}

#[derive(Debug, Default)]
pub(crate) struct System {
    pub label: Option<f32>,
    /// Whether every position draws a number from cpfg's stream.
    pub draws: bool,
    pub ring: bool,
    pub ignored: Vec<bool>,
    pub slots: Range<Slot>,
    pub globals: Vec<Global>,
    pub initialisers: Vec<Statement>,
    pub start: Vec<Statement>,
    pub start_each: Vec<Statement>,
    pub end_each: Vec<Statement>,
    pub end: Vec<Statement>,
    pub table_choice: Option<(Expr, u32)>,
    pub productions: Rules,
    pub interaction: Rules,
    pub decomposition: Expansion,
    pub homomorphism: Expansion,
}

#[derive(Debug)]
pub(crate) struct Global {
    pub name: String,
    pub slots: Range<Slot>,
    pub external: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Expansion {
    pub rules: Rules,
    pub maximum_depth: usize,
    pub at_limit: AtLimit,
    pub seed: Option<f64>,
    /// By symbol: its number of parameters, if no production here can replace it.
    pub final_arities: Vec<Option<u8>>,
}

/// What it means when a production still applies at the maximum depth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum AtLimit {
    #[default]
    Stop,
    Warn,
    /// No depth was asked for, so the expansion is a runaway.
    Fail,
}

#[derive(Debug, Default)]
pub(crate) struct Rules {
    /// Each symbol's productions, in the order that they are tried.
    by_symbol: Vec<Vec<Rule>>,
}

impl Rules {
    pub fn add(&mut self, rule: Rule) {
        let symbol = usize::from(rule.predecessor[0].symbol);
        if self.by_symbol.len() <= symbol {
            self.by_symbol.resize_with(symbol + 1, Vec::new);
        }
        let rules = &mut self.by_symbol[symbol];
        rules.insert(rules.partition_point(|earlier| earlier.rank <= rule.rank), rule);
    }

    #[inline]
    pub fn of(&self, symbol: Symbol) -> &[Rule] {
        self.by_symbol.get(usize::from(symbol)).map_or(&[], |rules| rules)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rule> {
        self.by_symbol.iter().flatten()
    }

    pub fn is_empty(&self) -> bool {
        self.by_symbol.is_empty()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Rule {
    pub number: u32,
    /// Lower ranks are tried first.
    pub rank: u8,
    pub table: Option<usize>,
    pub predecessor: Vec<Binding>,
    /// The parameters of the whole predecessor.
    pub arity: usize,
    /// The left context, with the nearest module first.
    pub left: Vec<Binding>,
    pub right: Vec<Probe>,
    /// Variables that start at 0 on each application.
    pub locals: Range<Slot>,
    pub before: Vec<Statement>,
    pub condition: Option<Expr>,
    pub after: Vec<Statement>,
    pub weight: Option<Expr>,
    /// Whether trying or applying it may draw a random number.
    pub draws: bool,
    pub successor: Successor,
}

impl Rule {
    /// The number of the productions that only add to a module's `age`, and stand nowhere in the text.
    pub const AGEING: u32 = u32::MAX;

    /// Its number, if the model's text has it.
    pub fn written_number(&self) -> Option<u32> {
        (self.number != Self::AGEING).then_some(self.number)
    }

    pub fn has_context(&self) -> bool {
        !self.left.is_empty() || !self.right.is_empty()
    }

    pub fn is_only_arithmetic(&self) -> bool {
        self.before.is_empty() && self.after.is_empty() && self.weight.is_none()
    }

    /// Whether applying it to one module could change what happens to another, or what is printed.
    pub fn has_effects(&self, program: &Program) -> bool {
        let counts = self.successor.repeats.iter().map(|repeat| &repeat.count);
        let mut expressions = self.condition.iter().chain(&self.weight).chain(&self.successor.arguments).chain(counts);
        let mut statements = self.before.iter().chain(&self.after);
        statements.any(|statement| statement.has_effects(&self.locals, program))
            || expressions.any(|expr| expr.has_effects(program))
    }

    pub fn always_applies(&self) -> bool {
        !self.has_context() && self.predecessor.len() == 1 && self.condition.is_none() && self.weight.is_none()
    }
}

/// A module to match, and the first of the variables that receive its parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub symbol: Symbol,
    pub slot: Slot,
}

/// One element of a right context.
#[derive(Debug)]
pub(crate) enum Probe {
    Module(Binding),
    /// cpfg's `=`: on to the end of the current branch.
    RestOfBranch,
    /// A side branch that starts with these, in `.lsys`.
    Branch(Vec<Probe>),
}

#[derive(Debug, Default)]
pub(crate) struct Successor {
    pub symbols: Vec<Symbol>,
    pub arguments: Vec<Expr>,
    /// The value of each argument that is a constant, and 0 for each other.
    pub constants: Vec<f32>,
    /// The position of each other argument, and of its module.
    pub computed: Vec<(usize, usize)>,
    /// What tells each module from its siblings, whatever else is added around it.
    pub tags: Vec<u64>,
    /// The module that carries on the predecessor's identity.
    pub heir: Option<usize>,
    /// Whether the heir takes on an age that its siblings do not.
    pub heir_alone_has_age: bool,
    /// These are in the order of the text, so each is followed by those within it.
    pub repeats: Vec<Repeat>,
}

/// A stretch of a successor that is written as often as an expression says.
#[derive(Debug)]
pub(crate) struct Repeat {
    pub count: Expr,
    /// Receives the number of each round.
    pub counter: Slot,
    pub site: u32,
    pub body: Range<Position>,
    /// How many others lie within it.
    pub inner: usize,
}

impl Successor {
    pub fn end(&self) -> Position {
        Position { module: self.symbols.len(), parameter: self.arguments.len() }
    }

    pub fn push(&mut self, symbol: Symbol, arguments: impl Iterator<Item = Expr>) {
        for argument in arguments {
            let constant = if let Expr::Constant(value) = argument { Some(value as f32) } else { None };
            self.computed.extend(constant.is_none().then_some((self.arguments.len(), self.symbols.len())));
            self.constants.push(constant.unwrap_or(0.0));
            self.arguments.push(argument);
        }
        self.symbols.push(symbol);
    }
}
