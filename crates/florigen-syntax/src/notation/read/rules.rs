//! Rules as books and web pages print them: `p1 : left < A(x) > right : x > 0 → word : chance`, `A=word`, `A: word`.

use std::ops::Range;

use super::numbers::{chance, is_in_chance, trailing_chance};
use super::words::{self, LOOKAHEAD, Vocabulary};
use crate::notation::text::Text;

/// Longer ones come first.
const ARROWS: [&str; 9] = ["--->", "-->", "==>", "::=", "->", "=>", ":=", "~>", "→"];

const VERBS: [&str; 4] = ["becomes", "is replaced by", "is replaced with", "maps to"];

/// What stands between a rule's two sides.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::internal::notation) enum Sign {
    Arrow,
    Equals,
    Colon,
    /// A `>` alone, which may also be the start of a context.
    Greater,
    /// The successor is a string in a program.
    Quotes,
    /// Only a successor is given.
    Missing,
}

#[derive(Clone)]
pub(in crate::internal::notation) struct Rule<'a> {
    /// The predecessor with its contexts.
    pub patterns: Text<'a>,
    pub condition: Option<Text<'a>>,
    pub sign: Sign,
    /// One piece for each line that it runs over.
    pub successor: Vec<Text<'a>>,
    pub chance: Option<Text<'a>>,
    /// What is read with it but leaves no letter, such as its arrow, `from:` and `to:`, or `probability`.
    pub labels: Vec<Text<'a>>,
}

impl<'a> Rule<'a> {
    pub fn new(patterns: Text<'a>, sign: Sign, successor: Text<'a>) -> Self {
        Self { patterns, condition: None, sign, successor: vec![successor], chance: None, labels: Vec::new() }
    }

    /// The predecessor, with its parameters.
    pub fn predecessor(&self) -> Text<'a> {
        let after_left = self.patterns.split_once(|ch| ch == '<').map_or(self.patterns, |(_, rest)| rest);
        after_left.take(|ch| ch != '>').0.trim()
    }

    pub fn has_context(&self) -> bool {
        let text = self.patterns.string().replace(' ', "").replace("*<", "").replace(">*", "");
        text.contains(['<', '>'])
    }

    pub fn has_condition(&self) -> bool {
        self.condition.is_some_and(|condition| condition.string() != "*")
    }
}

/// The first arrow near the start of a line.
pub(super) fn arrow_in(line: Text<'_>) -> Option<Range<usize>> {
    let mut starts = line.before(LOOKAHEAD).chars().enumerate().filter(|(_, ch)| "-:=~→".contains(*ch));
    starts.find_map(|(index, _)| {
        let arrow = ARROWS.iter().find(|arrow| line.from(index).after(arrow).is_some())?;
        Some(index..index + arrow.chars().count())
    })
}

/// What follows `p1 :`, `R2:`, `1.` or `and`.
pub(super) fn after_label(line: Text<'_>) -> Option<Text<'_>> {
    let (letter, rest) = line.take(|ch| "pPrR".contains(ch));
    let (number, rest) = rest.take(|ch| "_{} ".contains(ch) || ch.is_numeric());
    let is_numbered = number.chars().any(char::is_numeric);
    let labelled = match (letter.len(), is_numbered) {
        (1, true) => rest.after(":").or(rest.after("=")).or(rest.after(". ")).or(rest.after(") ")),
        (1, false) => rest.after(":").or(rest.after("=")).filter(|rest| holds_rule_of_its_own(*rest)),
        (0, true) => {
            rest.after(". ").or(rest.after(") ")).or(rest.after(":").filter(|rest| holds_rule_of_its_own(*rest)))
        }
        _ => line.after_word("and"),
    };
    labelled.map(Text::trim_start)
}

/// In `p : x > 1 → …` and `P = F+P` the letter is a module, and no label.
fn holds_rule_of_its_own(rest: Text<'_>) -> bool {
    let (head, after) = rest.before(LOOKAHEAD).take(|ch| !"-→=:,;".contains(ch));
    let has_sign = arrow_in(after).is_some_and(|arrow| arrow.start == 0) || matches!(after.at(0), Some('=' | ':'));
    let head = head.trim_by(|ch| ch.is_whitespace() || ch == '{');
    let is_one_module = head.outer().all(|(_, ch)| !ch.is_whitespace()) || head.chars().any(|ch| "<>.(".contains(ch));
    has_sign && is_one_module && (head.chars().any(char::is_uppercase) || head.len() == 1 && !head.is_number())
}

/// All of a rule up to its successor.
struct Head<'a> {
    patterns: Text<'a>,
    condition: Option<Text<'a>>,
    sign: Sign,
    rest: Text<'a>,
}

