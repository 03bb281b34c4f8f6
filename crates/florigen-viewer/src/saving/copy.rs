//! Planning Save as: a copy of the model that opens by itself, while the original stays as it is.
//!
//! 1. The model is loaded, to learn which files it reads.
//! 2. Each file is given a destination. One within the model's folder goes to the same place in the new folder, and one
//!    that is found by the model's name takes the new name. Any other stays, and is shared with the original.
//! 3. A shared file must not change, so one that would is given a name of its own. The texts that name it must then
//!    change too, and so on.
//! 4. The copy is loaded from the plan, to check that it finds just these files.

use std::path::{Path, PathBuf};

use florigen_film::files::{alternative_names, cannot_write, extension};
use florigen_growth::gallery::{self, WithGallery};
use florigen_growth::{Diagnostic, Dialect, Files, Options, load};
use florigen_syntax::TextFormat;
use florigen_syntax::companions::specifications::{self, Specifications};
use florigen_syntax::reader::folder_of;

use super::references::{Name, are_alike, names_in, resolve};
use super::{Writes, on_disk};
use crate::document::Document;
use crate::overlay::{Overlay, normalised};
use crate::system::files::{Disk, absolute, is_folder, is_free, is_same_file};

/// cpfg's companions that are found by the model's name, unless a `specifications` file names them.
const NAMESAKES: [&str; 5] = ["v", "a", "e", "mat", "map"];

/// The model's place among its files.
const MODEL: usize = 0;

pub(super) struct Plan {
    pub writes: Writes,
    /// The copy's own text, as it is once saved.
    pub model: Document,
    /// The copy's events file, if the original's was taken along.
    pub events: Option<PathBuf>,
    pub summary: String,
    /// The ways in which the copy will differ from the original.
    pub shortfalls: Vec<String>,
}

/// One of the model's files.
struct File {
    from: PathBuf,
    to: PathBuf,
    /// They include its unsaved edits.
    bytes: Vec<u8>,
    /// `None` for an image.
    text: Option<(String, TextFormat)>,
    references: Vec<Reference>,
    is_unsaved: bool,
    /// A tab may hold edits of a file that the model no longer reads.
    is_read: bool,
}

struct Reference {
    name: Name,
    /// The index of the file that it names.
    target: usize,
    /// Whether it is relative to the model's folder, as in cpfg's companions, rather than to its own file's.
    is_beside_model: bool,
}

/// `documents` starts with the model's main file.
pub(super) fn plan(documents: &[Document], options: &Options, path: &Path) -> Result<Plan, Diagnostic> {
    let original = &documents[MODEL];
    let is_cpfg = original.dialect() == Dialect::Cpfg;
    let to = destination(&original.path, path)?;
    let mut files = gather(documents, options, is_cpfg);
    if let Some(file) = files.iter().find(|file| is_same_file(&file.from, &to)) {
        let message = format!("{} is one of the model's own files", file.from.display());
        return Err(Diagnostic::error(message).hint("choose another name"));
    }
    place(&mut files, &to, is_cpfg);
    unshare_changed_files(&mut files)?;
    if files.iter().skip(1).any(|file| file.to == to && is_needed(&files, file)) {
        let message = format!("the model needs {} for one of its other files", to.display());
        return Err(Diagnostic::error(message).hint("choose another name"));
    }

    let mut writes = Writes::default();
    for (index, file) in files.iter().enumerate().skip(1).filter(|(_, file)| is_needed(&files, file)) {
        if file.is_specifications() {
            add_specifications(&mut writes, &files, file)?;
        } else if file.to != file.from {
            add_new(&mut writes, &file.to, new_bytes(&files, index))?;
        }
    }
    let events = add_events(&mut writes, &original.path, &to);
    let summary = summary(&files, !writes.0.is_empty());
    // The user has agreed to replace this one.
    writes.add(&to, new_bytes(&files, MODEL), on_disk(&to)?)?;

    let shortfalls = check(&files, &writes, options, is_cpfg)?;
    let mut model = original.clone();
    model.text = new_text(&files, &files[MODEL]).unwrap_or(model.text);
    model.path = to;
    model.mark_saved();
    Ok(Plan { writes, model, events, summary, shortfalls })
}

