//! The names that a language has built in, and its advice when a name is not known.

use crate::machine::builtin::{self, Entry};

/// The predefined names of one language.
pub struct Vocabulary {
    /// The number of the step being made, and the derivation length.
    pub(super) step: &'static str,
    pub(super) steps: &'static str,
    pub(super) pi: &'static [&'static str],
    /// Those of the above that a misspelt name may be corrected to.
    pub(super) suggested: &'static [&'static str],
    /// Its functions besides those that all languages have.
    extra_functions: &'static [Entry],
    pub(super) array_hint: fn(&str) -> String,
    pub(super) variable_hint: fn(&str) -> String,
    pub(super) function_hint: fn(&str) -> String,
}

impl Vocabulary {
    /// The vocabulary of `.lsys` files.
    pub const LSYS: Vocabulary = Vocabulary {
        step: "step",
        steps: "steps",
        pi: &["pi", "π"],
        suggested: &["step", "steps"],
        extra_functions: builtin::LSYS,
        array_hint: |name| format!("declare it: `var {name}[10]`"),
        variable_hint: |name| format!("name it in the predecessor, or declare it: `param {name} = 1`"),
        function_hint: |name| format!("to multiply, write `{name} * (…)`; to define it, `function {name}(x) = …`"),
    };

    /// The vocabulary of cpfg's `.l` files.
    pub const CPFG: Vocabulary = Vocabulary {
        step: "Q",
        steps: "Z",
        pi: &[],
        suggested: &[],
        extra_functions: builtin::CPFG,
        array_hint: |name| format!("declare it: `Define: {{array {name}[10];}}`"),
        variable_hint: |_| "as in cpfg, it counts as 0; assign it in `Start:`, or #define it".to_owned(),
        function_hint: |_| "cpfg has no such function; a macro with arguments can stand in".to_owned(),
    };

    /// Each function's name, meaning and number of arguments.
    pub(super) fn functions(&self) -> impl Iterator<Item = &'static Entry> + use<> {
        builtin::SHARED.iter().chain(self.extra_functions)
    }
}

impl Default for Vocabulary {
    fn default() -> Self {
        Self::LSYS
    }
}
