//! The window: an editor, a plant and a timeline.
//!
//! Panels draw from [`state::State`] and emit commands, which [`App`] applies in one place.
//! Growing, drawing and recording each have a thread, so the window never waits for them.

mod app;
mod apply;
mod camera;
mod clock;
mod command;
mod dialogs;
mod document;
mod files;
mod filming;
mod focus;
mod grower;
mod heap;
mod hints;
mod history;
mod image;
mod jobs;
mod keys;
mod memory;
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
mod system;
mod templates;
mod theme;
mod touch;
mod watcher;
mod window;

pub use self::app::App;
pub use self::dialogs::{Chooser, Purpose};
pub use self::document::is_new_model;
pub use self::window::run;
