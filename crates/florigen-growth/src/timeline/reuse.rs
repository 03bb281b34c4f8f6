//! Keeping the steps through an edit that changes only how they are drawn.

use florigen_rewrite::Sensitivity;
use florigen_scene::Material;
use florigen_syntax::reference::Aspect;
use florigen_turtle::internal::Setup;

use super::derivation::Derivation;
use crate::Model;
use crate::kind::Feedback;

const WIDTHS_AND_COLOURS: &[Aspect] = &[Aspect::Width, Aspect::Colour];

impl Model {
    fn feedback(&self) -> Feedback {
        self.kind().feedback(self)
    }

    fn sensitivity(&self) -> Option<Sensitivity<'static>> {
        Some(match self.feedback() {
            Feedback::Nothing => return None,
            Feedback::Forces => Sensitivity { ignored: WIDTHS_AND_COLOURS, includes_branches: true },
            Feedback::Poses => Sensitivity { ignored: WIDTHS_AND_COLOURS, includes_branches: false },
            Feedback::Form if is_of_one_substance(&self.setup) => {
                Sensitivity { ignored: &[Aspect::Colour], includes_branches: true }
            }
            Feedback::Form | Feedback::Scene => Sensitivity { ignored: &[], includes_branches: true },
        })
    }

    /// Whether all but their programs would give two models the same steps.
    fn is_set_like(&self, other: &Model) -> bool {
        // Every field is named, so that a new one cannot be forgotten. Those left unused change no step by themselves.
        let Model {
            program,
            setup: ours,
            staging,
            options,
            skips_cut,
            world,
            layer,
            commands: _,
            dialect: _,
            playback: _,
            stops_at: _,
            shots: _,
            sources: _,
            named_modules: _,
            answers_printed_queries: _,
            plants: _,
        } = self;
        let theirs = &other.setup;
        let has_same_world = || {
            let has_same_zoom = !program.reads_view || staging.viewpoint.zoom == other.staging.viewpoint.zoom;
            *world == other.world && *skips_cut == other.skips_cut && has_same_zoom
        };
        let has_same_substances = || match is_of_one_substance(ours) && is_of_one_substance(theirs) {
            true => substance(&ours.materials[0]) == substance(&theirs.materials[0]),
            false => {
                ours.colour_count == theirs.colour_count
                    && ours.materials.iter().map(substance).eq(theirs.materials.iter().map(substance))
            }
        };
        let is_alike = match self.feedback() {
            Feedback::Nothing | Feedback::Forces => true,
            Feedback::Poses => has_same_world() && ours.moves_like(theirs),
            Feedback::Form => has_same_world() && ours.draws_like(theirs) && has_same_substances(),
            Feedback::Scene => {
                let has_same_looks = ours.materials == theirs.materials && program.texts == other.program.texts;
                has_same_world() && ours.draws_like(theirs) && has_same_looks && ours.textures.is_empty()
            }
        };
        is_alike
            && self.feedback() == other.feedback()
            && options.limits == other.options.limits
            && *layer == other.layer
    }
}

/// What a material does besides being seen. A texture makes triangles of a stem.
fn substance(material: &Material) -> (f32, f32, u16) {
    (material.density, material.stiffness, material.texture)
}

/// Whether it makes no difference to growth which material is chosen.
fn is_of_one_substance(setup: &Setup) -> bool {
    setup.materials.iter().all(|material| substance(material) == substance(&setup.materials[0]))
}

/// Gives `new` the steps of `old` if it would derive the same. Otherwise `new` is left as it was.
pub(super) fn reuse_steps(new: &mut Derivation, mut old: Derivation) -> Option<()> {
    let needs_same_keys = !new.stepper.is_keyed && new.model().program.needs_same_keys(&old.model().program);
    let has_enough = (old.stepper.is_keyed || needs_same_keys) && old.stepper.keeps_births == new.stepper.keeps_births;
    if !has_enough || !new.model().is_set_like(old.model()) {
        return None;
    }
    let [before, after] = [old.model(), new.model()].map(|model| model.program.fingerprint(model.sensitivity()));
    if before.hash != after.hash {
        return None;
    }
    // What an event removes or turns depends on how modules are drawn.
    let first_events = [&new.stepper, &old.stepper].into_iter().filter_map(|stepper| stepper.events.as_slice().first());
    let failure = old.failure.as_ref().map(|(step, _)| *step);
    let end = first_events.map(|event| event.step).chain(failure).fold(old.log.steps_recorded(), u32::min);
    old.forget_from(end);

    let log = old.log.moved(before.places.into_iter().zip(after.places))?;
    let model = new.model();
    let checkpoints = old.checkpoints.try_map(|checkpoint| model.kind().restyled(model, checkpoint, new.run()))?;
    if let Some(census) = &mut new.census
        && !census.reuse(old.census?)
    {
        return None;
    }
    new.checkpoints = checkpoints;
    new.log = log;
    new.stepper.is_keyed = old.stepper.is_keyed;
    new.stepper.stiffness = old.stepper.stiffness;
    Some(())
}
