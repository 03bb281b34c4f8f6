//! What a program must be like for its words to be read in parts.

use super::survey::Packed;
use crate::alphabet::{CLOSE, OPEN};
use crate::program::{Probe, Rule};
use crate::{Program, Symbol};

/// The size of a module's drawing is guessed from this many levels of the homomorphism.
const LEVELS: usize = 4;
/// Each part takes a copy of the variables.
const MOST_VARIABLES: usize = 1 << 16;

#[derive(Debug)]
pub(crate) struct Divisibility {
    /// By symbol.
    pub(super) packed: Vec<Packed>,
    /// Whether a step turns each branch into one branch, or cuts it away whole.
    keeps_branches: bool,
}

impl Divisibility {
    /// `None` if drawing one module can change how a later one on another branch is drawn.
    pub fn of(program: &Program) -> Option<Divisibility> {
        let [system] = &program.systems[..] else { return None };
        let alphabet = &program.alphabet;
        let is_odd_bracket = |symbol: Symbol| symbol > CLOSE && matches!(alphabet.name(symbol), "[" | "]");
        // A query is filled in as the word is read, and a part has no word of its own to fill.
        let is_query = |symbol| program.conventions.spells_commands || alphabet.name(symbol).starts_with('?');
        let is_isolated = |rule: &Rule| {
            let mut bound = rule.left.iter().chain(&rule.predecessor).map(|binding| binding.symbol);
            let reads_query = program.has_queries && (bound.any(is_query) || looks_at(&rule.right, &is_query));
            rule.predecessor.len() == 1 && keeps_branches(rule) && !rule.has_effects(program) && !reads_query
        };
        if program.variables > MOST_VARIABLES
            || alphabet.symbols().any(is_odd_bracket)
            || !system.homomorphism.rules.iter().all(is_isolated)
        {
            return None;
        }
        let mut drawn = vec![1; alphabet.symbols().len()];
        for _ in 0..system.homomorphism.maximum_depth.min(LEVELS) {
            let size = |rule: &Rule| {
                let sum = rule
                    .successor
                    .symbols
                    .iter()
                    .map(|&symbol| drawn[usize::from(symbol)])
                    .fold(1, u32::saturating_add);
                sum.min(Packed::MOST_DRAWN)
            };
            let largest = |symbol| system.homomorphism.rules.of(symbol).iter().map(size).max().unwrap_or(1);
            drawn = alphabet.symbols().map(largest).collect();
        }
        let pack = |(symbol, drawn)| Packed::new(alphabet.name(symbol), alphabet.arity(symbol), drawn);
        Some(Divisibility {
            packed: alphabet.symbols().zip(drawn).map(pack).collect(),
            keeps_branches: system.productions.iter().chain(system.decomposition.rules.iter()).all(keeps_branches),
        })
    }
}

impl Program {
    /// Whether the children of a part of one word are a part of the next.
    pub fn keeps_parts(&self) -> bool {
        self.parts.as_ref().is_some_and(|divisibility| divisibility.keeps_branches)
    }
}

fn looks_at(probes: &[Probe], is_wanted: &impl Fn(Symbol) -> bool) -> bool {
    probes.iter().any(|probe| match probe {
        Probe::Module(binding) => is_wanted(binding.symbol),
        Probe::Branch(inner) => looks_at(inner, is_wanted),
        Probe::RestOfBranch => false,
    })
}

/// Whether a production replaces no bracket, and closes just the branches that it opens.
fn keeps_branches(rule: &Rule) -> bool {
    let deeper =
        |depth: usize, &symbol: &Symbol| (depth + usize::from(symbol == OPEN)).checked_sub((symbol == CLOSE).into());
    rule.predecessor.iter().all(|binding| binding.symbol > CLOSE)
        && rule.successor.symbols.iter().try_fold(0, deeper) == Some(0)
}
