//! Following long work, and stopping it.

use florigen_growth::{Cancel, Diagnostic, Halt, Timeline};

/// How far one stage of the work has got.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage's name, for a person to read, such as "Framing".
    pub task: &'static str,
    /// How many of its frames, steps or specimens are finished.
    pub done: u32,
    /// How many it has.
    pub total: u32,
}

impl Progress {
    /// The task in which a film's frames are drawn and written.
    pub const RECORDING: &str = "Recording";
}

/// Hears of the progress and the warnings of long work, and can cancel it.
///
/// ```
/// use florigen_film::Monitor;
/// use florigen_growth::Cancel;
///
/// let cancel = Cancel::default();
/// let monitor = Monitor::new()
///     .with_cancel(cancel.clone())
///     .on_progress(|progress| eprintln!("{}: {} of {}", progress.task, progress.done, progress.total))
///     .on_warning(|warning| eprintln!("{warning}"));
///
/// // Any thread may do this.
/// cancel.cancel();
/// ```
#[derive(Default)]
#[must_use]
pub struct Monitor<'a> {
    cancel: Option<Cancel>,
    on_progress: Option<Listener<'a, Progress>>,
    on_warning: Option<Listener<'a, Diagnostic>>,
}

type Listener<'a, T> = Box<dyn Fn(T) + Send + Sync + 'a>;

impl<'a> Monitor<'a> {
    /// One that listens to nothing and never cancels.
    pub fn new() -> Self {
        Self::default()
    }

    /// The work stops soon after `cancel` is raised, and leaves no unfinished file. The timeline that it works on is
    /// given the same flag, and keeps it.
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// Calls `listener` as the work goes on, from any of its threads.
    pub fn on_progress(self, listener: impl Fn(Progress) + Send + Sync + 'a) -> Self {
        Self { on_progress: Some(Box::new(listener)), ..self }
    }

    /// Calls `listener` when the work goes on in another way than was asked, such as on a second graphics device.
    /// The model's warnings are not among these; [`Timeline::take_output`] has them.
    pub fn on_warning(self, listener: impl Fn(Diagnostic) + Send + Sync + 'a) -> Self {
        Self { on_warning: Some(Box::new(listener)), ..self }
    }

    pub(crate) fn attach(&self, timeline: &mut Timeline) {
        if let Some(cancel) = &self.cancel {
            timeline.set_cancel(cancel.clone());
        }
    }

    pub(crate) fn check_cancel(&self) -> Result<(), Halt> {
        self.cancel.as_ref().map_or(Ok(()), Cancel::check)
    }

    pub(crate) fn report(&self, task: &'static str, done: u32, total: u32) {
        if let Some(listener) = &self.on_progress {
            listener(Progress { task, done, total });
        }
    }

    pub(crate) fn warn(&self, warning: Diagnostic) {
        if let Some(listener) = &self.on_warning {
            listener(warning);
        }
    }
}
