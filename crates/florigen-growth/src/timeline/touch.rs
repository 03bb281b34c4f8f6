//! Applying the user's events: pruning, bending, partial derivation and live inputs.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use florigen_rewrite::{Halt, Lineage, Run, STUMP, Word};
use florigen_syntax::Diagnostic;
use florigen_turtle::Nothing;
use glam::{DQuat, DVec3};

use super::Timeline;
use super::checkpoints::Checkpoint;
use super::scenes::Drawn;
use super::steps::Link;
use super::walk::{Station, Walk};
use crate::{Action, Events, Target};

/// A turn that the turtle makes before some modules. It stays outside the word, where no production can disturb it.
#[derive(Clone, Debug)]
pub(super) struct Bend {
    pub modules: Range<usize>,
    /// In the turtle's own frame.
    pub rotation: DQuat,
    /// Whether it turns only these modules, and not the rest of their axis.
    pub is_organ: bool,
}

pub(super) fn inherited(bends: &[Bend], lineage: &Lineage) -> Vec<Bend> {
    let follow = |bend: &Bend| {
        let modules = lineage.children(bend.modules.start).start..lineage.children(bend.modules.end - 1).end;
        (!modules.is_empty()).then_some(Bend { modules, ..*bend })
    };
    bends.iter().filter_map(follow).collect()
}

/// What the turtle knows of a module.
pub(super) struct Part {
    /// With the letters before it, if it ends a cpfg command.
    pub modules: Range<usize>,
    pub frame: DQuat,
    /// Whether it leaves the turtle where it was, like a leaf, and so carries nothing.
    pub is_organ: bool,
}

impl Timeline {
    /// Sets what the user has done to the plant. Steps before the first change are kept.
    pub fn set_events(&mut self, events: &Events) {
        let Some(step) = self.events.first_difference(events) else { return };
        self.events = events.clone();
        self.need_keys();
        self.checkpoints.forget_from(step);
        self.census.iter_mut().for_each(|census| census.forget_from(step));
        self.lost_events.retain(|&index| events.as_slice().get(index).is_some_and(|event| event.step < step));
        self.failure.take_if(|(failing, _)| *failing >= step);
        self.drawn = Drawn::default();
    }

    /// The positions of the events, in the steps derived so far, that found nothing to act on.
    pub fn lost_events(&self) -> &BTreeSet<usize> {
        &self.lost_events
    }

    pub(super) fn need_keys(&mut self) {
        if !std::mem::replace(&mut self.is_keyed, true) {
            self.checkpoints.clear();
        }
    }

    pub(super) fn find(&self, word: &Word, target: &Target) -> Option<usize> {
        let module = word.keys.iter().position(|&key| key == target.key).filter(|_| self.model.layer.is_none())?;
        (self.model.program.alphabet.name(word.symbols[module]) == target.name).then_some(module)
    }

    pub(super) fn part(&self, checkpoint: &Checkpoint, module: usize) -> Result<Part, Halt> {
        let mut stations = [module, module + 1].map(Station::at);
        Walk { stations: &mut stations, ..Walk::of(&self.model) }.over(
            &mut checkpoint.clone(),
            &mut self.run(),
            Nothing,
        )?;
        let [before, after] = stations;
        let is_organ = before.pose.position == after.pose.position && !before.is_in_figure && !after.is_in_figure;
        Ok(Part {
            modules: module.saturating_sub(before.letters_pending)..module + 1,
            frame: before.pose.rotation,
            is_organ,
        })
    }

    /// A part with all that it carries.
    pub(super) fn load_of(&self, word: &Word, part: &Part) -> Range<usize> {
        part.modules.start..if part.is_organ {
            part.modules.end
        } else {
            self.model.program.branch_end(word, part.modules.start)
        }
    }

    pub(super) fn apply_events(
        &mut self,
        mut checkpoint: Checkpoint,
        run: &mut Run,
        mut links: Option<&mut Vec<Link>>,
    ) -> Result<Checkpoint, Halt> {
        let step = checkpoint.state.step();
        let events: Vec<(usize, Action)> =
            self.events.at(step).map(|(index, event)| (index, event.action.clone())).collect();
        let untouched = (!events.is_empty()).then(|| Arc::new(checkpoint.clone()));
        for (count, (index, action)) in events.iter().enumerate() {
            let earlier = |target: &Target| {
                events[..count]
                    .iter()
                    .filter(|(_, action)| matches!(action, Action::Derive(targets) if targets.contains(target)))
                    .count()
            };
            let Some((mut next, lineage)) = self.apply(&checkpoint, action, &earlier, run)? else {
                if self.lost_events.insert(*index) {
                    let warning = Diagnostic::warning(format!(
                        "the event `{}` at step {step} is skipped: its target is gone",
                        action.summary()
                    ));
                    self.output.warnings.push(
                        warning
                            .hint("an edit or an earlier event has removed it; delete the event, or undo that change"),
                    );
                }
                continue;
            };
            self.settle(Some(&checkpoint), &lineage, &mut next, run)?;
            if let Some(links) = &mut links {
                links.push(Link { old: checkpoint.state.word.clone(), new: next.state.word.clone(), lineage });
            }
            checkpoint = next;
        }
        Ok(Checkpoint { untouched, ..checkpoint })
    }

    /// `None` if a target is gone. `earlier` says how often a module has been derived already in this step.
    fn apply(
        &self,
        from: &Checkpoint,
        action: &Action,
        earlier: &dyn Fn(&Target) -> usize,
        run: &mut Run,
    ) -> Result<Option<(Checkpoint, Lineage)>, Halt> {
        let (program, word, mut lineage) = (&self.model.program, &from.state.word, Lineage::default());
        let Some(modules) =
            action.targets().iter().map(|target| self.find(word, target)).collect::<Option<Vec<usize>>>()
        else {
            return Ok(None);
        };
        let part = || self.part(from, modules[0]);
        let state = match action {
            Action::Prune(_) => {
                let part = part()?;
                let stump = program.alphabet.find(STUMP, 0).filter(|_| !part.is_organ);
                Some(program.splice(&from.state, self.load_of(word, &part), stump, &mut lineage))
            }
            Action::InsertX(_) => {
                let start = part()?.modules.start;
                program.alphabet.find("X", 0).map(|x| program.splice(&from.state, start..start, Some(x), &mut lineage))
            }
            Action::Derive(targets) => {
                let mut selection: Vec<(usize, u64)> =
                    modules.iter().zip(targets).map(|(&module, target)| (module, earlier(target) as u64)).collect();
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
            let Part { frame, is_organ, .. } = part()?;
            let axis =
                if let Action::Bend { axis, .. } = action { frame.inverse() * axis.as_dvec3() } else { DVec3::NEG_Y };
            let rotation = DQuat::from_scaled_axis(axis.normalize_or_zero() * f64::from(*degrees).to_radians());
            let place = next.bends.partition_point(|bend| bend.modules.start <= modules[0]);
            next.bends.insert(place, Bend { modules: modules[0]..modules[0] + 1, rotation, is_organ });
        }
        Ok(Some((next, lineage)))
    }
}
