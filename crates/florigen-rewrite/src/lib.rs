//! Compiled productions, words, and one step of a derivation.
//!
//! This crate knows nothing of geometry or files. `florigen-growth` is the way to use it:
//! items hidden from this documentation connect Florigen's crates and are not a public interface.

#![warn(missing_docs)]

mod alphabet;
mod batch;
mod compile;
mod context;
mod control;
mod conventions;
mod curve;
mod edit;
mod expand;
mod fingerprint;
mod interpret;
mod keys;
mod lineage;
mod machine;
mod matching;
mod ordered_join;
mod parts;
mod pass;
mod program;
mod stages;
mod state;
mod step;
mod subsystem;
mod travellers;
mod word;

pub use control::{Cancel, FileWrite, Halt, Limits, Output};
#[doc(hidden)]
pub use {
    alphabet::{Alphabet, Symbol},
    batch::Spare,
    compile::{Compiler, Inputs, Vocabulary},
    control::{Run, Trace},
    conventions::Conventions,
    curve::Curve,
    edit::STUMP,
    fingerprint::{Fingerprint, Sensitivity},
    interpret::{Guide, Interpreter, Reader},
    lineage::{Fate, Lineage, Offspring},
    machine::format::{format_number, printf},
    ordered_join::OrderedJoin,
    parts::{Survey, WordPart},
    program::{HostFunction, Program},
    stages::Form,
    state::State,
    word::{Position, Word},
};
