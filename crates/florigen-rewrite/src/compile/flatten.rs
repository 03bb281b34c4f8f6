//! Keeps compiled expressions shallow, so that evaluating, hashing or dropping one needs little of a thread's stack.
//!
//! The compiler builds a tree from the leaves up, and shows each new node to [`flatten_if_deep`]. The first node that is
//! too deep becomes a list of instructions, in which each of its operands is still a tree. Every node above it then
//! adds itself to the end of that list:
//!
//! ```text
//! (deep + x) * y      Compute deep,  Compute x,  Compute Operand(1) + Operand(0),
//!                                    Compute y,  Compute Operand(1) * Operand(0)
//! ```
//!
//! Operands are evaluated in the same order as in the tree, and left out under the same conditions.

use crate::machine::builtin::Effect;
use crate::machine::code::{Expr, Routine};
use crate::machine::postfix::Instruction;

/// Trees are quicker, and only they are rewritten in batches, so this is more than a model written by hand needs.
const MOST_LEVELS: usize = 64;

/// How many levels of recursion it takes to evaluate. A list counts as too deep, so that no tree is built on one.
pub(super) fn depth(expr: &Expr, routines: &[Routine]) -> usize {
    let body = match expr {
        Expr::Postfix(_) => MOST_LEVELS,
        Expr::Routine(index, _) => routines[*index].depth,
        _ => 0,
    };
    1 + expr.operands().iter().map(|operand| depth(operand, routines)).fold(body, usize::max)
}

pub(super) fn flatten_if_deep(expr: Expr, routines: &[Routine]) -> Expr {
    if depth(&expr, routines) <= MOST_LEVELS {
        return expr;
    }
    let mut list = List { routines, instructions: Vec::new() };
    list.add(expr);
    Expr::Postfix(list.instructions)
}

struct List<'a> {
    routines: &'a [Routine],
    instructions: Vec<Instruction>,
}

impl List<'_> {
    /// Adds instructions that leave the expression's value on top of the stack.
    fn add(&mut self, expr: Expr) {
        match expr {
            Expr::Postfix(instructions) => self.append(instructions),
            _ if depth(&expr, self.routines) <= MOST_LEVELS => {
                self.instructions.push(Instruction::Compute { expr, operands: 0 })
            }
            Expr::Effect(Effect::Fscanf, arguments, site) => self.add_fscanf(arguments, site),
            Expr::Pure(function, mut arguments) => {
                // The machine evaluates no more than these.
                arguments.truncate(3);
                self.add_operation(Expr::Pure(function, arguments));
            }
            _ => self.add_operation(expr),
        }
    }

    fn append(&mut self, mut instructions: Vec<Instruction>) {
        // A long sum would otherwise be copied once for each of its terms.
        if self.instructions.is_empty() {
            self.instructions = instructions;
        } else {
            self.instructions.append(&mut instructions);
        }
    }

    fn add_operation(&mut self, mut expr: Expr) {
        let operands = expr.operands().len();
        for index in 0..operands {
            let operand = std::mem::replace(&mut expr.operands_mut()[index], Expr::Operand(operands - 1 - index));
            let start = self.instructions.len();
            self.add(operand);
            if let Some(truth) = truth_that_skips(&expr, index) {
                let instructions = self.instructions.len() - start;
                self.instructions.insert(start, Instruction::SkipOperand { below: index - 1, truth, instructions });
            }
        }
        self.instructions.push(Instruction::Compute { expr, operands });
    }

    /// A target's subscripts are evaluated only after its number has been read, and may use the earlier targets.
    fn add_fscanf(&mut self, mut arguments: Vec<Expr>, site: u32) {
        let targets = arguments.split_off(2);
        self.add(arguments.swap_remove(0));
        for target in targets {
            let start = self.instructions.len();
            let store = match target {
                Expr::Postfix(mut subscripts) => match subscripts.pop() {
                    Some(Instruction::Compute { expr: target @ Expr::Element(_), operands }) => {
                        self.append(subscripts);
                        Instruction::Store { target, operands }
                    }
                    // Anything else is no variable, and is not evaluated.
                    _ => Instruction::Store { target: Expr::Constant(0.0), operands: 0 },
                },
                target => Instruction::Store { target, operands: 0 },
            };
            self.instructions.push(store);
            let instructions = self.instructions.len() - start;
            self.instructions.insert(start, Instruction::Read { instructions });
        }
        // The call itself stays, without targets, to give the result and to mark the expression as having effects.
        let expr = Expr::Effect(Effect::Fscanf, vec![Expr::Operand(0), Expr::Constant(0.0)], site);
        self.instructions.push(Instruction::Compute { expr, operands: 1 });
    }
}

/// The truth of an operation's first operand for which the operand at `index` is left unevaluated, if there is one.
fn truth_that_skips(expr: &Expr, index: usize) -> Option<bool> {
    match (expr, index) {
        (Expr::Logic { is_and, lazy: true, .. }, 1) => Some(!is_and),
        (Expr::Conditional { lazy: [true, _], .. }, 1) => Some(false),
        (Expr::Conditional { lazy: [_, true], .. }, 2) => Some(true),
        _ => None,
    }
}
