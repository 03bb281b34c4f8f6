//! Blocks of statements, and declarations of variables.

use super::{Cursor, Parsed};
use crate::Diagnostic;
use crate::ast::{Expr, ExprKind, Operator, Statement, Variable};

const UPDATES: [(&str, Operator); 4] =
    [("+=", Operator::Add), ("-=", Operator::Subtract), ("*=", Operator::Multiply), ("/=", Operator::Divide)];

impl Cursor<'_> {
    pub fn block(&mut self) -> Parsed<Vec<Statement>> {
        let (start, nesting) = (self.at, self.nesting);
        self.expect("{", "statements go in braces: `{ n = 0; }`")?;
        let opening = self.span_since(start);
        self.deepen(2)?;
        let mut statements = Vec::new();
        loop {
            self.drop_noise();
            if self.eat("}") {
                self.nesting = nesting;
                return Ok(statements);
            } else if self.peek().is_none() {
                return Err(Diagnostic::error("this block is never closed").at(opening).hint("end it with `}`"));
            } else if !self.eat(";") {
                statements.push(self.statement()?);
            }
        }
    }

    /// `name`, `name = 1` or `name[2][3] = {1, 2}`.
    pub fn variable(&mut self, external: bool) -> Parsed<Variable> {
        let name = self.name("declare a variable as `count = 0`, or an array as `sizes[3] = {1, 2, 3}`")?;
        let dimensions = self.subscripts()?;
        let initial = if !self.eat("=") {
            Vec::new()
        } else if self.eat("{") {
            self.expressions_until("}")?
        } else {
            vec![self.expression()?]
        };
        Ok(Variable { name, dimensions, initial, external })
    }

    fn statement(&mut self) -> Parsed<Statement> {
        if self.eat_keyword("if") {
            self.deepen(1)?;
            let (condition, then) = (self.parenthesised()?, self.block()?);
            let otherwise = match self.eat_keyword("else") {
                false => Vec::new(),
                true if self.sees("if") => vec![self.statement()?],
                true => self.block()?,
            };
            self.nesting -= 1;
            return Ok(Statement::If { condition, then, otherwise });
        }
        if self.eat_keyword("while") {
            return Ok(Statement::While {
                condition: self.parenthesised()?,
                body: self.block()?,
                at_least_once: false,
            });
        }
        let start = self.at;
        if self.eat_keyword("do") && self.sees("{") {
            let body = self.block()?;
            if !self.eat_keyword("while") {
                return Err(self.expected("`while`").hint("write `do { … } while (condition);`"));
            }
            return Ok(Statement::While { condition: self.parenthesised()?, body, at_least_once: true });
        }
        self.rewind(start);
        let statement = match self.assignment()? {
            Some(assignment) => assignment,
            None => Statement::Evaluate(self.expression()?),
        };
        if !self.sees("}") {
            self.expect(";", "end each statement with a semicolon")?;
        }
        Ok(statement)
    }

    fn assignment(&mut self) -> Parsed<Option<Statement>> {
        let (start, texts) = (self.at, self.state.texts.len());
        if let Some(target) = self.eat_name() {
            let subscripts = self.subscripts()?;
            if !self.sees("==") && self.eat("=") {
                return Ok(Some(Statement::Assign { target, subscripts, value: self.expression()? }));
            }
            if let Some((_, operator)) = UPDATES.into_iter().find(|(text, _)| self.eat(text)) {
                let old = Expr { kind: ExprKind::Variable(target.clone(), subscripts.clone()), span: target.span };
                let kind = ExprKind::Binary(operator, Box::new([old, self.expression()?]));
                let value = Expr { kind, span: self.span_since(start) };
                return Ok(Some(Statement::Assign { target, subscripts, value }));
            }
        }
        self.rewind(start);
        self.state.texts.truncate(texts);
        Ok(None)
    }

    fn parenthesised(&mut self) -> Parsed<Expr> {
        self.expect("(", "the condition goes in parentheses")?;
        let condition = self.expression()?;
        self.expect(")", "close the condition; equality is written `==`")?;
        Ok(condition)
    }
}
