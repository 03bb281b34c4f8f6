//! A position in one logical line, with the small steps that every parser takes.

use super::{Mark, Parsed, quoted_length};
use crate::ast::Name;
use crate::highlight::Token;
use crate::reader::{Reader, TextLimits};
use crate::{Diagnostic, Dialect, FileId, Remedy, Sources, Span};

/// A character that remembers where the user wrote it, through macros and joined lines.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Letter {
    pub ch: char,
    pub span: Span,
    /// Its place in a macro's body, when `span` is that macro's use.
    pub definition: Option<Span>,
}

impl Letter {
    pub fn reading(self, ch: char) -> Letter {
        Letter { ch, ..self }
    }
}

pub(crate) fn letters(sources: &Sources, file: FileId) -> Vec<Letter> {
    let letter =
        |(at, ch): (usize, char)| Letter { ch, span: Span::new(file, at..at + ch.len_utf8()), definition: None };
    let mut letters = Vec::with_capacity(sources.text(file).len());
    letters.extend(sources.text(file).char_indices().map(letter));
    letters
}

pub(crate) fn text_of(letters: &[Letter]) -> String {
    letters.iter().map(|letter| letter.ch).collect()
}

/// The span from the first letter that shows to the last.
pub(crate) fn span_of(letters: &[Letter]) -> Option<Span> {
    let mut shown = letters.iter().filter(|letter| !letter.ch.is_whitespace());
    let first = shown.next()?.span;
    Some(shown.next_back().map_or(first, |last| first.to(last.span)))
}

pub(crate) fn is_name_letter(ch: char) -> bool {
    ch.is_alphanumeric() || ch == '_'
}

/// What the lines of one model share while they are parsed.
pub(crate) struct ParseState {
    pub dialect: Dialect,
    /// Declared module names, sorted.
    pub modules: Vec<String>,
    /// The limit on the levels of an expression or block.
    pub most_nesting: usize,
    pub texts: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    /// `None` unless an editor has asked what the text means.
    pub(super) marks: Option<Vec<Mark>>,
}

impl ParseState {
    /// For a look ahead, whose warnings and marks are not wanted.
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            most_nesting: TextLimits::default().nesting,
            modules: Vec::new(),
            texts: Vec::new(),
            warnings: Vec::new(),
            marks: None,
        }
    }

    pub fn for_reader(reader: &Reader<'_>, dialect: Dialect) -> Self {
        Self {
            most_nesting: reader.limits.nesting,
            marks: reader.marks.as_ref().map(|_| Vec::new()),
            ..Self::new(dialect)
        }
    }

    /// Hands the warnings and marks so far to the reader.
    pub fn report(&mut self, reader: &mut Reader<'_>) {
        reader.diagnostics.append(&mut self.warnings);
        if let (Some(all), Some(marks)) = (&mut reader.marks, &mut self.marks) {
            all.append(marks);
        }
    }
}

pub(crate) struct Cursor<'a> {
    pub(super) letters: &'a [Letter],
    pub(super) at: usize,
    /// Parsing stops here; a production's left side ends at its arrow.
    pub(super) end: usize,
    pub(super) nesting: usize,
    /// Where this line's marks start.
    pub(super) first_mark: usize,
    pub state: &'a mut ParseState,
}

impl<'a> Cursor<'a> {
    pub fn new(letters: &'a [Letter], state: &'a mut ParseState) -> Self {
        let first_mark = state.marks.as_ref().map_or(0, Vec::len);
        Self { letters, at: 0, end: letters.len(), nesting: 0, first_mark, state }
    }

    pub(super) fn is_cpfg(&self) -> bool {
        self.state.dialect == Dialect::Cpfg
    }

    pub fn rest(&self) -> &'a [Letter] {
        &self.letters[self.at..self.end]
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn rewind(&mut self, position: usize) {
        self.at = position;
        self.unmark_from(position);
    }

    pub fn has_arrow(&self) -> bool {
        super::find_arrow(self.rest(), self.state.dialect).is_some()
    }

    /// The character `ahead` places on, white space included.
    pub fn ahead(&self, ahead: usize) -> Option<char> {
        self.rest().get(ahead).map(|letter| letter.ch)
    }

    /// The next character that is not white space.
    pub fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.ahead(0)
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a [Letter] {
        let count = self.rest().iter().take_while(|letter| wanted(letter.ch)).count();
        self.take(count)
    }

