//! Reading a grammar in another notation, and choosing what it leaves open.

use florigen_syntax::notation::{Translation, translate};
use florigen_syntax::reader::Reader;
use florigen_syntax::{Diagnostic, FileId, Remedy};

use super::{lsys, trial};
use crate::Options;

const MOST_LISTED: usize = 12;

/// Makes the reader parse a translation of the file, if it needs one.
pub(super) fn read(
    reader: &mut Reader<'_>,
    file: FileId,
    options: &Options,
) -> Option<Result<Translation, Diagnostic>> {
    let mut translation = match translate(reader, file, options.system.as_deref())? {
        Ok(translation) => translation,
        Err(fault) => return Some(Err(fault)),
    };
    let mut trial = reader.trial();
    translation.stand_in(file, &mut trial);
    let model =
        lsys::load(&mut trial, &[file], &Options { limits: options.limits, ..Options::default() }, &mut Vec::new());
    let is_sound = !trial.has_errors();
    let steps = if is_sound && !translation.has_steps {
        trial::telling_steps(&model.program)
    } else {
        model.derivation_length()
    };
    if !translation.has_steps {
        translation.add_line(&format!("derivation length: {steps}"));
    }
    let (place, mut guesses) = (translation.place(), translation.guesses.clone());
    if is_sound && lsys::drowning_width(&model, steps).is_some() {
        translation.add_line("line style: pixel");
        guesses.push("its widths are too great for its lengths, so they are taken for pixels".to_owned());
    }

    reader.diagnostics.extend(translation.warnings.iter().cloned());
    if is_sound && !translation.has_steps && options.steps.is_none() {
        let warning = Diagnostic::warning(format!("no number of steps is given, so the derivation length is {steps}"));
        reader.report(
            warning
                .at(place)
                .hint("that shows its form; any other time can be asked for, or written in the translation"),
        );
    }
    for guess in guesses {
        reader.report(Diagnostic::warning(guess).at(place).hint("convert it to .lsys to say otherwise"));
    }
    if let [first, others @ ..] = &translation.systems[..]
        && !others.is_empty()
        && options.system.is_none()
    {
        let more = if others.len() > MOST_LISTED { ", …" } else { "" };
        let message = format!("this is `{first}`, the first of {} systems in the file", others.len() + 1);
        let hint = format!("it also has {}{more}; choose one", others[..others.len().min(MOST_LISTED)].join(", "));
        reader.report(Diagnostic::warning(message).at(place).hint(hint).remedy(Remedy::System));
    }
    translation.stand_in(file, reader);
    Some(Ok(translation))
}
