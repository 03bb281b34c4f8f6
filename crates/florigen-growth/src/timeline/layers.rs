//! The steps and scenes of a map or a triangle L-system.

use std::sync::Arc;

use florigen_rewrite::{Halt, Lineage, Output, Run};
use florigen_turtle::Scene;

use super::Timeline;
use super::checkpoints::{Checkpoint, Checkpoints};
use crate::layer::{Layer, Paints, Rules};

impl Timeline {
    /// The step after `from`, or the axiom.
    pub(super) fn make_layer(
        &mut self,
        rules: &Rules,
        from: Option<&Checkpoint>,
        run: &mut Run,
    ) -> Result<Checkpoint, Halt> {
        let model = self.model.clone();
        if let Some(from) = from.filter(|from| from.state.has_stopped()) {
            return Ok(Checkpoint { state: model.program.step(&from.state, run, None)?, ..from.clone() });
        }
        let (state, layer) =
            rules.step(&model, from.and_then(|from| Some((&from.state, from.layer.as_deref()?))), run)?;
        if state.step() == model.derivation_length() {
            model.program.finish(&state, run)?;
        }
        let births = layer.births(&state, from.and_then(|from| from.births.as_deref()).unwrap_or_default());
        let bare = self.inherit(None, &Lineage::default(), state);
        self.apply_events(Checkpoint { births: Some(births), layer: Some(Arc::new(layer)), ..bare }, run, None)
    }

    /// Another model's checkpoints with this one's looks, which a layer keeps with each step. `None` if working them
    /// out has something to say.
    pub(super) fn restyled(&self, checkpoints: Checkpoints) -> Option<Checkpoints> {
        if self.model.layer.is_none() {
            return Some(checkpoints);
        }
        checkpoints.try_map(|checkpoint| {
            let mut run = self.run();
            let layer = checkpoint.layer.as_deref()?.restyled(&self.model, &checkpoint.state, &mut run).ok()?;
            (run.output == Output::default()).then(|| Checkpoint { layer: Some(Arc::new(layer)), ..checkpoint })
        })
    }

    /// The scene at a time; `None` if the model is a string.
    pub(super) fn layer_scene(&mut self, step: u32, fraction: f32) -> Result<Option<Scene>, Halt> {
        let Some((checkpoint, layer)) = self.layer(step)? else { return Ok(None) };
        let paints = self.paints(&checkpoint, &layer);
        let next = if fraction > 0.0 && !checkpoint.state.has_stopped() { self.layer(step + 1)? } else { None };
        let mut scene = match next {
            Some((later, next)) => next.scene(self.paints(&later, &next), Some((&layer, paints, fraction))),
            None => layer.scene(paints, None),
        };
        scene.textures = self.model.setup.textures.clone();
        Ok(Some(scene))
    }

    /// A step with its sheet; `None` if the model is a string.
    pub(super) fn layer(&mut self, step: u32) -> Result<Option<(Checkpoint, Arc<Layer>)>, Halt> {
        if self.model.layer.is_none() {
            return Ok(None);
        }
        let checkpoint = self.checkpoint(step)?;
        Ok(checkpoint.layer.clone().map(|layer| (checkpoint, layer)))
    }

    fn paints(&self, checkpoint: &Checkpoint, layer: &Layer) -> Paints {
        layer.paints(self.colouring.tints(&self.model, checkpoint).map(|tints| Paints {
            materials: tints.materials,
            by_module: tints.by_module.into_iter().map(u32::from).collect(),
        }))
    }
}
