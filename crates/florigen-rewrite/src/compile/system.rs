//! One L-system: its globals, its blocks and its three kinds of production.

use florigen_syntax::ast::{self, ExprKind, Name};
use florigen_syntax::{Diagnostic, Remedy};

use super::Compiler;
use super::age::Ageing;
use super::names::Meaning;
use super::production::Section;
use crate::STUMP;
use crate::machine::code::{Array, Expr, Statement};
use crate::program::{AtLimit, Expansion, Global, Rules, System};

const MAX_VARIABLES: usize = 10_000_000;
/// Where a `.lsys` section with no `maximum depth:` counts as a runaway.
const RUNAWAY_DEPTH: usize = 10_000;

impl<'a> Compiler<'a> {
    pub(super) fn system(&mut self, source: &'a ast::System, is_main: bool, length: Option<u32>) {
        if self.program.conventions.infers_variables {
            self.names.global.clear();
        }
        self.aged = self.find_aged(source);
        let first_slot = self.program.variables;
        let mut system = System {
            label: source.label.as_ref().and_then(|label| label.text.parse().ok()),
            draws: self.program.conventions.draws_from_streams && source.seed.is_some(),
            ring: source.ring,
            globals: self.globals(source),
            ..System::default()
        };
        if is_main {
            self.length_and_seed(source, length);
        }
        self.draws |= system.draws;
        system.initialisers = self.initialisers(source, &system.globals);
        system.start = self.statements(&source.start);
        system.start_each = self.statements(&source.start_each);
        system.end_each = self.statements(&source.end_each);
        system.end = self.statements(&source.end);
        if is_main {
            self.program.axiom = self.successor(source.axiom.as_deref().unwrap_or_default(), None);
            self.program.tables = source.tables.iter().map(|table| table.text.clone()).collect();
        }
        system.table_choice =
            source.table_choice.as_ref().map(|choice| (self.expression(choice), self.site(choice.span)));
        if let (Some(table), None) = (source.tables.first(), &source.table_choice) {
            let hint = format!("say which applies at each step: `use table: step < 10 ? {} : …`", table.text);
            self.report(Diagnostic::error("nothing chooses among the tables").at(table.span).hint(hint));
        }
        // Pruning can leave a stump even if no successor has one.
        if self.grammar.modules.iter().any(|module| module.text == STUMP) {
            self.program.alphabet.intern(STUMP, 0, self.aged.contains(STUMP));
        }
        let is_keyed = !self.program.conventions.draws_from_streams;
        let section = |is_weighted, ageing| Section { context_first: source.context_first, is_weighted, ageing };
        system.productions = self.rules(&source.productions, section(system.draws || is_keyed, Ageing::HeirAges));
        system.decomposition = self.expansion(&source.decomposition, section(is_keyed, Ageing::HeirKeeps));
        system.interaction = self.rules(&source.interaction, section(true, Ageing::HeirKeeps));
        self.add_ageing(&mut system.productions);
        // These come last, so that editing them renumbers none of the symbols and variables that checkpoints hold.
        self.add_stages(&source.stages, section(false, Ageing::HeirKeeps));
        self.describe_forms(&source.homomorphism);
        system.homomorphism = self.expansion(&source.homomorphism, section(is_keyed, Ageing::AllKeep));
        system.slots = first_slot..self.program.variables;
        self.program.systems.push(system);
    }

    /// Reports a derivation length that passes the limit, unless the model may stop itself before that.
    pub(super) fn check_length(&mut self) {
        let length = self.program.derivation_length;
        let limit = self.limits.steps;
        if length > limit && !self.program.may_stop {
            let span =
                self.grammar.systems.first().and_then(|main| main.derivation_length.as_ref()).map(|expr| expr.span);
            let error = Diagnostic::error(format!("{length} steps pass the limit of {limit} steps"));
            self.report(error.at(span).hint("take fewer, or raise the limit").remedy(Remedy::MoreSteps));
        }
    }

    fn length_and_seed(&mut self, source: &ast::System, length: Option<u32>) {
        let declared = source.derivation_length.as_ref().and_then(|expr| self.constant(expr));
        let length = length.unwrap_or(declared.unwrap_or(0.0) as u32);
        self.program.derivation_length = length;
        let seed = source.seed.as_ref().and_then(|expr| self.constant(expr));
        self.program.seed = self.seed.unwrap_or(seed.unwrap_or(0.0) as i64 as u64);
    }

