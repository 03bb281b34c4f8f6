//! Which module of one step became which modules of the next, and by what production.

use std::ops::Range;

/// What a step did with a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// No production applied.
    Copied,
    /// The production with this number applied, to this module and any joined ones after it.
    Rewritten(u32),
    /// A later module of a several-module predecessor.
    Joined,
    Cut,
}

#[derive(Clone, Debug, Default)]
pub struct Lineage {
    fates: Vec<Fate>,
    /// For each parent, the position after its last child.
    ends: Vec<u32>,
    /// For each child, the production that wrote it.
    pub(crate) makers: Vec<Option<u32>>,
}

impl Lineage {
    /// Of a word that stays as it is.
    pub fn unchanged(modules: usize) -> Self {
        Self { fates: vec![Fate::Copied; modules], ends: (1..=modules as u32).collect(), makers: vec![None; modules] }
    }

    pub(crate) fn record(&mut self, fate: Fate, end: usize) {
        self.fates.push(fate);
        self.ends.push(end as u32);
        self.makers.resize(end, if let Fate::Rewritten(production) = fate { Some(production) } else { None });
    }

    /// The production that wrote a child: a decomposition's, if one came after the step's own.
    pub fn maker(&self, child: usize) -> Option<u32> {
        self.makers[child]
    }

    pub fn parents(&self) -> usize {
        self.fates.len()
    }

    pub fn fate(&self, parent: usize) -> Fate {
        self.fates[parent]
    }

    pub fn children(&self, parent: usize) -> Range<usize> {
        parent.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[parent] as usize
    }

    pub fn parent(&self, child: usize) -> usize {
        self.ends.partition_point(|&end| end as usize <= child)
    }
}
