//! Rules in a program's strings: `"F": "FF"`, `rules['F'] = "FF"`, `Rule('F', "FF", 0.5)`, `{from: "F", to: "FF"}`.

use super::keys::{self, Key};
use super::numbers::trailing_chance;
use super::rules::{Rule, Sign};
use super::words::{LOOKAHEAD, Vocabulary};
use crate::notation::text::Text;
use crate::parse::is_name_letter;

/// The longest predecessor in a string, which has room for parameters or contexts.
const LONGEST_HEAD: usize = 12;
const MOST_ALTERNATIVES: usize = 100;

/// What lies within the quotes that a text starts with, and what follows them.
pub(super) fn literal(text: Text<'_>) -> Option<(Text<'_>, Text<'_>)> {
    let quote = text.at(0).filter(|ch| "\"'".contains(*ch))?;
    let (inner, rest) = text.from(1).take(|ch| ch != quote && ch != '\n');
    let rest = rest.after(&quote.to_string())?;
    // In `"[+A]"B` the quotes are commands.
    let is_closed = rest.at(0).is_none_or(|ch| ch.is_whitespace() || ",;:.)]}=-→".contains(ch));
    is_closed.then_some((inner, rest))
}

/// The name in `to: `, `"to": `, `['to'] = ` or `result += `, and what follows.
fn field(text: Text<'_>) -> Option<(Text<'_>, Text<'_>)> {
    let text = text.after("[").unwrap_or(text);
    let (name, rest) = literal(text).unwrap_or(text.take(is_name_letter));
    let (signs, rest) = rest.take(|ch| ch.is_whitespace() || "]:+=".contains(ch));
    let is_named = signs.chars().any(|ch| ch == ':' || ch == '=') || name.string() == "return";
    (is_named && !name.is_empty()).then_some((name, rest))
}

/// The rules for the predecessor that a text starts with, and what follows them. `expects_rule` says that the text
/// follows a rule or a heading of rules, so that `('A', 'B')` is no mere list of symbols.
pub(super) fn read<'a>(
    text: Text<'a>,
    expects_rule: bool,
    vocabulary: &Vocabulary,
) -> Option<(Vec<Rule<'a>>, Text<'a>)> {
    let in_two_fields = || {
        let (name, rest) = field(text)?;
        let (head, rest) = literal(rest)?;
        // Many sketches call a rule's two sides `a` and `b`.
        let is_field = name.len() > 1 || name.string() == "a" && head.string() != "b";
        let (second, _) = field(rest.take(|ch| ch.is_whitespace() || ch == ',').1)?;
        let is_pair = is_field && head.len() == 1 && (second.len() > 1) == (name.len() > 1);
        successors(head, rest, true, vocabulary).filter(|_| is_pair)
    };
    let by_predecessor = || {
        let (head, rest) = literal(text).or_else(|| {
            let (symbol, rest) = text.before(2).take(is_name_letter);
            let is_listed = rest.at(0) == Some(',');
            (symbol.len() == 1 && !is_listed).then(|| (symbol, text.from(1)))
        })?;
        successors(head, rest, expects_rule, vocabulary)
    };
    in_two_fields().or_else(by_predecessor)
}

fn successors<'a>(
    head: Text<'a>,
    rest: Text<'a>,
    expects_rule: bool,
    vocabulary: &Vocabulary,
) -> Option<(Vec<Rule<'a>>, Text<'a>)> {
    let is_head = head.len() == 1 || head.len() <= LONGEST_HEAD && head.chars().any(|ch| "(<>".contains(ch));
    if !is_head || !vocabulary.is_modules(head) && head.len() > 1 {
        return None;
    }
    let (signs, mut rest) = rest.take(|ch| ch.is_whitespace() || ",:=->→)]".contains(ch));
    let is_assigned = signs.chars().any(|ch| ":=>→".contains(ch));
    if is_assigned && rest.at(0) == Some('[') {
        return alternatives(head, rest.from(1), vocabulary);
    }
    let is_named = match field(rest) {
        Some((name, after)) if name.len() > 1 || name.string() == "b" => {
            rest = after;
            keys::named(&name.string()).iter().all(|key| *key == Key::Rules).then_some(true)?
        }
        Some(_) => return None,
        None => false,
    };
    let (word, rest) = literal(rest).filter(|(word, _)| vocabulary.is_modules(*word))?;
    let is_listed = signs.chars().any(|ch| ch == ',') && !signs.chars().any(|ch| ")]".contains(ch));
    let is_sure = is_assigned && !is_named || word.len() > 1 || expects_rule;
    let is_linked = is_assigned || is_listed || is_named;
    if !is_sure || !is_linked {
        return None;
    }
    let near = rest.before(LOOKAHEAD);
    let (chance, rest) = match trailing_chance(near) {
        Some((chance, after)) => (Some(chance), rest.from(near.len() - after.len())),
        None => (None, rest),
    };
    Some((vec![Rule { chance, ..Rule::new(head, Sign::Quotes, word) }], rest))
}

/// `"FF", "F+F"]`, `(0.3, "FF"), …]` or `{to: "FF", weight: 3}, …]`.
fn alternatives<'a>(head: Text<'a>, mut rest: Text<'a>, vocabulary: &Vocabulary) -> Option<(Vec<Rule<'a>>, Text<'a>)> {
    let mut words = Vec::new();
    let mut weights = Vec::new();
    let mut depth = 1;
    for _ in 0..MOST_ALTERNATIVES * LOOKAHEAD {
        let (number, after_number) = rest.take(|ch| ch.is_ascii_digit() || "./".contains(ch));
        if let Some((_, after)) = field(rest).filter(|_| rest.at(0) != Some('[')) {
            rest = after;
        } else if let Some((word, after)) = literal(rest) {
            words.push(Some(word).filter(|word| vocabulary.is_modules(*word))?);
            rest = after;
        } else if !number.is_empty() {
            weights.push(number);
            rest = after_number;
        } else {
            let mark = rest.at(0).filter(|ch| ch.is_whitespace() || ",()[]{}".contains(*ch))?;
            depth += i32::from(mark == '[') - i32::from(mark == ']');
            rest = rest.from(1);
        }
        if depth == 0 {
            let is_matched = !words.is_empty() && (weights.is_empty() || weights.len() == words.len());
            let rule =
                |(index, word)| Rule { chance: weights.get(index).copied(), ..Rule::new(head, Sign::Quotes, word) };
            return is_matched.then(|| (words.into_iter().enumerate().map(rule).collect(), rest));
        }
    }
    None
}
