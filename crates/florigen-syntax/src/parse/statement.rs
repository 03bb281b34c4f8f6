//! Blocks of statements, and declarations of variables.

use super::{Cursor, Parsed};
use crate::ast::{Expr, ExprKind, Operator, Statement, Variable};
use crate::{Diagnostic, Span};

const UPDATES: [(&str, Operator); 4] =
    [("+=", Operator::Add), ("-=", Operator::Subtract), ("*=", Operator::Multiply), ("/=", Operator::Divide)];

/// A block whose `}` has not been reached.
struct OpenBlock {
    role: Role,
    brace: Span,
    /// The count of levels to go back to when it ends.
    nesting: usize,
}

/// What a block is the body of. `ifs` counts the `if`s of an `else if` chain so far, which all end together.
enum Role {
    Outermost,
    If {
        ifs: usize,
    },
    Else {
        ifs: usize,
    },
    While,
    /// `first` is the position of the body's first statement.
    Do {
        first: usize,
    },
}

impl Cursor<'_> {
    /// The blocks within it are kept in a list, so that any depth fits on a thread's stack.
    pub fn block(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        let mut open = vec![self.open_block(Role::Outermost)?];
        while let Some(block) = open.pop() {
            self.drop_noise();
            if self.eat("}") {
                self.nesting = block.nesting;
                open.extend(self.after_block(block.role, &mut statements)?);
                continue;
            }
            if self.peek().is_none() {
                return Err(Diagnostic::error("this block is never closed").at(block.brace).hint("end it with `}`"));
            }
            open.push(block);
            if !self.eat(";") {
                open.extend(self.statement(0, &mut statements)?);
            }
        }
        Ok(statements)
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

    fn open_block(&mut self, role: Role) -> Parsed<OpenBlock> {
        let start = self.at;
        self.expect("{", "statements go in braces: `{ n = 0; }`")?;
        let block = OpenBlock { role, brace: self.span_since(start), nesting: self.nesting };
        self.deepen(2)?;
        Ok(block)
    }

    /// Reads what belongs to a statement after its block, up to the start of another block if it has one.
    fn after_block(&mut self, role: Role, statements: &mut Vec<Statement>) -> Parsed<Option<OpenBlock>> {
        match role {
            Role::Outermost => {}
            Role::If { ifs } if self.eat_keyword("else") => {
                statements.push(Statement::Else);
                if self.sees("if") {
                    return self.statement(ifs, statements);
                }
                return self.open_block(Role::Else { ifs }).map(Some);
            }
            Role::If { ifs } | Role::Else { ifs } => self.end_ifs(ifs, statements),
            Role::While => statements.push(Statement::End),
            Role::Do { first } => {
                if !self.eat_keyword("while") {
                    return Err(self.expected("`while`").hint("write `do { … } while (condition);`"));
                }
                statements.insert(first, Statement::While { condition: self.parenthesised()?, at_least_once: true });
                statements.push(Statement::End);
            }
        }
        Ok(None)
    }

    fn end_ifs(&mut self, ifs: usize, statements: &mut Vec<Statement>) {
        statements.extend(std::iter::repeat_n(Statement::End, ifs));
        self.nesting -= ifs;
    }

    /// Reads a statement that follows so many `if … else`s, up to the start of its block if it has one.
    fn statement(&mut self, ifs: usize, statements: &mut Vec<Statement>) -> Parsed<Option<OpenBlock>> {
        if self.eat_keyword("if") {
            self.deepen(1)?;
            statements.push(Statement::If(self.parenthesised()?));
            return self.open_block(Role::If { ifs: ifs + 1 }).map(Some);
        }
        if self.eat_keyword("while") {
            statements.push(Statement::While { condition: self.parenthesised()?, at_least_once: false });
            return self.open_block(Role::While).map(Some);
        }
        let start = self.at;
        if self.eat_keyword("do") && self.sees("{") {
            return self.open_block(Role::Do { first: statements.len() }).map(Some);
        }
        self.rewind(start);
        let statement = match self.assignment()? {
            Some(assignment) => assignment,
            None => Statement::Evaluate(self.expression()?),
        };
        if !self.sees("}") {
            self.expect(";", "end each statement with a semicolon")?;
        }
        statements.push(statement);
        self.end_ifs(ifs, statements);
        Ok(None)
    }

    fn assignment(&mut self) -> Parsed<Option<Statement>> {
        let start = self.at;
        let texts = self.state.texts.len();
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
