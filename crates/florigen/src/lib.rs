//! The `florigen` program: its command line, its viewer and its recorder.
//!
//! This is a library only so that tests can reach inside. Programs should use `florigen-growth`,
//! `florigen-render` and `florigen-export`; nothing here is a public interface.

mod atomic;
mod breeze;
mod console;
mod counts;
mod export;
mod heap;
mod hints;
mod look;
mod model_files;
mod record;
mod specimens;
mod spreadsheet;
mod threads;

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod viewer;
