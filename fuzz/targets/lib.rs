//! What the fuzz targets share. Any outcome but a panic or a hang will do.

use std::path::Path;

use florigen_syntax::reader::Reader;
use florigen_syntax::{FileId, MemoryFiles};

/// Gives a text to a reader and to nothing else, which is what makes a target fast, and shows the diagnostics.
pub fn read(text: &[u8], parse: impl FnOnce(&mut Reader<'_>, FileId)) {
    let files = MemoryFiles::default().with("m", text);
    let mut reader = Reader::new(&files);
    reader.limits.macro_characters = 20_000;
    let Ok(file) = reader.text(Path::new("m")) else { return };
    parse(&mut reader, file);
    reader.diagnostics.iter().take(1).for_each(|diagnostic| _ = diagnostic.render(&reader.sources, false));
}

/// Splits an input into its first line, which is a file's extension, and that file's content.
pub fn kind_and_content(input: &[u8]) -> Option<(&str, &[u8])> {
    let end = input.iter().position(|&byte| byte == b'\n')?;
    Some((str::from_utf8(&input[..end]).ok()?, &input[end + 1..]))
}
