//! File names with a place for a number.

use std::path::{Path, PathBuf};

use florigen_growth::Diagnostic;

use super::cannot_write;

/// A name such as `frames/%04d.png`, which gives a file for each number.
#[derive(Clone, Debug, PartialEq)]
pub struct NumberedName {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl NumberedName {
    /// `None` if the name has no place for a number.
    ///
    /// Only the last `%d` or `%04d` in the file's own name counts. Any other `%` is plain text, and so is one whose `d`
    /// starts a word, as in `100%done` or `my%20daisy`.
    pub fn of(path: &Path) -> Option<NumberedName> {
        Self::find(path, starts_word)
    }

    /// Reads a name that has to be a numbered one. There `%dleft` can mean nothing else, though `100%done` is still
    /// refused.
    pub(crate) fn required(path: &Path) -> Option<NumberedName> {
        Self::of(path).or_else(|| Self::find(path, |before, _, _| is_percentage(before)))
    }

    /// `is_text` is given what stands before a `%`, between it and its `d`, and after that.
    fn find(path: &Path, is_text: fn(&str, &str, &str) -> bool) -> Option<NumberedName> {
        let name = path.file_name()?.to_str()?;
        name.rmatch_indices('%').find_map(|(at, _)| {
            let before = &name[..at];
            let (width, after) = name[at + 1..].split_once('d')?;
            if !width.bytes().all(|byte| byte.is_ascii_digit()) || is_text(before, width, after) {
                return None;
            }
            let digits = if width.is_empty() { 1 } else { width.parse().ok().filter(|&digits| digits <= 20)? };
            let folder = Path::new(".").join(path).with_file_name("");
            Some(NumberedName { folder, before: before.to_owned(), digits, after: after.to_owned() })
        })
    }

    /// The number that gives a file this name, if any does.
    pub(crate) fn number_of(&self, name: &str) -> Option<u32> {
        let number = name.strip_prefix(&self.before)?.strip_suffix(&self.after)?.parse().ok()?;
        (self.name(number) == name).then_some(number)
    }

    /// The file that has this number.
    pub fn path(&self, number: u32) -> PathBuf {
        self.folder.join(self.name(number))
    }

    /// The name without its number, for files that all share; `usual` if nothing is left of it.
    pub(crate) fn unnumbered(&self, usual: &str) -> PathBuf {
        let stem = self.before.trim_end_matches(['-', '_', '.', ' ']);
        self.folder.join(format!("{}{}", if stem.is_empty() { usual } else { stem }, self.after))
    }

    pub(crate) fn make_folder(&self) -> Result<(), Diagnostic> {
        std::fs::create_dir_all(&self.folder).map_err(|error| cannot_write(&self.folder, &error))
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn name(&self, number: u32) -> String {
        format!("{}{number:0digits$}{}", self.before, self.after, digits = self.digits)
    }
}

/// Whether the `d` between a `%` with its width and the text after it is more likely the first letter of a word.
fn starts_word(before: &str, width: &str, after: &str) -> bool {
    let is_padded = width.len() > 1 && width.starts_with('0');
    // One letter alone is a tag, as in `%dL.png` for the left eye.
    let least_letters = if is_percentage(before) { 1 } else { 2 };
    !is_padded && after.chars().take_while(|ch| ch.is_alphabetic()).count() >= least_letters
}

fn is_percentage(before: &str) -> bool {
    before.ends_with(|ch: char| ch.is_ascii_digit())
}
