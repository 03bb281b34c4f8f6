//! A plant whose word is a string, which the turtle draws.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use florigen_blend::{Blend, Extent, Kinship, Plan, Sketch};
use florigen_rewrite::{Cancel, Form, Halt, Offspring, Output, Run, Word};
use florigen_scene::Scene;
use florigen_turtle::internal::{Builder, Nothing};
use glam::Vec3;

use super::{Drawing, Ends, Feedback, PlantKind, Transition};
use crate::Model;
use crate::checkpoint::Checkpoint;
use crate::drawing::attachment::Attachments;
use crate::drawing::descent::{descents_of, roles};
use crate::drawing::parts::{self, Attempts, Divisible};
use crate::drawing::walk::Walk;
use crate::step::{Report, Stepper};

/// A blend takes a few times the memory of its sketches.
const SKETCH_SHARE_OF_MEMORY: usize = 6;

pub(super) struct Branching;

impl PlantKind for Branching {
    fn has_addressable_modules(&self) -> bool {
        true
    }

    fn has_stems(&self) -> bool {
        true
    }

    fn needs_births(&self) -> bool {
        false
    }

    fn forms<'a>(&self, model: &'a Model) -> &'a [Form] {
        &model.program.forms
    }

    fn step(
        &self,
        stepper: &mut Stepper,
        from: Option<&Checkpoint>,
        known: Option<&Checkpoint>,
        run: &mut Run,
        report: &mut Report,
    ) -> Result<Checkpoint, Halt> {
        let grown = stepper.grow_string(from, known, run, report)?;
        stepper.apply_events(grown, .., run, report)
    }

    fn offspring(&self, model: &Model, [from, to]: &[Checkpoint; 2], mut run: Run) -> Result<Arc<Offspring>, Halt> {
        let grown = match &to.before_events().offspring {
            Some(known) => known.clone(),
            None => {
                run.offspring = Some(Offspring::default());
                model.program.step(&from.state, &mut run, None)?;
                Arc::new(run.offspring.unwrap_or_default())
            }
        };
        Ok(match to.untouched.as_deref() {
            Some((_, by_events)) => Arc::new(grown.then(by_events)),
            None => grown,
        })
    }

    fn scene(&self, drawing: Drawing<'_>, shown: &Checkpoint, run: &mut Run) -> Result<Scene, Halt> {
        let Drawing { model, colouring, in_parts } = drawing;
        let tints = colouring.tints(model, shown);
        let attempt = || Divisible::new(model, shown, tints.as_ref())?.draw(true, &mut [], run.limits, &run.cancel);
        let (builder, palette) = match in_parts.make(attempt, &run.cancel)? {
            Some(drawn) => drawn,
            None => {
                let walk = Walk { tints: tints.as_ref(), ..Walk::of(model) };
                walk.over(&mut shown.clone(), run, Builder::new(&model.setup))?
            }
        };
        Ok(builder.finish(palette.materials))
    }

    fn transition(
        &self,
        drawing: Drawing<'_>,
        ends: &Ends,
        cancel: &Cancel,
        said: &mut [Option<Output>; 2],
    ) -> Result<Box<dyn Transition>, Halt> {
        let Drawing { model, colouring, in_parts } = drawing;
        let Ends { steps, offspring, has_events } = ends;
        let mut limits = model.options.limits;
        limits.memory_bytes /= SKETCH_SHARE_OF_MEMORY;
        let tints = steps.each_ref().map(|shown| colouring.tints(model, shown));
        let roles = roles(model);
        let kinship = Kinship::new(steps.each_ref().map(|shown| &shown.state.word.symbols[..]), &roles);
        let attempt = || {
            if *has_events {
                return None;
            }
            let [old, new] = [0, 1].map(|side| Divisible::new(model, &steps[side], tints[side].as_ref()));
            Divisible::blend([&old?, &new?], offspring, kinship, limits, cancel)
        };
        if let Some(blend) = in_parts.make(attempt, cancel)? {
            return Ok(Box::new(blend));
        }
        let mut sketch = |side: usize| {
            let walk = Walk { tints: tints[side].as_ref(), ..Walk::of(model) };
            let mut run = Run { limits, cancel: cancel.clone(), ..Run::default() };
            let sketched = walk.over(&mut steps[side].clone(), &mut run, Sketch::new(&model.setup, 0));
            said[side] = Some(run.output);
            sketched
        };
        let (new, new_palette) = sketch(1)?;
        let (old, old_palette) = sketch(0)?;
        let [parents, children] = steps.each_ref().map(|shown| 0..shown.state.word.len());
        let descents = descents_of(offspring, parents.clone());
        let plan = Plan::new([&old, &new], [parents, children], descents, kinship);
        let mut blend = Blend::default();
        blend.add(plan, [old_palette, new_palette], &model.setup);
        Ok(Box::new(blend))
    }

    fn size(
        &self,
        model: &Model,
        mut shown: Checkpoint,
        in_parts: &mut Attempts,
        mut run: Run,
    ) -> Result<Option<Vec3>, Halt> {
        let attempt = || Divisible::new(model, &shown, None)?.extent(run.limits, &run.cancel);
        let bounds = in_parts.make(attempt, &run.cancel)?.or_else(|| {
            let (extent, _) = Walk::of(model).over(&mut shown, &mut run, Extent::new(&model.setup)).ok()?;
            Some(extent.bounds)
        });
        Ok(bounds.map(|bounds| bounds.size()))
    }

    fn parts(&self, model: &Model, shown: &Checkpoint, mut run: Run) -> Result<Vec<(u32, Option<u32>)>, Halt> {
        let (attachments, _) = Walk::of(model).over(&mut shown.clone(), &mut run, Attachments::default())?;
        Ok(attachments.drawn)
    }

    fn printed(
        &self,
        model: &Model,
        mut shown: Checkpoint,
        interpreted: bool,
        mut run: Run,
        said: &mut Option<Output>,
    ) -> Result<Checkpoint, Halt> {
        let answers_queries = model.program.has_queries && model.answers_printed_queries;
        if !interpreted && !answers_queries {
            return Ok(shown);
        }
        let mut copy = Word::default();
        let walk = Walk { copy: interpreted.then_some(&mut copy), ..Walk::of(model) };
        let walked = walk.over(&mut shown, &mut run, Nothing);
        *said = Some(run.output);
        walked?;
        if interpreted {
            shown.state.word = Arc::new(copy);
        }
        Ok(shown)
    }

    fn count(&self, checkpoint: &Checkpoint) -> usize {
        checkpoint.state.word.len()
    }

    fn write(&self, model: &Model, printed: &Checkpoint, out: &mut dyn Write) -> io::Result<()> {
        // The buffer spares a dynamic call for each of millions of modules.
        let mut buffered = BufWriter::new(out);
        printed.state.word.write(&model.program.alphabet, &mut buffered)?;
        buffered.into_inner()?;
        Ok(())
    }

    fn feedback(&self, model: &Model) -> Feedback {
        let Model { world, program, .. } = model;
        if world.shows_scene() {
            Feedback::Scene
        } else if world.mechanics.is_some() || program.reads_view || (program.has_queries && world.needs_scene()) {
            Feedback::Form
        } else if program.has_queries {
            Feedback::Poses
        } else {
            Feedback::Nothing
        }
    }

    /// A string's checkpoints hold no looks.
    fn restyled(&self, _: &Model, checkpoint: Checkpoint, _: Run) -> Option<Checkpoint> {
        Some(checkpoint)
    }
}

impl Transition for Blend {
    fn scene(&self, model: &Model, progress: f32) -> Scene {
        parts::frame(model, self, progress)
    }

    fn sizes(&self) -> [Vec3; 2] {
        Blend::sizes(self)
    }

    fn halfway_size(&self, model: &Model) -> Option<Vec3> {
        Some(parts::measure(model, self, 0.5).size())
    }

    fn parts(&self) -> usize {
        Blend::parts(self)
    }

    fn bytes(&self) -> usize {
        Blend::bytes(self)
    }
}
