//! A diagnostic's hint in this program's words. The libraries end a hint by speaking of an option, and this adds how
//! that is set: with a flag on the command line, and otherwise in the window.

use florigen_growth::{Diagnostic, Remedy};

pub fn for_terminal(diagnostic: &Diagnostic) -> Option<String> {
    completed(diagnostic, |remedy| Some(format!("with {}", flag(remedy)?)))
}

pub fn for_window(diagnostic: &Diagnostic) -> Option<String> {
    completed(diagnostic, |remedy| Some(way_in_window(remedy).to_owned()))
}

/// The cause and the fix on one line, for the window.
pub fn one_line(diagnostic: &Diagnostic) -> String {
    match for_window(diagnostic) {
        Some(hint) => format!("{}; {hint}", diagnostic.message),
        None => diagnostic.message.clone(),
    }
}

fn completed(diagnostic: &Diagnostic, way: impl FnOnce(Remedy) -> Option<String>) -> Option<String> {
    let hint = diagnostic.hint.as_ref()?;
    Some(match diagnostic.remedy.and_then(way) {
        Some(way) => format!("{hint} {way}"),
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

fn way_in_window(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::ViewFile | Remedy::ColourFile => "in a `specifications` file",
        Remedy::System => "from the list under the editor",
        _ => "(see Limits in the Help)",
    }
}
