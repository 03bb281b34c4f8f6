//! What a worker is, and what it needs from whoever runs it.
//!
//! The grower and the painter each have two halves. The window holds a handle, which leaves requests in shared memory
//! and never waits. The other half is a [`Worker`]: a state machine whose `poll` does one piece of work, and says when
//! to poll it again. A worker does not wait, sleep or start a thread, and it knows the time only from a [`TimeSource`].
//!
//! A [`Host`] does the rest. On a desktop it gives each worker a thread. A test polls them by hand, and a host with no
//! threads can poll them from its event loop.

#[cfg(test)]
pub(crate) mod by_hand;

use std::sync::Arc;
use std::time::Duration;

use florigen_render::internal::Gpu;

/// A moment, as the time since a [`TimeSource`] began to count.
pub(crate) type Timestamp = Duration;

/// Tells the time. It never goes backwards.
#[derive(Clone)]
pub(crate) struct TimeSource(Arc<dyn Fn() -> Timestamp + Send + Sync>);

impl TimeSource {
    pub fn new(now: impl Fn() -> Timestamp + Send + Sync + 'static) -> Self {
        Self(Arc::new(now))
    }

    pub fn now(&self) -> Timestamp {
        (self.0)()
    }

    pub fn since(&self, earlier: Timestamp) -> Duration {
        self.now().saturating_sub(earlier)
    }
}

/// When a worker should be polled again.
pub(crate) enum NextPoll {
    /// It has more to do.
    Now,
    /// At this time, or sooner if it is woken.
    At(Timestamp),
    /// It has nothing to do until it is woken.
    WhenWoken,
    /// When this device has done all that it was sent. The worker is timing the device, so nothing else should use
    /// the queue until a poll gives another answer.
    AfterDevice(Gpu),
    /// Its handle is gone.
    Never,
}

pub(crate) trait Worker: Send {
    /// Does one piece of work, if there is any.
    fn poll(&mut self) -> NextPoll;
}

/// Polls one worker whenever that asks for it.
pub(crate) trait Driver {
    /// Has the worker polled soon, because its handle has left something for it.
    fn wake(&self);

    /// Returns when the worker has answered [`NextPoll::Never`] and been dropped.
    fn join(&mut self);
}

pub(crate) trait Host {
    fn time_source(&self) -> TimeSource;

    /// How long one poll may go on deriving steps. Stopping wastes the start of the next step, so a host whose window
    /// runs meanwhile, and can cancel the poll, should allow any time.
    fn time_slice(&self) -> Duration;

    /// The name is for debuggers and profilers.
    fn drive(&self, name: &str, worker: Box<dyn Worker>) -> Box<dyn Driver>;
}