/// The new name, spelt so that two paths into the model's own folder compare equal.
fn destination(from: &Path, path: &Path) -> Result<PathBuf, Diagnostic> {
    let to = normalised(&absolute(path).map_err(|error| cannot_write(path, &error))?);
    if !is_folder(folder_of(&to)) {
        return Err(cannot_write(&to, &std::io::ErrorKind::NotFound.into()));
    }
    Ok(match to.file_name().filter(|_| is_same_file(folder_of(from), folder_of(&to))) {
        Some(name) => normalised(&from.with_file_name(name)),
        None => to,
    })
}

/// The files that exist among those that a model looks for.
fn files_read(overlay: &Overlay, model: &Path, options: &Options) -> Vec<PathBuf> {
    let mut options = options.clone();
    // Nothing needs to grow.
    options.steps = Some(0);
    let watched = load(overlay, model, &options).watched;
    watched.iter().filter(|path| WithGallery(overlay).read(path).is_ok()).map(|path| normalised(path)).collect()
}

fn gather(documents: &[Document], options: &Options, is_cpfg: bool) -> Vec<File> {
    let mut overlay = Overlay::of(documents);
    for missing in documents.iter().filter(|document| document.is_missing()) {
        overlay.insert(&missing.path, missing.bytes());
    }
    let read = files_read(&overlay, &documents[MODEL].path, options);
    let in_tabs = documents.iter().map(|document| normalised(&document.path));

    let mut files: Vec<File> = Vec::new();
    for path in in_tabs.chain(read.iter().cloned()) {
        // A system that ignores letter case finds one file under several names.
        if files.iter().any(|file| are_alike(&file.from, &path) && is_same_file(&file.from, &path)) {
            continue;
        }
        let mut tabs = documents.iter().filter(|document| normalised(&document.path) == path);
        let unsaved = tabs.find(|document| files.is_empty() || document.is_unsaved());
        let Some(bytes) = unsaved.map(Document::bytes).or_else(|| WithGallery(&Disk).read(&path).ok()) else {
            continue;
        };
        files.push(File {
            to: path.clone(),
            text: Some(TextFormat::decode(&bytes)).filter(|(text, _)| !text.contains('\0')),
            bytes,
            references: Vec::new(),
            is_unsaved: unsaved.is_some(),
            is_read: read.contains(&path),
            from: path,
        });
    }
    for index in 0..files.len() {
        files[index].references = references_in(&files, index, is_cpfg);
    }
    files
}

fn references_in(files: &[File], index: usize, is_cpfg: bool) -> Vec<Reference> {
    let file = &files[index];
    let Some((text, _)) = &file.text else { return Vec::new() };
    let is_program = index == MODEL || ["l", "h", "i", "inc", "shots"].contains(&&*extension(&file.from));
    let has_bare_names = is_cpfg && !is_program;
    let target_of = |folder: &Path, name: &str| {
        let path = resolve(folder, name);
        let exact = files.iter().position(|other| other.from == path);
        let target = exact.or_else(|| files.iter().position(|other| are_alike(&other.from, &path)))?;
        // Any other text that names the model, or itself, does so in a comment.
        (target != index && (target != MODEL || file.is_specifications())).then_some(target)
    };
    let reference = |name: Name| {
        let written = &text[name.bytes.clone()];
        let beside_file = target_of(folder_of(&file.from), written).filter(|_| !has_bare_names);
        let beside_model = || target_of(folder_of(&files[MODEL].from), written).filter(|_| is_cpfg);
        let target = beside_file.or_else(beside_model)?;
        Some(Reference { name, target, is_beside_model: beside_file.is_none() })
    };
    names_in(text, has_bare_names).into_iter().filter_map(reference).collect()
}

impl File {
    fn is_specifications(&self) -> bool {
        self.from.file_name().is_some_and(specifications::is_name)
    }

    fn is_specifications_of_model(&self) -> bool {
        self.is_specifications() && self.references.iter().any(|reference| reference.target == MODEL)
    }
}

