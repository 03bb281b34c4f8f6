//! One production: its patterns and its private variables.

use florigen_syntax::Diagnostic;
use florigen_syntax::ast::{self, Name, Pattern};

use super::Compiler;
use super::age::{AGE, Ageing};
use super::names::{Meaning, Scope};
use super::system::assigned_names;
use crate::Symbol;
use crate::machine::code::Expr;
use crate::program::{Binding, Probe, Rule};

const MAX_CONTEXT_NESTING: usize = 32;

/// How the productions of one section are compiled.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub context_first: bool,
    /// Whether weights count.
    pub is_weighted: bool,
    pub ageing: Ageing,
}

impl Compiler<'_> {
    pub(super) fn rule(&mut self, production: &ast::Production, section: Section) -> Rule {
        let first_formal = self.program.variables;
        self.names.local = Scope::default();
        let left = self.bindings(&production.left).into_iter().rev().collect();
        let predecessor: Vec<Binding> = self.bindings(&production.predecessor);
        let right = self.probes(&production.right);
        let first_local = self.program.variables;
        self.names.local.parameters = first_formal..first_local;

        let mut assigned = Vec::new();
        assigned_names(production.before.iter().chain(&production.after), &mut assigned);
        for name in assigned {
            let is_global =
                self.names.global.get(&name.text).is_some_and(|entry| !matches!(entry.meaning, Meaning::Broken));
            if !is_global && !self.names.local.slots.contains_key(&name.text) {
                let slot = self.allocate(1);
                self.names.local.slots.insert(name.text.clone(), slot);
            }
        }
        let locals =
            first_local..if self.program.conventions.shares_names { first_local } else { self.program.variables };

        let first = &production.predecessor[0];
        let age = self.aged.contains(&*first.name.text).then(|| predecessor[0].slot + first.formals.len());
        if let Some(slot) = age {
            self.names.local.slots.entry(AGE.to_owned()).or_insert(slot);
        }

        let weight = production.weight.as_ref().filter(|_| section.is_weighted).map(|weight| self.expression(weight));
        self.names.local.draws |= weight.is_some();
        self.draws |= weight.is_some();
        let has_context = !production.left.is_empty() || !production.right.is_empty();
        let mut rule = Rule {
            number: self.program.production_spans.len() as u32,
            rank: u8::from(section.context_first && !has_context),
            table: production.table,
            arity: production.predecessor.iter().map(|pattern| self.stored_arity(pattern)).sum(),
            predecessor,
            left,
            right,
            locals,
            before: self.statements(&production.before),
            condition: production.condition.as_ref().map(|condition| self.expression(condition)),
            after: self.statements(&production.after),
            weight,
            successor: self.successor(&production.successor, Some(&first.name)),
            // This comes last, since compiling the other fields finds it out.
            draws: self.names.local.draws,
        };
        if let Some(slot) = age {
            self.hand_on_age(&mut rule.successor, slot, section.ageing);
        }
        self.names.local = Scope::default();
        let always_true = matches!(rule.condition, Some(Expr::Constant(value)) if value != 0.0);
        Rule { condition: rule.condition.filter(|_| !always_true), ..rule }
    }

    pub(super) fn symbol(&mut self, name: &Name, arity: usize) -> Symbol {
        self.program.alphabet.intern(&name.text, arity, self.aged.contains(&*name.text)).unwrap_or_else(|| {
            let message = format!("a model has at most {} kinds of module", Symbol::MAX);
            self.report(Diagnostic::error(message).at(name.span).hint("tell modules apart by a parameter"));
            0
        })
    }

    fn stored_arity(&self, pattern: &Pattern) -> usize {
        pattern.formals.len() + usize::from(self.aged.contains(&*pattern.name.text))
    }

    fn bindings(&mut self, patterns: &[Pattern]) -> Vec<Binding> {
        patterns.iter().map(|pattern| self.binding(pattern)).collect()
    }

    fn binding(&mut self, pattern: &Pattern) -> Binding {
        let slot = self.allocate(self.stored_arity(pattern));
        for (formal, slot) in pattern.formals.iter().zip(slot..) {
            if *self.names.local.slots.entry(formal.text.clone()).or_insert(slot) != slot
                && !self.program.conventions.shares_names
                && formal.text != "_"
            {
                let hint = "give each parameter its own name, or `_` if it is not needed";
                self.report(
                    Diagnostic::error(format!("`{}` names two parameters", formal.text)).at(formal.span).hint(hint),
                );
            }
        }
        Binding { symbol: self.symbol(&pattern.name, pattern.formals.len()), slot }
    }

    fn probes(&mut self, patterns: &[Pattern]) -> Vec<Probe> {
        let mut probes = Vec::new();
        let mut enclosing = Vec::new();
        for pattern in patterns {
            match (&*pattern.name.text, self.program.conventions.brackets_are_modules) {
                ("=", true) => probes.push(Probe::RestOfBranch),
                ("[", false) if enclosing.len() == MAX_CONTEXT_NESTING => {
                    let message = format!("a context nests at most {MAX_CONTEXT_NESTING} branches");
                    self.report(Diagnostic::error(message).at(pattern.name.span).hint("pass a signal instead"));
                    break;
                }
                ("[", false) => enclosing.push(std::mem::take(&mut probes)),
                ("]", false) => {
                    let branch = std::mem::replace(&mut probes, enclosing.pop().unwrap_or_default());
                    probes.push(Probe::Branch(branch));
                }
                _ => probes.push(Probe::Module(self.binding(pattern))),
            }
        }
        probes
    }
}
