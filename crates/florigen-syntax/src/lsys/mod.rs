//! The `.lsys` dialect.

mod declaration;
mod item;
mod lines;

use crate::ast::Grammar;
use crate::parse::{Cursor, Letter, Vocabulary, span_of};
use crate::reader::Reader;
use crate::{Diagnostic, Dialect, FileId};

pub(crate) use declaration::colour;
pub(crate) use item::keywords;

/// Parses a model. A faulty line is reported and left out, and parsing goes on.
pub fn parse(reader: &mut Reader<'_>, file: FileId) -> Grammar {
    let mut lines = Vec::new();
    gather(reader, &mut vec![file], &mut 0, &mut lines);

    let mut grammar = Grammar::new(Dialect::Lsys);
    let mut vocabulary = Vocabulary { most_nesting: reader.limits.nesting, ..Vocabulary::new(Dialect::Lsys) };
    // Names decide how every word is split, so they may be declared anywhere.
    lines.retain(|line| {
        let mut cursor = Cursor::new(line, &mut vocabulary);
        let declares = !cursor.has_arrow() && cursor.eat_keyword("module");
        if declares {
            let hint = "list the names with commas: `module Apex, Leaf`";
            grammar.modules.extend(reader.accept(cursor.names(hint)).into_iter().flatten());
            reader.accept(cursor.expect_end(hint));
        }
        !declares
    });
    vocabulary.modules = grammar.modules.iter().map(|name| name.text.clone()).collect();
    vocabulary.modules.sort();

    let mut items = item::Items::new(grammar);
    for line in &lines {
        reader.accept(items.read(&mut Cursor::new(line, &mut vocabulary)));
    }
    reader.diagnostics.append(&mut vocabulary.warnings);
    let (mut grammar, system) = items.finish();
    grammar.texts = vocabulary.texts;
    grammar.systems.push(system);
    grammar
}

/// Collects the logical lines of the last file in `chain`, with its includes spliced in.
fn gather(reader: &mut Reader<'_>, chain: &mut Vec<FileId>, includes: &mut usize, lines: &mut Vec<Vec<Letter>>) {
    let file = chain[chain.len() - 1];
    let mut vocabulary = Vocabulary::new(Dialect::Lsys);
    for line in lines::logical_lines(reader, file) {
        let mut cursor = Cursor::new(&line, &mut vocabulary);
        if cursor.has_arrow() || !cursor.eat_keyword("include") {
            lines.push(line);
            continue;
        }
        *includes += 1;
        let included = cursor.quoted().and_then(|name| {
            cursor.expect_end("write `include \"organs.lsys\"`")?;
            let fault = |message: &str| Diagnostic::error(message).hint("remove this `include`");
            let included = reader.text(&reader.beside(file, &name)).and_then(|included| match () {
                () if chain.contains(&included) => Err(fault("this file includes itself")),
                () => reader.check_include(chain.len(), *includes).map(|()| included),
            });
            included.map_err(|error| error.at(span_of(&line)))
        });
        if let Some(included) = reader.accept(included) {
            chain.push(included);
            gather(reader, chain, includes, lines);
            chain.pop();
        }
    }
}
