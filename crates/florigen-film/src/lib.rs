//! Stills, films, exports and sets of specimens of a growing plant.

pub mod atomic;
pub mod breeze;
pub mod console;
pub mod counts;
pub mod export;
pub mod hints;
pub mod look;
pub mod model_files;
pub mod record;
pub mod specimens;
pub mod spreadsheet;
pub mod threads;
