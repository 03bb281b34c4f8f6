//! Physical lines to logical ones, with typeset characters read as their plain forms.

use super::item::starts_with_keyword;
use crate::parse::{
    COMMENT, Cursor, Letter, ParseState, find_arrow, has_open_block, letters, quoted_length, span_of, strip_comments,
};
use crate::reader::Reader;
use crate::{Dialect, FileId};

#[derive(Default)]
struct Line {
    letters: Vec<Letter>,
    has_keyword: bool,
    has_arrow: bool,
    block_depth: Option<usize>,
    in_block: bool,
}

pub(super) fn logical_lines(reader: &mut Reader<'_>, file: FileId) -> Vec<Vec<Letter>> {
    let stand_in =
        reader.stand_in.as_ref().filter(|(original, _)| *original == file).map(|(_, letters)| letters.clone());
    let text = strip_comments(&stand_in.unwrap_or_else(|| letters(&reader.sources, file)), false, reader);
    let mut state = ParseState::new(Dialect::Lsys);
    let mut lines: Vec<Line> = Vec::new();
    for physical in plain_forms(text).split_inclusive(|letter| letter.ch == '\n') {
        if span_of(physical).is_none() {
            continue;
        }
        let indented = physical[0].ch.is_whitespace() && physical[0].ch != COMMENT;
        let mut cursor = Cursor::new(physical, &mut state);
        let has_arrow = find_arrow(physical, Dialect::Lsys).is_some();
        let labelled = has_arrow && eat_label(&mut cursor);
        let content = &physical[cursor.position()..];
        let opens_with = cursor.peek();
        let has_keyword = !has_arrow && starts_with_keyword(&mut cursor);
        let continues = lines.last().is_some_and(|last| {
            let awaits_arrow = !last.has_keyword && !last.has_arrow;
            if last.in_block {
                // A forgotten `}` must not swallow the rest of the file.
                indented || opens_with == Some('}') || !(has_keyword || has_arrow)
            } else if has_arrow {
                indented && awaits_arrow && !labelled
            } else {
                indented && !has_keyword
            }
        });
        if !continues {
            lines.push(Line { has_keyword, ..Line::default() });
        }
        let Some(line) = lines.last_mut() else { continue };
        line.letters.extend(content);
        line.has_arrow |= has_arrow;
        let mut opening = Cursor::new(&line.letters, &mut state);
        let holds_modules = ["axiom", "ω", "w", "ignore", "consider"].iter().any(|header| opening.eat_header(header));
        line.in_block = !line.has_arrow && !holds_modules && has_open_block(content, &mut line.block_depth);
    }
    lines.into_iter().map(|line| line.letters).collect()
}

/// Books number their productions `p1:`, `p2:`…
fn eat_label(cursor: &mut Cursor<'_>) -> bool {
    let start = cursor.position();
    let numbered = (cursor.eat("p") || cursor.eat("P"))
        && !cursor.take_while(|ch| ch.is_ascii_digit() || ('₀'..='₉').contains(&ch)).is_empty()
        && cursor.eat(":");
    if !numbered {
        cursor.rewind(start);
    }
    numbered
}

fn plain_forms(text: Vec<Letter>) -> Vec<Letter> {
    if text.iter().all(|letter| letter.ch.is_ascii()) {
        return text;
    }
    let mut plain = Vec::with_capacity(text.len());
    let mut quoted_until = 0;
    for (at, &letter) in text.iter().enumerate() {
        if at >= quoted_until {
            quoted_until = at + quoted_length(&text[at..]).unwrap_or(0);
        }
        match plain_form(letter.ch).filter(|_| at >= quoted_until) {
            Some(form) => plain.extend(form.chars().map(|ch| letter.reading(ch))),
            None => plain.push(letter),
        }
    }
    plain
}

pub(crate) fn plain_form(ch: char) -> Option<&'static str> {
    Some(match ch {
        '−' | '–' | '—' | '‐' | '‑' => "-",
        '∧' | 'ˆ' => "^",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => "!=",
        '×' | '·' | '∗' | 'ε' => "*",
        '’' | '‘' | '′' => "'",
        '∼' => "~",
        '⟶' => "→",
        '\u{200b}' | '\u{feff}' | '\u{ad}' => "",
        _ => return None,
    })
}
