//! Evaluates expressions and runs statements, one module at a time.

pub(crate) mod builtin;
pub(crate) mod code;
mod effect;
pub(crate) mod format;
pub(crate) mod postfix;
pub(crate) mod random;
mod repeat;

use florigen_syntax::{Diagnostic, Remedy};

use self::code::{Element, Expr, Slot, Statement};
use self::effect::OpenFile;
use self::random::{Rand48, Sequence, mix};
use crate::keys::Keying;
use crate::program::Successor;
use crate::{Halt, Program, Run, Word};

/// The part of a derivation's state that statements can read and change.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    pub variables: Vec<f64>,
    pub step: u32,
    pub stopped: bool,
    /// Whether only `stop(1)` stopped it.
    pub paused: bool,
    /// Whether every module has a key, and not only those that chance needs.
    pub is_keyed: bool,
    pub choices: Rand48,
    pub functions: Rand48,
    pub spare_normal: Option<f64>,
    pub length: f64,
    pub files: Vec<OpenFile>,
    pub view: [f32; 7],
}

pub(crate) struct Machine<'a> {
    pub program: &'a Program,
    pub memory: Memory,
    pub run: &'a mut Run,
    /// A failure is stored here and not returned, which keeps evaluation quick. Loops and passes check it.
    halt: Option<Halt>,
    pub statements: u64,
    printed_bytes: usize,
    /// Which modules of a derived word have keys.
    pub keying: Keying<'a>,
    /// Where `.lsys` random numbers come from at present.
    draws: Sequence,
    /// The stream of a homomorphism with its own `seed:`, and its spare normal number.
    pub private_stream: (Rand48, Option<f64>),
    /// The values that an [`Expr::Postfix`] has worked out and not yet used.
    operands: Vec<f64>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, mut memory: Memory, run: &'a mut Run) -> Self {
        memory.variables.resize(program.variables, 0.0);
        Self {
            program,
            keying: program.key_needs.keying(memory.is_keyed),
            memory,
            run,
            halt: None,
            statements: 0,
            printed_bytes: 0,
            draws: Sequence::default(),
            private_stream: Default::default(),
            operands: Vec::new(),
        }
    }

    pub fn check(&mut self) -> Result<(), Halt> {
        self.halt.take().map_or(Ok(()), Err)
    }

    pub fn fail(&mut self, halt: impl Into<Halt>) {
        self.halt.get_or_insert(halt.into());
    }

    /// Each place warns once a step, however many modules pass through it.
    pub fn warn(&mut self, span: florigen_syntax::Span, warning: impl FnOnce() -> Diagnostic) {
        if !self.run.output.warnings.iter().any(|known| known.span == Some(span)) {
            self.run.output.warnings.push(warning().at(span));
        }
    }

    /// Makes the following random numbers those of the owner `mix(a, b)`.
    #[inline]
    pub fn draw_for(&mut self, a: u64, b: u64) {
        self.draws = Sequence::of(a, b);
    }

    pub fn swap_private_stream(&mut self) {
        std::mem::swap(&mut self.memory.functions, &mut self.private_stream.0);
        std::mem::swap(&mut self.memory.spare_normal, &mut self.private_stream.1);
    }

    /// Runs a header block, whose random numbers belong to no module.
    pub fn block(&mut self, name: &str, statements: &[Statement]) {
        if !statements.is_empty() {
            self.draw_for(random::hash_text(name), self.memory.step.into());
            self.execute(statements);
        }
    }

    /// Appends a successor, with keys for the modules that `keying` includes.
    /// `parent` is the predecessor's key, and `moment` tells this application from the predecessor's others.
    #[inline]
    pub fn produce(&mut self, successor: &Successor, parent: u64, moment: u64, keying: Keying<'_>, out: &mut Word) {
        if !successor.repeats.is_empty() {
            return self.produce_repeats(successor, parent, moment, keying, out);
        }
        let first_parameter = out.parameters.len();
        out.symbols.extend_from_slice(&successor.symbols);
        out.parameters.extend_from_slice(&successor.constants);
        let is_hashed = !keying.is_none() || self.program.needs_keys;
        let birth = if is_hashed { mix(parent, moment) } else { 0 };
        if !keying.is_none() {
            for (module, (&symbol, &tag)) in successor.symbols.iter().zip(&successor.tags).enumerate() {
                if keying.includes(symbol) {
                    out.keys.push(if successor.heir == Some(module) { parent } else { mix(birth, tag) });
                }
            }
        }
        let mut drawing = usize::MAX;
        for &(argument, module) in &successor.computed {
            if is_hashed && std::mem::replace(&mut drawing, module) != module {
                self.draw_for(birth, successor.tags[module]);
            }
            out.parameters[first_parameter + argument] = self.evaluate(&successor.arguments[argument]) as f32;
        }
    }

    #[inline]
    pub fn execute(&mut self, statements: &[Statement]) {
        let mut next = 0;
        while let Some(statement) = statements.get(next) {
            next = self.statement(statement).unwrap_or(next + 1);
        }
    }

    /// Gives the position to go on from, if it jumps.
    fn statement(&mut self, statement: &Statement) -> Option<usize> {
        match statement {
            Statement::Assign(slot, value) => self.memory.variables[*slot] = self.evaluate(value),
            Statement::AssignElement(element, value) => {
                let slot = self.locate(element);
                self.memory.variables[slot] = self.evaluate(value);
            }
            Statement::Evaluate(expr) => drop(self.evaluate(expr)),
            Statement::Jump(target) => return Some(*target),
            Statement::JumpUnless(condition, target) => return (self.evaluate(condition) == 0.0).then_some(*target),
            Statement::While { condition, cost, site, exit } => {
                let goes_on = self.spend(*cost, Some(*site)) && self.evaluate(condition) != 0.0;
                return (!goes_on).then_some(*exit);
            }
        }
        None
    }

    /// Counts work against the limit; false once the run must end.
    fn spend(&mut self, statements: u64, site: Option<u32>) -> bool {
        self.statements = self.statements.saturating_add(statements);
        if self.halt.is_none() && self.run.cancel.is_cancelled() {
            self.fail(Halt::Cancelled);
        } else if self.halt.is_none() && self.statements > self.run.limits.statements {
            let message =
                format!("step {} passes the limit of {} statements", self.memory.step, self.run.limits.statements);
            let span = site.map(|site| self.program.library.sites[site as usize]);
            self.fail(
                Diagnostic::error(message)
                    .at(span)
                    .hint("make sure that it ends, or raise the limit")
                    .remedy(Remedy::MoreStatements),
            );
        }
        self.halt.is_none()
    }

    /// Constants and variables are most of any expression, so they are evaluated here without a call.
    #[inline(always)]
    pub fn evaluate(&mut self, expr: &Expr) -> f64 {
        match expr {
            Expr::Constant(value) => *value,
            Expr::Variable(slot) => self.memory.variables[*slot],
            _ => self.compute(expr),
        }
    }

    fn compute(&mut self, expr: &Expr) -> f64 {
        match expr {
            Expr::Constant(value) => *value,
            Expr::Variable(slot) => self.memory.variables[*slot],
            Expr::Element(element) => {
                let slot = self.locate(element);
                self.memory.variables[slot]
            }
            Expr::Step => self.memory.step.into(),
            Expr::Unary(function, operand) => function.apply(self.evaluate(operand)),
            Expr::Binary(operator, operands) => {
                operator.apply(self.evaluate(&operands[0]), self.evaluate(&operands[1]))
            }
            Expr::GuardedDivide(operands, site) => {
                let a = self.evaluate(&operands[0]);
                let b = self.evaluate(&operands[1]);
                if b == 0.0 {
                    let warning = || Diagnostic::warning("division by zero").hint("as in cpfg, x/0 gives x");
                    self.warn(self.program.library.sites[*site as usize], warning);
                    return a;
                }
                a / b
            }
            Expr::Logic { is_and, lazy, operands } => {
                let left = self.evaluate(&operands[0]) != 0.0;
                let decided = left != *is_and;
                let right = !(decided && *lazy) && self.evaluate(&operands[1]) != 0.0;
                f64::from(if decided { left } else { right })
            }
            Expr::Conditional { lazy, parts } => {
                let chosen = usize::from(self.evaluate(&parts[0]) == 0.0);
                [0, 1].map(|side| if side == chosen || !lazy[side] { self.evaluate(&parts[side + 1]) } else { 0.0 })
                    [chosen]
            }
            Expr::Pure(function, arguments) => function.apply(self.first_arguments(arguments), &self.program.library),
            Expr::Effect(effect, arguments, site) => self.effect(*effect, arguments, *site),
            Expr::Routine(index, arguments) => self.call(*index, arguments),
            Expr::Postfix(instructions) => self.postfix(instructions),
            Expr::Operand(below) => self.operand(*below),
        }
    }

    fn first_arguments<const N: usize>(&mut self, arguments: &[Expr]) -> [f64; N] {
        std::array::from_fn(|i| arguments.get(i).map_or(0.0, |argument| self.evaluate(argument)))
    }

    /// Kept out of line so that its array does not widen every level of [`Self::compute`].
    #[inline(never)]
    fn call(&mut self, index: usize, arguments: &[Expr]) -> f64 {
        let routine = &self.program.library.routines[index];
        // An argument may call the same function, so none is stored until all are known.
        let values: [f64; MAX_ROUTINE_ARGUMENTS] = self.first_arguments(arguments);
        self.memory.variables[routine.first_formal..][..arguments.len()].copy_from_slice(&values[..arguments.len()]);
        if self.spend(1, None) { self.evaluate(&routine.body) } else { 0.0 }
    }

    fn locate(&mut self, element: &Element) -> Slot {
        let library = &self.program.library;
        let array = &library.arrays[element.array];
        let mut offset = 0;
        for (subscript, &size) in element.subscripts.iter().zip(&array.dimensions) {
            let index = self.evaluate(subscript).trunc();
            if !(0.0..size as f64).contains(&index) {
                self.warn(library.sites[element.site as usize], || {
                    Diagnostic::warning(format!(
                        "the subscript {index} is out of range, so the nearest element is used"
                    ))
                    .hint(format!("it runs from 0 to {}", size - 1))
                });
            }
            offset = offset * size + (index as usize).min(size - 1);
        }
        array.first + offset
    }
}

pub(crate) const MAX_ROUTINE_ARGUMENTS: usize = 8;
