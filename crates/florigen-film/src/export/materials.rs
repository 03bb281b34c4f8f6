//! The `.mtl` file and the images beside an OBJ file, under names that no other export has.
//!
//! OBJ has no quoting, so the names that it refers to must be plain words, and `a b.obj` and `a_b.obj` both want
//! `a_b.mtl`. So do the frames `a_b-%d.obj`. The first line of a `.mtl` file therefore says whose it is, and an export
//! that finds another's takes `a_b-2.mtl`. The images' names start with that of the `.mtl` file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use florigen_export::Library;
use florigen_growth::{Diagnostic, Scene};

use crate::files::{NumberedName, PendingFile, PendingFiles, extension};
use crate::record::write_png;

const OWNER_PREFIX: &str = "# The materials of ";
/// More than any first line that names an owner.
const MOST_LINE_BYTES: u64 = 4096;

pub(super) struct MaterialFiles {
    pub library: Library,
    folder: PathBuf,
    stem: String,
    first_line: String,
}

impl MaterialFiles {
    /// `name` is that of the OBJ file, or the numbered name of several.
    pub fn new(name: &Path, scene: &Scene) -> Self {
        let folder = name.with_file_name("");
        let first_line = format!("{OWNER_PREFIX}{:?}", name.file_name().unwrap_or_default());
        let unnumbered = NumberedName::of(name).map_or_else(|| name.to_owned(), |pattern| pattern.unnumbered("plant"));
        let usual = plain_word(&unnumbered.file_stem().unwrap_or_default().to_string_lossy());
        let is_free = |stem: &str| match first_line_of(&folder.join(format!("{stem}.mtl"))) {
            None => true,
            Some(line) if line.starts_with(OWNER_PREFIX) => line == first_line,
            Some(_) => !is_used_by_another(stem, name),
        };
        let mut stem = usual.clone();
        for number in 2.. {
            if is_free(&stem) {
                break;
            }
            stem = format!("{usual}-{number}");
        }
        Self { library: Library::new(scene), folder, stem, first_line }
    }

    pub fn library_file(&self) -> String {
        format!("{}.mtl", self.stem)
    }

    pub fn write(self, files: &mut PendingFiles) -> Result<(), Diagnostic> {
        let mut fault = None;
        let filled = PendingFile::new(&self.folder.join(self.library_file()))?.fill(|out| {
            writeln!(out, "{}", self.first_line)?;
            self.library.write(out, |name, image| {
                let name = format!("{}-{name}.png", self.stem);
                let is_clear = image.pixels().any(|texel| texel[3] < u8::MAX);
                fault = files.write(&self.folder.join(&name), |out| write_png(image, is_clear, out)).err();
                if fault.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(name) }
            })
        });
        files.add(fault.map_or(filled, Err)?)
    }
}

/// For a `.mtl` file that names no owner: whether an OBJ file beside those of this `name` refers to it.
fn is_used_by_another(stem: &str, name: &Path) -> bool {
    let pattern = NumberedName::of(name);
    let is_ours = |path: &Path| {
        let number = || pattern.as_ref()?.number_of(path.file_name()?.to_str()?);
        path.file_name() == name.file_name() || number().is_some()
    };
    let entries = std::fs::read_dir(Path::new(".").join(name).with_file_name("")).into_iter().flatten().flatten();
    let mut others = entries.map(|entry| entry.path()).filter(|path| extension(path) == "obj" && !is_ours(path));
    others.any(|path| first_line_of(&path) == Some(format!("mtllib {stem}.mtl")))
}

/// One word, which no reader can take for an option.
fn plain_word(text: &str) -> String {
    let is_plain = |index: usize, ch: char| ch.is_alphanumeric() || ch == '.' || (ch == '-' && index > 0);
    text.char_indices().map(|(index, ch)| if is_plain(index, ch) { ch } else { '_' }).collect()
}

/// `None` if there is no such file. A file that cannot be read has an empty line.
fn first_line_of(path: &Path) -> Option<String> {
    let read = || BufReader::new(File::open(path).ok()?.take(MOST_LINE_BYTES)).lines().next()?.ok();
    path.is_file().then(|| read().unwrap_or_default())
}
