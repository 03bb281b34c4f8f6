//! Loading a model in one call.

use std::path::Path;
use std::sync::Arc;

use florigen_growth::{Diagnostic, Disk, Model, Options, load, locate};

/// Loads a model from its file, from a vlab object's folder, or from the gallery by its name.
///
/// The error is the first one in the model, and its message starts with the file and the line. To see all the errors and
/// the warnings, use [`growth::load`](crate::growth::load).
pub fn open(name: impl AsRef<Path>) -> Result<Arc<Model>, Diagnostic> {
    open_with(name, &Options::default())
}

/// Like [`open`], with options. A setting that the model has no parameter for is an error.
pub fn open_with(name: impl AsRef<Path>, options: &Options) -> Result<Arc<Model>, Diagnostic> {
    let path = locate(&Disk, name.as_ref())?;
    let loaded = load(&Disk, &path, options);
    let sources = loaded.sources.clone();
    let rejected_setting = loaded.rejected_settings.first().cloned();
    let model = loaded.into_model().map_err(|mut fault| {
        // A span means nothing without the sources, which the caller does not get.
        fault.related = None;
        if let Some(span) = fault.span.take() {
            let file = sources.path(span.file()).display();
            fault.message = format!("{file}:{}: {}", sources.line(span), fault.message);
        }
        fault
    })?;
    rejected_setting.map_or(Ok(model), Err)
}
