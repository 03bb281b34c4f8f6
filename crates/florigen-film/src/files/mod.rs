//! Naming files, and writing them so that a failure leaves the older ones whole.
//!
//! Stills, films and exports do this by themselves. It is public for a program that writes files of its own beside them.

mod atomic;
mod model_files;
mod numbered_name;

use std::path::Path;

pub use self::atomic::{PendingFile, PendingFiles, alternative_names, cannot_write, write, write_or_discard};
pub use self::model_files::ModelFiles;
pub use self::numbered_name::NumberedName;

/// A file's extension in lower case, or an empty string if it has none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
