//! Grammars in other notations, translated into plain `.lsys`. Nothing after this knows of them.
//!
//! A text is translated only if it is not `.lsys`: the parser finds fault with it or would misread it, and it has none
//! of the declarations that only `.lsys` has.

mod fractint;
mod houdini;
mod memory;
mod printed;
mod rules;
mod text;

use std::fmt;

use self::text::{Output, Text};
use crate::lsys::{self, plain_forms};
use crate::parse::{Letter, letters, text_of};
use crate::reader::Reader;
use crate::{Diagnostic, FileId, Span};

const ONLY_IN_LSYS: [&str; 10] =
    ["module ", "param ", "input ", "const ", "function ", "curve ", "var ", "material ", "blade ", "solid "];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Printed,
    Houdini,
    Fractint,
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Notation::Printed => "a printed grammar",
            Notation::Houdini => "Houdini's notation",
            Notation::Fractint => "Fractint's notation",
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
    /// What had to be guessed, each as a clause.
    pub guesses: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    letters: Vec<Letter>,
}

impl Translation {
    fn new(notation: Notation, out: Output, has_steps: bool) -> Self {
        let (systems, guesses, warnings) = Default::default();
        Self { notation, systems, chosen: 0, has_steps, guesses, warnings, letters: out.letters }
    }

    pub fn text(&self) -> String {
        text_of(&self.letters).trim().to_owned() + "\n"
    }

    /// Where the original starts.
    pub fn place(&self) -> Option<Span> {
        self.letters.first().map(|letter| letter.span)
    }

    /// Adds a setting above the axiom.
    pub fn add_line(&mut self, line: &str) {
        let start =
            Text(&self.letters).lines().take_while(|own| own.after("axiom:").is_none()).map(|own| own.len() + 1).sum();
        let start = if start < self.letters.len() { start } else { 0 };
        let mut out = Output { letters: Vec::new(), place: self.place().unwrap_or_default() };
        self.letters.splice(start..start, out.line(line).letters.drain(..));
    }

    /// Makes the reader's parser read this in place of the file's own text.
    pub fn stand_in(&self, file: FileId, reader: &mut Reader<'_>) {
        reader.stand_in = Some((file, self.letters.clone()));
    }
}

/// Whether a file that is named like cpfg's holds one of Fractint's collections, or a translation from one.
pub fn is_not_cpfg(text: &str) -> bool {
    let starts = |start: &str| text.lines().any(|line| line.starts_with(start));
    let is_lsys = starts("axiom:") && starts("angle:") && !text.contains("-->");
    (is_lsys || has_entries(text)) && !text.to_lowercase().contains("endlsystem")
}

/// Whether it is one of Fractint's collections: some line opens with `Name {`, and some line is `Axiom word`.
pub fn has_entries(text: &str) -> bool {
    let code = || text.lines().map(|line| line.split(';').next().unwrap_or_default().trim());
    let is_axiom = |line: &str| {
        let line = line.split_once('{').map_or(line, |(_, rest)| rest.trim_start());
        line.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("axiom"))
            && !line[5..].trim_start().starts_with(':')
    };
    let opens = |line: &str| line.split_once('{').is_some_and(|(name, _)| !name.contains([':', '=', '→', '>']));
    code().any(opens) && code().any(is_axiom)
}

/// `None` if the file is `.lsys`, or nothing that can be told. `system` chooses one from a collection.
pub fn translate(reader: &Reader<'_>, file: FileId, system: Option<&str>) -> Option<Result<Translation, Diagnostic>> {
    let original = reader.sources.text(file);
    if original.lines().any(|line| ONLY_IN_LSYS.iter().any(|start| line.starts_with(start))) {
        return None;
    }
    let read = || letters(&reader.sources, file);
    let is_sound = || {
        let mut trial = reader.trial();
        lsys::parse(&mut trial, file);
        !trial.has_errors()
    };
    // Every other notation has one of these, and looking for them is far quicker than parsing twice.
    let is_ours = |line: &str| {
        let (head, _) = line.split_once("->").or(line.split_once(':')).unwrap_or((line, ""));
        let is_keyword = || ["axiom", "derivation length", "angle", "homomorphism", ""].contains(&head.trim());
        line.is_ascii()
            && !line.contains(['=', '.', '%'])
            && (line.matches("->").count() == 1 && !line.contains(':') || is_keyword())
    };
    if original.lines().all(is_ours) {
        return None;
    }
    if has_entries(original) && !is_sound() {
        return fractint::translate(Text(&read()), system);
    }
    let plain = plain_forms(read());
    let text = Text(&plain);
    if !is_sound() {
        return houdini::translate(text).or_else(|| printed::translate(text)).map(Ok);
    }
    // Sound text with a book's arrows is a book's, which may leave the number of steps to its caption.
    let lacks_steps = original.contains('→') && text.find("derivation length").is_none();
    (lacks_steps || printed::is_misread(text)).then(|| printed::translate(text)).flatten().map(Ok)
}
