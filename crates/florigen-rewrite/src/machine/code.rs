//! Expressions and statements with their names resolved.

use std::ops::Range;

use super::builtin::{Effect, Pure};
use crate::Program;

/// A variable's place in memory.
pub(crate) type Slot = usize;

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Constant(f64),
    Variable(Slot),
    Element(Box<Element>),
    Step,
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    /// cpfg's division, which warns at this site and leaves x/0 as x.
    GuardedDivide(Box<[Expr; 2]>, u32),
    /// `&&` or `||`; the right side is skipped only if `lazy`.
    Logic {
        is_and: bool,
        lazy: bool,
        operands: Box<[Expr; 2]>,
    },
    /// `lazy` says, for each side, whether it is skipped when not chosen.
    Conditional {
        lazy: [bool; 2],
        parts: Box<[Expr; 3]>,
    },
    Pure(Pure, Vec<Expr>),
    Effect(Effect, Vec<Expr>, u32),
    Routine(usize, Vec<Expr>),
}

impl Expr {
    /// A `.lsys` random number is a hash, and so no effect.
    pub fn has_effects(&self, program: &Program) -> bool {
        let any = |parts: &[Expr]| parts.iter().any(|part| part.has_effects(program));
        match self {
            Expr::Constant(_) | Expr::Variable(_) | Expr::Step => false,
            Expr::Element(element) => any(&element.subscripts),
            Expr::Unary(_, operand) => operand.has_effects(program),
            Expr::Binary(_, operands) | Expr::GuardedDivide(operands, _) | Expr::Logic { operands, .. } => {
                any(&operands[..])
            }
            Expr::Conditional { parts, .. } => any(&parts[..]),
            Expr::Pure(_, arguments) => any(arguments),
            Expr::Effect(effect, arguments, _) => !(effect.is_random() && program.needs_keys) || any(arguments),
            Expr::Routine(index, arguments) => !program.library.routines[*index].is_pure || any(arguments),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub array: usize,
    pub subscripts: Vec<Expr>,
    pub site: u32,
}

#[derive(Debug, Hash)]
pub(crate) struct Array {
    pub first: Slot,
    pub dimensions: Vec<usize>,
}

/// A model's own `function`.
#[derive(Debug)]
pub(crate) struct Routine {
    pub first_formal: Slot,
    pub body: Expr,
    pub is_pure: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Assign(Slot, Expr),
    AssignElement(Element, Expr),
    Evaluate(Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While { condition: Expr, body: Vec<Statement>, at_least_once: bool, site: u32 },
}

impl Statement {
    /// Whether it does more than compute `locals`, which nothing remembers.
    pub fn has_effects(&self, locals: &Range<Slot>, program: &Program) -> bool {
        let any = |body: &[Statement]| body.iter().any(|statement| statement.has_effects(locals, program));
        match self {
            Statement::Assign(slot, value) => !locals.contains(slot) || value.has_effects(program),
            Statement::AssignElement(..) => true,
            Statement::Evaluate(expr) => expr.has_effects(program),
            Statement::If(condition, then, otherwise) => condition.has_effects(program) || any(then) || any(otherwise),
            Statement::While { condition, body, .. } => condition.has_effects(program) || any(body),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unary {
    Negate,
    Not,
    /// Rounds as a stored parameter is rounded.
    Single,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Exp,
    Log,
    Sqrt,
    Abs,
    Floor,
    Ceil,
    Round,
    RoundHalfUp,
    Trunc,
    Sign,
}

impl Unary {
    #[inline(always)]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Unary::Negate => -x,
            Unary::Not => f64::from(x == 0.0),
            Unary::Single => f64::from(x as f32),
            Unary::Sin => x.to_radians().sin(),
            Unary::Cos => x.to_radians().cos(),
            Unary::Tan => x.to_radians().tan(),
            Unary::Asin => x.asin().to_degrees(),
            Unary::Acos => x.acos().to_degrees(),
            Unary::Atan => x.atan().to_degrees(),
            Unary::Exp => x.exp(),
            Unary::Log => x.ln(),
            Unary::Sqrt => x.sqrt(),
            Unary::Abs => x.abs(),
            Unary::Floor => x.floor(),
            Unary::Ceil => x.ceil(),
            Unary::Round => x.round(),
            Unary::RoundHalfUp => (x + 0.5).floor(),
            Unary::Trunc => x.trunc(),
            Unary::Sign => f64::from(x > 0.0) - f64::from(x < 0.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// With the divisor's sign.
    Modulo,
    /// C's, of truncated operands.
    Remainder,
    Power,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Min,
    Max,
    Atan2,
}

impl Binary {
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            Binary::Divide => a / b,
            Binary::Modulo => a - b * (a / b).floor(),
            Binary::Remainder => (a as i64).checked_rem(b as i64).unwrap_or(0) as f64,
            Binary::Power => a.powf(b),
            Binary::Less => f64::from(a < b),
            Binary::LessOrEqual => f64::from(a <= b),
            Binary::Greater => f64::from(a > b),
            Binary::GreaterOrEqual => f64::from(a >= b),
            Binary::Equal => f64::from(a == b),
            Binary::NotEqual => f64::from(a != b),
            Binary::Min => a.min(b),
            Binary::Max => a.max(b),
            Binary::Atan2 => a.atan2(b).to_degrees(),
        }
    }
}
