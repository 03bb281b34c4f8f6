//! The whole branches and polygons among commands that only one sketch has.

use crate::sketch::{Act, Command, Kind};

/// Looks through one run after another, and keeps its memory from each to the next.
#[derive(Default)]
pub(super) struct Finder {
    parts: Vec<[usize; 2]>,
    leaves: Vec<[usize; 2]>,
    branches: Vec<usize>,
    /// Each with what tells the branch that it opened in from every other.
    polygons: Vec<(usize, (Option<usize>, usize))>,
}

/// Parts and leaves are given by their first and last command.
pub(super) struct Found<'a> {
    /// The outermost branches and polygons.
    pub parts: &'a [[usize; 2]],
    /// The outermost branches that draw whole polygons and nothing else, and move only within those.
    pub leaves: &'a [[usize; 2]],
    /// Whether the turtle stays put when no move has a length.
    pub collapses: bool,
}

impl Finder {
    pub fn find(&mut self, commands: &[Command]) -> Found<'_> {
        let Self { parts, leaves, branches, polygons } = self;
        parts.clear();
        leaves.clear();
        branches.clear();
        polygons.clear();
        let mut branches_left = 0;
        let mut is_placed = false;
        // Where the last whole polygon starts, and the last command that no leaf may hold.
        let mut last_polygon = None;
        let mut last_stranger = None;
        for (i, command) in commands.iter().enumerate() {
            let mut start = None;
            match command.act {
                Act::Push => branches.push(i),
                Act::Pop => {
                    start = branches.pop();
                    branches_left += usize::from(start.is_none());
                    let is_leaf = |&push: &usize| last_polygon > Some(push) && last_stranger < Some(push);
                    if let Some(push) = start.filter(is_leaf).filter(|_| polygons.is_empty()) {
                        add_outermost(leaves, [push, i]);
                    }
                    // A plant in parts cannot tell what lies within a bracket of the word itself.
                    if start.is_some_and(|push| commands[push].source != command.source) {
                        last_stranger = Some(i);
                    }
                }
                Act::OpenPolygon => polygons.push((i, (branches.last().copied(), branches_left))),
                Act::Polygon(_) => {
                    let here = (branches.last().copied(), branches_left);
                    start = polygons.pop().filter(|(_, branch)| *branch == here).map(|(open, _)| open);
                    *(if start.is_some() { &mut last_polygon } else { &mut last_stranger }) = start.or(Some(i));
                }
                Act::Rotate(..) | Act::Aim(_) => {}
                Act::Forward(_) | Act::Stride(_) | Act::Point
                    if command.kind != Kind::SEGMENT && !polygons.is_empty() => {}
                _ => {
                    is_placed |= matches!(command.act, Act::Place(_));
                    last_stranger = Some(i);
                }
            }
            if let Some(start) = start {
                add_outermost(parts, [start, i]);
            }
        }
        Found { parts, leaves, collapses: branches_left == 0 && !is_placed }
    }
}

fn add_outermost(list: &mut Vec<[usize; 2]>, outer: [usize; 2]) {
    while list.pop_if(|held| held[0] > outer[0]).is_some() {}
    list.push(outer);
}
