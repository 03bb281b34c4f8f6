//! Classifies text for an editor. It never fails, since text being typed is usually broken.

use std::ops::Range;

use crate::Dialect;
use crate::lsys::{colour, keywords};
use crate::parse::is_name_letter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Plain,
    Comment,
    Keyword,
    Arrow,
    Module,
    Turtle,
    Bracket,
    Number,
    Text,
    Colour([u8; 4]),
}

/// Consecutive byte ranges that cover the whole text.
pub fn tokens(text: &str, dialect: Dialect) -> Vec<(Range<usize>, Token)> {
    let mut scanner = Scanner { dialect, line_start: true, in_word: true, depth: 0, follows_parenthesis: false };
    let mut tokens: Vec<(Range<usize>, Token)> = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let (length, token) = scanner.next(&text[at..]);
        match tokens.last_mut() {
            Some((range, last)) if *last == token => range.end += length,
            _ => tokens.push((at..at + length, token)),
        }
        at += length;
    }
    tokens
}

struct Scanner {
    dialect: Dialect,
    line_start: bool,
    /// Among modules, rather than in a condition or a declaration.
    in_word: bool,
    depth: usize,
    /// A `(` here opens the modules of a `repeat`.
    follows_parenthesis: bool,
}

impl Scanner {
    fn next(&mut self, rest: &str) -> (usize, Token) {
        let first = rest.chars().next().unwrap_or(' ');
        let run = |from: usize, wanted: fn(char) -> bool| {
            rest[from..].find(|ch| !wanted(ch)).map_or(rest.len(), |n| from + n)
        };
        if first == '\n' {
            self.line_start = true;
            if !rest[1..].starts_with([' ', '\t']) {
                (self.in_word, self.depth) = (true, 0);
            }
        }
        if first.is_whitespace() {
            return (first.len_utf8(), Token::Plain);
        }
        if let Some(body) = rest.strip_prefix("/*") {
            return (body.find("*/").map_or(rest.len(), |end| end + 4), Token::Comment);
        }
        if self.dialect == Dialect::Cpfg && rest.starts_with("//") {
            return (run(0, |ch| ch != '\n'), Token::Comment);
        }
        if std::mem::take(&mut self.line_start)
            && let Some(length) = self.keyword(rest)
        {
            return (length, Token::Keyword);
        }
        if let Some(arrow) = ["-->", "->", "→"].into_iter().find(|arrow| rest.starts_with(arrow)) {
            (self.in_word, self.depth) = (true, 0);
            return (arrow.len(), Token::Arrow);
        }
        let follows_parenthesis = std::mem::replace(&mut self.follows_parenthesis, first == ')');
        let among_modules = self.in_word && self.depth == 0;
        let token = match first {
            '"' => {
                let end = run(1, |ch| ch != '"' && ch != '\n');
                return (end + usize::from(rest[end..].starts_with('"')), Token::Text);
            }
            '#' if !among_modules => {
                let end = run(1, is_name_letter);
                return (end, colour(&rest[1..end]).map_or(Token::Plain, Token::Colour));
            }
            'r' if among_modules && rest.starts_with("repeat(") => return ("repeat".len(), Token::Keyword),
            '(' if among_modules && follows_parenthesis => Token::Plain,
            '~' | '@' if among_modules => return (run(1, is_name_letter), Token::Turtle),
            '0'..='9' if !among_modules => return (run(0, |ch| ch.is_ascii_digit() || ch == '.'), Token::Number),
            _ if first.is_alphanumeric() => {
                let end = run(0, is_name_letter);
                let draws = rest[..end].chars().all(|ch| "FfGg".contains(ch));
                return (
                    end,
                    if !among_modules {
                        Token::Plain
                    } else if draws {
                        Token::Turtle
                    } else {
                        Token::Module
                    },
                );
            }
            '(' | ')' => {
                self.depth = if first == '(' { self.depth + 1 } else { self.depth.saturating_sub(1) };
                Token::Plain
            }
            _ if !among_modules => Token::Plain,
            ':' | '<' | '>' => {
                self.in_word = first != ':';
                Token::Arrow
            }
            '[' | ']' | '{' | '}' => Token::Bracket,
            _ => Token::Turtle,
        };
        (first.len_utf8(), token)
    }

    fn keyword(&mut self, rest: &str) -> Option<usize> {
        const CPFG: [&str; 14] = [
            "#define",
            "#include",
            "#undef",
            "#ifdef",
            "#ifndef",
            "#if",
            "#elif",
            "#else",
            "#endif",
            "define",
            "starteach",
            "endeach",
            "derivationlength",
            "ring",
        ];
        let own = CPFG.into_iter().filter(|_| self.dialect == Dialect::Cpfg).map(|keyword| (keyword, false));
        let (keyword, length) = keywords().chain(own).find_map(|(keyword, needs_colon)| {
            rest.get(..keyword.len()).filter(|start| start.eq_ignore_ascii_case(keyword))?;
            let after = &rest[keyword.len()..];
            let colon = after.trim_start_matches(' ').strip_prefix(':').map(|tail| rest.len() - tail.len());
            let alone = !needs_colon && !after.starts_with(is_name_letter);
            Some((keyword, colon.or(alone.then_some(keyword.len()))?))
        })?;
        self.in_word = matches!(keyword, "axiom" | "ω" | "w" | "ignore" | "consider" | "module");
        self.depth = 0;
        Some(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn classified(text: &str, dialect: Dialect) -> Vec<(&str, Token)> {
        let tokens = tokens(text, dialect).into_iter().map(|(range, token)| (&text[range], token));
        tokens.filter(|(_, token)| *token != Token::Plain).collect()
    }

    #[test]
    fn a_production_shows_its_parts() {
        assert_eq!(
            classified("Apex(n) : n < 3 → [+Leaf] /* é */", Dialect::Lsys),
            [
                ("Apex", Token::Module),
                (":", Token::Arrow),
                ("3", Token::Number),
                ("→", Token::Arrow),
                ("[", Token::Bracket),
                ("+", Token::Turtle),
                ("Leaf", Token::Module),
                ("]", Token::Bracket),
                ("/* é */", Token::Comment),
            ]
        );
    }

    #[test]
    fn two_slashes_are_rolls_in_lsys_and_a_comment_in_cpfg() {
        assert_eq!(classified("axiom: //", Dialect::Lsys)[1], ("//", Token::Turtle));
        assert_eq!(classified("Axiom: //", Dialect::Cpfg)[1], ("//", Token::Comment));
    }
}
