//! A host for tests. It has no threads, and its time passes only when a test says so.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use egui::mutex::Mutex;

use super::{Driver, Host, NextPoll, TimeSource, Timestamp, Worker};

pub(crate) const TIME_SLICE: Duration = Duration::from_millis(15);
/// A worker that is still busy after so many polls will never rest.
const MOST_POLLS: usize = 100_000;

#[derive(Default)]
struct Time {
    now: Timestamp,
    passing_per_look: Duration,
}

#[derive(Default)]
struct Driven {
    worker: RefCell<Option<Box<dyn Worker>>>,
    /// When the worker should next be polled. `None` is when it is woken.
    due: Cell<Option<Timestamp>>,
    time_per_slice: Cell<Duration>,
}

/// Drives one worker. Like a real host, it polls only when it was asked to, so a forgotten wake fails a test.
#[derive(Clone, Default)]
pub(crate) struct ByHand {
    time: Arc<Mutex<Time>>,
    driven: Rc<Driven>,
}

impl ByHand {
    pub fn now(&self) -> Timestamp {
        self.time.lock().now
    }

    pub fn pass_time(&self, duration: Duration) {
        self.time.lock().now += duration;
    }

    /// Makes all work seem slow, by letting so much time pass whenever anyone asks what the time is.
    pub fn pass_time_at_each_look(&self, duration: Duration) {
        self.time.lock().passing_per_look = duration;
    }

    /// Lets so much time pass whenever the worker waits for its device.
    pub fn set_device_time(&self, duration: Duration) {
        self.driven.time_per_slice.set(duration);
    }

    /// When the worker has asked to be polled, if it has.
    pub fn due(&self) -> Option<Timestamp> {
        self.driven.due.get()
    }

    pub fn has_worker(&self) -> bool {
        self.driven.worker.borrow().is_some()
    }

    /// Polls the worker once if that is due, and says whether it was.
    pub fn poll(&self) -> bool {
        let mut worker = self.driven.worker.borrow_mut();
        let is_due = self.due().is_some_and(|due| due <= self.now());
        let Some(next) = worker.as_mut().filter(|_| is_due).map(|worker| worker.poll()) else { return false };
        self.driven.due.set(match next {
            NextPoll::Now => Some(self.now()),
            NextPoll::At(time) => Some(time),
            NextPoll::WhenWoken => None,
            NextPoll::AfterDevice(gpu) => {
                // The worker finds out about a failure by itself.
                _ = gpu.wait_until_idle();
                self.pass_time(self.driven.time_per_slice.get());
                Some(self.now())
            }
            NextPoll::Never => {
                *worker = None;
                None
            }
        });
        true
    }

    /// Polls until the worker asks for a later time, or to be woken.
    pub fn poll_while_due(&self) {
        assert!((0..MOST_POLLS).any(|_| !self.poll()), "the worker never pauses");
    }

    /// Polls, and lets time pass, until the worker has nothing left to do.
    pub fn poll_until_idle(&self) {
        for _ in 0..MOST_POLLS {
            let Some(due) = self.due() else { return };
            self.pass_time(due.saturating_sub(self.now()));
            self.poll();
        }
        panic!("the worker never rests");
    }
}

impl Host for ByHand {
    fn time_source(&self) -> TimeSource {
        let time = self.time.clone();
        TimeSource::new(move || {
            let time = &mut *time.lock();
            time.now += time.passing_per_look;
            time.now
        })
    }

    fn time_slice(&self) -> Duration {
        TIME_SLICE
    }

    fn drive(&self, _name: &str, worker: Box<dyn Worker>) -> Box<dyn Driver> {
        self.driven.worker.replace(Some(worker));
        self.wake();
        Box::new(self.clone())
    }
}

impl Driver for ByHand {
    fn wake(&self) {
        if self.has_worker() {
            self.driven.due.set(Some(self.now()));
        }
    }

    fn join(&mut self) {
        self.poll();
        assert!(!self.has_worker() || std::thread::panicking(), "a worker that is closed must stop at its next poll");
    }
}
