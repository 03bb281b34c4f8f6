//! All that the viewer asks of the operating system: the window, threads, the time, dialogs, fonts and files.
//!
//! The rest of the crate reaches the system only through the names below, so a port to another platform replaces this
//! module. The crate's `clippy.toml` refuses the usual ways round it.

mod dialogs;
pub(crate) mod files;
mod fonts;
mod heap;
mod mailbox;
mod threads;
mod watcher;
mod window;

use std::io::Write;

use florigen_growth::Diagnostic;

pub use self::dialogs::Chooser;
pub(crate) use self::dialogs::{Answer, Dialog, system_chooser};
pub(crate) use self::fonts::fall_back_on_system_fonts;
pub(crate) use self::threads::{Background, Threads, drop_in_background, now};
pub(crate) use self::watcher::Watcher;
pub use self::window::run;

/// Writes a warning to the terminal, if there is one.
pub(crate) fn print_warning(warning: Diagnostic) {
    _ = writeln!(std::io::stderr(), "warning: {}", warning.message);
}
