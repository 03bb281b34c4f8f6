//! The thread that loads the model and grows it.

use std::collections::BTreeSet;
use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use florigen_growth::{
    Cancel, Census, Colouring, Diagnostic, Disk, Events, Files, Halt, Loaded, Model, Options, Output, Scene, Target,
    Timeline, load,
};
use florigen_render::Hull;

use super::focus::{Details, Focus, Highlights, Intent, Question};
use super::mailbox::Mailbox;

pub(super) const THUMBNAILS: usize = 12;
/// Work that is out of date may still finish within this time, or a dragged slider would show nothing.
const EDIT_GRACE: Duration = Duration::from_millis(120);
const SCRUB_GRACE: Duration = Duration::from_millis(600);
/// The rest of the timeline is surveyed once typing pauses.
const SURVEY_DELAY: Duration = Duration::from_millis(200);

/// A model as it stands in the editor. Each new one is loaded afresh.
pub(super) struct Source {
    /// Counts the documents opened.
    pub document: u64,
    pub path: PathBuf,
    pub text: String,
    pub options: Options,
}

impl Files for Source {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path == self.path { Ok(self.text.clone().into_bytes()) } else { Disk.read(path) }
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        Disk.list(folder)
    }
}

#[derive(Clone)]
pub(super) struct Request {
    pub source: Arc<Source>,
    /// `None` is the derivation length.
    pub time: Option<f64>,
    pub colouring: Colouring,
    pub events: Arc<Events>,
    pub focus: Focus,
}

impl PartialEq for Request {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
            && (self.time, self.colouring, &self.events, &self.focus)
                == (other.time, other.colouring, &other.events, &other.focus)
    }
}

pub(super) struct Plant {
    pub model: Arc<Model>,
    pub time: f64,
    pub scene: Arc<Scene>,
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
    /// The events have changed, and with them all that follows.
    Replayed,
    LostEvents(BTreeSet<usize>),
    /// The outline of the finished plant.
    Hull(Box<Hull>),
    Census(Census),
    Thumbnail(usize, Arc<Scene>),
    Output(Output),
    /// The last step that can be shown, and why the next cannot.
    Stopped(Option<u32>, Diagnostic),
}

#[derive(Default)]
struct Tray {
    waiting: Option<Request>,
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
}

/// The steps that the timeline offers: the animation's, and always the finished plant.
pub(super) fn steps_of(model: &Model) -> RangeInclusive<u32> {
    let (steps, length) = (&model.playback().steps, model.derivation_length());
    length.min(*steps.start())..=length.max(*steps.end())
}

impl Grower {
    pub fn new(ctx: &egui::Context) -> Self {
        let (tray, (sender, news)) = (Arc::<Mailbox<Tray>>::default(), mpsc::channel());
        let mut worker = Worker {
            tray: tray.clone(),
            sender,
            ctx: ctx.clone(),
            source: None,
            timeline: None,
            events: Arc::default(),
            revision: 0,
            last_step: 0,
            survey: 0,
            has_hull: false,
        };
        super::spawn("grower", move || worker.run());
        Self { tray, news, last: None }
    }

