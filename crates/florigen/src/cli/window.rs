//! Opening the viewer.

use std::path::PathBuf;

use florigen_growth::{Disk, gallery, load, locate};

use super::arguments::Common;
use super::console;
use super::job::{Outcome, reject_settings};
use super::report::{Failure, Reporter};

/// After a double click there is no terminal, so a failure is shown in a dialog too.
pub(super) fn view(model: Option<PathBuf>, common: &Common, reporter: &mut Reporter) -> Outcome {
    let outcome = open(model, common, reporter);
    if let Err(Failure::Fault(Some(fault)) | Failure::Usage(fault)) = &outcome
        && !console::is_heard()
    {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("Florigen");
        dialog.set_description(reporter.rendered(fault, false)).show();
    }
    outcome
}

fn open(model: Option<PathBuf>, common: &Common, reporter: &mut Reporter) -> Outcome {
    console::close_if_unshared();
    if model.as_deref().is_some_and(florigen_viewer::is_new_model) {
        common.read_events()?;
        return Ok(florigen_viewer::run(model, common.options(), common.events.clone(), common.allow_write)?);
    }
    let path = model.map(|name| locate(&Disk, &name)).transpose()?;
    // A model with errors still opens, since the editor is the place to mend it.
    let first = path.clone().unwrap_or_else(gallery::default_path);
    let loaded = load(&Disk, &first, &common.options());
    reporter.sources = loaded.sources.clone();
    reject_settings(&loaded)?;
    reporter.show(&loaded.diagnostics);
    common.read_events()?;
    Ok(florigen_viewer::run(path, common.options(), common.events.clone(), common.allow_write)?)
}
