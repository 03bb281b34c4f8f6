//! Expressions and statements with their names resolved.

use std::ops::Range;

use super::builtin::{Effect, Pure};
use super::postfix::Instruction;
use crate::Program;

/// A variable's place in memory.
pub(crate) type Slot = usize;

/// A tree that is shallow enough to be walked by recursion: the compiler turns a deep one into [`Expr::Postfix`].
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
    Postfix(Vec<Instruction>),
    /// Within an instruction: the value that lies so far below the top of the operand stack.
    Operand(usize),
}

impl Expr {
    /// Its operands, subscripts or arguments.
    pub fn operands(&self) -> &[Expr] {
        match self {
            Expr::Constant(_) | Expr::Variable(_) | Expr::Step | Expr::Postfix(_) | Expr::Operand(_) => &[],
            Expr::Element(element) => &element.subscripts,
            Expr::Unary(_, operand) => std::slice::from_ref(operand),
            Expr::Binary(_, operands) | Expr::GuardedDivide(operands, _) | Expr::Logic { operands, .. } => {
                &operands[..]
            }
            Expr::Conditional { parts, .. } => &parts[..],
            Expr::Pure(_, arguments) | Expr::Effect(_, arguments, _) | Expr::Routine(_, arguments) => arguments,
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            Expr::Constant(_) | Expr::Variable(_) | Expr::Step | Expr::Postfix(_) | Expr::Operand(_) => &mut [],
            Expr::Element(element) => &mut element.subscripts,
            Expr::Unary(_, operand) => std::slice::from_mut(operand),
            Expr::Binary(_, operands) | Expr::GuardedDivide(operands, _) | Expr::Logic { operands, .. } => {
                &mut operands[..]
            }
            Expr::Conditional { parts, .. } => &mut parts[..],
            Expr::Pure(_, arguments) | Expr::Effect(_, arguments, _) | Expr::Routine(_, arguments) => arguments,
        }
    }

    /// A `.lsys` random number is a hash, and so no effect.
    pub fn has_effects(&self, program: &Program) -> bool {
        let is_effect = match self {
            Expr::Effect(effect, ..) => !(effect.is_random() && program.needs_keys),
            Expr::Routine(index, _) => !program.library.routines[*index].is_pure,
            Expr::Postfix(instructions) => {
                instructions.iter().filter_map(Instruction::expr).any(|expr| expr.has_effects(program))
            }
            _ => false,
        };
        is_effect || self.operands().iter().any(|operand| operand.has_effects(program))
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
    /// The levels of its body, with those of the functions that it calls.
    pub depth: usize,
    pub is_pure: bool,
    /// Whether it may draw a random number.
    pub draws: bool,
}

/// A block is a flat list, in which `if` and `while` are jumps to a position in that list.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Assign(Slot, Expr),
    AssignElement(Element, Expr),
    Evaluate(Expr),
    Jump(usize),
    JumpUnless(Expr, usize),
    /// The head of a loop. It counts `cost` statements against the limit, and jumps to `exit` once the loop must end.
    While {
        condition: Expr,
        cost: u64,
        site: u32,
        exit: usize,
    },
}

impl Statement {
    /// Whether it does more than compute `locals`, which nothing remembers.
    pub fn has_effects(&self, locals: &Range<Slot>, program: &Program) -> bool {
        match self {
            Statement::Assign(slot, value) => !locals.contains(slot) || value.has_effects(program),
            Statement::AssignElement(..) => true,
            Statement::Evaluate(expr) | Statement::JumpUnless(expr, _) | Statement::While { condition: expr, .. } => {
                expr.has_effects(program)
            }
            Statement::Jump(_) => false,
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
