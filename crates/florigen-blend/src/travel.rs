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
use super::sketch::{Act, Command, Kind, Sketch};

/// A context may skip ignored modules, but two drawings further apart than this many modules' stems are strangers.
const LONGEST_ROUTE: u32 = 8;

/// What a traveller draws on one side: organs and whole branches, which leave the turtle where it was.
pub(super) struct Cargo {
    pub side: usize,
    pub commands: Range<usize>,
    /// The cargo earlier in the word that this one is paired with.
    pub partner: Option<u32>,
    /// How many later ones are paired with it. A signal can go into several branches, or come out of them.
    pub partners: u32,
}

/// How far the search has come along the path from the root.
#[derive(Clone, Copy, Default)]
struct Progress {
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
    /// The cargoes that have no partner yet, each with the count of stems before it.
    waiting: Vec<(u32, u32)>,
    progress: Progress,
    saved: Vec<Progress>,
}

/// Lets each traveller that is drawn as segments slide through the bare stem next to it.
pub(super) fn slide(sketches: [&Sketch; 2], kinship: Kinship<'_>, alignment: &mut Alignment) {
    use Presence::{Entering, Lasting, Leaving};
    let segments = |run: &Run, side: usize| {
        let commands = &sketches[side].commands[run.first[side]..][..run.commands];
        commands.iter().all(|command| command.kind == Kind::SEGMENT).then(|| kinship.role(side, commands[0].source))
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
        if !is_traveller || from.commands != to.commands || segments(stem, 0).is_none() {
            continue;
        }
        std::mem::swap(&mut from.fate, &mut to.fate);
        std::mem::swap(&mut from.commands, &mut stem.commands);
        to.commands = from.commands;
        stem.first = from.first;
        stem.first[later] += from.commands;
        to.first = stem.first.map(|first| first + stem.commands);
        // The stem that shortens is not shed.
        let leaving = if earlier == 0 { to } else { from };
        alignment.replaced.push((leaving.first[0]..leaving.first[0] + leaving.commands, true));
    }
    alignment.replaced.sort_by_key(|(commands, _)| commands.end);
}

/// Finds all that travellers draw among the commands that enter or leave, and gives those that are paired their own runs.
pub(super) fn pair(sketches: [&Sketch; 2], kinship: Kinship<'_>, runs: &mut Vec<Run>) -> Vec<Cargo> {
    let mut search = Search {
        sketches,
        kinship,
        cargoes: Vec::new(),
        waiting: Vec::new(),
        progress: Progress::default(),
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
        while let Some((index, Cargo { side, commands, .. })) = paired.next_if(|&(index, _)| found_in[index] == number)
        {
            let end = run.first[*side] + run.commands;
            runs.push(Run { commands: commands.start - run.first[*side], ..run.clone() });
            run.first[*side] = commands.start;
            runs.push(Run { first: run.first, commands: commands.len(), fate: Fate::Carried(index as u32) });
            run.first[*side] = commands.end;
            run.commands = end - commands.end;
        }
        runs.push(run);
    }
    cargoes
}

impl Search<'_> {
    fn read(&mut self, run: &Run) {
        let side = usize::from(run.fate != Fate::Plain(Presence::Leaving));
        let may_travel = matches!(run.fate, Fate::Plain(Presence::Leaving | Presence::Entering));
        let mut at = run.first[side];
        let end = run.first[side] + run.commands;
        while at < end {
            let commands = &self.sketches[side].commands[at..end];
            let is_traveller = may_travel && self.kinship.role(side, commands[0].source).passage.is_some();
            match if is_traveller { cargo_length(commands) } else { 0 } {
                0 => {
                    self.pass(&commands[0]);
                    at += 1;
                }
                length => {
                    self.meet(side, at..at + length);
                    at += length;
                }
            }
        }
    }

    fn pass(&mut self, command: &Command) {
        match command.act {
            Act::Push => self.saved.push(self.progress),
            Act::Pop => self.progress = self.saved.pop().unwrap_or_default(),
            Act::Place(_) => self.progress.stems += LONGEST_ROUTE + 1,
            _ if command.kind == Kind::SEGMENT
                && self.progress.last_stem.replace(command.source) != Some(command.source) =>
            {
                self.progress.stems += 1;
            }
            _ => {}
        }
    }

    fn meet(&mut self, side: usize, commands: Range<usize>) {
        self.waiting.truncate(self.progress.waiting);
        let ours = &self.sketches[side].commands[commands.clone()];
        let role = self.kinship.role(side, ours[0].source);
        // The later of a pair is the newer if it goes up, and the older if it goes down.
        let can_be_later = role.passage != Some([Passage::Up, Passage::Down][side]);
        let is_partner = |&index: &u32| {
            let earlier = &self.cargoes[index as usize];
            let theirs = &self.sketches[earlier.side].commands[earlier.commands.clone()];
            earlier.side != side
                && theirs.iter().map(|command| command.kind).eq(ours.iter().map(|command| command.kind))
        };
        let near = self.waiting.iter().rev().take_while(|(_, stems)| self.progress.stems - stems <= LONGEST_ROUTE);
        let mut candidates = near.take(2 * LONGEST_ROUTE as usize).map(|&(index, _)| index).filter(is_partner);
        // An insect may take another name as it turns back, but a namesake comes first.
        let is_namesake = |&index: &u32| {
            let Cargo { side, commands, .. } = &self.cargoes[index as usize];
            self.kinship.role(*side, self.sketches[*side].commands[commands.start].source).name == role.name
        };
        let partner = candidates.clone().find(is_namesake).or_else(|| candidates.next());
        let partner = partner.filter(|_| can_be_later);
        match partner {
            Some(earlier) => self.cargoes[earlier as usize].partners += 1,
            None => {
                self.waiting.push((self.cargoes.len() as u32, self.progress.stems));
                self.progress.waiting = self.waiting.len();
            }
        }
        self.cargoes.push(Cargo { side, commands, partner, partners: 0 });
    }
}

/// How many of these commands, all from the first one's module, make a cargo; 0 if they draw nothing.
fn cargo_length(commands: &[Command]) -> usize {
    let mut length = 0;
    let mut depth = 0;
    let mut polygons = 0;
    let mut draws = false;
    for (i, command) in commands.iter().take_while(|command| command.source == commands[0].source).enumerate() {
        match command.act {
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
        draws |= command.kind.draws();
        if depth == 0 && polygons == 0 && draws {
            length = i + 1;
        }
    }
    length
}
