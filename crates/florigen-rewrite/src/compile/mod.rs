//! From a syntax tree to a [`Program`]. Faults are collected, so that several show at once.

mod age;
mod expression;
mod flatten;
mod lint;
mod names;
mod production;
mod stages;
mod statement;
mod successor;
mod system;
mod vocabulary;

use florigen_syntax::ast::{self, Grammar};
use florigen_syntax::companions::contour::SpaceCurve;
use florigen_syntax::companions::function::Function;
use florigen_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use self::names::Names;
pub use self::vocabulary::Vocabulary;
use crate::alphabet::CUT;
use crate::keys::KeyNeeds;
use crate::machine::code::{Expr, Slot};
use crate::machine::{Machine, Memory};
use crate::parts::Divisibility;
use crate::program::{Expansion, HostFunction, Library, Marker, Program, Successor};
use crate::{Alphabet, Conventions, Halt, Limits, Run};

/// What a model is compiled with, besides its text.
#[derive(Default)]
pub struct Inputs {
    /// The meaning that the model's language gives it.
    pub conventions: Conventions,
    /// The names that the model's language has built in.
    pub vocabulary: Vocabulary,
    /// Values for `param`s.
    pub overrides: Vec<(String, f64)>,
    /// Replaces the model's seed.
    pub seed: Option<u64>,
    /// Replaces the model's number of steps.
    pub derivation_length: Option<u32>,
    /// Bounds on the work of evaluating constants, and on the number of steps.
    pub limits: Limits,
    /// Whether `stop(1)` lets the derivation go on, as it does in cpfg's animations.
    pub resumes_after_stop: bool,
    /// What cpfg's `func` evaluates, in the order of the view file.
    pub functions: Vec<Function>,
    /// What cpfg's `curveX`, `curveY` and `curveZ` evaluate, in the order of the view file.
    pub space_curves: Vec<SpaceCurve>,
    /// Functions that the calling program lends the model.
    pub host_functions: Vec<HostFunction>,
    /// The name and the content of each file that `fscanf` may read.
    pub readable: Vec<(String, String)>,
}

/// A program under construction, which can also evaluate the constants in a model's declarations.
pub struct Compiler<'a> {
    grammar: &'a Grammar,
    program: Program,
    vocabulary: Vocabulary,
    names: Names<'a>,
    diagnostics: Vec<Diagnostic>,
    /// Whether a module can draw a random number.
    draws: bool,
    /// The seed, if the user has chosen one.
    seed: Option<u64>,
    limits: Limits,
    /// How many modules have been written out for `repeat`s.
    repeated: usize,
    /// Each `input`, with its first value.
    live_inputs: Vec<(&'a ast::Name, f64)>,
    /// The names of the modules that carry their `age`.
    aged: FxHashSet<&'a str>,
}

impl<'a> Compiler<'a> {
    /// Compiles every L-system of the grammar.
    pub fn new(grammar: &'a Grammar, inputs: Inputs) -> Self {
        let Inputs { functions, space_curves, readable, host_functions, .. } = inputs;
        let program = Program {
            alphabet: Alphabet::new(),
            conventions: inputs.conventions,
            derivation_length: 0,
            seed: 0,
            texts: grammar.texts.clone(),
            tables: Vec::new(),
            has_queries: false,
            reads_view: false,
            is_stochastic: false,
            production_spans: Vec::new(),
            production_lines: Vec::new(),
            needs_keys: false,
            key_needs: KeyNeeds::default(),
            reseeded: inputs.seed.is_some(),
            resumes_after_stop: inputs.resumes_after_stop,
            may_stop: false,
            axiom: Successor::default(),
            systems: Vec::new(),
            markers: Vec::new(),
            unmapped_arities: Vec::new(),
            variables: 0,
            parts: None,
            stages: Vec::new(),
            forms: Vec::new(),
            library: Library { functions, space_curves, readable, host_functions, ..Library::default() },
        };
        let names = Names::default();
        let diagnostics = Vec::new();
        let mut compiler = Self {
            grammar,
            program,
            vocabulary: inputs.vocabulary,
            names,
            diagnostics,
            draws: false,
            seed: inputs.seed,
            limits: inputs.limits,
            repeated: 0,
            live_inputs: Vec::new(),
            aged: FxHashSet::default(),
        };
        if !inputs.conventions.infers_variables {
            compiler.declare_all(&inputs.overrides);
        }
        for (index, system) in grammar.systems.iter().enumerate() {
            compiler.system(system, index == 0, inputs.derivation_length);
        }
        compiler
    }

