//! Shapes and productions as they stand in the text, and the smallest edits that change them.
//!
//! An editor draws these and answers each gesture with edits, so the text stays the only truth.

mod outline;
mod point_list;
mod production;
mod production_edits;

use std::ops::Range;

pub use self::outline::Definition;
pub(crate) use self::outline::definitions;
pub use self::point_list::{Point, PointList, ShapeKind};
pub use self::production::{Argument, Piece, Role, WrittenProduction};
pub use self::production_edits::Choice;
use crate::ast::{Expr, ExprKind};

/// Some bytes of a text, and what replaces them. A list of them comes last first, so that each leaves the others in place.
pub type Edit = (Range<usize>, String);

/// The value of an expression that is a plain number, which an editor may rewrite.
fn literal(expr: &Expr) -> Option<f64> {
    match &expr.kind {
        ExprKind::Number(number) => Some(*number),
        ExprKind::Negate(inner) if let ExprKind::Number(number) = inner.kind => Some(-number),
        _ => None,
    }
    .filter(|number| number.abs() < 1e12)
}
