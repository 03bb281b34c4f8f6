//! The state machine that draws: quickly while things move, in full when they rest, and thumbnails in between.
//!
//! ```text
//! Idle → Planning → Submitting → Timing → Reviewing → Idle
//!           ↑           ↑                     │
//!           │           └─────────────────────┤  for the next slice
//!           └─────────────────────────────────┘  to begin again with less effort
//! ```
//!
//! A poll does the work of one state, so a picture can be given up after any slice. `Submitting` and `Timing` are
//! entered with [`NextPoll::AfterDevice`], and the time between those two polls is the device's time for the slice.

use std::sync::Arc;
use std::time::Duration;

use egui::mutex::Mutex;
use florigen_growth::Scene;
use florigen_render::internal::least_triangles;
use florigen_render::{Error, Picture};

use super::adaptive_quality::{AdaptiveQuality, TimeBudget};
use super::copies::{CoarseCopy, SimplifiedCopy};
use super::device::{Device, PartialPicture};
use super::{OpenRenderer, Order, Painted, Painting, Shared, USUAL_DISPLAY_PERIOD};
use crate::polling::{NextPoll, TimeSource, Timestamp, Worker};

/// The picture is drawn in full when no order has come for so long.
pub(super) const STILL_AFTER: Duration = Duration::from_millis(250);
/// A picture that is out of date may still finish within this time, or a dragged slider would show nothing.
const GRACE: Duration = Duration::from_millis(150);
/// A moving picture that takes this many times its budget is begun again with less effort.
const OVERDUE: u32 = 6;
/// If the picture at rest takes no longer, a change of tint goes straight to it, with no rough one between.
const QUICK_REFINING: Duration = Duration::from_millis(400);
/// While a plant plays, a thumbnail gets a turn this often.
const THUMBNAIL_INTERVAL: Duration = Duration::from_millis(120);

enum State {
    /// There is no task.
    Idle,
    /// Choose how much of the plant to draw, upload that, and plan the passes.
    Planning(Task),
    /// The device's queue is empty, so send it the next slice.
    Submitting(Task, PartialPicture),
    /// The device has done the slice that was sent at this time, so note how long that took.
    Timing(Task, PartialPicture, Timestamp),
    /// Deliver the picture if it is complete, and otherwise decide whether to go on.
    Reviewing(Task, PartialPicture),
}

struct Task {
    kind: TaskKind,
    started: Timestamp,
}

enum TaskKind {
    /// A picture with as much effort as the device can afford while things move. The number is that of the whole
    /// plant's triangles.
    Moving(Order, usize),
    /// The picture just as it was ordered.
    Refining(Order),
    Thumbnail(usize, Arc<Scene>, Picture),
}

/// The order on show, while a better picture of it is owed.
struct Unrefined {
    order: Order,
    due: Timestamp,
}

/// The worker's end of what it shares with the handle.
struct Inbox {
    shared: Arc<Mutex<Shared>>,
    ctx: egui::Context,
    time: TimeSource,
    /// The handle's count when the task in hand was taken.
    withdrawals: u64,
}

impl Inbox {
    /// Whether a task should be given up. `is_plant_large` says that moving pictures need a coarse copy.
    fn outdates(&self, task: &Task, is_plant_large: bool) -> bool {
        let age = self.time.since(task.started);
        let shared = self.shared.lock();
        if shared.is_closed || shared.withdrawals != self.withdrawals {
            return true;
        }
        let newer = shared.plant.as_ref();
        match task.kind {
            // A much smaller plant will be quicker than the rest of this one. Any other would be as slow again.
            TaskKind::Moving(_, triangles) => {
                age > GRACE && newer.is_some_and(|newer| least_triangles(&newer.scene) < triangles / 2)
            }
            // A very large plant may take a minute, for which the filmstrip should not show an earlier text.
            TaskKind::Refining(_) if is_plant_large && !shared.thumbnails.is_empty() => true,
            TaskKind::Refining(_) => newer.is_some_and(|newer| newer.has_moved || age > QUICK_REFINING),
            TaskKind::Thumbnail(..) => false,
        }
    }

