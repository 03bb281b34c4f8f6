//! Depth-first expansion, which decomposition and homomorphism share.

use florigen_syntax::Diagnostic;

use crate::alphabet::OPEN;
use crate::context::Surroundings;
use crate::keys::Keying;
use crate::machine::Machine;
use crate::machine::random::mix;
use crate::matching::Subject;
use crate::program::{AtLimit, Expansion, Rule};
use crate::word::Position;
use crate::{Halt, Symbol, Word};

/// How many modules pass between checks of the limits.
pub(crate) const CHECK_INTERVAL: usize = 4096;

/// A successor in `pending` that has been read as far as `at`.
struct OpenSuccessor {
    start: Position,
    at: Position,
    /// The symbol that this successor replaced, and the production's number.
    source: Option<(Symbol, u32)>,
}

/// The successors still being read. It is a stack of its own, since models ask for depths of thousands.
#[derive(Default)]
pub(crate) struct Expander {
    /// The caller puts the modules to expand here.
    pub pending: Word,
    /// Whether whole branches within successors are left out.
    pub skips_branches: bool,
    stack: Vec<OpenSuccessor>,
    visited: usize,
    next_check: usize,
}

/// What is the same at every level of one expansion.
pub(crate) struct Origin<'a> {
    pub surroundings: Surroundings<'a>,
    pub context_end: usize,
    pub moment: u64,
    /// Whether the modules in `pending` have keys. Either all have, or none.
    pub is_keyed: bool,
    /// What `pending` replaced and by which production, if that was already this expansion's first level.
    pub source: Option<(Symbol, u32)>,
}

impl Expander {
    /// Expands `pending`, and hands each resulting module with its key and its production to `emit`.
    pub fn drain<'a>(
        &mut self,
        machine: &mut Machine<'a>,
        expansion: &'a Expansion,
        origin: &Origin<'_>,
        mut emit: impl FnMut(Symbol, &[f32], Option<u64>, Option<u32>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        self.stack.push(OpenSuccessor { start: Position::default(), at: Position::default(), source: origin.source });
        let skipped = if self.skips_branches { OPEN } else { Symbol::MAX };
        let arities = &expansion.final_arities[..];
        // Whether the next module is known to stay, although it has productions.
        let mut stays = false;
        while let Some(&OpenSuccessor { start, mut at, source }) = self.stack.last() {
            let first = at.module;
            let production = source.map(|(_, number)| number);
            let Word { symbols, parameters, keys } = &self.pending;
            let alphabet = &machine.program.alphabet;
            for &symbol in &symbols[first..] {
                let arity = match arities[usize::from(symbol)] {
                    Some(arity) if symbol != skipped => arity.into(),
                    _ if std::mem::take(&mut stays) => alphabet.arity(symbol),
                    _ => break,
                };
                emit(symbol, &parameters[at.parameter..][..arity], keys.get(at.module).copied(), production)?;
                at = at.after(1, arity);
            }
            self.visited += at.module - first;
            if at.module == self.pending.len() {
                self.pending.truncate(start);
                self.stack.pop();
                continue;
            }
            if self.visited >= self.next_check {
                self.next_check = self.visited + CHECK_INTERVAL;
                machine.check()?;
                // Half of what is visited may be replaced rather than emitted.
                let bytes = self.pending.bytes() + size_of_val(&*self.stack);
                machine.run.check_size(self.visited / 2, bytes, machine.memory.step)?;
            }
            let symbol = self.pending.symbols[at.module];
            let top = self.stack.len() - 1;
            if symbol == skipped {
                self.stack[top].at = machine.program.end_of_branch(&self.pending, at.after(1, 0)).after(1, 0);
                continue;
            }
            let depth = top + usize::from(origin.source.is_some());
            let moment = mix(origin.moment, depth as u64);
            if let Some(rule) = self.choose(machine, expansion, origin, at, depth, moment)? {
                self.stack[top].at = at.after(rule.predecessor.len(), rule.arity);
                let start = self.pending.end();
                let parent = self.pending.key(at.module);
                apply(machine, expansion, rule, parent, moment, origin.is_keyed, &mut self.pending);
                self.stack.push(OpenSuccessor { start, at: start, source: Some((symbol, rule.number)) });
                self.visited += 1;
            } else {
                self.stack[top].at = at;
                stays = true;
            }
        }
        Ok(())
    }

    #[inline]
    fn choose<'a>(
        &self,
        machine: &mut Machine<'a>,
        expansion: &'a Expansion,
        origin: &Origin<'_>,
        at: Position,
        depth: usize,
        moment: u64,
    ) -> Result<Option<&'a Rule>, Halt> {
        let symbol = self.pending.symbols[at.module];
        let rules = expansion.rules.of(symbol);
        // A production such as `F -> !(2)F` would apply for ever, so it is applied only once.
        let would_never_end = || {
            expansion.at_limit == AtLimit::Fail
                && rules[0].always_applies()
                && self.stack.iter().any(|open| open.source.is_some_and(|(source, _)| source == symbol))
        };
        if would_never_end() {
            return Ok(None);
        }
        let word = &self.pending;
        let surroundings = origin.surroundings;
        let context_end = Some(origin.context_end);
        let key = word.key(at.module);
        let subject = Subject { word, at, end: word.len(), surroundings, context_end, table: None, key, moment };
        let Some(rule) = machine.first_applicable(rules, &subject) else { return Ok(None) };
        if depth < expansion.maximum_depth {
            return Ok(Some(rule));
        }
        let span = machine.program.production_spans[rule.number as usize];
        let message = || format!("this production still applies after {depth} levels");
        match expansion.at_limit {
            AtLimit::Stop => {}
            AtLimit::Warn => machine.warn(span, || Diagnostic::warning(message()).hint("raise `maximum depth:`")),
            AtLimit::Fail => {
                let hint = "give it a condition that ends it, or set `maximum depth:` for its section";
                return Err(Diagnostic::error(message()).at(span).hint(hint).into());
            }
        }
        Ok(None)
    }
}

/// Applies one production of an expansion.
#[inline]
pub(crate) fn apply(
    machine: &mut Machine<'_>,
    expansion: &Expansion,
    rule: &Rule,
    parent: u64,
    moment: u64,
    is_keyed: bool,
    out: &mut Word,
) {
    if let Some(trace) = &mut machine.run.trace {
        trace.note(rule.number);
    }
    machine.execute(&rule.after);
    let private = expansion.seed.is_some();
    if private {
        machine.swap_private_stream();
    }
    machine.produce(&rule.successor, parent, moment, Keying::all_if(is_keyed), out);
    if private {
        machine.swap_private_stream();
    }
}
