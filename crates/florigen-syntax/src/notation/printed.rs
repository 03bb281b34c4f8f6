//! Grammars as books, encyclopedias and drawing programs set them out: settings such as `n=5, δ=25.7°`, an axiom, and
//! rules. A line that is none of these is passed on as it is, for the parser to read or to find fault with.

use std::collections::BTreeSet;

use super::rules::{self, Rule, chance_of, has_arrow};
use super::text::{Output, Text};
use super::{Notation, Translation};
use crate::parse::is_name_letter;
use crate::reference::line_openers;

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Steps,
    Angle,
    RightAngle,
    Length,
    Axiom,
    Rules,
    Ignore,
    Consider,
    /// Said for the reader alone.
    Remark,
}

/// Each with the names that it goes by, in lower case.
const KEYS: [(Key, &[&str]); 9] = [
    (
        Key::Steps,
        &[
            "n",
            "order",
            "iterations",
            "iteration",
            "generations",
            "depth",
            "level",
            "levels",
            "steps",
            "recursions",
            "recursion depth",
            "number of iterations",
            "derivation length",
        ],
    ),
    (
        Key::Angle,
        &[
            "δ",
            "delta",
            "angle",
            "θ",
            "theta",
            "α",
            "left angle",
            "turn angle",
            "turning angle",
            "rotation angle",
            "angle increment",
        ],
    ),
    (Key::RightAngle, &["right angle"]),
    (Key::Length, &["step length", "step length (px)", "step size", "length", "segment length"]),
    (Key::Axiom, &["axiom", "ω", "start", "start symbol", "start string", "initiator", "initial string"]),
    (Key::Rules, &["rules", "rule", "production rules", "production rule", "production", "productions", "generator"]),
    (Key::Ignore, &["#ignore", "ignore"]),
    (Key::Consider, &["#consider", "consider"]),
    (
        Key::Remark,
        &["variables", "constants", "alphabet", "symbols", "name", "randomize step (%)", "randomize angle (%)"],
    ),
];

/// The setting that a text starts with, and what follows its `:` or `=`.
fn setting(text: Text<'_>) -> Option<(Key, Text<'_>)> {
    let (name, rest) = text.before(40).take(|ch| ch != ':' && ch != '=');
    let value = text.from(name.len() + 1).trim();
    let name = name.normal();
    let (key, _) = KEYS
        .iter()
        .find(|(_, names)| names.contains(&name.trim_end_matches(|ch: char| ch.is_ascii_digit() || ch == ' ')))?;
    let is_number = value.at(0).is_some_and(|ch| ch.is_ascii_digit() || ".πp-".contains(ch));
    // `n=FF` is a rule, and `start: {…}` a block.
    let fits = match key {
        Key::Steps | Key::Angle if name.chars().count() == 1 => is_number,
        Key::Axiom => value.at(0) != Some('{') || name != "start",
        _ => true,
    };
    (fits && !rest.is_empty()).then_some((*key, value))
}

/// Several may share a line, with commas or spaces between them.
fn settings(line: Text<'_>) -> Vec<(Key, Text<'_>)> {
    let (mut all, mut next) = (Vec::new(), setting(line));
    while let Some((key, value)) = next {
        let gaps = value.outer().filter(|&(_, ch)| key != Key::Rules && (ch == ',' || ch == ';' || ch.is_whitespace()));
        let later = gaps.take(200).find_map(|(index, _)| Some((index, setting(value.from(index + 1))?)));
        all.push((key, later.map_or(value, |(index, _)| value.before(index).trim_by(|ch| " ,;".contains(ch)))));
        next = later.map(|(_, setting)| setting);
    }
    all
}

