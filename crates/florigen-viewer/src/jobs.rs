//! A recording or an export, running while the window goes on.
//!
//! A job is one call of `florigen_film`, which runs its own threads and writes its own files. So it is done in the
//! background as a whole, and is not a worker that can be polled.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use egui::mutex::Mutex;
use florigen_film::{Export, Film, Monitor, Progress, Still};
use florigen_growth::{Cancel, Events, Halt, Model, Timeline};

use super::system::{Background, print_warning};

/// The progress bar moves no more often than this.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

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

    fn run(&self, timeline: &mut Timeline, monitor: &Monitor) -> Result<(), Halt> {
        match self {
            Task::Still(still) => still.render(timeline, monitor),
            Task::Film(film) => film.record(timeline, monitor),
            Task::Export(export) => export.write(timeline, monitor),
        }
    }
}

#[derive(Clone)]
pub(super) enum Status {
    Running(Progress),
    Finished(Result<(), Halt>),
}

pub(super) struct Job {
    pub path: PathBuf,
    pub cancel: Cancel,
    status: Arc<Mutex<Status>>,
    work: Option<Background<()>>,
}

impl Job {
    pub fn start(task: Task, model: Arc<Model>, events: Arc<Events>, ctx: &egui::Context) -> Job {
        let status = Arc::new(Mutex::new(Status::Running(Progress::default())));
        let cancel = Cancel::default();
        let mut job = Job { path: task.path().clone(), cancel: cancel.clone(), status: status.clone(), work: None };
        let ctx = ctx.clone();
        let work = move || {
            let report = |progress| {
                *status.lock() = Status::Running(progress);
                ctx.request_repaint_after(PROGRESS_INTERVAL);
            };
            let mut timeline = Timeline::new(model);
            timeline.set_events(&events);
            let monitor = Monitor::new().with_cancel(cancel).on_progress(report).on_warning(print_warning);
            let outcome = task.run(&mut timeline, &monitor);
            *status.lock() = Status::Finished(outcome);
            ctx.request_repaint();
        };
        match Background::start("recorder", work) {
            Ok(work) => job.work = Some(work),
            Err(fault) => *job.status.lock() = Status::Finished(Err(fault.into())),
        }
        job
    }

    pub fn status(&self) -> Status {
        self.status.lock().clone()
    }
}

/// It waits, so that a closing window leaves no half-written file.
impl Drop for Job {
    fn drop(&mut self) {
        self.cancel.cancel();
        self.work.take().map(Background::wait);
    }
}
