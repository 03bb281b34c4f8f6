//! The whole branches and polygons among nodes that only one sketch has.

use crate::blend::sketch::{Act, Node};

/// It keeps its memory from one run to the next.
#[derive(Default)]
pub(super) struct Finder {
    parts: Vec<[usize; 2]>,
    branches: Vec<usize>,
    /// Each with what tells the branch that it opened in from every other.
    polygons: Vec<(usize, (Option<usize>, usize))>,
}

impl Finder {
    /// The first and last node of each outermost part, and whether the turtle stays put when no move has a length.
    pub fn find(&mut self, nodes: &[Node]) -> (&[[usize; 2]], bool) {
        let Self { parts, branches, polygons } = self;
        parts.clear();
        branches.clear();
        polygons.clear();
        let (mut branches_left, mut is_placed) = (0, false);
        for (i, node) in nodes.iter().enumerate() {
            let mut start = None;
            match node.act {
                Act::Push => branches.push(i),
                Act::Pop => {
                    start = branches.pop();
                    branches_left += usize::from(start.is_none());
                }
                Act::OpenPolygon => polygons.push((i, (branches.last().copied(), branches_left))),
                Act::Polygon(_) => {
                    let here = (branches.last().copied(), branches_left);
                    start = polygons.pop().filter(|(_, branch)| *branch == here).map(|(open, _)| open);
                }
                Act::Place(_) => is_placed = true,
                _ => {}
            }
            if let Some(start) = start {
                while parts.pop_if(|held| held[0] > start).is_some() {}
                parts.push([start, i]);
            }
        }
        (parts, branches_left == 0 && !is_placed)
    }
}
