//! `left < predecessor > right : {before} condition {after} -> successor : weight`

use std::ops::Range;

use super::word::check_brackets;
use super::{Cursor, Letter, Parsed, quoted_length};
use crate::ast::Production;
use crate::highlight::Token;
use crate::{Diagnostic, Dialect};

/// The positions of the letters that lie outside quotes.
fn unquoted(letters: &[Letter]) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| Some(at + quoted_length(letters.get(at..)?).unwrap_or(1));
    std::iter::successors(Some(0), next).take_while(|&at| at < letters.len())
}

pub(crate) fn find_arrow(letters: &[Letter], dialect: Dialect) -> Option<Range<usize>> {
    let first_of = |arrows: &[&str]| {
        unquoted(letters).filter(|&at| matches!(letters[at].ch, '-' | '→')).find_map(|at| {
            let seen = |arrow: &&&str| letters[at..].iter().map(|l| l.ch).take(arrow.chars().count()).eq(arrow.chars());
            arrows.iter().find(seen).map(|arrow| at..at + arrow.chars().count())
        })
    };
    match dialect {
        Dialect::Lsys => first_of(&["-->", "->", "→"]),
        Dialect::Cpfg => first_of(&["-->"]).or_else(|| first_of(&["-o>"])),
    }
}

/// How many blocks a line leaves open. Braces before the first `:` or `=` are polygon modules.
pub(crate) fn has_open_block(letters: &[Letter], depth: &mut Option<usize>) -> bool {
    for at in unquoted(letters) {
        *depth = match (letters[at].ch, *depth) {
            (':' | '=', None) => Some(0),
            ('{', Some(open)) => Some(open + 1),
            ('}', Some(open)) => Some(open.saturating_sub(1)),
            (_, unchanged) => unchanged,
        };
    }
    depth.is_some_and(|open| open > 0)
}

impl Cursor<'_> {
    /// The rest of the line as a production.
    pub fn production(&mut self) -> Parsed<Production> {
        let start = self.at;
        let arrow = find_arrow(self.rest(), self.state.dialect).ok_or_else(|| self.expected("a production"))?;
        let line_end = std::mem::replace(&mut self.end, start + arrow.start);

        let head = self.head()?;

        self.at = start + arrow.end;
        self.end = line_end;
        self.mark(start + arrow.start, Token::Arrow, None);
        let successor = self.word()?;
        let weight = if self.eat_separator(":") { Some(self.expression()?) } else { None };
        self.expect_end("a production ends after its successor, or after `: weight`")?;
        Ok(Production { successor, weight, whole_span: self.span_since(start), ..head })
    }

    /// The rest of the line as all that stands before a production's arrow.
    pub fn head(&mut self) -> Parsed<Production> {
        let start = self.at;
        let mut left = Vec::new();
        let mut predecessor = self.patterns()?;
        let mut right = Vec::new();
        if self.eat_separator("<") {
            left = std::mem::replace(&mut predecessor, self.patterns()?);
        }
        if predecessor.is_empty() {
            return Err(self.expected("a module to rewrite").hint("write `predecessor -> successor`"));
        }
        if self.eat_separator(">") {
            right = self.patterns()?;
        }
        let mut before = Vec::new();
        let mut condition = None;
        let mut after = Vec::new();
        if self.eat_separator(":") {
            if self.sees("{") {
                before = self.block()?;
            }
            if !self.eat("*") && !matches!(self.peek(), None | Some('{')) {
                condition = Some(self.expression()?);
            }
            if self.sees("{") {
                after = self.block()?;
            }
        }
        self.drop_noise();
        let hint = match self.peek() {
            Some('=') => "equality is written `==`",
            Some('&' | '|') => "join conditions with `&&` or `||`",
            _ => "the order is `left < predecessor > right : condition -> successor`",
        };
        self.expect_end(hint)?;
        let span = self.span_since(start);
        let production = Production {
            left,
            predecessor,
            right,
            before,
            condition,
            after,
            successor: Vec::new(),
            weight: None,
            table: None,
            span,
            whole_span: span,
        };
        if !self.is_cpfg() {
            check_tree_patterns(&production)?;
        }
        Ok(production)
    }
}

/// In `.lsys` the left context is a path and the right context a subtree.
fn check_tree_patterns(production: &Production) -> Parsed<()> {
    if let Some(bracket) = production.left.iter().find(|pattern| matches!(&*pattern.name.text, "[" | "]")) {
        return Err(Diagnostic::error("a left context cannot hold brackets")
            .at(bracket.name.span)
            .hint("it follows the path towards the root, and passes over branches by itself"));
    }
    check_brackets(production.predecessor.iter().map(|pattern| &pattern.name))?;
    check_brackets(production.right.iter().map(|pattern| &pattern.name))
}
