//! What goes to standard error, and the exit status.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use florigen_growth::{Diagnostic, Halt, Sources};

use super::{console, hints};

/// Past this, one mistake is usually being repeated.
const MAX_SHOWN: usize = 30;

pub(super) enum Failure {
    /// Exit status 1; `None` if it has been shown already.
    Fault(Option<Diagnostic>),
    /// Exit status 2.
    Usage(Diagnostic),
    Cancelled,
    /// Whatever reads standard output has had enough, which is no failure.
    PipeClosed,
}

impl Failure {
    pub fn usage(message: &str, hint: &str) -> Self {
        Failure::Usage(Diagnostic::error(message).hint(hint))
    }
}

impl From<Diagnostic> for Failure {
    fn from(fault: Diagnostic) -> Self {
        Failure::Fault(Some(fault))
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        if let Halt::Fault(fault) = halt { fault.into() } else { Failure::Cancelled }
    }
}

/// This is only for standard output, since the error for a file names that file.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::PipeClosed,
            _ => Diagnostic::error(format!("cannot write to standard output: {error}")).into(),
        }
    }
}

#[derive(Default)]
pub(super) struct Reporter {
    pub sources: Arc<Sources>,
}

impl Reporter {
    /// With standard error closed there is nobody left to tell.
    pub fn say(&self, text: &str) {
        _ = io::stderr().write_all(text.as_bytes());
    }

    pub fn rendered(&self, diagnostic: &Diagnostic, coloured: bool) -> String {
        let mut worded = diagnostic.clone();
        worded.hint = hints::for_terminal(diagnostic);
        worded.render(&self.sources, coloured)
    }

    pub fn show(&self, diagnostics: &[Diagnostic]) {
        let coloured = console::shows_colours();
        let mut shown: Vec<&Diagnostic> = diagnostics.iter().collect();
        if shown.len() > MAX_SHOWN {
            shown.sort_by_key(|diagnostic| diagnostic.severity);
        }
        for diagnostic in shown.iter().take(MAX_SHOWN) {
            self.say(&format!("{}\n", self.rendered(diagnostic, coloured)));
        }
        if shown.len() > MAX_SHOWN {
            self.say(&format!("and {} more\n", shown.len() - MAX_SHOWN));
        }
    }

    pub fn conclude(&self, outcome: Result<(), Failure>) -> ExitCode {
        let (status, diagnostic) = match outcome {
            Ok(()) | Err(Failure::PipeClosed) => (0, None),
            Err(Failure::Fault(fault)) => (1, fault),
            Err(Failure::Usage(fault)) => (2, Some(fault)),
            Err(Failure::Cancelled) => (130, Some(Diagnostic::error("cancelled; nothing was written"))),
        };
        self.show(diagnostic.as_slice());
        ExitCode::from(status)
    }
}
