//! The tree of a plant that is blended in parts.
//!
//! Each part's plan has its own numbers for nodes. It starts with the nodes on the path from the root, which earlier
//! parts draw and this one only shares. A node is known to both by its module and its rank among that module's nodes.

use florigen_scene::{Scene, Tree};

/// Numbers the nodes of all parts in one series, which starts with the ground.
pub(crate) struct NodeNumbers {
    /// For the newer word and for what leaves the older: the source and the number of each node, by rising source.
    by_source: [Vec<(u32, u32)>; 2],
    count: u32,
}

impl Default for NodeNumbers {
    fn default() -> Self {
        Self { by_source: Default::default(), count: Tree::GROUND + 1 }
    }
}

fn side_of(source: u32) -> usize {
    usize::from(source >= Scene::LEAVING)
}

impl NodeNumbers {
    /// Adds the next part's nodes, given their sources, and gives the numbers of those that it shares.
    pub fn add(&mut self, shared: &[u32], drawn: &[u32]) -> Vec<u32> {
        let mut numbers = vec![Tree::GROUND];
        // For each side: the source of the last node, and its position in `by_source`.
        let mut latest: [Option<(u32, usize)>; 2] = [None; 2];
        for &source in shared {
            let known = &self.by_source[side_of(source)];
            let position = match latest[side_of(source)] {
                Some((last_source, position)) if last_source == source => position + 1,
                _ => known.partition_point(|&(earlier, _)| earlier < source),
            };
            latest[side_of(source)] = Some((source, position));
            numbers.push(known.get(position).map_or(Tree::GROUND, |&(_, number)| number));
        }
        for &source in drawn {
            self.by_source[side_of(source)].push((source, self.count));
            self.count += 1;
        }
        numbers
    }

    pub fn bytes(&self) -> usize {
        self.by_source.iter().map(|known| size_of_val(&**known)).sum()
    }
}
