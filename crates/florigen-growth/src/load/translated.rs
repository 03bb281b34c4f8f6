//! Loading a text as `.lsys` or else in another notation, and choosing what that leaves open.

use florigen_syntax::notation::{Translation, is_misread, translate};
use florigen_syntax::reader::Reader;
use florigen_syntax::{Diagnostic, FileId, Remedy};

use super::{lsys, trial};
use crate::{Model, Options, Parameter};

const MOST_LISTED: usize = 12;

/// Loads a text that is not cpfg's. `.lsys` is tried first, so a sound model is parsed once and keeps its meaning.
pub(super) fn load(
    reader: &mut Reader<'_>,
    file: FileId,
    options: &Options,
    parameters: &mut Vec<Parameter>,
) -> (Option<Model>, Option<Translation>) {
    let as_lsys = lsys::load(reader, &[file], options, parameters);
    let is_lsys = !reader.has_errors();
    if is_lsys && !is_misread(&reader.sources, file) {
        return (Some(as_lsys), None);
    }
    let translation = match translate(reader, file, is_lsys, options.system.as_deref()) {
        Some(Ok(translation)) => complete(translation, reader, file, options),
        Some(Err(fault)) => {
            reader.diagnostics = vec![fault];
            return (None, None);
        }
        None => None,
    };
    let Some(translation) = translation else { return (Some(as_lsys), None) };
    reader.diagnostics = translation.warnings.clone();
    translation.stand_in(file, reader);
    (Some(lsys::load(reader, &[file], options, parameters)), Some(translation))
}

/// The model that a translation gives, and all that is wrong with it.
fn try_out(
    translation: &Translation,
    reader: &Reader<'_>,
    file: FileId,
    options: &Options,
) -> (Model, Vec<Diagnostic>) {
    let mut trial = reader.trial();
    translation.stand_in(file, &mut trial);
    let options = Options { limits: options.limits, ..Options::default() };
    let model = lsys::load(&mut trial, &[file], &options, &mut Vec::new());
    (model, trial.diagnostics)
}

/// Adds what only a trial of the plant can tell. `None` if the text is `.lsys` after all, with a fault.
fn complete(mut translation: Translation, reader: &Reader<'_>, file: FileId, options: &Options) -> Option<Translation> {
    let (mut model, mut faults) = try_out(&translation, reader, file, options);
    if translation.is_like_lsys && faults.iter().any(Diagnostic::is_error) {
        return None;
    }
    if translation.leave_out(&faults) {
        (model, faults) = try_out(&translation, reader, file, options);
    }
    let is_sound = !faults.iter().any(Diagnostic::is_error);
    let place = translation.place;
    let mut steps = model.derivation_length();
    if !translation.has_steps {
        steps = if is_sound { trial::steps_to_show_form(&model.program) } else { steps };
        translation.add_line(&format!("derivation length: {steps}"));
    }
    if is_sound && !translation.has_steps && options.steps.is_none() {
        let warning = Diagnostic::warning(format!("no number of steps is given, so the derivation length is {steps}"));
        let hint = "that shows its form; any other time can be asked for, or written in the translation";
        translation.warnings.push(warning.at(place).hint(hint));
    }
    if is_sound && lsys::overwide(&model, steps).is_some() {
        translation.add_line("line style: pixel");
        let warning = Diagnostic::warning("its widths are too great for its lengths, so they are taken for pixels");
        translation.warnings.push(warning.at(place).hint("convert it to .lsys to say otherwise"));
    }
    if let [first, others @ ..] = &translation.systems[..]
        && !others.is_empty()
        && options.system.is_none()
    {
        let more = if others.len() > MOST_LISTED { ", …" } else { "" };
        let message = format!("this is `{first}`, the first of {} systems in the file", others.len() + 1);
        let hint = format!("it also has {}{more}; choose one", others[..others.len().min(MOST_LISTED)].join(", "));
        translation.warnings.push(Diagnostic::warning(message).at(place).hint(hint).remedy(Remedy::System));
    }
    Some(translation)
}
