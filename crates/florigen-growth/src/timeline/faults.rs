//! Saying why a plant, or a part of it, is not drawn.

use florigen_rewrite::{Halt, format_number};
use florigen_scene::Scene;
use florigen_syntax::Diagnostic;
use florigen_turtle::internal::Nothing;

use super::derivation::Derivation;
use crate::Model;
use crate::drawing::walk::Walk;

/// A warning that says why a scene is empty, or `None` if it has something to see.
pub(super) fn why_empty(model: &Model, time: f64, scene: &Scene, modules: usize) -> Option<Diagnostic> {
    let (cause, hint) = match modules {
        _ if !scene.is_empty() => return None,
        _ if scene.non_finite.is_some() => ("its geometry is not finite", "look for a division by zero"),
        0 => ("the word is empty", "a production or a cut has erased everything; go back to an earlier step"),
        _ if model.derivation_length() == 0 => {
            ("the axiom draws nothing, and no step is taken", "add a line such as `derivation length: 5`")
        }
        _ if time < model.derivation_length().into() => ("no module draws anything yet", "move on to a later step"),
        _ => (
            "no module draws anything",
            "F draws a stem; under `homomorphism`, give other modules a form, as in `A -> F`",
        ),
    };
    Some(Diagnostic::warning(format!("there is nothing to see: {cause}")).hint(hint))
}

pub(super) fn warn_of_non_finite(derivation: &mut Derivation, step: u32) -> Result<(), Halt> {
    const HINT: &str = "look for a division by zero, or the root or logarithm of a negative number";
    // Tracing derives steps again, and once is enough to say what is wrong.
    if derivation.log.non_finite_explained.is_some() {
        return Ok(());
    }
    let model = derivation.model().clone();
    let mut shown = derivation.shown(step)?;
    let mut culprit = None;
    Walk { culprit: Some(&mut culprit), ..Walk::of(&model) }.over(&mut shown, &mut derivation.run(), Nothing)?;
    let Some(culprit) = culprit else { return Ok(()) };
    let production = match culprit.production {
        Some(production) => Some(production),
        None => maker(derivation, step, culprit.source)?,
    };
    let program = &model.program;
    let value = format_number(culprit.value.into());
    let message = format!(
        "at step {step}, `{}` gets {value}, so part of the plant is not drawn",
        program.alphabet.name(culprit.symbol)
    );
    let span = production.map(|production| program.production_spans[production as usize]);
    derivation.log.non_finite_explained = Some(step);
    derivation.log.output.warnings.push(Diagnostic::warning(message).at(span).hint(HINT));
    Ok(())
}

/// The last production that rewrote a module or its ancestors; `None` if it comes from the axiom.
fn maker(derivation: &mut Derivation, step: u32, mut module: usize) -> Result<Option<u32>, Halt> {
    for step in (1..=step).rev() {
        for link in derivation.links(step)?.iter().rev() {
            if let Some(production) = link.lineage.maker(module) {
                return Ok(Some(production));
            }
            module = link.lineage.parent(module);
        }
    }
    Ok(None)
}
