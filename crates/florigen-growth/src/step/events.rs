//! Applying the user's events: pruning, bending, partial derivation and live inputs.

use std::ops::RangeBounds;
use std::sync::Arc;

use florigen_rewrite::{Halt, Lineage, Offspring, Run, STUMP};
use florigen_syntax::Diagnostic;
use glam::{DQuat, DVec3};

use super::{Link, Report, Stepper};
use crate::checkpoint::{Bend, Checkpoint};
use crate::drawing::selection::{Selection, find};
use crate::{Action, Target};

impl Stepper {
    /// Applies those of a step's events whose ranks within it are `wanted`.
    pub fn apply_events(
        &mut self,
        mut checkpoint: Checkpoint,
        wanted: impl RangeBounds<usize>,
        run: &mut Run,
        report: &mut Report,
    ) -> Result<Checkpoint, Halt> {
        let step = checkpoint.step();
        let (positions, actions): (Vec<usize>, Vec<Action>) =
            self.events.at(step).map(|(position, event)| (position, event.action.clone())).unzip();
        let mut untouched: Option<(Checkpoint, Offspring)> = None;
        for (rank, action) in actions.iter().enumerate().filter(|(rank, _)| wanted.contains(rank)) {
            let Some((mut next, lineage)) = self.apply(&checkpoint, action, &actions[..rank], run)? else {
                report.lost_events.push(positions[rank]);
                run.output.warnings.push(lost(action, step));
                continue;
            };
            self.settle(Some(&checkpoint), &lineage, &mut next, run)?;
            match &mut untouched {
                Some((_, offspring)) => *offspring = offspring.then(&lineage.offspring),
                None => untouched = Some((checkpoint.clone(), lineage.offspring.clone())),
            }
            if let Some(links) = &mut report.links {
                links.push(Link { old: checkpoint.state.word.clone(), new: next.state.word.clone(), lineage });
            }
            checkpoint = next;
        }
        Ok(Checkpoint { untouched: untouched.map(Arc::new), ..checkpoint })
    }

    /// The step after one action, or `None` if a target is gone.
    ///
    /// `earlier` are the actions that this step has had already.
    fn apply(
        &self,
        from: &Checkpoint,
        action: &Action,
        earlier: &[Action],
        run: &mut Run,
    ) -> Result<Option<(Checkpoint, Lineage)>, Halt> {
        let model = &*self.model;
        let word = &from.state.word;
        let mut lineage = Lineage::default();
        let program = &model.program;
        let modules: Option<Vec<usize>> = action.targets().iter().map(|target| find(model, word, target)).collect();
        let Some(modules) = modules else { return Ok(None) };
        let select = |run: &Run| Selection::of(model, from, modules[0], run.aside());
        let state = match action {
            Action::Prune(_) => {
                let selection = select(run)?;
                let stump = program.alphabet.find(STUMP, 0).filter(|_| !selection.is_organ);
                Some(program.splice(&from.state, selection.with_load(model, word), stump, &mut lineage))
            }
            Action::InsertX(_) => {
                let start = select(run)?.modules.start;
                program.alphabet.find("X", 0).map(|x| program.splice(&from.state, start..start, Some(x), &mut lineage))
            }
            Action::Derive(targets) => {
                let repeats = targets.iter().map(|target| times_derived(target, earlier));
                let mut selection: Vec<(usize, u64)> = modules.iter().copied().zip(repeats).collect();
                selection.sort_unstable();
                Some(program.derive_selection(&from.state, &selection, run, &mut lineage)?)
            }
            Action::Set { name, value } => program.assign(&from.state, name, *value),
            Action::Bend { .. } | Action::Twist { .. } => Some(from.state.clone()),
        };
        let Some(state) = state else { return Ok(None) };
        if lineage.parents() == 0 {
            lineage = Lineage::unchanged(word.len());
        }
        let mut next = self.inherit(Some(from), &lineage, state);
        if let Action::Bend { degrees, .. } | Action::Twist { degrees, .. } = action {
            let Selection { frame, is_organ, .. } = select(run)?;
            let axis =
                if let Action::Bend { axis, .. } = action { frame.inverse() * axis.as_dvec3() } else { DVec3::NEG_Y };
            let rotation = DQuat::from_scaled_axis(axis.normalize_or_zero() * f64::from(*degrees).to_radians());
            let place = next.bends.partition_point(|bend| bend.modules.start <= modules[0]);
            next.bends.insert(place, Bend { modules: modules[0]..modules[0] + 1, rotation, is_organ });
        }
        Ok(Some((next, lineage)))
    }
}

/// How often `actions` derive a module. Deriving it again within one step draws other random numbers.
fn times_derived(target: &Target, actions: &[Action]) -> u64 {
    actions.iter().filter(|action| matches!(action, Action::Derive(targets) if targets.contains(target))).count() as u64
}

fn lost(action: &Action, step: u32) -> Diagnostic {
    Diagnostic::warning(format!("the event `{}` at step {step} is skipped: its target is gone", action.summary()))
        .hint("an edit or an earlier event has removed it; delete the event, or undo that change")
}
