//! Which modules the productions pass along from one neighbour to the next.

use rustc_hash::FxHashSet;

use crate::program::{Probe, Rule};
use crate::{Program, Symbol};

impl Program {
    /// The names that left contexts pass on, and those that right contexts do. A production passes on a name that is in
    /// its context and its successor but not in its predecessor, as `S < I -> I S` does. A name in a context
    /// also counts if it is erased wherever it stands, since it can only be a message.
    pub fn travellers(&self) -> [FxHashSet<&str>; 2] {
        let mut travellers: [FxHashSet<&str>; 2] = Default::default();
        let name = |symbol: Symbol| self.alphabet.name(symbol);
        let rules = self.systems.iter().flat_map(|system| system.productions.iter());
        let erasing = self
            .systems
            .iter()
            .flat_map(|system| system.productions.iter())
            .filter(|rule| rule.always_applies() && rule.successor.symbols.is_empty());
        let erased: FxHashSet<&str> = erasing.map(|rule| name(rule.predecessor[0].symbol)).collect();
        for rule @ Rule { left, predecessor, successor, .. } in rules.filter(|rule| rule.has_context()) {
            let is_passed = |seen: &&str| {
                seen.starts_with(char::is_alphanumeric)
                    && (erased.contains(seen) || successor.symbols.iter().any(|&made| name(made) == *seen))
                    && predecessor.iter().all(|binding| name(binding.symbol) != *seen)
            };
            let mut right = Vec::new();
            gather(&rule.right, &mut right);
            travellers[0].extend(left.iter().map(|binding| name(binding.symbol)).filter(is_passed));
            travellers[1].extend(right.into_iter().map(name).filter(is_passed));
        }
        travellers
    }
}

fn gather(probes: &[Probe], symbols: &mut Vec<Symbol>) {
    for probe in probes {
        match probe {
            Probe::Module(binding) => symbols.push(binding.symbol),
            Probe::Branch(inner) => gather(inner, symbols),
            Probe::RestOfBranch => {}
        }
    }
}
