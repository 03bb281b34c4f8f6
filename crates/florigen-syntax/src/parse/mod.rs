//! The notation that both dialects share: expressions, statements, words and productions.

mod cursor;
mod expression;
mod marks;
mod production;
mod statement;
mod word;

pub(crate) use cursor::{Cursor, Letter, ParseState, is_name_letter, letters, span_of, text_of};
pub(crate) use marks::Mark;
pub(crate) use production::{find_arrow, has_open_block};

use crate::Diagnostic;
use crate::highlight::Token;
use crate::reader::Reader;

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
pub(crate) fn strip_comments(letters: &[Letter], line_comments: bool, reader: &mut Reader<'_>) -> Vec<Letter> {
    let pair_at = |at: usize, pair: [char; 2]| letters[at..].iter().take(2).map(|l| l.ch).eq(pair);
    let mut kept = Vec::with_capacity(letters.len());
    let mut at = 0;
    while at < letters.len() {
        let start = at;
        if pair_at(at, ['/', '*']) {
            let close = (at + 2..letters.len()).find(|&i| pair_at(i, ['*', '/']));
            if close.is_none() {
                let opening = letters[at].span.to(letters[at + 1].span);
                reader.report(Diagnostic::error("this comment never ends").at(opening).hint("close it with `*/`"));
            }
            let end = close.map_or(letters.len(), |close| close + 2);
            kept.push(letters[at].reading(COMMENT));
            for letter in letters[at..end].iter().filter(|l| l.ch == '\n') {
                kept.extend([*letter, letter.reading(COMMENT)]);
            }
            at = end;
        } else if line_comments && pair_at(at, ['/', '/']) {
            at += letters[at..].iter().take_while(|l| l.ch != '\n').count();
        } else {
            let length = quoted_length(&letters[at..]).unwrap_or(1);
            kept.extend(&letters[at..at + length]);
            at += length;
            continue;
        }
        if let Some(list) = &mut reader.marks {
            marks::mark(list, &letters[start..at], start, Token::Comment, None);
        }
    }
    kept
}

/// What a comment leaves behind: white space that does not count as indentation.
pub(crate) const COMMENT: char = '\u{c}';
