//! Telling a word of modules from the prose around it, and finding where it ends.

use std::collections::{BTreeMap, BTreeSet};

use super::{keys, numbers, rules, settings};
use crate::notation::text::Text;
use crate::parse::is_name_letter;

/// No statement is recognised by more letters than this, so that reading a long line takes linear time.
pub(super) const LOOKAHEAD: usize = 300;
const SHORT_WORDS: [&str; 11] = ["is", "to", "or", "if", "of", "in", "at", "as", "on", "by", "an"];
const COMMENT_MARKS: [&str; 5] = ["//", "#", ";", "%", "--"];

/// What must be known of a whole text before any of its lines can be read.
#[derive(Default)]
pub(super) struct Vocabulary {
    /// Modules that are named by a word, as in `apex → F apex`.
    pub modules: BTreeSet<String>,
    pub defines: BTreeSet<String>,
    /// The names of `#define`s, and those within a module's parentheses.
    values: BTreeSet<String>,
    /// Whether a production rewrites `w`, which is then a module like any other.
    pub names_axiom: bool,
    /// Houdini's `"` is a command.
    pub has_strings: bool,
}

impl Vocabulary {
    pub fn of(text: Text<'_>) -> Self {
        let all = text.string();
        let lower = all.to_lowercase();
        let mut vocabulary = Self {
            names_axiom: ["axiom", "premise", "ω"].iter().any(|name| lower.contains(name)),
            has_strings: !lower.contains("premise"),
            ..Self::default()
        };
        let mut counts = BTreeMap::<&str, usize>::new();
        for name in all.split(|ch| !is_name_letter(ch)) {
            *counts.entry(name).or_default() += 1;
        }
        let is_program = all.contains(['"', '\'']);
        for line in text.lines() {
            let defined = line.trim().after("#define").map(|rest| rest.trim().take(is_name_letter).0);
            vocabulary.defines.extend(defined.map(Text::string));
            vocabulary.values.extend(defined.map(Text::string));
            vocabulary.add_parameters(line);
            let head = rules::arrow_in(line).map(|arrow| arrow.start).or(line.find("=").filter(|_| !is_program));
            let Some(head) = head.map(|end| line.before(end)) else { continue };
            let outside: String = head.outer().map(|(_, ch)| ch).collect();
            let is_module = |name: &&str| {
                is_word(name) && counts.get(name).is_some_and(|&count| count > 1) && keys::named(name).is_empty()
            };
            let parts = outside.split([':', '<', '>']).map(|part| part.trim_matches([' ', '\t', '(', ')']));
            let parts: Vec<&str> = parts.filter(is_module).filter(|part| !vocabulary.values.contains(*part)).collect();
            vocabulary.modules.extend(parts.into_iter().map(str::to_owned));
        }
        vocabulary
    }

    fn add_parameters(&mut self, line: Text<'_>) {
        let mut rest = line;
        while let Some(open) = rest.find("(") {
            let is_attached = open > 0 && rest.at(open - 1).is_some_and(|ch| !ch.is_whitespace());
            let (inner, after) = rest.from(open + 1).take(|ch| ch != ')');
            if is_attached {
                self.values.extend(inner.string().split(|ch| !is_name_letter(ch)).map(str::to_owned));
            }
            rest = after;
        }
    }

    /// Whether a text starts with a word of some language that names no module.
    pub fn starts_with_prose(&self, text: Text<'_>) -> bool {
        let name = text.before(LOOKAHEAD).take(char::is_alphabetic).0.string();
        let first_word: String =
            name.chars().take(1).chain(name.chars().skip(1).take_while(|ch| !ch.is_uppercase())).collect();
        (is_word(&first_word) || SHORT_WORDS.contains(&&*name)) && !self.modules.contains(&name)
    }

    /// Whether a text is modules alone.
    pub fn is_modules(&self, text: Text<'_>) -> bool {
        let is_start = |index: usize| index == 0 || text.at(index - 1).is_some_and(|ch| " \t_.\\{".contains(ch));
        text.outer()
            .all(|(index, ch)| !(":=→".contains(ch) || is_start(index) && self.starts_with_prose(text.from(index))))
    }

