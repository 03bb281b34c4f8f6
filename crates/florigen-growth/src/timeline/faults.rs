//! Saying why a plant, or a part of it, is not drawn.

use florigen_rewrite::{Halt, format_number};
use florigen_syntax::Diagnostic;
use florigen_turtle::Nothing;

use super::Timeline;
use super::walk::Walk;

impl Timeline {
    /// Why there is nothing to see at a time, or `None` if there is something.
    pub fn why_empty(&mut self, time: f64) -> Result<Option<Diagnostic>, Halt> {
        let scene = self.scene(time)?;
        let (cause, hint) = match self.modules(time as u32)? {
            _ if !scene.is_empty() => return Ok(None),
            _ if scene.non_finite.is_some() => ("its geometry is not finite", "look for a division by zero"),
            0 => ("the word is empty", "a production or a cut has erased everything; go back to an earlier step"),
            _ if self.model.derivation_length() == 0 => {
                ("the axiom draws nothing, and no step is taken", "add a line such as `derivation length: 5`")
            }
            _ if time < self.model.derivation_length().into() => {
                ("no module draws anything yet", "move on to a later step")
            }
            _ => (
                "no module draws anything",
                "F draws a stem; under `homomorphism`, give other modules a form, as in `A -> F`",
            ),
        };
        Ok(Some(Diagnostic::warning(format!("there is nothing to see: {cause}")).hint(hint)))
    }

    /// Adds [`Timeline::why_empty`] to the model's output.
    pub fn warn_if_empty(&mut self, time: f64) -> Result<(), Halt> {
        self.why_empty(time).map(|reason| reason.into_iter().for_each(|reason| self.warn(reason)))
    }

    pub(super) fn warn_of_non_finite(&mut self, step: u32) -> Result<(), Halt> {
        const HINT: &str = "look for a division by zero, or the root or logarithm of a negative number";
        // Tracing derives steps again, and once is enough to say what is wrong.
        if !self.warned.insert(Diagnostic::warning(HINT)) {
            return Ok(());
        }
        let (mut shown, mut culprit) = (self.shown(step)?, None);
        Walk { culprit: Some(&mut culprit), ..Walk::of(&self.model) }.over(&mut shown, &mut self.run(), Nothing)?;
        let Some(culprit) = culprit else {
            self.warned.remove(&Diagnostic::warning(HINT));
            return Ok(());
        };
        let production = match culprit.production {
            Some(production) => Some(production),
            None => self.maker(step, culprit.source)?,
        };
        let (program, value) = (&self.model.program, format_number(culprit.value.into()));
        let message = format!(
            "at step {step}, `{}` gets {value}, so part of the plant is not drawn",
            program.alphabet.name(culprit.symbol)
        );
        let span = production.map(|production| program.production_spans[production as usize]);
        self.output.warnings.push(Diagnostic::warning(message).at(span).hint(HINT));
        Ok(())
    }

    /// The last production that rewrote a module or its ancestors; `None` if it comes from the axiom.
    fn maker(&mut self, step: u32, mut module: usize) -> Result<Option<u32>, Halt> {
        for step in (1..=step).rev() {
            for link in self.links(step)?.iter().rev() {
                if let Some(production) = link.lineage.maker(module) {
                    return Ok(Some(production));
                }
                module = link.lineage.parent(module);
            }
        }
        Ok(None)
    }
}
