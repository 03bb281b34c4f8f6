//! Hints in the window's words. The libraries speak of an option, and this adds where in the window it is set.

use florigen_film::Advice;
use florigen_growth::{Diagnostic, Remedy};

pub(crate) fn for_window(diagnostic: &Diagnostic) -> Option<String> {
    let hint = diagnostic.hint.as_ref()?;
    Some(match diagnostic.remedy {
        Some(remedy) => format!("{hint} {}", way_in_window(remedy)),
        None => hint.clone(),
    })
}

/// The cause and the fix on one line, for the window.
pub(crate) fn one_line(diagnostic: &Diagnostic) -> String {
    match for_window(diagnostic) {
        Some(hint) => format!("{}; {hint}", diagnostic.message),
        None => diagnostic.message.clone(),
    }
}

/// What to do about a plant that is too large to export growing, if the window offers a way to do it.
pub(crate) fn export_advice(advice: Advice) -> Option<String> {
    match advice {
        Advice::EndAt(_) => Some(format!("{advice}, with the out mark on the timeline")),
        Advice::OnlySteps(..) => Some(format!("{advice}, with the in and out marks on the timeline")),
        Advice::SmallerPlant => Some(advice.to_string()),
        _ => None,
    }
}

fn way_in_window(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::ViewFile | Remedy::ColourFile => "in a `specifications` file",
        Remedy::System => "from the list under the editor",
        _ => "(see Limits in the Help)",
    }
}
