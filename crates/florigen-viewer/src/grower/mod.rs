//! Asking for plants, which another thread loads and grows.

mod set;
mod worker;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use florigen_growth::{
    Cancel, Census, Colouring, Diagnostic, Events, Loaded, Model, Options, Output, Scene, Stage, Target,
};
use florigen_render::Hull;
use glam::Vec3;

use self::worker::Worker;
use super::focus::{Details, Focus, Highlights, Intent, Question};
use super::mailbox::Mailbox;
use super::overlay::Overlay;
use super::touch::PlayingOut;
use florigen_film::preview::{Rehearsal, RehearsalPlan, Weather};

pub(super) const THUMBNAILS: usize = 12;
/// Work that is out of date may still finish within this time, or a dragged slider would show nothing.
const EDIT_GRACE: Duration = Duration::from_millis(120);
const SCRUB_GRACE: Duration = Duration::from_millis(600);

/// A model as it stands in the editor. Each new one is loaded afresh.
pub(super) struct Source {
    /// Counts the documents opened.
    pub document: u64,
    pub path: PathBuf,
    pub files: Overlay,
    pub options: Options,
}

#[derive(Clone)]
pub(super) struct Request {
    pub source: Arc<Source>,
    /// `None` is the derivation length.
    pub time: Option<f64>,
    pub colouring: Colouring,
    pub events: Arc<Events>,
    pub playing_out: Option<PlayingOut>,
    pub weather: Option<Weather>,
    pub cue: Option<Cue>,
    pub brief: Option<RehearsalPlan>,
    pub focus: Focus,
}

/// A moment of the film on preview. It comes back with the plant, so that the camera keeps time with that.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cue {
    pub time: f64,
    pub frame: f64,
}

impl Request {
    fn is_for_same_plant(&self, other: &Self) -> bool {
        self.is_for_same_growth(other) && (self.weather, self.cue) == (other.weather, other.cue)
    }

    fn is_for_same_growth(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
            && (self.time, self.colouring, &self.events) == (other.time, other.colouring, &other.events)
            && self.playing_out == other.playing_out
    }
}

#[derive(Clone)]
pub(super) struct Plant {
    pub model: Arc<Model>,
    pub edition: u64,
    pub time: f64,
    pub scene: Arc<Scene>,
    /// The same for as long as only the wind moves it.
    pub calm: Weak<Scene>,
    /// How far the wind has moved each track of the rehearsal.
    pub drifts: Vec<Vec3>,
    pub cue: Option<Cue>,
    pub modules: usize,
    pub highlights: Highlights,
    /// That of the worker when it made this.
    revision: u64,
    pub why_empty: Option<Diagnostic>,
}

pub(super) enum News {
    Loaded(Loaded),
    Plant(Plant),
    Details(Details),
    Answer(Vec<(Target, u32)>, Intent),
    /// The events have changed, and with them all that follows. The model's output starts again.
    Replayed,
    LostEvents(BTreeSet<usize>),
    /// The outline of the finished plant, which serves until that of its whole life is known.
    Hull(Box<Hull>),
    Life(Box<Hull>),
    Rehearsal(Result<Arc<Rehearsal>, Diagnostic>),
    Census(Census),
    Stages(Vec<Stage>),
    /// `None` if the plant is too large for one.
    Thumbnail(usize, Option<Arc<Scene>>),
    Output(Output),
    /// The last step that can be shown, and why the next cannot.
    Stopped(Option<u32>, Diagnostic),
}

#[derive(Default)]
struct Tray {
    /// With its edition.
    waiting: Option<(Request, u64)>,
    /// Each with the revision and time of the plant that it is about.
    questions: Vec<(u64, f64, Question)>,
    /// When the work in hand began, and its source.
    working: Option<(Instant, Arc<Source>)>,
    is_surveying: bool,
    cancel: Cancel,
    step: u32,
    is_closed: bool,
}

impl Tray {
    fn has_work(&self) -> bool {
        self.waiting.is_some() || !self.questions.is_empty()
    }
}

pub(super) struct Grower {
    tray: Arc<Mailbox<Tray>>,
    /// Each with the number of its document.
    pub news: Receiver<(u64, News)>,
    last: Option<Request>,
    edition: u64,
}

impl Grower {
    pub fn new(ctx: &egui::Context) -> Self {
        let (tray, (sender, news)) = (Arc::<Mailbox<Tray>>::default(), mpsc::channel());
        let mut worker = Worker::new(tray.clone(), sender, ctx.clone());
        florigen_film::threads::spawn("grower", move || worker.run());
        Self { tray, news, last: None, edition: 0 }
    }

    /// Asks for a plant, and cancels work that has been out of date for long enough.
    ///
    /// It gives the plant's edition, a number that changes with the text, the settings, the events, the time and the wind.
    pub fn request(&mut self, request: Request) -> u64 {
        let same_plant = self.last.replace(request.clone()).filter(|last| last.is_for_same_plant(&request));
        self.edition += u64::from(same_plant.is_none());
        let is_new = same_plant.is_none_or(|last| (&last.focus, &last.brief) != (&request.focus, &request.brief));
        self.tray.post(|tray| {
            if is_new {
                tray.waiting = Some((request, self.edition));
            }
            if let (Some((waiting, _)), Some((since, source))) = (&tray.waiting, &tray.working)
                && since.elapsed() > if Arc::ptr_eq(source, &waiting.source) { SCRUB_GRACE } else { EDIT_GRACE }
            {
                tray.cancel.cancel();
            }
        });
        self.edition
    }

    pub fn ask(&self, plant: &Plant, question: Question) {
        self.tray.post(|tray| tray.questions.push((plant.revision, plant.time, question)));
    }

    /// While a plant is awaited: how long it has taken, and the step being derived.
    pub fn progress(&self) -> Option<(Duration, u32)> {
        let tray = self.tray.lock();
        let elapsed = tray.working.as_ref().map_or(Duration::ZERO, |(since, _)| since.elapsed());
        (tray.has_work() || tray.working.is_some() && !tray.is_surveying).then_some((elapsed, tray.step))
    }
}

impl Drop for Grower {
    fn drop(&mut self) {
        self.tray.post(|tray| {
            tray.is_closed = true;
            tray.cancel.cancel();
        });
    }
}