    fn deliver(&self, add: impl FnOnce(&mut Painted)) {
        let mut shared = self.shared.lock();
        if shared.withdrawals == self.withdrawals {
            add(&mut shared.painted);
        }
        drop(shared);
        self.ctx.request_repaint();
    }
}

pub(super) struct PaintingWorker {
    inbox: Inbox,
    state: State,
    open_renderer: OpenRenderer,
    /// It is opened for the first task, and again for the next task after a failure.
    device: Option<Device>,
    /// What the last moving pictures have taught.
    adaptive: Option<AdaptiveQuality>,
    /// The display period that `adaptive` was made for.
    display_period: Duration,
    unrefined: Option<Unrefined>,
    /// Whether the picture on show is refined, and was quick to draw.
    refines_quickly: bool,
    last_thumbnail: Timestamp,
    moving_copy: CoarseCopy,
    resting_copy: CoarseCopy,
    simplified_copy: SimplifiedCopy,
}

impl Worker for PaintingWorker {
    fn poll(&mut self) -> NextPoll {
        if self.inbox.shared.lock().is_closed {
            return NextPoll::Never;
        }
        let outcome = match std::mem::replace(&mut self.state, State::Idle) {
            State::Idle => return self.find_work(),
            state => self.advance(state),
        };
        self.state = outcome.unwrap_or_else(|error| self.fail(error));
        match (&self.state, &self.device) {
            (State::Submitting(..) | State::Timing(..), Some(device)) => NextPoll::AfterDevice(device.gpu().clone()),
            (State::Idle, _) => {
                let mut shared = self.inbox.shared.lock();
                shared.is_drawing_plant = false;
                shared.refining = None;
                NextPoll::Now
            }
            _ => NextPoll::Now,
        }
    }
}

impl PaintingWorker {
    pub fn new(shared: Arc<Mutex<Shared>>, ctx: egui::Context, time: TimeSource, open_renderer: OpenRenderer) -> Self {
        Self {
            last_thumbnail: time.now(),
            inbox: Inbox { shared, ctx, time, withdrawals: 0 },
            state: State::Idle,
            open_renderer,
            device: None,
            adaptive: None,
            display_period: USUAL_DISPLAY_PERIOD,
            unrefined: None,
            refines_quickly: false,
            moving_copy: CoarseCopy::default(),
            resting_copy: CoarseCopy::default(),
            simplified_copy: SimplifiedCopy::default(),
        }
    }

    fn is_plant_large(&self) -> bool {
        self.moving_copy.copy().is_some()
    }

    fn forget_plant(&mut self) {
        self.unrefined = None;
        self.adaptive = None;
        self.moving_copy = CoarseCopy::default();
        self.resting_copy = CoarseCopy::default();
    }

    fn fail(&mut self, error: Error) -> State {
        self.device = None;
        self.forget_plant();
        self.inbox.shared.lock().thumbnails.clear();
        self.inbox.deliver(|painted| painted.failure = Some(error));
        State::Idle
    }

