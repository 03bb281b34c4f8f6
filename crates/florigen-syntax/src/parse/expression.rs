//! Arithmetic and logic. The dialects differ only in how `^` and unary minus group.

use super::{Cursor, Parsed, is_name_letter, text_of};
use crate::ast::{Expr, ExprKind, Operator};
use crate::highlight::Token;
use crate::reference::FUNCTIONS;

const POWER: u8 = 7;

/// Longer spellings come first. A higher number binds tighter.
const OPERATORS: [(&str, Operator, u8); 15] = [
    ("||", Operator::Or, 1),
    ("&&", Operator::And, 2),
    ("==", Operator::Equal, 3),
    ("!=", Operator::NotEqual, 3),
    ("<>", Operator::NotEqual, 3),
    ("<=", Operator::LessOrEqual, 4),
    (">=", Operator::GreaterOrEqual, 4),
    ("<", Operator::Less, 4),
    (">", Operator::Greater, 4),
    ("+", Operator::Add, 5),
    ("-", Operator::Subtract, 5),
    ("*", Operator::Multiply, 6),
    ("/", Operator::Divide, 6),
    ("%", Operator::Remainder, 6),
    ("^", Operator::Power, POWER),
];

impl Cursor<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        let nesting = self.nesting;
        self.deepen(2)?;
        let mut expr = self.binary(0)?;
        if self.eat("?") {
            let then = self.expression()?;
            self.expect(":", "a choice is written `condition ? a : b`")?;
            let otherwise = self.expression()?;
            let span = expr.span.to(otherwise.span);
            expr = Expr { kind: ExprKind::Conditional(Box::new([expr, then, otherwise])), span };
        }
        self.nesting = nesting;
        Ok(expr)
    }

    /// Expressions separated by commas, up to and including `close`.
    pub fn expressions_until(&mut self, close: &str) -> Parsed<Vec<Expr>> {
        let mut list = Vec::new();
        while !self.eat(close) {
            if !list.is_empty() && !self.eat(",") {
                let hint = format!("separate values with commas, and end the list with `{close}`");
                return Err(self.expected(&format!("`,` or `{close}`")).hint(hint));
            }
            list.push(self.expression()?);
        }
        Ok(list)
    }

    pub(super) fn subscripts(&mut self) -> Parsed<Vec<Expr>> {
        let mut subscripts = Vec::new();
        while self.eat("[") {
            subscripts.push(self.expression()?);
            self.expect("]", "a subscript is written `a[i]`")?;
        }
        Ok(subscripts)
    }

    /// cpfg drops characters that mean nothing in an expression, and real models rely on it.
    pub(super) fn drop_noise(&mut self) {
        if self.is_cpfg() {
            self.take_while(|ch| !is_name_letter(ch) && !"+-*/%^<>=!&|?:;,.()[]{}\"".contains(ch));
        }
    }

    fn binary(&mut self, loosest: u8) -> Parsed<Expr> {
        let nesting = self.nesting;
        let mut left = self.unary()?;
        loop {
            self.drop_noise();
            let next = OPERATORS.into_iter().find(|(text, ..)| self.sees(text));
            let Some((text, operator, binding)) = next.filter(|&(.., binding)| binding >= loosest) else { break };
            self.eat(text);
            self.deepen(1)?;
            let groups_right = operator == Operator::Power && !self.is_cpfg();
            let right = self.binary(if groups_right { binding } else { binding + 1 })?;
            let span = left.span.to(right.span);
            left = Expr { kind: ExprKind::Binary(operator, Box::new([left, right])), span };
        }
        self.nesting = nesting;
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expr> {
        self.drop_noise();
        let start = self.at;
        let Some(sign) = ["-", "+", "!"].into_iter().find(|sign| self.eat(sign)) else { return self.primary() };
        self.deepen(1)?;
        let operand = if self.is_cpfg() { self.unary()? } else { self.binary(POWER)? };
        let kind = match sign {
            "-" => ExprKind::Negate(Box::new(operand)),
            "!" => ExprKind::Not(Box::new(operand)),
            _ => operand.kind,
        };
        Ok(Expr { kind, span: self.span_since(start) })
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let start = self.at;
        let kind = if let Some((value, _)) = self.eat_number() {
            ExprKind::Number(value)
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")", "close the parenthesis, or put an operator between the values")?;
            inner.kind
        } else if self.sees("\"") {
            let text = unescape(&self.quoted()?);
            self.state.texts.push(text);
            ExprKind::Text(self.state.texts.len() - 1)
        } else if self.is_cpfg() && self.eat("&") {
            ExprKind::Address(self.name("`&` goes before the variable that fscanf fills")?, self.subscripts()?)
        } else if let Some(name) = self.eat_name() {
            if self.sees("(") {
                let known = FUNCTIONS.iter().find(|(own, _)| *own == name.text && !self.is_cpfg());
                self.mark(start, Token::Plain, known.map(|(_, help)| *help));
                self.eat("(");
                ExprKind::Call(name, self.expressions_until(")")?)
            } else {
                ExprKind::Variable(name, self.subscripts()?)
            }
        } else {
            return Err(self.expected("a value").hint("write a number, a name or an expression in parentheses"));
        };
        Ok(Expr { kind, span: self.span_since(start) })
    }

    /// An unsigned literal, and whether it was written as a whole number.
    pub fn eat_number(&mut self) -> Option<(f64, bool)> {
        self.peek();
        let digits_from = |from: usize| (from..).find(|&i| !self.ahead(i).is_some_and(|ch| ch.is_ascii_digit()));
        let whole = digits_from(0)?;
        let mut length = whole;
        // Two dots make a range, as in `1..20`.
        if self.ahead(length) == Some('.') && self.ahead(length + 1) != Some('.') {
            length = digits_from(length + 1)?;
        }
        if matches!(self.ahead(length), Some('e' | 'E')) {
            let exponent = length + 1 + usize::from(matches!(self.ahead(length + 1), Some('+' | '-')));
            length = digits_from(exponent).filter(|&end| end > exponent).unwrap_or(length);
        }
        let value = text_of(&self.rest()[..length]).parse().ok()?;
        self.at += length;
        self.mark(self.at - length, Token::Number, None);
        Some((value, length == whole))
    }

    /// A literal with an optional sign.
    pub fn eat_signed_number(&mut self) -> Option<(f64, bool)> {
        let start = self.at;
        let negative = self.eat("-");
        if !negative {
            self.eat("+");
        }
        let number = self.eat_number();
        if number.is_none() {
            self.at = start;
        }
        number.map(|(value, whole)| (if negative { -value } else { value }, whole))
    }
}

fn unescape(text: &str) -> String {
    let mut plain = String::new();
    let mut chars = text.chars();
    while let Some(ch) = chars.next() {
        plain.push(match (ch == '\\').then(|| chars.next()).flatten() {
            Some('n') => '\n',
            Some('t') => '\t',
            Some(other) => other,
            None => ch,
        });
    }
    plain
}
