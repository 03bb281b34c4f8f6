//! One load's view of the files: what it read, and what it found wrong.

use std::io;
use std::path::{Path, PathBuf};

use crate::files::as_on_other_systems;
use crate::parse::{Letter, Mark};
use crate::{Diagnostic, FileId, Files, Remedy, Sources, TextFormat};

const MAX_INCLUDES: usize = 1000;

/// Bounds on a model's text; `florigen_rewrite::Limits` says what each is.
#[derive(Clone, Copy)]
pub struct TextLimits {
    pub macro_characters: usize,
    pub include_depth: usize,
    pub nesting: usize,
}

impl Default for TextLimits {
    fn default() -> Self {
        Self { macro_characters: 4_000_000, include_depth: 32, nesting: 400 }
    }
}

pub struct Reader<'a> {
    pub limits: TextLimits,
    files: &'a dyn Files,
    /// The folder that a model which is on no disk seems to lie in.
    pub unsaved_folder: Option<&'a Path>,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// Missing files are listed too, since their appearance changes the model.
    pub watched: Vec<PathBuf>,
    /// If there is a list, the parsers mark what they read in it.
    pub(crate) marks: Option<Vec<Mark>>,
    /// A translation, which is parsed in place of a file's own text.
    pub(crate) stand_in: Option<(FileId, Vec<Letter>)>,
}

impl<'a> Reader<'a> {
    pub fn new(files: &'a dyn Files) -> Self {
        Self {
            limits: TextLimits::default(),
            files,
            unsaved_folder: None,
            sources: Sources::default(),
            diagnostics: Vec::new(),
            watched: Vec::new(),
            marks: None,
            stand_in: None,
        }
    }

    /// A reader with the same texts, for a trial whose faults are not reported.
    pub fn trial(&self) -> Reader<'a> {
        Self { limits: self.limits, sources: self.sources.clone(), ..Self::new(self.files) }
    }

    pub fn list(&self, folder: &Path) -> Vec<PathBuf> {
        self.files.list(folder)
    }

    /// A look at a file that the model may turn out not to use, so it is not watched.
    pub fn peek(&self, path: &Path) -> Option<Vec<u8>> {
        self.files.read(path).ok()
    }

    pub fn bytes(&mut self, path: &Path) -> Result<Vec<u8>, Diagnostic> {
        self.read(path).map(|(_, bytes)| bytes)
    }

    pub fn text(&mut self, path: &Path) -> Result<FileId, Diagnostic> {
        let (path, bytes) = self.read(path)?;
        let (text, _) = TextFormat::decode(&bytes);
        if text.contains('\0') {
            return Err(Diagnostic::error(format!("{} is not a text file", path.display()))
                .hint("a model is plain text, in a .lsys file or a cpfg .l file"));
        }
        Ok(self.sources.add(&path, text))
    }

    /// Adds a text that is built into the program.
    pub fn built_in(&mut self, name: &str, text: &str) -> FileId {
        self.sources.add(Path::new(name), text.to_owned())
    }

    /// The path that `name` means when written in `file`.
    pub fn beside(&self, file: FileId, name: &str) -> PathBuf {
        folder_of(self.sources.path(file)).join(name.replace('\\', "/"))
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// The value, or `None` with its fault reported.
    pub fn accept<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|fault| self.report(fault)).ok()
    }

    /// Called before a file is included `depth` levels down, as the model's `count`th.
    pub(crate) fn check_include(&self, depth: usize, count: usize) -> Result<(), Diagnostic> {
        let most = self.limits.include_depth;
        if depth <= most && count <= MAX_INCLUDES {
            return Ok(());
        }
        Err(Diagnostic::error(format!("includes pass the limit of {most} levels or {MAX_INCLUDES} files"))
            .hint("guard a file that includes itself with `#ifndef`, or allow more levels")
            .remedy(Remedy::DeeperIncludes))
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn read(&mut self, path: &Path) -> Result<(PathBuf, Vec<u8>), Diagnostic> {
        let mut path = path.to_owned();
        self.watch(&path);
        let mut result = self.files.read(&path);
        if matches!(&result, Err(error) if error.kind() == io::ErrorKind::NotFound)
            && let Some(other) = as_on_other_systems(self.files, &path)
        {
            path = other;
            self.watch(&path);
            result = self.files.read(&path);
        }
        match result {
            Ok(bytes) => Ok((path, bytes)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(self.not_found(&path)),
            Err(error) => Err(Diagnostic::error(format!("cannot read {}: {error}", path.display()))),
        }
    }

    fn not_found(&self, path: &Path) -> Diagnostic {
        match self.unsaved_folder.and_then(|folder| path.strip_prefix(folder).ok()) {
            Some(name) => {
                Diagnostic::error(format!("cannot find {}, since the model has no folder yet", name.display()))
                    .hint("save the model first; its other files are looked for in the folder that it is saved in")
            }
            None => Diagnostic::error(format!("cannot find {}", path.display()))
                .hint("check the name; a model's other files are looked for in its folder"),
        }
    }

    fn watch(&mut self, path: &Path) {
        if !self.watched.iter().any(|known| known == path) {
            self.watched.push(path.to_owned());
        }
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}
