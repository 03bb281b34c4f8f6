//! The tracks as a tree, and each one's motion within its carrier.

use std::ops::Mul;

use glam::{Quat, Vec3};

use super::Moment;
use super::clip::make_continuous;
use super::pieces::{Kind, Placement};
use super::tracks::{Looks, Track};

/// Readers walk the tree by recursion, so a longer axis starts again from the root.
const DEEPEST: usize = 48;

/// A rotation, and then a move.
#[derive(Clone, Copy)]
pub(super) struct Rigid {
    pub translation: Vec3,
    pub rotation: Quat,
}

impl Rigid {
    pub const IDENTITY: Rigid = Rigid { translation: Vec3::ZERO, rotation: Quat::IDENTITY };

    /// What comes to this, within `outer`.
    pub fn within(self, outer: Rigid) -> Rigid {
        let back = outer.rotation.inverse();
        Rigid {
            translation: back * (self.translation - outer.translation),
            rotation: (back * self.rotation).normalize(),
        }
    }
}

impl From<Placement> for Rigid {
    fn from(placement: Placement) -> Self {
        Self { translation: placement.origin, rotation: placement.rotation }
    }
}

impl Mul for Rigid {
    type Output = Rigid;

    fn mul(self, inner: Rigid) -> Rigid {
        let translation = self.translation + self.rotation * inner.translation;
        Rigid { translation, rotation: (self.rotation * inner.rotation).normalize() }
    }
}

#[derive(Clone, Default)]
pub(super) struct Branch {
    pub children: Vec<usize>,
    /// The most tracks on any way from the root through it to a tip. Their errors add up.
    pub chain: usize,
    /// How far it reaches with all that it carries, at most, as a share of the plant's size.
    pub reach: f32,
}

/// A branch for each track, and the tracks that nothing carries.
pub(super) fn branches(tracks: &[Track], moments: &[Moment], looks: &Looks) -> (Vec<Branch>, Vec<usize>) {
    let mut branches = vec![Branch::default(); tracks.len()];
    let (mut depths, mut roots, mut order) = (vec![None::<usize>; tracks.len()], Vec::new(), Vec::new());
    let mut is_met = vec![false; tracks.len()];
    for start in 0..tracks.len() {
        // Carriers are from different moments, and so may go round in a circle. That is cut where it closes.
        let upwards = std::iter::successors(Some(start), |&track| tracks[track].carrier);
        let path: Vec<usize> = upwards.take_while(|&track| !std::mem::replace(&mut is_met[track], true)).collect();
        for &track in path.iter().rev() {
            let carrier = tracks[track].carrier.and_then(|carrier| Some((carrier, depths[carrier]? + 1)));
            let carrier = carrier.filter(|&(_, depth)| depth < DEEPEST);
            depths[track] = Some(carrier.map_or(0, |(_, depth)| depth));
            carrier.map_or(&mut roots, |(carrier, _)| &mut branches[carrier].children).push(track);
            order.push(track);
        }
    }
    for &number in order.iter().rev() {
        let track = &tracks[number];
        let share = |moment: usize, length: f32| length / moments[moment].size;
        let extents = (track.first..).zip(&track.poses).map(|(moment, pose)| {
            share(moment, pose.placement.scale.abs().max_element() * looks.fits[pose.look.fit as usize].reach)
        });
        let (mut reach, mut chain) = (extents.fold(0.0, f32::max), depths[number].unwrap_or(0) + 1);
        for &child in &branches[number].children {
            let offsets = (tracks[child].first..).zip(&tracks[child].poses).map(|(moment, pose)| {
                track.at(moment).map_or(0.0, |own| share(moment, own.placement.origin.distance(pose.placement.origin)))
            });
            reach = reach.max(offsets.fold(0.0, f32::max) + branches[child].reach);
            chain = chain.max(branches[child].chain);
        }
        (branches[number].reach, branches[number].chain) = (reach.min(1.0), chain);
    }
    (branches, roots)
}

/// A track within its carrier at every moment, given where that is.
///
/// Before it is born and after it has gone, it waits at its carrier's origin, so that it never widens the plant's bounds.
pub(super) fn motion(track: &Track, carrier: Option<&Track>, outer: &[Rigid], moments: &[Moment]) -> Vec<Rigid> {
    let alive = |moment: usize| Some(Rigid::from(track.at(moment)?.placement).within(outer[moment]));
    let (first, last) = (track.first, track.first + track.poses.len() - 1);
    let [born, gone] = [first, last].map(|moment| alive(moment).unwrap_or(Rigid::IDENTITY));
    // A piece that grows from nothing does so at the tip of a stem that may be lengthening.
    let length = |moment: usize| {
        let stem = carrier.filter(|carrier| carrier.kind == Kind::Stem)?;
        Some(stem.at(moment).map_or(0.0, |pose| pose.placement.scale.y))
    };
    let lengthening = |moment: usize| {
        length(moment)
            .zip(length(first).filter(|&later| later > 0.0))
            .map_or(1.0, |(now, later)| (now / later).min(1.0))
    };
    let hidden = |moment: usize| {
        let nearest = if moment < first { born } else { gone };
        let translation = match moment {
            _ if moment + 1 == first && !moments[first].is_sudden => born.translation * lengthening(moment),
            _ if moment == last + 1 && !moments[moment].is_sudden => gone.translation,
            _ if carrier.is_none() => moments[moment].anchor,
            _ => Vec3::ZERO,
        };
        Rigid { translation, ..nearest }
    };
    let mut motion: Vec<Rigid> =
        (0..moments.len()).map(|moment| alive(moment).unwrap_or_else(|| hidden(moment))).collect();
    make_continuous(motion.iter_mut().map(|own| &mut own.rotation));
    motion
}
