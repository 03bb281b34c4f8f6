//! Travellers: modules that a context passes along a stem, such as a signal or a beetle.
//!
//! To the lineage a traveller vanishes in one place, and another is born next to it. Here the two drawings are paired,
//! so that one moves instead. Whichever comes first in the word lies on the other's path from the root:
//!
//! ```text
//! Bug < I -> I Bug        older   I  Bug  I          The earlier drawing only marks where the route starts. At the
//! Bug -> *                newer   I       I  Bug     later one the whole route is known, and the pair is drawn on it.
//! ```
//!
//! A traveller that is itself a stretch of the stem cannot ride on it. If only bare stem lies between its two places,
//! the roles are exchanged: the traveller lasts, and that stem shortens before it and lengthens behind it.

use std::ops::Range;

use super::align::{Alignment, Fate, Run};
use super::kinship::{Kinship, Passage};
use super::plan::Presence;
use super::sketch::{Act, Kind, Node, Sketch};

/// A context may skip ignored modules, but two drawings further apart than this many modules' stems are strangers.
const LONGEST_ROUTE: u32 = 8;

/// What a traveller draws on one side: organs and whole branches, which leave the turtle where it was.
pub(super) struct Cargo {
    pub side: usize,
    pub nodes: Range<usize>,
    /// The cargo earlier in the word that this one is paired with.
    pub partner: Option<u32>,
    /// How many later ones are paired with it. A signal can go into several branches, or come out of them.
    pub partners: u32,
}

/// How far the search has come along the path from the root.
#[derive(Clone, Copy, Default)]
struct Place {
    /// How many of the unpaired cargoes lie on it.
    waiting: usize,
    /// How many modules have drawn a stem on it.
    stems: u32,
    last_stem: Option<u32>,
}

struct Search<'a> {
    sketches: [&'a Sketch; 2],
    kinship: Kinship<'a>,
    cargoes: Vec<Cargo>,
    /// Each with the count of stems before it.
    waiting: Vec<(u32, u32)>,
    place: Place,
    saved: Vec<Place>,
}

/// Lets each traveller that is drawn as segments slide through the bare stem next to it.
pub(super) fn slide(sketches: [&Sketch; 2], kinship: Kinship<'_>, alignment: &mut Alignment) {
    use Presence::{Entering, Lasting, Leaving};
    let segments = |run: &Run, side: usize| {
        let nodes = &sketches[side].nodes[run.first[side]..][..run.nodes];
        nodes.iter().all(|node| node.kind == Kind::SEGMENT).then(|| kinship.role(side, nodes[0].source))
    };
    for index in 2..alignment.runs.len() {
        let [from, stem, to] = &mut alignment.runs[index - 2..=index] else { continue };
        let (earlier, later, barred) = match [&from.fate, &stem.fate, &to.fate] {
            [Fate::Plain(Leaving), Fate::Plain(Lasting), Fate::Plain(Entering)] => (0, 1, Passage::Down),
            [Fate::Plain(Entering), Fate::Plain(Lasting), Fate::Plain(Leaving)] => (1, 0, Passage::Up),
            _ => continue,
        };
        let Some((one, other)) = segments(from, earlier).zip(segments(to, later)) else { continue };
        let is_traveller = one.name == other.name && one.passage.is_some_and(|passage| passage != barred);
        if !is_traveller || from.nodes != to.nodes || segments(stem, 0).is_none() {
            continue;
        }
        std::mem::swap(&mut from.fate, &mut to.fate);
        std::mem::swap(&mut from.nodes, &mut stem.nodes);
        to.nodes = from.nodes;
        stem.first = from.first;
        stem.first[later] += from.nodes;
        to.first = stem.first.map(|first| first + stem.nodes);
        // The stem that shortens is not shed.
        let leaving = if earlier == 0 { to } else { from };
        alignment.replaced.push((leaving.first[0]..leaving.first[0] + leaving.nodes, true));
    }
    alignment.replaced.sort_by_key(|(nodes, _)| nodes.end);
}

