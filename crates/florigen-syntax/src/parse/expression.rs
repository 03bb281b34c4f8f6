//! Arithmetic and logic. The dialects differ only in how `^` and unary minus group.
//!
//! ```text
//! expression   chain, or chain ? expression : expression
//! chain        operands, with binary operators between them
//! operand      a signed operand, a literal, ( expression ), name( expression, … ) or name[ expression ]…
//! ```
//!
//! This is precedence climbing, with a list in place of recursion so that any depth fits on a thread's stack. When a
//! construct needs an inner one, it is put on the list as [`Unfinished`], and resumed once the inner one has been read.

use super::{Cursor, Parsed, is_name_letter, text_of};
use crate::ast::{Expr, ExprKind, Name, Operator};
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

/// What the parser does next.
enum Next {
    Expression,
    /// Reads a chain whose operators bind at least so tightly.
    Chain(u8),
    Operand,
    /// Hands what has been read to the innermost unfinished construct.
    Resume(Expr),
}

/// A construct that waits for an inner one. `nesting` is the count of levels to go back to when it ends, and `start`
/// is the position of its first letter.
enum Unfinished {
    /// An expression waits for its first chain, which may turn out to be a condition.
    Expression {
        nesting: usize,
    },
    Then {
        nesting: usize,
        condition: Expr,
    },
    Otherwise {
        nesting: usize,
        condition: Expr,
        then: Expr,
    },
    /// A chain waits for its first operand, or for the right side of the operator in `left`.
    Chain {
        nesting: usize,
        loosest: u8,
        left: Option<(Expr, Operator)>,
    },
    Signed {
        start: usize,
        sign: &'static str,
    },
    Parenthesised {
        start: usize,
    },
    Call {
        start: usize,
        name: Name,
        arguments: Vec<Expr>,
    },
    Subscripted(Variable),
}

/// A variable, with the subscripts that have been read so far.
struct Variable {
    start: usize,
    name: Name,
    is_address: bool,
    subscripts: Vec<Expr>,
}

const SUBSCRIPT_HINT: &str = "a subscript is written `a[i]`";

