//! Hashes statements and expressions, with the functions, curves and files that they refer to.

use super::Fingerprinter;
use crate::Program;
use crate::machine::builtin::{Effect, Pure};
use crate::machine::code::{Element, Expr, Statement};
use crate::machine::postfix::Instruction;

impl Fingerprinter<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        self.put(statements.len());
        for statement in statements {
            self.put(std::mem::discriminant(statement));
            match statement {
                Statement::Assign(slot, value) => {
                    self.put(slot);
                    self.expression(value);
                }
                Statement::AssignElement(element, value) => {
                    self.element(element);
                    self.expression(value);
                }
                Statement::Evaluate(expr) => self.expression(expr),
                Statement::Jump(target) => self.put(target),
                Statement::JumpUnless(condition, target) => {
                    self.put(target);
                    self.expression(condition);
                }
                Statement::While { condition, cost, exit, site: _ } => {
                    self.put((cost, exit));
                    self.expression(condition);
                }
            }
        }
    }

    pub(super) fn site(&mut self, site: u32) {
        self.places.push(self.program.library.sites[site as usize]);
    }

    fn element(&mut self, element: &Element) {
        self.site(element.site);
        self.put(&self.program.library.arrays[element.array]);
        self.expressions(&element.subscripts);
    }

    pub(super) fn optional(&mut self, expr: Option<&Expr>) {
        self.expressions(expr.map_or(&[], std::slice::from_ref));
    }

    fn expressions(&mut self, parts: &[Expr]) {
        self.put(parts.len());
        parts.iter().for_each(|part| self.expression(part));
    }

    pub(super) fn expression(&mut self, expr: &Expr) {
        self.put(std::mem::discriminant(expr));
        match expr {
            Expr::Constant(value) => self.put(value.to_bits()),
            Expr::Variable(slot) => self.put(slot),
            Expr::Element(element) => return self.element(element),
            Expr::Step => {}
            Expr::Unary(function, _) => self.put(*function as u8),
            Expr::Binary(operator, _) => self.put(*operator as u8),
            Expr::GuardedDivide(_, site) => self.site(*site),
            Expr::Logic { is_and, lazy, operands: _ } => self.put((is_and, lazy)),
            Expr::Conditional { lazy, parts: _ } => self.put(lazy),
            Expr::Pure(function, arguments) => self.pure(*function, arguments),
            Expr::Effect(effect, _, site) => {
                self.site(*site);
                self.effect(*effect);
            }
            Expr::Routine(index, _) => {
                let routine = &self.program.library.routines[*index];
                self.put((index, routine.first_formal));
                if self.is_new(routine) {
                    self.expression(&routine.body);
                }
            }
            Expr::Postfix(instructions) => self.instructions(instructions),
            Expr::Operand(below) => self.put(below),
        }
        self.expressions(expr.operands());
    }

    fn instructions(&mut self, instructions: &[Instruction]) {
        self.put(instructions.len());
        for instruction in instructions {
            self.put(std::mem::discriminant(instruction));
            match instruction {
                Instruction::Compute { expr, operands } | Instruction::Store { target: expr, operands } => {
                    self.put(operands);
                    self.expression(expr);
                }
                Instruction::SkipOperand { below, truth, instructions } => self.put((below, truth, instructions)),
                Instruction::Read { instructions } => self.put(instructions),
            }
        }
    }

    fn pure(&mut self, function: Pure, arguments: &[Expr]) {
        let library = &self.program.library;
        self.put(function);
        match (function, arguments) {
            (Pure::Curve(index), _) => self.put_once(&library.curves[index]),
            (Pure::Func, [Expr::Constant(number), ..]) => {
                let numbered = library.functions.get((*number as usize).wrapping_sub(1));
                if let Some(function) = numbered {
                    self.put_once(function);
                }
            }
            (Pure::Func, _) => library.functions.iter().for_each(|function| self.put_once(function)),
            (Pure::CurveCoordinate(_) | Pure::CurveLength, _) => self.put_once(&library.space_curves),
            (Pure::Clamp | Pure::Mix | Pure::Smoothstep | Pure::Zero, _) => {}
        }
    }

    fn effect(&mut self, effect: Effect) {
        let Program { library, texts, .. } = self.program;
        self.put(effect);
        match effect {
            Effect::Host(index) => self.put_once(&library.host_functions[index]),
            Effect::Printf | Effect::Fopen | Effect::Fprintf | Effect::Fscanf => {
                self.put_once(texts);
                self.put_once(&library.readable);
            }
            _ => {}
        }
    }
}
