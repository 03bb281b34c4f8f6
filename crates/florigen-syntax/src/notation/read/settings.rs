//! Settings: `n=5`, `Angle (δ): 25°`, `let axiom = "F"`, and in a sentence `an angle of 25 degrees`.

use super::keys::{self, Key};
use super::numbers::{Quantity, quantity};
use super::words::{self, LOOKAHEAD, Vocabulary};
use super::{quoted, rules};
use crate::notation::text::Text;
use crate::parse::is_name_letter;

const LONGEST_NAME: usize = 5;
const SEPARATORS: [&str; 10] = ["-->", "->", "→", "=>", ":=", "<-", ":", "=", "| ", "- "];

#[derive(Clone, Copy)]
pub(in crate::internal::notation) struct Setting<'a> {
    pub key: Key,
    pub name: Text<'a>,
    /// All that stands before the value on its line.
    pub label: Text<'a>,
    pub value: Text<'a>,
    /// `None` for a word, and for the name of a `#define`.
    pub quantity: Option<Quantity>,
    /// Whether a sign such as `:` or `=` stands between the name and the value.
    pub has_separator: bool,
    /// It was picked from a sentence, or from a name that only hints at the key.
    pub is_loose: bool,
    pub is_quoted: bool,
}

/// A setting's name, and the text after its separator.
#[derive(Clone, Copy)]
pub(super) struct Heading<'a> {
    pub key: Key,
    pub name: Text<'a>,
    pub rest: Text<'a>,
    pub has_separator: bool,
    is_hinted: bool,
}

/// Each way to read the start of a text as a heading, with the longest name first.
pub(super) fn headings(text: Text<'_>) -> Vec<Heading<'_>> {
    let mut headings = Vec::new();
    let mut rest = text.after("#").or(text.after("\\")).unwrap_or(text);
    for count in 0..LONGEST_NAME {
        let word = rest.before(LOOKAHEAD).take(|ch| is_name_letter(ch) || ch == '∂').0;
        if word.at(0).is_none_or(char::is_numeric) {
            break;
        }
        rest = rest.from(word.len());
        let name = text.up_to(rest);
        let (has_separator, after) = separator(rest);
        let is_symbol = word.len() == 1 && count == 0;
        // A module may have the name of a setting of one letter, but only a module has an arrow.
        if !is_symbol || has_separator && rules::arrow_in(rest.up_to(after)).is_none() {
            let named = keys::named(&name.string());
            let hinted = keys::hinted(&word.string()).filter(|_| named.is_empty() && count == 0);
            let heading = |key| Heading { key, name, rest: after, has_separator, is_hinted: hinted.is_some() };
            headings.splice(0..0, named.into_iter().chain(hinted).map(heading));
        }
        rest = rest.after(".").unwrap_or(rest.take(|ch| ch == ' ').1);
    }
    headings
}

/// Passes over what may stand between a name and its value, and says whether that has a sign such as `:`.
fn separator(text: Text<'_>) -> (bool, Text<'_>) {
    let is_blank = |ch: char| ch.is_whitespace() && ch != '\n';
    let after_sign =
        |text| SEPARATORS.iter().find_map(|sign| Text::after(text, sign)).filter(|rest| rest.at(0) != Some('='));
    let closed = text.after("\"").or(text.after("'")).unwrap_or(text).take(is_blank).1;
    let after_unit = closed.before(40).enclosed().map(|(unit, _)| closed.from(unit.len() + 2).take(is_blank).1);
    if let Some(rest) = after_sign(closed).or(after_unit.and_then(after_sign)) {
        let rest = rest.take(is_blank).1;
        let types = ["int", "float", "number", "string", "str"];
        let after_type = types.iter().find_map(|name| rest.after_word(name)?.take(is_blank).1.after("="));
        return (true, after_type.unwrap_or(rest).take(is_blank).1);
    }
    // A call, as in `setAxiom("F")`.
    if let Some(rest) = text.after("(") {
        return (true, rest);
    }
    let rest = text.take(is_blank).1;
    (false, ["is", "of", "with"].iter().find_map(|word| rest.after_word(word)).unwrap_or(rest).take(is_blank).1)
}

/// Whether a text starts with a setting, as far as its heading shows.
pub(super) fn starts(text: Text<'_>) -> bool {
    headings(text).iter().any(|heading| {
        let is_word = heading.name.len() > 1 || !heading.name.chars().all(|ch| ch.is_ascii());
        !heading.is_hinted && heading.has_separator && (is_word || quantity(heading.rest).is_some())
    })
}

/// The setting under a heading, and what follows it. `line` is the rest of the line that its value starts on.
pub(super) fn read<'a>(
    heading: &Heading<'a>,
    line: Text<'a>,
    closers: &[char],
    vocabulary: &Vocabulary,
) -> Option<(Setting<'a>, Text<'a>)> {
    let &Heading { key, name, has_separator, is_hinted, .. } = heading;
    let literal = quoted::literal(line).filter(|_| key != Key::Premise);
    let mut number = None;
    let (value, rest) = match key {
        Key::Rules => return None,
        Key::Axiom if name.normal() == "w" && vocabulary.names_axiom => return None,
        Key::Axiom | Key::Premise => axiom(heading, line, literal, closers, vocabulary)?,
        Key::Ignore | Key::Consider | Key::Draws | Key::Caption => {
            let (list, rest) = literal.unwrap_or_else(|| list(line));
            let holds_rule = rules::arrow_in(list).is_some() || list.find("=").is_some();
            let fits = key == Key::Caption || vocabulary.is_modules(list);
            (has_separator && fits && !holds_rule).then_some((list, rest))?
        }
        _ => {
            let text = literal.map_or(line, |(inner, _)| inner);
            let (defined, after_name) = text.take(is_name_letter);
            let (found, rest) = match quantity(text) {
                Some((quantity, rest)) => (Some(quantity), rest),
                None if has_separator && !defined.is_empty() && vocabulary.defines.contains(&defined.string()) => {
                    (None, after_name)
                }
                None => return None,
            };
            number = found;
            ends_number(rest).then(|| (text.up_to(rest), literal.map_or(rest, |(_, after)| after)))?
        }
    };
    let is_quoted = literal.is_some();
    Some((
        Setting { key, name, label: name, value, quantity: number, has_separator, is_loose: is_hinted, is_quoted },
        rest,
    ))
}