/// Finds all that travellers draw among the nodes that enter or leave, and gives those that are paired their own runs.
pub(super) fn pair(sketches: [&Sketch; 2], kinship: Kinship<'_>, runs: &mut Vec<Run>) -> Vec<Cargo> {
    let mut search = Search {
        sketches,
        kinship,
        cargoes: Vec::new(),
        waiting: Vec::new(),
        place: Place::default(),
        saved: Vec::new(),
    };
    let mut found_in = Vec::new();
    for (number, run) in runs.iter().enumerate() {
        search.read(run);
        found_in.resize(search.cargoes.len(), number);
    }
    let cargoes = search.cargoes;
    let mut paired = (0..).zip(&cargoes).filter(|(_, cargo)| cargo.partner.is_some() || cargo.partners > 0).peekable();
    for (number, mut run) in std::mem::take(runs).into_iter().enumerate() {
        while let Some((index, Cargo { side, nodes, .. })) = paired.next_if(|&(index, _)| found_in[index] == number) {
            let end = run.first[*side] + run.nodes;
            runs.push(Run { nodes: nodes.start - run.first[*side], ..run.clone() });
            run.first[*side] = nodes.start;
            runs.push(Run { first: run.first, nodes: nodes.len(), fate: Fate::Carried(index as u32) });
            run.first[*side] = nodes.end;
            run.nodes = end - nodes.end;
        }
        runs.push(run);
    }
    cargoes
}

impl Search<'_> {
    fn read(&mut self, run: &Run) {
        let side = usize::from(run.fate != Fate::Plain(Presence::Leaving));
        let may_travel = matches!(run.fate, Fate::Plain(Presence::Leaving | Presence::Entering));
        let (mut at, end) = (run.first[side], run.first[side] + run.nodes);
        while at < end {
            let nodes = &self.sketches[side].nodes[at..end];
            let is_traveller = may_travel && self.kinship.role(side, nodes[0].source).passage.is_some();
            match if is_traveller { cargo_length(nodes) } else { 0 } {
                0 => {
                    self.pass(&nodes[0]);
                    at += 1;
                }
                length => {
                    self.meet(side, at..at + length);
                    at += length;
                }
            }
        }
    }

    fn pass(&mut self, node: &Node) {
        match node.act {
            Act::Push => self.saved.push(self.place),
            Act::Pop => self.place = self.saved.pop().unwrap_or_default(),
            Act::Place(_) => self.place.stems += LONGEST_ROUTE + 1,
            _ if node.kind == Kind::SEGMENT && self.place.last_stem.replace(node.source) != Some(node.source) => {
                self.place.stems += 1;
            }
            _ => {}
        }
    }

    fn meet(&mut self, side: usize, nodes: Range<usize>) {
        self.waiting.truncate(self.place.waiting);
        let own = &self.sketches[side].nodes[nodes.clone()];
        let role = self.kinship.role(side, own[0].source);
        // The later of a pair is the newer if it goes up, and the older if it goes down.
        let can_be_later = role.passage != Some([Passage::Up, Passage::Down][side]);
        let is_partner = |&index: &u32| {
            let earlier = &self.cargoes[index as usize];
            let theirs = &self.sketches[earlier.side].nodes[earlier.nodes.clone()];
            earlier.side != side && theirs.iter().map(|node| node.kind).eq(own.iter().map(|node| node.kind))
        };
        let near = self.waiting.iter().rev().take_while(|(_, stems)| self.place.stems - stems <= LONGEST_ROUTE);
        let mut candidates = near.take(2 * LONGEST_ROUTE as usize).map(|&(index, _)| index).filter(is_partner);
        // An insect may take another name as it turns back, but a namesake comes first.
        let is_namesake = |&index: &u32| {
            let Cargo { side, nodes, .. } = &self.cargoes[index as usize];
            self.kinship.role(*side, self.sketches[*side].nodes[nodes.start].source).name == role.name
        };
        let partner = candidates.clone().find(is_namesake).or_else(|| candidates.next());
        let partner = partner.filter(|_| can_be_later);
        match partner {
            Some(earlier) => self.cargoes[earlier as usize].partners += 1,
            None => {
                self.waiting.push((self.cargoes.len() as u32, self.place.stems));
                self.place.waiting = self.waiting.len();
            }
        }
        self.cargoes.push(Cargo { side, nodes, partner, partners: 0 });
    }
}

/// How many of these nodes, all from the first one's module, make a cargo; 0 if they draw nothing.
fn cargo_length(nodes: &[Node]) -> usize {
    let (mut length, mut depth, mut polygons, mut draws) = (0, 0, 0, false);
    for (i, node) in nodes.iter().take_while(|node| node.source == nodes[0].source).enumerate() {
        match node.act {
            Act::Push => depth += 1,
            Act::Organ(_) | Act::Ring(_) | Act::Label(_) => {}
            _ if depth == 0 => break,
            Act::Pop => depth -= 1,
            Act::OpenPolygon => polygons += 1,
            // These would tie it to geometry that stays behind.
            Act::Point | Act::Polygon(_) if polygons == 0 => break,
            Act::Tube(_) | Act::Figure(_) => break,
            Act::Polygon(_) => polygons -= 1,
            _ => {}
        }
        draws |= node.kind.draws();
        if depth == 0 && polygons == 0 && draws {
            length = i + 1;
        }
    }
    length
}