/// A gallery model that is placed by its name is found from anywhere, and needs no copy. One that is named as a file does.
fn is_needed(files: &[File], file: &File) -> bool {
    if file.is_specifications() {
        return file.is_unsaved || file.is_specifications_of_model();
    }
    let is_named_by = |other: &File| other.references.iter().any(|reference| files[reference.target].from == file.from);
    !gallery::holds(&file.from) || files.iter().any(is_named_by)
}

fn place(files: &mut [File], to: &Path, is_cpfg: bool) {
    let from = files[MODEL].from.clone();
    let is_specified = files.iter().any(File::is_specifications_of_model);
    let extensions: Vec<String> = files.iter().map(|file| extension(&file.from)).collect();
    for (file, kind) in files.iter_mut().zip(&extensions).skip(1) {
        let has_models_name = are_alike(&file.from, &from.with_extension(kind));
        let is_found_by_name = is_cpfg && !is_specified && NAMESAKES.contains(&kind.as_str());
        // As the only one of its kind it was found under any name, but the new folder may have others.
        let is_only_one = extensions.iter().filter(|other| *other == kind).count() == 1;
        let leaves_original = file.is_unsaved || folder_of(&file.from) != folder_of(to);
        if is_cpfg && kind == "shots" && has_models_name
            || is_found_by_name && (has_models_name || is_only_one && leaves_original)
        {
            file.to = to.with_extension(kind);
        } else if let Ok(name) = file.from.strip_prefix(folder_of(&from)) {
            file.to = folder_of(to).join(name);
        }
    }
    files[MODEL].to = to.to_owned();
}

fn unshare_changed_files(files: &mut [File]) -> Result<(), Diagnostic> {
    let would_change = |files: &[File], file: &File| {
        let is_shared = file.to == file.from && !file.is_specifications();
        is_shared && (file.is_unsaved || new_text(files, file).is_some())
    };
    while let Some(index) = files.iter().position(|file| would_change(files, file)) {
        files[index].to = unshared_name(files, &files[index])?;
    }
    Ok(())
}

/// A free name such as `copy-organs.lsys`, for the copy's own version of `organs.lsys`.
fn unshared_name(files: &[File], file: &File) -> Result<PathBuf, Diagnostic> {
    let model = &files[MODEL].to;
    // cpfg's companions cannot name a file that has a space in its name.
    let prefix = model.file_stem().unwrap_or_default().to_string_lossy().replace([' ', '"'], "-");
    let name = format!("{prefix}-{}", file.from.file_name().unwrap_or_default().display());
    let is_within = file.from.starts_with(folder_of(model));
    let wanted = if is_within { &file.from } else { model }.with_file_name(name);
    let is_available = |path: &PathBuf| is_free(path) && files.iter().all(|other| other.to != *path);
    let free = [wanted.clone()].into_iter().chain(alternative_names(&wanted)).find(is_available);
    free.ok_or_else(|| taken(&wanted))
}

/// `None` if every name in the text still finds its file.
fn new_text(files: &[File], file: &File) -> Option<String> {
    let (text, _) = file.text.as_ref()?;
    let mut new: Option<String> = None;
    for Reference { name, target, is_beside_model } in file.references.iter().rev() {
        let folder = folder_of(if *is_beside_model { &files[MODEL].to } else { &file.to });
        if let Some(replacement) = name.replacement(text, folder, &files[*target].to) {
            new.get_or_insert_with(|| text.clone()).replace_range(name.bytes.clone(), &replacement);
        }
    }
    new
}

fn new_bytes(files: &[File], index: usize) -> Vec<u8> {
    let file = &files[index];
    match new_text(files, file).zip(file.text.as_ref()) {
        Some((text, (_, format))) => format.encode(&text),
        None => file.bytes.clone(),
    }
}

/// Adds a file that replaces none.
fn add_new(writes: &mut Writes, path: &Path, bytes: Vec<u8>) -> Result<(), Diagnostic> {
    match on_disk(path)? {
        None => writes.add(path, bytes, None),
        Some(there) if there == bytes => Ok(()),
        Some(_) => Err(taken(path)),
    }
}

fn taken(path: &Path) -> Diagnostic {
    Diagnostic::error(format!("the model needs its own {}, and a different one is there", path.display()))
        .hint("save it in another folder")
}

