//! Writing a seed that was chosen from outside into a model's texts, so that they give the same specimen alone.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Edit;
use crate::ast::{Declaration, DeclarationKind, Grammar, Value};
use crate::parse::is_name_letter;
use crate::reader::Reader;
use crate::{Dialect, FileId, Files, Span, cpfg, lsys};

/// A `plant`'s seed is read as an `f32`, which holds whole numbers up to 2²⁴. This leaves room for its own seed.
pub const MOST_WRITTEN_SEED: u64 = 9_999_999;

const RANDOM_FUNCTIONS: [&str; 4] = ["ran", "nran", "bran", "biran"];

/// Each edit comes with its file, and the last in a file comes first. `None` if the seed cannot be written.
///
/// A cpfg model's `Seed:` line does not reach its random functions, so its `.shots` file may be edited too. That file
/// need not exist.
pub fn seed_edits(files: &dyn Files, model: &Path, dialect: Dialect, seed: u64) -> Option<Vec<(PathBuf, Edit)>> {
    if seed > MOST_WRITTEN_SEED {
        return None;
    }
    let mut reader = Reader::new(files);
    let file = reader.text(model).ok()?;
    let mut edits = match dialect {
        Dialect::Lsys => in_lsys(&mut reader, file, seed),
        Dialect::Cpfg => in_cpfg(&mut reader, file, seed),
    };
    edits.sort_by_key(|(_, (bytes, _))| std::cmp::Reverse(bytes.start));
    Some(edits)
}

/// The lines of a text that give a seed, found without parsing it.
pub fn seed_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| starts_with_word(line, "seed"))
}

fn starts_with_word(line: &str, word: &str) -> bool {
    let parts = line.trim_start().split_at_checked(word.len());
    parts.is_some_and(|(start, rest)| start.eq_ignore_ascii_case(word) && !rest.starts_with(is_name_letter))
}

fn in_lsys(reader: &mut Reader<'_>, file: FileId, seed: u64) -> Vec<(PathBuf, Edit)> {
    let grammar = lsys::parse(reader, file);
    let plants = grammar.declarations.iter().filter(|declaration| declaration.kind == DeclarationKind::Plant);
    let mut edits: Vec<_> = plants.filter_map(|plant| in_plant(reader, plant, seed)).collect();
    edits.push(set_seed_line(reader, &grammar, file, seed));
    edits
}

fn set_seed_line(reader: &Reader<'_>, grammar: &Grammar, file: FileId, seed: u64) -> (PathBuf, Edit) {
    let system = &grammar.systems[0];
    if let Some(old) = &system.seed {
        return replace_expression(reader, old.span, |_| seed.to_string());
    }
    // A new `seed:` line goes beside the derivation length.
    let length = system.derivation_length.as_ref().filter(|length| length.span.file() == file);
    let start = length.and_then(|length| start_of_line(reader, length.span, "derivation")).unwrap_or(0);
    (reader.sources.path(file).to_owned(), (start..start, format!("seed: {seed}\n")))
}

/// A seed from outside is added to that of each placed plant, which a `seed:` line is not.
fn in_plant(reader: &Reader<'_>, plant: &Declaration, seed: u64) -> Option<(PathBuf, Edit)> {
    let field = plant.fields.iter().rfind(|(name, _)| name.text == "seed");
    let Some((_, value)) = field else {
        let name = plant.values.last()?.span();
        let end = name.range().end;
        return Some((reader.sources.path(name.file()).to_owned(), (end..end, format!(" seed {seed}"))));
    };
    let Some(Value::Number(expr)) = value else { return None };
    Some(replace_expression(reader, expr.span, |written| match expr.literal() {
        Some(number) => (number as u64 + seed).to_string(),
        None => format!("({written}) + {seed}"),
    }))
}

fn in_cpfg(reader: &mut Reader<'_>, file: FileId, seed: u64) -> Vec<(PathBuf, Edit)> {
    let grammar = cpfg::parse(reader, file, &cpfg::Predefined::default());
    let expr = grammar.systems.first().and_then(|system| system.seed.as_ref());
    // A line that a macro writes cannot be edited.
    let expr = expr.filter(|expr| start_of_line(reader, expr.span, "seed").is_some());
    let mut edits: Vec<_> =
        expr.map(|expr| replace_expression(reader, expr.span, |_| seed.to_string())).into_iter().collect();

    let is_random = |text: &str| text.split(|ch| !is_name_letter(ch)).any(|word| RANDOM_FUNCTIONS.contains(&word));
    let is_line_enough = expr.is_some() && !reader.sources.texts().any(is_random);
    let path = reader.sources.path(file).with_extension("shots");
    match reader.text(&path) {
        Ok(shots) => {
            let grammar = lsys::parse(reader, shots);
            if !is_line_enough || grammar.systems[0].seed.is_some() {
                edits.push(set_seed_line(reader, &grammar, shots, seed));
            }
        }
        Err(_) if is_line_enough => {}
        Err(_) => edits.push((path, (0..0, format!("seed: {seed}\n")))),
    }
    edits
}

/// Where the line of a span starts, if its first word is `keyword`.
fn start_of_line(reader: &Reader<'_>, span: Span, keyword: &str) -> Option<usize> {
    let before = &reader.sources.text(span.file())[..span.range().start];
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    starts_with_word(&before[start..], keyword).then_some(start)
}

/// `new` is given the old expression's text.
fn replace_expression(reader: &Reader<'_>, span: Span, new: impl FnOnce(&str) -> String) -> (PathBuf, Edit) {
    let text = reader.sources.text(span.file());
    let bytes = with_brackets(text, span.range());
    (reader.sources.path(span.file()).to_owned(), (bytes.clone(), new(&text[bytes])))
}

/// An expression's span leaves out the brackets at its ends, as in `(a + 1)*(b + 1)`.
fn with_brackets(text: &str, bytes: Range<usize>) -> Range<usize> {
    let Range { mut start, mut end } = bytes;
    let mut open = 0;
    for byte in text[bytes].bytes() {
        match byte {
            b'(' => open += 1,
            b')' if open > 0 => open -= 1,
            b')' => start = text[..start].rfind('(').unwrap_or(start),
            _ => {}
        }
    }
    for _ in 0..open {
        end += text[end..].find(')').map_or(0, |bracket| bracket + 1);
    }
    start..end
}
