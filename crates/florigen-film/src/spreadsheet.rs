//! Cells of CSV files that a spreadsheet must leave as they are.

/// A spreadsheet takes a cell that starts like `+`, `-` or `@O` for a formula, unless an apostrophe comes first.
pub(crate) fn as_text(text: &str) -> String {
    let needs_mark = text.trim_start().starts_with(['=', '+', '-', '@', '\'']) || text.starts_with(['\t', '\r', '\n']);
    if needs_mark { format!("'{text}") } else { text.to_owned() }
}

/// A part's key, after a letter that keeps one such as `1234567e89012345` from being read as a number.
pub(crate) fn id_text(id: u64) -> String {
    format!("k{id:016x}")
}
