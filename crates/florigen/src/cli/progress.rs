//! Following a long command on standard error, and interrupting it.

use std::io::{self, Write};

use florigen_film::{Monitor, Progress};
use florigen_growth::Cancel;
use indicatif::{ProgressBar, ProgressStyle};

use super::report::Reporter;

/// Shows progress and warnings until it is dropped, and cancels on an interrupt.
pub(super) fn terminal_monitor() -> Monitor<'static> {
    let bar = Bar::new();
    let shown_bar = bar.0.clone();
    Monitor::new()
        .with_cancel(cancel_on_interrupt())
        .on_progress(move |progress| bar.show(progress))
        .on_warning(move |warning| shown_bar.suspend(|| Reporter::default().show(&[warning])))
}

/// The first interrupt lets the work clear up after itself; a second ends it at once.
fn cancel_on_interrupt() -> Cancel {
    let cancel = Cancel::default();
    let shared = cancel.clone();
    _ = ctrlc::set_handler(move || if shared.is_cancelled() { std::process::exit(130) } else { shared.cancel() });
    cancel
}

/// It is cleared when it is dropped.
struct Bar(ProgressBar);

impl Bar {
    fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:16} {wide_bar} {pos}/{len}  {eta} left");
        Self(ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    fn show(&self, Progress { task, done, total, .. }: Progress) {
        let Self(bar) = self;
        if bar.message() != task {
            bar.reset();
            bar.set_message(task);
            bar.set_length(total.into());
        }
        bar.set_position(done.into());
        // A log has no bar, and gets a line at each tenth.
        if bar.is_hidden() && task == Progress::RECORDING && done * 10 / total > (done - 1) * 10 / total {
            _ = writeln!(io::stderr(), "frame {done} of {total}");
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
