//! Threads: one for each worker, and one for each long piece of work that is done in the background.

use std::sync::{Arc, LazyLock};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use florigen_growth::Diagnostic;
use florigen_render::Error;
use florigen_render::internal::Gpu;

use super::mailbox::Mailbox;
use crate::polling::{Driver, Host, NextPoll, TimeSource, Timestamp, Worker};

/// The time since this was first called.
pub(crate) fn now() -> Timestamp {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// Starts a thread, unless the system has none to spare.
pub(super) fn spawn<T: Send + 'static>(name: &str, work: impl FnOnce() -> T + Send + 'static) -> Option<JoinHandle<T>> {
    std::thread::Builder::new().name(name.to_owned()).spawn(work).ok()
}

/// One piece of work on a thread of its own. It goes on if this is dropped.
pub(crate) struct Background<T>(JoinHandle<T>);

impl<T: Send + 'static> Background<T> {
    pub fn start(name: &str, work: impl FnOnce() -> T + Send + 'static) -> Result<Self, Diagnostic> {
        spawn(name, work).map(Background).ok_or_else(|| Diagnostic::error("the system has no thread to spare"))
    }

    pub fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    /// Waits for the result, which is `None` if the work panicked.
    pub fn wait(self) -> Option<T> {
        self.0.join().ok()
    }
}

/// Frees a value that is too large to free within a frame.
pub(crate) fn drop_in_background(value: impl Send + 'static) {
    rayon::spawn(move || drop(value));
}

/// The host that gives each worker a thread.
pub(crate) struct Threads;

impl Host for Threads {
    fn time_source(&self) -> TimeSource {
        TimeSource::new(now)
    }

    fn time_slice(&self) -> Duration {
        Duration::MAX
    }

    fn drive(&self, name: &str, mut worker: Box<dyn Worker>) -> Box<dyn Driver> {
        let is_woken = Arc::<Mailbox<bool>>::default();
        let watched = is_woken.clone();
        let thread = spawn(name, move || run(&mut *worker, &watched));
        Box::new(ThreadDriver { is_woken, thread })
    }
}

struct ThreadDriver {
    is_woken: Arc<Mailbox<bool>>,
    thread: Option<JoinHandle<()>>,
}

impl Driver for ThreadDriver {
    fn wake(&self) {
        self.is_woken.post(|is_woken| *is_woken = true);
    }

    fn join(&mut self) {
        _ = self.thread.take().map(JoinHandle::join);
    }
}

fn run(worker: &mut dyn Worker, is_woken: &Mailbox<bool>) {
    let sleep_until_woken = |timeout| *is_woken.wait(timeout, |is_woken| *is_woken) = false;
    let mut next = NextPoll::Now;
    loop {
        match next {
            NextPoll::Now => {}
            NextPoll::At(time) => sleep_until_woken(Some(time.saturating_sub(now()))),
            NextPoll::WhenWoken => sleep_until_woken(None),
            NextPoll::AfterDevice(gpu) => {
                next = poll_in_turn(worker, &gpu);
                continue;
            }
            NextPoll::Never => return,
        }
        next = worker.poll();
    }
}

/// Keeps the window away from the device's queue for as long as the worker is waiting for that.
fn poll_in_turn(worker: &mut dyn Worker, gpu: &Gpu) -> NextPoll {
    // The worker learns of a failure when it next checks the device.
    let report = |error: Error| gpu.note_failure(&error);
    let _turn = gpu.take_turn();
    gpu.flush().unwrap_or_else(report);
    loop {
        gpu.wait_until_idle().unwrap_or_else(report);
        match worker.poll() {
            NextPoll::AfterDevice(_) => {}
            next => return next,
        }
    }
}
