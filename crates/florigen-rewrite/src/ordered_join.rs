//! Work in numbered pieces on every core, joined in order whichever thread finishes them when.
//!
//! No thread is set aside for joining. A piece that is handed in before its turn waits; the thread that hands in the
//! missing piece joins that one and all that now follow it. So if pieces arrive as 1, 2, 0, the maker of 0 joins all
//! three, while the other threads go on to 3 and 4.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How far work may run ahead of joining, in pieces for each thread. It bounds the memory of those that wait.
const LEAD: usize = 8;

struct Progress<W, P> {
    /// The pieces joined so far; `None` while a thread is adding to them.
    whole: Option<W>,
    joined: usize,
    /// The pieces still to be handed out.
    left: std::ops::Range<usize>,
    waiting: BTreeMap<usize, P>,
    is_anyone_held_back: bool,
}

/// Hands out numbered pieces of work, and joins their results `P` in order into a whole `W`.
pub struct OrderedJoin<'a, W, P> {
    progress: Mutex<Progress<W, P>>,
    has_joined: Condvar,
    join: &'a (dyn Fn(&mut W, usize, P) + Sync),
}

impl<W: Send, P: Send> OrderedJoin<'_, W, P> {
    /// Runs `work` on this thread and on up to `helpers` others, and gives `whole` with every piece that they made.
    pub fn run(
        pieces: usize,
        helpers: usize,
        whole: W,
        join: impl Fn(&mut W, usize, P) + Sync,
        work: impl Fn(&OrderedJoin<'_, W, P>) + Sync,
    ) -> Option<W> {
        let progress = Progress {
            whole: Some(whole),
            joined: 0,
            left: 0..pieces,
            waiting: BTreeMap::new(),
            is_anyone_held_back: false,
        };
        let joiner = OrderedJoin { progress: Mutex::new(progress), has_joined: Condvar::new(), join: &join };
        let work = || {
            let _leaving = Leaving(&joiner);
            work(&joiner);
        };
        // This thread works too, so that a short job does not wait for others to wake.
        match helpers {
            0 => work(),
            _ => rayon::in_place_scope(|scope| {
                (1..rayon::current_num_threads()).take(helpers).for_each(|_| scope.spawn(|_| work()));
                work();
            }),
        }
        joiner.progress.into_inner().unwrap_or_else(PoisonError::into_inner).whole
    }
}

impl<W, P> OrderedJoin<'_, W, P> {
    fn progress(&self) -> MutexGuard<'_, Progress<W, P>> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The number of the next piece to make.
    pub fn take(&self) -> Option<usize> {
        let is_far_ahead = |progress: &mut Progress<W, P>| {
            let waiting = if progress.left.is_empty() { 0 } else { progress.waiting.len() };
            let is_far = waiting >= LEAD && waiting >= LEAD * rayon::current_num_threads();
            progress.is_anyone_held_back |= is_far;
            is_far
        };
        self.has_joined.wait_while(self.progress(), is_far_ahead).unwrap_or_else(PoisonError::into_inner).left.next()
    }

    /// Hands out no more pieces.
    pub fn stop(&self) {
        let mut progress = self.progress();
        progress.left = 0..0;
        self.release(&mut progress);
    }

    /// If it is not this piece's turn, whoever brings that turn about joins it.
    pub fn hand_in(&self, number: usize, piece: P) {
        let mut progress = self.progress();
        progress.waiting.insert(number, piece);
        if let Some(whole) = progress.whole.take() {
            self.join_waiting(progress, whole);
        }
    }

    /// The whole, if it is this piece's turn already. Its maker adds to it directly, and then gives it back.
    pub fn borrow(&self, number: usize) -> Option<W> {
        let mut progress = self.progress();
        (progress.joined == number).then(|| progress.whole.take())?
    }

    /// Returns the whole from [`Self::borrow`], with the borrower's piece added.
    pub fn give_back(&self, whole: W) {
        let mut progress = self.progress();
        progress.joined += 1;
        self.join_waiting(progress, whole);
    }

    fn join_waiting<'a>(&'a self, mut progress: MutexGuard<'a, Progress<W, P>>, mut whole: W) {
        while let turn = progress.joined
            && let Some(piece) = progress.waiting.remove(&turn)
        {
            if progress.waiting.len() <= LEAD / 2 {
                self.release(&mut progress);
            }
            drop(progress);
            (self.join)(&mut whole, turn, piece);
            progress = self.progress();
            progress.joined += 1;
        }
        progress.whole = Some(whole);
        self.release(&mut progress);
    }

    /// Waking costs a system call even if nobody sleeps.
    fn release(&self, progress: &mut Progress<W, P>) {
        if std::mem::take(&mut progress.is_anyone_held_back) {
            self.has_joined.notify_all();
        }
    }
}

/// Keeps the other threads from waiting for ever for a piece whose maker has panicked.
struct Leaving<'a, 'b, W, P>(&'a OrderedJoin<'b, W, P>);

impl<W, P> Drop for Leaving<'_, '_, W, P> {
    fn drop(&mut self) {
        self.0.stop();
    }
}
