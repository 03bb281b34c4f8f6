//! A diagnostic's hint in this program's words: the libraries name an option, and this gives its flag.

use florigen_growth::{Diagnostic, Remedy};

pub(crate) fn hint_of(diagnostic: &Diagnostic) -> Option<String> {
    let hint = diagnostic.hint.as_ref()?;
    Some(match diagnostic.remedy.and_then(flag) {
        Some(flag) => format!("{hint} with {flag}"),
        None => hint.clone(),
    })
}

/// The cause and the fix on one line.
pub(crate) fn one_line(diagnostic: &Diagnostic) -> String {
    match hint_of(diagnostic) {
        Some(hint) => format!("{}; {hint}", diagnostic.message),
        None => diagnostic.message.clone(),
    }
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
        Remedy::System => "--system, or from the list under the editor",
        _ => return None,
    })
}
