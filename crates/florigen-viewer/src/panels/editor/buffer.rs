//! A text with a selection, and the changes to it that go beyond typing.

use std::ops::Range;

use florigen_growth::Dialect;
use florigen_syntax::written::Edit;

/// Positions are bytes.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Buffer {
    pub text: String,
    pub selection: Range<usize>,
}

/// One level of indentation. Only a tab continues a line in cpfg.
pub(super) fn indent_unit(dialect: Dialect) -> &'static str {
    if dialect == Dialect::Cpfg { "\t" } else { "    " }
}

pub(super) fn byte_of(text: &str, character: usize) -> usize {
    text.char_indices().nth(character).map_or(text.len(), |(byte, _)| byte)
}

pub(super) fn character_of(text: &str, byte: usize) -> usize {
    text[..text.floor_char_boundary(byte)].chars().count()
}

pub(super) fn line_start(text: &str, byte: usize) -> usize {
    text[..byte].rfind('\n').map_or(0, |end| end + 1)
}

pub(super) fn is_name_letter(ch: char) -> bool {
    ch.is_alphanumeric() || ch == '_'
}

/// The name that a position lies in or touches.
pub(super) fn name_at(text: &str, byte: usize) -> Range<usize> {
    let end = text[byte..].find(|ch| !is_name_letter(ch)).map_or(text.len(), |length| byte + length);
    text[..byte].trim_end_matches(is_name_letter).len()..end
}

impl Buffer {
    /// Leaves the cursor after the new text.
    pub fn replace(&mut self, bytes: Range<usize>, new: &str) {
        let end = bytes.start + new.len();
        self.text.replace_range(bytes, new);
        self.selection = end..end;
    }

    /// Leaves the cursor after the first edit, which is the last in the text.
    pub fn apply(&mut self, edits: impl Iterator<Item = Edit>) {
        let mut from_end = None;
        for (bytes, new) in edits {
            from_end.get_or_insert(self.text.len() - bytes.end);
            self.text.replace_range(bytes, &new);
        }
        if let Some(cursor) = from_end.map(|bytes| self.text.len() - bytes) {
            self.selection = cursor..cursor;
        }
    }

    pub fn spans_lines(&self) -> bool {
        self.text[self.selection.clone()].contains('\n')
    }

    /// What a new line at the cursor starts with: this line's indentation, and more after a `{` that opens a block.
    pub fn next_indentation(&self, dialect: Dialect) -> String {
        let before = &self.text[line_start(&self.text, self.selection.start)..self.selection.start];
        let indentation = &before[..before.len() - before.trim_start().len()];
        indentation.to_owned() + if before.trim_end().ends_with('{') { indent_unit(dialect) } else { "" }
    }

    pub fn indent(&mut self, dialect: Dialect) {
        self.change_lines(|line| {
            if line.trim().is_empty() { line.to_owned() } else { indent_unit(dialect).to_owned() + line }
        });
    }

    pub fn outdent(&mut self) {
        let spaces = |line: &str| line.bytes().take(4).take_while(|&byte| byte == b' ').count();
        self.change_lines(|line| line.strip_prefix('\t').unwrap_or(&line[spaces(line)..]).to_owned());
    }

    /// Comments do not nest, so a line that holds one already has its marks spread apart while it is a comment.
    pub fn toggle_comment(&mut self) {
        fn inside(line: &str) -> Option<&str> {
            let inside = line.trim().strip_prefix("/*")?.strip_suffix("*/").filter(|inside| !inside.contains("*/"))?;
            let inside = inside.strip_prefix(' ').unwrap_or(inside);
            Some(inside.strip_suffix(' ').unwrap_or(inside))
        }
        let is_blank = |line: &str| line.trim().is_empty();
        let are_comments = self.text[self.lines()].lines().all(|line| is_blank(line) || inside(line).is_some());
        self.change_lines(|line| {
            let (indentation, content) = line.split_at(line.len() - line.trim_start().len());
            match inside(line) {
                _ if is_blank(line) => line.to_owned(),
                Some(inside) if are_comments => {
                    indentation.to_owned() + &inside.replace("/\\*", "/*").replace("*\\/", "*/")
                }
                _ => format!("{indentation}/* {} */", content.replace("/*", "/\\*").replace("*/", "*\\/")),
            }
        });
    }

    /// The whole lines that the selection touches. One that it only reaches the start of does not count.
    fn lines(&self) -> Range<usize> {
        let Range { start, end } = self.selection;
        let last = if end > start && self.text[..end].ends_with('\n') { end - 1 } else { end };
        line_start(&self.text, start)..self.text[last..].find('\n').map_or(self.text.len(), |length| last + length)
    }

    /// A selection grows to the changed lines. A cursor keeps its distance from the end of its line, as far as it can.
    fn change_lines(&mut self, change: impl Fn(&str) -> String) {
        let lines = self.lines();
        let cursor = self.selection.is_empty().then_some(self.selection.start);
        let changed = self.text[lines.clone()].split('\n').map(change).collect::<Vec<_>>().join("\n");
        self.replace(lines.clone(), &changed);
        self.selection.start = match cursor {
            Some(cursor) => lines.start + changed.floor_char_boundary(changed.len().saturating_sub(lines.end - cursor)),
            None => lines.start,
        };
        if cursor.is_some() {
            self.selection.end = self.selection.start;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn all_of(text: &str) -> Buffer {
        Buffer { text: text.to_owned(), selection: 0..text.len() }
    }

    #[test]
    fn a_selection_that_ends_at_the_start_of_a_line_leaves_that_line_alone() {
        let mut buffer = Buffer { text: "a\nb\nc".to_owned(), selection: 1..4 };
        buffer.indent(Dialect::Lsys);
        assert_eq!(buffer.text, "    a\n    b\nc");
    }

    #[test]
    fn a_line_with_a_comment_becomes_one_comment() {
        let mut buffer = all_of("A -> B /* why */");
        buffer.toggle_comment();
        assert_eq!(buffer.text.matches("*/").count(), 1);
        assert!(buffer.text.starts_with("/* A") && buffer.text.ends_with("*/"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn commenting_and_indenting_can_be_taken_back(text in "A(F|é| |\t|\n|/\\* x \\*/){0,12}") {
            let mut buffer = all_of(&text);
            buffer.toggle_comment();
            buffer.toggle_comment();
            prop_assert_eq!(&buffer.text, &text);
            buffer.indent(Dialect::Cpfg);
            buffer.outdent();
            prop_assert!(buffer.text.split('\n').map(str::trim_end).eq(text.split('\n').map(str::trim_end)));
        }
    }
}
