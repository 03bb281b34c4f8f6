//! The files that a cpfg model asks to write. None is touched without the user's permission.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use florigen_growth::{Diagnostic, FileWrite};

use super::atomic;

#[derive(Clone, Default)]
struct Content {
    keeps_old: bool,
    text: String,
}

/// The files that a cpfg model asks to write, held in memory until the user allows them.
#[derive(Clone, Default)]
pub struct ModelFiles(BTreeMap<String, Content>);

impl ModelFiles {
    /// Adds the requests from a timeline's [`Output`](florigen_growth::Output).
    pub fn note(&mut self, writes: Vec<FileWrite>) {
        for write in writes {
            match write {
                FileWrite::Open { name, append: true } => {
                    _ = self.0.entry(name).or_insert(Content { keeps_old: true, ..Content::default() })
                }
                FileWrite::Open { name, .. } => _ = self.0.insert(name, Content::default()),
                FileWrite::Text { name, text } => self.0.entry(name).or_default().text += &text,
                _ => {}
            }
        }
    }

    /// The names, for asking the user; `None` if the model writes nothing.
    pub fn names(&self) -> Option<String> {
        (!self.0.is_empty()).then(|| self.0.keys().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", "))
    }

    /// Writes them beside `model`, but never over one of the `source_files` that it is made of.
    pub fn commit(&self, model: &Path, source_files: &[PathBuf]) -> Result<(), Diagnostic> {
        let folder = Path::new(".").join(model).with_file_name("");
        let real = |path: &Path| std::fs::canonicalize(path).ok();
        for (name, content) in &self.0 {
            let path = folder.join(name);
            let refuse = |reason: &str| {
                Diagnostic::error(format!("the model may not write {name:?}: {reason}"))
                    .hint("give `fopen` a plain, new file name")
            };
            let is_plain =
                Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
            let place = real(&path).or_else(|| real(path.parent()?));
            if !is_plain || !place.zip(real(&folder)).is_some_and(|(place, folder)| place.starts_with(folder)) {
                return Err(refuse("it lies outside the model's folder"));
            }
            if real(&path).is_some_and(|path| source_files.iter().any(|source| real(source).as_ref() == Some(&path))) {
                return Err(refuse("it is one of the model's own files"));
            }
            let mut bytes = match std::fs::read(&path) {
                Ok(old) if content.keeps_old => old,
                Err(error) if content.keeps_old && path.exists() => return Err(atomic::cannot_write(&path, &error)),
                _ => Vec::new(),
            };
            bytes.extend(content.text.bytes());
            atomic::write(&path, &bytes)?;
        }
        Ok(())
    }
}
