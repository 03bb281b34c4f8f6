//! Evaluates an expression that is too deep to be a tree, as a list of instructions over a stack of operands.

use super::Machine;
use super::code::Expr;

#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    /// Replaces the top `operands` values by that of `expr`, which reads them as [`Expr::Operand`]s.
    Compute { expr: Expr, operands: usize },
    /// Leaves an operand of `&&`, `||` or `? :` unevaluated, if the value so far below the top has this truth.
    /// A 0 then stands in for the result of so many instructions.
    SkipOperand { below: usize, truth: bool, instructions: usize },
    /// For `fscanf`: reads a number from the file whose handle is on top. If that is not open, it skips instructions.
    Read { instructions: usize },
    /// For `fscanf`: puts the number of its `Read` into `target`, and drops the `operands` that are its subscripts.
    Store { target: Expr, operands: usize },
}

impl Instruction {
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Instruction::Compute { expr, .. } | Instruction::Store { target: expr, .. } => Some(expr),
            Instruction::SkipOperand { .. } | Instruction::Read { .. } => None,
        }
    }
}

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn postfix(&mut self, instructions: &[Instruction]) -> f64 {
        // The subscript of one `fscanf`'s target may call another.
        let mut numbers_read = Vec::new();
        let mut next = 0;
        while let Some(instruction) = instructions.get(next) {
            next += 1;
            match instruction {
                Instruction::Compute { expr, operands } => {
                    let value = self.evaluate(expr);
                    self.operands.truncate(self.operands.len() - operands);
                    self.operands.push(value);
                }
                Instruction::SkipOperand { below, truth, instructions } => {
                    if (self.operand(*below) != 0.0) == *truth {
                        self.operands.push(0.0);
                        next += instructions;
                    }
                }
                Instruction::Read { instructions } => match self.read_number(self.operand(0)) {
                    Some(number) => numbers_read.push(number),
                    None => next += instructions,
                },
                Instruction::Store { target, operands } => {
                    self.store_number(numbers_read.pop().flatten(), target);
                    self.operands.truncate(self.operands.len() - operands);
                }
            }
        }
        self.operands.pop().unwrap_or_default()
    }

    pub(super) fn operand(&self, below: usize) -> f64 {
        self.operands[self.operands.len() - 1 - below]
    }
}
