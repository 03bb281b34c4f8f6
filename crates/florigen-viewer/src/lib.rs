//! Florigen's window: an editor, a plant and a timeline. A program opens it with [`run`].
//!
//! Panels draw from a state that they cannot change, and emit commands, which one place applies. The window never
//! waits: one worker grows the plant and another draws it, and each is a state machine that is polled (`polling`).
//! Only the module `system` knows the operating system.

#![warn(missing_docs)]

mod app;
mod apply;
mod camera;
mod clock;
mod command;
mod document;
mod files;
mod filming;
mod focus;
mod grower;
mod hints;
mod history;
mod image;
mod jobs;
mod keys;
mod other_files;
mod overlay;
mod overrides;
mod painter;
mod panels;
mod polling;
mod receive;
mod recovery;
mod saving;
mod settings;
mod showing;
mod staging_lines;
mod state;
mod stored_state;
#[expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is where they belong")]
mod system;
mod templates;
mod theme;
mod touch;

use self::app::App;
use self::command::Purpose;
pub use self::document::is_new_model;
pub use self::system::run;

/// What the tests and benchmarks drive in place of a window. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::app::App;
    pub use crate::command::Purpose;
    pub use crate::system::Chooser;
}
