//! The canvas that finds which module each drawn module is attached to.

use florigen_turtle::internal::{Canvas, Corner, Figure, Motion, Organ, Paint, Pose, Ring, Spot, Stroke};
use glam::{DQuat, DVec3};

/// A module is attached to the last one, on the path from the root, that drew a stretch of an axis. So in
/// `F [~leaf] F` both the leaf and the second `F` are attached to the first.
#[derive(Default)]
pub(crate) struct Attachments {
    /// The position in the word of each module that draws, in order, with that of its parent.
    pub drawn: Vec<(u32, Option<u32>)>,
    carrier: Option<u32>,
    /// The carrier at each open `[`.
    saved: Vec<Option<u32>>,
}

impl Attachments {
    fn draws(&mut self, source: u32) {
        // A segment is reported only once its taper is known, so it may come after a later module's tube.
        let place = self.drawn.partition_point(|&(known, _)| known < source);
        if self.drawn.get(place).is_none_or(|&(known, _)| known != source) {
            self.drawn.insert(place, (source, self.carrier.filter(|&carrier| carrier < source)));
        }
    }

    fn carries(&mut self, source: u32) {
        self.draws(source);
        self.carrier = self.carrier.max(Some(source));
    }
}

impl Canvas for Attachments {
    fn motion(&mut self, _: u32, motion: Motion<'_>, _: &Pose) {
        match motion {
            Motion::Push => self.saved.push(self.carrier),
            Motion::Pop => self.carrier = self.saved.pop().flatten(),
            _ => {}
        }
    }

    fn segment(&mut self, source: u32, _: &Pose, _: DVec3, _: &Stroke) {
        self.carries(source);
    }

    fn tube(&mut self, source: u32, from: Option<&Corner>, _: &Corner) -> u32 {
        if from.is_some() {
            self.carries(source);
        }
        0
    }

    fn organ(&mut self, source: u32, _: &Pose, _: &Organ) {
        self.draws(source);
    }

    fn ring(&mut self, source: u32, _: &Pose, _: &Ring) {
        self.draws(source);
    }

    fn label(&mut self, source: u32, _: &Pose, _: &str, _: Paint) {
        self.draws(source);
    }

    fn polygon(&mut self, source: u32, _: DQuat, _: &[Spot]) {
        self.draws(source);
    }

    fn figure(&mut self, source: u32, _: Figure, _: &[Corner]) {
        self.draws(source);
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.drawn) + size_of_val(&*self.saved)
    }
}
