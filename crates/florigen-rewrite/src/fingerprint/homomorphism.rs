//! Hashes as much of the homomorphism as the steps depend on, so that an edit to the rest keeps them.

use florigen_syntax::reference::{Aspect, TurtleCommand};

use super::Fingerprinter;
use crate::Symbol;
use crate::alphabet::{CLOSE, OPEN};
use crate::program::Successor;

/// Which parts of a plant's drawing its growth depends on.
#[derive(Clone, Copy)]
pub struct Sensitivity<'a> {
    /// Growth does not depend on the turtle commands that change only these.
    pub ignored: &'a [Aspect],
    /// Whether it depends on the branches within the homomorphism's successors.
    pub includes_branches: bool,
}

impl Fingerprinter<'_> {
    pub(super) fn homomorphisms(&mut self, sensitivity: Sensitivity<'_>) {
        let program = self.program;
        let rules_of = |symbol| program.systems.iter().flat_map(move |system| system.homomorphism.rules.of(symbol));
        program.systems.iter().for_each(|system| self.expansion(&system.homomorphism));
        let all_rules = || program.systems.iter().flat_map(|system| system.homomorphism.rules.iter());
        // A module can be left out only where each is read alone and leaves no trace.
        let is_read_alone = all_rules().all(|rule| rule.predecessor.len() == 1);
        let is_separable = is_read_alone && !all_rules().any(|rule| rule.has_effects(program));
        let is_ignored = |symbol| {
            let command = TurtleCommand::named(program.alphabet.name(symbol));
            let has_ignored_aspect = command.is_some_and(|command| sensitivity.ignored.contains(&command.aspect()));
            is_read_alone && has_ignored_aspect && rules_of(symbol).next().is_none()
        };
        let mut next = 0;
        while let Some(&symbol) = self.reached.get(next) {
            self.put(rules_of(symbol).count());
            for rule in rules_of(symbol) {
                let mut depth = 0;
                self.rule(rule);
                match is_separable && !program.conventions.spells_commands {
                    true => self.successor(&rule.successor, |symbol| {
                        let is_outside = depth == 0 && symbol != OPEN;
                        depth += i32::from(symbol == OPEN) - i32::from(symbol == CLOSE);
                        (sensitivity.includes_branches || is_outside) && !is_ignored(symbol)
                    }),
                    false => self.spelt_successor(&rule.successor, &is_ignored),
                }
            }
            next += 1;
        }
    }

    /// Hashes every symbol of a successor, for a model in which a letter may end a longer command or a module may have
    /// side effects. Only those arguments of ignored commands that have no effects are left out.
    fn spelt_successor(&mut self, successor: &Successor, is_ignored: &impl Fn(Symbol) -> bool) {
        let mut arguments = successor.arguments.iter();
        let mut is_in_command = false;
        for &symbol in &successor.symbols {
            self.symbol(symbol);
            for argument in arguments.by_ref().take(self.program.alphabet.arity(symbol)) {
                if is_in_command || !is_ignored(symbol) || argument.has_effects(self.program) {
                    self.expression(argument);
                }
            }
            is_in_command = self.program.alphabet.name(symbol) == "~";
        }
        self.put((&successor.tags, successor.heir));
        self.repeats(&successor.repeats);
    }
}
