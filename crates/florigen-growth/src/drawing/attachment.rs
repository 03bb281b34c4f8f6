//! The canvas that lists the modules that draw, each with the module whose node carries it.

use florigen_turtle::internal::{Canvas, Corner, Figure, Organ, Origin, Paint, Pose, Ring, Spot};
use glam::{DQuat, DVec3};

/// It numbers all the nodes of a module alike: by that module's position in the word, counted from 1 since 0 is the
/// ground. Unlike a scene, it also has the modules whose organs are still too small to be drawn.
#[derive(Default)]
pub(crate) struct Attachments {
    /// The position in the word of each module that draws, in order, with that of its parent.
    pub drawn: Vec<(u32, Option<u32>)>,
}

impl Attachments {
    /// A module is attached where the first thing that it draws is.
    fn draws(&mut self, origin: Origin) {
        if self.drawn.last().is_none_or(|&(latest, _)| latest != origin.source) {
            self.drawn.push((origin.source, origin.node.checked_sub(1)));
        }
    }

    fn extends_axis(&mut self, origin: Origin) -> u32 {
        self.draws(origin);
        origin.source + 1
    }
}

impl Canvas for Attachments {
    fn node(&mut self, origin: Origin, _: &Pose, _: DVec3) -> u32 {
        self.extends_axis(origin)
    }

    fn tube(&mut self, origin: Origin, from: Option<&Corner>, to: &mut Corner) {
        if from.is_some() {
            to.node = self.extends_axis(origin);
        }
    }

    fn organ(&mut self, origin: Origin, _: &Pose, _: &Organ) {
        self.draws(origin);
    }

    fn ring(&mut self, origin: Origin, _: &Pose, _: &Ring) {
        self.draws(origin);
    }

    fn label(&mut self, origin: Origin, _: &Pose, _: &str, _: Paint) {
        self.draws(origin);
    }

    fn polygon(&mut self, origin: Origin, _: DQuat, _: &[Spot]) {
        self.draws(origin);
    }

    fn figure(&mut self, origin: Origin, _: Figure, _: &[Corner]) {
        self.draws(origin);
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.drawn)
    }
}
