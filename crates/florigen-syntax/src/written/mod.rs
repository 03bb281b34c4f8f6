//! Shapes and productions as they stand in the text, and the smallest edits that change them.
//!
//! An editor draws these and answers each gesture with edits, so the text stays the only truth.

mod outline;
mod point_list;
mod production;
mod production_edits;
mod seed;
mod settings;

use std::ops::Range;

pub use self::outline::Definition;
pub(crate) use self::outline::definitions;
pub use self::point_list::{Point, PointList, ShapeKind};
pub use self::production::{Argument, Role, WrittenModule, WrittenProduction};
pub use self::production_edits::Choice;
pub use self::seed::{MOST_WRITTEN_SEED, seed_edits, seed_lines};
pub use self::settings::SettingLines;
use crate::parse::is_name_letter;

/// Some bytes of a text, and what replaces them. A list of them comes last first, so that each leaves the others in place.
pub type Edit = (Range<usize>, String);

/// Removes some bytes with the space before them, or with that after them if they open a line or a branch.
fn removal(text: &str, bytes: Range<usize>) -> Edit {
    let before = text[..bytes.start].trim_end_matches([' ', '\t']);
    if before.ends_with(['\n', '[']) {
        return (bytes.start..text.len() - text[bytes.end..].trim_start_matches(' ').len(), String::new());
    }
    // Two names must not run together.
    let keeps_space = text[bytes.end..].starts_with(is_name_letter);
    (if keeps_space { bytes.start } else { before.len() }..bytes.end, String::new())
}

/// A number as a person would write it, without the last digits of binary arithmetic.
fn written(number: f64) -> String {
    (format!("{number:.6}").parse::<f64>().unwrap_or_default() + 0.0).to_string()
}
