//! A diagnostic's hint for the command line. The libraries end a hint by speaking of an option, and this adds its flag.

use florigen_growth::{Diagnostic, Remedy};

pub(super) fn for_terminal(diagnostic: &Diagnostic) -> Option<String> {
    let hint = diagnostic.hint.as_ref()?;
    Some(match diagnostic.remedy.and_then(flag) {
        Some(flag) => format!("{hint} with {flag}"),
        None => hint.clone(),
    })
}

fn flag(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::MoreModules => "--max-modules",
        Remedy::MoreMemory => "--max-memory",
        Remedy::MoreStatements => "--max-statements",
        Remedy::MoreSteps => "--max-steps",
        Remedy::MoreMacroCharacters => "--max-macro-text",
        Remedy::DeeperIncludes => "--max-include-depth",
        Remedy::DeeperNesting => "--max-nesting",
        Remedy::ViewFile => "--view",
        Remedy::ColourFile => "--map or --materials",
        Remedy::System => "--system",
        _ => return None,
    })
}
