//! The tracks as a tree, and each one's motion within its carrier.

use std::ops::Mul;

use glam::{Quat, Vec3};

use super::Moment;
use super::history::{History, in_order};
use super::pieces::{Kind, Placement};
use super::swaps::Swaps;
use super::tracks::{Looks, Track};

/// Readers walk the tree by recursion, so a longer axis starts again from the root.
const DEEPEST: usize = 48;

/// A rotation, and then a move.
#[derive(Clone, Copy, PartialEq)]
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
    let mut depths = vec![None::<usize>; tracks.len()];
    let mut roots = Vec::new();
    let mut order = Vec::new();
    // A track's carrier is that of its last moment, and lasts at least as long, so the carriers form a tree.
    for start in 0..tracks.len() {
        let downwards = std::iter::successors(Some(start), |&track| tracks[track].carrier);
        let path: Vec<usize> = downwards.take_while(|&track| depths[track].is_none()).collect();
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
        let extents = track
            .poses
            .iter()
            .map(|(moment, pose)| share(moment, pose.placement.scale.abs().max_element() * looks.fit(pose).reach));
        let mut reach = extents.fold(0.0, f32::max);
        let mut chain = depths[number].unwrap_or(0) + 1;
        for &child in &branches[number].children {
            let offsets = tracks[child].poses.iter().map(|(moment, pose)| {
                track
                    .at(moment)
                    .map_or(0.0, |carrier| share(moment, carrier.placement.origin.distance(pose.placement.origin)))
            });
            reach = reach.max(offsets.fold(0.0, f32::max) + branches[child].reach);
            chain = chain.max(branches[child].chain);
        }
        branches[number].reach = reach.min(1.0);
        branches[number].chain = chain;
    }
    (branches, roots)
}

/// What a track moves within: its carrier, or else the world.
pub(super) struct Outer<'a> {
    pub track: Option<&'a Track>,
    /// Where it is through the whole growth.
    pub growing: History<Rigid>,
    /// Where a track without a size waits within it, if that is not its origin.
    pub waiting_place: Option<History<Vec3>>,
    /// Where it is at each moment of the wind.
    pub swaying: Vec<Rigid>,
}

impl<'a> Outer<'a> {
    pub fn world(moments: &[Moment], wind_moments: usize) -> Self {
        Self {
            track: None,
            growing: (0..moments.len()).map(|moment| (moment, Rigid::IDENTITY)).collect(),
            waiting_place: Some(moments.iter().map(|moment| moment.anchor).enumerate().collect()),
            swaying: vec![Rigid::IDENTITY; wind_moments],
        }
    }

    /// A track that goes through `motion` within this one.
    pub fn inner(&self, track: &'a Track, motion: &History<Rigid>, swaying: Vec<Rigid>) -> Self {
        let moments = in_order(motion.moments().chain(self.growing.moments()), usize::MAX);
        let place = |moment: usize| Some((moment, self.place_at(moment) * *motion.at(moment)?));
        Self {
            track: Some(track),
            growing: moments.into_iter().filter_map(place).collect(),
            waiting_place: None,
            swaying,
        }
    }

    fn place_at(&self, moment: usize) -> Rigid {
        self.growing.at(moment).copied().unwrap_or(Rigid::IDENTITY)
    }

    /// A track within this one, through the whole growth.
    ///
    /// Before it is born and after it has gone, it waits at the origin, so that it never widens the plant's bounds.
    pub fn motion_of(&self, track: &Track, moments: &[Moment], swaps: &Swaps) -> History<Rigid> {
        let alive = |moment: usize| Some(Rigid::from(track.at(moment)?.placement).within(self.place_at(moment)));
        let first = track.poses.first_moment();
        let last = track.poses.last_moment();
        let [born, gone] = [first, last].map(|moment| alive(moment).unwrap_or(Rigid::IDENTITY));
        // It stays where it was while it shrinks to nothing, or while a reader may still show it.
        let stays_until = match moments.get(last + 1) {
            Some(_) if swaps.goes_by_swap(track) => Swaps::end_of_lag(last + 1, moments),
            Some(next) if !next.is_sudden => last + 1,
            _ => last,
        };
        // A piece that grows from nothing does so at the tip of a stem that may be lengthening.
        let length = |moment: usize| {
            let stem = self.track.filter(|carrier| carrier.kind == Kind::Stem)?;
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
                _ if (last..=stays_until).contains(&moment) => gone.translation,
                _ => self.waiting_place.as_ref().and_then(|place| place.at(moment)).copied().unwrap_or_default(),
            };
            Rigid { translation, ..nearest }
        };

        let ends = [0, first.saturating_sub(2), first.saturating_sub(1), last + 1, stays_until, stays_until + 1];
        let changes = (track.poses.moments().chain(ends).chain([moments.len() - 1]))
            .chain(self.growing.moments().filter(|moment| (first..last).contains(moment)))
            .chain(self.waiting_place.iter().flat_map(History::moments));
        let place = |moment: usize| (moment, alive(moment).unwrap_or_else(|| hidden(moment)));
        in_order(changes, moments.len()).into_iter().map(place).collect()
    }
}
