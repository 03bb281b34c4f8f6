//! How a derivation is bounded and stopped, and what it says on the way.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use florigen_syntax::reader::TextLimits;
use florigen_syntax::{Diagnostic, Remedy};

/// Bounds on a model's work. Passing one is an error that names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Modules in one word, before or after the homomorphism.
    pub modules: usize,
    /// Bytes in one word, and in one scene.
    pub memory_bytes: usize,
    /// Loop rounds and calls of the model's own functions in one step.
    pub statements: u64,
    /// Steps in a derivation.
    pub steps: u32,
    /// Characters that a cpfg model's macros expand to.
    pub macro_characters: usize,
    /// Levels of files that include each other.
    pub include_depth: usize,
    /// Levels in an expression or block. Up to 1,500, every model loads and grows on a thread with 1 MB of stack.
    pub nesting: usize,
}

impl Default for Limits {
    fn default() -> Self {
        let TextLimits { macro_characters, include_depth, nesting } = TextLimits::default();
        Self {
            modules: 50_000_000,
            memory_bytes: 512 << 20,
            statements: 100_000_000,
            steps: 100_000,
            macro_characters,
            include_depth,
            nesting,
        }
    }
}

impl Limits {
    /// An error that names the limit and the step, if so many modules or bytes are too many.
    pub fn check(&self, modules: usize, bytes: usize, step: u32) -> Result<(), Halt> {
        let (limit, remedy) = if modules > self.modules {
            (format!("{} modules", self.modules), Remedy::MoreModules)
        } else if bytes > self.memory_bytes {
            (format!("{} MB of memory", self.memory_bytes >> 20), Remedy::MoreMemory)
        } else {
            return Ok(());
        };
        let hint = "stop at an earlier step, make the plant grow less, or raise the limit";
        Err(Diagnostic::error(format!("step {step} passes the limit of {limit}")).hint(hint).remedy(remedy).into())
    }
}

/// Lets one thread stop another's work. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the work to stop soon, with [`Halt::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// An error if the work should stop.
    pub fn check(&self) -> Result<(), Halt> {
        if self.is_cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
    }
}

/// Why work ended without a result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Halt {
    /// [`Cancel::cancel`] was called.
    Cancelled,
    /// The model is at fault, or passed a limit.
    Fault(Diagnostic),
}

impl From<Diagnostic> for Halt {
    fn from(fault: Diagnostic) -> Self {
        Halt::Fault(fault)
    }
}

impl std::fmt::Display for Halt {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Halt::Cancelled => f.write_str("cancelled"),
            Halt::Fault(fault) => fault.fmt(f),
        }
    }
}

impl std::error::Error for Halt {}

/// A cpfg model's request to write a file. The engine only records it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FileWrite {
    /// From `fopen`.
    Open {
        /// The name that the model gave.
        name: String,
        /// Whether what the file holds is kept.
        append: bool,
    },
    /// From `fprintf`.
    Text {
        /// The name that the model gave.
        name: String,
        /// What to add to the file.
        text: String,
    },
}

/// What a model said while it ran.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// The text of its `printf` calls.
    pub console: String,
    /// Faults that did not stop it.
    pub warnings: Vec<Diagnostic>,
    /// The files that it would like to write.
    pub writes: Vec<FileWrite>,
}

/// The surroundings of one piece of work.
#[derive(Default)]
pub struct Run {
    /// Bounds on the work.
    pub limits: Limits,
    /// Stops the work from another thread.
    pub cancel: Cancel,
    /// What the model has said so far.
    pub output: Output,
    /// If there is one, reading a word through the homomorphism fills it.
    pub trace: Option<Trace>,
    /// If there is one, a step fills it. Unlike a whole lineage, it leaves the step as quick as it can be.
    pub offspring: Option<crate::Offspring>,
    /// Memory that the next step may reuse.
    pub spare: crate::Spare,
    /// How many modules the batches have rewritten, for tests of what is meant to be quick.
    pub batched_modules: usize,
}

/// Finds which productions of the homomorphism apply, and the modules that one of them helps to draw.
#[derive(Debug)]
pub struct Trace {
    pub(crate) production: u32,
    pub(crate) has_applied: bool,
    /// The positions of the modules that the traced production helps to draw.
    pub sources: Vec<usize>,
    /// Whether each production has applied, by its number. The list ends with the last that has.
    applied: Vec<bool>,
    /// The productions that have applied, in the order that they first did.
    pub(crate) met: Vec<u32>,
}

impl Trace {
    /// Traces the production with this number.
    pub fn of(production: u32) -> Self {
        Self { production, has_applied: false, sources: Vec::new(), applied: Vec::new(), met: Vec::new() }
    }

    /// Notes which productions apply, and traces none of them.
    pub fn of_all() -> Self {
        Self::of(u32::MAX)
    }

    #[cold]
    pub(crate) fn note(&mut self, production: u32) {
        self.has_applied |= self.production == production;
        self.applied.resize(self.applied.len().max(production as usize + 1), false);
        if !std::mem::replace(&mut self.applied[production as usize], true) {
            self.met.push(production);
        }
    }

    /// Whether the production with this number has applied.
    pub fn has_met(&self, production: u32) -> bool {
        self.applied.get(production as usize) == Some(&true)
    }
}

impl Run {
    /// A run with the same limits and the same [`Cancel`], for work whose output is not wanted.
    pub fn aside(&self) -> Run {
        Run { limits: self.limits, cancel: self.cancel.clone(), ..Run::default() }
    }

    /// Called every so many modules, with the size reached so far.
    pub fn check_size(&self, modules: usize, bytes: usize, step: u32) -> Result<(), Halt> {
        self.cancel.check()?;
        self.limits.check(modules, bytes, step)
    }
}
