//! Which piece of one scene is which of the next, and which carries which.

use florigen_scene::point_key;
use glam::Vec3;
use rustc_hash::FxHashMap;

use super::Identity;
use super::pieces::{Kind, Piece, Placement};

/// Beyond so many comparisons, pieces are paired in their order.
const MOST_COMPARISONS: usize = 4_000_000;
/// A piece that starts at no stem's tip looks at so many of its own part's pieces, and of its parent's.
const MOST_CANDIDATES: usize = 32;

/// For each of a part's newer pieces, the older one that it continues.
///
/// A part draws its pieces in a fixed order, and leaves out those that are too small to see. So if the lists differ in
/// length, this finds which to skip in the longer so that the pairs are most alike, by dynamic programming.
pub(super) fn pair(older: &[Placement], newer: &[Placement]) -> Vec<Option<usize>> {
    let is_growing = older.len() <= newer.len();
    let (short, long) = if is_growing { (older, newer) } else { (newer, older) };
    let choices = long.len() - short.len() + 1;
    let mut skipped = vec![0; short.len()];
    if choices > 1 && choices * short.len() <= MOST_COMPARISONS {
        // The least cost of pairing the first so many, with at most so many skipped.
        let mut costs = vec![0.0; choices * (short.len() + 1)];
        for (index, own) in short.iter().enumerate() {
            let mut least = f32::INFINITY;
            for (skips, other) in long[index..index + choices].iter().enumerate() {
                least = least.min(costs[index * choices + skips] + unlikeness(own, other));
                costs[(index + 1) * choices + skips] = least;
            }
        }
        let mut skips = choices - 1;
        for (row, skipped) in costs.chunks_exact(choices).skip(1).zip(&mut skipped).rev() {
            while skips > 0 && row[skips - 1] <= row[skips] {
                skips -= 1;
            }
            *skipped = skips;
        }
    }
    let mut continued = vec![None; newer.len()];
    for (index, skips) in skipped.into_iter().enumerate() {
        let (old, new) = if is_growing { (index, index + skips) } else { (index + skips, index) };
        continued[new] = Some(old);
    }
    continued
}

fn unlikeness(one: &Placement, other: &Placement) -> f32 {
    let heading = |own: &Placement| own.rotation * Vec3::Y * own.scale.y;
    one.origin.distance(other.origin) + heading(one).distance(heading(other))
}

/// For each piece, an earlier one that it moves with. Any would give the right picture at each key, and the true one
/// gives it with the fewest keys.
pub(super) fn carriers(pieces: &[Piece<'_>], identities: &[Identity<'_>]) -> Vec<Option<usize>> {
    let (mut tips, mut of_parts) = (FxHashMap::default(), FxHashMap::<u64, Vec<usize>>::default());
    let mut carriers = Vec::with_capacity(pieces.len());
    for (index, (piece, identity)) in pieces.iter().zip(identities).enumerate() {
        let origin = piece.placement.origin;
        let distance = |&other: &usize| match pieces[other].stem() {
            Some(stem) => stem.segment.start.midpoint(stem.segment.end).distance(origin),
            None => pieces[other].placement.origin.distance(origin),
        };
        let nearest = || {
            let parts = [identity.id].into_iter().chain(identity.parent).filter_map(|id| of_parts.get(&id));
            let candidates = parts.flat_map(|own| own.iter().rev().take(MOST_CANDIDATES).copied());
            candidates.min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        carriers.push(tips.get(&point_key(origin)).copied().or_else(nearest));
        if let Some(stem) = piece.stem() {
            tips.insert(point_key(stem.segment.end), index);
        }
        if !matches!(piece.kind, Kind::Organ(_)) {
            of_parts.entry(identity.id).or_default().push(index);
        }
    }
    carriers
}
