//! How commands come or go, and so which values they are blended between.

use florigen_scene::Scene;

use crate::plan::Presence;
use crate::sketch::Command;

#[derive(Clone, Copy)]
pub(super) struct Change {
    pub presence: Presence,
    pub is_rigid: bool,
    pub draws: bool,
}

impl Change {
    /// The sides that the older and the newer values come from: a command that one side lacks is blended with itself.
    #[inline(always)]
    pub fn sides(self) -> [usize; 2] {
        [usize::from(self.presence == Presence::Entering), usize::from(self.presence != Presence::Leaving)]
    }

    /// The values on the sides that have the command.
    #[inline(always)]
    pub fn present<T>(self, [old, new]: [T; 2]) -> [Option<T>; 2] {
        [(self.presence != Presence::Entering).then_some(old), (self.presence != Presence::Leaving).then_some(new)]
    }

    /// With `nothing` on the side that lacks the command.
    #[inline(always)]
    pub fn growing<T: Copy>(self, values: [T; 2], nothing: T) -> [T; 2] {
        let [old, new] = self.present(values);
        [old.unwrap_or(nothing), new.unwrap_or(nothing)]
    }

    #[inline(always)]
    pub fn source(self, newer: &Command) -> u32 {
        newer.source + if self.presence == Presence::Leaving { Scene::LEAVING } else { 0 }
    }
}
