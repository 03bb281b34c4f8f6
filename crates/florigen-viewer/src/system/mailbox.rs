//! A value that one thread changes, and another waits for.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

#[derive(Default)]
pub(super) struct Mailbox<T> {
    content: Mutex<T>,
    changed: Condvar,
}

impl<T> Mailbox<T> {
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.content.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn post(&self, change: impl FnOnce(&mut T)) {
        change(&mut self.lock());
        self.changed.notify_all();
    }

    /// Waits until the content is `ready`, or until the timeout has passed.
    pub fn wait(&self, timeout: Option<Duration>, ready: impl Fn(&T) -> bool) -> MutexGuard<'_, T> {
        let waiting = |content: &mut T| !ready(content);
        match timeout {
            Some(timeout) => {
                self.changed.wait_timeout_while(self.lock(), timeout, waiting).unwrap_or_else(PoisonError::into_inner).0
            }
            None => self.changed.wait_while(self.lock(), waiting).unwrap_or_else(PoisonError::into_inner),
        }
    }
}
