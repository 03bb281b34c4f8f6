//! Refusing numbers that a program has set to something meaningless.

use std::ops::RangeInclusive;

use florigen_growth::Diagnostic;

pub(crate) const POSITIVE: RangeInclusive<f64> = 1e-9..=1e9;
pub(crate) const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=1e9;
pub(crate) const DEGREES: RangeInclusive<f64> = -1e6..=1e6;

pub(crate) fn require(field: &str, value: impl Into<f64>, range: RangeInclusive<f64>) -> Result<(), Diagnostic> {
    let value = value.into();
    if range.contains(&value) {
        return Ok(());
    }
    let hint = format!("give a number from {} to {}", range.start(), range.end());
    Err(Diagnostic::error(format!("`{field}` cannot be {value}")).hint(hint))
}
