//! The `florigen` program's command line.

#[doc(hidden)]
pub mod cli;
