//! Swaying one scene after another.

use std::sync::Arc;

use florigen_growth::{Scene, Sphere};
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

impl Breeze {
    /// The scene in the wind, and how far a camera that follows each of the spheres should move with it.
    pub fn sway(&mut self, calm: Arc<Scene>, (wind, seconds): Weather, followed: &[Sphere]) -> (Arc<Scene>, Vec<Vec3>) {
        self.rig.take_if(|rig| wind.strength == 0.0 || !Arc::ptr_eq(rig.calm(), &calm));
        if wind.strength == 0.0 {
            return (calm, Vec::new());
        }
        let pose = self.rig.get_or_insert_with(|| Rig::new(calm)).pose(&wind, seconds);
        let drifts = followed.iter().map(|sphere| FOLLOWED_SHARE * pose.drift(sphere.centre, sphere.radius));
        (Arc::new(pose.scene()), drifts.collect())
    }
}
