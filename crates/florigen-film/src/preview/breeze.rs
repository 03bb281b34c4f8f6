//! Swaying one scene after another.

use std::sync::Arc;

use florigen_growth::{Scene, Sphere};
use florigen_scene::Sway;
use florigen_wind::{Rig, Wind};
use glam::Vec3;

/// A camera goes this far with the part that it follows. The rest is left for the eye to see as sway.
const FOLLOWED_SHARE: f32 = 0.8;

/// A wind, and the seconds for which it has blown.
pub type Weather = (Wind, f64);

/// Sways one scene after another, and keeps what it can from each for the next.
#[derive(Default)]
pub struct Breeze {
    /// The rig of the latest scene, which serves every frame once the plant has stopped growing.
    rig: Option<Rig>,
}

/// A plant at one moment in the wind.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Swayed {
    /// The scene to draw.
    pub calm: Arc<Scene>,
    /// What to draw it with, as the picture's `sway`. It is `None` if there is no wind.
    pub sway: Option<Arc<Sway>>,
    /// How far a camera that follows each of the spheres should move with the plant.
    pub drifts: Vec<Vec3>,
}

impl Swayed {
    /// The same plant as a scene, for measuring or exporting it. In the wind this is a copy.
    pub fn scene(&self) -> Arc<Scene> {
        self.sway.as_ref().map_or_else(|| self.calm.clone(), |sway| Arc::new(sway.applied_to(&self.calm)))
    }
}

impl Breeze {
    /// The scene in the wind, for a camera that may follow any of the spheres.
    pub fn sway(&mut self, calm: Arc<Scene>, (wind, seconds): Weather, followed: &[Sphere]) -> Swayed {
        self.rig.take_if(|rig| wind.strength == 0.0 || !Arc::ptr_eq(rig.calm(), &calm));
        if wind.strength == 0.0 {
            return Swayed { calm, sway: None, drifts: Vec::new() };
        }
        let pose = self.rig.get_or_insert_with(|| Rig::new(calm)).pose(&wind, seconds);
        let drifts = followed.iter().map(|sphere| FOLLOWED_SHARE * pose.drift(sphere.centre, sphere.radius));
        let sway = pose.sway();
        Swayed { calm: sway.calm().clone(), sway: Some(sway), drifts: drifts.collect() }
    }
}
