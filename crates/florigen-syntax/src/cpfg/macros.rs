//! Macro definitions and their expansion.

use std::collections::HashMap;
use std::rc::Rc;

use crate::parse::{Letter, Parsed, quoted_length, span_of, text_of};
use crate::{Diagnostic, Remedy, Span};

const MAX_ARGUMENT_NESTING: usize = 100;

pub(super) fn is_word_letter(ch: char) -> bool {
    ch.is_ascii_alphanumeric() || ch == '_' || ch == '$'
}

/// A word, a quoted literal, or any other single character.
#[derive(Clone)]
struct Token {
    letters: Vec<Letter>,
    /// Met inside its own macro's expansion, and so never expanded.
    spent: bool,
}

impl Token {
    fn is(&self, ch: char) -> bool {
        matches!(self.letters[..], [letter] if letter.ch == ch)
    }

    fn is_space(&self) -> bool {
        self.letters[0].ch.is_whitespace()
    }
}

fn tokenise(mut text: &[Letter]) -> Vec<Token> {
    let mut tokens = Vec::new();
    while !text.is_empty() {
        let word = text.iter().take_while(|letter| is_word_letter(letter.ch)).count();
        let (letters, rest) = text.split_at(quoted_length(text).unwrap_or(word.max(1)));
        tokens.push(Token { letters: letters.to_vec(), spent: false });
        text = rest;
    }
    tokens
}

enum Pending {
    Token(Token),
    EndOfMacro,
}

struct Macro {
    formals: Option<Vec<String>>,
    body: Vec<Token>,
    /// Predefined macros have no place in any file.
    in_file: bool,
}

#[derive(Default)]
pub(super) struct Macros {
    defined: HashMap<String, Rc<Macro>>,
    active: Vec<String>,
    most_letters: usize,
    pub used: std::collections::HashSet<String>,
    expanded_letters: usize,
}

impl Macros {
    pub fn new(most_letters: usize) -> Self {
        Self { most_letters, ..Self::default() }
    }

    pub fn define(&mut self, name: String, formals: Option<Vec<String>>, body: &[Letter]) {
        self.defined.insert(name, Rc::new(Macro { formals, body: tokenise(body), in_file: true }));
    }

