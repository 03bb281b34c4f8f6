//! Which piece of one scene is which of the next, and which carries which.

use florigen_scene::{Scene, Tree};
use glam::Vec3;
use rustc_hash::FxHashMap;

use super::pieces::{Kind, Piece, Placement};

/// Beyond so many comparisons, pieces are paired in their order.
const MOST_COMPARISONS: usize = 4_000_000;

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
        for (index, placement) in short.iter().enumerate() {
            let mut least = f32::INFINITY;
            for (skips, other) in long[index..index + choices].iter().enumerate() {
                least = least.min(costs[index * choices + skips] + unlikeness(placement, other));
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
    let heading = |placement: &Placement| placement.rotation * Vec3::Y * placement.scale.y;
    one.origin.distance(other.origin) + heading(one).distance(heading(other))
}

/// For each piece, the one that it moves with: the piece that draws the nearest node under it in the scene's tree.
/// The scene must fit its tree.
pub(super) fn carriers(scene: &Scene, pieces: &[Piece<'_>]) -> Vec<Option<usize>> {
    let tree = &scene.tree;
    let mut piece_of_node = vec![None; tree.nodes().len()];
    // The node that each piece hangs from. One of several tubes and sheets hangs from the lowest of theirs.
    let mut bases = vec![None; pieces.len()];
    let mut loose_by_source = FxHashMap::default();
    for (index, piece) in pieces.iter().enumerate() {
        match piece.kind {
            Kind::Stem => {
                piece_of_node[piece.node as usize] = Some(index);
                bases[index] = Some(tree.node(piece.node).parent);
            }
            Kind::Organ(_) => bases[index] = Some(piece.node),
            Kind::Loose => _ = loose_by_source.insert(piece.source, index),
        }
    }
    let loose_piece = |vertices| loose_by_source.get(&scene.vertices_in(vertices).first()?.source).copied();
    let mut hang = |piece: usize, node: u32| bases[piece] = Some(bases[piece].map_or(node, |known| node.min(known)));
    for tube in &scene.tubes {
        if let Some(piece) = loose_piece(&tube.vertices) {
            piece_of_node[tube.node as usize] = Some(piece);
            hang(piece, tree.node(tube.node).parent);
        }
    }
    for sheet in &scene.sheets {
        if let Some(piece) = loose_piece(&sheet.vertices) {
            hang(piece, sheet.node);
        }
    }
    // A node that is too small to be drawn passes on what it carries.
    for (number, node) in tree.nodes().iter().enumerate() {
        piece_of_node[number] = piece_of_node[number].or(piece_of_node[node.parent as usize]);
    }
    bases.into_iter().map(|base| piece_of_node[base.unwrap_or(Tree::GROUND) as usize]).collect()
}
