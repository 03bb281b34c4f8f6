//! The syntax tree of an expression.
//!
//! A model can make one tens of thousands of levels deep, since a long sum is as deep as it is long. So nothing here
//! calls itself, not even to clone or drop a tree, and other code walks one with [`Expr::parts`] or [`Expr::fold`].

use std::fmt;

use super::Name;
use crate::Span;

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(f64),
    Text(usize),
    Variable(Name, Vec<Expr>),
    /// `&x`, which only `fscanf` takes.
    Address(Name, Vec<Expr>),
    Call(Name, Vec<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Power,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Expr {
    /// Its value if it is a plain number, which an editor may rewrite.
    pub fn literal(&self) -> Option<f64> {
        match &self.kind {
            ExprKind::Number(number) => Some(*number),
            ExprKind::Negate(inner) if let ExprKind::Number(number) = inner.kind => Some(-number),
            _ => None,
        }
        .filter(|number| number.abs() < 1e12)
    }

    /// This expression and every one inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let expr = pending.pop()?;
            pending.extend(expr.kind.operands());
            Some(expr)
        })
    }

    /// Works out a result from the leaves up, and from left to right.
    /// `combine` is given each part with the results of that part's operands, subscripts or arguments.
    pub fn fold<T>(&self, mut combine: impl FnMut(&Expr, Vec<T>) -> T) -> T {
        let mut ancestors = Vec::new();
        let mut expr = self;
        let mut results = Vec::new();
        loop {
            if let Some(operand) = expr.kind.operands().get(results.len()) {
                ancestors.push((expr, std::mem::take(&mut results)));
                expr = operand;
                continue;
            }
            let result = combine(expr, results);
            let Some(parent) = ancestors.pop() else { return result };
            (expr, results) = parent;
            results.push(result);
        }
    }

    /// Takes its content, and leaves a number in its place.
    pub(crate) fn take_kind(&mut self) -> ExprKind {
        std::mem::replace(&mut self.kind, ExprKind::Number(0.0))
    }
}

impl ExprKind {
    fn operands(&self) -> &[Expr] {
        match self {
            ExprKind::Number(_) | ExprKind::Text(_) => &[],
            ExprKind::Variable(_, list) | ExprKind::Address(_, list) | ExprKind::Call(_, list) => list,
            ExprKind::Negate(operand) | ExprKind::Not(operand) => std::slice::from_ref(operand),
            ExprKind::Binary(_, operands) => &operands[..],
            ExprKind::Conditional(operands) => &operands[..],
        }
    }

    fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            ExprKind::Number(_) | ExprKind::Text(_) => &mut [],
            ExprKind::Variable(_, list) | ExprKind::Address(_, list) | ExprKind::Call(_, list) => list,
            ExprKind::Negate(operand) | ExprKind::Not(operand) => std::slice::from_mut(operand),
            ExprKind::Binary(_, operands) => &mut operands[..],
            ExprKind::Conditional(operands) => &mut operands[..],
        }
    }
}

/// The results that [`Expr::fold`] gives for an operator with `N` operands.
pub fn operand_array<T, const N: usize>(results: Vec<T>) -> [T; N] {
    results.try_into().unwrap_or_else(|_| unreachable!("there is one result for each operand"))
}

impl Clone for Expr {
    fn clone(&self) -> Self {
        self.fold(|expr, mut operands| {
            let kind = match &expr.kind {
                ExprKind::Number(number) => ExprKind::Number(*number),
                ExprKind::Text(index) => ExprKind::Text(*index),
                ExprKind::Variable(name, _) => ExprKind::Variable(name.clone(), operands),
                ExprKind::Address(name, _) => ExprKind::Address(name.clone(), operands),
                ExprKind::Call(name, _) => ExprKind::Call(name.clone(), operands),
                ExprKind::Negate(_) => ExprKind::Negate(Box::new(operands.remove(0))),
                ExprKind::Not(_) => ExprKind::Not(Box::new(operands.remove(0))),
                ExprKind::Binary(operator, _) => ExprKind::Binary(*operator, Box::new(operand_array(operands))),
                ExprKind::Conditional(_) => ExprKind::Conditional(Box::new(operand_array(operands))),
            };
            Expr { kind, span: expr.span }
        })
    }
}

impl Drop for Expr {
    /// Each part is dropped only after its operands have been emptied, so dropping it goes no deeper.
    fn drop(&mut self) {
        let mut pending = Vec::new();
        let mut next = Some(self.take_kind());
        while let Some(mut kind) = next {
            let branches = kind.operands_mut().iter_mut().filter(|operand| !operand.kind.operands().is_empty());
            pending.extend(branches.map(Expr::take_kind));
            next = pending.pop();
        }
    }
}

/// Shows where its text is, and not the tree.
impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Expr").field("span", &self.span).finish_non_exhaustive()
    }
}
