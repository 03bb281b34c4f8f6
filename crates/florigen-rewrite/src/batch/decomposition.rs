//! What decomposition will do to a successor, worked out from its formulas.

use super::formula::Formula;
use super::plan::fits;
use crate::Symbol;
use crate::machine::Machine;
use crate::machine::code::Unary;
use crate::program::Rule;
use crate::word::Position;

/// A production that may apply to one module of a successor.
pub(super) struct Decomposition<'a> {
    pub condition: Formula,
    rule: &'a Rule,
    at: Position,
    /// The module's parameters, as they would be stored.
    stored: Vec<Formula>,
}

/// The productions that may decompose a successor, or `None` if formulas cannot tell whether they apply.
pub(super) fn decompositions<'a>(
    machine: &Machine<'a>,
    symbols: &[Symbol],
    arguments: &[Formula],
) -> Option<Vec<Decomposition<'a>>> {
    let program = machine.program;
    let mut found = Vec::new();
    let mut at = Position::default();
    for &symbol in symbols {
        let parameters = &arguments[at.parameter..][..program.alphabet.arity(symbol)];
        let stored: Vec<Formula> = parameters.iter().map(|argument| argument.clone().then(Unary::Single)).collect();
        for rule in program.systems[0].decomposition.rules.of(symbol) {
            let formula = |condition| Formula::of(condition, rule.predecessor[0].slot, &stored, machine);
            let condition = rule.condition.as_ref().map_or(Some(Formula::Constant(1.0)), formula);
            let condition = condition.filter(|_| rule.is_only_arithmetic() && !rule.has_context())?;
            if condition.constant() != Some(0.0) {
                found.push(Decomposition { condition, rule, at, stored: stored.clone() });
            }
        }
        at = at.after(1, parameters.len());
    }
    Some(found)
}

impl Decomposition<'_> {
    /// The symbol that it replaces.
    pub fn symbol(&self) -> Symbol {
        self.rule.predecessor[0].symbol
    }

    /// The successor after it; `None` unless that is sure to be the end of decomposing, and fits a batch.
    pub fn applied(
        &self,
        machine: &Machine<'_>,
        symbols: &[Symbol],
        arguments: &[Formula],
    ) -> Option<(Vec<Symbol>, Vec<Formula>)> {
        let Self { rule, at, stored, .. } = self;
        let successor = &rule.successor;
        (fits(&successor.symbols, &[]) && successor.repeats.is_empty()).then_some(())?;
        let formula = |argument| Formula::of(argument, rule.predecessor[0].slot, stored, machine);
        let made: Vec<Formula> = successor.arguments.iter().map(formula).collect::<Option<_>>()?;
        decompositions(machine, &successor.symbols, &made).filter(Vec::is_empty)?;
        let symbols = [&symbols[..at.module], &successor.symbols, &symbols[at.module + 1..]].concat();
        let arguments = [&arguments[..at.parameter], &made, &arguments[at.parameter + stored.len()..]].concat();
        fits(&symbols, &arguments).then_some((symbols, arguments))
    }
}
