//! The state machine that loads a model and grows it.
//!
//! ```text
//! Idle → Loading → Framing → Growing → Detailing → Rehearsing → Idle
//!           │         (once)    ↑                      ↑
//!           ├───────────────────┘                      │
//!           └──────────────────────────────────────────┘  if only the wind or the film has changed
//! ```
//!
//! A poll does the work of one state. If it is cancelled, because its time slice is over, the state stays and the next
//! poll goes on with it. A task that the handle has marked as outdated is dropped instead. When it is idle, the worker
//! answers a question, or else takes the waiting task, or else does a piece of the [`Survey`].

use std::sync::Arc;
use std::time::Duration;

use egui::mutex::Mutex;
use florigen_film::Monitor;
use florigen_film::preview::{Breeze, Rehearsal, RehearsalPlan};
use florigen_growth::{Cancel, Halt, load};
use florigen_render::Hull;

use super::growth::Growth;
use super::messages::Outbox;
use super::survey::Survey;
use super::{Activity, News, Plant, Query, Request, Shared, Source, Task};
use crate::polling::{NextPoll, TimeSource, Timestamp, Worker};

/// The rest of the timeline is surveyed once typing pauses for so long.
pub(super) const SURVEY_DELAY: Duration = Duration::from_millis(200);

/// The next thing to do for a task. Each `Plant` is the task's plant without wind, and has been sent already.
enum State {
    /// There is no task.
    Idle,
    /// Load the text if it has changed, and apply the colouring and the events.
    Loading(Task),
    /// Outline the finished plant, so that the camera is placed for that before the seedling shows.
    Framing(Task),
    /// Make the plant and send it.
    Growing(Task),
    /// Find what the panels want to know about the plant.
    Detailing(Task, Plant),
    /// Find what the camera must know of the plant's life, if that has changed.
    Rehearsing(Task, Plant),
}

/// The last rehearsal, and what it was made for.
struct Rehearsed {
    rehearsal_plan: RehearsalPlan,
    revision: u64,
    /// `None` if it failed.
    rehearsal: Option<Arc<Rehearsal>>,
}

pub(super) struct GrowingWorker {
    shared: Arc<Mutex<Shared>>,
    outbox: Outbox,
    time: TimeSource,
    time_slice: Duration,
    state: State,
    survey: Survey,
    /// The text that was loaded last.
    source: Option<Arc<Source>>,
    /// The growth of this document's last text that had no errors.
    growth: Option<Growth>,
    /// The highest revision that any growth has had.
    revision: u64,
    /// Whether the window has been sent an outline for this document.
    has_hull: bool,
    /// The last request that was served to its end, and its plant without wind.
    served: Option<(Request, Plant)>,
    /// When a plant was last grown, and not just moved by the wind.
    grown_at: Timestamp,
    rehearsed: Option<Rehearsed>,
    breeze: Breeze,
}

impl Worker for GrowingWorker {
    fn poll(&mut self) -> NextPoll {
        let cancel = Cancel::default();
        let mut shared = self.shared.lock();
        if shared.is_closed {
            return NextPoll::Never;
        }
        let is_outdated = shared.activity.as_ref().is_some_and(|activity| activity.is_outdated);
        shared.cancel = cancel.clone();
        drop(shared);
        if let Some(growth) = &mut self.growth {
            growth.set_cancel(cancel);
        }

        self.state = match std::mem::replace(&mut self.state, State::Idle) {
            State::Idle => return self.find_work(),
            _ if is_outdated => State::Idle,
            state => self.advance(state),
        };
        if matches!(self.state, State::Idle) {
            self.end_activity();
            self.outbox.ctx.request_repaint();
        }
        NextPoll::Now
    }
}

impl GrowingWorker {
    pub fn new(shared: Arc<Mutex<Shared>>, outbox: Outbox, time: TimeSource, time_slice: Duration) -> Self {
        Self {
            shared,
            outbox,
            grown_at: time.now(),
            time,
            time_slice,
            state: State::Idle,
            survey: Survey::Finished,
            source: None,
            growth: None,
            revision: 0,
            has_hull: false,
            served: None,
            rehearsed: None,
            breeze: Breeze::default(),
        }
    }

