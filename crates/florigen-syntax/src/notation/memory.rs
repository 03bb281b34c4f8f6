//! State that another program's turtle has and ours lacks. The homomorphism keeps it in variables.

use super::text::Output;

/// The deepest branch that it is kept for.
const DEEPEST: usize = 1000;

/// What stands for `[` and `]` in a word, and at the start of the axiom.
pub(super) const OPEN: &str = "[Save ";
pub(super) const CLOSE: &str = " Restore]";
pub(super) const START: &str = "Start ";

/// Declares the variables, each with its first value, and writes the productions that keep them. It must follow a line
/// `homomorphism`.
pub(super) fn keep(variables: &[(&str, &str)], out: &mut Output) {
    let count = variables.len();
    let each = |statement: &dyn Fn(usize, &str, &str) -> String| -> String {
        variables.iter().enumerate().map(|(index, (name, first))| statement(index, name, first)).collect()
    };
    out.line("module Start, Save, Restore");
    out.line(&format!("var {}depth, saved[{}]", each(&|_, name, _| format!("{name}, ")), count * DEEPEST));
    out.line(&format!("Start : {{{}depth = 0;}} -> *", each(&|_, name, first| format!("{name} = {first}; "))));
    if out.text().find(OPEN).is_some() {
        let saving = each(&|index, name, _| format!("saved[depth + {index}] = {name}; "));
        let restoring = each(&|index, name, _| format!(" {name} = saved[depth + {index}];"));
        out.line(&format!("Save : {{{saving}depth += {count};}} -> *"));
        out.line(&format!("Restore : {{depth -= {count};{restoring}}} -> *"));
    }
}
