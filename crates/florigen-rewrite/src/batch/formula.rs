//! Expressions of one module's parameters, evaluated for many modules at once.

use std::cell::Cell;

use super::counts::Module;
use super::hashing::append_hashes;
use crate::machine::Machine;
use crate::machine::builtin::{Effect, Pure};
use crate::machine::code::{Binary, Expr, Slot, Unary};
use crate::machine::random::{self, mix};
use crate::program::Library;

const MOST_REPEATED_NODES: usize = 32;

#[derive(Clone, Debug)]
pub(super) enum Formula {
    Constant(f64),
    Parameter(usize),
    Unary(Unary, Box<Formula>),
    Binary(Binary, Box<[Formula; 2]>),
    /// The second if the first holds, or else the third.
    Choice(Box<[Formula; 3]>),
    Pure(Pure, Box<[Formula; 3]>),
    /// A number from 0 up to 1, which is drawn after `earlier` others.
    Uniform {
        drawer: Drawer,
        earlier: u64,
    },
    /// A standard normal number, which is drawn after `earlier` uniform ones.
    Normal {
        drawer: Drawer,
        earlier: u64,
    },
    /// The number from 0 up to 1 that chooses among weighted productions.
    Lot,
}

/// The module that a random number belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Drawer {
    /// The predecessor draws the numbers in conditions.
    Predecessor,
    /// The child with this tag draws those in its arguments.
    Child(u64),
}

impl Drawer {
    /// The hash that its random numbers are made from.
    #[inline]
    fn owner(self, birth: u64) -> u64 {
        match self {
            Drawer::Predecessor => birth,
            Drawer::Child(tag) => mix(birth, tag),
        }
    }
}

/// Counts the random numbers of one module while expressions are turned into formulas.
pub(super) struct Draws {
    drawer: Drawer,
    /// `None` after a normal number, which takes as many as it happens to need.
    so_far: Cell<Option<u64>>,
}

impl Draws {
    pub fn of(drawer: Drawer) -> Self {
        Self { drawer, so_far: Cell::new(Some(0)) }
    }
}

/// The part of the old word that a batch reads, and what its formulas need besides.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub parameters: &'a [f32],
    /// By position, for the modules that have one.
    pub keys: &'a [u64],
    pub library: &'a Library,
    pub seed: u64,
    /// Tells this step's random numbers from another's.
    pub moment: u64,
}

/// Memory for evaluating formulas.
#[derive(Default)]
pub(super) struct Columns {
    /// For each parameter, its value in each row; empty until it is needed.
    gathered: Vec<Vec<f64>>,
    /// For each row, its key mixed with the moment. Its children's keys and its random numbers are made from that.
    /// It is empty until it is needed.
    births: Vec<u64>,
    keys: Vec<u64>,
    stack: Vec<f64>,
}

/// The modules of one batch that formulas are wanted for.
pub(super) struct Rows<'a> {
    columns: &'a mut Columns,
    batch: Batch<'a>,
    modules: &'a [Module],
}

impl Columns {
    pub fn rows<'a>(&'a mut self, batch: Batch<'a>, modules: &'a [Module]) -> Rows<'a> {
        self.gathered.iter_mut().for_each(Vec::clear);
        self.births.clear();
        Rows { columns: self, batch, modules }
    }
}

impl Formula {
    /// `None` if it does more than compute. `arguments` stand for the variables from `first` on.
    pub fn of(expr: &Expr, first: Slot, arguments: &[Formula], machine: &Machine<'_>) -> Option<Formula> {
        Self::drawing(expr, first, arguments, machine, None)
    }