    fn find_work(&mut self) -> NextPoll {
        let now = self.time.now();
        let activity = |source, is_survey| Activity { started: now, source, is_survey, is_outdated: false };
        // Work is taken and its activity begun under one lock, so that the window never sees a gap between them.
        let mut shared = self.shared.lock();
        if let Some(query) = shared.queries.pop_front() {
            shared.activity = self.source.clone().map(|source| activity(source, false));
            drop(shared);
            self.answer(&query);
        } else if let Some(task) = shared.waiting.take() {
            shared.activity = Some(activity(task.request.source.clone(), false));
            self.state = State::Loading(task);
        } else if matches!(self.survey, Survey::Finished) {
            return NextPoll::WhenWoken;
        } else if self.survey.needs_pause() && now < self.grown_at + SURVEY_DELAY {
            return NextPoll::At(self.grown_at + SURVEY_DELAY);
        } else {
            shared.activity = self.source.clone().map(|source| activity(source, true));
            drop(shared);
            self.advance_survey();
        }
        NextPoll::Now
    }

    fn end_activity(&mut self) {
        if let Some(growth) = &mut self.growth {
            growth.send_output();
        }
        self.shared.lock().activity = None;
    }

    /// A click on a plant that has since changed finds nothing, rather than something else.
    fn answer(&mut self, query: &Query) {
        let growth = self.growth.as_mut().filter(|growth| growth.revision == query.revision);
        let found = growth.and_then(|growth| {
            // A question is never out of date, so nothing may cancel it.
            growth.set_cancel(Cancel::default());
            query.question.answer(&mut growth.timeline, query.time).ok()
        });
        self.outbox.send(News::Answer(found.unwrap_or_default(), query.question.intent()));
        self.end_activity();
        self.outbox.ctx.request_repaint();
    }

    fn advance_survey(&mut self) {
        let outcome = self.growth.as_mut().map(|growth| self.survey.advance(growth, &self.time));
        self.end_activity();
        match outcome {
            Some(Ok(Some(news))) => self.outbox.show(news),
            Some(Ok(None) | Err(Halt::Cancelled)) => {}
            // No step can be shown.
            Some(Err(_)) | None => self.survey = Survey::Finished,
        }
    }

    /// Does the work of one state, and gives the next.
    fn advance(&mut self, state: State) -> State {
        if let State::Loading(task) = &state {
            self.load(&task.request);
        }
        let Some(mut growth) = self.growth.take() else { return State::Idle };
        let next = match state {
            State::Idle => State::Idle,
            State::Loading(task) => self.begin_task(&mut growth, task),
            State::Framing(task) => match self.send_hull(&mut growth) {
                Ok(()) => State::Growing(task),
                Err(halt) => after_halt(&halt, State::Framing(task)),
            },
            State::Growing(task) => match growth.plant(&task, &self.time) {
                Ok(calm) => {
                    self.send_plant(&calm, &task);
                    State::Detailing(task, calm)
                }
                Err(halt) => after_halt(&halt, State::Growing(task)),
            },
            State::Detailing(task, calm) => match task.request.focus.details(&mut growth.timeline, calm.time) {
                Ok(details) => {
                    self.outbox.send(News::Details(details));
                    self.grown_at = self.time.now();
                    State::Rehearsing(task, calm)
                }
                Err(halt) => after_halt(&halt, State::Detailing(task, calm)),
            },
            State::Rehearsing(task, calm) => match self.rehearse(&mut growth, &task, &calm) {
                Ok(()) => {
                    self.served = Some((task.request, calm));
                    State::Idle
                }
                Err(halt) => after_halt(&halt, State::Rehearsing(task, calm)),
            },
        };
        self.growth = Some(growth);
        next
    }

