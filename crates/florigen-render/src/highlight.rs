//! Tinting the parts that certain modules drew.

use std::ops::Range;

/// Why a part stands out. Where several apply, the last of these shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Highlight {
    /// A production made it.
    Made,
    /// A selected part carries it.
    Carried,
    /// The pointer is on it.
    Hovered,
    /// It is selected.
    Selected,
}

/// The `highlights` of `shaders/frame.wgsl`: each `source` at which the tint changes, and the tint from there on.
pub(crate) fn changes(highlights: &[(Range<u32>, Highlight)]) -> Vec<[u32; 2]> {
    let mut edges: Vec<(u32, i32, Highlight)> =
        highlights.iter().flat_map(|(sources, kind)| [(sources.start, 1, *kind), (sources.end, -1, *kind)]).collect();
    edges.sort_unstable();
    let (mut open, mut changes) = ([0; 4], vec![[0, 0]]);
    for together in edges.chunk_by(|a, b| a.0 == b.0) {
        together.iter().for_each(|&(_, change, kind)| open[kind as usize] += change);
        changes.push([together[0].0, open.iter().rposition(|&count| count > 0).map_or(0, |kind| kind as u32 + 1)]);
    }
    changes
}
