//! Pieces of the original, and the translation that is put together from them. Every letter keeps its place in the
//! original, so that errors can point there.

use crate::Span;
use crate::parse::{Letter, is_name_letter, span_of, text_of};

#[derive(Clone, Copy)]
pub(super) struct Text<'a>(pub &'a [Letter]);

impl<'a> Text<'a> {
    pub fn lines(self) -> impl Iterator<Item = Text<'a>> {
        self.0.split(|letter| letter.ch == '\n').map(Text)
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub fn chars(self) -> impl Iterator<Item = char> + Clone + 'a {
        self.0.iter().map(|letter| letter.ch)
    }

    pub fn at(self, index: usize) -> Option<char> {
        self.0.get(index).map(|letter| letter.ch)
    }

    pub fn string(self) -> String {
        text_of(self.0)
    }

    /// In lower case, with single spaces.
    pub fn normal(self) -> String {
        self.string().split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
    }

    pub fn span(self) -> Option<Span> {
        span_of(self.0)
    }

    pub fn before(self, index: usize) -> Text<'a> {
        Text(&self.0[..index.min(self.len())])
    }

    pub fn from(self, index: usize) -> Text<'a> {
        Text(&self.0[index.min(self.len())..])
    }

    pub fn trim_by(self, is_unwanted: impl Fn(char) -> bool) -> Text<'a> {
        let rest = self.from(self.chars().take_while(|&ch| is_unwanted(ch)).count());
        rest.before(rest.0.iter().rposition(|letter| !is_unwanted(letter.ch)).map_or(0, |last| last + 1))
    }

    pub fn trim(self) -> Text<'a> {
        self.trim_by(char::is_whitespace)
    }

    /// Splits after the letters that it starts with and that are `wanted`.
    pub fn take(self, wanted: impl Fn(char) -> bool) -> (Text<'a>, Text<'a>) {
        let count = self.chars().take_while(|&ch| wanted(ch)).count();
        (self.before(count), self.from(count))
    }

    /// What follows `prefix`, in any letter case.
    pub fn after(self, prefix: &str) -> Option<Text<'a>> {
        let count = prefix.chars().count();
        let is_there = self.len() >= count && self.chars().zip(prefix.chars()).all(|(a, b)| a.eq_ignore_ascii_case(&b));
        is_there.then(|| self.from(count))
    }

    pub fn find(self, wanted: &str) -> Option<usize> {
        (0..self.len()).find(|&index| self.from(index).after(wanted).is_some())
    }

    pub fn split_once(self, is_separator: impl Fn(char) -> bool) -> Option<(Text<'a>, Text<'a>)> {
        self.chars().position(is_separator).map(|index| (self.before(index), self.from(index + 1)))
    }

    /// Each letter that lies in no parentheses, with its position.
    pub fn outer(self) -> impl Iterator<Item = (usize, char)> + 'a {
        let mut depth = 0usize;
        self.chars().enumerate().filter(move |&(_, ch)| {
            let before = depth;
            depth = match ch {
                '(' => depth + 1,
                ')' => depth.saturating_sub(1),
                _ => depth,
            };
            before.min(depth) == 0
        })
    }

    /// What lies within the parentheses that it starts with, and what follows them.
    pub fn enclosed(self) -> Option<(Text<'a>, Text<'a>)> {
        let (close, _) = self.outer().nth(1).filter(|_| self.at(0) == Some('('))?;
        Some((self.before(close).from(1), self.from(close + 1)))
    }

    pub fn number(self) -> Option<f64> {
        self.trim().string().parse().ok().filter(|number: &f64| number.is_finite())
    }
}

#[derive(Clone, Default)]
pub(super) struct Output {
    pub letters: Vec<Letter>,
    /// The place that new words are blamed on.
    pub place: Span,
}

impl Output {
    pub fn near(text: Text<'_>) -> Self {
        Self { letters: Vec::new(), place: text.span().unwrap_or_default() }
    }

    pub fn text(&self) -> Text<'_> {
        Text(&self.letters)
    }

    pub fn blame(&mut self, text: Text<'_>) -> &mut Self {
        self.place = text.span().unwrap_or(self.place);
        self
    }

    pub fn say(&mut self, words: &str) -> &mut Self {
        let span = self.place;
        self.letters.extend(words.chars().map(|ch| Letter { ch, span, definition: None }));
        self
    }

    pub fn copy(&mut self, text: Text<'_>) -> &mut Self {
        self.letters.extend(text.0);
        self
    }

    pub fn line(&mut self, words: &str) -> &mut Self {
        self.say(words).say("\n")
    }

    pub fn comment(&mut self, text: Text<'_>) -> &mut Self {
        let words = text.trim().string().replace("*/", "* /");
        if words.is_empty() { self } else { self.blame(text).line(&format!("/* {words} */")) }
    }

    /// An expression whose `=`, `&` and `|` may stand alone. `rename` gives what a name is called here.
    pub fn expression(&mut self, mut text: Text<'_>, rename: &dyn Fn(&str) -> Option<&'static str>) -> &mut Self {
        while let Some(first) = text.at(0) {
            let is_operator = |ch: char| "=&|<>!".contains(ch);
            let (mut own, mut rest) = text.take(if is_name_letter(first) { is_name_letter } else { is_operator });
            if own.is_empty() {
                (own, rest) = (text.before(1), text.from(1));
            }
            match &*own.string() {
                "=" | "&" | "|" => self.copy(own).copy(own),
                "°" | "◦" => self,
                "π" => self.blame(own).say("pi"),
                name => match rename(name) {
                    Some(other) => self.blame(own).say(other),
                    None => self.copy(own),
                },
            };
            text = rest;
        }
        self
    }
}