    /// As [`Formula::of`], for an expression that may draw random numbers.
    pub fn drawing(
        expr: &Expr,
        first: Slot,
        arguments: &[Formula],
        machine: &Machine<'_>,
        draws: Option<&Draws>,
    ) -> Option<Formula> {
        let of = |expr: &Expr| Formula::drawing(expr, first, arguments, machine, draws);
        // Whether these are evaluated differs from module to module, and so would the count of draws.
        let optional = |expr: &Expr| Formula::of(expr, first, arguments, machine);
        let three = |parts: &[Expr], of: &dyn Fn(&Expr) -> Option<Formula>| {
            let [a, b, c] = [0, 1, 2].map(|i| parts.get(i).map_or(Some(Formula::Constant(0.0)), of));
            Some(Box::new([a?, b?, c?]))
        };
        Some(match expr {
            Expr::Constant(value) => Formula::Constant(*value),
            Expr::Step => Formula::Constant(machine.memory.step.into()),
            Expr::Variable(slot) => match arguments.get(slot.wrapping_sub(first)) {
                Some(argument) => argument.clone(),
                None => Formula::Constant(machine.memory.variables[*slot]),
            },
            Expr::Unary(function, operand) => of(operand)?.then(*function),
            Expr::Binary(operator, operands) => of(&operands[0])?.with(*operator, of(&operands[1])?),
            Expr::GuardedDivide(operands, _) => {
                let divisor =
                    of(&operands[1]).filter(|divisor| divisor.constant().is_some_and(|value| value != 0.0))?;
                of(&operands[0])?.with(Binary::Divide, divisor)
            }
            Expr::Logic { is_and, operands, .. } => of(&operands[0])?.joined(*is_and, optional(&operands[1])?),
            Expr::Conditional { parts, .. } => Formula::Choice(three(&parts[..], &optional)?),
            Expr::Pure(function, parts) => Formula::Pure(*function, three(parts, &of)?),
            Expr::Effect(effect @ (Effect::Ran | Effect::Nran), parts, _) => {
                let [a, b, _] = *three(parts, &of)?;
                let Draws { drawer, so_far } = draws?;
                let drawer = *drawer;
                let earlier = so_far.get()?;
                so_far.set((*effect == Effect::Ran).then_some(earlier + 1));
                let uniform = Formula::Uniform { drawer, earlier };
                match (effect, parts.len()) {
                    (Effect::Nran, _) => {
                        a.with(Binary::Add, b.with(Binary::Multiply, Formula::Normal { drawer, earlier }))
                    }
                    (_, 1) => uniform.with(Binary::Multiply, a),
                    // The lower bound is used twice, so nested calls would double the formula at each level.
                    _ if a.size() > MOST_REPEATED_NODES => return None,
                    _ => uniform.with(Binary::Multiply, b.with(Binary::Subtract, a.clone())).with(Binary::Add, a),
                }
            }
            Expr::Element(_) | Expr::Effect(..) | Expr::Routine(..) | Expr::Postfix(_) | Expr::Operand(_) => {
                return None;
            }
        })
    }

    pub fn constant(&self) -> Option<f64> {
        if let Formula::Constant(value) = self { Some(*value) } else { None }
    }

    pub fn then(self, function: Unary) -> Formula {
        match (self, function) {
            (Formula::Constant(value), _) => Formula::Constant(function.apply(value)),
            (single @ (Formula::Parameter(_) | Formula::Unary(Unary::Single, _)), Unary::Single) => single,
            (operand, _) => Formula::Unary(function, Box::new(operand)),
        }
    }

    fn size(&self) -> usize {
        let parts: &[Formula] = match self {
            Formula::Unary(_, operand) => std::slice::from_ref(operand),
            Formula::Binary(_, operands) => &operands[..],
            Formula::Choice(parts) | Formula::Pure(_, parts) => &parts[..],
            _ => &[],
        };
        1 + parts.iter().map(Formula::size).sum::<usize>()
    }

    pub fn choice(condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        match condition.constant() {
            Some(0.0) => otherwise,
            Some(_) => then,
            None => Formula::Choice(Box::new([condition, then, otherwise])),
        }
    }

    pub fn with(self, operator: Binary, other: Formula) -> Formula {
        match self.constant().zip(other.constant()) {
            Some((a, b)) => Formula::Constant(operator.apply(a, b)),
            None => Formula::Binary(operator, Box::new([self, other])),
        }
    }

    /// `&&` or `||`.
    pub fn joined(self, is_and: bool, other: Formula) -> Formula {
        let [a, b] = [self, other].map(|side| side.with(Binary::NotEqual, Formula::Constant(0.0)));
        a.with(if is_and { Binary::Min } else { Binary::Max }, b)
    }
}