    pub fn take(&mut self, count: usize) -> &'a [Letter] {
        let taken = &self.rest()[..count];
        self.at += count;
        taken
    }

    pub fn sees(&mut self, text: &str) -> bool {
        self.peek();
        text.chars().enumerate().all(|(i, ch)| self.ahead(i) == Some(ch))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        if seen {
            self.at += text.chars().count();
        }
        seen
    }

    pub fn expect(&mut self, text: &str, hint: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`")).hint(hint)) }
    }

    pub fn expect_end(&mut self, hint: &str) -> Parsed<()> {
        match self.peek() {
            None => Ok(()),
            Some(ch) => Err(self.error(format!("unexpected `{ch}`")).hint(hint)),
        }
    }

    /// Takes a keyword in any letter case; the spaces in it are optional.
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let start = self.at;
        let spelt = keyword.split(' ').all(|word| {
            self.peek();
            let seen =
                word.chars().enumerate().all(|(i, ch)| self.ahead(i).is_some_and(|c| c.eq_ignore_ascii_case(&ch)));
            self.at += if seen { word.chars().count() } else { 0 };
            seen
        });
        let whole = spelt && !self.ahead(0).is_some_and(is_name_letter);
        if whole {
            self.mark(start, Token::Keyword, None);
        } else {
            self.at = start;
        }
        whole
    }

    /// Takes `keyword:`.
    pub fn eat_header(&mut self, keyword: &str) -> bool {
        let start = self.at;
        let found = self.eat_keyword(keyword) && self.eat(":");
        if found {
            self.mark(start, Token::Keyword, None);
        } else {
            self.rewind(start);
        }
        found
    }

    pub fn eat_name(&mut self) -> Option<Name> {
        self.peek().filter(|&ch| ch.is_alphabetic() || ch == '_')?;
        let letters = self.take_while(is_name_letter);
        Some(Name { text: text_of(letters), span: span_of(letters)? })
    }

    pub fn name(&mut self, hint: &str) -> Parsed<Name> {
        self.eat_name().ok_or_else(|| self.expected("a name").hint(hint))
    }

    /// Names separated by commas.
    pub fn names(&mut self, hint: &str) -> Parsed<Vec<Name>> {
        let mut names = vec![self.name(hint)?];
        while self.eat(",") {
            names.push(self.name(hint)?);
        }
        Ok(names)
    }

    /// A quoted literal exactly as written, without its quotes.
    pub fn quoted(&mut self) -> Parsed<String> {
        self.peek();
        let length = quoted_length(self.rest())
            .ok_or_else(|| self.expected("text in quotes").hint("open and close it with `\"` on one line"))?;
        let text = text_of(&self.take(length)[1..length - 1]);
        self.mark(self.at - length, Token::Text, None);
        Ok(text)
    }

    /// The span of everything taken since `start`.
    pub fn span_since(&self, start: usize) -> Span {
        span_of(&self.letters[start..self.at]).unwrap_or_else(|| self.letter().map(|l| l.span).unwrap_or_default())
    }

    /// The next letter that shows, or else the line's last.
    fn letter(&self) -> Option<&Letter> {
        let shows = |letter: &&Letter| !letter.ch.is_whitespace();
        self.letters[self.at..].iter().find(shows).or_else(|| self.letters.iter().rfind(shows))
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        let error = Diagnostic::error(message).at(self.letter().map(|letter| letter.span));
        match self.letter().and_then(|letter| letter.definition) {
            Some(definition) => error.related(definition, "in this macro"),
            None => error,
        }
    }

    pub fn expected(&mut self, what: &str) -> Diagnostic {
        let found = match self.peek() {
            Some(ch) => format!("`{ch}`"),
            None if self.end < self.letters.len() => "the arrow".to_owned(),
            None => "the end of the line".to_owned(),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// Counts one more level of the tree. The caller restores `nesting` when it is done.
    pub(super) fn deepen(&mut self, levels: usize) -> Parsed<()> {
        self.nesting += levels;
        if self.nesting > self.state.most_nesting {
            let message = format!("this is nested too deeply, past the limit of {}", self.state.most_nesting);
            return Err(self
                .error(&message)
                .hint("split it, keeping the parts in variables, or raise the limit")
                .remedy(Remedy::DeeperNesting));
        }
        Ok(())
    }
}
