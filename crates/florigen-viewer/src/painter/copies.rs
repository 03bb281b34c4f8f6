//! Copies with fewer parts, which are drawn in place of a plant.

use std::sync::{Arc, Weak};

use florigen_growth::Scene;
use florigen_render::Picture;
use florigen_render::internal::{Coarsener, least_triangles, simplified};

/// A copy of a plant that is too large to draw whole.
#[derive(Default)]
pub(super) struct CoarseCopy {
    coarsener: Coarsener,
    copy: Option<Arc<Scene>>,
    /// What the copy was made from, and for how many triangles.
    plant: Weak<Scene>,
    budget: usize,
}

impl CoarseCopy {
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
        self.plant = Arc::downgrade(plant);
        self.budget = budget;
        Some(self.copy.insert(copy).clone())
    }
}

/// A copy of a plant that only the camera moves round. Organs have levels of detail, and this gives them to its
/// polygons and tubes.
#[derive(Default)]
pub(super) struct SimplifiedCopy {
    plant: Weak<Scene>,
    /// The copy comes with the side of its cells, as a power of √2.
    copy: Option<(i32, Arc<Scene>)>,
}

impl SimplifiedCopy {
    /// Fewer triangles cost little to draw, and more take too long to join.
    const WORTHWHILE: std::ops::Range<usize> = 4_000..200_000;
    /// A cell's side in pixels, times the picture's detail.
    const CELL_PIXELS: f32 = 0.6;

    /// A plant that is new is drawn as it is, since it may be playing and never be seen again.
    pub fn of(&mut self, plant: Arc<Scene>, picture: &Picture) -> Arc<Scene> {
        if self.plant.as_ptr() != Arc::as_ptr(&plant) {
            *self = Self { plant: Arc::downgrade(&plant), copy: None };
            return plant;
        }
        if picture.detail >= 1.0 || !Self::WORTHWHILE.contains(&plant.mesh.triangles.len()) {
            return plant;
        }
        let pixel = 2.0 * picture.camera.half_height / picture.size[1] as f32;
        let level = (2.0 * (pixel * Self::CELL_PIXELS / picture.detail).log2()).round() as i32;
        if self.copy.as_ref().is_none_or(|(known, _)| *known != level) {
            self.copy = simplified(&plant, std::f32::consts::SQRT_2.powi(level)).map(|copy| (level, Arc::new(copy)));
        }
        self.copy.as_ref().map_or(plant, |(_, copy)| copy.clone())
    }
}
