//! A successor: its modules with their `repeat`s, and what tells each from its siblings.

use florigen_syntax::Diagnostic;
use florigen_syntax::ast::{self, ExprKind, Module, Name};
use rustc_hash::FxHashMap;

use super::Compiler;
use super::names::Counter;
use crate::machine::code::Expr;
use crate::machine::random::{hash_text, mix};
use crate::program::{Repeat, Successor};

const MAX_REPEATED: usize = 200_000;

impl Compiler<'_> {
    pub(super) fn successor(&mut self, modules: &[Module], predecessor: Option<&Name>) -> Successor {
        let mut successor = Successor::default();
        let mut names = Vec::new();
        self.add_modules(modules, &mut successor, &mut names);
        Successor {
            tags: tags(&names),
            heir: predecessor.and_then(|predecessor| heir(&names, &predecessor.text)),
            ..successor
        }
    }

    fn add_modules<'m>(&mut self, mut modules: &'m [Module], successor: &mut Successor, names: &mut Vec<&'m str>) {
        while let Some(module) = modules.split_off_first() {
            if module.name.text != Module::REPEAT {
                names.push(&module.name.text);
                let symbol = self.symbol(&module.name, module.arguments.len());
                let age = self.program.alphabet.has_age(symbol).then_some(Expr::Constant(0.0));
                successor.push(symbol, module.arguments.iter().map(|argument| self.expression(argument)).chain(age));
                continue;
            }
            let mut inner =
                depths(modules.iter().map(|module| &*module.name.text), [Module::REPEAT, Module::END_REPEAT]);
            let (body, rest) = modules.split_at(inner.position(|(_, depth)| depth < 0).unwrap_or(modules.len()));
            modules = rest.get(1..).unwrap_or_default();
            let faults = self.diagnostics.len();
            match self.expression(&module.arguments[0]) {
                _ if self.diagnostics[faults..].iter().any(Diagnostic::is_error) => {}
                Expr::Constant(count) => {
                    let count = self.finite(count, module.arguments[0].span).unwrap_or(0.0);
                    self.write_out(module, count.round() as usize, body, successor, names);
                }
                count => self.add_repeat(module, count, body, successor, names),
            }
        }
    }

    /// A `repeat` whose count is known is written out in full.
    fn write_out<'m>(
        &mut self,
        repeat: &Module,
        count: usize,
        body: &'m [Module],
        successor: &mut Successor,
        names: &mut Vec<&'m str>,
    ) {
        let faults = self.diagnostics.len();
        // Even if a slider makes the count 0, the names in the body are in use.
        for part in body.iter().flat_map(|module| &module.arguments).flat_map(ast::Expr::parts) {
            if let ExprKind::Variable(name, _) | ExprKind::Call(name, _) = &part.kind
                && let Some(entry) = self.names.global.get_mut(&name.text)
            {
                entry.used = true;
            }
        }
        for round in 0..count {
            self.repeated += 1 + body.len();
            if self.repeated > MAX_REPEATED {
                let message = format!("a model's `repeat`s make at most {MAX_REPEATED} modules");
                return self
                    .report(Diagnostic::error(message).at(repeat.name.span).hint("let a decomposition do this"));
            }
            self.add_round(repeat, Counter::Known(round as f64), body, successor, names);
            if self.diagnostics.len() > faults {
                break;
            }
        }
    }

    /// A `repeat` whose count varies holds its body once, and is counted whenever its production applies.
    fn add_repeat<'m>(
        &mut self,
        repeat: &Module,
        count: Expr,
        body: &'m [Module],
        successor: &mut Successor,
        names: &mut Vec<&'m str>,
    ) {
        let counter = self.allocate(1);
        let site = self.site(repeat.arguments[0].span);
        let index = successor.repeats.len();
        let first = successor.end();
        successor.repeats.push(Repeat { count, counter, site, body: first..first, inner: 0 });
        self.add_round(repeat, Counter::In(counter), body, successor, names);
        successor.repeats[index].body.end = successor.end();
        successor.repeats[index].inner = successor.repeats.len() - index - 1;
    }

    fn add_round<'m>(
        &mut self,
        repeat: &Module,
        counter: Counter,
        body: &'m [Module],
        successor: &mut Successor,
        names: &mut Vec<&'m str>,
    ) {
        let outer = self.names.local.counters.len();
        self.names.local.counters.extend(repeat.counter().map(|name| (name.text.clone(), counter)));
        self.add_modules(body, successor, names);
        self.names.local.counters.truncate(outer);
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

    let mut organ = 0;
    let mut enclosing = Vec::new();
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
