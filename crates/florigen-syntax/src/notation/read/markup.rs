//! Takes away what a web page, Markdown or LaTeX has added to a grammar.

use super::numbers::is_in_chance;
use super::{rules, tables};
use crate::lsys::plain_form;
use crate::notation::text::Text;
use crate::parse::Letter;

/// Spellings of single signs. They are tried in order.
const SPELLINGS: &[(&str, &str)] = &[
    ("`", ""),
    ("&amp;", "&"),
    ("&gt;", ">"),
    ("&lt;", "<"),
    ("&quot;", "\""),
    ("&nbsp;", " "),
    ("&rarr;", "→"),
    ("&minus;", "-"),
    ("&deg;", "°"),
    ("<br>", "\n"),
    ("<br/>", "\n"),
    ("<br />", "\n"),
    ("\\longrightarrow", "→"),
    ("\\rightarrow", "→"),
    ("\\mapsto", "→"),
    ("\\to ", "→"),
    ("^{\\circ}", "°"),
    ("^\\circ", "°"),
    ("\\omega", "ω"),
    ("\\delta", "δ"),
    ("\\theta", "θ"),
    ("\\alpha", "α"),
    ("\\pi", "π"),
    ("\\quad", " "),
];

const HTML_TAGS: [[&str; 2]; 7] = [
    ["<b>", "</b>"],
    ["<i>", "</i>"],
    ["<p>", "</p>"],
    ["<li>", "</li>"],
    ["<sub>", "</sub>"],
    ["<code>", "</code>"],
    ["<strong>", "</strong>"],
];

fn sign(ch: char) -> Option<&'static str> {
    Some(match ch {
        // The last two are what arrows in the fonts Symbol and Wingdings become when they are copied.
        '⇒' | '↦' | '➔' | '➝' | '➞' | '⟹' | '⟼' | '\u{f0ae}' | '\u{f0e0}' => "→",
        '“' | '”' | '„' | '″' => "\"",
        '◦' | 'º' | '˚' => "°",
        '：' => ":",
        '，' | '、' => ",",
        '；' => ";",
        '＝' => "=",
        '（' => "(",
        '）' => ")",
        '∅' => "*",
        _ => return plain_form(ch),
    })
}

/// The same lines in plain signs, with tables opened. A line that starts with an arrow is given a left side.
pub(in crate::internal::notation) fn plain(original: Text<'_>) -> Vec<Letter> {
    let mut plain: Vec<Letter> = Vec::with_capacity(original.len());
    let mut table = tables::Table::default();
    let mut previous_start = 0;
    for line in original.0.split_inclusive(|letter| letter.ch == '\n').map(Text) {
        let start = plain.len();
        let mut written = Vec::new();
        write_line(line, &mut written);
        let written = table.open(written);
        let content = Text(&written).trim();
        if start > 0 && ["→", "->", "-->"].iter().any(|arrow| content.after(arrow).is_some()) {
            let previous = Text(&plain[previous_start..]);
            let has_chance = content.trim_by(|ch| ch == ')').chars().last().is_some_and(is_in_chance);
            match rules::arrow_in(previous).filter(|_| has_chance) {
                // It is another alternative for the predecessor above.
                Some(arrow) => {
                    let predecessor = previous.before(arrow.start).string();
                    plain.extend(predecessor.chars().map(|ch| content.0[0].reading(ch)));
                }
                None => plain[start - 1].ch = ' ',
            }
        }
        previous_start = start;
        plain.extend(written);
    }
    plain
}

fn write_line(line: Text<'_>, plain: &mut Vec<Letter>) {
    let marks = paired_marks(&line.string());
    let mut rest = line;
    while let Some(&letter) = rest.0.first() {
        let spelt = "`&<\\^*$".contains(letter.ch).then(|| {
            let mut spellings = SPELLINGS.iter().copied().chain(marks.iter().map(|&mark| (mark, "")));
            spellings.find_map(|(spelling, meant)| Some((rest.after(spelling)?, meant)))
        });
        let (after, meant) = match spelt.flatten() {
            Some((after, meant)) => (after, Some(meant)),
            None if letter.ch == '◦' && line.before(line.len() - rest.len()).trim().is_empty() => {
                (rest.from(1), Some("•"))
            }
            None => (rest.from(1), sign(letter.ch)),
        };
        match meant {
            Some(meant) => plain.extend(meant.chars().map(|ch| letter.reading(ch))),
            None => plain.push(letter),
        }
        rest = after;
    }
}

/// Marks that are turtle commands too, and are markup on this line since they come in pairs.
fn paired_marks(line: &str) -> Vec<&'static str> {
    let is_paired = |mark: &str| line.contains(mark) && line.matches(mark).count().is_multiple_of(2);
    let has_latex = SPELLINGS.iter().any(|(spelling, _)| spelling.contains('\\') && line.contains(spelling));
    let mut marks = Vec::new();
    if is_paired("**") {
        marks.push("**");
    }
    if is_paired("$") && (has_latex || line.trim_end().trim_end_matches(['.', ',']).ends_with('$')) {
        marks.push("$");
    }
    // Without its end, `<b>` is a context.
    marks.extend(HTML_TAGS.iter().filter(|[_, end]| line.contains(end)).flatten());
    if line.contains("\\(") && line.contains("\\)") {
        marks.extend(["\\(", "\\)"]);
    }
    marks
}
