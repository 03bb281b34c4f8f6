//! The coarse copy that is drawn in place of a plant that is too large.

use std::sync::{Arc, Weak};

use florigen_growth::Scene;
use florigen_render::{Coarsener, least_triangles};

#[derive(Default)]
pub(super) struct StandIn {
    coarsener: Coarsener,
    copy: Option<Arc<Scene>>,
    /// What the copy was made from, and for how many triangles.
    plant: Weak<Scene>,
    budget: usize,
}

impl StandIn {
    /// `None` if the last plant needed none.
    pub fn copy(&self) -> Option<&Arc<Scene>> {
        self.copy.as_ref()
    }

    pub fn forget_unless_for(&mut self, plant: &Arc<Scene>) {
        self.copy.take_if(|_| self.plant.as_ptr() != Arc::as_ptr(plant));
    }

    /// The plant itself if it is within the budget, or else its copy, which is made if need be. `None` if cancelled.
    pub fn within(&mut self, budget: usize, plant: &Arc<Scene>, is_cancelled: &dyn Fn() -> bool) -> Option<Arc<Scene>> {
        self.forget_unless_for(plant);
        let known = self.copy.take();
        if least_triangles(plant) <= budget {
            return Some(plant.clone());
        }
        let copy = match known {
            Some(known) if self.budget == budget => known,
            Some(finer) if self.budget > budget => Arc::new(self.coarsener.coarsen(&finer, budget, is_cancelled)?),
            _ => Arc::new(self.coarsener.coarsen(plant, budget, is_cancelled)?),
        };
        (self.plant, self.budget) = (Arc::downgrade(plant), budget);
        Some(self.copy.insert(copy).clone())
    }
}