    fn find_work(&mut self) -> NextPoll {
        let now = self.inbox.time.now();
        let withdrawals = self.inbox.shared.lock().withdrawals;
        if std::mem::replace(&mut self.inbox.withdrawals, withdrawals) != withdrawals {
            self.forget_plant();
        }
        let mut shared = self.inbox.shared.lock();
        if shared.withdrawals != withdrawals {
            return NextPoll::Now;
        }
        if shared.is_paused {
            return NextPoll::WhenWoken;
        }

        let refining_due = self.unrefined.as_ref().map(|unrefined| unrefined.due);
        let is_thumbnails_turn = match shared.plant {
            Some(_) => refining_due.is_some() && now > self.last_thumbnail + THUMBNAIL_INTERVAL,
            None => refining_due.is_none() || self.is_plant_large(),
        };
        let has_work = match shared.plant {
            // No picture is drawn until the window has taken the last, since the display could not show both.
            Some(_) => shared.painted.plant.is_none(),
            None => is_thumbnails_turn && !shared.thumbnails.is_empty(),
        };
        if !has_work && refining_due.is_none_or(|due| now < due) {
            return refining_due.map_or(NextPoll::WhenWoken, NextPoll::At);
        }

        let kind = if is_thumbnails_turn && let Some((index, (scene, picture))) = shared.thumbnails.pop_first() {
            TaskKind::Thumbnail(index, scene, picture)
        } else if let Some(order) = shared.plant.take() {
            shared.is_drawing_plant = true;
            drop(shared);
            let was_refined = self.unrefined.take().is_none();
            if was_refined && self.refines_quickly && !order.has_moved {
                TaskKind::Refining(order)
            } else {
                let triangles = least_triangles(&order.scene);
                TaskKind::Moving(order, triangles)
            }
        } else if let Some(unrefined) = self.unrefined.take() {
            TaskKind::Refining(unrefined.order)
        } else {
            return NextPoll::WhenWoken;
        };
        self.state = State::Planning(Task { kind, started: now });
        NextPoll::Now
    }

    /// Does the work of one state, and gives the next.
    fn advance(&mut self, state: State) -> Result<State, Error> {
        let mut device = match self.device.take() {
            Some(device) => device,
            None => Device::new((self.open_renderer)()?),
        };
        let next = match state {
            State::Idle => State::Idle,
            State::Planning(task) => match self.plan(&mut device, &task)? {
                Some(partial) => State::Submitting(task, partial),
                None => self.give_up(task),
            },
            State::Submitting(task, mut partial) => {
                let sent_at = self.inbox.time.now();
                device.submit_slice(&mut partial)?;
                State::Timing(task, partial, sent_at)
            }
            State::Timing(task, mut partial, sent_at) => {
                device.finish_slice(&mut partial, self.inbox.time.since(sent_at))?;
                State::Reviewing(task, partial)
            }
            State::Reviewing(task, partial) if partial.is_complete() => self.finish(task, partial),
            State::Reviewing(task, partial) => self.review(task, partial),
        };
        self.device = Some(device);
        Ok(next)
    }

    /// `None` if the task went out of date while a coarse copy was being made.
    fn plan(&mut self, device: &mut Device, task: &Task) -> Result<Option<PartialPicture>, Error> {
        let is_plant_large = self.is_plant_large();
        match &task.kind {
            TaskKind::Moving(order, triangles) => {
                self.refines_quickly = false;
                self.resting_copy.forget_unless_for(&order.scene);
                let effort = self.adaptive_quality(device, order, *triangles).effort();
                let most_triangles = effort.triangles.min(device.most_triangles(&order.scene));
                let is_outdated = || self.inbox.outdates(task, is_plant_large);
                let Some(mut scene) = self.moving_copy.within(most_triangles, &order.scene, &is_outdated) else {
                    return Ok(None);
                };
                let picture = effort.applied_to(&order.picture);
                if !self.is_plant_large() {
                    scene = self.simplified_copy.of(scene, &picture);
                }
                let image = device.reused_image(picture.size)?;
                device.begin(&scene, &picture, image).map(Some)
            }
            TaskKind::Refining(order) => {
                self.refines_quickly = false;
                self.inbox.shared.lock().refining = Some(0.0);
                let most_triangles = device.most_triangles(&order.scene);
                let is_outdated = || self.inbox.outdates(task, is_plant_large);
                let Some(scene) = self.resting_copy.within(most_triangles, &order.scene, &is_outdated) else {
                    return Ok(None);
                };
                let image = device.reused_image(order.picture.size)?;
                device.begin(&scene, &order.picture, image).map(Some)
            }
            TaskKind::Thumbnail(_, scene, picture) => {
                let image = device.new_image(picture.size)?;
                device.begin(scene, picture, image).map(Some)
            }
        }
    }

