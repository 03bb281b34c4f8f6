//! The loop that makes each step: sense, rewrite, come to rest, and apply the user's events.

use std::sync::Arc;

use florigen_rewrite::{Broods, Halt, Lineage, Run, Spare, State, Word};
use florigen_syntax::Diagnostic;
use florigen_turtle::{Builder, Nothing};

use super::checkpoints::Checkpoint;
use super::parts::Divisible;
use super::walk::{Station, Walk};
use super::{Colouring, Timeline, colouring, touch};
use crate::environment;

/// One change of the word: a step's rewriting, or an event.
pub(super) struct Link {
    pub old: Arc<Word>,
    pub new: Arc<Word>,
    pub lineage: Lineage,
}

impl Timeline {
    /// The state that is drawn for a step.
    pub(super) fn shown(&mut self, step: u32) -> Result<Checkpoint, Halt> {
        let checkpoint = self.checkpoint(step)?;
        self.finished(checkpoint)
    }

    /// At the derivation length, the `end` block runs before anything is drawn.
    pub(super) fn finished(&self, mut checkpoint: Checkpoint) -> Result<Checkpoint, Halt> {
        if checkpoint.state.step() == self.model.derivation_length() {
            checkpoint.state = self.model.program.finish(&checkpoint.state, &mut self.run())?;
        }
        Ok(checkpoint)
    }

    /// A step before its events.
    pub(super) fn untouched(&mut self, step: u32) -> Result<Checkpoint, Halt> {
        self.checkpoint(step).map(|mut checkpoint| checkpoint.untouched.take().map_or(checkpoint, Arc::unwrap_or_clone))
    }

    pub(super) fn checkpoint(&mut self, step: u32) -> Result<Checkpoint, Halt> {
        if let Some((_, fault)) = self.failure.as_ref().filter(|(failing, _)| *failing <= step) {
            return Err(fault.clone().into());
        }
        if step > self.model.options.limits.steps {
            let message = format!("step {step} passes the limit of {} steps", self.model.options.limits.steps);
            return Err(Diagnostic::error(message)
                .hint("ask for an earlier one, or raise the limit with --max-steps")
                .into());
        }
        let mut latest = self.checkpoints.at_or_before(step).cloned();
        loop {
            match latest {
                Some(checkpoint) if checkpoint.state.step() == step => {
                    self.spare = Spare::default();
                    return Ok(checkpoint);
                }
                before => {
                    latest = Some(self.advance(before.as_ref(), None)?);
                    self.spare.word = before.and_then(|before| Arc::into_inner(before.state.word)).unwrap_or_default();
                }
            }
        }
    }

    /// The changes that lead from the step before to this one: its rewriting, except at step 0, then its events.
    pub(super) fn links(&mut self, step: u32) -> Result<Vec<Link>, Halt> {
        let (from, mut links) = (step.checked_sub(1).map(|before| self.checkpoint(before)).transpose()?, Vec::new());
        self.advance(from.as_ref(), Some(&mut links))?;
        Ok(links)
    }

    /// Which modules of a step became which of the next, before that one's events.
    pub(super) fn broods(&self, [from, to]: &[Checkpoint; 2]) -> Result<Arc<Broods>, Halt> {
        if let Some(known) = &to.broods {
            return Ok(known.clone());
        }
        let mut run = Run { broods: Some(Broods::default()), ..self.run() };
        self.model.program.step(&from.state, &mut run, None)?;
        Ok(Arc::new(run.broods.unwrap_or_default()))
    }

    /// Makes and keeps the step after `from`, or the axiom.
    fn advance(&mut self, from: Option<&Checkpoint>, links: Option<&mut Vec<Link>>) -> Result<Checkpoint, Halt> {
        let step = from.map_or(0, |from| from.state.step() + 1);
        self.cancel.check()?;
        if let Some(on_step) = &mut self.on_step {
            on_step(step);
        }
        let mut run = Run { spare: std::mem::take(&mut self.spare), ..self.run() };
        let made = self.make(from, &mut run, links);
        self.spare = run.spare;
        if !matches!(made, Err(Halt::Cancelled)) {
            self.hear_step(step, run.output);
        }
        let checkpoint = made.inspect_err(|halt| {
            if let Halt::Fault(fault) = halt {
                self.failure = Some((step, fault.clone()));
            }
        })?;
        if let Some(census) = &mut self.census {
            census.count(&checkpoint.state);
        }
        self.checkpoints.keep(checkpoint.clone());
        Ok(checkpoint)
    }