    /// Whether a text that follows a word starts with a remark on it.
    fn starts_with_remark(&self, text: Text<'_>) -> bool {
        let text = text.before(LOOKAHEAD);
        if matches!(text.at(0), Some('(' | '{')) {
            let inner = text.from(1).take(|ch| !")}".contains(ch)).0.string();
            let is_prose = |name: &str| is_word(name) && !self.values.contains(name);
            return !inner.contains(['(', '*']) && inner.split(|ch| !is_name_letter(ch)).any(is_prose);
        }
        let text = ["- ", "<- ", "← "].iter().find_map(|dash| text.after(dash)).unwrap_or(text);
        let has_parameters = text.take(char::is_alphabetic).1.at(0) == Some('(');
        self.modules.is_empty() && self.starts_with_prose(text) && !has_parameters
    }
}

/// Whether letters spell a word, as `leaf` does and `aab` or `FXfY` does not.
fn is_word(name: &str) -> bool {
    let is_ideograph = |ch: char| ch >= '\u{3040}';
    let is_spelt = name.chars().all(char::is_alphabetic) && name.chars().skip(1).all(|ch| !ch.is_uppercase());
    let is_varied = name.chars().collect::<BTreeSet<_>>().len() >= 3 && name.chars().any(|ch| ch > 'h');
    let has_vowel = name.chars().any(|ch| "aeiouAEIOU".contains(ch) || !ch.is_ascii());
    is_spelt && (is_varied && has_vowel || name.chars().any(is_ideograph))
}

/// The words of the comment that the rest of a line is. Most of the marks are turtle commands too, so words must follow.
pub(super) fn comment(line: Text<'_>) -> Option<Text<'_>> {
    let mark = COMMENT_MARKS.iter().find(|mark| line.after(mark).is_some())?;
    let words = line.take(|ch| mark.contains(ch)).1;
    let start = words.before(LOOKAHEAD).string();
    let is_set_off = start.starts_with(char::is_whitespace) || *mark == "//";
    (is_set_off && start.split(|ch: char| !ch.is_alphabetic()).any(is_word)).then_some(words)
}

/// The word that the rest of a line starts with. `closers` are the brackets that the word itself stands in.
pub(super) fn word<'a>(line: Text<'a>, closers: &[char], vocabulary: &Vocabulary) -> Text<'a> {
    let is_gap = |ch: char| ch.is_whitespace() || ch == ',' || ch == ';';
    let mut parentheses = 0;
    let mut branches = 0;
    let mut braces = 0;
    let mut end = line.len();
    for (index, ch) in line.chars().enumerate() {
        let rest = line.from(index);
        let starts_gap = is_gap(ch) && (index == 0 || !line.at(index - 1).is_some_and(is_gap));
        let ends_here = match ch {
            _ if parentheses > 0 => false,
            ')' => closers.last() == Some(&ch),
            ']' => branches == 0 && closers.last() == Some(&ch),
            '}' => braces == 0 && closers.last() == Some(&ch),
            ':' => true,
            '/' => rest.after("/*").is_some(),
            _ => starts_gap && branches <= 0 && is_followed_by_other(rest, vocabulary),
        };
        if ends_here {
            end = index;
            break;
        }
        parentheses += i32::from(ch == '(') - i32::from(ch == ')');
        branches += i32::from(ch == '[') - i32::from(ch == ']');
        braces += i32::from(ch == '{') - i32::from(ch == '}');
    }
    let word = line.before(end).trim();
    // A full stop is a corner only in a polygon.
    let ends_sentence = word.len() > 1 && word.chars().position(|ch| "{}.".contains(ch)) == Some(word.len() - 1);
    if ends_sentence && word.at(word.len() - 1) == Some('.') { word.before(word.len() - 1) } else { word }
}

/// Whether what follows a gap in a word is no longer part of it.
fn is_followed_by_other(gap: Text<'_>, vocabulary: &Vocabulary) -> bool {
    let (separators, next) = gap.take(|ch| ch.is_whitespace() || ch == ',' || ch == ';');
    let is_listed = separators.chars().any(|ch| !ch.is_whitespace());
    let is_spaced = separators.chars().any(char::is_whitespace);
    let unquoted = next.take(|ch| "\"'({".contains(ch)).1;
    next.is_empty()
        || numbers::trailing_chance(gap.before(LOOKAHEAD)).is_some()
        || is_spaced && (comment(next).is_some() || comment(gap.trim_start()).is_some())
        || is_spaced && vocabulary.starts_with_remark(next)
        || settings::starts(unquoted)
        || rules::starts(rules::after_label(unquoted).unwrap_or(unquoted), is_listed, vocabulary)
}
