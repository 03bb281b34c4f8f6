//! Productions as books and web pages print them.

use std::ops::Range;

use super::text::{Output, Text};

/// Longer ones come first. A plain `=` is an arrow only on a line that has none of these.
const ARROWS: [&str; 9] = ["-->", "::=", "->", "=>", ":=", "→", "⇒", "↦", "➔"];

pub(super) struct Rule<'a> {
    /// The predecessor with its contexts, and its condition.
    pub patterns: Text<'a>,
    pub condition: Option<Text<'a>>,
    /// One piece for each line that it runs over.
    pub successor: Vec<Text<'a>>,
    pub chance: Option<Text<'a>>,
    pub comment: Option<Text<'a>>,
}

fn arrows(text: Text<'_>) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    for (index, _) in text.chars().enumerate().filter(|(_, ch)| "-:=→⇒↦➔".contains(*ch)) {
        let arrow = ARROWS.iter().find(|arrow| text.from(index).after(arrow).is_some());
        let is_new = found.last().is_none_or(|last| last.end <= index);
        found.extend(arrow.filter(|_| is_new).map(|arrow| index..index + arrow.chars().count()));
    }
    found
}

fn equals_signs(text: Text<'_>) -> Vec<Range<usize>> {
    text.outer().filter(|&(_, ch)| ch == '=').map(|(index, _)| index..index + 1).collect()
}

pub(super) fn has_arrow(text: Text<'_>) -> bool {
    !arrows(text).is_empty()
}

fn is_separator(ch: char) -> bool {
    ch == ',' || ch == ';'
}

/// `p1 :`, `p :`, `R2:`, `1.` or a bullet.
fn without_label(text: Text<'_>) -> Text<'_> {
    let text = text.trim_by(|ch| ch.is_whitespace() || ch == '•');
    let (letter, rest) = text.take(|ch| "pPrR".contains(ch));
    let (number, rest) = rest.take(|ch| ch == '_' || ch == ' ' || ch.is_numeric());
    let labelled = match (letter.len(), number.trim().is_empty()) {
        (1, _) => rest.after(":"),
        (0, false) => rest.after(". ").or(rest.after(") ")),
        _ => None,
    };
    // In `p : x > 1 -> …` the `p` is a module with a condition.
    let is_condition = |rest: &Text<'_>| {
        number.trim().is_empty() && !rest.take(|ch| !"-→=:".contains(ch)).0.chars().any(char::is_uppercase)
    };
    labelled.filter(|rest| !is_condition(rest)).unwrap_or(text).trim()
}