/// In `n = 2 : ABA` and `step 1: 1[0]0` the numbers set nothing.
fn ends_number(rest: Text<'_>) -> bool {
    let is_range = rest.at(0) == Some('-') && rest.at(1).is_some_and(|ch| ch.is_ascii_digit());
    let is_set_off = rest.at(0).is_none_or(|ch| ch.is_whitespace() || ",;.)]}|".contains(ch));
    (is_set_off || is_range) && rest.trim_start().at(0).is_none_or(|ch| !":→=*+".contains(ch))
}

fn axiom<'a>(
    heading: &Heading<'a>,
    line: Text<'a>,
    literal: Option<(Text<'a>, Text<'a>)>,
    closers: &[char],
    vocabulary: &Vocabulary,
) -> Option<(Text<'a>, Text<'a>)> {
    let (word, rest) = literal.unwrap_or_else(|| {
        let word = words::word(line, closers, vocabulary);
        (word, line.from(word.len()))
    });
    let name = heading.name.normal();
    let is_plainly_named = heading.has_separator && ["axiom", "premise", "ω"].contains(&&*name);
    let is_place = matches!(word.at(0), Some('(' | '{' | '[')) && !word.chars().any(char::is_uppercase);
    let is_seed = name.ends_with("seed") && word.number().is_some();
    let fits = match (heading.has_separator, literal) {
        _ if is_plainly_named && !word.chars().any(char::is_whitespace) => true,
        (false, None) => vocabulary.is_modules(word) && word.string() != "a",
        _ => vocabulary.is_modules(word) && !is_place && !is_seed,
    };
    let is_rule = literal.is_none() && (word.find("=").is_some() || rules::arrow_in(word).is_some());
    (fits && !word.is_empty() && (!is_rule || word.find("(").is_some())).then_some((word, rest))
}

/// All that stands before the next setting or comment on a line.
fn list(line: Text<'_>) -> (Text<'_>, Text<'_>) {
    let ends = |index: &usize| {
        let next = line.from(index + 1);
        line.at(*index).is_some_and(char::is_whitespace) && (starts(next) || next.after("/*").is_some())
    };
    let end = (0..line.len()).find(ends).unwrap_or(line.len());
    (line.before(end).trim(), line.from(end))
}

/// A number before its name in a sentence, as in `25 degrees` or `4 iterations`, and what follows.
pub(super) fn read_backwards(line: Text<'_>) -> Option<(Setting<'_>, Text<'_>)> {
    let is_plain = line.at(0).is_some_and(|ch| ch.is_ascii_digit()) || line.after("radians(").is_some();
    let (number, after) = quantity(line).filter(|_| is_plain)?;
    let names = ["iterations", "generations", "steps", "levels", "recursions", "times"];
    let (key, rest) = match names.iter().find_map(|name| after.trim_start().after_word(name)) {
        Some(rest) => (Key::Steps, rest),
        None if number.is_angle => (Key::Angle, after),
        None => return None,
    };
    let setting = Setting {
        key,
        name: line.up_to(rest),
        label: line.up_to(rest),
        value: line.up_to(after),
        quantity: Some(number),
        has_separator: false,
        is_loose: true,
        is_quoted: false,
    };
    Some((setting, rest))
}
