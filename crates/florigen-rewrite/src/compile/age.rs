//! `age`: the number of steps for which a module has had its name.
//!
//! It is one more parameter, which the compiler adds to the modules that need it and which is never shown:
//!
//! ```text
//! as written                      as compiled
//! Apex -> [Leaf(2)] Apex          Apex -> [Leaf(2, 0)] Apex
//!                                 Leaf(size, age) -> Leaf(size, age + 1)
//! Leaf(size) -> ~leaf(size*age)   Leaf(size, age) -> ~leaf(size*age)
//! ```
//!
//! So ageing runs in the batches, and costs nothing in a model that does not ask for it.

use florigen_syntax::Diagnostic;
use florigen_syntax::ast::{self, ExprKind, Module, Name, Production};
use rustc_hash::FxHashSet;

use super::Compiler;
use super::system::{assigned_names, expressions_in};
use crate::machine::code::{Binary, Expr, Slot};
use crate::program::{Binding, Rule, Rules, Successor};

pub(super) const AGE: &str = "age";

/// What a production's successor makes of the predecessor's age. Every other module starts at 0.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ageing {
    /// In a step, the heir is one older.
    HeirAges,
    /// Within a step, the heir is as old.
    HeirKeeps,
    /// In the homomorphism, all that draws a module is as old as it.
    AllKeep,
}

impl<'a> Compiler<'a> {
    /// The names of the modules that carry their age.
    pub(super) fn find_aged(&mut self, system: &'a ast::System) -> FxHashSet<&'a str> {
        let mut aged = FxHashSet::default();
        if self.program.conventions.infers_variables || self.gives_age_a_meaning(system) {
            return aged;
        }
        let stages = system.stages.iter().map(|stage| &stage.test);
        for production in system.all_productions().chain(stages) {
            let Some(word) = free_age(production) else { continue };
            let name = &production.predecessor[0].name.text;
            if system.topology.is_some() || name.starts_with(['[', ']', '%', '?']) {
                let hint = "give it a parameter, and add 1 to that in each step";
                self.report(
                    Diagnostic::error(format!("`{name}` has no `age` of its own here")).at(word.span).hint(hint),
                );
            }
            aged.insert(name.as_str());
        }
        // A module also needs its age to hand it to the modules that draw it.
        let hands_on = |aged: &FxHashSet<&str>, production: &Production| {
            !production.predecessor[0].name.text.starts_with(['[', ']', '%', '?'])
                && production.successor.iter().any(|module| aged.contains(&*module.name.text))
        };
        loop {
            let known = aged.len();
            for production in system.homomorphism.productions.iter().rev() {
                if hands_on(&aged, production) {
                    aged.insert(&production.predecessor[0].name.text);
                }
            }
            if aged.len() == known {
                return aged;
            }
        }
    }

    fn gives_age_a_meaning(&self, system: &ast::System) -> bool {
        let mut variables: Vec<&Name> = system.variables.iter().map(|variable| &variable.name).collect();
        let blocks = [&system.start, &system.start_each, &system.end_each, &system.end];
        assigned_names(blocks.into_iter().flatten(), &mut variables);
        variables.extend(self.live_inputs.iter().map(|(name, _)| name));
        self.names.global.contains_key(AGE) || variables.iter().any(|name| name.text == AGE)
    }

    /// Hands on the age in `slot` to a successor whose ages are all 0 so far.
    pub(super) fn hand_on_age(&self, successor: &mut Successor, slot: Slot, ageing: Ageing) {
        let alphabet = &self.program.alphabet;
        let mut end = 0;
        for module in 0..successor.symbols.len() {
            let symbol = successor.symbols[module];
            end += alphabet.arity(symbol);
            if alphabet.has_age(symbol) && (ageing == Ageing::AllKeep || successor.heir == Some(module)) {
                successor.arguments[end - 1] = match ageing {
                    Ageing::HeirAges => {
                        Expr::Binary(Binary::Add, Box::new([Expr::Variable(slot), Expr::Constant(1.0)]))
                    }
                    Ageing::HeirKeeps | Ageing::AllKeep => Expr::Variable(slot),
                };
                successor.computed.push((end - 1, module));
            }
        }
        successor.computed.sort_unstable();
        successor.heir_alone_has_age = ageing != Ageing::AllKeep;
    }

    /// Gives each module with an age a last production, which ages it when no other applies.
    pub(super) fn add_ageing(&mut self, rules: &mut Rules) {
        for symbol in self.program.alphabet.symbols() {
            let arity = self.program.alphabet.arity(symbol);
            if !self.program.alphabet.has_age(symbol) {
                continue;
            }
            let slot = self.allocate(arity);
            let mut successor = Successor { tags: vec![0], heir: Some(0), ..Successor::default() };
            successor.push(symbol, (slot..slot + arity - 1).map(Expr::Variable).chain([Expr::Constant(0.0)]));
            self.hand_on_age(&mut successor, slot + arity - 1, Ageing::HeirAges);
            let predecessor = vec![Binding { symbol, slot }];
            rules.add(Rule { number: Rule::AGEING, rank: u8::MAX, predecessor, arity, successor, ..Rule::default() });
        }
    }
}

/// Where a production reads `age` without giving that name a meaning of its own.
fn free_age(production: &Production) -> Option<&Name> {
    let statements = || production.before.iter().chain(&production.after);
    let mut bound: Vec<&Name> = production.patterns().flat_map(|pattern| &pattern.formals).collect();
    assigned_names(statements(), &mut bound);
    bound.extend(production.successor.iter().filter_map(Module::counter));
    if bound.iter().any(|name| name.text == AGE) {
        return None;
    }
    let arguments = production.successor.iter().flat_map(|module| &module.arguments);
    let all = arguments.chain(&production.condition).chain(&production.weight).chain(expressions_in(statements()));
    all.flat_map(ast::Expr::parts).find_map(|part| match &part.kind {
        ExprKind::Variable(name, _) if name.text == AGE => Some(name),
        _ => None,
    })
}
