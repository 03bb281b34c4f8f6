//! cpfg's `.l` dialect.

mod condition;
mod foreign;
mod layout;
mod macros;
pub(crate) mod preprocess;

pub use foreign::foreign_language;

use crate::ast::Grammar;
use crate::parse::{Cursor, Letter, ParseState, has_open_block, span_of};
use crate::reader::Reader;
use crate::{Dialect, FileId, screen};

/// What a model's preprocessor knows before it starts.
#[derive(Default)]
pub struct Predefined<'a> {
    /// The names of a function set, worth their positions from 1.
    pub functions: &'a [String],
    /// Values that replace those of the file's numeric `#define`s.
    pub overrides: &'a [(String, f64)],
}

/// Parses a model. A faulty line is reported and left out, and parsing goes on.
pub fn parse(reader: &mut Reader<'_>, file: FileId, predefined: &Predefined<'_>) -> Grammar {
    if let Some(refusal) = screen::refusal_to_parse(&reader.sources, file) {
        reader.report(refusal);
        return Grammar::new(Dialect::Cpfg);
    }
    let (text, params) = preprocess::run(reader, file, predefined);
    let mut state = ParseState::for_reader(reader, Dialect::Cpfg);
    let mut layout = layout::Layout::default();
    for line in logical_lines(&text) {
        let mut cursor = Cursor::new(&line, &mut state);
        if reader.accept(layout.read(&mut cursor)).is_none() {
            cursor.mark_rest();
        }
    }
    state.report(reader);
    Grammar { systems: layout.systems, texts: state.texts, params, ..Grammar::new(Dialect::Cpfg) }
}

/// Joins lines that start with a tab, or lie within a block, to the line before.
fn logical_lines(text: &[Letter]) -> Vec<Vec<Letter>> {
    let mut state = ParseState::new(Dialect::Cpfg);
    let mut lines = vec![Vec::new()];
    let mut depth = None;
    let mut in_block = false;
    let mut among_modules = false;
    for physical in text.split_inclusive(|letter| letter.ch == '\n') {
        let mut cursor = Cursor::new(physical, &mut state);
        let opens_block = depth == Some(0) && !among_modules && cursor.sees("{") && !cursor.has_arrow();
        if !in_block && !opens_block && physical[0].ch != '\t' {
            lines.push(Vec::new());
            depth = None;
            among_modules = false;
        }
        // Braces after an arrow or in an axiom are polygons, not blocks.
        among_modules |= cursor.has_arrow()
            || !in_block && ["axiom", "ignore", "consider"].iter().any(|header| cursor.eat_header(header));
        in_block = !among_modules && has_open_block(physical, &mut depth);
        if let Some(line) = lines.last_mut() {
            line.extend(physical);
        }
    }
    lines.retain(|line| span_of(line).is_some());
    lines
}
