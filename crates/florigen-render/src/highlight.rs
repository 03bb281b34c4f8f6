//! Tinting the parts that certain modules drew.

use std::collections::BTreeMap;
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

impl Highlight {
    /// Its number in the shaders, where 0 is no highlight.
    pub(crate) fn number(self) -> u32 {
        self as u32 + 1
    }
}

/// The `highlights` of `shaders/common.wgsl`: each `source` at which the tint changes, and the tint from there on.
pub(crate) fn changes(highlights: &[(Range<u32>, Highlight)]) -> Vec<[u32; 2]> {
    let mut edges: Vec<(u32, i32, Highlight)> =
        highlights.iter().flat_map(|(sources, kind)| [(sources.start, 1, *kind), (sources.end, -1, *kind)]).collect();
    edges.sort_unstable();
    // The number of ranges of each kind that have begun and not ended.
    let mut open = BTreeMap::<Highlight, i32>::new();
    let mut changes = vec![[0, 0]];
    for together in edges.chunk_by(|a, b| a.0 == b.0) {
        for &(_, change, kind) in together {
            *open.entry(kind).or_default() += change;
        }
        let shown = open.iter().rfind(|&(_, &count)| count > 0);
        changes.push([together[0].0, shown.map_or(0, |(kind, _)| kind.number())]);
    }
    changes
}
