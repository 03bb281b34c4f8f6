//! What axioms and successors mean in a map or a triangle L-system.
//!
//! The same readers check the text as it loads, and read the words that it produces.

use florigen_cells::{Marker, Successor, WallSegment};
use florigen_syntax::{Diagnostic, Span};

const CELL: &str = "write a cell, then its walls anticlockwise in braces: `Cell { A B |A |B }`";
const WALL: &str = "write walls such as `A` or `|A`, and markers such as `[+A]` or `[-|A]` among them";
const MARKER: &str = "a marker is `[+A]` or `[-A]`, `[+|A]` where the wall ends, or `[+ Left A Right]` to name cells";
const TRIANGLE: &str = "write each triangle as `Land { @M(0, 0, 0) A @M(1, 0, 0) B @M(0, 1, -1) C }`";
const MIDPOINT: &str = "write the midpoint's rise, then its label: `A B -> f(0.1) C`";

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    /// The module's position, which the results refer to.
    pub at: usize,
    pub name: &'a str,
    pub arity: usize,
}

pub(super) struct Misreading {
    /// The module at fault, unless the word ended too soon.
    pub at: Option<usize>,
    message: String,
    hint: &'static str,
}

impl Misreading {
    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::error(self.message).at(span).hint(self.hint)
    }
}

type Read<T> = Result<T, Misreading>;

struct Reading<'t, 'a>(&'t [Token<'a>]);

impl<'a> Reading<'_, 'a> {
    fn take_if(&mut self, wanted: impl Fn(&Token<'a>) -> bool) -> Option<Token<'a>> {
        self.0.first().filter(|token| wanted(token))?;
        self.0.split_off_first().copied()
    }

    fn eat(&mut self, name: &str, arity: usize) -> Option<usize> {
        self.take_if(|token| token.name == name && token.arity == arity).map(|token| token.at)
    }

    fn expect(&mut self, name: &str, arity: usize, what: &str, hint: &'static str) -> Read<usize> {
        self.eat(name, arity).ok_or_else(|| self.expected(what, hint))
    }

    fn label(&mut self, what: &str, hint: &'static str) -> Read<Token<'a>> {
        self.take_if(|token| is_label(token.name)).ok_or_else(|| self.expected(what, hint))
    }

    fn segment(&mut self, hint: &'static str) -> Read<WallSegment> {
        let is_reversed = self.eat("|", 0).is_some();
        Ok(WallSegment { label: self.label("a wall", hint)?.at, is_reversed })
    }

    fn end(&self, what: &str, hint: &'static str) -> Read<()> {
        if self.0.is_empty() { Ok(()) } else { Err(self.expected(what, hint)) }
    }

    fn expected(&self, what: &str, hint: &'static str) -> Misreading {
        let found = self.0.first().map_or("nothing".to_owned(), |token| format!("`{}`", token.name));
        Misreading {
            at: self.0.first().map(|token| token.at),
            message: format!("expected {what}, found {found}"),
            hint,
        }
    }
}

pub(super) fn is_label(name: &str) -> bool {
    name.starts_with(char::is_alphanumeric)
}

/// `Cell { A |B C }`: the cell, and its walls.
pub(super) fn first_cell(tokens: &[Token<'_>]) -> Read<(usize, Vec<WallSegment>)> {
    let mut reading = Reading(tokens);
    let mut walls = Vec::new();
    let cell = reading.label("the first cell", CELL)?.at;
    reading.expect("{", 0, "`{`", CELL)?;
    while walls.len() < 3 || reading.eat("}", 0).is_none() {
        walls.push(reading.segment(if walls.len() < 3 { "a cell has at least three walls" } else { CELL })?);
    }
    reading.end("nothing after the first cell", "a map starts from one cell; let productions divide it")?;
    Ok((cell, walls))
}

/// `A [+B] |C [-|B] A`. `kind` gives equal numbers to equal names.
pub(super) fn wall<'a>(tokens: &[Token<'a>], mut kind: impl FnMut(&'a str) -> usize) -> Read<Successor> {
    let mut reading = Reading(tokens);
    let mut successor = Successor::default();
    while !reading.0.is_empty() || successor.segments.is_empty() {
        if reading.eat("[", 0).is_none() {
            successor.segments.push(reading.segment(WALL)?);
            continue;
        }
        let is_left = reading.eat("+", 0).is_some();
        if !is_left {
            reading.expect("-", 0, "the marker's side, `+` or `-`", MARKER)?;
        }
        let is_end = reading.eat("|", 0).is_some();
        let mut wall = reading.label("the marker's wall", MARKER)?;
        let mut daughters = None;
        if !is_end && let Some(second) = reading.take_if(|token| is_label(token.name)) {
            daughters = Some([wall.at, reading.label("the cell on the new wall's right", MARKER)?.at]);
            wall = second;
        }
        reading.expect("]", 0, "`]`", MARKER)?;
        let after = successor.segments.len();
        let kind = kind(wall.name);
        successor.markers.push(Marker { after, is_left, is_end, kind, label: wall.at, daughters });
    }
    Ok(successor)
}

/// The one module that a cell becomes.
pub(super) fn cell(tokens: &[Token<'_>]) -> Read<usize> {
    const HINT: &str = "a cell becomes exactly one module; to divide it, put markers on its walls";
    let mut reading = Reading(tokens);
    let cell = reading.label("a cell", HINT)?.at;
    reading.end("nothing more in a cell's successor", HINT).map(|()| cell)
}

pub(super) struct Triangle {
    pub face: usize,
    /// The `@M` and the label of each corner.
    pub corners: [[usize; 2]; 3],
}

/// `Land { @M(x, y, z) A @M(x, y, z) B @M(x, y, z) C }`, once or more.
pub(super) fn first_triangles(tokens: &[Token<'_>]) -> Read<Vec<Triangle>> {
    let mut reading = Reading(tokens);
    let mut triangles = Vec::new();
    while !reading.0.is_empty() || triangles.is_empty() {
        let face = reading.label("a triangle's module", TRIANGLE)?.at;
        reading.expect("{", 0, "`{`", TRIANGLE)?;
        let mut corners = [[0; 2]; 3];
        for corner in &mut corners {
            let place = reading.expect("@M", 3, "a corner's place, `@M(x, y, z)`", TRIANGLE)?;
            *corner = [place, reading.label("a corner's label", TRIANGLE)?.at];
        }
        reading.expect("}", 0, "`}` after three corners", TRIANGLE)?;
        triangles.push(Triangle { face, corners });
    }
    Ok(triangles)
}

/// `f(rise) A`: the rise, if there is one, and the label.
pub(super) fn midpoint(tokens: &[Token<'_>]) -> Read<(Option<usize>, usize)> {
    let mut reading = Reading(tokens);
    let rise = reading.eat("f", 1);
    let label = reading.label("the midpoint's label", MIDPOINT)?.at;
    reading.end("nothing after the midpoint's label", MIDPOINT).map(|()| (rise, label))
}
