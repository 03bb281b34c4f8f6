//! Waking the event loop while the system keeps it from waking itself.
//!
//! While a title bar is dragged or its menu is open, Windows runs a loop of its own. It still delivers events, but
//! winit then has no timer and never says that it is about to wait. So a thread sends an event when work is overdue.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::system::mailbox::Mailbox;

/// Time for the usual loop to do the work, and for input to be delivered: Windows gives that only after sent events.
const GRACE: Duration = Duration::from_millis(4);

#[derive(Clone, Copy, Default, PartialEq)]
struct Setting {
    rings_at: Option<Instant>,
    is_closed: bool,
}

pub(super) struct Alarm(Arc<Mailbox<Setting>>);

impl Alarm {
    pub fn new(ring: impl Fn() + Send + 'static) -> Alarm {
        let setting = Arc::<Mailbox<Setting>>::default();
        let watched = setting.clone();
        crate::system::threads::spawn("alarm", move || watch(&watched, ring));
        Alarm(setting)
    }

    /// It rings once, a little after the work is due, unless it is set again before that.
    pub fn set(&self, due: Option<Instant>) {
        self.0.post(|setting| setting.rings_at = due.map(|due| due + GRACE));
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        self.0.post(|setting| setting.is_closed = true);
    }
}

fn watch(mailbox: &Mailbox<Setting>, ring: impl Fn()) {
    loop {
        let known = *mailbox.lock();
        if known.is_closed {
            return;
        }
        let patience = known.rings_at.map(|time| time.saturating_duration_since(Instant::now()));
        let mut setting = mailbox.wait(patience, |setting| *setting != known);
        if setting.rings_at.take_if(|time| *time <= Instant::now()).is_some() {
            drop(setting);
            ring();
        }
    }
}

#[test]
fn an_alarm_rings_once_for_its_latest_setting_and_never_early() {
    let (sender, rings) = std::sync::mpsc::channel();
    let alarm = Alarm::new(move || sender.send(Instant::now()).unwrap());
    for _ in 0..3 {
        alarm.set(Some(Instant::now() + Duration::from_secs(3600)));
        let due = Instant::now() + Duration::from_millis(20);
        alarm.set(Some(due));
        assert!(rings.recv_timeout(Duration::from_secs(120)).unwrap() >= due + GRACE);
    }
    drop(alarm);
    assert_eq!(rings.iter().count(), 0);
}
