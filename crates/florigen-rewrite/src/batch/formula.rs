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

/// The modules of one batch that a formula is wanted for.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub parameters: &'a [f32],
    pub modules: &'a [Module],
    pub library: &'a Library,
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

    /// Leaves one value for each row on top of `stack`.
    pub fn push(&self, rows: Rows<'_>, stack: &mut Vec<f64>) {
        let (base, count) = (stack.len(), rows.modules.len());
        // A loop for each common operator, so that it vectorises.
        macro_rules! each {
            ($chosen:expr, $kind:ident: $($common:ident)*, |$known:ident| $body:expr) => {
                match $chosen {
                    $($kind::$common => { let $known = $kind::$common; $body })*
                    $known => $body,
                }
            };
        }
        match self {
            Formula::Constant(value) => stack.resize(base + count, *value),
            Formula::Parameter(index) => {
                stack.extend(rows.modules.iter().map(|module| f64::from(rows.parameters[module.start() + index])))
            }
            Formula::Unary(function, operand) => {
                operand.push(rows, stack);
                each!(*function, Unary: Single Negate Not Abs Sqrt, |known| stack[base..].iter_mut().for_each(|x| *x = known.apply(*x)));
            }
            Formula::Binary(operator, operands) => {
                operands[0].push(rows, stack);
                let constant = operands[1].constant();
                if constant.is_none() {
                    operands[1].push(rows, stack);
                }
                let (left, right) = stack[base..].split_at_mut(count);
                each!(
                    *operator,
                    Binary: Add Subtract Multiply Divide Less LessOrEqual Greater GreaterOrEqual Equal NotEqual Min Max,
                    |known| match constant {
                        Some(b) => left.iter_mut().for_each(|a| *a = known.apply(*a, b)),
                        None => left.iter_mut().zip(right).for_each(|(a, b)| *a = known.apply(*a, *b)),
                    }
                );
            }
            Formula::Choice(parts) | Formula::Pure(_, parts) => {
                parts.iter().for_each(|part| part.push(rows, stack));
                let (first, others) = stack[base..].split_at_mut(count);
                for ((a, &b), &c) in first.iter_mut().zip(&others[..count]).zip(&others[count..]) {
                    *a = match self {
                        Formula::Pure(function, _) => function.apply([*a, b, c], rows.library),
                        _ if *a != 0.0 => b,
                        _ => c,
                    };
                }
            }
        }
        stack.truncate(base + count);
    }
}
