//! Warns of everything in a pasted text that its translation does not use.
//!
//! Every letter of a translation has the place that it came from. So what was used need not be taken on trust from the
//! readers: it is whatever some letter of the translation, some warning or some label points to.

use super::text::{Output, Text};
use crate::{Diagnostic, Span};

/// A longer run of unused lines gets one warning for them all.
const LONGEST_RUN: usize = 3;
const HINT: &str = "a rule is written like `A -> F[+A]`, and a setting like `angle: 25`; mend it if it matters";

/// Other signs only punctuate or decorate, as the braces of a program and the rules of a table do.
fn has_meaning(ch: char) -> bool {
    ch.is_alphanumeric() || "+&^/\\!?~@<$%→".contains(ch)
}

/// Three dashes draw a line across the page.
fn has_right_turn(text: Text<'_>) -> bool {
    text.find("-").is_some() && text.find("---").is_none()
}

pub(super) struct Unused<'a> {
    pub text: Text<'a>,
    /// Counted from 0.
    line: usize,
    is_whole_line: bool,
}

/// For each byte of the original, whether one of the spans covers it.
fn covered(spans: impl Iterator<Item = Span>, bytes: usize) -> Vec<bool> {
    let mut changes = vec![0i32; bytes + 1];
    for span in spans {
        changes[span.range().start.min(bytes)] += 1;
        changes[span.range().end.min(bytes)] -= 1;
    }
    let count = |open: &mut i32, change: i32| {
        *open += change;
        Some(*open > 0)
    };
    changes.into_iter().scan(0, count).collect()
}

/// The stretches of the original that nothing accounts for, in order.
pub(super) fn unused<'a>(original: Text<'a>, out: &Output) -> Vec<Unused<'a>> {
    let bytes = original.0.last().map_or(0, |letter| letter.span.range().end);
    let told = out.warnings.iter().filter_map(|warning| warning.span);
    let is_used = covered(out.letters.iter().map(|letter| letter.span).chain(told), bytes);
    let is_label = covered(out.labels.iter().copied(), bytes);
    let mut unused = Vec::new();
    for (number, line) in original.lines().enumerate() {
        let is_accounted = |span: Span| is_used[span.range().start] || is_label[span.range().start];
        let runs = line.0.chunk_by(|a, b| is_accounted(a.span) == is_accounted(b.span)).map(Text);
        let mut stretches = runs.filter(|run| !is_accounted(run.0[0].span));
        if line.0.iter().any(|letter| is_used[letter.span.range().start]) {
            let meaningful = stretches.filter(|run| run.chars().any(has_meaning));
            let trimmed = meaningful.map(|run| run.trim_by(|ch| ch.is_whitespace() || ",;".contains(ch)));
            unused.extend(trimmed.map(|text| Unused { text, line: number, is_whole_line: false }));
        } else if stretches.any(|run| run.chars().any(has_meaning) || has_right_turn(run)) {
            unused.push(Unused { text: line.trim(), line: number, is_whole_line: true });
        }
    }
    unused
}

/// Warns of each unused stretch, and keeps it as a comment, so that converting the text loses none of it.
pub(super) fn report(unused: &[Unused<'_>], out: &mut Output) {
    let are_neighbours = |a: &Unused<'_>, b: &Unused<'_>| a.is_whole_line && b.is_whole_line && b.line == a.line + 1;
    for run in unused.chunk_by(are_neighbours) {
        if run.len() > LONGEST_RUN {
            let ends = run[0].text.span().zip(run[run.len() - 1].text.span());
            let warning = Diagnostic::warning(format!("these {} lines are not used", run.len()));
            out.warnings.push(warning.at(ends.map(|(first, last)| first.to(last))).hint(HINT));
            continue;
        }
        for stretch in run {
            let message =
                if stretch.is_whole_line { "this line is not used" } else { "this part of the line is not used" };
            out.warn(stretch.text, message, HINT);
        }
    }
    if !unused.is_empty() {
        out.line("\n/* Not used: */");
    }
    for stretch in unused {
        out.comment(stretch.text);
    }
}