    /// Declared variables, and those that header blocks assign (or only mention, if variables are inferred).
    fn globals(&mut self, source: &ast::System) -> Vec<Global> {
        let mut globals = Vec::new();
        for variable in &source.variables {
            let dimensions: Vec<usize> =
                variable.dimensions.iter().map(|size| self.constant(size).unwrap_or(1.0) as usize).collect();
            let room = MAX_VARIABLES.saturating_sub(self.program.variables);
            let size = dimensions
                .iter()
                .try_fold(1usize, |size, &next| size.checked_mul(next))
                .filter(|size| (1..=room).contains(size));
            let first = self.allocate(size.unwrap_or(1));
            let meaning = if size.is_none() {
                let hint = format!("each size is at least 1, and a model holds at most {MAX_VARIABLES} numbers");
                self.report(Diagnostic::error("this array cannot have that size").at(variable.name.span).hint(hint));
                Meaning::Broken
            } else if dimensions.is_empty() {
                Meaning::Variable(first)
            } else {
                self.program.library.arrays.push(Array { first, dimensions });
                Meaning::Array(self.program.library.arrays.len() - 1)
            };
            self.declare(&variable.name, meaning, Some("variable"));
            globals.push(Global {
                name: variable.name.text.clone(),
                slots: first..self.program.variables,
                external: variable.external,
            });
        }
        for (name, _) in self.live_inputs.clone() {
            let slot = self.allocate(1);
            self.declare(name, Meaning::Variable(slot), Some("input"));
            globals.push(Global { name: name.text.clone(), slots: slot..slot + 1, external: false });
        }
        let blocks = || [&source.start, &source.start_each, &source.end_each, &source.end].into_iter().flatten();
        let mut names = Vec::new();
        assigned_names(blocks(), &mut names);
        if self.program.conventions.infers_variables {
            let initial = source.variables.iter().flat_map(|variable| &variable.initial);
            for expr in expressions_in(blocks()).chain(initial) {
                read_names(expr, &mut names);
            }
        }
        for name in names {
            if !self.names.global.contains_key(&name.text) {
                let slot = self.allocate(1);
                self.declare(name, Meaning::Variable(slot), Some("variable"));
                globals.push(Global { name: name.text.clone(), slots: slot..slot + 1, external: false });
            }
        }
        globals
    }

    fn initialisers(&mut self, source: &ast::System, globals: &[Global]) -> Vec<Statement> {
        let inputs = self.live_inputs.iter().zip(&globals[source.variables.len()..]);
        let mut statements: Vec<_> =
            inputs.map(|((_, value), global)| Statement::Assign(global.slots.start, Expr::Constant(*value))).collect();
        for (variable, global) in source.variables.iter().zip(globals) {
            if let Some(surplus) = variable.initial.get(global.slots.len()) {
                let message = format!("`{}` has no room for this value", global.name);
                self.report(Diagnostic::warning(message).at(surplus.span).hint("make the array larger"));
            }
            let values = global.slots.clone().zip(&variable.initial);
            statements.extend(values.map(|(slot, value)| Statement::Assign(slot, self.expression(value))));
        }
        statements
    }

    fn rules(&mut self, productions: &[ast::Production], section: Section) -> Rules {
        let mut rules = Rules::default();
        for production in productions {
            rules.add(self.rule(production, section));
            self.program.production_spans.push(production.span);
            self.program.production_lines.push(production.whole_span);
        }
        rules
    }

    fn expansion(&mut self, section: &ast::Section, compiled_as: Section) -> Expansion {
        let rules = self.rules(&section.productions, compiled_as);
        let asked = section.maximum_depth.as_ref().and_then(|depth| self.constant(depth)).map(|depth| depth as usize);
        let (maximum_depth, at_limit) = match asked {
            None if !self.program.conventions.expands_one_level => (RUNAWAY_DEPTH, AtLimit::Fail),
            _ => (asked.unwrap_or(1), if section.warnings { AtLimit::Warn } else { AtLimit::Stop }),
        };
        let seed = section.seed.as_ref().and_then(|seed| self.constant(seed));
        Expansion {
            rules: if maximum_depth == 0 { Rules::default() } else { rules },
            maximum_depth,
            at_limit,
            seed,
            final_arities: Vec::new(),
        }
    }
}

fn expressions_of(statement: &ast::Statement) -> impl Iterator<Item = &ast::Expr> {
    match statement {
        ast::Statement::Assign { subscripts, value, .. } => subscripts.iter().chain(Some(value)),
        ast::Statement::Evaluate(expr) | ast::Statement::If(expr) | ast::Statement::While { condition: expr, .. } => {
            [].iter().chain(Some(expr))
        }
        ast::Statement::Else | ast::Statement::End => [].iter().chain(None),
    }
}

pub(super) fn expressions_in<'a>(
    statements: impl Iterator<Item = &'a ast::Statement>,
) -> impl Iterator<Item = &'a ast::Expr> {
    statements.flat_map(expressions_of)
}

/// The scalars that statements assign, directly or through `fscanf`.
pub(super) fn assigned_names<'a>(statements: impl Iterator<Item = &'a ast::Statement>, names: &mut Vec<&'a Name>) {
    for statement in statements {
        if let ast::Statement::Assign { target, subscripts, .. } = statement {
            names.extend(subscripts.is_empty().then_some(target));
        }
        for part in expressions_of(statement).flat_map(ast::Expr::parts) {
            if let ExprKind::Address(target, subscripts) = &part.kind {
                names.extend(subscripts.is_empty().then_some(target));
            }
        }
    }
}

fn read_names<'a>(expr: &'a ast::Expr, names: &mut Vec<&'a Name>) {
    names.extend(expr.parts().filter_map(|part| match &part.kind {
        ExprKind::Variable(name, subscripts) if subscripts.is_empty() && !matches!(&*name.text, "Q" | "Z") => {
            Some(name)
        }
        _ => None,
    }));
}