    pub fn define_number(&mut self, name: String, value: f64) {
        let letter = |ch| Letter { ch, span: Span::default(), definition: None };
        let body: Vec<Letter> = value.to_string().chars().map(letter).collect();
        self.defined.insert(name, Rc::new(Macro { formals: None, body: tokenise(&body), in_file: false }));
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    pub fn expand(&mut self, text: &[Letter]) -> Parsed<Vec<Letter>> {
        self.active.clear();
        Ok(self.expand_tokens(tokenise(text), 0)?.into_iter().flat_map(|token| token.letters).collect())
    }

    fn expand_tokens(&mut self, tokens: Vec<Token>, nesting: usize) -> Parsed<Vec<Token>> {
        let mut pending: Vec<Pending> = tokens.into_iter().rev().map(Pending::Token).collect();
        let mut expanded = Vec::new();
        while let Some(mut token) = self.next(&mut pending) {
            let name = if is_word_letter(token.letters[0].ch) { text_of(&token.letters) } else { String::new() };
            token.spent |= self.active.contains(&name);
            let found = self.defined.get(&name).filter(|_| !token.spent).cloned();
            let Some(found) = found.filter(|found| found.formals.is_none() || opens_arguments(&pending)) else {
                expanded.push(token);
                continue;
            };
            let place = span_of(&token.letters).unwrap_or_default();
            let arguments = match &found.formals {
                Some(formals) => self.arguments(&mut pending, formals.len(), &name, place)?,
                None => Vec::new(),
            };
            let replacement = self.substitute(&found, arguments, place, nesting)?;
            // Spaces keep the replacement from fusing with its neighbours.
            let space = || Pending::Token(Token { letters: vec![token.letters[0].reading(' ')], spent: false });
            pending.extend([space(), Pending::EndOfMacro]);
            pending.extend(replacement.into_iter().rev().map(Pending::Token));
            pending.push(space());
            self.used.insert(name.clone());
            self.active.push(name);
        }
        Ok(expanded)
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::EndOfMacro => drop(self.active.pop()),
            }
        }
    }

    fn arguments(
        &mut self,
        pending: &mut Vec<Pending>,
        wanted: usize,
        name: &str,
        place: Span,
    ) -> Parsed<Vec<Vec<Token>>> {
        let mut arguments: Vec<Vec<Token>> = Vec::new();
        let mut depth = 0;
        loop {
            let mut token = self.next(pending).ok_or_else(|| {
                Diagnostic::error(format!("the arguments of `{name}` never end")).at(place).hint("close them with `)`")
            })?;
            if token.is_space() {
                token.letters[0].ch = ' ';
            }
            depth += i32::from(token.is('(')) - i32::from(token.is(')'));
            if token.is(')') && depth == 0 {
                break;
            } else if depth == 1 && (token.is('(') || token.is(',')) {
                arguments.push(Vec::new());
            } else if let Some(argument) = arguments.last_mut() {
                argument.push(token);
            }
        }
        if arguments.len() != wanted.max(1) {
            return Err(Diagnostic::error(format!(
                "the macro `{name}` takes {wanted} arguments, not {}",
                arguments.len()
            ))
            .at(place)
            .hint("compare this use with its #define"));
        }
        Ok(arguments)
    }

    fn substitute(
        &mut self,
        found: &Macro,
        arguments: Vec<Vec<Token>>,
        place: Span,
        nesting: usize,
    ) -> Parsed<Vec<Token>> {
        let body = &found.body;
        let joins_at =
            |at: usize| body.get(at).is_some_and(|t| t.is('#')) && body.get(at + 1).is_some_and(|t| t.is('#'));
        let mut replacement: Vec<Token> = Vec::new();
        let mut at = 0;
        let mut joining = false;
        while let Some(token) = body.get(at) {
            if joins_at(at) && found.formals.is_some() && at > 0 {
                while replacement.pop_if(|token| token.is_space()).is_some() {}
                at += 2 + body[at + 2..].iter().take_while(|token| token.is_space()).count();
                joining = true;
                continue;
            }
            at += 1;
            let name = text_of(&token.letters);
            let mut piece = match found.formals.iter().flatten().position(|formal| *formal == name) {
                Some(i) if joining || joins_at(at + body[at..].iter().take_while(|t| t.is_space()).count()) => {
                    arguments[i].iter().skip_while(|token| token.is_space()).cloned().collect()
                }
                Some(i) if nesting < MAX_ARGUMENT_NESTING => self.expand_tokens(arguments[i].clone(), nesting + 1)?,
                Some(_) => return Err(too_large(place, self.most_letters)),
                None => {
                    let moved =
                        |l: &Letter| Letter { ch: l.ch, span: place, definition: found.in_file.then_some(l.span) };
                    vec![Token { letters: token.letters.iter().map(moved).collect(), spent: false }]
                }
            };
            self.expanded_letters += 1 + piece.iter().map(|token| token.letters.len()).sum::<usize>();
            if self.expanded_letters > self.most_letters {
                return Err(too_large(place, self.most_letters));
            }
            if let Some(last) = replacement.last_mut().filter(|_| joining && !piece.is_empty()) {
                last.letters.extend(piece.remove(0).letters);
            }
            joining = false;
            replacement.extend(piece);
        }
        Ok(replacement)
    }
}

fn opens_arguments(pending: &[Pending]) -> bool {
    let mut tokens = pending.iter().rev().filter_map(|next| match next {
        Pending::Token(token) if !token.is_space() => Some(token),
        _ => None,
    });
    tokens.next().is_some_and(|token| token.is('('))
}

fn too_large(place: Span, most_letters: usize) -> Diagnostic {
    Diagnostic::error(format!(
        "macro expansion passes the limit of {most_letters} characters or {MAX_ARGUMENT_NESTING} levels"
    ))
    .at(place)
    .hint("let productions repeat things, rather than macros, or allow more characters")
    .remedy(Remedy::MoreMacroCharacters)
}
