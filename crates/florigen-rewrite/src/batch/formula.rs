//! Expressions of one module's parameters, evaluated for many modules at once.

use super::chunk::Module;
use crate::machine::Machine;
use crate::machine::builtin::Pure;
use crate::machine::code::{Binary, Expr, Slot, Unary};
use crate::program::Library;

#[derive(Clone, Debug)]
pub(super) enum Formula {
    Constant(f64),
    Parameter(usize),
    Unary(Unary, Box<Formula>),
    Binary(Binary, Box<[Formula; 2]>),
    /// The second if the first holds, or else the third.
    Choice(Box<[Formula; 3]>),
    Pure(Pure, Box<[Formula; 3]>),
}

/// Memory for evaluating formulas.
#[derive(Default)]
pub(super) struct Columns {
    /// For each parameter, its value in each row; empty until it is needed.
    gathered: Vec<Vec<f64>>,
    stack: Vec<f64>,
}

/// The modules of one batch that formulas are wanted for.
pub(super) struct Rows<'a> {
    columns: &'a mut Columns,
    parameters: &'a [f32],
    modules: &'a [Module],
    library: &'a Library,
}

impl Columns {
    pub fn rows<'a>(&'a mut self, parameters: &'a [f32], modules: &'a [Module], library: &'a Library) -> Rows<'a> {
        self.gathered.iter_mut().for_each(Vec::clear);
        Rows { columns: self, parameters, modules, library }
    }
}

impl Formula {
    /// `None` if it does more than compute. `arguments` stand for the variables from `first` on.
    pub fn of(expr: &Expr, first: Slot, arguments: &[Formula], machine: &Machine<'_>) -> Option<Formula> {
        let of = |expr: &Expr| Formula::of(expr, first, arguments, machine);
        let three = |parts: &[Expr]| {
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
            Expr::Logic { is_and, operands, .. } => of(&operands[0])?.joined(*is_and, of(&operands[1])?),
            Expr::Conditional { parts, .. } => Formula::Choice(three(&parts[..])?),
            Expr::Pure(function, parts) => Formula::Pure(*function, three(parts)?),
            Expr::Element(_) | Expr::Effect(..) | Expr::Routine(..) => return None,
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

    fn with(self, operator: Binary, other: Formula) -> Formula {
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
    /// One for each row.
    pub fn values(&mut self, formula: &Formula) -> &[f64] {
        if let Formula::Parameter(index) = *formula {
            self.gather(index);
            return &self.columns.gathered[index];
        }
        self.columns.stack.clear();
        self.push(formula);
        &self.columns.stack
    }

    fn gather(&mut self, index: usize) {
        let (gathered, parameters) = (&mut self.columns.gathered, &self.parameters[index..]);
        gathered.resize_with(gathered.len().max(index + 1), Vec::new);
        if gathered[index].is_empty() {
            gathered[index].extend(self.modules.iter().map(|module| f64::from(parameters[module.start()])));
        }
    }

    /// Leaves one value for each row on top of the stack.
    fn push(&mut self, formula: &Formula) {
        let (base, count) = (self.columns.stack.len(), self.modules.len());
        match formula {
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
                        Formula::Pure(function, _) => function.apply([*a, b, c], self.library),
                        _ if *a != 0.0 => b,
                        _ => c,
                    };
                }
            }
        }
        self.columns.stack.truncate(base + count);
    }
}