enum Item<'a> {
    Setting(Key, Text<'a>),
    Define(Text<'a>),
    Rule(Rule<'a>),
    /// Modules alone: the axiom, if it is the last such line before the rules.
    Word(Text<'a>),
    Remark(Text<'a>),
    Verbatim(Text<'a>),
}

fn is_prose(line: Text<'_>) -> bool {
    let text = line.string();
    let is_word = |word: &&str| {
        word.trim_matches([',', '.', ':']).chars().all(char::is_alphabetic) && word.contains(['a', 'e', 'i', 'o'])
    };
    text.split_whitespace().filter(is_word).count() >= 3 && !text.contains(['[', ']']) || text.starts_with("Figure")
}

/// An encyclopedia may explain a word after it, in braces.
fn without_remark(word: Text<'_>) -> Text<'_> {
    let is_remark = |start: &usize| is_prose(word.from(start + 2).take(|ch| ch != '}').0);
    word.find(" {").filter(is_remark).map_or(word, |start| word.before(start))
}

fn items(text: Text<'_>) -> Vec<Item<'_>> {
    let (mut items, mut is_in_comment) = (Vec::new(), false);
    for whole in text.lines() {
        let comment = if is_in_comment { Some(0) } else { whole.find("/*") };
        is_in_comment = comment.is_some_and(|start| whole.from(start).find("*/").is_none());
        let (mut line, comment) =
            comment.map_or((whole.trim(), None), |start| (whole.before(start).trim(), Some(whole.from(start))));
        // The letter of a figure's part may come first.
        if line.at(1) == Some(' ') && setting(line.from(2)).is_some_and(|(key, _)| key == Key::Steps) {
            line = line.from(2);
        }
        let count = items.len();
        read_line(line, &mut items);
        match (items.len() > count, items.last_mut(), comment) {
            (true, Some(Item::Rule(rule)), Some(_)) if !is_in_comment => rule.comment = comment,
            (_, _, Some(comment)) => items.push(Item::Verbatim(comment)),
            _ if line.is_empty() => items.push(Item::Verbatim(line)),
            _ => {}
        }
    }
    items
}

fn read_line<'a>(line: Text<'a>, items: &mut Vec<Item<'a>>) {
    let found = settings(line);
    let normal = line.before(40).normal();
    let is_ours = || {
        let opens = |(word, has_colon): (&str, bool)| {
            normal.strip_prefix(word).is_some_and(|rest| {
                if has_colon { rest.trim_start().starts_with(':') } else { !rest.starts_with(is_name_letter) }
            })
        };
        !has_arrow(line) && line_openers().any(opens)
    };
    if line.is_empty() {
    } else if let Some(rest) = line.after("#define") {
        items.push(Item::Define(rest.trim()));
    } else if !found.is_empty() {
        for (key, value) in found {
            match key {
                Key::Rules => items.extend(rules::on_line(value).into_iter().map(Item::Rule)),
                Key::Remark => {}
                Key::Axiom => items.push(Item::Setting(key, without_remark(value))),
                _ => items.push(Item::Setting(key, value)),
            }
        }
    } else if let Some(rest) = ["#include", "# ", "// ", "; "]
        .iter()
        .find_map(|mark| line.after(mark).filter(|rest| rest.chars().take(3).any(char::is_alphabetic)))
    {
        items.push(Item::Remark(rest));
    } else if is_ours() {
        items.push(Item::Verbatim(line));
    } else if is_prose(line) && !has_arrow(line) {
        items.push(Item::Remark(line));
    } else {
        let rules = rules::on_line(line);
        match items.last_mut() {
            _ if !rules.is_empty() => items.extend(rules.into_iter().map(Item::Rule)),
            _ if line.chars().any(|ch| ch == ':') => items.push(Item::Verbatim(line)),
            Some(Item::Rule(rule)) => rule.successor.push(line),
            _ => items.push(Item::Word(line)),
        }
    }
}

/// Numbers at the arrows of one predecessor's rules are chances if they add up to 1. Says whether any were.
fn find_chances(items: &mut [Item<'_>]) -> bool {
    let read = |item: &Item<'_>| {
        if let Item::Rule(rule) = item {
            rule.with_chance_at_arrow().map(|own| (own.patterns.normal(), own.chance.and_then(chance_of)))
        } else {
            None
        }
    };
    let mut sums = std::collections::BTreeMap::<String, (f64, usize)>::new();
    for (patterns, chance) in items.iter().filter_map(read) {
        let (sum, count) = sums.entry(patterns).or_default();
        (*sum, *count) = (*sum + chance.unwrap_or(0.0), *count + 1);
    }
    sums.retain(|_, (sum, count)| *count > 1 && (*sum - 1.0).abs() < 0.035);
    for item in items {
        if read(item).is_some_and(|(patterns, _)| sums.contains_key(&patterns))
            && let Item::Rule(rule) = item
            && let Some(read) = rule.with_chance_at_arrow()
        {
            *rule = read;
        }
    }
    !sums.is_empty()
}

/// Whether a text that the parser accepts would be misread by it.
pub(super) fn is_misread(text: Text<'_>) -> bool {
    let count = |line: Text<'_>| line.chars().filter(|&ch| ch == '→').count();
    let has_numbers = |line: Text<'_>| {
        line.chars().any(|ch| ch.is_ascii_digit())
            && has_arrow(line)
            && rules::on_line(line).iter().any(|rule| rule.with_chance_at_arrow().is_some())
    };
    // The parser takes `p : F → …` for a module with a condition.
    let has_bare_label = |line: Text<'_>| {
        line.trim().after("p").is_some_and(|rest| rest.trim().at(0) == Some(':'))
            && rules::on_line(line).first().is_some_and(|rule| rule.patterns.trim().at(0) != Some('p'))
    };
    let makes_p = || {
        let successors = text.lines().flat_map(rules::on_line).flat_map(|rule| rule.successor);
        let axioms = text.lines().filter_map(setting).filter(|(key, _)| *key == Key::Axiom).map(|(_, word)| word);
        successors.chain(axioms).flat_map(Text::outer).any(|(_, ch)| ch == 'p')
    };
    text.lines().any(|line| count(line) > 1)
        || text.lines().any(has_bare_label) && !makes_p()
        || text.lines().any(has_numbers) && find_chances(&mut items(text))
}

pub(super) fn translate(text: Text<'_>) -> Option<Translation> {
    let mut items = items(text);
    find_chances(&mut items);
    let first_rule = items.iter().position(|item| matches!(item, Item::Rule(_)))?;
    let has_axiom = |item: &Item<'_>| match item {
        Item::Verbatim(line) => line.after("w").is_some_and(|rest| rest.trim().at(0) == Some(':')),
        other => matches!(other, Item::Setting(Key::Axiom, _)),
    };
    if !items.iter().any(has_axiom) {
        let word = items[..first_rule].iter().rposition(|item| matches!(item, Item::Word(_)))?;
        let Item::Word(axiom) = items[word] else { return None };
        items[word] = Item::Setting(Key::Axiom, axiom);
    }
    let has_alphabet = text.lines().filter_map(setting).any(|(key, _)| key == Key::Remark);
    let out = Output::near(text.lines().find(|line| !line.trim().is_empty())?);
    Some(Grammar { items: &items, has_alphabet, out }.write())
}

struct Grammar<'g, 'a> {
    items: &'g [Item<'a>],
    /// An encyclopedia lists the symbols, and may leave the angle to its prose.
    has_alphabet: bool,
    out: Output,
}

impl<'g, 'a> Grammar<'g, 'a> {
    fn rules(&self) -> impl Iterator<Item = &'g Rule<'a>> + use<'g, 'a> {
        self.items.iter().filter_map(|item| if let Item::Rule(rule) = item { Some(rule) } else { None })
    }

    fn given(&self, wanted: Key) -> Option<Text<'a>> {
        self.items.iter().find_map(|item| {
            if let Item::Setting(key, value) = item { (*key == wanted).then_some(*value) } else { None }
        })
    }

    fn uses(&self, symbols: &str) -> bool {
        let words =
            self.given(Key::Axiom).into_iter().chain(self.rules().flat_map(|rule| rule.successor.iter().copied()));
        words.flat_map(Text::outer).any(|(_, ch)| symbols.contains(ch))
    }

    /// The name of each rule's predecessor.
    fn predecessors(&self) -> BTreeSet<String> {
        let name = |rule: &Rule<'_>| {
            let own = rule.patterns.split_once(|ch| ch == '<').map_or(rule.patterns, |(_, rest)| rest);
            own.trim().take(is_name_letter).0.string()
        };
        self.rules().map(name).filter(|name| !name.is_empty()).collect()
    }

    fn write(mut self) -> Translation {
        let mut guesses = Vec::new();
        let angles = self
            .given(Key::Angle)
            .zip(self.given(Key::RightAngle))
            .filter(|(left, right)| left.normal() != right.normal());
        let brackets_turn = self.uses("[") && !self.uses("+-&^/\\|(");
        let word = |word: Text<'_>, out: &mut Output| {
            let outer: BTreeSet<usize> = word.outer().map(|(index, _)| index).collect();
            for (index, letter) in word.0.iter().enumerate() {
                out.letters.push(*letter);
                match (letter.ch, angles) {
                    ('-', Some((_, right))) if outer.contains(&index) && word.at(index + 1) != Some('(') => {
                        _ = write_angle(right, out.say("(")).say(")")
                    }
                    ('[', _) if brackets_turn => _ = out.say("+"),
                    (']', _) if brackets_turn => _ = out.say("-"),
                    _ => {}
                }
            }
        };
        let predecessors = self.predecessors();
        let words: Vec<&str> = predecessors
            .iter()
            .map(String::as_str)
            .filter(|name| name.chars().count() > 2 && name.chars().skip(1).all(char::is_lowercase))
            .collect();
        if !words.is_empty() {
            self.out.line(&format!("module {}", words.join(", ")));
        }
        if self.rules().any(Rule::has_context) && !self.rules().all(Rule::has_context) {
            self.out.line("precedence: context");
        }
        if self.has_alphabet && self.given(Key::Angle).is_none() && self.uses("+-") && !self.uses("[") {
            guesses.push("no angle is given, so turns are right angles".to_owned());
            self.out.line("angle: 90");
        }
        let draws = self.uses("FG~@{")
            || self
                .items
                .iter()
                .any(|item| matches!(item, Item::Verbatim(line) if line.after("homomorphism").is_some()));
        for item in self.items {
            let out = &mut self.out;
            match *item {
                Item::Setting(key, value) => {
                    let value = value.trim_by(|ch| ch.is_whitespace() || ch == '"');
                    let number = value.trim_by(|ch| ",;".contains(ch));
                    match key {
                        Key::Steps => _ = out.blame(value).say("derivation length: ").copy(number),
                        Key::Angle => _ = write_angle(number, out.blame(value).say("angle: ")),
                        Key::Length => _ = out.blame(value).say("length: ").copy(number),
                        Key::Axiom => word(value, out.blame(value).say("axiom: ")),
                        Key::Ignore => _ = out.blame(value).say("ignore: ").copy(value),
                        Key::Consider => _ = out.blame(value).say("consider: ").copy(value),
                        _ => continue,
                    }
                    out.say("\n");
                }
                Item::Define(text) => write_define(text, out),
                Item::Rule(ref rule) => rule.write(out, &word),
                Item::Word(text) | Item::Remark(text) => _ = out.comment(text),
                Item::Verbatim(line) => _ = out.copy(line).say("\n"),
            }
        }
        if brackets_turn {
            guesses.push("nothing in it turns, so `[` turns left and `]` right".to_owned());
        }
        if !draws {
            let drawn: Vec<&str> =
                predecessors.iter().map(String::as_str).filter(|name| name.chars().count() == 1).collect();
            guesses
                .extend(drawn.first().map(|_| format!("it has no F, so lines are drawn for {}", drawn.join(" and "))));
            let arity = |name: &str| {
                self.rules()
                    .find_map(|rule| rule.patterns.after(name)?.enclosed())
                    .map(|(list, _)| format!("({})", list.string()))
            };
            let forms: String =
                drawn.iter().map(|name| format!("{name}{} -> F\n", arity(name).unwrap_or_default())).collect();
            self.out.say(if forms.is_empty() { "" } else { "homomorphism\n" }).say(&forms);
        }
        // A figure without branches is a curve, whose corners are meant.
        if !self.uses("[") && self.out.text().find("line style").is_none() {
            self.out.line("line style: jointed");
        }
        let has_steps = self.given(Key::Steps).is_some();
        Translation { guesses, ..Translation::new(Notation::Printed, self.out, has_steps) }
    }
}

