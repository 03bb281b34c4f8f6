//! Writing a successor whose `repeat`s are counted as it is written.

use std::ops::Range;

use florigen_syntax::Diagnostic;

use super::Machine;
use super::random::{hash_text, mix};
use crate::Word;
use crate::keys::Keying;
use crate::program::{Repeat, Successor};
use crate::word::Position;

struct Writing<'w> {
    successor: &'w Successor,
    /// The predecessor's key, until the heir has taken it.
    inheritance: Option<u64>,
    keying: Keying<'w>,
    out: &'w mut Word,
}

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn produce_repeats(
        &mut self,
        successor: &Successor,
        parent: u64,
        moment: u64,
        keying: Keying<'_>,
        out: &mut Word,
    ) {
        let mut writing = Writing { successor, inheritance: Some(parent), keying, out };
        self.write_stretch(&mut writing, Position::default()..successor.end(), &successor.repeats, mix(parent, moment));
    }

    /// `birth` differs for each round, so that a module keeps its key when later rounds come and go.
    fn write_stretch(
        &mut self,
        writing: &mut Writing<'_>,
        stretch: Range<Position>,
        mut repeats: &[Repeat],
        birth: u64,
    ) {
        let mut at = stretch.start;
        while let Some(repeat) = repeats.split_off_first() {
            let inner = repeats.split_off(..repeat.inner).unwrap_or_default();
            self.write_modules(writing, at..repeat.body.start, birth);
            let tag = writing.successor.tags.get(repeat.body.start.module).copied().unwrap_or(0);
            self.draw_for(mix(birth, hash_text("repeat")), tag);
            for round in 0..self.count(repeat) {
                if let Err(halt) = self.run.limits.check(writing.out.len(), writing.out.bytes(), self.memory.step) {
                    self.fail(halt);
                }
                if !self.spend(1, Some(repeat.site)) {
                    break;
                }
                self.memory.variables[repeat.counter] = round as f64;
                self.write_stretch(writing, repeat.body.clone(), inner, mix(birth, round));
            }
            at = repeat.body.end;
        }
        self.write_modules(writing, at..stretch.end, birth);
    }

    fn count(&mut self, repeat: &Repeat) -> u64 {
        let count = self.evaluate(&repeat.count);
        if !count.is_finite() {
            let fault = Diagnostic::error(format!("in step {} this gives {count}", self.memory.step));
            self.fail(fault.at(self.program.library.sites[repeat.site as usize]).hint("look for a division by zero"));
        }
        count.round() as u64
    }

    fn write_modules(&mut self, writing: &mut Writing<'_>, modules: Range<Position>, birth: u64) {
        let Writing { successor, inheritance, keying, out } = writing;
        let mut arguments = successor.arguments[modules.start.parameter..].iter();
        for module in modules.start.module..modules.end.module {
            let symbol = successor.symbols[module];
            let tag = successor.tags[module];
            self.draw_for(birth, tag);
            out.symbols.push(symbol);
            for argument in arguments.by_ref().take(self.program.alphabet.arity(symbol)) {
                out.parameters.push(self.evaluate(argument) as f32);
            }
            let is_heir = successor.heir == Some(module);
            let inherited = inheritance.take_if(|_| is_heir);
            if is_heir && inherited.is_none() && successor.heir_alone_has_age {
                // Its namesakes in later rounds are newborn.
                out.parameters.pop();
                out.parameters.push(0.0);
            }
            out.keys.extend(keying.includes(symbol).then(|| inherited.unwrap_or_else(|| mix(birth, tag))));
        }
    }
}
