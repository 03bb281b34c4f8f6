//! Blocks of statements, in which `if` and `while` become jumps.
//!
//! ```text
//! if (c) { a } else { b }      0 JumpUnless c, 3    1 a                  2 Jump 4    3 b
//! while (c) { a }              0 While c, 3         1 a                  2 Jump 0
//! do { a } while (c)           0 Jump 2             1 While c, 4         2 a         3 Jump 1
//! ```

use florigen_syntax::Diagnostic;
use florigen_syntax::ast::{self, Name};

use super::Compiler;
use crate::machine::code::{Expr, Statement};

/// The target of a jump until the statement that it leads to has been reached.
const UNKNOWN: usize = usize::MAX;

impl Compiler<'_> {
    pub(super) fn statements(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        let mut block = Vec::new();
        // For each unfinished `if` or `while`, the position of the statement that jumps past its end.
        let mut open: Vec<usize> = Vec::new();
        for statement in statements {
            // A round of a loop costs one for itself, and one for each statement directly within it.
            if !matches!(statement, ast::Statement::End)
                && let Some(Statement::While { cost, .. }) = open.last().map(|&head| &mut block[head])
            {
                *cost += 1;
            }
            match statement {
                ast::Statement::Assign { target, subscripts, value } => {
                    block.push(self.assignment(target, subscripts, value))
                }
                ast::Statement::Evaluate(expr) => block.push(Statement::Evaluate(self.expression(expr))),
                ast::Statement::If(condition) => {
                    open.push(block.len());
                    block.push(Statement::JumpUnless(self.expression(condition), UNKNOWN));
                }
                ast::Statement::Else => {
                    let Some(head) = open.pop() else { continue };
                    open.push(block.len());
                    block.push(Statement::Jump(UNKNOWN));
                    aim_at_end(&mut block, head);
                }
                ast::Statement::While { condition, at_least_once } => {
                    if *at_least_once {
                        block.push(Statement::Jump(block.len() + 2));
                    }
                    open.push(block.len());
                    let site = self.site(condition.span);
                    block.push(Statement::While {
                        condition: self.expression(condition),
                        cost: 1,
                        site,
                        exit: UNKNOWN,
                    });
                }
                ast::Statement::End => {
                    let Some(head) = open.pop() else { continue };
                    if matches!(block[head], Statement::While { .. }) {
                        block.push(Statement::Jump(head));
                    }
                    aim_at_end(&mut block, head);
                }
            }
        }
        block
    }

    fn assignment(&mut self, target: &Name, subscripts: &[ast::Expr], value: &ast::Expr) -> Statement {
        let was_used = self.names.global.get(&target.text).map(|entry| entry.used);
        let subscripts = subscripts.iter().map(|subscript| self.expression(subscript)).collect();
        let place = self.variable(target, subscripts);
        // To assign a variable is not to use it.
        if let Some((entry, used)) = self.names.global.get_mut(&target.text).zip(was_used) {
            entry.used = used;
        }
        let value = self.expression(value);
        match place {
            Expr::Variable(slot) => Statement::Assign(slot, value),
            Expr::Element(element) => Statement::AssignElement(*element, value),
            _ => {
                let message = format!("`{}` cannot be assigned", target.text);
                let hint = format!("declare it with `var {}` if it must change", target.text);
                self.report(Diagnostic::error(message).at(target.span).hint(hint));
                Statement::Evaluate(value)
            }
        }
    }
}

/// Makes the statement at `jump` lead to the one that is added next.
fn aim_at_end(block: &mut [Statement], jump: usize) {
    let end = block.len();
    if let Statement::Jump(target) | Statement::JumpUnless(_, target) | Statement::While { exit: target, .. } =
        &mut block[jump]
    {
        *target = end;
    }
}