/// In degrees, from `25.7°`, `25,7 degrees` or `2π/5`.
fn write_angle<'o>(text: Text<'_>, out: &'o mut Output) -> &'o mut Output {
    let text =
        text.find("deg").map_or(text, |end| text.before(end)).trim_by(|ch| ch.is_whitespace() || "°◦º˚".contains(ch));
    if let Some((start, length)) = text.find("π").map(|start| (start, 1)).or(text.find("pi").map(|start| (start, 2))) {
        let factor = text.before(start).trim_by(|ch| " *".contains(ch));
        return out.copy(factor).say(if factor.is_empty() { "180" } else { "*180" }).copy(text.from(start + length));
    }
    out.letters.extend(text.0.iter().map(|letter| if letter.ch == ',' { letter.reading('.') } else { *letter }));
    out
}

/// A plain number becomes a slider.
fn write_define(text: Text<'_>, out: &mut Output) {
    let (name, rest) = text.take(|ch| !ch.is_whitespace() && ch != '(');
    let (formals, value) = rest.enclosed().map_or((None, rest), |(formals, value)| (Some(formals), value));
    let value = value.trim_by(|ch| ch.is_whitespace() || "°◦".contains(ch));
    match formals {
        Some(formals) => out.blame(text).say("function ").copy(name).say("(").copy(formals).say(")"),
        None => out.blame(text).say(if value.number().is_some() { "param " } else { "const " }).copy(name),
    };
    out.say(" = ").copy(value).say("\n");
}