    /// Asks for a plant, and cancels work that has been out of date for long enough.
    pub fn request(&mut self, request: Request) {
        let is_new = self.last.replace(request.clone()).as_ref() != Some(&request);
        self.tray.post(|tray| {
            if is_new {
                tray.waiting = Some(request);
            }
            if let (Some(waiting), Some((since, source))) = (&tray.waiting, &tray.working)
                && since.elapsed() > if Arc::ptr_eq(source, &waiting.source) { SCRUB_GRACE } else { EDIT_GRACE }
            {
                tray.cancel.cancel();
            }
        });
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

struct Worker {
    tray: Arc<Mailbox<Tray>>,
    sender: Sender<(u64, News)>,
    ctx: egui::Context,
    source: Option<Arc<Source>>,
    /// Of the last text that had no errors.
    timeline: Option<Timeline>,
    events: Arc<Events>,
    /// Counts the changes of model and events, after which `source` numbers mean other modules.
    revision: u64,
    /// The last step not known to fail.
    last_step: u32,
    /// How many parts of the survey are done.
    survey: usize,
    has_hull: bool,
}

impl Worker {
    fn run(&mut self) {
        loop {
            let unsurveyed = self.timeline.is_some() && self.survey <= THUMBNAILS;
            let patience =
                unsurveyed.then_some(if self.survey == 0 && self.has_hull { SURVEY_DELAY } else { Duration::ZERO });
            let mut tray = self.tray.wait(patience, |tray| tray.has_work() || tray.is_closed);
            if tray.is_closed {
                return;
            }
            let (request, questions, cancel) =
                (tray.waiting.take(), std::mem::take(&mut tray.questions), Cancel::default());
            let source = request.as_ref().map(|request| request.source.clone()).or(self.source.clone());
            (tray.working, tray.is_surveying, tray.cancel) = (
                source.map(|source| (Instant::now(), source)),
                request.is_none() && questions.is_empty(),
                cancel.clone(),
            );
            drop(tray);

            let is_free = questions.is_empty();
            questions.into_iter().for_each(|(revision, time, question)| self.answer(revision, time, &question));
            request.iter().for_each(|request| self.load(request));
            if let Some(mut timeline) = self.timeline.take() {
                timeline.set_cancel(cancel);
                // Only a cancel gets this far; the request that caused it is waiting.
                _ = match &request {
                    Some(request) => self.serve(&mut timeline, request),
                    None if is_free => self.survey(&mut timeline),
                    None => Ok(()),
                };
                self.send(News::Output(timeline.take_output()));
                self.send(News::LostEvents(timeline.lost_events().clone()));
                self.timeline = Some(timeline);
            }
            self.tray.lock().working = None;
            self.ctx.request_repaint();
        }
    }

    fn send(&self, news: News) {
        _ = self.sender.send((self.source.as_ref().map_or(0, |source| source.document), news));
    }

    /// A click on a plant that has since changed finds nothing, rather than something else.
    fn answer(&mut self, revision: u64, time: f64, question: &Question) {
        let found = self.timeline.as_mut().filter(|_| revision == self.revision).and_then(|timeline| {
            timeline.set_cancel(Cancel::default());
            question.answer(timeline, time).ok()
        });
        self.send(News::Answer(found.unwrap_or_default(), question.intent()));
    }

    fn load(&mut self, Request { source, colouring, .. }: &Request) {
        let previous = self.source.replace(source.clone());
        if previous.as_ref().is_some_and(|previous| Arc::ptr_eq(previous, source)) {
            return;
        }
        if previous.is_none_or(|previous| previous.document != source.document) {
            (self.timeline, self.has_hull) = (None, false);
        }
        let loaded = load(&**source, &source.path, &source.options);
        if let Some(model) = &loaded.model {
            let (mut timeline, tray) = (Timeline::new(model.clone()), self.tray.clone());
            timeline.keep_census();
            timeline.set_colouring(*colouring);
            self.timeline.take().into_iter().for_each(|earlier| _ = timeline.take_over(earlier));
            (self.events, self.revision) = (Arc::default(), self.revision + 1);
            timeline.set_progress(move |step| tray.lock().step = step);
            (self.timeline, self.last_step, self.survey) = (Some(timeline), *steps_of(model).end(), 0);
        }
        self.send(News::Loaded(loaded));
        self.ctx.request_repaint();
    }

    fn serve(&mut self, timeline: &mut Timeline, request: &Request) -> Result<(), Halt> {
        timeline.set_colouring(request.colouring);
        if self.events != request.events {
            timeline.set_events(&request.events);
            (self.events, self.revision) = (request.events.clone(), self.revision + 1);
            (self.last_step, self.survey) = (*steps_of(timeline.model()).end(), 0);
            self.send(News::Replayed);
        }
        // The camera is placed for the finished plant before the seedling shows.
        if !self.has_hull {
            self.send_hull(timeline)?;
        }
        let wanted = request.time.unwrap_or(timeline.model().derivation_length().into());
        let (time, scene) = self.scene(timeline, wanted)?;
        let (model, modules, why_empty) =
            (timeline.model().clone(), timeline.modules(time as u32)?, timeline.why_empty(time)?);
        let (highlights, revision) = (request.focus.highlights(timeline, time)?, self.revision);
        self.send(News::Plant(Plant { model, time, scene, modules, highlights, revision, why_empty }));
        self.ctx.request_repaint();
        self.send(News::Details(request.focus.details(timeline, time)?));
        Ok(())
    }

    /// The scene at a time, or else at the last step that can be shown.
    fn scene(&mut self, timeline: &mut Timeline, time: f64) -> Result<(f64, Arc<Scene>), Halt> {
        let mut retreat = 1;
        loop {
            let time = time.min(self.last_step.into());
            let fault = match timeline.scene(time) {
                Err(Halt::Fault(fault)) => fault,
                other => return other.map(|scene| (time, scene)),
            };
            // A step that cannot be derived is known exactly; one that cannot be drawn must be searched for.
            let (failing, last) = match timeline.failure().filter(|(step, _)| f64::from(*step) <= time.ceil()) {
                Some((step, _)) => (*step, step.saturating_sub(1)),
                None => (time.ceil() as u32, (time.ceil() as u32).saturating_sub(retreat)),
            };
            self.send(News::Stopped((failing > 0).then_some(last), fault.clone()));
            if failing == 0 {
                self.survey = usize::MAX;
                return Err(fault.into());
            }
            (self.last_step, retreat) = (last, retreat.saturating_mul(2));
        }
    }

    fn send_hull(&mut self, timeline: &mut Timeline) -> Result<(), Halt> {
        let (_, scene) = self.scene(timeline, timeline.model().derivation_length().into())?;
        self.send(News::Hull(Box::new(Hull::of(&scene))));
        self.has_hull = true;
        Ok(())
    }

    /// One part of the look at the whole life: first its outline and counts, then each thumbnail.
    fn survey(&mut self, timeline: &mut Timeline) -> Result<(), Halt> {
        let steps = steps_of(timeline.model());
        if let Some(index) = self.survey.checked_sub(1) {
            let share = (index as f64 + 0.5) / THUMBNAILS as f64;
            let span = f64::from(steps.end() - steps.start());
            let time = f64::from(*steps.start()) + share * span;
            let (_, scene) = self.scene(timeline, time.round())?;
            self.send(News::Thumbnail(index, scene));
        } else {
            self.send_hull(timeline)?;
            self.scene(timeline, (*steps.end()).into())?;
            timeline.census().into_iter().for_each(|census| self.send(News::Census(census.clone())));
        }
        self.survey += 1;
        Ok(())
    }
}
