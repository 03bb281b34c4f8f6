//! The `.lsys` dialect.

mod declaration;
mod item;
mod lines;

pub use self::declaration::colour;
pub(crate) use self::lines::plain_form;
use crate::ast::{Grammar, Name};
use crate::highlight::Token;
use crate::parse::{Cursor, Letter, ParseState, Parsed, span_of};
use crate::reader::Reader;
use crate::reference::Keyword;
use crate::{Diagnostic, Dialect, FileId, screen};

/// Each error is later compared with each of these names, and no more errors than this are listed anyway.
const MOST_FAULTY_NAMES: usize = 500;

/// Parses a model. A faulty line is reported and left out, and parsing goes on.
pub fn parse(reader: &mut Reader<'_>, file: FileId) -> Grammar {
    parse_knowing(reader, file, &[])
}

/// `known_modules` count as declared, besides the model's own.
pub(crate) fn parse_knowing(reader: &mut Reader<'_>, file: FileId, known_modules: &[String]) -> Grammar {
    let mut lines = gather(reader, file);

    let mut grammar = Grammar::new(Dialect::Lsys);
    let mut state = ParseState::for_reader(reader, Dialect::Lsys);
    // Names decide how every word is split, so they may be declared anywhere.
    lines.retain(|line| {
        let mut cursor = Cursor::new(line, &mut state);
        let declares = !cursor.has_arrow() && item::eat(&mut cursor, Keyword::Module);
        if declares {
            let hint = "list the names with commas: `module Apex, Leaf`";
            grammar.modules.extend(reader.accept(module_names(&mut cursor, hint)).into_iter().flatten());
            reader.accept(cursor.expect_end(hint));
        }
        !declares
    });
    state.modules = grammar.modules.iter().map(|name| name.text.clone()).collect();
    state.modules.extend_from_slice(known_modules);
    state.modules.sort();

    let mut items = item::Items::new(grammar);
    let mut faulty_names = Vec::new();
    for line in &lines {
        let mut cursor = Cursor::new(line, &mut state);
        if reader.accept(items.read(&mut cursor)).is_none() {
            cursor.mark_rest();
            if faulty_names.len() < MOST_FAULTY_NAMES {
                faulty_names.extend(declared_name(&mut Cursor::new(line, &mut ParseState::new(Dialect::Lsys))));
            }
        }
    }
    state.report(reader);
    let (mut grammar, system) = items.finish();
    grammar.texts = state.texts;
    grammar.faulty_names = faulty_names;
    grammar.systems.push(system);
    grammar
}

/// The second word of a line such as `blade leaf = …`.
fn declared_name(cursor: &mut Cursor<'_>) -> Option<String> {
    cursor.eat_name().filter(|_| !cursor.has_arrow())?;
    cursor.eat_name().map(|name| name.text)
}

fn module_names(cursor: &mut Cursor<'_>, hint: &str) -> Parsed<Vec<Name>> {
    let mut names = Vec::new();
    while names.is_empty() || cursor.eat(",") {
        let start = cursor.position();
        names.push(cursor.name(hint)?);
        cursor.mark(start, Token::Module, None);
    }
    Ok(names)
}

/// A file that is being read, or that waits while one that it includes is read.
struct OpenFile {
    file: FileId,
    lines: std::vec::IntoIter<Vec<Letter>>,
    state: ParseState,
}

/// `None` if the file is no model, which is then reported.
fn open(reader: &mut Reader<'_>, file: FileId) -> Option<OpenFile> {
    let is_translated = reader.stand_in.as_ref().is_some_and(|(original, _)| *original == file);
    if !is_translated && let Some(refusal) = screen::refusal_to_parse(&reader.sources, file) {
        reader.report(refusal);
        return None;
    }
    let state = ParseState::for_reader(reader, Dialect::Lsys);
    Some(OpenFile { file, lines: lines::logical_lines(reader, file).into_iter(), state })
}

/// Collects the logical lines of a file, with its includes spliced in.
fn gather(reader: &mut Reader<'_>, main_file: FileId) -> Vec<Vec<Letter>> {
    let mut lines = Vec::new();
    let mut includes = 0;
    let mut chain = Vec::from_iter(open(reader, main_file));
    while let Some(OpenFile { file, lines: unread, state }) = chain.last_mut() {
        let Some(line) = unread.next() else {
            state.report(reader);
            chain.pop();
            continue;
        };
        let mut cursor = Cursor::new(&line, state);
        if cursor.has_arrow() || !item::eat(&mut cursor, Keyword::Include) {
            lines.push(line);
            continue;
        }
        includes += 1;
        let path = cursor.quoted().and_then(|name| {
            cursor.expect_end("write `include \"organs.lsys\"`")?;
            Ok(reader.beside(*file, &name))
        });
        let Some(path) = reader.accept(path) else { continue };
        let included = reader.text(&path).and_then(|included| {
            if chain.iter().any(|including| including.file == included) {
                return Err(Diagnostic::error("this file includes itself").hint("remove this `include`"));
            }
            reader.check_include(chain.len(), includes).map(|()| included)
        });
        if let Some(included) = reader.accept(included.map_err(|error| error.at(span_of(&line)))) {
            chain.extend(open(reader, included));
        }
    }
    lines
}
