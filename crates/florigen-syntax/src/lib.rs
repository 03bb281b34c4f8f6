//! Model text to syntax trees with spans, and the diagnostics that point into it.
//!
//! Two dialects share one tree: `.lsys`, and cpfg's `.l` with its companion files.
//! Modules hidden from this documentation connect Florigen's crates and are not a public interface.

#![warn(missing_docs)]

mod diagnostic;
mod encoding;
mod files;
mod parse;
mod source;

/// What connects Florigen's crates. The files of these modules lie beside this one.
#[path = ""]
#[expect(missing_docs, reason = "it is hidden, but the lint does not see that through a re-export")]
mod internal {
    pub mod ast;
    pub mod companions;
    pub mod cpfg;
    pub mod highlight;
    pub mod lsys;
    pub mod notation;
    pub mod reader;
    pub mod reference;
    pub mod screen;
    pub mod written;

    pub use crate::diagnostic::closest;
}

#[doc(hidden)]
pub use internal::*;

pub use diagnostic::{Diagnostic, Remedy, Severity};
pub use encoding::TextFormat;
pub use files::{Disk, Files, MemoryFiles};
pub use source::{FileId, Sources, Span};

/// The language that a model is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Florigen's own `.lsys`.
    Lsys,
    /// cpfg's `.l`.
    Cpfg,
}
