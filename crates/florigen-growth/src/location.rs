//! From what the user names to the file of a model.

use std::path::{Path, PathBuf};

use florigen_syntax::companions::specifications::{self, Specifications};
use florigen_syntax::cpfg::foreign_language;
use florigen_syntax::reader::folder_of;
use florigen_syntax::{Diagnostic, Files, TextFormat, closest};

use crate::gallery;

/// The model file that `name` means: a file, a vlab object's folder, or a gallery name.
pub fn locate(files: &dyn Files, name: &Path) -> Result<PathBuf, Diagnostic> {
    let is_specifications = name.file_name().is_some_and(specifications::is_name);
    if gallery::holds(name) || !is_specifications && files.read(name).is_ok() {
        return Ok(name.to_owned());
    }
    let folder = if is_specifications { folder_of(name) } else { name };
    let listed = if name.as_os_str().is_empty() { Vec::new() } else { files.list(folder) };
    let in_folder = (!listed.is_empty()).then(|| model_in(files, folder, &listed));
    let entries = gallery::entries();
    match (in_folder, entries.iter().find(|entry| name.as_os_str() == entry.name)) {
        (Some(Ok(path)), _) => Ok(path),
        (_, Some(entry)) => Ok(entry.path()),
        (Some(Err(fault)), None) => Err(fault),
        (None, None) => Err(match files.read(name) {
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                Diagnostic::error(format!("cannot read {}: {error}", name.display())).hint("name a .lsys or .l file")
            }
            _ => Diagnostic::error(format!("{} is not a file, a folder or a gallery model", name.display())).hint(
                match closest(&name.to_string_lossy(), entries.iter().map(|entry| entry.name)) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => "check the path; `florigen gallery` lists the built-in models".to_owned(),
                },
            ),
        }),
    }
}

fn model_in(files: &dyn Files, folder: &Path, listed: &[PathBuf]) -> Result<PathBuf, Diagnostic> {
    let text = |path: &Path| files.read(path).map(|bytes| TextFormat::decode(&bytes).0).unwrap_or_default();
    let is_specifications = |path: &&PathBuf| path.file_name().is_some_and(specifications::is_name);
    let specifications = Specifications::parse(
        &listed.iter().filter(is_specifications).rev().map(|path| text(path) + "\n").collect::<String>(),
    );
    if let Some(command) = specifications.models.first() {
        return Ok(folder.join(&command.model));
    }
    if specifications.uses_lpfg {
        return Err(Diagnostic::error(format!("{} is an lpfg object, written in L+C (C++)", folder.display()))
            .hint("Florigen runs no C++; its productions can be rewritten in .lsys"));
    }
    let candidates = || listed.iter().filter(|path| ["l", "lsys", "lpy"].iter().any(|kind| has_extension(path, kind)));
    let models: Vec<_> = candidates().filter(|path| foreign_language(path, &text(path)).is_none()).collect();
    match models[..] {
        [only] => Ok(only.clone()),
        [] => Err(candidates().find_map(|path| foreign_language(path, &text(path))).unwrap_or_else(|| {
            Diagnostic::error(format!("{} holds no model", folder.display())).hint("a model is a .lsys or .l file")
        })),
        [first, ..] => Err(Diagnostic::error(format!("{} holds {} models", folder.display(), models.len()))
            .hint(format!("name one of them, such as {}", first.display()))),
    }
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}