    /// What has been learnt is kept, unless the user's choice of quality, the display or the plant has changed.
    fn adaptive_quality(&mut self, device: &Device, order: &Order, triangles: usize) -> &AdaptiveQuality {
        let period = self.inbox.shared.lock().display_period.unwrap_or(USUAL_DISPLAY_PERIOD);
        let is_same_display = std::mem::replace(&mut self.display_period, period) == period;
        self.adaptive.take_if(|known| !is_same_display || known.chosen != order.quality || !known.suits(triangles));
        let budget = if device.is_software() { TimeBudget::SOFTWARE } else { TimeBudget::card(period) };
        self.adaptive.get_or_insert_with(|| AdaptiveQuality::new(budget, order.quality))
    }

    /// Decides what follows a slice that was not the last.
    fn review(&mut self, task: Task, partial: PartialPicture) -> State {
        if let TaskKind::Moving(_, triangles) = task.kind
            && let Some(adaptive) = &mut self.adaptive
            && let Some(took) = partial.device_time
            && took > OVERDUE * adaptive.budget.slowest
            && adaptive.can_ease(triangles)
        {
            adaptive.ease(took.div_f32(partial.share().max(0.01)), triangles);
            let has_newer_order = self.inbox.shared.lock().plant.is_some();
            let is_outdated = has_newer_order || self.inbox.outdates(&task, self.is_plant_large());
            return if is_outdated { self.give_up(task) } else { State::Planning(task) };
        }
        if let TaskKind::Refining(_) = task.kind {
            self.inbox.shared.lock().refining = Some(partial.share());
        }
        let is_outdated = self.inbox.outdates(&task, self.is_plant_large());
        if is_outdated { self.give_up(task) } else { State::Submitting(task, partial) }
    }

    fn give_up(&mut self, task: Task) -> State {
        if let TaskKind::Refining(order) = task.kind {
            self.refine_later(order);
        }
        State::Idle
    }

    fn refine_later(&mut self, order: Order) {
        self.unrefined = Some(Unrefined { order, due: self.inbox.time.now() + STILL_AFTER });
    }

    /// Delivers a complete picture, and learns from how long it took.
    fn finish(&mut self, task: Task, partial: PartialPicture) -> State {
        let PartialPicture { image, device_time, quality, .. } = partial;
        let took = self.inbox.time.since(task.started);
        let coarse_copy = self.moving_copy.copy().cloned();
        match task.kind {
            TaskKind::Moving(order, triangles) => {
                if let Some((adaptive, device_time)) = self.adaptive.as_mut().zip(device_time) {
                    adaptive.note(device_time, triangles);
                }
                let is_coarse = coarse_copy.is_some();
                let is_final = !is_coarse && quality == order.picture.quality && image.size() == order.picture.size;
                let painting = Painting { image, edition: order.edition, took, is_coarse, is_final, coarse_copy };
                if !is_final {
                    self.refine_later(order);
                }
                self.inbox.deliver(|painted| painted.plant = Some(painting));
            }
            TaskKind::Refining(order) => {
                self.refines_quickly = device_time.is_none_or(|device_time| device_time < QUICK_REFINING);
                let is_coarse = self.resting_copy.copy().is_some();
                let painting = Painting { image, edition: order.edition, took, is_coarse, is_final: true, coarse_copy };
                self.inbox.deliver(|painted| painted.plant = Some(painting));
            }
            TaskKind::Thumbnail(index, ..) => {
                self.last_thumbnail = self.inbox.time.now();
                self.inbox.deliver(|painted| painted.thumbnails.push((index, image)));
            }
        }
        State::Idle
    }
}
