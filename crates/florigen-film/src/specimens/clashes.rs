//! Finds two uses of one file among all that a set of specimens would write, before any is written.

use std::ops::RangeInclusive;
use std::path::{Component, Path, PathBuf};

use florigen_growth::Diagnostic;

use crate::files::{NumberedName, extension};

/// Outputs are compared for so many specimens at most, so that a huge count does not hold up the start.
const MOST_TRIED_NUMBERS: usize = 200_000;
/// The endings of a picture's masks.
const MASK_ENDINGS: [&str; 4] = ["parts.png", "modules.png", "depth.png", "json"];

/// The files of one output, or one kind of those that go beside them.
struct Series<'a> {
    output: &'a Path,
    folder: PathBuf,
    pattern: NumberedName,
}

impl Series<'_> {
    /// `folder` and `name` are spelled as by [`resolved`].
    fn number_of(&self, folder: &Path, name: &str) -> Option<u32> {
        (self.folder == folder).then(|| self.pattern.number_of(name)).flatten()
    }
}

pub(super) struct Outputs<'a> {
    all: Vec<Series<'a>>,
    /// The numbers of the whole set, since other runs may make its other ranges.
    set: RangeInclusive<u32>,
}

impl<'a> Outputs<'a> {
    pub fn new(outputs: &'a [PathBuf], has_masks: bool, set: RangeInclusive<u32>) -> Self {
        let mut all = Vec::new();
        for output in outputs {
            let endings: &[&str] = match &*extension(output) {
                "png" if has_masks => &MASK_ENDINGS,
                "obj" => &["mtl"],
                _ => &[],
            };
            let folder = resolved(&Path::new(".").join(output).with_file_name(""));
            let name = in_one_case(Path::new(output.file_name().unwrap_or_default()));
            let names = [name.clone()].into_iter().chain(endings.iter().map(|ending| name.with_extension(ending)));
            let patterns = names.filter_map(|name| NumberedName::required(&name));
            all.extend(patterns.map(|pattern| Series { output, folder: folder.clone(), pattern }));
        }
        Self { all, set }
    }

    /// Refuses two outputs that would write one file for any of these specimens.
    pub fn check_apart(&self, numbers: &RangeInclusive<u32>) -> Result<(), Diagnostic> {
        for (index, one) in self.all.iter().enumerate() {
            for other in self.all[index + 1..].iter().filter(|other| other.folder == one.folder) {
                let mut names = numbers.clone().take(MOST_TRIED_NUMBERS).map(|number| one.pattern.name(number));
                let is_shared =
                    |name: &String| other.pattern.number_of(name).is_some_and(|number| numbers.contains(&number));
                if let Some(name) = names.find(is_shared) {
                    let one = one.output.display();
                    let other = other.output.display();
                    let message = format!("the outputs {one} and {other} would both write {name}");
                    return Err(Diagnostic::error(message).hint("leave one out, or give it another name or folder"));
                }
            }
        }
        Ok(())
    }

    /// Refuses a table that would replace a specimen's file, or one of the `inputs` that the specimens are made from.
    pub fn check_table(&self, table: &Path, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
        let refusal = |replaced: String| {
            let message = format!("the table {} would replace {replaced}", table.display());
            Err(Diagnostic::error(message).hint("give the table another name, such as specimens.csv"))
        };
        let path = resolved(table);
        if inputs.iter().any(|input| resolved(input) == path) {
            return refusal("a file that the model is read from".to_owned());
        }
        let folder = path.parent().unwrap_or(&path);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut numbers = self.all.iter().filter_map(|series| series.number_of(folder, &name));
        match numbers.find(|number| self.set.contains(number)) {
            Some(number) => refusal(format!("a file of specimen {number}")),
            None => Ok(()),
        }
    }
}

/// One spelling for all the paths that lead to a place, whether or not anything is there yet.
fn resolved(path: &Path) -> PathBuf {
    let mut place = PathBuf::new();
    for component in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        match component {
            Component::ParentDir => _ = place.pop(),
            _ => place.push(component),
        }
        if matches!(component, Component::Normal(_) | Component::RootDir) {
            place = std::fs::canonicalize(&place).unwrap_or(place);
        }
    }
    in_one_case(&place)
}

/// The usual file systems of Windows and macOS do not tell letter case apart.
fn in_one_case(path: &Path) -> PathBuf {
    if cfg!(any(windows, target_os = "macos")) { path.to_string_lossy().to_lowercase().into() } else { path.to_owned() }
}
