//! Keeping the steps through an edit that changes only how they are drawn.

use florigen_rewrite::{Feeling, FileWrite, Output};
use florigen_syntax::Span;
use florigen_turtle::{Material, Setup};
use rustc_hash::FxHashMap;

use super::Timeline;
use crate::Model;

/// Beyond this much text, deriving again is better than keeping a copy of it.
const MOST_KEPT_BYTES: usize = 4 << 20;

const WIDTHS_AND_COLOURS: &[&str] = &["!", "#", "@;", "@,", ";", ",", "'"];
/// Not those for the back, which end a taper.
const COLOURS: &[&str] = WIDTHS_AND_COLOURS.split_at(4).1;

/// What the steps have said, to be said again by a timeline that takes them over.
#[derive(Default)]
pub(super) struct Transcript {
    steps: Vec<(u32, Output)>,
    bytes: usize,
}

impl Transcript {
    pub fn add(&mut self, step: u32, output: &Output) {
        let length = |write: &FileWrite| if let FileWrite::Text { text, .. } = write { text.len() } else { 0 };
        let text = output.console.len() + output.writes.iter().map(length).sum::<usize>();
        self.bytes += text + 256 * (output.writes.len() + output.warnings.len());
        if self.bytes > MOST_KEPT_BYTES {
            self.steps = Vec::new();
        } else if *output != Output::default() {
            self.steps.push((step, output.clone()));
        }
    }

    /// What the steps before `end` said, at their new places; `None` if that is not known.
    fn moved(self, end: u32, places: impl Iterator<Item = (Span, Span)>) -> Option<Vec<(u32, Output)>> {
        let mut steps = Some(self.steps).filter(|_| self.bytes <= MOST_KEPT_BYTES)?;
        steps.retain(|(step, _)| *step < end);
        let places: FxHashMap<Span, Span> = places.collect();
        for span in steps.iter_mut().flat_map(|(_, output)| &mut output.warnings).flat_map(|warning| &mut warning.span)
        {
            *span = *places.get(span)?;
        }
        Some(steps)
    }
}

/// How much of its own drawing a model's steps depend on.
#[derive(Clone, Copy, PartialEq)]
enum Felt {
    Nothing,
    /// The lengths and pressures in a layer of cells.
    Forces,
    /// Where the turtle is at each module.
    Poses,
    /// Everything that is drawn, and of its materials what they weigh and bear.
    Form,
    /// All that is drawn.
    Scene,
}

impl Model {
    fn felt(&self) -> Felt {
        let program = &self.program;
        match &self.layer {
            Some(rules) if rules.relaxes() => Felt::Forces,
            Some(_) => Felt::Nothing,
            None if self.world.shows_scene() => Felt::Scene,
            None if self.world.mechanics.is_some() || program.reads_view => Felt::Form,
            None if !program.has_queries => Felt::Nothing,
            None if self.world.needs_scene() => Felt::Form,
            None => Felt::Poses,
        }
    }

    fn feeling(&self) -> Option<Feeling<'static>> {
        Some(match self.felt() {
            Felt::Nothing => return None,
            Felt::Forces => Feeling { numb: WIDTHS_AND_COLOURS, branches: true },
            Felt::Poses => Feeling { numb: WIDTHS_AND_COLOURS, branches: false },
            Felt::Form if is_of_one_stuff(&self.setup) => Feeling { numb: COLOURS, branches: true },
            Felt::Form | Felt::Scene => Feeling { numb: &[], branches: true },
        })
    }

    /// Whether all but their programs would give two models the same steps.
    fn is_set_like(&self, other: &Model) -> bool {
        let (ours, theirs) = (&self.setup, &other.setup);
        let has_same_world = || {
            let view = |model: &Model| model.program.reads_view.then_some(model.staging.viewpoint.zoom);
            self.world == other.world && self.skips_cut == other.skips_cut && view(self) == view(other)
        };
        let has_same_stuffs = || match is_of_one_stuff(ours) && is_of_one_stuff(theirs) {
            true => stuff(&ours.materials[0]) == stuff(&theirs.materials[0]),
            false => {
                ours.colour_count == theirs.colour_count
                    && ours.materials.iter().map(stuff).eq(theirs.materials.iter().map(stuff))
            }
        };
        let is_alike = match self.felt() {
            Felt::Nothing | Felt::Forces => true,
            Felt::Poses => has_same_world() && ours.moves_like(theirs),
            Felt::Form => has_same_world() && ours.draws_like(theirs) && has_same_stuffs(),
            Felt::Scene => {
                let has_same_looks = ours.materials == theirs.materials && self.program.texts == other.program.texts;
                has_same_world() && ours.draws_like(theirs) && has_same_looks && ours.textures.is_empty()
            }
        };
        is_alike
            && self.felt() == other.felt()
            && self.options.limits == other.options.limits
            && self.layer == other.layer
    }
}

/// What a material does besides being seen. A texture makes triangles of a stem.
fn stuff(material: &Material) -> (f32, f32, u16) {
    (material.density, material.stiffness, material.texture)
}

/// Whether it makes no difference to growth which material is chosen.
fn is_of_one_stuff(setup: &Setup) -> bool {
    setup.materials.iter().all(|material| stuff(material) == stuff(&setup.materials[0]))
}

impl Timeline {
    /// Takes over the steps that another timeline has derived, if an edit changed only how they are drawn.
    /// Call it last, when this one is set up. It says whether it could.
    pub fn take_over(&mut self, earlier: Timeline) -> bool {
        self.try_to_take_over(earlier).is_some()
    }

    fn try_to_take_over(&mut self, mut earlier: Timeline) -> Option<()> {
        // Colouring by age keeps births with each step.
        let has_enough = (earlier.is_keyed || !self.is_keyed) && self.colouring == earlier.colouring;
        (has_enough && self.model.is_set_like(&earlier.model)).then_some(())?;
        let [old, new] = [&earlier.model, &self.model].map(|model| model.program.fingerprint(model.feeling()));
        (old.hash == new.hash).then_some(())?;
        // What an event removes or turns depends on how modules are drawn.
        let events = [&self.events, &earlier.events].into_iter().filter_map(|events| events.as_slice().first());
        let failure = earlier.failure.as_ref().map(|(step, _)| *step);
        let end = events.map(|event| event.step).chain(failure).fold(earlier.next_new_step, u32::min);
        let said = earlier.transcript.moved(end, old.places.into_iter().zip(new.places))?;
        earlier.checkpoints.forget_from(end);
        let checkpoints = self.restyled(earlier.checkpoints)?;
        if let Some(census) = &mut self.census {
            census.take_over(earlier.census?).then_some(())?;
            census.forget_from(end);
        }
        (self.checkpoints, self.is_keyed, self.stiffness) = (checkpoints, earlier.is_keyed, earlier.stiffness);
        for (step, output) in said {
            self.hear_step(step, output);
        }
        self.next_new_step = self.next_new_step.max(end);
        Some(())
    }
}
