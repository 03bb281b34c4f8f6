//! A plant that is a sheet of cells or triangles. The sheet itself is in [`crate::layer`].

use std::io::{self, Write};
use std::sync::Arc;

use florigen_rewrite::{Cancel, Form, Halt, Offspring, Output, Run};
use florigen_scene::Scene;
use glam::Vec3;

use super::{Drawing, Ends, Feedback, PlantKind, Transition};
use crate::Model;
use crate::checkpoint::Checkpoint;
use crate::drawing::parts::Attempts;
use crate::layer::{Layer, Paints};
use crate::model::LayerRules;
use crate::step::{Report, Stepper};

fn layer_of(checkpoint: &Checkpoint) -> &Arc<Layer> {
    checkpoint.layer.as_ref().expect("`step` gives each of a layer's checkpoints its sheet")
}

impl PlantKind for LayerRules {
    fn has_addressable_modules(&self) -> bool {
        false
    }

    fn has_stems(&self) -> bool {
        false
    }

    fn needs_births(&self) -> bool {
        true
    }

    /// Its homomorphism gives only materials and measures.
    fn forms<'a>(&self, _: &'a Model) -> &'a [Form] {
        &[]
    }

    fn step(
        &self,
        stepper: &mut Stepper,
        from: Option<&Checkpoint>,
        _: Option<&Checkpoint>,
        run: &mut Run,
        report: &mut Report,
    ) -> Result<Checkpoint, Halt> {
        let model = &stepper.model;
        if let Some(stopped) = from.filter(|from| from.state.has_stopped()) {
            let state = model.program.step(&stopped.state, run, None)?;
            return Ok(Checkpoint { state, untouched: None, ..stopped.clone() });
        }
        let (state, layer) = self.grow(model, from.map(|from| (&from.state, &**layer_of(from))), run)?;
        stepper.run_end_block(&state, run)?;
        let births = layer.births(&state, from.and_then(|from| from.births.as_deref()).unwrap_or_default());
        let grown = Checkpoint { births: Some(births), layer: Some(Arc::new(layer)), ..Checkpoint::bare(state) };
        stepper.apply_events(grown, .., run, report)
    }

    /// There are none to list, since each sheet knows what its faces and walls came from.
    fn offspring(&self, _: &Model, _: &[Checkpoint; 2], _: Run) -> Result<Arc<Offspring>, Halt> {
        Ok(Arc::default())
    }

    fn scene(&self, drawing: Drawing<'_>, shown: &Checkpoint, _: &mut Run) -> Result<Scene, Halt> {
        Ok(Painted::new(&drawing, shown).scene(drawing.model, None))
    }

    fn transition(
        &self,
        drawing: Drawing<'_>,
        ends: &Ends,
        _: &Cancel,
        _: &mut [Option<Output>; 2],
    ) -> Result<Box<dyn Transition>, Halt> {
        let [old, new] = &ends.steps;
        // No event moves a sheet, and neither does a step after a `stop`.
        let grows = new.step() > old.step() && !old.state.has_stopped();
        Ok(Box::new(Growth { old: Painted::new(&drawing, old), new: grows.then(|| Painted::new(&drawing, new)) }))
    }

    fn size(&self, _: &Model, shown: Checkpoint, _: &mut Attempts, _: Run) -> Result<Option<Vec3>, Halt> {
        Ok(Some(layer_of(&shown).size()))
    }

    /// Every label is a part, and none carries another.
    fn parts(&self, _: &Model, shown: &Checkpoint, _: Run) -> Result<Vec<(u32, Option<u32>)>, Halt> {
        Ok((0..shown.state.word.len() as u32).map(|module| (module, None)).collect())
    }

    /// The homomorphism replaces no label.
    fn printed(
        &self,
        _: &Model,
        shown: Checkpoint,
        _: bool,
        _: Run,
        _: &mut Option<Output>,
    ) -> Result<Checkpoint, Halt> {
        Ok(shown)
    }

    fn count(&self, checkpoint: &Checkpoint) -> usize {
        layer_of(checkpoint).faces()
    }

    fn write(&self, model: &Model, printed: &Checkpoint, out: &mut dyn Write) -> io::Result<()> {
        layer_of(printed).write(model, &printed.state, out)
    }

    fn feedback(&self, _: &Model) -> Feedback {
        if self.relaxes() { Feedback::Forces } else { Feedback::Nothing }
    }

    /// If working out the looks has something to say, the step must be derived again so that it is heard.
    fn restyled(&self, model: &Model, checkpoint: Checkpoint, mut run: Run) -> Option<Checkpoint> {
        let layer = layer_of(&checkpoint).restyled(model, &checkpoint.state, &mut run).ok()?;
        (run.output == Output::default()).then(|| Checkpoint { layer: Some(Arc::new(layer)), ..checkpoint })
    }
}

/// One step's sheet, in the colours that were asked for.
struct Painted {
    layer: Arc<Layer>,
    paints: Paints,
}

impl Painted {
    fn new(drawing: &Drawing<'_>, shown: &Checkpoint) -> Self {
        let layer = layer_of(shown).clone();
        let tints = drawing.colouring.tints(drawing.model, shown).map(|tints| Paints {
            materials: tints.materials,
            by_module: tints.by_module.into_iter().map(u32::from).collect(),
        });
        Self { paints: layer.paints(tints), layer }
    }

    /// Its scene, or given the step `before`, the scene at some progress from there.
    fn scene(&self, model: &Model, before: Option<(&Painted, f32)>) -> Scene {
        let before = before.map(|(old, progress)| (&*old.layer, &old.paints, progress));
        let mut scene = self.layer.scene(&self.paints, before);
        scene.textures = model.setup.textures.clone();
        scene.material_names = model.setup.material_names.clone();
        scene
    }
}

/// A sheet on its way to the next.
struct Growth {
    old: Painted,
    /// It is `None` if the sheet stays as it is.
    new: Option<Painted>,
}

impl Transition for Growth {
    fn scene(&self, model: &Model, progress: f32) -> Scene {
        match &self.new {
            Some(new) => new.scene(model, Some((&self.old, progress))),
            None => self.old.scene(model, None),
        }
    }

    fn sizes(&self) -> [Vec3; 2] {
        [&self.old, self.new.as_ref().unwrap_or(&self.old)].map(|painted| painted.layer.size())
    }

    /// Every point moves evenly along a straight line.
    fn halfway_size(&self, _: &Model) -> Option<Vec3> {
        None
    }

    fn parts(&self) -> usize {
        1
    }

    fn bytes(&self) -> usize {
        0
    }
}
