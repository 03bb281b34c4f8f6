//! Running each worker on a thread of its own.

use std::sync::{Arc, LazyLock};
use std::thread::JoinHandle;
use std::time::Instant;

use florigen_film::threads::spawn;
use florigen_render::Error;
use florigen_render::internal::Gpu;

use super::mailbox::Mailbox;
use crate::polling::{Driver, Host, NextPoll, TimeSource, Timestamp, Worker};

/// The time since this was first called.
pub(crate) fn now() -> Timestamp {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// The host that gives each worker a thread.
pub(crate) struct Threads;

impl Host for Threads {
    fn time_source(&self) -> TimeSource {
        TimeSource::new(now)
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