/// The rules on one line; none if it holds no rule.
pub(super) fn on_line(line: Text<'_>) -> Vec<Rule<'_>> {
    let (mut rest, mut wrapped) = (line.trim(), Vec::new());
    while let Some((inner, after)) =
        rest.enclosed().filter(|(inner, _)| has_arrow(*inner) || !equals_signs(*inner).is_empty())
    {
        wrapped.push(inner);
        rest = after.trim_by(|ch| ch.is_whitespace() || is_separator(ch));
    }
    wrapped.into_iter().chain([rest]).flat_map(side_by_side).collect()
}

fn side_by_side(line: Text<'_>) -> Vec<Rule<'_>> {
    let found = Some(arrows(line)).filter(|found| !found.is_empty()).unwrap_or_else(|| equals_signs(line));
    let is_list = found.len() > 1 || found.first().is_some_and(|arrow| line.at(arrow.start) == Some('='));
    let (mut rules, mut start) = (Vec::new(), 0);
    for (index, arrow) in found.iter().enumerate() {
        let end = found
            .get(index + 1)
            .map_or(line.len(), |next| arrow.end + start_of_head(line.before(next.start).from(arrow.end)));
        let successor = line.before(end).from(arrow.end).trim();
        let successor = if is_list {
            successor.before(successor.len() - usize::from(successor.chars().last().is_some_and(is_separator)))
        } else {
            successor
        };
        rules.push(Rule::new(
            without_label(line.before(arrow.start).from(start)),
            successor.trim_by(|ch| ch.is_whitespace() || ch == '"'),
        ));
        start = end;
    }
    rules
}

/// Where the next rule starts, in what lies between two arrows.
fn start_of_head(between: Text<'_>) -> usize {
    let end = between.0.iter().rposition(|letter| !letter.ch.is_whitespace()).unwrap_or(0);
    let last = |wanted: fn(char) -> bool| between.before(end).outer().filter(|&(_, ch)| wanted(ch)).last();
    last(is_separator).or(last(char::is_whitespace)).map_or(end, |(index, _)| index + 1)
}

/// `0.25`, `.25`, `1/4` or `25%`, with or without parentheses.
pub(super) fn chance_of(text: Text<'_>) -> Option<f64> {
    let text = text.trim_by(|ch| ch.is_whitespace() || "()".contains(ch));
    let chance = match (text.split_once(|ch| ch == '/'), text.split_once(|ch| ch == '%')) {
        (Some((above, below)), _) => above.number()? / below.number()?,
        (_, Some((hundredths, _))) => hundredths.number()? / 100.0,
        _ => text.number().filter(|_| text.chars().any(|ch| ch == '.'))?,
    };
    Some(chance).filter(|chance| (0.0..=1.0).contains(chance))
}

fn is_in_chance(ch: char) -> bool {
    ch.is_ascii_digit() || "./%".contains(ch)
}

impl<'a> Rule<'a> {
    fn new(head: Text<'a>, successor: Text<'a>) -> Self {
        let colon = |text: Text<'a>| {
            text.outer()
                .find(|&(_, ch)| ch == ':')
                .map(|(index, _)| (text.before(index).trim(), text.from(index + 1).trim()))
        };
        let (patterns, condition) =
            colon(head).map_or((head, None), |(patterns, condition)| (patterns, Some(condition)));
        let (successor, chance) = colon(successor).map_or((successor, None), |(word, chance)| (word, Some(chance)));
        Self { patterns, condition, successor: vec![successor], chance, comment: None }
    }

    /// The same rule, if a number on either side of its arrow were its chance.
    pub fn with_chance_at_arrow(&self) -> Option<Rule<'a>> {
        let same = || Rule { successor: self.successor.clone(), ..*self };
        let head = self.patterns.before(self.patterns.0.iter().rposition(|letter| !" -".contains(letter.ch))? + 1);
        let start = match head.chars().last()? {
            ')' => head.0.iter().rposition(|letter| letter.ch == '(')?,
            _ => head.0.iter().rposition(|letter| !is_in_chance(letter.ch))? + 1,
        };
        if self.chance.is_none() && start > 0 && chance_of(head.from(start)).is_some() {
            let patterns = head.before(start).trim_by(|ch| ch == ' ' || ch == '-');
            return Some(Rule { patterns, chance: Some(head.from(start)), ..same() });
        }
        let first = self.successor[0];
        let (chance, word) = first.enclosed().unwrap_or(first.take(is_in_chance));
        let mut rule = Rule { chance: Some(chance), ..same() };
        rule.successor[0] = word.trim();
        (self.chance.is_none() && chance_of(chance).is_some()).then_some(rule)
    }

    pub fn has_context(&self) -> bool {
        let text = self.patterns.string().replace(' ', "").replace("*<", "").replace(">*", "");
        text.contains(['<', '>'])
    }

    /// `word` writes a piece of the successor.
    pub fn write(&self, out: &mut Output, word: &dyn Fn(Text<'_>, &mut Output)) {
        out.blame(self.patterns).copy(self.patterns);
        if let Some(condition) = self.condition {
            out.say(" : ");
            // Statements in braces have an `=` of their own.
            if condition.at(0) == Some('{') {
                out.copy(condition)
            } else {
                out.expression(condition, &|_| None)
            };
        }
        out.say(" -> ").say(if self.successor.iter().all(|piece| piece.is_empty()) { "*" } else { "" });
        for (index, &piece) in self.successor.iter().enumerate() {
            word(piece, out.say(if index > 0 { "\n    " } else { "" }));
        }
        if let Some(chance) = self.chance {
            let percent = chance.split_once(|ch| ch == '%').map(|(number, _)| number.trim_by(|ch| " (".contains(ch)));
            out.say(" : ")
                .copy(percent.unwrap_or(chance.enclosed().filter(|own| own.1.is_empty()).map_or(chance, |own| own.0)));
        }
        self.comment.into_iter().for_each(|comment| _ = out.say(" ").copy(comment));
        out.say("\n");
    }
}