/// A folder has one `specifications` file for all its models, so one that is there gains the lines that name the copy.
fn add_specifications(writes: &mut Writes, files: &[File], file: &File) -> Result<(), Diagnostic> {
    let Some((old, format)) = &file.text else { return Ok(()) };
    let new = new_text(files, file).unwrap_or_else(|| old.clone());
    let Some(there) = on_disk(&file.to)? else { return writes.add(&file.to, format.encode(&new), None) };
    if file.is_unsaved {
        return Err(taken(&file.to));
    }
    let model = &files[MODEL].to;
    let names_copy = |line: &&str| {
        let is_copy = |name: &str| are_alike(&resolve(folder_of(model), name), model);
        let Specifications { models, panels, .. } = Specifications::parse(line);
        models.iter().any(|command| is_copy(&command.model)) || panels.iter().any(|(_, edited)| is_copy(edited))
    };
    let (known, format) = TextFormat::decode(&there);
    let is_new = |line: &&str| known.lines().all(|known_line| known_line != *line);
    let added: Vec<&str> = new.lines().filter(names_copy).filter(is_new).collect();
    if added.is_empty() {
        return Ok(());
    }
    let heading = model.file_name().unwrap_or_default().display();
    writes.add(&file.to, format.encode(&format!("{known}\n{heading}:\n{}\n", added.join("\n"))), Some(there))
}

/// The model does not need its events, so a different file under their name is no reason to refuse.
fn add_events(writes: &mut Writes, from: &Path, to: &Path) -> Option<PathBuf> {
    let bytes = WithGallery(&Disk).read(&from.with_extension("events")).ok()?;
    let path = to.with_extension("events");
    add_new(writes, &path, bytes).is_ok().then_some(path)
}

/// Loads the copy as it will be on disk, and says how it differs. A plan that would change the original is refused.
fn check(files: &[File], writes: &Writes, options: &Options, is_cpfg: bool) -> Result<Vec<String>, Diagnostic> {
    let mut overlay = Overlay::default();
    writes.0.iter().for_each(|write| overlay.insert(&write.path, write.bytes.clone()));
    let mut options = options.clone();
    options.companions = Default::default();

    // A cpfg model that takes the only view file in its folder would find none once there are two.
    if is_cpfg {
        let original = &files[MODEL].from;
        let read_after = files_read(&overlay, original, &options);
        let read_before = files_read(&Overlay::default(), original, &options);
        if let Some(lost) = read_before.iter().find(|path| !read_after.contains(path)) {
            let message =
                format!("with a copy beside it, {} would no longer find {}", original.display(), lost.display());
            return Err(Diagnostic::error(message).hint("save it in another folder"));
        }
    }

    let read = files_read(&overlay, &files[MODEL].to, &options);
    let is_lost = |file: &&File| {
        let is_found = read.iter().any(|path| are_alike(path, &file.to));
        file.is_read && !file.is_specifications() && is_needed(files, file) && !is_found
    };
    let is_stranger = |path: &&PathBuf| {
        let is_planned = files.iter().any(|file| are_alike(&file.to, path));
        !is_planned && !gallery::holds(path) && !path.file_name().is_some_and(specifications::is_name)
    };
    let lost = files.iter().filter(is_lost).map(|file| format!("it does not find {}", file.to.display()));
    let strangers = read.iter().filter(is_stranger).map(|path| format!("it also reads {}", path.display()));
    Ok(lost.chain(strangers).collect())
}

fn summary(files: &[File], has_other_files: bool) -> String {
    let saved = format!("Saved {}", files[MODEL].to.display());
    let is_renamed = |file: &&File| file.is_unsaved && file.to.file_name() != file.from.file_name();
    let name = |file: &File| file.to.file_name().unwrap_or_default().display().to_string();
    let renamed: Vec<String> = files.iter().skip(1).filter(is_renamed).map(name).collect();
    if !renamed.is_empty() {
        format!("{saved}, with its edited files as {}", renamed.join(", "))
    } else if has_other_files {
        format!("{saved}, with the files that it uses")
    } else {
        saved
    }
}
