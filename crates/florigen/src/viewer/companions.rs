//! Taking a model's other files along when it is saved under another name.

use std::path::{Component, Path, PathBuf};

use florigen_growth::{Diagnostic, gallery};
use florigen_syntax::companions::specifications;

use super::document::Document;
use crate::atomic;

/// The files that have to be written beside a model's new name.
#[derive(Default)]
pub(super) struct Companions {
    files: Vec<(PathBuf, Vec<u8>)>,
    /// The originals of those that the model will no longer read.
    pub copied: Vec<PathBuf>,
    /// Those that lie outside the model's folder, which are not copied.
    pub left_behind: Vec<PathBuf>,
}

/// These are found by the model's own name: its shots always, and the others if no `specifications` file names them.
const NAMESAKES: [&str; 6] = ["v", "a", "e", "mat", "map", "shots"];

impl Companions {
    /// `read` is all that the model at `from` has read, and the copies take the text of those that are `edited`. No
    /// file that is there already is changed, except that a `specifications` file gains a line.
    pub fn plan(read: &[PathBuf], edited: &[&Document], from: &Path, to: &Path) -> Result<Companions, Diagnostic> {
        let mut plan = Companions::default();
        let Some((old_folder, new_folder)) = from.parent().zip(to.parent()).filter(|_| from != to) else {
            return Ok(plan);
        };
        for path in read.iter().filter(|path| *path != from && !gallery::holds(path)) {
            let unsaved = edited.iter().find(|document| document.path == *path).map(|document| document.bytes());
            let Some(bytes) = unsaved.or_else(|| std::fs::read(path).ok()) else { continue };
            let within = path.strip_prefix(old_folder).ok();
            let Some(name) = within.filter(|name| name.components().all(|part| part != Component::ParentDir)) else {
                let is_still_found = within.map_or(Ok(Vec::new()), |name| std::fs::read(new_folder.join(name)));
                plan.left_behind.extend(is_still_found.is_err().then(|| path.clone()));
                continue;
            };
            if specifications::is_name(name.as_os_str()) {
                plan.specify(&new_folder.join(name), &bytes, from, to);
                continue;
            }
            let is_namesake = NAMESAKES.iter().find(|extension| *path == from.with_extension(extension));
            let copy = match is_namesake.filter(|extension| **extension == "shots" || !is_specified(read, from)) {
                Some(extension) => to.with_extension(extension),
                None => new_folder.join(name),
            };
            if copy != *path {
                plan.add(copy, bytes)?;
                plan.copied.push(path.clone());
            }
        }
        Ok(plan)
    }

    fn add(&mut self, path: PathBuf, bytes: Vec<u8>) -> Result<(), Diagnostic> {
        match std::fs::read(&path) {
            Ok(there) if there == bytes => {}
            Err(_) if !path.exists() => self.files.push((path, bytes)),
            _ => {
                let message = format!("the model needs its own {}, and a different one is there", path.display());
                return Err(Diagnostic::error(message).hint("save it in another folder"));
            }
        }
        Ok(())
    }

    /// Adds the lines that name the old model again, for the new one.
    fn specify(&mut self, path: &Path, old: &[u8], from: &Path, to: &Path) {
        let [old_name, new_name] = [from, to].map(|path| path.file_name().unwrap_or_default().to_string_lossy());
        let rename =
            |word: &str| if word.eq_ignore_ascii_case(&old_name) { new_name.to_string() } else { word.to_owned() };
        let renamed = |line: &str| {
            line.split(' ')
                .map(|word| word.split('\t').map(rename).collect::<Vec<_>>().join("\t"))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let old = String::from_utf8_lossy(old);
        let Ok(mut there) = std::fs::read(path) else {
            let lines: String = old.lines().map(|line| renamed(line) + "\n").collect();
            return self.files.push((path.to_owned(), lines.into_bytes()));
        };
        let known = String::from_utf8_lossy(&there).into_owned();
        let commands = old.lines().filter(|line| names(line, &old_name)).map(renamed);
        let added: String =
            commands.filter(|line| !known.lines().any(|own| own == line)).map(|line| line + "\n").collect();
        if !added.is_empty() {
            there.extend(format!("\n{new_name}:\n{added}").bytes());
            self.files.push((path.to_owned(), there));
        }
    }

    /// Gives the number of files written.
    pub fn write(&self) -> Result<usize, Diagnostic> {
        for (path, bytes) in &self.files {
            if let Some(folder) = path.parent() {
                std::fs::create_dir_all(folder).map_err(|error| atomic::cannot_write(path, &error))?;
            }
            atomic::write(path, bytes)?;
        }
        Ok(self.files.len())
    }
}

fn names(text: &str, file: &str) -> bool {
    text.split_whitespace().any(|word| word.eq_ignore_ascii_case(file))
}

fn is_specified(read: &[PathBuf], model: &Path) -> bool {
    let is_specifications = |path: &&PathBuf| path.file_name().is_some_and(specifications::is_name);
    let mut texts = read.iter().filter(is_specifications).filter_map(|path| std::fs::read(path).ok());
    texts.any(|text| names(&String::from_utf8_lossy(&text), &model.file_name().unwrap_or_default().to_string_lossy()))
}
