//! Grammars in other notations, translated into plain `.lsys`. Nothing after this knows of them.
//!
//! ```text
//! text → read → statements → grammar → write, by a row of turtles → audit → translation
//! ```
//!
//! Fractint's collections have a reader and a writer of their own, and end in the same audit.

mod audit;
mod chances;
mod fractint;
mod grammar;
mod memory;
mod read;
mod recognise;
mod text;
mod turtles;
mod write;

use std::fmt;

use self::grammar::Grammar;
use self::read::Key;
pub use self::recognise::{has_entries, is_misread, is_not_cpfg};
use self::text::{Output, Text};
use crate::parse::{Letter, letters, text_of};
use crate::reader::Reader;
use crate::{Diagnostic, FileId, Span};

/// A larger text with errors is a faulty model, and is not searched for a grammar.
const MOST_PASTED_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Printed,
    Houdini,
    Fractint,
    Inkscape,
    Bourke,
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Notation::Printed => "a printed grammar",
            Notation::Houdini => "Houdini's notation",
            Notation::Fractint => "Fractint's notation",
            Notation::Inkscape => "Inkscape's notation",
            Notation::Bourke => "Paul Bourke's notation",
        })
    }
}

#[derive(Clone, Debug)]
pub struct Translation {
    pub notation: Notation,
    /// The names of all that the file holds, if it names them, and the position of this one.
    pub systems: Vec<String>,
    pub chosen: usize,
    /// Whether the original gives the number of steps.
    pub has_steps: bool,
    /// Whether all that was read is written as in `.lsys`. If it does not load, it is a model with a fault.
    pub is_like_lsys: bool,
    /// One for each guess, and for each part of the original that is not used.
    pub warnings: Vec<Diagnostic>,
    /// Where the original has its axiom.
    pub place: Span,
    letters: Vec<Letter>,
    /// Lines that the plant can do without.
    optional: Vec<Span>,
}

impl Translation {
    /// Every translation is made here, so that none escapes the audit.
    fn audited(notation: Notation, original: Text<'_>, axiom: Text<'_>, mut out: Output, has_steps: bool) -> Self {
        audit::report(&audit::unused(original, &out), &mut out);
        Self {
            notation,
            systems: Vec::new(),
            chosen: 0,
            has_steps,
            is_like_lsys: false,
            warnings: out.warnings,
            place: axiom.span().unwrap_or(out.place),
            letters: out.letters,
            optional: out.optional,
        }
    }

    pub fn text(&self) -> String {
        text_of(&self.letters).trim().to_owned() + "\n"
    }

    /// Adds a setting above the axiom.
    pub fn add_line(&mut self, line: &str) {
        let start = Text(&self.letters)
            .lines()
            .take_while(|earlier| earlier.after("axiom:").is_none())
            .map(|earlier| earlier.len() + 1)
            .sum();
        let start = if start < self.letters.len() { start } else { 0 };
        let mut out = Output { place: self.place, ..Output::default() };
        self.letters.splice(start..start, out.line(line).letters.drain(..));
    }

    /// Leaves out, with a warning, each line that has one of these errors and that the plant can do without. Says
    /// whether there was any.
    pub fn leave_out(&mut self, errors: &[Diagnostic]) -> bool {
        let holder = |lines: &[Span], span: Span| {
            let line = *lines[..lines.partition_point(|line| line.range().start <= span.range().start)].last()?;
            (line.to(span) == line && line.file() == span.file()).then_some(line)
        };
        let faulty = errors.iter().filter(|fault| fault.is_error());
        let mut lines: Vec<Span> = faulty.filter_map(|fault| holder(&self.optional, fault.span?)).collect();
        lines.sort();
        lines.dedup();
        self.letters.retain(|letter| holder(&lines, letter.span).is_none());
        let warning =
            Diagnostic::warning("this line is not used").hint("it does not fit the setting of that name in .lsys");
        self.warnings.extend(lines.iter().map(|&line| warning.clone().at(line)));
        !lines.is_empty()
    }

    /// Makes the reader's parser read this in place of the file's own text.
    pub fn stand_in(&self, file: FileId, reader: &mut Reader<'_>) {
        reader.stand_in = Some((file, self.letters.clone()));
    }
}

/// Translates a file that has errors as `.lsys`, or that is sound as such (`is_lsys`) but [`is_misread`]. `None` if it
/// is in no notation that can be told. `system` chooses one from a collection.
pub fn translate(
    reader: &Reader<'_>,
    file: FileId,
    is_lsys: bool,
    system: Option<&str>,
) -> Option<Result<Translation, Diagnostic>> {
    let source = reader.sources.text(file);
    let has_declarations = recognise::has_declarations(source);
    if has_declarations && !source.contains(['"', '\'']) {
        return None;
    }
    if !is_lsys && !has_declarations && has_entries(source) {
        return fractint::translate(Text(&letters(&reader.sources, file)), system);
    }
    if source.len() > MOST_PASTED_BYTES {
        return None;
    }
    let original = letters(&reader.sources, file);
    let plain = read::markup::plain(Text(&original));
    let text = Text(&plain);
    let mut scanned = read::scan(text);
    if has_declarations && !grammar::is_program(&scanned.statements) {
        return None;
    }
    if fractint::is_bare_entry(&scanned.statements)
        && let Some(translation) = fractint::translate_bare_entry(text)
    {
        return Some(translation);
    }
    let is_like_lsys = grammar::is_like_lsys(source, &scanned);
    if !is_lsys && !is_like_lsys {
        chances::split_alternatives(&mut scanned.statements);
    }
    chances::find(&mut scanned.statements, chances::at_arrow);
    chances::find(&mut scanned.statements, chances::at_end);
    let mut out = Output::default();
    let grammar = Grammar::new(scanned, !is_like_lsys, &mut out)?;
    let (turtle, is_guess) = turtles::of(&grammar, is_lsys || is_like_lsys);
    if is_guess {
        let message = format!("by its symbols, this is taken to be in {}", turtle.notation);
        out.warn(grammar.axiom, &message, "convert it to .lsys to see what each symbol does");
    }
    if source.contains("l-system=") || source.contains("lindenmayersystem") {
        let message = "this is TikZ, for LaTeX; only its axiom, rules, order and angles are read";
        out.warn(text.trim_start().before(1), message, "add anything else to the translation");
    }
    let mut out = write::write(&grammar, turtle, is_lsys, out);
    let unused = audit::unused(text, &out);
    if is_like_lsys && unused.iter().any(|unused| recognise::is_mistyped_lsys(unused.text)) {
        return None;
    }
    // The parser has a meaning for all of it, and only the number of steps is missing.
    if is_lsys && !unused.is_empty() && recognise::only_lacks_steps(source) {
        out = Output { letters: original.clone(), ..Output::default() };
    }
    let has_steps = grammar.setting(Key::Steps).is_some();
    let translation = Translation::audited(turtle.notation, text, grammar.axiom, out, has_steps);
    Some(Ok(Translation { is_like_lsys, ..translation }))
}