    fn load(&mut self, request: &Request) {
        let source = &request.source;
        let previous = self.source.replace(source.clone());
        if previous.as_ref().is_some_and(|previous| Arc::ptr_eq(previous, source)) {
            return;
        }
        if previous.is_none_or(|previous| previous.document != source.document) {
            self.outbox.document = source.document;
            self.growth = None;
            self.survey = Survey::Finished;
            self.has_hull = false;
            self.served = None;
            self.rehearsed = None;
            self.breeze = Breeze::default();
        }
        let loaded = load(&source.files, &source.path, &source.options);
        if let Some(model) = &loaded.model {
            let step_limit = source.options.limits.steps;
            let mut growth = Growth::new(
                model,
                step_limit,
                self.time_slice,
                request.colouring,
                self.shared.clone(),
                self.outbox.clone(),
            );
            if let Some(earlier) = self.growth.take() {
                growth.take_over(earlier);
            }
            self.note_change(&mut growth);
            self.growth = Some(growth);
        }
        self.outbox.show(News::Loaded(loaded));
    }

    /// The model or its events have changed, and with them the plant's whole life.
    fn note_change(&mut self, growth: &mut Growth) {
        self.revision += 1;
        growth.revision = self.revision;
        self.survey = Survey::Counting;
    }

    fn begin_task(&mut self, growth: &mut Growth, task: Task) -> State {
        let request = &task.request;
        if let Some((last, calm)) = self.served.take()
            && last.is_for_same_growth(request)
            && last.focus == request.focus
        {
            self.send_plant(&calm, &task);
            return State::Rehearsing(task, calm);
        }
        if growth.colouring != request.colouring {
            growth.set_colouring(request.colouring);
            self.survey.prepare_frames_again(growth);
        }
        if growth.events != request.events {
            growth.set_events(request.events.clone());
            self.note_change(growth);
        }
        if self.has_hull { State::Growing(task) } else { State::Framing(task) }
    }

    fn send_hull(&mut self, growth: &mut Growth) -> Result<(), Halt> {
        growth.derive(growth.finished_time(), &self.time)?;
        let (_, scene) = growth.scene(growth.finished_time())?;
        self.outbox.send(News::Hull(Box::new(Hull::of(&scene))));
        self.has_hull = true;
        Ok(())
    }

    /// Sends the plant as it is at the task's moment. This is the only place where the wind moves it.
    fn send_plant(&mut self, calm: &Plant, task: &Task) {
        let request = &task.request;
        let mut plant = Plant { edition: task.edition, preview_moment: request.preview_moment, ..calm.clone() };
        match request.weather {
            Some(weather) => {
                let time = request.preview_moment.map_or(calm.time, |moment| moment.time);
                let rehearsal = self.rehearsed.as_ref().and_then(|rehearsed| rehearsed.rehearsal.as_ref());
                let followed = rehearsal.map(|rehearsal| rehearsal.spheres(time)).unwrap_or_default();
                let swayed = self.breeze.sway(calm.scene.clone(), weather, &followed);
                plant.scene = swayed.calm;
                plant.sway = swayed.sway;
                plant.drifts = swayed.drifts;
            }
            None => self.breeze = Breeze::default(),
        }
        self.outbox.show(News::Plant(plant));
    }

    /// Makes a rehearsal, unless the last one still serves. The plant is then sent again, with its tracks' drifts.
    fn rehearse(&mut self, growth: &mut Growth, task: &Task, calm: &Plant) -> Result<(), Halt> {
        let Some(rehearsal_plan) = &task.request.rehearsal_plan else { return Ok(()) };
        if self
            .rehearsed
            .as_ref()
            .is_some_and(|last| last.rehearsal_plan == *rehearsal_plan && last.revision == growth.revision)
        {
            return Ok(());
        }
        let outcome = match Rehearsal::make(rehearsal_plan, &mut growth.timeline, &Monitor::new()) {
            Ok(rehearsal) => Ok(Arc::new(rehearsal)),
            Err(Halt::Fault(fault)) => Err(fault),
            Err(halt) => return Err(halt),
        };
        let rehearsal = outcome.as_ref().ok().cloned();
        self.rehearsed =
            Some(Rehearsed { rehearsal_plan: rehearsal_plan.clone(), revision: growth.revision, rehearsal });
        self.outbox.send(News::Rehearsal(outcome));
        self.send_plant(calm, task);
        Ok(())
    }
}

/// A state that was cancelled is tried again. A fault ends the task.
fn after_halt(halt: &Halt, state: State) -> State {
    if *halt == Halt::Cancelled { state } else { State::Idle }
}