/// A loop for each common operator, so that it vectorises. The operator is a closure, which puts it in the loop's type.
macro_rules! each {
    ($chosen:expr, $kind:ident: $($common:ident)*, |$known:ident| $body:expr) => {
        match $chosen {
            $($kind::$common => { let $known = || $kind::$common; $body })*
            other => { let $known = || other; $body }
        }
    };
}

impl Rows<'_> {
    /// The value of a formula for each row.
    pub fn values(&mut self, formula: &Formula) -> &[f64] {
        if let Formula::Parameter(index) = *formula {
            self.gather(index);
            return &self.columns.gathered[index];
        }
        self.columns.stack.clear();
        self.push(formula);
        &self.columns.stack
    }

    /// For each row, the key of its child with this tag.
    pub fn child_keys(&mut self, tag: u64) -> &[u64] {
        self.find_births();
        let Columns { births, keys, .. } = self.columns;
        keys.clear();
        append_hashes(births, keys, move |birth| mix(birth, tag));
        keys
    }

    fn find_births(&mut self) {
        let Columns { births, keys, .. } = self.columns;
        if births.is_empty() {
            let batch = self.batch;
            keys.clear();
            keys.extend(self.modules.iter().map(|module| batch.keys[module.position()]));
            append_hashes(keys, births, move |key| mix(key, batch.moment));
        }
    }

    fn push_random(&mut self, number: impl Fn(u64) -> f64) {
        self.find_births();
        append_hashes(&self.columns.births, &mut self.columns.stack, number);
    }

    fn gather(&mut self, index: usize) {
        let gathered = &mut self.columns.gathered;
        let parameters = &self.batch.parameters[index..];
        gathered.resize_with(gathered.len().max(index + 1), Vec::new);
        if gathered[index].is_empty() {
            gathered[index].extend(self.modules.iter().map(|module| f64::from(parameters[module.start()])));
        }
    }

    /// Leaves one value for each row on top of the stack.
    fn push(&mut self, formula: &Formula) {
        let base = self.columns.stack.len();
        let count = self.modules.len();
        let seed = self.batch.seed;
        match formula {
            Formula::Lot => self.push_random(move |birth| random::unit(mix(seed, birth))),
            &Formula::Uniform { drawer, earlier } => {
                self.push_random(move |birth| random::drawn(seed, drawer.owner(birth), earlier + 1))
            }
            &Formula::Normal { drawer, earlier } => self.push_random(move |birth| {
                let owner = drawer.owner(birth);
                let mut count = earlier;
                let uniform = || {
                    count += 1;
                    random::drawn(seed, owner, count)
                };
                random::normal_pair(uniform)[0]
            }),
            Formula::Constant(value) => self.columns.stack.resize(base + count, *value),
            &Formula::Parameter(index) => {
                self.gather(index);
                self.columns.stack.extend_from_slice(&self.columns.gathered[index]);
            }
            Formula::Unary(function, operand) => {
                self.push(operand);
                let values = self.columns.stack[base..].iter_mut();
                each!(*function, Unary: Single Negate Not Abs Sqrt, |known| values.for_each(|x| *x = known().apply(*x)));
            }
            Formula::Binary(operator, operands) => {
                self.push(&operands[0]);
                let constant = operands[1].constant();
                if constant.is_none() {
                    self.push(&operands[1]);
                }
                let (left, right) = self.columns.stack[base..].split_at_mut(count);
                each!(
                    *operator,
                    Binary: Add Subtract Multiply Divide Less LessOrEqual Greater GreaterOrEqual Equal NotEqual Min Max,
                    |known| match constant {
                        Some(b) => left.iter_mut().for_each(|a| *a = known().apply(*a, b)),
                        None => left.iter_mut().zip(right).for_each(|(a, b)| *a = known().apply(*a, *b)),
                    }
                );
            }
            Formula::Choice(parts) | Formula::Pure(_, parts) => {
                parts.iter().for_each(|part| self.push(part));
                let (first, others) = self.columns.stack[base..].split_at_mut(count);
                for ((a, &b), &c) in first.iter_mut().zip(&others[..count]).zip(&others[count..]) {
                    *a = match formula {
                        Formula::Pure(function, _) => function.apply([*a, b, c], self.batch.library),
                        _ if *a != 0.0 => b,
                        _ => c,
                    };
                }
            }
        }
        self.columns.stack.truncate(base + count);
    }
}
