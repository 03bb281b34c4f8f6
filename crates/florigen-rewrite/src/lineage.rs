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
    /// Removed by a `%` or by pruning.
    Cut,
}

/// Which modules each module became.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Offspring {
    /// For each parent, the position after its last child.
    pub(crate) ends: Vec<u32>,
    /// The later modules of several-module predecessors, in order.
    pub(crate) joined: Vec<u32>,
}

impl Offspring {
    pub(crate) fn unchanged(modules: usize) -> Self {
        Self { ends: (1..=modules as u32).collect(), joined: Vec::new() }
    }

    #[inline]
    pub(crate) fn record(&mut self, fate: Fate, end: usize) {
        if fate == Fate::Joined {
            self.joined.push(self.ends.len() as u32);
        }
        self.ends.push(end as u32);
    }

    /// Which modules each became through this change and then `later`.
    pub fn then(&self, later: &Offspring) -> Offspring {
        let ends = self.ends.iter().map(|&end| later.first_child(end as usize) as u32).collect();
        Offspring { ends, joined: self.joined.clone() }
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.ends) + size_of_val(&*self.joined)
    }

    /// Where a parent's children start; after the last parent, where they all end.
    #[inline]
    pub fn first_child(&self, parent: usize) -> usize {
        parent.checked_sub(1).map_or(0, |before| self.ends[before] as usize)
    }

    /// The positions of the children of these parents.
    #[inline]
    pub fn children(&self, parents: Range<usize>) -> Range<usize> {
        self.first_child(parents.start)..self.first_child(parents.end)
    }

    /// The predecessors among some parents, each as its modules.
    pub fn predecessors(&self, mut parents: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut joined = &self.joined[self.joined.partition_point(|&module| (module as usize) <= parents.start)..];
        std::iter::from_fn(move || {
            let first = parents.next()?;
            while let [next, rest @ ..] = joined
                && *next as usize == parents.start
            {
                joined = rest;
                parents.start += 1;
            }
            Some(first..parents.start)
        })
    }
}

/// What one step did with each module, and by which production.
#[derive(Clone, Debug, Default)]
pub struct Lineage {
    fates: Vec<Fate>,
    /// Which modules each module became.
    pub offspring: Offspring,
    /// For each child, the production that wrote it.
    pub(crate) makers: Vec<Option<u32>>,
}

impl Lineage {
    /// The lineage of a word that stays as it is.
    pub fn unchanged(modules: usize) -> Self {
        Self {
            fates: vec![Fate::Copied; modules],
            offspring: Offspring::unchanged(modules),
            makers: vec![None; modules],
        }
    }

    pub(crate) fn record(&mut self, fate: Fate, end: usize) {
        self.fates.push(fate);
        self.offspring.record(fate, end);
        self.makers.resize(end, if let Fate::Rewritten(production) = fate { Some(production) } else { None });
    }

    /// The production that wrote a child. If decomposition followed the step, it is the last one that applied.
    pub fn maker(&self, child: usize) -> Option<u32> {
        self.makers[child]
    }

    /// The number of modules in the old word.
    pub fn parents(&self) -> usize {
        self.fates.len()
    }

    /// What the step did with a module of the old word.
    pub fn fate(&self, parent: usize) -> Fate {
        self.fates[parent]
    }

    /// The positions in the new word of the modules that a parent became.
    pub fn children(&self, parent: usize) -> Range<usize> {
        self.offspring.children(parent..parent + 1)
    }

    /// The position in the old word of the module that a child came from.
    pub fn parent(&self, child: usize) -> usize {
        self.offspring.ends.partition_point(|&end| end as usize <= child)
    }
}
