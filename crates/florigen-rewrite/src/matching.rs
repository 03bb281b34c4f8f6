//! Choosing the production that applies to a module.

use crate::Word;
use crate::context::{Surroundings, store};
use crate::machine::Machine;
use crate::machine::random::{self, mix};
use crate::program::Rule;
use crate::word::Position;

/// The modules that a predecessor may match: those of `word` from `at` up to `end`.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub word: &'a Word,
    pub at: Position,
    pub end: usize,
    pub surroundings: Surroundings<'a>,
    /// Where the right context starts, if not after the predecessor itself.
    pub context_end: Option<usize>,
    pub table: Option<usize>,
    /// The first module's key, or 0 if it has none.
    pub key: u64,
    /// Tells this attempt's random numbers from the same module's others.
    pub moment: u64,
}

impl<'a> Machine<'a> {
    /// The first production that applies. In `.lsys`, a weighted one competes with later weighted ones.
    #[inline]
    pub fn first_applicable(&mut self, rules: &'a [Rule], subject: &Subject<'_>) -> Option<&'a Rule> {
        self.draw_for(subject.key, subject.moment);
        let first = rules.iter().position(|rule| self.applies(rule, subject))?;
        if rules[first].weight.is_none() {
            return Some(&rules[first]);
        }
        let mut rivals = Vec::new();
        for (i, rule) in rules.iter().enumerate().skip(first) {
            if let Some(weight) = &rule.weight
                && (i == first || rule.rank == rules[first].rank && self.applies(rule, subject))
            {
                rivals.push((rule, self.evaluate(weight).max(0.0)));
            }
        }
        let lot = random::unit(mix(self.program.seed, mix(subject.key, subject.moment)));
        let mut remaining = lot * rivals.iter().map(|(_, weight)| weight).sum::<f64>();
        let chosen = rivals.into_iter().find_map(|(rule, weight)| {
            remaining -= weight;
            (remaining < 0.0).then_some(rule)
        });
        // When every weight is 0, nothing is chosen and the module only ages.
        chosen.or_else(|| rules.last().filter(|last| last.number == Rule::AGEING && self.applies(last, subject)))
    }

    /// cpfg's choice under `Seed:`: one draw for every position, and all applicable productions compete.
    pub fn drawn_applicable(&mut self, rules: &'a [Rule], subject: &Subject<'_>) -> Option<&'a Rule> {
        let draw = self.memory.choices.next() as f32;
        let mut total = 0.0;
        let mut rivals = Vec::new();
        for rule in rules {
            if self.applies(rule, subject) {
                total += rule.weight.as_ref().map_or(1.0, |weight| self.evaluate(weight) as f32);
                rivals.push((rule, total));
            }
        }
        rivals.iter().find(|(_, cumulative)| *cumulative >= draw * total).or(rivals.first()).map(|&(rule, _)| rule)
    }

    #[inline]
    pub fn applies(&mut self, rule: &Rule, subject: &Subject<'_>) -> bool {
        let Subject { word, at, .. } = *subject;
        let end = at.module + rule.predecessor.len();
        let joined = || rule.predecessor.iter().map(|binding| &binding.symbol).eq(&word.symbols[at.module..end]);
        if rule.table.is_some() && rule.table != subject.table
            || rule.predecessor.len() > 1 && (end > subject.end || !joined())
        {
            return false;
        }
        let variables = &mut self.memory.variables;
        if rule.has_context() && !subject.surroundings.admit(rule, subject.context_end.unwrap_or(end), variables) {
            return false;
        }
        store(&word.parameters[at.parameter..][..rule.arity], &mut variables[rule.predecessor[0].slot..]);
        if !rule.locals.is_empty() {
            variables[rule.locals.clone()].fill(0.0);
        }
        self.execute(&rule.before);
        rule.condition.as_ref().is_none_or(|condition| self.evaluate(condition) != 0.0)
    }
}
