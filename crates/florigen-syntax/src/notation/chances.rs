//! The chances of rules that have one predecessor.

use std::collections::BTreeMap;

use super::read::{Rule, Sign, Statement, chance, is_in_chance};
use super::text::Text;

/// Chances such as three times .33 are meant to add up to 1.
const ROUNDING: f64 = 0.035;

/// The same rule, if a number beside its arrow were its chance.
pub(super) fn at_arrow<'a>(rule: &Rule<'a>) -> Option<Rule<'a>> {
    let head = rule.patterns.before(rule.patterns.0.iter().rposition(|letter| !" -".contains(letter.ch))? + 1);
    if let Some((patterns, number)) = last_number(head) {
        let patterns = patterns.trim_by(|ch| ch == ' ' || ch == '-');
        return Some(Rule { patterns, chance: Some(number), ..rule.clone() });
    }
    let first = rule.successor[0];
    let (number, word) = first.enclosed().unwrap_or(first.take(is_in_chance));
    chance(number)?;
    let mut rule = Rule { chance: Some(number), ..rule.clone() };
    rule.successor[0] = word.trim();
    Some(rule)
}

/// The same rule, if a number at its end were its chance.
pub(super) fn at_end<'a>(rule: &Rule<'a>) -> Option<Rule<'a>> {
    // Rules with conditions need no chance to choose among them, so there the number is a parameter.
    let (word, number) = last_number(*rule.successor.last()?).filter(|_| !rule.has_condition())?;
    let mut rule = Rule { chance: Some(number), ..rule.clone() };
    *rule.successor.last_mut()? = word.trim();
    Some(rule)
}

/// Splits off the chance that a text ends in.
fn last_number(text: Text<'_>) -> Option<(Text<'_>, Text<'_>)> {
    let start = match text.chars().last()? {
        ')' => text.0.iter().rposition(|letter| letter.ch == '(')?,
        _ => text.0.iter().rposition(|letter| !is_in_chance(letter.ch))? + 1,
    };
    chance(text.from(start)).filter(|_| start > 0).map(|_| (text.before(start), text.from(start)))
}

/// A number that could be a parameter or a module is a chance if those of one predecessor add up to 1. Rewrites such
/// rules as `reading` has them, and says whether there were any.
pub(super) fn find<'a>(statements: &mut [Statement<'a>], reading: fn(&Rule<'a>) -> Option<Rule<'a>>) -> bool {
    let mut readings = BTreeMap::<String, Vec<(usize, Rule<'a>)>>::new();
    for (index, statement) in statements.iter().enumerate() {
        if let Statement::Rule(rule) = statement
            && let Some(read) = reading(rule).filter(|_| rule.chance.is_none())
        {
            readings.entry(read.patterns.string().replace(' ', "")).or_default().push((index, read));
        }
    }
    readings.retain(|_, rules| {
        let sum: f64 = rules.iter().filter_map(|(_, rule)| chance(rule.chance?)).sum();
        rules.len() > 1 && (sum - 1.0).abs() < ROUNDING
    });
    let has_found = !readings.is_empty();
    for (index, rule) in readings.into_values().flatten() {
        statements[index] = Statement::Rule(rule);
    }
    has_found
}

/// Makes a rule of each alternative in `F → F[+F] | F[-F]`. A `|` among other spaced signs turns around.
pub(super) fn split_alternatives(statements: &mut Vec<Statement<'_>>) {
    let is_alternative = |part: &Text<'_>| {
        let (word, rest) = part.take(|ch| !ch.is_whitespace());
        !word.is_empty()
            && word.find("[").is_some() == word.find("]").is_some()
            && (rest.is_empty() || chance(rest).is_some())
    };
    for statement in std::mem::take(statements) {
        let Statement::Rule(rule) = &statement else {
            statements.push(statement);
            continue;
        };
        let mut parts = Vec::new();
        let mut rest = rule.successor[0];
        while let Some(bar) = rest.find(" | ") {
            parts.push(rest.before(bar).trim());
            rest = rest.from(bar + 3);
        }
        parts.push(rest.trim());
        if rule.sign == Sign::Arrow && rule.chance.is_none() && parts.iter().all(is_alternative) {
            statements
                .extend(parts.into_iter().map(|part| Statement::Rule(Rule { successor: vec![part], ..rule.clone() })));
        } else {
            statements.push(statement);
        }
    }
}

/// Rules with the same patterns and no condition, among which chance must choose.
pub(super) struct Rivals<'a> {
    pub patterns: Text<'a>,
    /// Their positions among the statements.
    pub rules: Vec<usize>,
    pub without_chance: usize,
    /// `None` unless each chance that is given is a plain share of 1.
    pub sum: Option<f64>,
}

impl Rivals<'_> {
    /// What the chances leave of 1, if that is more than rounding.
    pub fn remainder(&self) -> Option<f64> {
        self.sum.map(|sum| 1.0 - sum).filter(|remainder| *remainder > ROUNDING / 2.0)
    }
}

pub(super) fn rivals<'a>(statements: &[Statement<'a>]) -> Vec<Rivals<'a>> {
    let mut all = BTreeMap::new();
    let mut section = 0;
    for (index, statement) in statements.iter().enumerate() {
        match statement {
            Statement::Verbatim(line) if line.find(":").is_none() || line.after("homomorphism").is_some() => {
                section += 1
            }
            Statement::Rule(rule) if !rule.has_condition() => {
                let new = Rivals { patterns: rule.patterns, rules: Vec::new(), without_chance: 0, sum: Some(0.0) };
                let rivals = all.entry((section, rule.patterns.string().replace(' ', ""))).or_insert(new);
                rivals.rules.push(index);
                match rule.chance {
                    Some(number) => rivals.sum = rivals.sum.zip(chance(number)).map(|(sum, share)| sum + share),
                    None => rivals.without_chance += 1,
                }
            }
            _ => {}
        }
    }
    all.into_values().collect()
}