/// `is_set_off` says that a rule may well start here. Elsewhere, the modules before a rule could be taken for a part of
/// its predecessor, and a colon for its arrow.
fn head<'a>(line: Text<'a>, is_set_off: bool, vocabulary: &Vocabulary) -> Option<Head<'a>> {
    let near = line.before(LOOKAHEAD);
    let before = |sign: Sign, place: Range<usize>| {
        let left = line.before(place.start);
        let (patterns, condition) = match left.outer().find(|&(_, ch)| ch == ':') {
            Some((colon, _)) => (left.before(colon).trim(), Some(left.from(colon + 1).trim())),
            None => (left.trim(), None),
        };
        let patterns = unquoted(patterns);
        let fits = are_patterns(patterns, sign, is_set_off, vocabulary) && condition.is_none_or(is_condition);
        fits.then(|| Head { patterns, condition, sign, rest: line.from(place.end).trim_start() })
    };
    let with_arrow = || before(Sign::Arrow, arrow_in(line)?);
    let with_equals = || {
        let mut signs = near.outer().filter(|&(_, ch)| ch == '=' || ch == ':');
        let (first, sign) = signs.next()?;
        // Houdini's conditions may have `=` in them, and its successors may not.
        let equals = if sign == ':' { signs.filter(|&(_, ch)| ch == '=').last()?.0 } else { first };
        before(Sign::Equals, equals..equals + 1).filter(|head| head.rest.at(0) != Some('='))
    };
    let with_one_sign = || {
        let (symbol, rest) = near.take(|ch| !ch.is_whitespace() && !":>".contains(ch));
        let place = near.len() - rest.trim_start().len();
        let sign = match near.at(place)? {
            ':' => Sign::Colon,
            '>' => Sign::Greater,
            _ => return None,
        };
        before(sign, place..place + 1).filter(|head| unquoted(symbol).len() == 1 && !head.rest.is_empty())
    };
    let with_verb = || {
        let rest = line.after("replace ").unwrap_or(line);
        let (symbol, after) = rest.take(|ch| !ch.is_whitespace());
        let verbs = if rest.len() < line.len() { &["with", "by"][..] } else { &VERBS };
        let rest = verbs.iter().find_map(|verb| after.trim_start().after_word(verb))?.trim_start();
        let patterns = unquoted(symbol);
        // "X becomes a branch" is no rule.
        let is_word = rest.take(|ch| !ch.is_whitespace()).0.chars().any(|ch| !ch.is_lowercase());
        (patterns.len() == 1 && is_word).then_some(Head { patterns, condition: None, sign: Sign::Equals, rest })
    };
    with_verb().or_else(with_arrow).or_else(with_equals).or_else(|| with_one_sign().filter(|_| is_set_off))
}

