//! Asking for plants, which a worker loads and grows.
//!
//! Only the latest request matters, so a new one replaces one that is still waiting. Work on an earlier request may go
//! on for a short time, and is then cancelled.

mod growth;
mod messages;
mod survey;
#[cfg(test)]
mod tests;
mod worker;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use egui::mutex::Mutex;
use florigen_growth::Cancel;

use self::messages::Outbox;
pub(crate) use self::messages::{News, Plant, PreviewMoment, Request, Source};
use self::worker::GrowingWorker;
use crate::focus::Question;
use crate::polling::{Driver, Host, TimeSource, Timestamp};

pub(crate) const THUMBNAILS: usize = 12;
/// Work that is out of date may still finish within this time, or a dragged slider would show nothing.
const EDIT_GRACE: Duration = Duration::from_millis(120);
const SCRUB_GRACE: Duration = Duration::from_millis(600);

/// A request, with the edition that its plant will carry.
struct Task {
    request: Request,
    edition: u64,
}

/// A question, with the revision and time of the plant that it is about.
struct Query {
    revision: u64,
    time: f64,
    question: Question,
}

/// What the worker is busy with.
struct Activity {
    started: Timestamp,
    source: Arc<Source>,
    /// Whether it is a part of the survey, which nobody is waiting for.
    is_survey: bool,
    /// Whether a newer request has waited long enough, so that this work should be given up.
    is_outdated: bool,
}

/// What the handle and the worker share.
#[derive(Default)]
struct Shared {
    waiting: Option<Task>,
    queries: VecDeque<Query>,
    activity: Option<Activity>,
    /// Stops the poll that is under way.
    cancel: Cancel,
    /// The step that is being derived.
    step: u32,
    is_closed: bool,
}

/// The window's handle on the worker.
pub(crate) struct Grower {
    shared: Arc<Mutex<Shared>>,
    driver: Box<dyn Driver>,
    time: TimeSource,
    /// Each item comes with the number of its document.
    pub news: Receiver<(u64, News)>,
    last_request: Option<Request>,
    edition: u64,
}

impl Grower {
    pub fn new(ctx: &egui::Context, host: &dyn Host) -> Self {
        let shared = Arc::<Mutex<Shared>>::default();
        let time = host.time_source();
        let (sender, news) = mpsc::channel();
        let outbox = Outbox { sender, ctx: ctx.clone(), document: 0 };
        let worker = GrowingWorker::new(shared.clone(), outbox, time.clone(), host.time_slice());
        let driver = host.drive("grower", Box::new(worker));
        Self { shared, driver, time, news, last_request: None, edition: 0 }
    }

    /// Asks for a plant, and cancels work that has been out of date for long enough. It is called in every frame.
    ///
    /// It gives the plant's edition, a number that changes with the text, settings, events, time and wind.
    pub fn request(&mut self, request: Request) -> u64 {
        let for_same_plant = self.last_request.replace(request.clone()).filter(|last| last.is_for_same_plant(&request));
        self.edition += u64::from(for_same_plant.is_none());
        if for_same_plant
            .is_none_or(|last| last.focus != request.focus || last.rehearsal_plan != request.rehearsal_plan)
        {
            self.shared.lock().waiting = Some(Task { request, edition: self.edition });
            self.driver.wake();
        }
        self.cancel_outdated_work();
        self.edition
    }

    fn cancel_outdated_work(&self) {
        let shared = &mut *self.shared.lock();
        let Some(waiting) = &shared.waiting else { return };
        let Some(activity) = &mut shared.activity else { return };
        let grace = if Arc::ptr_eq(&activity.source, &waiting.request.source) { SCRUB_GRACE } else { EDIT_GRACE };
        if self.time.since(activity.started) > grace {
            activity.is_outdated = true;
            shared.cancel.cancel();
        }
    }

    /// Each question gets one [`News::Answer`], in the order of asking.
    pub fn ask(&self, plant: &Plant, question: Question) {
        self.shared.lock().queries.push_back(Query { revision: plant.revision, time: plant.time, question });
        self.driver.wake();
    }

    /// While a plant is awaited: how long it has taken, and the step being derived.
    pub fn progress(&self) -> Option<(Duration, u32)> {
        let shared = self.shared.lock();
        let activity = shared.activity.as_ref();
        let elapsed = activity.map_or(Duration::ZERO, |activity| self.time.since(activity.started));
        let is_awaited = shared.waiting.is_some()
            || !shared.queries.is_empty()
            || activity.is_some_and(|activity| !activity.is_survey);
        is_awaited.then_some((elapsed, shared.step))
    }
}

/// It does not wait for the worker, since loading a model cannot be cancelled.
impl Drop for Grower {
    fn drop(&mut self) {
        let mut shared = self.shared.lock();
        shared.is_closed = true;
        shared.cancel.cancel();
        drop(shared);
        self.driver.wake();
    }
}
