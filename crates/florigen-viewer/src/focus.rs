//! What the viewer wants to know about parts of the plant, and how the timeline answers.

use std::ops::Range;
use std::sync::Arc;

use florigen_growth::{Halt, Inspection, Target, Timeline};
use florigen_render::Highlight;
use florigen_touch::Bodies;

const MAX_WORD_BYTES: usize = 20_000;

pub(super) type Highlights = Vec<(Range<u32>, Highlight)>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Intent {
    Select { adds: bool },
    Prune,
    Derive,
    InsertX,
    Grab,
}

#[derive(Clone, Debug)]
pub(super) enum Question {
    /// Which module has this `source`?
    At(u32, Intent),
    /// In which step is each of these modules?
    About(Vec<Target>, Intent),
}

impl Question {
    pub fn intent(&self) -> Intent {
        let (Question::At(_, intent) | Question::About(_, intent)) = self;
        *intent
    }

    pub fn answer(&self, timeline: &mut Timeline, time: f64) -> Result<Vec<(Target, u32)>, Halt> {
        let targets = match self {
            Question::At(source, _) => timeline.target(time, *source)?.into_iter().collect(),
            Question::About(targets, _) => targets.clone(),
        };
        let mut found = Vec::new();
        let mut branches = Vec::new();
        for target in targets {
            let Some(step) = timeline.step_of(time, &target)? else { continue };
            if self.intent() == Intent::Prune {
                branches.push(timeline.sources_of(time, &target)?.first().map_or(0..0, |[_, carried]| carried.clone()));
            }
            found.push((target, step));
        }
        // A part whose branch is pruned too needs no event. If it had one, that would be reported as lost.
        let is_carried = |branch: &Range<u32>| {
            branches.iter().any(|other| other != branch && other.start <= branch.start && branch.end <= other.end)
        };
        let mut remaining = branches.iter();
        found.retain(|_| !remaining.next().is_some_and(is_carried));
        Ok(found)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Focus {
    pub selection: Vec<Target>,
    /// A position in [`florigen_growth::Model::productions`].
    pub production: Option<usize>,
    pub wants_inspection: bool,
    pub wants_word: bool,
    pub wants_bodies: bool,
}

/// What takes long enough that the plant is shown without waiting for it.
#[derive(Default)]
pub(super) struct Details {
    pub made: Highlights,
    pub inspection: Option<Inspection>,
    /// The word, and whether that is only its start.
    pub word: (String, bool),
    pub bodies: Option<Arc<Bodies>>,
}

impl Focus {
    pub fn highlights(&self, timeline: &mut Timeline, time: f64) -> Result<Highlights, Halt> {
        let mut highlights = Vec::new();
        for target in &self.selection {
            for [selected, carried] in timeline.sources_of(time, target)? {
                highlights.extend([(selected, Highlight::Selected), (carried, Highlight::Carried)]);
            }
        }
        Ok(highlights)
    }

    pub fn details(&self, timeline: &mut Timeline, time: f64) -> Result<Details, Halt> {
        let mut details = Details::default();
        if let Some(production) = self.production {
            details.made = timeline
                .made_by(time, production)?
                .into_iter()
                .map(|source| (source..source + 1, Highlight::Made))
                .collect();
        }
        if let Some(target) = self.selection.last().filter(|_| self.wants_inspection)
            && let Some(step) = timeline.step_of(time, target)?
        {
            details.inspection = timeline.inspect(step, target)?;
        }
        if self.wants_word {
            let mut page = std::io::Cursor::new([0; MAX_WORD_BYTES]);
            let is_cut = timeline.write_word(time as u32, false, &mut page)?.is_err();
            details.word = (String::from_utf8_lossy(&page.get_ref()[..page.position() as usize]).into_owned(), is_cut);
        }
        if self.wants_bodies {
            details.bodies = Some(Arc::new(Bodies::of(&*timeline.scene(time)?)));
        }
        Ok(details)
    }
}