impl Cursor<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        let mut unfinished = Vec::new();
        let mut next = Next::Expression;
        loop {
            next = match next {
                Next::Expression => {
                    unfinished.push(Unfinished::Expression { nesting: self.nesting });
                    self.deepen(2)?;
                    Next::Chain(0)
                }
                Next::Chain(loosest) => {
                    unfinished.push(Unfinished::Chain { nesting: self.nesting, loosest, left: None });
                    Next::Operand
                }
                Next::Operand => self.operand(&mut unfinished)?,
                Next::Resume(inner) => match unfinished.pop() {
                    Some(construct) => self.resume(construct, inner, &mut unfinished)?,
                    None => return Ok(inner),
                },
            };
        }
    }

    /// Expressions separated by commas, up to and including `close`.
    pub fn expressions_until(&mut self, close: &str) -> Parsed<Vec<Expr>> {
        let mut list = Vec::new();
        while self.list_goes_on(close, list.is_empty())? {
            list.push(self.expression()?);
        }
        Ok(list)
    }

    /// Takes the end of a list, or the comma before its next value.
    fn list_goes_on(&mut self, close: &str, is_empty: bool) -> Parsed<bool> {
        if self.eat(close) {
            return Ok(false);
        }
        if !is_empty && !self.eat(",") {
            let hint = format!("separate values with commas, and end the list with `{close}`");
            return Err(self.expected(&format!("`,` or `{close}`")).hint(hint));
        }
        Ok(true)
    }

    pub(super) fn subscripts(&mut self) -> Parsed<Vec<Expr>> {
        let mut subscripts = Vec::new();
        while self.eat("[") {
            subscripts.push(self.expression()?);
            self.expect("]", SUBSCRIPT_HINT)?;
        }
        Ok(subscripts)
    }

    /// cpfg drops characters that mean nothing in an expression, and real models rely on it.
    pub(super) fn drop_noise(&mut self) {
        if self.is_cpfg() {
            self.take_while(|ch| !is_name_letter(ch) && !"+-*/%^<>=!&|?:;,.()[]{}\"".contains(ch));
        }
    }

    fn operand(&mut self, unfinished: &mut Vec<Unfinished>) -> Parsed<Next> {
        self.drop_noise();
        let start = self.at;
        if let Some(sign) = ["-", "+", "!"].into_iter().find(|sign| self.eat(sign)) {
            self.deepen(1)?;
            unfinished.push(Unfinished::Signed { start, sign });
            return Ok(if self.is_cpfg() { Next::Operand } else { Next::Chain(POWER) });
        }
        let start = self.at;
        if let Some((value, _)) = self.eat_number() {
            Ok(self.finished(start, ExprKind::Number(value)))
        } else if self.eat("(") {
            unfinished.push(Unfinished::Parenthesised { start });
            Ok(Next::Expression)
        } else if self.sees("\"") {
            let text = unescape(&self.quoted()?);
            self.state.texts.push(text);
            Ok(self.finished(start, ExprKind::Text(self.state.texts.len() - 1)))
        } else if self.is_cpfg() && self.eat("&") {
            let name = self.name("`&` goes before the variable that fscanf fills")?;
            Ok(self.next_subscript(Variable { start, name, is_address: true, subscripts: Vec::new() }, unfinished))
        } else if let Some(name) = self.eat_name() {
            if !self.sees("(") {
                let variable = Variable { start, name, is_address: false, subscripts: Vec::new() };
                return Ok(self.next_subscript(variable, unfinished));
            }
            let known = FUNCTIONS.iter().find(|(function, _)| *function == name.text && !self.is_cpfg());
            self.mark(start, Token::Plain, known.map(|(_, help)| *help));
            self.eat("(");
            self.next_argument(start, name, Vec::new(), unfinished)
        } else {
            Err(self.expected("a value").hint("write a number, a name or an expression in parentheses"))
        }
    }

    /// Goes on with a construct, given the inner one that it was waiting for.
    fn resume(&mut self, construct: Unfinished, mut inner: Expr, unfinished: &mut Vec<Unfinished>) -> Parsed<Next> {
        Ok(match construct {
            Unfinished::Expression { nesting } if self.eat("?") => {
                unfinished.push(Unfinished::Then { nesting, condition: inner });
                Next::Expression
            }
            Unfinished::Expression { nesting } => {
                self.nesting = nesting;
                Next::Resume(inner)
            }
            Unfinished::Then { nesting, condition } => {
                self.expect(":", "a choice is written `condition ? a : b`")?;
                unfinished.push(Unfinished::Otherwise { nesting, condition, then: inner });
                Next::Expression
            }
            Unfinished::Otherwise { nesting, condition, then } => {
                self.nesting = nesting;
                let span = condition.span.to(inner.span);
                Next::Resume(Expr { kind: ExprKind::Conditional(Box::new([condition, then, inner])), span })
            }
            Unfinished::Chain { nesting, loosest, left } => {
                if let Some((left, operator)) = left {
                    let span = left.span.to(inner.span);
                    inner = Expr { kind: ExprKind::Binary(operator, Box::new([left, inner])), span };
                }
                self.next_operator(nesting, loosest, inner, unfinished)?
            }
            Unfinished::Signed { start, sign: "-" } => self.finished(start, ExprKind::Negate(Box::new(inner))),
            Unfinished::Signed { start, sign: "!" } => self.finished(start, ExprKind::Not(Box::new(inner))),
            Unfinished::Signed { start, .. } => self.finished(start, inner.take_kind()),
            Unfinished::Parenthesised { start } => {
                self.expect(")", "close the parenthesis, or put an operator between the values")?;
                self.finished(start, inner.take_kind())
            }
            Unfinished::Call { start, name, mut arguments } => {
                arguments.push(inner);
                self.next_argument(start, name, arguments, unfinished)?
            }
            Unfinished::Subscripted(mut variable) => {
                self.expect("]", SUBSCRIPT_HINT)?;
                variable.subscripts.push(inner);
                self.next_subscript(variable, unfinished)
            }
        })
    }

    /// Ends a chain with `left`, unless an operator follows that binds tightly enough.
    fn next_operator(
        &mut self,
        nesting: usize,
        loosest: u8,
        left: Expr,
        unfinished: &mut Vec<Unfinished>,
    ) -> Parsed<Next> {
        self.drop_noise();
        let next = OPERATORS.into_iter().find(|(text, ..)| self.sees(text));
        let Some((text, operator, binding)) = next.filter(|&(.., binding)| binding >= loosest) else {
            self.nesting = nesting;
            return Ok(Next::Resume(left));
        };
        self.eat(text);
        self.deepen(1)?;
        unfinished.push(Unfinished::Chain { nesting, loosest, left: Some((left, operator)) });
        let groups_right = operator == Operator::Power && !self.is_cpfg();
        Ok(Next::Chain(if groups_right { binding } else { binding + 1 }))
    }

    fn next_argument(
        &mut self,
        start: usize,
        name: Name,
        arguments: Vec<Expr>,
        unfinished: &mut Vec<Unfinished>,
    ) -> Parsed<Next> {
        if !self.list_goes_on(")", arguments.is_empty())? {
            return Ok(self.finished(start, ExprKind::Call(name, arguments)));
        }
        unfinished.push(Unfinished::Call { start, name, arguments });
        Ok(Next::Expression)
    }

    fn next_subscript(&mut self, variable: Variable, unfinished: &mut Vec<Unfinished>) -> Next {
        if self.eat("[") {
            unfinished.push(Unfinished::Subscripted(variable));
            return Next::Expression;
        }
        let Variable { start, name, is_address, subscripts } = variable;
        let kind = if is_address { ExprKind::Address(name, subscripts) } else { ExprKind::Variable(name, subscripts) };
        self.finished(start, kind)
    }

    /// Hands on the construct that reaches from `start` to here.
    fn finished(&self, start: usize, kind: ExprKind) -> Next {
        Next::Resume(Expr { kind, span: self.span_since(start) })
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
