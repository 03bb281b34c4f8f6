//! A recording or an export, running while the window goes on.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;

use florigen_growth::{Cancel, Diagnostic, Events, Halt, Model, Timeline};

use crate::system::mailbox::Mailbox;
use florigen_film::{Export, Film, Monitor, Progress, Still};

#[derive(Clone, Debug)]
pub(super) enum Task {
    Still(Still),
    Film(Film),
    Export(Export),
}

impl Task {
    pub fn path(&self) -> &PathBuf {
        match self {
            Task::Still(Still { path, .. }) | Task::Film(Film { path, .. }) | Task::Export(Export { path, .. }) => path,
        }
    }
}

#[derive(Default)]
struct Status {
    progress: Progress,
    outcome: Option<Result<(), Halt>>,
}

pub(super) struct Job {
    pub path: PathBuf,
    pub cancel: Cancel,
    status: Arc<Mailbox<Status>>,
    thread: Option<JoinHandle<()>>,
}

impl Job {
    pub fn start(task: Task, model: Arc<Model>, events: Arc<Events>, ctx: &egui::Context) -> Job {
        let path = task.path().clone();
        let cancel = Cancel::default();
        let status = Arc::<Mailbox<Status>>::default();
        let own_cancel = cancel.clone();
        let own_status = status.clone();
        let ctx = ctx.clone();
        let thread = florigen_film::threads::spawn("recorder", move || {
            let report = |progress| {
                own_status.lock().progress = progress;
                ctx.request_repaint_after(std::time::Duration::from_millis(200));
            };
            let mut timeline = Timeline::new(model);
            timeline.set_events(&events);
            let monitor = Monitor::new().with_cancel(own_cancel).on_progress(report).on_warning(print_warning);
            let outcome = match task {
                Task::Still(still) => still.render(&mut timeline, &monitor),
                Task::Film(film) => film.record(&mut timeline, &monitor),
                Task::Export(export) => export.write(&mut timeline, &monitor),
            };
            own_status.lock().outcome = Some(outcome);
            ctx.request_repaint();
        });
        if thread.is_none() {
            status.lock().outcome = Some(Err(Diagnostic::error("the system has no thread to spare").into()));
        }
        Job { path, cancel, status, thread }
    }

    pub fn progress(&self) -> Progress {
        self.status.lock().progress
    }

    pub fn take_outcome(&self) -> Option<Result<(), Halt>> {
        self.status.lock().outcome.take()
    }
}

fn print_warning(warning: Diagnostic) {
    _ = writeln!(std::io::stderr(), "warning: {}", warning.message);
}

/// Waits, so that a closing window leaves no half-written file.
impl Drop for Job {
    fn drop(&mut self) {
        self.cancel.cancel();
        _ = self.thread.take().map(JoinHandle::join);
    }
}
