//! The boundary of a set of triangles, which is much shorter to write than they are.

use std::collections::BTreeMap;

use glam::IVec2;

/// Closed outlines that, filled by the non-zero rule, cover the triangles. These must all turn the same way.
pub(super) fn outlines(triangles: &[[IVec2; 3]]) -> Vec<Vec<IVec2>> {
    // An edge that two triangles share runs both ways, and cancels.
    let mut edges = BTreeMap::<[i32; 2], Vec<IVec2>>::new();
    for (from, to) in triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).filter(|(from, to)| from != to) {
        let back = edges.entry(to.to_array()).or_default();
        match back.iter().position(|&end| end == from) {
            Some(shared) => _ = back.swap_remove(shared),
            None => edges.entry(from.to_array()).or_default().push(to),
        }
    }
    // As many edges leave each point as reach it, so a walk can only end where it began.
    let mut outlines = Vec::new();
    for start in edges.keys().copied().collect::<Vec<_>>() {
        let mut outline = Vec::<IVec2>::new();
        let mut at = start;
        while let Some(next) = edges.get_mut(&at).and_then(Vec::pop) {
            if let [.., before, last] = outline[..]
                && (last - before).as_i64vec2().perp_dot((next - last).as_i64vec2()) == 0
            {
                outline.pop();
            }
            outline.push(next);
            at = next.to_array();
        }
        outlines.extend((outline.len() > 2).then_some(outline));
    }
    outlines
}
