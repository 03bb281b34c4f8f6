//! The notation that both dialects share: expressions, statements, words and productions.

mod cursor;
mod expression;
mod production;
mod statement;
mod word;

pub(crate) use cursor::{Cursor, Letter, Vocabulary, is_name_letter, letters, span_of, text_of};
pub(crate) use production::{find_arrow, has_open_block};

use crate::Diagnostic;

pub(crate) type Parsed<T> = Result<T, Diagnostic>;

/// The length of the quoted literal that `letters` starts with, if it closes on its line.
pub(crate) fn quoted_length(letters: &[Letter]) -> Option<usize> {
    if letters.first()?.ch != '"' {
        return None;
    }
    let mut at = 1;
    loop {
        match letters.get(at)?.ch {
            '"' => return Some(at + 1),
            '\n' => return None,
            '\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// Turns comments into spaces. Line breaks inside them stay, since they end items.
pub(crate) fn strip_comments(
    mut letters: Vec<Letter>,
    line_comments: bool,
    faults: &mut Vec<Diagnostic>,
) -> Vec<Letter> {
    let starts_with = |letters: &[Letter], pair: [char; 2]| letters.iter().take(2).map(|l| l.ch).eq(pair);
    // In place, since a letter is many times the size of its text.
    let (mut kept, mut at) = (0, 0);
    while let rest @ [first, ..] = &letters[at..] {
        if starts_with(rest, ['/', '*']) {
            let close = (2..rest.len()).find(|&i| starts_with(&rest[i..], ['*', '/']));
            if close.is_none() {
                let opening = first.span.to(rest[1].span);
                faults.push(Diagnostic::error("this comment never ends").at(opening).hint("close it with `*/`"));
            }
            let comment = &rest[..close.map_or(rest.len(), |close| close + 2)];
            let breaks = comment.iter().filter(|l| l.ch == '\n').flat_map(|&letter| [letter, letter.reading(COMMENT)]);
            let left: Vec<Letter> = [first.reading(COMMENT)].into_iter().chain(breaks).collect();
            at += comment.len();
            if kept + left.len() > at {
                // Room for this comment, and for any later one of nothing but line breaks.
                let room = left.len() + letters[at..].iter().filter(|l| l.ch == '\n').count();
                letters.splice(at..at, std::iter::repeat_n(left[0], room));
                at += room;
            }
            letters[kept..][..left.len()].copy_from_slice(&left);
            kept += left.len();
        } else if line_comments && starts_with(rest, ['/', '/']) {
            at += rest.iter().take_while(|l| l.ch != '\n').count();
        } else {
            let plain = || 1 + rest[1..].iter().take_while(|l| !matches!(l.ch, '/' | '"')).count();
            let length = quoted_length(rest).unwrap_or_else(plain);
            if kept < at {
                letters.copy_within(at..at + length, kept);
            }
            (kept, at) = (kept + length, at + length);
        }
    }
    letters.truncate(kept);
    letters
}

/// What a comment leaves behind: white space that does not count as indentation.
pub(crate) const COMMENT: char = '\u{c}';
