//! Which files belong to a cpfg model.

use std::path::{Path, PathBuf};

use florigen_syntax::companions::specifications::{self, Specifications};
use florigen_syntax::reader::{Reader, folder_of};
use florigen_syntax::{Diagnostic, Remedy};

use crate::Companions;
use crate::location::has_extension;

#[derive(Default)]
pub(super) struct Found {
    pub view: Option<PathBuf>,
    pub animation: Option<PathBuf>,
    /// Each colour table, with its number counted from 1.
    pub colour_tables: Vec<(usize, PathBuf)>,
    pub uses_materials: bool,
    pub panels: Vec<PathBuf>,
    pub environment: Option<PathBuf>,
}

/// A model's companions are those that the user names. Failing that they are those of its `specifications` file, or
/// else those that its folder suggests.
pub(super) fn find(reader: &mut Reader<'_>, model: &Path, named: &Companions) -> Found {
    let mut found = specifications::NAMES
        .into_iter()
        .find_map(|name| specified(reader, model, name))
        .unwrap_or_else(|| guessed(reader, model));
    found.view = named.view.clone().or(found.view);
    found.animation = named.animation.clone().or(found.animation);
    for (tables, are_materials) in [(&named.colour_maps, false), (&named.materials, true)] {
        if !tables.is_empty() {
            found.colour_tables = (1..).zip(tables.iter().cloned()).collect();
            found.uses_materials = are_materials;
        }
    }
    let stem = model.file_stem().unwrap_or_default().to_string_lossy();
    if found.view.is_none() {
        let warning = Diagnostic::warning(format!("{} has no view file, so cpfg's defaults apply", model.display()));
        reader.report(warning.hint(format!("put {stem}.v beside it, or name one")).remedy(Remedy::ViewFile));
    }
    if found.colour_tables.is_empty() {
        let warning = Diagnostic::warning(format!("{} has no colours, so Florigen's own apply", model.display()));
        reader.report(
            warning.hint(format!("put {stem}.map or {stem}.mat beside it, or name one")).remedy(Remedy::ColourFile),
        );
    }
    found
}

fn specified(reader: &mut Reader<'_>, model: &Path, name: &str) -> Option<Found> {
    let folder = folder_of(model);
    let file = reader.text(&folder.join(name)).ok()?;
    let Specifications { models, panels, .. } = Specifications::parse(reader.sources.text(file));
    let is_model =
        |name: &str| Path::new(name).file_name().zip(model.file_name()).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b));
    let command = models.into_iter().find(|command| is_model(&command.model))?;
    Some(Found {
        view: command.view.map(|name| folder.join(name)),
        animation: command.animation.map(|name| folder.join(name)),
        colour_tables: command.colour_tables.into_iter().map(|(number, name)| (number, folder.join(name))).collect(),
        uses_materials: command.uses_materials,
        panels: panels
            .into_iter()
            .filter(|(_, edited)| is_model(edited))
            .map(|(panel, _)| folder.join(panel))
            .collect(),
        environment: command.environment.map(|name| folder.join(name)),
    })
}

fn guessed(reader: &mut Reader<'_>, model: &Path) -> Found {
    let listed = reader.list(folder_of(model));
    let mut namesake = |extension: &str| {
        let path = model.with_extension(extension);
        reader.bytes(&path).ok().filter(|bytes| !is_panel(bytes)).map(|_| path)
    };
    let [view, animation, materials, map, environment] = ["v", "a", "mat", "map", "e"].map(&mut namesake);
    let of_kind = |extension: &'static str| listed.iter().filter(move |path| has_extension(path, extension));
    let only = |extension: &'static str| {
        // Three files are enough to tell whether one is alone: itself, its panel, and a second candidate.
        let mut real =
            of_kind(extension).take(3).filter(|path| reader.peek(path).is_some_and(|bytes| !is_panel(&bytes)));
        real.next().filter(|_| real.next().is_none()).cloned()
    };
    let view = view.or_else(|| only("v"));
    let animation = animation.or_else(|| only("a"));
    let table = (materials.map(|path| (path, true)).or(map.map(|path| (path, false))))
        .or_else(|| only("mat").map(|path| (path, true)))
        .or_else(|| only("map").map(|path| (path, false)));
    let is_panel_file =
        |path: &&PathBuf| path.file_stem().is_some_and(|stem| stem.to_string_lossy().to_lowercase().contains("panel"));
    Found {
        view,
        animation,
        uses_materials: table.as_ref().is_some_and(|(_, are_materials)| *are_materials),
        colour_tables: table.map(|(path, _)| (1, path)).into_iter().collect(),
        panels: of_kind("l").filter(is_panel_file).cloned().collect(),
        environment: environment.or_else(|| only("e")),
    }
}

/// Extensions prove nothing: some `.v` and `.a` files are panels.
fn is_panel(bytes: &[u8]) -> bool {
    String::from_utf8_lossy(bytes).contains("panel name:")
}
