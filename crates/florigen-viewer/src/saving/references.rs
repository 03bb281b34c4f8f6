//! The names by which a model's texts refer to its other files, and what they must be when files have moved.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::overlay::normalised;

/// A file's name as it stands in a text, without any quotes.
pub(super) struct Name {
    pub bytes: Range<usize>,
    is_quoted: bool,
}

/// All that could be a name: whatever is in quotes and, if the text `has_bare_names`, each word outside them.
pub(super) fn names_in(text: &str, has_bare_names: bool) -> Vec<Name> {
    let bytes_of = |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        start..start + part.len()
    };
    let mut names = Vec::new();
    for line in text.lines() {
        let is_include = line.trim_start().starts_with('#') && line.contains("include");
        let quotes: &[char] = if is_include { &['"', '<', '>'] } else { &['"', '“', '”'] };
        for (index, part) in line.split(quotes).enumerate() {
            if index % 2 == 1 {
                names.push(Name { bytes: bytes_of(part), is_quoted: true });
            } else if has_bare_names {
                names.extend(part.split_whitespace().map(|word| Name { bytes: bytes_of(word), is_quoted: false }));
            }
        }
    }
    names
}

/// The path that a name means in a folder.
pub(super) fn resolve(folder: &Path, name: &str) -> PathBuf {
    normalised(&folder.join(name.replace('\\', "/")))
}

/// Models may spell their files' names in any letter case.
pub(super) fn are_alike(a: &Path, b: &Path) -> bool {
    a.to_string_lossy().to_lowercase() == b.to_string_lossy().to_lowercase()
}

impl Name {
    /// What must stand in its place for it to mean `target` in `folder`; `None` if it does already.
    pub fn replacement(&self, text: &str, folder: &Path, target: &Path) -> Option<String> {
        let old = &text[self.bytes.clone()];
        let means_target = |name: &str| are_alike(&resolve(folder, name), target);
        if means_target(old) {
            return None;
        }
        let old_folders = &old[..old.rfind(['/', '\\']).map_or(0, |slash| slash + 1)];
        let mut new = format!("{old_folders}{}", target.file_name()?.display());
        if !means_target(&new) {
            new = target.strip_prefix(folder).unwrap_or(target).to_string_lossy().replace('\\', "/");
        }
        let needs_quotes = !self.is_quoted && new.contains(char::is_whitespace);
        Some(if needs_quotes { format!("\"{new}\"") } else { new })
    }
}