    /// The value of an expression that cannot change while the plant grows; `None` after a fault.
    pub fn constant(&mut self, expr: &ast::Expr) -> Option<f64> {
        let faults = self.diagnostics.len();
        let compiled = self.expression(expr);
        let value = match compiled {
            _ if self.diagnostics[faults..].iter().any(Diagnostic::is_error) => return None,
            Expr::Constant(value) => value,
            _ if self.program.conventions.infers_variables => self.evaluate(&compiled)?,
            _ => {
                let hint =
                    "use numbers, `param`s and `const`s here; variables, `step` and random numbers change as it grows";
                self.report(Diagnostic::error("this must be a constant").at(expr.span).hint(hint));
                return None;
            }
        };
        self.finite(value, expr.span)
    }

    fn finite(&mut self, value: f64, span: Span) -> Option<f64> {
        if !value.is_finite() {
            self.report(Diagnostic::error(format!("this gives {value}")).at(span).hint("look for a division by zero"));
        }
        value.is_finite().then_some(value)
    }

    /// The kinds of module met so far.
    pub fn alphabet(&self) -> &Alphabet {
        &self.program.alphabet
    }

    /// The program may be run only if there are no errors among the diagnostics.
    pub fn finish(mut self) -> (Program, Vec<Diagnostic>) {
        let conventions = self.program.conventions;
        self.check_length();
        if !conventions.infers_variables {
            self.resolve_all();
            if !self.diagnostics.iter().any(Diagnostic::is_error) {
                self.lint();
            }
        }
        let program = &mut self.program;
        let alphabet = &program.alphabet;
        for (system, source) in program.systems.iter_mut().zip(&self.grammar.systems) {
            system.ignored =
                alphabet.symbols().map(|symbol| is_ignored(source, alphabet.name(symbol), conventions)).collect();
            for Expansion { rules, final_arities, .. } in [&mut system.decomposition, &mut system.homomorphism] {
                let arity = |symbol| rules.of(symbol).is_empty().then(|| alphabet.arity(symbol) as u8);
                *final_arities = alphabet.symbols().map(arity).collect();
            }
        }
        if program.systems.len() > 1 {
            let marker = |symbol| match (alphabet.name(symbol), alphabet.arity(symbol)) {
                ("?", 1 | 2) => Marker::Enter,
                ("$", 0) => Marker::Leave,
                _ => Marker::None,
            };
            program.markers = alphabet.symbols().map(marker).collect();
        }
        let unmapped = |symbol| {
            let is_final = program.systems.iter().all(|system| system.homomorphism.rules.of(symbol).is_empty());
            let is_plain = symbol != CUT && program.marker(symbol) == Marker::None && !alphabet.has_age(symbol);
            (is_final && is_plain).then(|| alphabet.arity(symbol) as u8)
        };
        program.unmapped_arities = alphabet.symbols().map(unmapped).collect();
        program.has_queries = match conventions.spells_commands {
            true => alphabet.find("?", 0).is_some(),
            false => alphabet
                .symbols()
                .any(|symbol| alphabet.name(symbol).len() == 2 && alphabet.name(symbol).starts_with('?')),
        };
        program.is_stochastic = self.draws;
        program.needs_keys = self.draws && !conventions.draws_from_streams;
        if !self.diagnostics.iter().any(Diagnostic::is_error) {
            program.key_needs = KeyNeeds::of(program);
            program.parts = Divisibility::of(program);
        }
        (self.program, self.diagnostics)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    fn site(&mut self, span: Span) -> u32 {
        self.program.library.sites.push(span);
        self.program.library.sites.len() as u32 - 1
    }

    fn allocate(&mut self, variables: usize) -> Slot {
        self.program.variables += variables;
        self.program.variables - variables
    }

    fn evaluate(&mut self, expr: &Expr) -> Option<f64> {
        let mut run = Run { limits: Limits { statements: 100_000, ..self.limits }, ..Run::default() };
        let mut machine = Machine::new(&self.program, Memory::default(), &mut run);
        let value = machine.evaluate(expr);
        let outcome = machine.check();
        match outcome {
            Err(Halt::Fault(fault)) => self.report(fault),
            _ => return Some(value),
        }
        None
    }
}

fn is_ignored(system: &ast::System, name: &str, conventions: Conventions) -> bool {
    let listed = |filter: &ast::Filter| filter.modules.iter().any(|module| module.text == name) != filter.consider;
    (conventions.brackets_are_modules || !matches!(name, "[" | "]")) && system.filter.as_ref().is_some_and(listed)
}
