//! Writing `name: value` lines for the user: a shot, the camera, the wind.

use std::ops::Range;

use super::Edit;
use crate::Dialect;
use crate::ast::{Declaration, DeclarationKind as Kind};
use crate::highlight::parse;

/// The lines of one kind in a `.lsys` text, from the keyword to the last value. Comments around them are left alone.
pub struct SettingLines<'a> {
    text: &'a str,
    lines: Vec<Range<usize>>,
    declarations: Vec<Declaration>,
}

impl<'a> SettingLines<'a> {
    pub fn of(text: &'a str, kind: Kind) -> Self {
        let (grammar, _) = parse(text, Dialect::Lsys, &[]);
        let declarations: Vec<Declaration> =
            grammar.declarations.into_iter().filter(|line| line.kind == kind).collect();
        Self { text, lines: declarations.iter().map(|line| bytes(text, line)).collect(), declarations }
    }

    pub fn count(&self) -> usize {
        self.lines.len()
    }

    /// Replaces all from the field's name to the next one's, or adds it at the end.
    pub fn set_field(&self, index: usize, name: &str, value: &str) -> Edit {
        let fields = &self.declarations[index].fields;
        let end = self.lines[index].end;
        let Some(position) = fields.iter().rposition(|(field, _)| field.text == name) else {
            return (end..end, format!(" {name} {value}"));
        };
        let next = fields.get(position + 1).map_or(end, |(next, _)| next.span.range().start);
        (fields[position].0.span.range().end..self.text[..next].trim_end().len(), format!(" {value}"))
    }

    /// The line whose keyword starts at this byte.
    pub fn starting_at(&self, byte: usize) -> Option<usize> {
        self.lines.iter().position(|line| line.start == byte)
    }

    /// Replaces the last one, which is the one that counts, or adds the first.
    pub fn set(&self, line: &str) -> Edit {
        self.lines.len().checked_sub(1).map_or_else(|| self.add(line, None), |last| self.replace(last, line))
    }

    pub fn replace(&self, index: usize, line: &str) -> Edit {
        (self.lines[index].clone(), line.to_owned())
    }

    /// Puts a line above the one at `index`, or else after all of its kind, or else at the end.
    pub fn add(&self, line: &str, index: Option<usize>) -> Edit {
        if let Some(next) = index.map(|index| self.lines[index].start) {
            return (next..next, format!("{line}\n"));
        }
        let line_end = |last: &Range<usize>| Some(last.end + self.text[last.end..].find('\n')? + 1);
        let is_free = |&at: &usize| {
            let rest_of_last = &self.text[self.lines[self.lines.len() - 1].end..at];
            rest_of_last.rfind("/*") <= rest_of_last.rfind("*/") && !self.text[at..].starts_with([' ', '\t'])
        };
        let at = self.lines.last().and_then(line_end).filter(is_free).unwrap_or(self.text.len());
        let break_before = if at == 0 || self.text[..at].ends_with('\n') { "" } else { "\n" };
        (at..at, format!("{break_before}{line}\n"))
    }

    pub fn remove(&self, index: usize) -> Edit {
        let Range { start, end } = self.lines[index];
        let rest = self.text[end..].trim_start_matches([' ', '\t']);
        (start..self.text.len() - rest.strip_prefix('\n').unwrap_or(rest).len(), String::new())
    }
}

fn bytes(text: &str, line: &Declaration) -> Range<usize> {
    let fields = line.fields.iter().map(|(name, value)| value.as_ref().map_or(name.span, |value| value.span()));
    let Range { start, end } = line.name.span.range();
    let mut end =
        fields.chain(line.values.iter().map(|value| value.span())).fold(end, |end, span| end.max(span.range().end));
    // An expression's span leaves out the brackets around it.
    while text[start..end].matches('(').count() > text[start..end].matches(')').count()
        && let Some(bracket) = text[end..].lines().next().and_then(|rest| rest.find(')'))
    {
        end += bracket + 1;
    }
    start..end
}
