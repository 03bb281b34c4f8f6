//! What the grower does to a plant once it has grown: the wind, and the rehearsal for a camera.

use std::sync::Arc;

use florigen_growth::{Diagnostic, Halt, Timeline};

use super::{Plant, Request};
use florigen_film::preview::{Breeze, Rehearsal, RehearsalPlan};

#[derive(Default)]
pub(super) struct Set {
    breeze: Breeze,
    /// The last brief, with the worker's revision then.
    rehearsed: Option<(RehearsalPlan, u64)>,
    rehearsal: Option<Arc<Rehearsal>>,
}

impl Set {
    /// The plant as it is at the moment asked for.
    pub fn dress(&mut self, calm: &Plant, request: &Request, edition: u64) -> Plant {
        let mut plant = Plant { edition, cue: request.cue, ..calm.clone() };
        match request.weather {
            Some(weather) => {
                let time = request.cue.map_or(calm.time, |cue| cue.time);
                let followed = self.rehearsal.as_ref().map(|rehearsal| rehearsal.spheres(time)).unwrap_or_default();
                (plant.scene, plant.drifts) = self.breeze.sway(calm.scene.clone(), weather, &followed);
            }
            None => self.breeze = Breeze::default(),
        }
        plant
    }

    /// `None` if the last one still serves.
    pub fn rehearse(
        &mut self,
        timeline: &mut Timeline,
        brief: Option<&RehearsalPlan>,
        revision: u64,
    ) -> Result<Option<Result<Arc<Rehearsal>, Diagnostic>>, Halt> {
        let wanted = brief.map(|brief| (brief.clone(), revision));
        let Some(brief) = brief.filter(|_| self.rehearsed != wanted) else { return Ok(None) };
        let outcome = match Rehearsal::make(brief, timeline, &florigen_film::Monitor::new()) {
            Ok(rehearsal) => Ok(Arc::new(rehearsal)),
            Err(Halt::Fault(fault)) => Err(fault),
            Err(other) => return Err(other),
        };
        (self.rehearsed, self.rehearsal) = (wanted, outcome.clone().ok());
        Ok(Some(outcome))
    }
}