fn unquoted(text: Text<'_>) -> Text<'_> {
    let is_quoted = text.len() > 2 && matches!(text.at(0), Some('"' | '\'')) && text.at(0) == text.at(text.len() - 1);
    if is_quoted { text.before(text.len() - 1).from(1) } else { text }
}

fn is_condition(text: Text<'_>) -> bool {
    let has_test = text.chars().any(|ch| "<>=*{(".contains(ch));
    let is_list = text.at(0) != Some('{') && text.outer().any(|(_, ch)| ",;[".contains(ch));
    has_test && !is_list || chance(text).is_some() || text.chars().all(|ch| ch.is_lowercase() || ch == '!')
}

fn are_patterns(patterns: Text<'_>, sign: Sign, is_set_off: bool, vocabulary: &Vocabulary) -> bool {
    let outside: String = patterns.outer().map(|(_, ch)| ch).filter(|ch| !"()".contains(*ch)).collect();
    let is_chance = |name: &str| name.len() > 1 && name.trim_matches('-').chars().all(is_in_chance);
    let is_module = |name: &str| {
        let is_subscripted = name.starts_with(char::is_uppercase) && name.chars().count() == 2;
        name.chars().count() == 1 || is_subscripted || name.starts_with('?') || vocabulary.modules.contains(name)
    };
    let parts: Vec<Vec<&str>> = outside
        .split(['<', '>'])
        .map(|part| part.split_whitespace().enumerate().filter(|&(index, name)| index == 0 || !is_chance(name)))
        .map(|names| names.map(|(_, name)| name).collect())
        .collect();
    let predecessor = &parts[usize::from(outside.contains('<')).min(parts.len() - 1)];
    let is_one_module = matches!(predecessor[..], [name] if is_module(name));
    let is_well_formed = parts.len() <= 3
        && !predecessor.is_empty()
        && !matches!(patterns.at(0), Some('(' | '{') if outside.chars().count() > 1 || patterns.len() > 1)
        && (outside.chars().count() == 1 || !outside.contains([',', ';', '=', '"']));
    let is_narrow = is_one_module && parts.iter().all(|names| names.len() <= 1);
    is_well_formed && vocabulary.is_modules(patterns) && (is_narrow || is_set_off && sign == Sign::Arrow)
}

/// Whether another rule starts here, after a word.
pub(super) fn starts(line: Text<'_>, is_listed: bool, vocabulary: &Vocabulary) -> bool {
    head(line, is_listed, vocabulary).is_some_and(|head| head.sign != Sign::Greater)
}

/// The rule that the rest of a line starts with, and what follows it.
pub(super) fn read<'a>(
    line: Text<'a>,
    is_set_off: bool,
    closers: &[char],
    vocabulary: &Vocabulary,
) -> Option<(Rule<'a>, Text<'a>)> {
    let (leading, line) = leading_chance(line).map_or((None, line), |(chance, rest)| (Some(chance), rest));
    let Head { patterns, condition, sign, rest } = head(line, is_set_off, vocabulary)?;
    let is_tuple =
        rest.at(0) == Some('(') && rest.before(LOOKAHEAD).enclosed().is_none_or(|(inner, _)| chance(inner).is_none());
    let is_set = sign != Sign::Arrow && rest.at(0) == Some('{') && rest.before(LOOKAHEAD).find(",").is_some();
    if is_tuple || is_set || vocabulary.modules.is_empty() && vocabulary.starts_with_prose(rest) {
        return None;
    }
    let successor = words::word(rest, closers, vocabulary);
    let labels = vec![line.up_to(rest)];
    let mut rest = rest.from(successor.len());
    let mut rule = Rule { condition, chance: leading, labels, ..Rule::new(patterns, sign, successor) };
    if let Some(number) = condition.filter(|condition| chance(*condition).is_some()) {
        rule.condition = None;
        rule.chance = Some(number);
    }
    if let Some(after) = rest.trim_start().after(":").map(Text::trim_start) {
        let weight = words::word(after, closers, vocabulary);
        let weight = if weight.is_empty() { after.take(|ch| !ch.is_whitespace()).0 } else { weight };
        rule.chance = Some(weight).filter(|weight| !weight.is_empty());
        rest = after.from(weight.len());
    } else if let Some((number, after)) = trailing_chance(rest) {
        rule.labels.push(rest.up_to(after));
        rule.chance = Some(number);
        rest = after;
    }
    Some((rule, rest))
}

/// `0.3: ` or `(30%) ` before a rule.
fn leading_chance(line: Text<'_>) -> Option<(Text<'_>, Text<'_>)> {
    let (number, rest) = line.before(LOOKAHEAD).take(|ch| is_in_chance(ch) || "()".contains(ch));
    let gap = rest.take(|ch| ch == ' ' || ch == ':').0;
    (chance(number).is_some() && !gap.is_empty()).then(|| (number, line.from(number.len() + gap.len())))
}
