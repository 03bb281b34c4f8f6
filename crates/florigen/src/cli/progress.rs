//! How far a long command has got, on standard error.

use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};

use florigen_film::record::Progress;

/// It is cleared when it is dropped.
pub(super) struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:16} {wide_bar} {pos}/{len}  {eta} left");
        Self(ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    pub fn show(&self, Progress { task, done, total }: Progress) {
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
