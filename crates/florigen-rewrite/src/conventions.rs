//! The points on which L-system languages differ in meaning. A loader chooses them, and the core knows no language.

/// The default, with none set, is the meaning that `.lsys` has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Conventions {
    /// Random numbers come in turn from streams, and not from a hash of each module's key. Productions then compete
    /// by weight only in a system that has a seed, and only outside its decomposition and homomorphism.
    pub draws_from_streams: bool,
    /// Modules are single letters, so a turtle command or a query may be spelt with several.
    pub spells_commands: bool,
    /// A bracket is a module like any other: a successor may leave one open, a list may ignore it, and a context
    /// matches it as it stands, with `=` for the rest of a branch.
    pub brackets_are_modules: bool,
    /// Nothing is declared. A name that a block mentions is a variable of that system, an unknown one counts as 0,
    /// and a setting may be any expression.
    pub infers_variables: bool,
    /// A name may be given twice, and a production's own variables keep their values from one module to the next.
    pub shares_names: bool,
    /// `x / 0` gives x, with a warning.
    pub guards_division: bool,
    /// `%` takes the sign of the dividend, as in C, and not that of the divisor.
    pub truncates_remainder: bool,
    /// A stored parameter is compared with a number at double precision, so a stored 0.1 differs from 0.1.
    pub compares_in_double: bool,
    /// `&&`, `||` and `?:` evaluate every operand if the first is a lone number or variable.
    pub evaluates_after_lone_operand: bool,
    /// With no `maximum depth:`, a decomposition or homomorphism is applied once, and not until it ends.
    pub expands_one_level: bool,
}
