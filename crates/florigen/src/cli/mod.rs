//! The command line.

mod arguments;
mod commands;
mod console;
mod export;
mod film;
mod hints;
mod job;
mod manuals;
mod picture;
mod progress;
mod report;
mod specimens;
mod values;
#[cfg(feature = "viewer")]
mod window;

use std::process::ExitCode;

use clap::Parser;

use self::arguments::Arguments;
use self::report::{Failure, Reporter};

pub(crate) fn main() -> ExitCode {
    console::join();
    if let Some(folder) = manuals::requested() {
        return Reporter::default().conclude(manuals::write(&folder));
    }
    let Arguments { model, command, common } = Arguments::parse();
    let mut reporter = Reporter::default();

    let outcome = match (command, model) {
        (Some(_), Some(model)) => Err(Failure::usage(
            &format!("unexpected `{}` before the command", model.display()),
            "the model comes after it, as in `florigen derive MODEL`",
        )),
        (Some(command), None) => commands::run(command, &common, &mut reporter),
        #[cfg(feature = "viewer")]
        (None, model) => window::view(model, &common, &mut reporter),
        #[cfg(not(feature = "viewer"))]
        (None, _) => Err(Failure::usage(
            "this program was built without its window",
            "give a command from `florigen --help`, or build it with the `viewer` feature",
        )),
    };
    reporter.conclude(outcome)
}
