//! What a map or a triangle L-system has besides its program.

use florigen_syntax::Span;
use florigen_syntax::ast::Topology;
use rustc_hash::FxHashSet;

pub(crate) struct LayerRules {
    pub topology: Topology,
    pub axiom: Span,
    /// The names of the two corners in each production of a triangle L-system, as written.
    pub pairs: FxHashSet<[String; 2]>,
    /// The walls that some marker ends. Any two markers of another wall may join.
    pub directed: FxHashSet<String>,
}

/// The place of the axiom in the text does not count.
impl PartialEq for LayerRules {
    fn eq(&self, other: &Self) -> bool {
        (self.topology, &self.pairs, &self.directed) == (other.topology, &other.pairs, &other.directed)
    }
}
