//! Expressions: names resolved, constants folded, and the conventions of arithmetic settled.

use florigen_syntax::ast::{self, ExprKind, Name, Operator, operand_array};
use florigen_syntax::{Diagnostic, Span, closest};

use super::age::AGE;
use super::flatten::flatten_if_deep;
use super::names::Meaning;
use super::{Compiler, Vocabulary};
use crate::machine::builtin::{Builtin, Effect, Pure};
use crate::machine::code::{Binary, Element, Expr, Unary};

/// Stands in for an expression whose fault has been reported.
const BROKEN: Expr = Expr::Constant(1.0);

impl Compiler<'_> {
    pub(super) fn expression(&mut self, expr: &ast::Expr) -> Expr {
        expr.fold(|part, operands| {
            let compiled = self.node(part, operands);
            flatten_if_deep(compiled, &self.program.library.routines)
        })
    }

    /// One node of the syntax tree, whose operands, subscripts or arguments have been compiled.
    fn node(&mut self, expr: &ast::Expr, mut operands: Vec<Expr>) -> Expr {
        match &expr.kind {
            ExprKind::Number(value) => Expr::Constant(*value),
            ExprKind::Text(index) => Expr::Constant(*index as f64),
            ExprKind::Variable(name, _) | ExprKind::Address(name, _) => self.variable(name, operands),
            ExprKind::Call(name, _) => self.call(name, operands, expr.span),
            ExprKind::Negate(_) => unary(Unary::Negate, operands.remove(0)),
            ExprKind::Not(_) => unary(Unary::Not, operands.remove(0)),
            ExprKind::Binary(operator, written) => {
                self.operation(*operator, operand_array(operands), &written[0], expr.span)
            }
            ExprKind::Conditional(parts) => {
                let lazy = [0, 1].map(|before| self.skips_after(&parts[before]));
                match operand_array(operands) {
                    [Expr::Constant(test), then, _] if test != 0.0 && lazy[1] => then,
                    [Expr::Constant(0.0), _, otherwise] if lazy[0] => otherwise,
                    parts => Expr::Conditional { lazy, parts: Box::new(parts) },
                }
            }
        }
    }

    /// Whether an operand that cannot matter is left unevaluated after this one.
    fn skips_after(&self, operand: &ast::Expr) -> bool {
        let lone = match &operand.kind {
            ExprKind::Variable(_, subscripts) => subscripts.is_empty(),
            other => matches!(other, ExprKind::Number(_)),
        };
        !(lone && self.program.conventions.evaluates_after_lone_operand)
    }

    fn operation(&mut self, operator: Operator, [a, b]: [Expr; 2], written_a: &ast::Expr, span: Span) -> Expr {
        let arithmetic = match operator {
            Operator::And | Operator::Or => {
                let is_and = operator == Operator::And;
                return match (a, b) {
                    (Expr::Constant(a), Expr::Constant(b)) => {
                        Expr::Constant(f64::from(if is_and { a != 0.0 && b != 0.0 } else { a != 0.0 || b != 0.0 }))
                    }
                    (a, b) => Expr::Logic { is_and, lazy: self.skips_after(written_a), operands: Box::new([a, b]) },
                };
            }
            Operator::Divide
                if self.program.conventions.guards_division
                    && !matches!(b, Expr::Constant(divisor) if divisor != 0.0) =>
            {
                return Expr::GuardedDivide(Box::new([a, b]), self.site(span));
            }
            Operator::Divide => Binary::Divide,
            Operator::Remainder if self.program.conventions.truncates_remainder => Binary::Remainder,
            Operator::Remainder => Binary::Modulo,
            Operator::Power => Binary::Power,
            Operator::Multiply => Binary::Multiply,
            Operator::Add => Binary::Add,
            Operator::Subtract => Binary::Subtract,
            Operator::Less => return self.comparison(Binary::Less, a, b),
            Operator::LessOrEqual => return self.comparison(Binary::LessOrEqual, a, b),
            Operator::Greater => return self.comparison(Binary::Greater, a, b),
            Operator::GreaterOrEqual => return self.comparison(Binary::GreaterOrEqual, a, b),
            Operator::Equal => return self.comparison(Binary::Equal, a, b),
            Operator::NotEqual => return self.comparison(Binary::NotEqual, a, b),
        };
        binary(arithmetic, a, b)
    }

    /// By default a parameter is compared at the precision that it is stored in, so a stored 0.1 equals 0.1.
    fn comparison(&self, operator: Binary, a: Expr, b: Expr) -> Expr {
        let is_parameter =
            |expr: &Expr| matches!(expr, Expr::Variable(slot) if self.names.local.parameters.contains(slot));
        match (is_parameter(&a), is_parameter(&b)) {
            (true, false) if !self.program.conventions.compares_in_double => {
                binary(operator, a, unary(Unary::Single, b))
            }
            (false, true) if !self.program.conventions.compares_in_double => {
                binary(operator, unary(Unary::Single, a), b)
            }
            _ => binary(operator, a, b),
        }
    }

    pub(super) fn variable(&mut self, name: &Name, subscripts: Vec<Expr>) -> Expr {
        let fault = |problem: &str, hint: String| {
            Diagnostic::error(format!("`{}` {problem}", name.text)).at(name.span).hint(hint)
        };
        let fault = match self.meaning(name) {
            Some(Meaning::Array(array)) => {
                let dimensions = self.program.library.arrays[array].dimensions.len();
                if subscripts.len() == dimensions {
                    self.names.local.has_effects = true;
                    return Expr::Element(Box::new(Element { array, subscripts, site: self.site(name.span) }));
                }
                fault("has another number of subscripts", format!("write `{}{}`", name.text, "[i]".repeat(dimensions)))
            }
            Some(Meaning::Routine { .. } | Meaning::Curve(_)) => {
                fault("is a function", format!("call it: `{}(x)`", name.text))
            }
            Some(Meaning::Broken) => return BROKEN,
            _ if !subscripts.is_empty() => fault("is not an array", (self.vocabulary.array_hint)(&name.text)),
            Some(Meaning::Constant(value)) => return Expr::Constant(value),
            Some(Meaning::Variable(slot)) => {
                self.names.local.has_effects |= !self.names.local.slots.contains_key(&name.text);
                return Expr::Variable(slot);
            }
            _ => return self.predefined(name),
        };
        self.report(fault);
        BROKEN
    }

    fn predefined(&mut self, name: &Name) -> Expr {
        let Vocabulary { step, steps, pi, suggested, variable_hint, .. } = self.vocabulary;
        if name.text == step {
            self.names.local.has_effects = true;
            return Expr::Step;
        } else if name.text == steps {
            return Expr::Constant(self.program.derivation_length.into());
        } else if pi.contains(&&*name.text) {
            return Expr::Constant(std::f64::consts::PI);
        }
        let known = self.names.local.slots.keys().chain(self.names.global.keys()).map(String::as_str);
        let hint = match closest(&name.text, known.chain(suggested.iter().copied())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if name.text == AGE && !self.program.conventions.infers_variables => {
                "only a production knows its module's `age`; hand it to a function as an argument".to_owned()
            }
            None => variable_hint(&name.text),
        };
        let fault = Diagnostic::error(format!("`{}` is not defined", name.text)).at(name.span).hint(hint);
        self.report(if self.program.conventions.infers_variables { fault.into_warning() } else { fault });
        Expr::Constant(0.0)
    }

    fn call(&mut self, name: &Name, arguments: Vec<Expr>, span: Span) -> Expr {
        let (builtin, arity) = match self.meaning(name) {
            Some(Meaning::Routine { index, arity, is_pure, chain }) => {
                if !self.takes(name, arguments.len(), arity..=arity) {
                    return BROKEN;
                }
                self.names.local.has_effects |= !is_pure;
                self.names.local.draws |= self.program.library.routines[index].draws;
                self.names.local.chain = self.names.local.chain.max(chain);
                let folds = is_pure && arguments.iter().all(|argument| matches!(argument, Expr::Constant(_)));
                let call = Expr::Routine(index, arguments);
                return if folds { self.evaluate(&call).map_or(BROKEN, Expr::Constant) } else { call };
            }
            Some(Meaning::Curve(index)) => (Builtin::Pure(Pure::Curve(index)), 1..=1),
            Some(Meaning::Broken) => return BROKEN,
            _ if let Some(index) =
                self.program.library.host_functions.iter().rposition(|lent| lent.name == name.text) =>
            {
                (Builtin::Effect(Effect::Host(index)), 0..=64)
            }
            _ => match self.vocabulary.functions().find(|(known, ..)| known.eq_ignore_ascii_case(&name.text)) {
                Some((_, builtin, arity)) => (*builtin, arity.clone()),
                None => return self.unknown_function(name),
            },
        };
        if self.takes(name, arguments.len(), arity) { self.builtin(builtin, arguments, name, span) } else { BROKEN }
    }

    fn builtin(&mut self, builtin: Builtin, mut arguments: Vec<Expr>, name: &Name, span: Span) -> Expr {
        match builtin {
            Builtin::Unary(function) => unary(function, arguments.remove(0)),
            Builtin::Binary(function) => arguments.into_iter().reduce(|a, b| binary(function, a, b)).unwrap_or(BROKEN),
            Builtin::Pure(function) => {
                self.check_available(function, &arguments[0], name);
                let constant = |argument: &Expr| if let Expr::Constant(value) = argument { Some(*value) } else { None };
                match arguments.iter().map(constant).collect::<Option<Vec<f64>>>() {
                    Some(values) => {
                        let values = std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0));
                        Expr::Constant(function.apply(values, &self.program.library))
                    }
                    None => Expr::Pure(function, arguments),
                }
            }
            Builtin::Effect(effect) => {
                self.names.local.has_effects = true;
                self.names.local.draws |= effect.is_random();
                self.draws |= effect.is_random();
                self.program.reads_view |= matches!(effect, Effect::View(_));
                self.program.may_stop |= matches!(effect, Effect::Stop);
                Expr::Effect(effect, arguments, self.site(span))
            }
        }
    }

    fn check_available(&mut self, function: Pure, first: &Expr, name: &Name) {
        let library = &self.program.library;
        let lacks = |count: usize| matches!(first, Expr::Constant(id) if !(1.0..=count as f64).contains(&id.trunc()));
        let (message, hint) = match function {
            Pure::Func if lacks(library.functions.len()) => (
                "this function is not in the view file, so y = x stands in",
                "list it there with `function:` or `function set:`",
            ),
            Pure::CurveCoordinate(_) | Pure::CurveLength if lacks(library.space_curves.len()) => {
                ("this curve is not in the view file, so it gives 0", "list it there with `curve:`")
            }
            Pure::Zero if name.text == "inblob" => {
                ("`inblob` needs an outside program, so it gives 0", "use a query instead")
            }
            _ => return,
        };
        self.report(Diagnostic::warning(message).at(name.span).hint(hint));
    }

    fn takes(&mut self, name: &Name, given: usize, arity: std::ops::RangeInclusive<usize>) -> bool {
        if !arity.contains(&given) {
            let wanted = given.clamp(*arity.start(), *arity.end());
            let message =
                format!("`{}` takes {wanted} argument{}, not {given}", name.text, if wanted == 1 { "" } else { "s" });
            self.report(Diagnostic::error(message).at(name.span).hint("arguments are separated by commas"));
        }
        arity.contains(&given)
    }

    fn unknown_function(&mut self, name: &Name) -> Expr {
        let declared = self.names.global.iter().filter(|(_, entry)| matches!(entry.kind, Some("function" | "curve")));
        let known =
            self.vocabulary.functions().map(|(known, ..)| *known).chain(declared.map(|(known, _)| known.as_str()));
        let hint = match closest(&name.text, known) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => (self.vocabulary.function_hint)(&name.text),
        };
        self.report(Diagnostic::error(format!("`{}` is not a function", name.text)).at(name.span).hint(hint));
        BROKEN
    }
}

fn unary(function: Unary, operand: Expr) -> Expr {
    match operand {
        Expr::Constant(value) => Expr::Constant(function.apply(value)),
        operand => Expr::Unary(function, Box::new(operand)),
    }
}

fn binary(operator: Binary, a: Expr, b: Expr) -> Expr {
    match (a, b) {
        (Expr::Constant(a), Expr::Constant(b)) => Expr::Constant(operator.apply(a, b)),
        (a, b) => Expr::Binary(operator, Box::new([a, b])),
    }
}
