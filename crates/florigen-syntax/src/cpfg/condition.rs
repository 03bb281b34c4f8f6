//! The integer arithmetic of `#if` and `#elif`.

use super::macros::Macros;
use crate::ast::{Expr, ExprKind, Operator};
use crate::parse::{Cursor, Letter, ParseState, Parsed};
use crate::{Diagnostic, Dialect};

pub(super) fn holds(line: &[Letter], macros: &mut Macros) -> Parsed<bool> {
    let mut state = ParseState::new(Dialect::Cpfg);
    let mut cursor = Cursor::new(line, &mut state);
    let mut resolved = Vec::new();
    while let Some(&first) = cursor.rest().first() {
        if first.ch == 'd' && cursor.eat_keyword("defined") {
            let parenthesised = cursor.eat("(");
            let name = cursor.name("write `defined(NAME)`")?;
            if parenthesised {
                cursor.expect(")", "write `defined(NAME)`")?;
            }
            resolved
                .extend([' ', if macros.is_defined(&name.text) { '1' } else { '0' }, ' '].map(|ch| first.reading(ch)));
        } else {
            let word = cursor.take_while(super::macros::is_word_letter);
            resolved.extend(if word.is_empty() { cursor.take(1) } else { word });
        }
    }
    let expanded = macros.expand(&resolved)?;
    let mut cursor = Cursor::new(&expanded, &mut state);
    let condition = cursor.expression()?;
    cursor.expect_end("`#if` takes one integer expression")?;
    Ok(condition.fold(value)? != 0)
}

/// The fault of an operand counts only if its value is needed.
fn value(expr: &Expr, operands: Vec<Parsed<i64>>) -> Parsed<i64> {
    let fault = |message: &str| Diagnostic::error(message).at(expr.span).hint("`#if` takes whole numbers and macros");
    let operand = |index: usize| operands[index].clone();
    Ok(match &expr.kind {
        ExprKind::Number(number) => *number as i64,
        ExprKind::Variable(..) => 0,
        ExprKind::Negate(_) => operand(0)?.wrapping_neg(),
        ExprKind::Not(_) => i64::from(operand(0)? == 0),
        ExprKind::Conditional(_) => operand(if operand(0)? != 0 { 1 } else { 2 })?,
        ExprKind::Binary(operator, _) => {
            let a = operand(0)?;
            let b = || operand(1);
            match operator {
                Operator::Power => a ^ b()?,
                Operator::Multiply => a.wrapping_mul(b()?),
                Operator::Divide => a.checked_div(b()?).ok_or_else(|| fault("division by zero"))?,
                Operator::Remainder => a.checked_rem(b()?).ok_or_else(|| fault("division by zero"))?,
                Operator::Add => a.wrapping_add(b()?),
                Operator::Subtract => a.wrapping_sub(b()?),
                Operator::Less => i64::from(a < b()?),
                Operator::LessOrEqual => i64::from(a <= b()?),
                Operator::Greater => i64::from(a > b()?),
                Operator::GreaterOrEqual => i64::from(a >= b()?),
                Operator::Equal => i64::from(a == b()?),
                Operator::NotEqual => i64::from(a != b()?),
                Operator::And => i64::from(a != 0 && b()? != 0),
                Operator::Or => i64::from(a != 0 || b()? != 0),
            }
        }
        ExprKind::Text(_) | ExprKind::Address(..) | ExprKind::Call(..) => {
            return Err(fault("`#if` cannot evaluate this"));
        }
    })
}