    fn make(
        &mut self,
        from: Option<&Checkpoint>,
        run: &mut Run,
        mut links: Option<&mut Vec<Link>>,
    ) -> Result<Checkpoint, Halt> {
        let (model, mut lineage) = (self.model.clone(), Lineage::default());
        if let Some(rules) = &model.layer {
            return self.make_layer(rules, from, run);
        }
        let state = match from {
            None => model.program.start(self.is_keyed, run)?,
            Some(from) => {
                let follows =
                    links.is_some() || from.births.is_some() || from.posture.is_some() || !from.bends.is_empty();
                run.broods = (model.program.has_queries || model.program.reads_view).then(Broods::default);
                let sensed = self.sensed(from, run)?;
                model.program.step(&sensed, run, follows.then_some(&mut lineage))?
            }
        };
        let step = state.step();
        if step == model.derivation_length() {
            // Only for what it says: later steps go on from the state before it.
            model.program.finish(&state, run)?;
        }
        let mut checkpoint =
            Checkpoint { broods: run.broods.take().map(Arc::new), ..self.inherit(from, &lineage, state) };
        // A step that is only being traced again has come to rest before.
        match self.checkpoints.at_or_before(step).filter(|known| known.state.step() == step) {
            Some(known) => checkpoint.posture = known.untouched.as_deref().unwrap_or(known).posture.clone(),
            None => self.settle(from, &lineage, &mut checkpoint, run)?,
        }
        if let Some((links, from)) = links.as_mut().zip(from) {
            links.push(Link { old: from.state.word.clone(), new: checkpoint.state.word.clone(), lineage });
        }
        self.apply_events(checkpoint, run, links)
    }

    /// Carries what belongs to modules over to their successors.
    pub(super) fn inherit(&self, from: Option<&Checkpoint>, lineage: &Lineage, state: State) -> Checkpoint {
        let births = (self.colouring == Colouring::Age || self.model.layer.is_some())
            .then(|| colouring::births(&self.model, from, lineage, &state).into());
        let bends = from.map(|from| touch::inherited(&from.bends, lineage)).unwrap_or_default();
        let layer = from.and_then(|from| from.layer.clone());
        Checkpoint { state, births, bends, layer, broods: None, posture: None, untouched: None }
    }

    /// The state after the turtle and the environment have answered its queries.
    fn sensed(&mut self, from: &Checkpoint, run: &mut Run) -> Result<State, Halt> {
        let model = &*self.model.clone();
        let program = &model.program;
        if from.state.has_stopped() || !(program.has_queries || program.reads_view) {
            return Ok(from.state.clone());
        }
        let asks = |symbol| !model.world.senses.is_empty() && program.alphabet.name(symbol) == "?E";
        let asking: Vec<bool> = program.alphabet.symbols().map(asks).collect();
        let modules = from.state.word.symbols.iter().enumerate().filter(|(_, symbol)| asking[usize::from(**symbol)]);
        let (mut stations, mut checkpoint): (Vec<Station>, _) =
            (modules.map(|(module, _)| Station::at(module)).collect(), from.clone());

        let walk = Walk { before_step: true, stations: &mut stations, ..Walk::of(model) };
        let needs_scene = program.reads_view || model.world.needs_scene();
        let is_seen = model.world.shows_scene();
        let attempt =
            || needs_scene.then(|| Divisible::new(model, from, None))??.draw(is_seen, run.limits, &run.cancel);
        let mut drawn = self.drawn.scenes_in_parts.make(attempt, &run.cancel)?;
        if needs_scene && drawn.is_none() {
            drawn = Some(walk.over(&mut checkpoint, run, Builder::new(&model.setup))?);
        } else {
            // A posture counts every limb.
            Walk { skips_branches: from.posture.is_none(), ..walk }.over(&mut checkpoint, run, Nothing)?;
        }
        let finish = if is_seen { Builder::finish } else { Builder::finish_faceted };
        let scene = drawn.map(|(builder, palette)| finish(builder, palette.materials)).unwrap_or_default();
        let (mut state, bounds, zoom) = (checkpoint.state, scene.turtle_bounds, model.staging.viewpoint.zoom);
        state.set_view([bounds.min.x, bounds.max.x, bounds.min.y, bounds.max.y, bounds.min.z, bounds.max.z, zoom]);
        if !stations.is_empty() {
            let (step, Word { symbols, parameters, .. }) = (state.step(), Arc::make_mut(&mut state.word));
            let mut rest = &mut parameters[..];
            let all = symbols
                .iter()
                .map(|&symbol| (symbol, rest.split_off_mut(..program.alphabet.arity(symbol)).unwrap_or_default()));
            let asked = all.filter(|(symbol, _)| asking[usize::from(*symbol)]).zip(&stations);
            environment::answer(
                &model.world,
                step,
                &scene,
                asked.map(|((_, parameters), station)| (station.pose, parameters)),
            );
        }
        Ok(state)
    }
}
