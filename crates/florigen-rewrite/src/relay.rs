//! Work in numbered pieces on every core, joined in order whichever thread finishes them when.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How far work may run ahead of joining, in pieces for each thread. It bounds the memory of those that wait.
const LEAD: usize = 8;

struct Desk<W, P> {
    /// The pieces joined so far; `None` while a thread is adding to them.
    whole: Option<W>,
    joined: usize,
    /// The pieces still to be handed out.
    left: std::ops::Range<usize>,
    waiting: BTreeMap<usize, P>,
    is_anyone_held_back: bool,
}

pub struct Relay<'a, W, P> {
    desk: Mutex<Desk<W, P>>,
    has_joined: Condvar,
    join: &'a (dyn Fn(&mut W, usize, P) + Sync),
}

impl<W: Send, P: Send> Relay<'_, W, P> {
    /// Runs `work` on this thread and on up to `helpers` others, and gives `whole` with every piece that they made.
    pub fn run(
        pieces: usize,
        helpers: usize,
        whole: W,
        join: impl Fn(&mut W, usize, P) + Sync,
        work: impl Fn(&Relay<'_, W, P>) + Sync,
    ) -> Option<W> {
        let desk = Desk {
            whole: Some(whole),
            joined: 0,
            left: 0..pieces,
            waiting: BTreeMap::new(),
            is_anyone_held_back: false,
        };
        let relay = Relay { desk: Mutex::new(desk), has_joined: Condvar::new(), join: &join };
        let work = || {
            let _leaving = Leaving(&relay);
            work(&relay);
        };
        // This thread works too, so that a short job does not wait for others to wake.
        match helpers {
            0 => work(),
            _ => rayon::in_place_scope(|scope| {
                (1..rayon::current_num_threads()).take(helpers).for_each(|_| scope.spawn(|_| work()));
                work();
            }),
        }
        relay.desk.into_inner().unwrap_or_else(PoisonError::into_inner).whole
    }
}

impl<W, P> Relay<'_, W, P> {
    fn desk(&self) -> MutexGuard<'_, Desk<W, P>> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The number of the next piece to make.
    pub fn take(&self) -> Option<usize> {
        let is_far_ahead = |desk: &mut Desk<W, P>| {
            let waiting = if desk.left.is_empty() { 0 } else { desk.waiting.len() };
            let is_far = waiting >= LEAD && waiting >= LEAD * rayon::current_num_threads();
            desk.is_anyone_held_back |= is_far;
            is_far
        };
        self.has_joined.wait_while(self.desk(), is_far_ahead).unwrap_or_else(PoisonError::into_inner).left.next()
    }

    /// Hands out no more pieces.
    pub fn stop(&self) {
        let mut desk = self.desk();
        desk.left = 0..0;
        self.release(&mut desk);
    }

    /// If it is not this piece's turn, whoever brings that turn about joins it.
    pub fn hand_in(&self, number: usize, piece: P) {
        let mut desk = self.desk();
        desk.waiting.insert(number, piece);
        if let Some(whole) = desk.whole.take() {
            self.join_waiting(desk, whole);
        }
    }

    /// The whole, if it is this piece's turn already. Its maker adds to it directly, and then gives it back.
    pub fn borrow(&self, number: usize) -> Option<W> {
        let mut desk = self.desk();
        (desk.joined == number).then(|| desk.whole.take())?
    }

    pub fn give_back(&self, whole: W) {
        let mut desk = self.desk();
        desk.joined += 1;
        self.join_waiting(desk, whole);
    }

    fn join_waiting<'a>(&'a self, mut desk: MutexGuard<'a, Desk<W, P>>, mut whole: W) {
        while let turn = desk.joined
            && let Some(piece) = desk.waiting.remove(&turn)
        {
            if desk.waiting.len() <= LEAD / 2 {
                self.release(&mut desk);
            }
            drop(desk);
            (self.join)(&mut whole, turn, piece);
            desk = self.desk();
            desk.joined += 1;
        }
        desk.whole = Some(whole);
        self.release(&mut desk);
    }

    /// Waking costs a system call even if nobody sleeps.
    fn release(&self, desk: &mut Desk<W, P>) {
        if std::mem::take(&mut desk.is_anyone_held_back) {
            self.has_joined.notify_all();
        }
    }
}

/// Keeps the other threads from waiting for ever for a piece whose maker has panicked.
struct Leaving<'a, 'b, W, P>(&'a Relay<'b, W, P>);

impl<W, P> Drop for Leaving<'_, '_, W, P> {
    fn drop(&mut self) {
        self.0.stop();
    }
}
