//! One production: its patterns, its private variables and its successor.

use florigen_syntax::Diagnostic;
use florigen_syntax::ast::{self, ExprKind, Module, Name, Pattern};
use rustc_hash::FxHashMap;

use super::Compiler;
use super::names::{Meaning, Scope};
use super::system::assigned_names;
use crate::Symbol;
use crate::machine::code::Expr;
use crate::machine::random::{hash_text, mix};
use crate::program::{Binding, Probe, Rule, Successor};

const MAX_CONTEXT_NESTING: usize = 32;
const MAX_REPEATED: usize = 200_000;

impl Compiler<'_> {
    /// `weighted` says whether weights count in this production's section.
    pub(super) fn rule(&mut self, production: &ast::Production, context_first: bool, weighted: bool) -> Rule {
        let first_formal = self.program.variables;
        self.names.local = Scope::default();
        let left = self.bindings(&production.left).into_iter().rev().collect();
        let predecessor = self.bindings(&production.predecessor);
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

        self.program.production_spans.push(production.span);
        self.program.production_lines.push(production.whole_span);
        let weight = production.weight.as_ref().filter(|_| weighted).map(|weight| self.expression(weight));
        self.draws |= weight.is_some();
        let has_context = !production.left.is_empty() || !production.right.is_empty();
        let rule = Rule {
            number: self.program.production_spans.len() as u32 - 1,
            rank: u8::from(context_first && !has_context),
            table: production.table,
            arity: production.predecessor.iter().map(|pattern| pattern.formals.len()).sum(),
            predecessor,
            left,
            right,
            locals,
            before: self.statements(&production.before),
            condition: production.condition.as_ref().map(|condition| self.expression(condition)),
            after: self.statements(&production.after),
            weight,
            successor: self.successor(&production.successor, Some(&production.predecessor[0].name)),
        };
        self.names.local = Scope::default();
        let always_true = matches!(rule.condition, Some(Expr::Constant(value)) if value != 0.0);
        Rule { condition: rule.condition.filter(|_| !always_true), ..rule }
    }

    pub(super) fn successor(&mut self, modules: &[Module], predecessor: Option<&Name>) -> Successor {
        let (mut successor, mut names) = (Successor::default(), Vec::new());
        self.unroll(modules, &mut successor, &mut names);
        Successor {
            tags: tags(&names),
            heir: predecessor.and_then(|predecessor| heir(&names, &predecessor.text)),
            ..successor
        }
    }

    /// Adds modules to a successor, writing each `repeat` out in full.
    fn unroll<'m>(&mut self, mut modules: &'m [Module], successor: &mut Successor, names: &mut Vec<&'m str>) {
        while let Some(module) = modules.split_off_first() {
            if module.name.text != Module::REPEAT {
                names.push(&module.name.text);
                let symbol = self.symbol(&module.name, module.arguments.len());
                successor.push(symbol, module.arguments.iter().map(|argument| self.expression(argument)));
                continue;
            }
            let mut inner =
                depths(modules.iter().map(|module| &*module.name.text), [Module::REPEAT, Module::END_REPEAT]);
            let (body, rest) = modules.split_at(inner.position(|(_, depth)| depth < 0).unwrap_or(modules.len()));
            modules = rest.get(1..).unwrap_or_default();
            let counter = module
                .arguments
                .get(1)
                .and_then(|name| if let ExprKind::Variable(name, _) = &name.kind { Some(name) } else { None });
            let faults = self.diagnostics.len();
            // Even if a slider makes the count 0, the names in the body are in use.
            for part in body.iter().flat_map(|module| &module.arguments).flat_map(ast::Expr::parts) {
                if let ExprKind::Variable(name, _) | ExprKind::Call(name, _) = &part.kind
                    && let Some(entry) = self.names.global.get_mut(&name.text)
                {
                    entry.used = true;
                }
            }
            for round in 0..self.constant(&module.arguments[0]).unwrap_or(0.0).round() as usize {
                self.repeated += 1 + body.len();
                if self.repeated > MAX_REPEATED {
                    let message = format!("a model's `repeat`s make at most {MAX_REPEATED} modules");
                    return self
                        .report(Diagnostic::error(message).at(module.name.span).hint("let a decomposition do this"));
                }
                let outer = self.names.local.counters.len();
                self.names.local.counters.extend(counter.map(|name| (name.text.clone(), round as f64)));
                self.unroll(body, successor, names);
                self.names.local.counters.truncate(outer);
                if self.diagnostics.len() > faults {
                    break;
                }
            }
        }
    }

    fn symbol(&mut self, name: &Name, arity: usize) -> Symbol {
        self.program.alphabet.intern(&name.text, arity).unwrap_or_else(|| {
            let message = format!("a model has at most {} kinds of module", Symbol::MAX);
            self.report(Diagnostic::error(message).at(name.span).hint("tell modules apart by a parameter"));
            0
        })
    }

    fn bindings(&mut self, patterns: &[Pattern]) -> Vec<Binding> {
        patterns.iter().map(|pattern| self.binding(pattern)).collect()
    }

    fn binding(&mut self, pattern: &Pattern) -> Binding {
        let slot = self.allocate(pattern.formals.len());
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
        let (mut probes, mut enclosing) = (Vec::new(), Vec::new());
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

/// Each name with its depth within a kind of bracket.
fn depths<'m>(names: impl Iterator<Item = &'m str>, [open, close]: [&str; 2]) -> impl Iterator<Item = (&'m str, i32)> {
    names.scan(0, move |depth, name| {
        *depth += i32::from(name == open) - i32::from(name == close);
        Some((name, *depth))
    })
}

/// The module named like the predecessor that continues its axis, or else the least deeply nested one.
fn heir(names: &[&str], predecessor: &str) -> Option<usize> {
    let namesakes = depths(names.iter().copied(), ["[", "]"]).enumerate().filter(|(_, (name, _))| *name == predecessor);
    namesakes.min_by_key(|(_, (_, depth))| *depth).map(|(i, _)| i)
}

/// A module is known by its name and its count among its namesakes. A turtle command is counted
/// only among those that lead up to the same organ, so a new leaf's `&` leaves the other `&`s alone.
fn tags(names: &[&str]) -> Vec<u64> {
    let is_organ = |name: &str| name.starts_with(|ch: char| ch.is_alphanumeric() || ch == '~');
    let mut counts: FxHashMap<u64, u64> = FxHashMap::default();
    let mut counted = |name: u64| mix(name, *counts.entry(name).and_modify(|count| *count += 1).or_default());
    let mut tags: Vec<u64> =
        names.iter().map(|name| if is_organ(name) { counted(hash_text(name)) } else { 0 }).collect();

    let (mut organ, mut enclosing) = (0, Vec::new());
    for (&name, tag) in names.iter().zip(&mut tags).rev() {
        if is_organ(name) {
            organ = *tag;
            continue;
        }
        *tag = counted(mix(hash_text(name), organ));
        match name {
            "]" => enclosing.push(std::mem::take(&mut organ)),
            "[" => organ = enclosing.pop().unwrap_or(0),
            _ => {}
        }
    }
    tags
}
