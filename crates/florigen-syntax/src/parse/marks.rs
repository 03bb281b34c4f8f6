//! What the parser tells an editor: each thing that it reads is marked with its kind, and with its help.

use super::{Cursor, Letter, find_arrow};
use crate::Span;
use crate::highlight::Token;
use crate::reference::Help;

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub span: Span,
    pub token: Token,
    pub help: Option<Help>,
    /// Where it starts in its logical line, so that it can be taken back if the parser goes back.
    position: usize,
}

/// Marks letters where the user wrote them: those from a macro, in its definition.
pub(super) fn mark(marks: &mut Vec<Mark>, letters: &[Letter], position: usize, token: Token, help: Option<Help>) {
    let first = marks.len();
    for letter in letters.iter().skip_while(|letter| letter.ch.is_whitespace()) {
        let span = letter.definition.unwrap_or(letter.span);
        match marks[first..].last_mut() {
            Some(last) if last.span.range().end == span.range().start => last.span = last.span.to(span),
            _ => marks.push(Mark { span, token, help, position }),
        }
    }
}

impl Cursor<'_> {
    /// Marks all that was taken since `start`. A later mark covers an earlier one.
    pub fn mark(&mut self, start: usize, token: Token, help: Option<Help>) {
        if let Some(marks) = &mut self.state.marks {
            mark(marks, &self.letters[start..self.at], start, token, help);
        }
    }

    pub(super) fn unmark_from(&mut self, position: usize) {
        if let Some(marks) = &mut self.state.marks {
            while marks.len() > self.first_mark && marks.pop_if(|mark| mark.position >= position).is_some() {}
        }
    }

    /// Takes a `<`, `>` or `:` that separates the parts of a production.
    pub(super) fn eat_separator(&mut self, separator: &str) -> bool {
        let start = self.at;
        let found = self.eat(separator);
        if found {
            self.mark(start, Token::Arrow, None);
        }
        found
    }

    /// Reads on after a fault, only for the marks: a line that is being typed is usually broken somewhere.
    pub fn mark_rest(&mut self) {
        let Some(marks) = &self.state.marks else { return };
        let has = |wanted: &[Token]| marks[self.first_mark..].iter().any(|mark| wanted.contains(&mark.token));
        let mut among_modules = !has(&[Token::Keyword]) || has(&[Token::Module, Token::Turtle, Token::Bracket]);
        if let Some(arrow) = find_arrow(self.letters, self.state.dialect).filter(|arrow| self.at <= arrow.start) {
            self.end = arrow.start;
            self.skim(false);
            self.at = arrow.end;
            self.mark(arrow.start, Token::Arrow, None);
            among_modules = true;
        }
        self.end = self.letters.len();
        self.skim(among_modules);
    }

    /// Reads modules or else values, and steps over each letter that is at fault.
    fn skim(&mut self, mut among_modules: bool) {
        while self.peek().is_some() {
            let start = self.at;
            self.nesting = 0;
            if among_modules && self.eat_separator(":") {
                among_modules = false;
            } else if among_modules {
                _ = self.word();
            } else {
                _ = self.expression();
            }
            self.at = self.at.max(start + 1);
        }
    }
}
